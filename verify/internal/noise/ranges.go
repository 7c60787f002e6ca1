package noise

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// box is the core.Box of a map with noise.
type box struct{ *core.Proved }

// Extend is that of core.Box. The small set is proved for the whole box at once, and nothing carries an amplifier from the centre.
func (box) Extend(core.Amplifier) (core.Amplifier, error) {
	return nil, proof.Fail("range-ergodicity", "with noise, an amplifier must be proved for the whole box")
}

// Residual is that of core.Box, by Lemma N6: from x, the law of the next point is within ‖k − k_0‖ + Var k_0·|T(x) − T_0(x)|
// of that at the centre, and within 2.
func (b box) Residual(ctx context.Context, aim float64) (atCentre, moved ball.Upper, err error) {
	f, centre := b.Density, law{b.Problem.Centre.Noise}
	ofNoise, steepness := law{b.Problem.Noise}.distance(centre), centre.height().Times(2)
	shares, err := proof.Each(ctx, len(f.Mesh), 16, func(cell int) ball.Upper {
		job := halving.Job[dynamics.Span, ball.Upper]{Halves: dynamics.Span.Halves, Budget: driftBudget()}
		job.Bound = func(x dynamics.Span) (_ ball.Upper, loose bool) {
			gap := b.gap(ctx, x)
			distance := ofNoise.Add(steepness.Mul(gap)).Or(ball.AtMost(2))
			return distance.Mul(f.Model(cell, x).MeanAbs()).Mul(x.Length().Hi()), driftIsLoose(x, gap, b.gap(ctx, dynamics.Point(x.Mid())))
		}
		return ball.Total(job.Cover(ctx, nil, f.Mesh[cell]))
	})
	if err != nil {
		return atCentre, moved, err
	}
	moved = ball.Total(shares)
	atCentre, err = b.Step(ctx, f, f, max(aim, moved.Float()/16))
	return atCentre, moved, err
}

// gap bounds |T − T_0| almost everywhere on x, for every map T in the box.
func (b box) gap(ctx context.Context, x dynamics.Span) (gap ball.Upper) {
	line := taylor.Variable(x.Lo, x.Hi)
	for _, p := range b.System.Meeting(x) {
		for _, q := range b.Centre.Meeting(x) {
			if p.Hull().Misses(x) || q.Hull().Misses(x) {
				continue
			}
			if work.Spend(ctx, 2*work.ModelFactor*p.T.Cost()+piecewise.ModelCost) != nil {
				return ball.Unbounded()
			}
			byImages := p.Image(x).Ball().Sub(q.Image(x).Ball()).Mag()
			gap = gap.Max(byImages.Or(p.T.Taylor(line).Sub(q.T.Taylor(line)).Range().Mag()))
		}
	}
	return gap
}
