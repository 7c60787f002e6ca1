package core

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"maps"
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

// Stage reads one certificate and its tables, and keeps track of what has been used. A method that fails records the
// first error and returns a zero value, so a proof checks Err before it computes.
type Stage struct {
	*certificates.Certificate
	proved *Proved
	unused map[string]bool // claims, withheld claims, settings and files, each with its kind in front
	known  map[string]formula.Limits
	err    error
}

// Open starts the proof of a stage of the run.
func (p *Proved) Open(name certificates.Stage) *Stage {
	certificate, _ := p.run.Certificate(name)
	s := &Stage{Certificate: certificate, proved: p, unused: map[string]bool{}, known: map[string]formula.Limits{}}
	for kind, names := range map[string]iter.Seq[string]{
		"claim ": maps.Keys(s.Claims), "withheld claim ": maps.Keys(s.Withheld), "setting ": maps.Keys(s.Settings), "file ": maps.Keys(s.Files),
	} {
		for name := range names {
			s.unused[kind+name] = true
		}
	}
	return s
}

// Finish returns the first error of the stage. Whatever its proof did not use is unknown, and an error.
func (s *Stage) Finish(proofErr error) error {
	for _, what := range slices.Sorted(maps.Keys(s.unused)) {
		proofErr = cmp.Or(proofErr, proof.Fail("unknown", "this verifier does not know the %.100s for this problem in format %d", what, s.Format))
	}
	return cmp.Or(s.err, proofErr)
}

// Err returns the first error so far.
func (s *Stage) Err() error { return s.err }

// Fail records a check that did not pass.
func (s *Stage) Fail(check, format string, arguments ...any) {
	s.err = cmp.Or(s.err, proof.Fail(check, format, arguments...))
}

// Setting returns a setting from 1 to limit, which must equal fixed unless that is 0.
func (s *Stage) Setting(name string, limit, fixed int) int {
	delete(s.unused, "setting "+name)
	value := s.Settings[name]
	if value < 1 || value > int64(limit) {
		s.Fail("setting-range", "the setting %s is %d; it must lie between 1 and %d", name, value, limit)
	} else if fixed != 0 && value != int64(fixed) {
		s.Fail("setting-fixed", "the setting %s is %d, but the problem says %d", name, value, fixed)
	}
	return int(value)
}

// Offers reports whether the stage has an optional table, as only format 2 can.
func (s *Stage) Offers(table string) bool {
	return s.Format >= 2 && s.Files[s.Stage.TablePath(table)] != ""
}

// Ignore allows a table on which nothing rests.
func (s *Stage) Ignore(table string) { delete(s.unused, "file "+s.Stage.TablePath(table)) }

// Table returns a table that has from 1 to limit rows.
func (s *Stage) Table(name string, limit int) *certificates.Table {
	s.Ignore(name)
	table, err := s.proved.run.TableWithin(s.Stage, name, limit)
	switch {
	case errors.Is(err, certificates.ErrTooManyRows):
		s.Fail("table-size", "%v", err)
	case err != nil:
		s.Fail("table", "%v", err)
	case table.Rows() < 1:
		s.Fail("table-size", "the table %s has no rows", name)
	default:
		return table
	}
	return &certificates.Table{}
}

// Column returns the column that read finds under the name.
func Column[T any](s *Stage, read func(string) ([]T, error), name string) []T {
	values, err := read(name)
	if err != nil {
		s.Fail("column", "%v", err)
	}
	return values
}

// Polynomials reads the columns lo, hi and c0 to cD of a table that has so many other columns.
func (s *Stage) Polynomials(table *certificates.Table, others int) piecewise.Rows {
	rows := piecewise.Rows{Lo: Column(s, table.Floats, "lo"), Hi: Column(s, table.Floats, "hi")}
	for j := range max(len(table.Columns)-2-others, 1) {
		rows.Coefficients = append(rows.Coefficients, Column(s, table.Floats, fmt.Sprintf("c%d", j)))
	}
	return rows
}
