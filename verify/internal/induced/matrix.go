package induced

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/charts"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// closure is Lemma I7. For a function b with ‖b − Lb‖ ≤ R, and ν(b) its mass outside the neutral charts,
//
//	‖b‖_χ ≤ Σ_j perVariation[j]·(the variation of b/ρ inside cell j) + perResidual·R + perMass·|ν(b)| + feedback·‖b‖_χ.
type closure struct {
	perVariation                   []ball.Upper
	perResidual, perMass, feedback ball.Upper
}

// entry is a number in a column of a sparse matrix.
type entry struct {
	row   int
	value ball.Ball
}

// matrix returns the columns of Q = I − P + e·νᵀ, where P is the Ulam matrix and e the unit vector of one cell.
func (m *mesh) matrix(pin int) [][]entry {
	columns := make([][]entry, len(m.cells))
	for j, c := range m.cells {
		if columns[j] = []entry{{j, one}}; c.lingers() {
			continue
		}
		for _, l := range c.links {
			columns[j] = append(columns[j], entry{l.to, l.size.Div(c.size).Neg()})
		}
		if c.neutral == nil {
			columns[j] = append(columns[j], entry{pin, one})
		}
	}
	return columns
}

// inverse is a guess Z at the inverse of Q, by columns. Each true column is within miss of it, in the norm with the weights clock.
type inverse struct {
	columns [][]float64
	miss    ball.Upper
	clock   []ball.Upper // at least χ on each cell, but 0 on one that lingers
}

func (m *mesh) invert(ctx context.Context, pin int) (z inverse, err error) {
	q := m.matrix(pin)
	if z.columns, err = guessInverse(ctx, q); err != nil {
		return z, err
	}
	for _, c := range m.cells {
		if z.clock = append(z.clock, charts.Power(c.span, c.clock).Hi()); c.lingers() {
			z.clock[len(z.clock)-1] = ball.Upper{}
		}
	}
	type norms struct{ defect, column ball.Upper }
	all, err := proof.Each(ctx, len(q), 16, func(i int) (n norms) {
		defect := make([]ball.Ball, len(q)) // column i of I − Q·Z
		defect[i] = one
		for j, factor := range z.columns[i] {
			n.column = n.column.Add(z.clock[j].Times(math.Abs(factor)))
			for _, e := range q[j] {
				defect[e.row] = defect[e.row].Sub(e.value.Mul(ball.Exact(factor)))
			}
		}
		for _, d := range defect {
			n.defect = n.defect.Add(d.Mag())
		}
		_ = work.Spend(ctx, 200*len(q)) // Each looks at ctx
		return n
	})
	if err != nil {
		return z, err
	}
	var most norms
	for _, n := range all {
		most = norms{most.defect.Max(n.defect), most.column.Max(n.column)}
	}
	if z.miss = most.column.Mul(most.defect).Div(most.defect.Complement()); !z.miss.Below(1) {
		return z, proof.Fail("ergodicity", "the Ulam matrix on %d cells is not proved to have only one invariant vector", len(q))
	}
	return z, nil
}

// apart bounds the weighted norm of the difference of two columns of the true inverse. Either may be a column of zeros.
func (z inverse) apart(first, second []float64) ball.Upper {
	norm := z.miss.Times(2)
	for j, weight := range z.clock {
		norm = norm.Add(ball.Exact(first[j]).Sub(ball.Exact(second[j])).Mag().Mul(weight))
	}
	return norm
}

func (m *mesh) close(ctx context.Context) (k closure, err error) {
	pin := slices.IndexFunc(m.cells, func(c *cell) bool { return c.neutral == nil })
	z, err := m.invert(ctx, max(pin, 0))
	if err != nil {
		return k, err
	}
	zeros, ticks := make([]float64, len(m.cells)), ball.Upper{}
	for j, c := range m.cells {
		if k.perResidual = k.perResidual.Max(z.apart(z.columns[j], zeros)); c.lingers() {
			ticks = ticks.Max(c.neutral.Ticks(c.span.Hi))
		}
	}
	// What enters a cell that lingers counts for its ticks there, and again where it comes out.
	k.perResidual, k.perMass = k.perResidual.Add(ticks), z.apart(z.columns[max(pin, 0)], zeros)
	k.perVariation = make([]ball.Upper, len(m.cells))
	for j, c := range m.cells {
		if c.lingers() {
			continue
		}
		cost, before := z.clock[j].Mul(c.size.Hi()).Times(0.5), ball.Ball{}
		for i, l := range c.links {
			if i > 0 { // the mass that the matrix puts on the wrong side of this cut
				misplaced := before.Mul(c.size.Sub(before)).Div(c.size).Mag()
				cost = cost.Add(misplaced.Mul(z.apart(z.columns[c.links[i-1].to], z.columns[l.to])))
			}
			if before = before.Add(l.size); m.cells[l.to].lingers() {
				entering := k.perResidual.Mul(l.size.Mag())
				cost, k.feedback = cost.Add(entering), k.feedback.Add(entering.Div(c.size.Mul(charts.Power(c.span, c.clock)).Lo()))
			}
		}
		k.perVariation[j] = cost
	}
	return k, work.Spend(ctx, 60*len(m.cells)*len(m.cells))
}
