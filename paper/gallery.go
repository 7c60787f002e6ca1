package paper

import (
	"bytes"
	_ "embed"
	"maps"
	"regexp"
	"slices"
	"strings"
	"text/template"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/paper/internal/claim"
	"github.com/ergocert/ergocert/paper/internal/pictures"
)

//go:embed gallery.tmpl
var galleryTemplate string

// galleryDecimals is few enough that a small change in the search leaves the page true.
const galleryDecimals = 9

// galleryEntry is the section of the gallery on one map.
type galleryEntry struct {
	publication.Example
	About    string
	Formulas string
	Claims   []galleryRow
	Withheld []string
}

type galleryRow struct{ Name, Lo, Hi string }

// ForGallery returns the page gallery.md with its pictures, and attractor.png for the headline, which must have a G.
// The examples' text is trusted as Markdown. It serves the Mage target gallery.
func ForGallery(headline publication.Example, examples []publication.Example) (report Report, err error) {
	drawn := func(e publication.Example) pictures.Run {
		return pictures.Run{Files: e.Verified.Files, Material: e.Material}
	}
	report = Report{}
	if report["attractor.png"], err = drawn(headline).AttractorPNG(); err != nil {
		return nil, err
	}
	entries := make([]galleryEntry, len(examples))
	for i, example := range examples {
		if entries[i], err = describe(example); err != nil {
			return nil, err
		}
		if report["gallery/"+example.Name+".png"], err = drawn(example).OverviewPNG(); err != nil {
			return nil, err
		}
	}
	var page bytes.Buffer
	err = template.Must(template.New("gallery").Parse(galleryTemplate)).Execute(&page, entries)
	report["gallery.md"] = page.Bytes()
	return report, err
}

var (
	opening = regexp.MustCompile(`^(# .*\n)*`)
	padding = regexp.MustCompile(`(?m)^(#.*|name = .*|)\n| #.*`) // comments, the name and blank lines
)

// describe takes a map's description from the comment that opens its file.
func describe(example publication.Example) (galleryEntry, error) {
	proved, err := claim.NewSet(example.Verified.Claims)
	if err != nil {
		return galleryEntry{}, err
	}
	source := string(example.Source)
	entry := galleryEntry{
		Example:  example,
		About:    strings.ReplaceAll("\n"+opening.FindString(source), "\n# ", "\n"),
		Formulas: padding.ReplaceAllString(source, ""),
		Withheld: slices.SortedFunc(maps.Keys(example.Verified.Withheld), claims.Compare),
	}
	for _, c := range proved.Sorted() {
		if c.IsEnclosure() && c.Lag() <= 1 {
			lo, hi := c.Lo.Floor(galleryDecimals), c.Hi.Ceiling(galleryDecimals)
			entry.Claims = append(entry.Claims, galleryRow{c.Name, lo, hi})
		}
	}
	return entry, nil
}
