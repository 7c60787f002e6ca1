package mixing

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemma D10. A ball overrates a formula in which x stands many times, and a Taylor model is too slow for each of the many
// parts of Lemma D1. So the shape of w on a piece is proved once, and a part then costs the values of w at its ends.

// stretch is a span with what is proved of w on it, inside the piece.
type stretch struct {
	dynamics.Span
	bend  int        // the strict sign of T″, which makes w monotone; or 0
	slope ball.Upper // if bend is 0: at least |w′|; it may say nothing
}

// shape tiles the hull of a piece, in order.
type shape []stretch

func newShape(ctx context.Context, p *dynamics.Piece) (all shape) {
	job := halving.Job[dynamics.Span, stretch]{
		Bound: func(x dynamics.Span) (_ stretch, loose bool) {
			_ = work.Spend(ctx, work.ModelFactor*(p.DDT.Cost()+p.DW.Cost())) // the driver notices
			s := stretchOn(p, x)
			return s, !s.slope.IsFinite()
		},
		Halves: dynamics.Span.Halves,
		Budget: halving.Budget{Halvings: new(effort.ShapeHalvings), Depth: effort.WeightDepth},
	}
	for _, s := range job.Cover(ctx, nil, p.Hull()) {
		if last := len(all) - 1; last >= 0 && all[last].bend == s.bend && all[last].slope.IsFinite() == s.slope.IsFinite() {
			all[last].Hi, all[last].slope = s.Hi, all[last].slope.Max(s.slope)
		} else {
			all = append(all, s)
		}
	}
	return all
}

func stretchOn(p *dynamics.Piece, x dynamics.Span) stretch {
	line := taylor.Variable(x.Lo, x.Hi)
	bend := p.Sign(p.DDT, x, ball.Ball{})
	if bend == 0 {
		bend = p.DDT.Taylor(line).Range().Sign()
	}
	if bend != 0 {
		return stretch{Span: x, bend: bend}
	}
	if slope := p.DW.Taylor(line).Range().Mag(); effort.IsLevel(slope.Float()) {
		return stretch{Span: x, slope: slope}
	}
	return stretch{Span: x, slope: ball.Unbounded()}
}

// weigh bounds the supremum and the variation of w on x ∩ piece, for an x in the hull. They are unbounded if the shape does
// not tell them.
func (all shape) weigh(p *dynamics.Piece, x dynamics.Span) (total weight) {
	for _, on := range all {
		part := x.Meet(on.Span)
		if part.Lo > part.Hi {
			continue
		}
		values := atEnds(p, part)
		sup, variation := values.Hi(), values.Radius().Times(2)
		if on.bend == 0 {
			variation = on.slope.Mul(part.Length().Hi())
			sup = sup.Add(variation)
		}
		if !sup.IsFinite() {
			return weight{ball.Unbounded(), ball.Unbounded()}
		}
		total = weight{total.sup.Max(sup), total.variation.Add(variation)}
	}
	// Over a range of parameters w is wide even at a point, and its slope may tell more.
	bySlope := p.DW.Ball(x.Ball(), ball.Ball{}).Mag().Mul(x.Length().Hi())
	return weight{total.sup.Or(p.MaxW), total.variation.Or(bySlope)}
}

// atEnds contains the values of w at the two ends of x ∩ piece: each of the spans holds one.
func atEnds(p *dynamics.Piece, x dynamics.Span) ball.Ball {
	first, last := dynamics.Span{Lo: x.Lo, Hi: max(x.Lo, p.Lo.At.Hi)}, dynamics.Span{Lo: min(x.Hi, p.Hi.At.Lo), Hi: x.Hi}
	return ball.Hull(p.Enclose(p.W, first, ball.Ball{}), p.Enclose(p.W, last, ball.Ball{}))
}
