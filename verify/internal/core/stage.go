package core

import (
	"cmp"
	"errors"
	"fmt"
	"strconv"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

// Stage reads one certificate and its tables, and keeps track of what has been used. A method that fails records the
// first error and returns a zero value, so a proof checks Err before it computes.
type Stage struct {
	*certificates.Certificate
	proved *Proved
	tables func(name string, maxRows int) (*certificates.Table, error)
	err    error
}

// part is something that a certificate holds beside its claims.
type part struct {
	stage      certificates.Stage
	kind, name string
}

// The kinds of part. A table that is read is used both as a file and by its name.
const (
	settingPart  = "setting"
	aimPart      = "aim"
	withheldPart = "withheld claim"
	filePart     = "file"
	tablePart    = "table"
)

// Open starts the proof of a stage.
func (p *Proved) Open(certificate *certificates.Certificate, tables func(name string, maxRows int) (*certificates.Table, error)) *Stage {
	return &Stage{Certificate: certificate, proved: p, tables: tables}
}

func (s *Stage) use(kind, name string) { s.proved.used[part{s.Stage, kind, name}] = true }

// TablesRead names the tables of a stage on which the proof rests, in no order.
func (p *Proved) TablesRead(stage certificates.Stage) (names []string) {
	for used := range p.used {
		if used.stage == stage && used.kind == tablePart {
			names = append(names, used.name)
		}
	}
	return names
}

// Withholds reports whether the run withholds a claim that it may withhold in any format.
func (s *Stage) Withholds(name string) bool {
	s.use(withheldPart, name)
	_, withheld := s.Withheld[name]
	return withheld
}

// WithholdsFrom is Withholds for a claim that may be withheld only from this version of the format on.
func (s *Stage) WithholdsFrom(format int, name string) bool {
	return s.Format >= format && s.Withholds(name)
}

// Aim returns about the bound, or the width of an enclosure, towards which the proof of a claim is to work; 0 leaves that to
// the effort. It may guide the effort, and nothing else. Before format 3 it is read off the claim.
func (s *Stage) Aim(name string) float64 {
	if s.Format >= 3 {
		s.use(aimPart, name)
		if aim, err := strconv.ParseFloat(s.Aims[name], 64); err == nil && aim > 0 {
			return aim
		}
		return 0
	}
	lo, hi, err := s.Claims[name].Rats()
	if err != nil {
		return 1
	}
	if entry, _ := claims.Lookup(name); entry.Kind == claims.Enclosure {
		hi.Sub(hi, lo)
	}
	nearest, _ := hi.Float64()
	return nearest
}

// Err returns the first error so far.
func (s *Stage) Err() error { return s.err }

// Fail records a check that did not pass.
func (s *Stage) Fail(check, format string, arguments ...any) {
	s.err = cmp.Or(s.err, proof.Fail(check, format, arguments...))
}

// Setting returns a setting from 1 to limit, which must equal fixed unless that is 0.
func (s *Stage) Setting(name string, limit, fixed int) int {
	s.use(settingPart, name)
	value := s.Settings[name]
	if value < 1 || value > int64(limit) {
		s.Fail("setting-range", "the setting %s is %d; it must lie between 1 and %d", name, value, limit)
	} else if fixed != 0 && value != int64(fixed) {
		s.Fail("setting-fixed", "the setting %s is %d, but the problem says %d", name, value, fixed)
	}
	return int(value)
}

// Offers reports whether the stage has an optional table, as format 1 cannot.
func (s *Stage) Offers(table string) bool {
	return s.Format >= 2 && s.Files[s.Stage.TablePath(table)] != ""
}

// Ignore allows a table on which nothing rests.
func (s *Stage) Ignore(table string) { s.use(filePart, s.Stage.TablePath(table)) }

// Table returns a table that has from 1 to limit rows.
func (s *Stage) Table(name string, limit int) *certificates.Table {
	s.Ignore(name)
	s.use(tablePart, name)
	table, err := s.tables(name, limit)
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
