package digits

import (
	"errors"
	"fmt"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/multi"
)

// The names of a stage's two tables of many digits, and of the setting with the verifier's bits.
const (
	MeshTable        = "precise_mesh"
	TermsTable       = "precise_terms"
	PrecisionSetting = "precision"
)

// parts holds numbers, each as the exact sum of a float from each column.
type parts struct {
	name, meaning string
	rows          int
	columns       []certificates.Column
}

// add appends a number, less a rest of at most grain.
func (p *parts) add(precision *multi.Precision, a multi.Real, grain float64) {
	for k := 0; k == 0 || k < len(p.columns) || a.Size() > grain; k++ {
		if k == len(p.columns) {
			meaning := fmt.Sprintf("part of %s, which is the exact sum of the columns %s0, %[2]s1, …", p.meaning, p.name)
			p.columns = append(p.columns, certificates.Column{Name: fmt.Sprint(p.name, k), Meaning: meaning, Float64: make([]float64, p.rows)})
		}
		part := 0.0
		if a.Size() > grain {
			part = a.Float()
		}
		p.columns[k].Float64, a = append(p.columns[k].Float64, part), a.Sub(precision.Float(part))
	}
	p.rows++
}

// finestPart keeps the bits of a part within the verifier's range.
const finestPart = 0x1p-930

// Tables returns the functions as docs/format.md lays them out. Each gets a number and is multiplied by a power of two.
func (f *Functions) Tables(meaning string, label func(function int) (number, exponent int)) []certificates.Table {
	lo, hi := parts{name: "lo", meaning: "the left end of the cell"}, parts{name: "hi", meaning: "the right end of the cell"}
	for _, c := range f.Cells {
		lo.add(f.Precision, c.Lo, finestPart)
		hi.add(f.Precision, c.Hi, finestPart)
	}
	terms := parts{name: "c", meaning: "the coefficient"}
	var functions, cells []int32
	for k, all := range f.series {
		number, exponent := label(k)
		for i, series := range all {
			grain := max(f.Float(f.grain/f.Cells[i].Width).Ldexp(exponent).Float(), finestPart)
			for j := range series.Len() {
				terms.add(f.Precision, series.At(j).Ldexp(exponent), min(grain, f.Float(0x1p-20).Ldexp(exponent).Float()))
				functions, cells = append(functions, int32(number)), append(cells, int32(i))
			}
		}
	}
	return []certificates.Table{
		{Name: MeshTable, Meaning: "the cells of the table " + TermsTable, Columns: append(lo.columns, hi.columns...)},
		{Name: TermsTable, Meaning: meaning, Columns: append([]certificates.Column{
			{Name: "function", Meaning: "number of the function", Int32: functions},
			{Name: "cell", Meaning: "row of " + MeshTable + "; the rows of a cell are the coefficients of 1, s, s^2, …, where s = (2x - lo - hi)/(hi - lo)", Int32: cells},
		}, terms.columns...)},
	}
}

// FromTables reads the one function that Tables wrote.
func (s *System) FromTables(mesh, terms *certificates.Table) (*Functions, error) {
	cells, err := terms.Ints("cell")
	if err != nil {
		return nil, err
	}
	f := &Functions{System: s, series: [][]multi.Series{make([]multi.Series, mesh.Rows())}}
	lo, hi, coefficient := s.sums(mesh, "lo"), s.sums(mesh, "hi"), s.sums(terms, "c")
	row := 0
	for i := range mesh.Rows() {
		first := row
		for row < len(cells) && int(cells[row]) == i {
			row++
		}
		if row == first {
			return nil, errors.New("the table " + TermsTable + " lacks a cell")
		}
		f.Cells, f.series[0][i] = append(f.Cells, NewSpan(lo(i), hi(i))), s.Series(row-first)
		for j := range row - first {
			f.series[0][i].Add(j, coefficient(first+j))
		}
	}
	return f, nil
}

// sums reads the numbers that have their parts in the columns with a name.
func (s *System) sums(table *certificates.Table, name string) func(row int) multi.Real {
	var columns [][]float64
	for column, err := table.Floats(name + "0"); err == nil; column, err = table.Floats(fmt.Sprint(name, len(columns))) {
		columns = append(columns, column)
	}
	return func(row int) (sum multi.Real) {
		for _, column := range columns {
			sum = sum.Add(s.Float(column[row]))
		}
		return sum
	}
}
