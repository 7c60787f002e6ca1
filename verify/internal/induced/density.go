package induced

import (
	"math"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/charts"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

const (
	maxRows = 1 << 14
	// placeTolerance is how far the columns that place a chart may be from the enclosures of its anchor and its length.
	placeTolerance = 1e-12
)

// density is f̃: for each chart, a piecewise polynomial in s. It is 0 on the first cell of a marked chart.
type density struct {
	atlas
	on []*piecewise.Function
}

func readDensity(s *core.Stage, a atlas) (*density, error) {
	table := s.Table("charts", maxRows)
	index, rows := core.Column(s, table.Ints, "chart"), s.Polynomials(table, 3)
	anchor, reach := core.Column(s, table.Floats, "anchor"), core.Column(s, table.Floats, "reach")
	if s.Err() != nil {
		return nil, s.Err()
	}
	f, err := a.function("charts", index, rows)
	if err != nil {
		return nil, err
	}
	near := func(stored float64, b ball.Ball) bool { return math.Abs(stored-b.Mid) <= b.Rad+placeTolerance }
	for row, i := range index {
		if c := a[i]; !near(anchor[row], c.Anchor.Ball()) || !near(float64(float64(c.Side)*reach[row]), c.Length) {
			return nil, proof.Fail("chart-place", "row %d of the table charts misplaces chart %d, which lies beside %s", row, i, c.Place)
		}
	}
	return f, nil
}

// function checks the rows of a table that holds a function on the charts.
func (a atlas) function(table string, index []int32, rows piecewise.Rows) (*density, error) {
	first, err := a.rowsOf(table, index)
	if err != nil {
		return nil, err
	}
	f := &density{atlas: a}
	for i, c := range a {
		g, err := piecewise.New(rows.Slice(first[i], first[i+1]))
		if err != nil {
			return nil, err
		}
		if c.marked() && slices.ContainsFunc(g.Polynomial(0), func(c float64) bool { return c != 0 }) {
			return nil, proof.Fail("tip", "the table %s is not 0 on the first cell beside %s", table, c.Place)
		}
		f.on = append(f.on, g)
	}
	return f, nil
}

// mass contains ∫f̃.
func (f *density) mass() (sum ball.Ball) {
	for i, g := range f.on {
		sum = sum.Add(g.Mass.Mul(f.atlas[i].Length))
	}
	return sum
}

// cells calls visit for each cell of a chart on which f̃ may differ from 0, with the sum of the sizes of its coefficients.
func (f *density) cells(c *chart, visit func(cell dynamics.Span, size ball.Upper)) {
	for i, cell := range f.on[c.Index].Mesh {
		if i > 0 || !c.marked() {
			var size ball.Upper
			for _, coefficient := range f.on[c.Index].Polynomial(i) {
				size = size.Add(ball.AtMost(math.Abs(coefficient)))
			}
			visit(cell, size)
		}
	}
}

// height bounds |f̃/ρ| on a chart, for s ≥ from.
func (f *density) height(c *chart, from float64) (most ball.Upper) {
	f.cells(c, func(cell dynamics.Span, size ball.Upper) {
		if cell.Hi >= from {
			most = most.Max(size.Mul(charts.Power(cell, ball.Exact(c.spike)).Hi()))
		}
	})
	return most
}

// sizes bounds ‖f̃‖ and ∫χ·V·|(f̃/ρ)′|. On a cell a power of the variable varies by 2 at most, 1/ρ by its supremum, and the two
// jumps at the edges add two more.
func (f *density) sizes(q *inequality) (norm, variation ball.Upper) {
	for _, c := range f.atlas {
		f.cells(c, func(cell dynamics.Span, size ball.Upper) {
			norm = norm.Add(size.Mul(cell.Length().Mul(c.Length).Hi()))
			variation = variation.Add(size.Times(5).Mul(charts.Power(cell, ball.Exact(c.spike)).Hi()).Mul(q.mostWeight(c, cell)))
		})
	}
	return norm, variation
}

// mostWeight bounds χ·V on a span.
func (q *inequality) mostWeight(c *chart, s dynamics.Span) ball.Upper {
	return q.mostStep[c.Index].Mul(charts.Power(s, c.clock.Add(c.damping)).Hi())
}
