// Package paper turns a verified run into LaTeX numbers, tables, figures and an HTML report, which
// docs/publishing.md describes. It serves the package ergocert, whose Report and Archive verify first.
package paper

import (
	"cmp"
	"context"
	_ "embed"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/paper/internal/claim"
	"github.com/ergocert/ergocert/paper/internal/comparison"
	"github.com/ergocert/ergocert/paper/internal/folder"
	"github.com/ergocert/ergocert/paper/internal/macros"
	"github.com/ergocert/ergocert/paper/internal/note"
	"github.com/ergocert/ergocert/paper/internal/page"
	"github.com/ergocert/ergocert/paper/internal/pictures"
	"github.com/ergocert/ergocert/paper/internal/problem"
)

const (
	pageName       = "report.html"
	numbersName    = "numbers.tex"
	comparisonText = "comparison.txt"
)

//go:embed note.tex
var noteSource []byte

// Report is the files of a report, by slash-separated path. One build gives the same bytes for the same run on one
// kind of processor.
type Report map[string][]byte

// ForRun returns the report on a verified run.
func ForRun(ctx context.Context, run *publication.Verified, material *publication.Material) (Report, error) {
	theorem, proved, err := readTheorem(run.Theorem, run.Files.Problem())
	if err != nil {
		return nil, err
	}
	content, numbers := page.Run{Theorem: theorem}, numbersOf("Verified claims.", proved, run.Withheld)
	drawn := pictures.Run{Files: run.Files, Claims: proved, Material: material, Estimate: correlationDimension(run.Files)}
	report := Report{}
	if material.Comparison != nil {
		compared := comparison.Comparison{Comparison: *material.Comparison, Claims: proved, Estimate: drawn.Estimate}
		content.Comparison, drawn.Published = compared.Table(), addPublished(numbers, compared)
		if err := report.addComparison(content.Comparison); err != nil {
			return nil, err
		}
		report.addNote(numbers, content.Problem, compared)
	}
	drawings, err := drawn.Pictures(ctx)
	if err != nil {
		return nil, err
	}
	content.Figures, content.EstimateFigures = report.addPictures(drawings)
	addCertificates(&content, run.Files)
	report[numbersName] = numbers.Bytes()
	report[pageName], err = content.HTML()
	return report, err
}

// readTheorem returns what the pages on a run and on a sweep have in common, and the claims.
func readTheorem(t publication.Theorem, storedProblem []byte) (page.Theorem, claim.Set, error) {
	text, errProblem := problem.Read(storedProblem)
	proved, errClaims := claim.NewSet(t.Claims)
	for name, c := range proved {
		c.Meaning = cmp.Or(t.Meanings[name], c.Meaning)
		proved[name] = c
	}
	theorem := page.Theorem{
		Problem: text, Name: t.Name, Map: t.Map, Hypotheses: t.Hypotheses, Trusted: t.Trusted, Withheld: t.Withheld, Abridged: proved.Abridged(),
	}
	theorem.Claims, theorem.Series = proved.Split()
	return theorem, proved, errors.Join(errProblem, errClaims)
}

// correlationDimension returns the run's estimate, or NaN unless it has one that a measure on the square could have.
func correlationDimension(run *certificates.Run) float64 {
	certificate, _ := run.Certificate(certificates.Dimension)
	if estimate, err := strconv.ParseFloat(certificate.Remarks.Estimates["correlation_dimension"], 64); err == nil && estimate >= 0 && estimate <= 3 {
		return estimate
	}
	return math.NaN()
}

// numbersOf starts numbers.tex with a heading and the macros of the claims.
func numbersOf(heading string, proved claim.Set, withheld map[string]string) *macros.File {
	numbers := &macros.File{}
	numbers.Comment(heading + " Do not edit: `ergocert report` writes this file.")
	for _, c := range proved.Sorted() {
		numbers.Claim(c)
	}
	for _, name := range slices.Sorted(maps.Keys(withheld)) {
		numbers.Withheld(name)
	}
	return numbers
}

// addPictures adds the files of the pictures, and returns those of proved things and those of estimates.
func (r Report) addPictures(drawings []pictures.Picture) (proved, estimated []page.Figure) {
	for _, picture := range drawings {
		r["figures/"+picture.Name+".svg"], r["figures/"+picture.Name+".pdf"] = picture.SVG, picture.PDF
		if picture.Estimate {
			estimated = append(estimated, picture.Figure)
		} else {
			proved = append(proved, picture.Figure)
		}
	}
	return proved, estimated
}

// addCertificates adds the chain, and the certificates' remarks.
func addCertificates(content *page.Run, run *certificates.Run) {
	content.ProblemHash, content.Estimates = run.Checksum(certificates.ProblemPath), map[string]string{}
	var earlier []string
	for _, stage := range run.Stages() {
		c, _ := run.Certificate(stage)
		content.Chain = append(content.Chain, page.Link{
			Stage: string(stage), Hash: run.Checksum(stage.CertificatePath()), Parents: slices.Clone(earlier), Settings: c.Settings, Files: c.Files,
		})
		earlier = append(earlier, string(stage))
		maps.Copy(content.Estimates, c.Remarks.Estimates)
		content.Notes = append(content.Notes, c.Remarks.Notes...)
		for _, name := range slices.SortedFunc(maps.Keys(c.Remarks.Budgets), claims.Compare) {
			list := &content.Budgets
			if _, lag := claims.Subject(name); lag >= 0 {
				list = &content.SeriesBudgets
			}
			*list = append(*list, page.NewBudget(name, c.Remarks.Budgets[name]))
		}
	}
}

// Save compiles the note, if the report has one and pdflatex exists, and writes the report to dir/paper. It
// tells out what it did, and ends with the comparison if there is one.
func (r Report) Save(ctx context.Context, dir string, out io.Writer) error {
	dir = filepath.Join(dir, "paper")
	files, remark := maps.Clone(r), ""
	if r[note.SourceName] != nil {
		pdf, err := note.Compile(ctx, r)
		switch {
		case err == nil:
			files[note.PDFName], remark = pdf, "Compiled "+filepath.Join(dir, note.PDFName)+"\n"
		case errors.Is(err, exec.ErrNotFound):
			remark = "Skipped compiling " + note.SourceName + ": there is no pdflatex.\n"
		default: // an incomplete TeX installation is no reason to lose the report
			remark = fmt.Sprintf("Could not compile %s: %v\n", note.SourceName, err)
		}
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := folder.Save(dir, files); err != nil {
		return err
	}
	if r[comparisonText] != nil {
		remark += "\n" + string(r[comparisonText])
	}
	_, err := fmt.Fprintf(out, "Wrote %s and %d other files\n%s", filepath.Join(dir, pageName), len(files)-1, remark)
	return err
}
