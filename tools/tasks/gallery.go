package tasks

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/ergocert/ergocert"
	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/data"
	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/internal/runfile"
	"github.com/ergocert/ergocert/paper"
	"github.com/ergocert/ergocert/stages"
	"github.com/ergocert/ergocert/verify"
)

// galleryMaps starts with the map of the README's picture, which has no section in the gallery.
var galleryMaps = []publication.Example{
	{Name: "lorenz-dimension"},
	{Name: "geometric-lorenz", Title: "A geometric Lorenz map"},
	{Name: "belykh", Title: "A Belykh map"},
	{Name: "kaplan-yorke", Title: "The Kaplan-Yorke map"},
	{Name: "baker-classical", Title: "The baker's map"},
	{Name: "tent", Title: "A tent map"},
	{Name: "beta", Title: "A beta map"},
	{Name: "lanford-variance", Title: "Lanford's map"},
	{Name: "blaschke", Title: "A Blaschke product"},
}

// Gallery proves the classical maps, and writes docs/gallery.md, its pictures and docs/attractor.png.
func Gallery(ctx context.Context) error {
	scratch, err := os.MkdirTemp("", "ergocert-gallery-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	files, err := gallery(ctx, scratch)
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
func gallery(ctx context.Context, scratch string) (paper.Report, error) {
	var examples []publication.Example
	for _, example := range galleryMaps {
		fmt.Fprintln(os.Stderr, "Proving", example.Name)
		run, err := certifyExample(ctx, &example, scratch)
		if err == nil {
			defer run.Close()
			err = verifyExample(ctx, &example, run)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", example.Name, err)
		}
		examples = append(examples, example)
	}
	return paper.ForGallery(examples[0], examples[1:])
}

func certifyExample(ctx context.Context, example *publication.Example, scratch string) (run *certificates.Run, err error) {
	dir := filepath.Join(scratch, example.Name)
	if example.Source, err = data.Example(example.Name); err != nil {
		return nil, err
	}
	if err := runfile.WriteBytes(dir+".toml", example.Source); err != nil {
		return nil, err
	}
	if _, err := ergocert.Certify(ctx, dir+".toml", dir, ergocert.Options{NoVerify: true}); err != nil {
		return nil, err
	}
	return certificates.Open(dir)
}

func verifyExample(ctx context.Context, example *publication.Example, run *certificates.Run) error {
	result, err := verify.Check(ctx, run)
	if err != nil {
		return err
	}
	example.Verified = &publication.Verified{Files: run, Theorem: publication.Theorem{Claims: result.Claims, Withheld: result.Withheld}}
	example.Material, err = stages.Material(ctx, run, result.Claims)
	return err
}
