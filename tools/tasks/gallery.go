package tasks

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/data"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/internal/report"
	"github.com/ergocert/ergocert/internal/runfile"
	"github.com/ergocert/ergocert/paper"
	"github.com/ergocert/ergocert/stages"
)

// galleryMap is a section of the gallery: a run of a file in data, or a sweep over it.
type galleryMap struct {
	name, title        string
	label, about       string // of a second section on one file
	set                []string
	vary, cover, drawn string // of a sweep, as in stages.SweepOptions, and the claim to draw
	slow               bool   // the tests leave it out
}

// galleryMaps starts with the map of the README's picture, which has no section in the gallery.
var galleryMaps = []galleryMap{
	{name: "lorenz-dimension"},
	{name: "geometric-lorenz", title: "A geometric Lorenz map"},
	{name: "belykh", title: "A Belykh map"},
	{name: "kaplan-yorke", title: "The Kaplan-Yorke map"},
	{name: "baker-classical", title: "The baker's map"},
	{name: "tent", title: "A tent map"},
	{name: "beta", title: "A beta map"},
	{name: "lanford-variance", title: "Lanford's map"},
	{name: "blaschke", title: "A Blaschke product"},
	{name: "lanford-spectrum", title: "A spectrum, and linear response"},

	{name: "gauss", title: "The Gauss map"},
	{name: "alpha-fractions", title: "α-continued fractions", slow: true},
	{name: "lueroth", title: "Lüroth's map", slow: true},
	{name: "intermittent", title: "An intermittent map", slow: true},
	{name: "cusp", title: "The cusp map", slow: true},
	{name: "logistic-4", title: "The full logistic map"},
	{name: "flat-top", title: "A map with a flat top", slow: true},

	{name: "repeller", title: "A repeller"},
	{name: "doubling-hole", title: "The escape rate against the place of a hole", vary: "c=0:15/16:241", drawn: claims.EscapeRate, slow: true},
	{name: "logistic-entropy", title: "The entropy of the logistic family", vary: "r=3.58:4:106", drawn: claims.Entropy, slow: true},

	{name: "logistic-noise", title: "Chaos induced by noise"},
	{name: "plateau", title: "Order induced by noise, for every size of it", cover: "s=0.1:1:900", drawn: claims.Exponent, slow: true},
	{name: "matsumoto-tsuda", title: "The Matsumoto-Tsuda map, ordered by noise", slow: true},
	{
		name: "matsumoto-tsuda", title: "The Matsumoto-Tsuda map, with little noise", set: []string{"r=4.365e-5"}, slow: true,
		label: "matsumoto-tsuda-chaotic", about: "With a hundredth of that noise the exponent is positive. So it is the noise that brings the order.",
	},
}

// Gallery proves the classical maps, and writes docs/gallery.md, its pictures and docs/attractor.png.
func Gallery(ctx context.Context) error {
	scratch, err := os.MkdirTemp("", "ergocert-gallery-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	files, err := gallery(ctx, scratch, galleryMaps)
	if err != nil {
		return err
	}
	for name, content := range files {
		if err := runfile.WriteBytes(filepath.Join("docs", name), content); err != nil {
			return err
		}
	}
	return nil
}

// gallery returns the files, by their paths in docs. It leaves the runs in scratch.
func gallery(ctx context.Context, scratch string, maps []galleryMap) (paper.Report, error) {
	examples := make([]publication.Example, len(maps))
	for i, m := range maps {
		m.label = cmp.Or(m.label, m.name)
		fmt.Fprintln(os.Stderr, "Proving", m.label)
		var err error
		if examples[i], err = m.prove(ctx, filepath.Join(scratch, m.label)); err != nil {
			return nil, fmt.Errorf("%s: %w", m.label, err)
		}
	}
	return paper.ForGallery(examples[0], examples[1:])
}

// prove makes the run or the sweep in dir, and has it verified.
func (m galleryMap) prove(ctx context.Context, dir string) (example publication.Example, err error) {
	source, err := data.Example(m.name)
	if err == nil {
		err = runfile.WriteBytes(dir+".toml", source)
	}
	if err != nil {
		return example, err
	}
	var options report.Options
	if m.drawn != "" {
		_, err = stages.Sweep(ctx, dir+".toml", dir, stages.SweepOptions{Vary: m.vary, Cover: m.cover, Set: m.set})
	} else {
		_, options.Proved, err = stages.CertifyFor(ctx, draft.Caller{}, dir+".toml", dir, stages.Options{Set: m.set})
	}
	if err != nil {
		return example, err
	}
	err = report.With(ctx, dir, options, func(found report.Findings) error { example = found.Shown; return nil })
	example.Name, example.Label, example.Title, example.About = m.name, m.label, m.title, m.about
	example.Source, example.Command, example.Drawn = source, m.command(), m.drawn
	return example, err
}

// command is what a reader types for this section, or "" if that is plain certify.
func (m galleryMap) command() string {
	words := "certify problem.toml"
	switch {
	case m.vary != "":
		words = "sweep problem.toml --vary " + m.vary
	case m.cover != "":
		words = "sweep problem.toml --cover " + m.cover
	case m.set == nil:
		return ""
	}
	for _, setting := range m.set {
		words += " --set " + setting
	}
	return "ergocert " + words + " --out run"
}
