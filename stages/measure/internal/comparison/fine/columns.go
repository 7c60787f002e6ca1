package fine

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// columnSlack raises the bound past that of the worst column so far, so that most columns pass in blocks.
const columnSlack = 1.25

// columns follows the supports of the columns of the Ulam matrix P of Tⁿ.
type columns struct {
	system  *dynamics.System
	iterate int
	cells   grid.Grid
}

// ColumnVariation bounds the variation, as a density, of every column of a power of the Ulam matrix of T^iterate
// (Lemma C3). On each piece w must be monotone.
func ColumnVariation(ctx context.Context, system *dynamics.System, iterate int, cells grid.Grid, power int) (float64, error) {
	c, steps, worst := columns{system, iterate, cells}, power*iterate, 0.0
	var visit func(first, count int)
	visit = func(first, count int) {
		switch factor := c.factor(interval.New(c.cells.Edge(first), c.cells.Edge(first+count)), steps); {
		case factor <= worst:
		case count == 1:
			worst = interval.MulUp(factor, columnSlack)
		default:
			visit(first, count/2)
			visit(first+count/2, count-count/2)
		}
	}
	block := max(int(c.cells)>>(steps+1), 1) // whose images stay short
	for first := 0; first < int(c.cells) && ctx.Err() == nil; first += block {
		visit(first, min(block, int(c.cells)-first))
	}
	return interval.MulUp(worst, float64(2*c.cells)), ctx.Err()
}

// factor bounds how much the last steps of a power of P multiply the variation of a function that vanishes outside x.
func (c columns) factor(x interval.Interval, steps int) (total float64) {
	if steps == 0 {
		return 1
	}
	if steps%c.iterate == 0 {
		first, last := c.cells.Span(x)
		x = interval.New(c.cells.Edge(first), c.cells.Edge(last+1))
	}
	for _, p := range c.system.Pieces {
		part, meets := p.Clip(x)
		if !meets || part.Lo == part.Hi {
			continue
		}
		w := p.Enclose(p.W, part, dynamics.Unit)
		if !w.IsFinite() {
			return math.Inf(1)
		}
		weight := interval.AddUp(w.Hi, interval.MulUp(w.Width(), 0.5))
		total = interval.AddUp(total, interval.MulUp(weight, c.factor(p.Image(part), steps-1)))
	}
	return total
}
