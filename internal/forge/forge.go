// Package forge lets a test change a run and write it again with valid checksums and a valid chain, so that only the
// mathematics can tell the forgery from a proof.
package forge

import (
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/runfile"
)

// Run is a run in memory. A test may change every part of it, or build one from nothing.
type Run struct {
	Problem      []byte
	Certificates map[certificates.Stage]*certificates.Certificate // Write fills in Problem, Parents and Files
	Tables       map[certificates.Stage][]certificates.Table
}

// Load reads the whole run at a path.
func Load(t testing.TB, from string) *Run {
	t.Helper()
	source, err := certificates.Open(from)
	must(t, err)
	defer source.Close()
	run := &Run{source.Problem(), map[certificates.Stage]*certificates.Certificate{}, map[certificates.Stage][]certificates.Table{}}
	for _, stage := range source.Stages() {
		run.Certificates[stage], _ = source.Certificate(stage)
		for file := range run.Certificates[stage].Files {
			table, err := source.Table(stage, strings.TrimSuffix(path.Base(file), ".arrow"))
			must(t, err)
			run.Tables[stage] = append(run.Tables[stage], *table)
		}
	}
	return run
}

// Table returns a table, to be changed in place.
func (r *Run) Table(t testing.TB, stage certificates.Stage, name string) *certificates.Table {
	t.Helper()
	i := slices.IndexFunc(r.Tables[stage], func(table certificates.Table) bool { return table.Name == name })
	if i < 0 {
		t.Fatalf("the run has no table %s", stage.TablePath(name))
	}
	return &r.Tables[stage][i]
}

// Floats returns a float64 column, to be changed in place.
func (r *Run) Floats(t testing.TB, stage certificates.Stage, table, column string) []float64 {
	t.Helper()
	values, err := r.Table(t, stage, table).Floats(column)
	must(t, err)
	return values
}

// Ints returns an int32 column, to be changed in place.
func (r *Run) Ints(t testing.TB, stage certificates.Stage, table, column string) []int32 {
	t.Helper()
	values, err := r.Table(t, stage, table).Ints(column)
	must(t, err)
	return values
}

// DeleteRow removes a row from every column of a table.
func (r *Run) DeleteRow(t testing.TB, stage certificates.Stage, table string, row int) {
	t.Helper()
	columns := r.Table(t, stage, table).Columns
	for i, column := range columns {
		if column.Int32 != nil {
			columns[i].Int32 = slices.Delete(column.Int32, row, row+1)
		} else {
			columns[i].Float64 = slices.Delete(column.Float64, row, row+1)
		}
	}
}

// Write writes the run into a new temporary directory, and returns that.
func (r *Run) Write(t testing.TB) string {
	t.Helper()
	dir := t.TempDir()
	writer, err := runfile.Begin(dir, r.Problem)
	must(t, err)
	for _, stage := range certificates.Order() {
		if certificate, present := r.Certificates[stage]; present {
			_, err := writer.Add(*certificate, r.Tables[stage])
			must(t, err)
		}
	}
	must(t, writer.Seal())
	return dir
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
