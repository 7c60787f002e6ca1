// Package page writes the HTML reports. Each is one file without scripts that loads nothing, and html/template keeps
// all text from a run as text.
package page

import (
	"bytes"
	"embed"
	"encoding/base64"
	"html/template"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/paper/internal/claim"
	"github.com/ergocert/ergocert/paper/internal/mathml"
	"github.com/ergocert/ergocert/paper/internal/problem"
	"github.com/ergocert/ergocert/paper/internal/table"
)

//go:embed *.html style.css
var sources embed.FS

// Run is the report on one run. Withheld, Estimates, Budgets and Notes are the unproved text of its certificates.
type Run struct {
	Problem     problem.Text
	ProblemHash string
	Claims      []claim.Claim // but for the correlations
	Series      []claim.Series
	Hypotheses  []string
	Trusted     []string
	Figures     []Figure
	Comparison  *table.Table // nil except for the paper's map
	Chain       []Link

	Withheld        map[string]string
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

// Sweep is the report on a sweep.
type Sweep struct {
	Problem    problem.Text // of the first value that was proved
	Parameter  string
	Ranges     bool // each row is a closed range of the parameter, not one value
	Proved     int
	Hypotheses []string
	Hulls      []claim.Claim  // over all proved rows
	Meanings   []claims.Entry // of the table's columns
	Figures    []Figure
	Table      table.Table
	Series     table.Table // the correlations
	Remarks    []string    // unproved: why a value or a claim is missing
	Trusted    []string

	FibresDiffer bool // the fibre of Problem is not that of every value
}

// HTML returns the report.
func (r Run) HTML() ([]byte, error) { return render("run.html", r) }

// HTML returns the report.
func (s Sweep) HTML() ([]byte, error) { return render("sweep.html", s) }

func render(name string, data any) ([]byte, error) {
	templates, err := template.New(name).Funcs(template.FuncMap{"math": mathml.Formula, "open": mathml.Open, "closed": mathml.Closed}).ParseFS(sources, name, "parts.html", "style.css")
	if err != nil {
		return nil, err
	}
	var out bytes.Buffer
	err = templates.Execute(&out, data)
	return out.Bytes(), err
}
