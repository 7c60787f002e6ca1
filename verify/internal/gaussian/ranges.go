package gaussian

import (
	"context"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemma O5: over ranges f_p is near g = f̂ + Σ t_i·u_i, where t is p less the centre.

// linear is g, with what is proved of f_p − g for every p.
type linear struct {
	f        *piecewise.Function
	tangents []*piecewise.Function
	ranges   []problem.Range
	distance mean.Distance
}

// NarrowRanges narrows the means over ranges.
func (p Prover) NarrowRanges(ctx context.Context, s *core.Stage) error {
	if !p.applies() || len(p.Problem.Ranges) == 0 || !s.Offers(tangentsTable) {
		return nil
	}
	work.Doing(ctx, "the change of the density over the ranges")
	f, tangents, err := readTangents(s, len(p.Problem.Ranges))
	if err != nil {
		return err
	}
	g, err := p.overRanges(ctx, f, tangents)
	if err != nil {
		return err
	}
	for _, m := range p.Means {
		if total, err := g.mean(ctx, wholeParts(m.Phi)); err == nil {
			s.Narrow(m.Claim, formula.LimitsOf(total), draft.Of(draft.Ranges, total.Rad))
		}
	}
	return nil
}

// overRanges bounds f_p − g. The tangents are in the order of the names of the ranges.
func (p Prover) overRanges(ctx context.Context, f *piecewise.Function, tangents []*piecewise.Function) (g linear, err error) {
	ranges := slices.SortedFunc(slices.Values(p.Problem.Ranges), func(a, b problem.Range) int { return strings.Compare(a.Name, b.Name) })
	box, goal := New(p.System, p.Problem.Noise), rangeGoal(ranges, tangents)
	residual, err := New(p.Centre, p.Problem.Centre.Noise).invariance(ctx, f, goal)
	if err != nil {
		return g, err
	}
	distance := mean.Distance{Sup: box.sup(0).Add(f.Sup), Mass: f.Mass.Sub(ball.Exact(1))}
	var drift, jumps ball.Upper
	for i, r := range ranges {
		v, u := variation{box, r.Value}, tangents[i]
		norm, _, err := v.size(ctx, f)
		if err != nil {
			return g, proof.Fail("gaussian-ranges", "%v %s", err, r.Name)
		}
		miss, err := v.miss(ctx, f, u, nil, goal/r.Radius.Float())
		if err != nil {
			return g, err
		}
		for _, piece := range v.movingJumps() {
			jumps = jumps.Add(piece.Hi.At.Length().Hi())
		}
		residual, drift = residual.Add(r.Radius.Mul(miss)), drift.Add(r.Radius.Mul(norm))
		distance.Sup, distance.Mass = distance.Sup.Add(r.Radius.Mul(u.Sup)), distance.Mass.Widen(r.Radius.Mul(u.Mass.Mag()))
	}
	distance.Norm = p.errorFor(residual.Add(jumps.Mul(f.Sup).Mul(drift.Add(ball.AtMost(2)))), distance.Mass)
	return linear{f, tangents, ranges, distance}, nil
}

// mean contains the mean of φ for every p.
func (g linear) mean(ctx context.Context, phi mean.Function) (ball.Ball, error) {
	total, err := mean.Near(ctx, phi, g.f, g.distance, 0, true)
	for i := 0; i < len(g.ranges) && err == nil; i++ {
		var slope mean.Enclosure
		u, radius := g.tangents[i], g.ranges[i].Radius
		slope, err = mean.Near(ctx, phi, u, mean.Distance{Sup: u.Sup}, slopeAim(total.Ball, radius), true)
		total.Ball = total.Widen(radius.Mul(slope.Mag()))
	}
	return total.Ball, err
}

// wholeParts joins the neighbouring parts that have one formula, where the end between them is not known to a point. Over a
// range that saves the cost of its enclosure, which is of the first order. An end at which the formula is singular is kept.
func wholeParts(phi mean.Function) (whole mean.Function) {
	for _, next := range phi {
		last, at := len(whole)-1, next.Lo.At
		if last < 0 || at.Lo == at.Hi || !formula.Same(whole[last].Formula, next.Formula) || !on(next.Formula, at).IsFinite() {
			whole = append(whole, next)
			continue
		}
		both := *whole[last].Segment
		both.Hi = next.Hi
		whole[last].Segment = &both
	}
	return whole
}
