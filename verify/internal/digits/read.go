package digits

import (
	"context"
	"fmt"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// The tables of many digits, and their limits.
const (
	meshTable, termsTable = "precise_mesh", "precise_terms"

	maxCells  = 1 << 18
	maxRows   = 1 << 23
	maxDegree = 127
	maxParts  = 24
)

// parts holds numbers, each as the exact sum of a float from each column.
type parts [][]float64

// readParts reads the columns name0, name1, …, of which there are so many.
func readParts(s *core.Stage, table *certificates.Table, name string, count int) (columns parts) {
	if count > maxParts {
		s.Fail("precise-parts", "the numbers of the table %s have %d parts, past the limit of %d", table.Name, count, maxParts)
	}
	for k := range min(max(count, 1), maxParts) {
		columns = append(columns, core.Column(s, table.Floats, fmt.Sprint(name, k)))
	}
	return columns
}

// polynomial returns the polynomial whose coefficients are the numbers of some rows, or an error unless that is exact.
func (n Numbers) polynomial(columns parts, from, to int) (multi.Model, error) {
	sum := n.Float(columns[0][from:to]...)
	for _, column := range columns[1:] {
		sum = sum.Add(n.Float(column[from:to]...))
	}
	if sum.Rad() != 0 {
		return sum, proof.Fail("precise-number", "a number in row %d or after it is past 2^920 in size, or has bits below 2^-986", from)
	}
	return sum, nil
}

func (n Numbers) readMesh(ctx context.Context, s *core.Stage, name string) (m mesh, err error) {
	table := s.Table(name, maxCells)
	lows, highs := readParts(s, table, "lo", len(table.Columns)/2), readParts(s, table, "hi", len(table.Columns)-len(table.Columns)/2)
	if s.Err() != nil {
		return nil, s.Err()
	}
	reached := n.Int(0)
	for i := range table.Rows() {
		var x span
		if x.lo, err = n.polynomial(lows, i, i+1); err != nil {
			return nil, err
		}
		if x.hi, err = n.polynomial(highs, i, i+1); err != nil {
			return nil, err
		}
		if multi.Compare(x.lo, reached) != 0 || multi.Compare(x.lo, x.hi) >= 0 {
			return nil, proof.Fail("precise-mesh", "the cells must tile [0,1] in order, but cell %d starts %.3g after the one before ends, and has the length %.3g",
				i, x.lo.Sub(reached).Near(0), x.length().Near(0))
		}
		m, reached = append(m, newCell(x)), x.hi
		if err := work.Spend(ctx, cellCost(x.lo)); err != nil {
			return nil, err
		}
	}
	if multi.Compare(reached, n.Int(1)) != 0 {
		return nil, proof.Fail("precise-mesh", "the cells must tile [0,1], but the last one ends %.3g after 1", reached.Sub(n.Int(1)).Near(0))
	}
	return m, nil
}

// read returns the functions of a stage, by their numbers.
func (n Numbers) read(ctx context.Context, s *core.Stage) (map[int]*function, error) {
	return n.readFrom(ctx, s, meshTable, termsTable)
}

// readFrom is read for a pair of tables with other names.
func (n Numbers) readFrom(ctx context.Context, s *core.Stage, meshName, termsName string) (map[int]*function, error) {
	m, err := n.readMesh(ctx, s, meshName)
	if err != nil {
		return nil, err
	}
	table := s.Table(termsName, maxRows)
	labels, cells := core.Column(s, table.Ints, "function"), core.Column(s, table.Ints, "cell")
	coefficients := readParts(s, table, "c", len(table.Columns)-2)
	if s.Err() != nil {
		return nil, s.Err()
	}
	functions := map[int]*function{}
	for row := 0; row < len(cells); {
		label, f := labels[row], &function{mesh: m}
		for i := range m {
			first := row
			for row < len(cells) && labels[row] == label && int(cells[row]) == i {
				row++
			}
			if row == first || functions[int(label)] != nil {
				return nil, proof.Fail("precise-rows", "each function must have rows for all the cells, in order, once; row %d does not start cell %d", row, i)
			}
			if row-first-1 > maxDegree {
				return nil, proof.Fail("degree", "a polynomial of many digits has the degree %d, past the limit of %d", row-first-1, maxDegree)
			}
			p, err := n.polynomial(coefficients, first, row)
			if err != nil {
				return nil, err
			}
			f.polynomials = append(f.polynomials, p)
			if err := work.Spend(ctx, readingCost(p, len(coefficients))); err != nil {
				return nil, err
			}
		}
		if err := f.measure(ctx); err != nil {
			return nil, err
		}
		functions[int(label)] = f
	}
	return functions, nil
}
