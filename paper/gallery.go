package paper

import (
	"bytes"
	"cmp"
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
	Formulas string
	Claims   []galleryRow
	Withheld []string
	Signs    []signedRange
}

type galleryRow struct{ Name, Lo, Hi string }

// ForGallery returns the page gallery.md with its pictures, and attractor.png for the headline, which must have a G.
// The examples' text is trusted as Markdown. It serves the Mage target gallery.
func ForGallery(headline publication.Example, examples []publication.Example) (report Report, err error) {
	report = Report{}
	if report["attractor.png"], err = (pictures.Run{Material: headline.Material}).AttractorPNG(); err != nil {
		return nil, err
	}
	entries := make([]galleryEntry, len(examples))
	for i, example := range examples {
		if entries[i], report["gallery/"+example.Label+".png"], err = describe(example); err != nil {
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

// describe returns the section on a map, and its picture. The description is the comment that opens the map's file.
func describe(example publication.Example) (entry galleryEntry, picture []byte, err error) {
	source := string(example.Source)
	entry = galleryEntry{Example: example, Formulas: padding.ReplaceAllString(source, "")}
	entry.About = strings.TrimSpace(cmp.Or(example.About, strings.ReplaceAll("\n"+opening.FindString(source), "\n# ", "\n")))
	if example.Sweep != nil {
		drawn, err := drawnSweep(example.Sweep)
		if err == nil {
			entry.Signs = signsOf(drawn, example.Drawn)
			picture, err = drawn.PNG(example.Drawn)
		}
		return entry, picture, err
	}
	proved, err := claim.NewSet(example.Verified.Claims)
	if err != nil {
		return entry, nil, err
	}
	entry.Withheld = slices.SortedFunc(maps.Keys(example.Verified.Withheld), claims.Compare)
	for _, c := range proved.Sorted() {
		if c.IsEnclosure() && c.Lag() <= 1 {
			lo, hi := c.Lo.Floor(galleryDecimals), c.Hi.Ceiling(galleryDecimals)
			entry.Claims = append(entry.Claims, galleryRow{c.Name, lo, hi})
		}
	}
	picture, err = pictures.Run{Material: example.Material, Claims: proved}.OverviewPNG()
	return entry, picture, err
}

// signedRange is a closed range of a parameter on which a claim is proved to have one sign.
type signedRange struct {
	Sign     string
	From, To float64
}

// signsOf joins the neighbouring parts of a cover on which a claim has the same sign.
func signsOf(cover pictures.Sweep, name string) (all []signedRange) {
	for _, part := range cover.Points {
		c, proved := part.Claims[name]
		if !proved || part.From == part.To || c.Lo.Rat().Sign()*c.Hi.Rat().Sign() <= 0 {
			continue
		}
		next := signedRange{"positive", part.From, part.To}
		if c.Hi.Rat().Sign() < 0 {
			next.Sign = "negative"
		}
		if last := len(all) - 1; last >= 0 && all[last].Sign == next.Sign && all[last].To == next.From {
			all[last].To = next.To
		} else {
			all = append(all, next)
		}
	}
	return all
}
