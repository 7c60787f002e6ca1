package variance

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
)

// This file serves an observable that holds the digit of a map with infinitely many branches (Lemma J8 of docs/mathematics/tails.md).

// CutOff is u₀.
const CutOff = cutOff

// Rest describes φ° where the segments of φ leave gaps.
type Rest struct {
	Tiles     []mean.Tile // cover the gaps; each has a Length, and finite Values of φ°
	Variation ball.Upper  // with the jumps to 0 at the ends of the gaps
	Size      ball.Upper  // ΣM_end
}

// BoundsWith is Bounds for a φ with gaps. It leaves room for the variation of h − g, which is at most twice X_h.
func (c Constants) BoundsWith(ctx context.Context, phi mean.Function, rest Rest) (*Bounds, error) {
	s, err := newSurvey(ctx, phi)
	if err != nil {
		return nil, err
	}
	s.tiles, s.tails, s.variation = append(s.tiles, rest.Tiles...), s.tails.Add(rest.Size), s.variation.Add(rest.Variation).Times(2)
	s.values = mean.Values(s.tiles)
	return c.boundsOf(s), nil
}

// Regular contains the values of a function, and bounds its variation. It is false unless the function has no singular end.
func Regular(ctx context.Context, phi mean.Function) (values ball.Ball, variation ball.Upper, regular bool) {
	s, err := newSurvey(ctx, phi)
	return s.values, s.variation, err == nil && s.tails.AtMost(0)
}

// Functions reads those of a witness, which share one mesh. If there are fewer than are wanted, it adds the function 0.
func Functions(rows []piecewise.Rows, wanted int) (solution *piecewise.Function, chain []*piecewise.Function, err error) {
	if len(rows)-1 < wanted {
		rows = append(rows, zero(rows[0]))
	}
	w, err := newWitness(rows)
	return w.solution, w.chain, err
}

// SizeOf returns the sizes of a stored function.
func SizeOf(q *piecewise.Function) Size { return sizeOf(q) }
