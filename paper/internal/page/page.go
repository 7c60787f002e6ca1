// Package page writes the HTML reports. Each is one file without scripts that loads nothing, and html/template keeps
// all text from a run as text.
package page

import (
	"bytes"
	"embed"
	"encoding/base64"
	"html/template"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/paper/internal/claim"
	"github.com/ergocert/ergocert/paper/internal/mathml"
	"github.com/ergocert/ergocert/paper/internal/problem"
	"github.com/ergocert/ergocert/paper/internal/table"
)

//go:embed *.html style.css
var sources embed.FS

// Theorem is all that the verifier prints about a run, or about the whole of a sweep.
type Theorem struct {
	Problem                  problem.Text // for a sweep, that of the first value that is proved
	Name                     string
	Map, Hypotheses, Trusted []string
	Claims                   []claim.Claim // but for the correlations
	Series                   []claim.Series
	Withheld                 map[string]string // unproved text
	Abridged                 bool              // some enclosure on the page is not written as its two ends
}

// Headline returns the claims of which both ends matter.
func (t Theorem) Headline() []claim.Claim {
	return slices.DeleteFunc(slices.Clone(t.Claims), func(c claim.Claim) bool { return !c.IsEnclosure() })
}

// HasDensity reports whether a density is claimed.
func (t Theorem) HasDensity() bool {
	return slices.ContainsFunc(t.Claims, func(c claim.Claim) bool { return c.Name == claims.DensityError })
}

// Run is the report on one run. Estimates, Budgets and Notes are the unproved text of its certificates.
type Run struct {
	Theorem
	ProblemHash string
	Figures     []Figure
	Comparison  *table.Table // nil except for the paper's map
	Chain       []Link

	Estimates       map[string]string
	EstimateFigures []Figure
	Budgets         []Budget
	SeriesBudgets   []Budget // of the correlations
	Notes           []string
}

// Figure is a drawing with its caption.
type Figure struct {
	Name, Caption string
	Wide          bool
	SVG           []byte
}

// Source returns the drawing as a data URL.
func (f Figure) Source() template.URL {
	return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(f.SVG)) //nolint:gosec // base64 under a fixed type
}

// Link is one certificate in the chain.
type Link struct {
	Stage, Hash string
	Parents     []string
	Settings    map[string]int64
	Files       map[string]string
}

// estimateMeanings explains the estimates that this version writes, and those of earlier ones.
var estimateMeanings = map[string]string{
	"amplification":           "how many times the error of the density exceeds its residual: the slower T mixes, the larger it is",
	"amplification_per_digit": "what each further digit of accuracy adds to the amplification",
	"lasota_yorke":            "the constants A and B of the Lasota-Yorke inequality that the search found for several iterates n",
	"correlation_dimension":   "the slope of the correlation sum of one floating-point orbit, which need not be the dimension",
	"correlation_points":      "the number of points of that orbit",
}

// Sweep is the report on a sweep.
type Sweep struct {
	Theorem
	Parameter, Scope      string
	Ranges                bool // each row is a closed range of the parameter, not one value
	FibresDiffer          bool // the fibre of Problem is not that of every value
	Proved                int
	Figures               []Figure
	Partial               []claims.Entry // the claims that only some of the proved values make
	Table, Correlations   table.Table
	Uncovered, Incomplete Excuses // of the values that have no run, and of those whose run withholds a claim
}

// Excuses are the unproved reasons why something is missing at some values of a sweep.
type Excuses []Excuse

// Excuse is one reason, with the values in a row that give it.
type Excuse struct {
	Values []string
	Reason string
}

// Add appends the reason of one more value.
func (e *Excuses) Add(value, reason string) {
	if len(*e) == 0 || (*e)[len(*e)-1].Reason != reason {
		*e = append(*e, Excuse{Reason: reason})
	}
	last := &(*e)[len(*e)-1]
	last.Values = append(last.Values, value)
}

// HTML returns the report.
func (r Run) HTML() ([]byte, error) { return render("run.html", r) }

// HTML returns the report.
func (s Sweep) HTML() ([]byte, error) { return render("sweep.html", s) }

func render(name string, data any) ([]byte, error) {
	functions := template.FuncMap{
		"math": mathml.Formula, "open": mathml.Open, "closed": mathml.Closed, "aligned": aligned, "join": strings.Join,
		"estimateMeaning": func(name string) string { return estimateMeanings[name] },
	}
	templates, err := template.New(name).Funcs(functions).ParseFS(sources, name, "parts.html", "style.css")
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = templates.Execute(&out, data)
	return out.Bytes(), err
}
