package induced

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/charts"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// This file encloses the mean of a function φ of x (Lemma I12).

var errUndefined = errors.New("the function is undefined somewhere, or not provably integrable")

// part is a formula of φ on a chart.
type part struct {
	dynamics.Part
	jet          *formula.Jet
	outer, inner dynamics.Span // in s, round the segment and inside it
}

// integrand is φ on a chart. It is no larger than a multiple of s^(−power) at the tip.
type integrand struct {
	*chart
	parts   []part
	power   exact.Number
	f, less *piecewise.Function // the second may be nil
	patches []patch
}

// patch is what is known of φ on a span of a chart.
type patch struct {
	span     dynamics.Span
	share    ball.Ball  // contains ∫φ·f̃ dx
	damped   ball.Ball  // contains s^power·φ; it may be undefined
	absolute ball.Upper // ≥ ∫|φ|·ρ dx; it may say nothing
	apart    ball.Upper // ≥ ∫|φ·f̃ − less| dx
}

// integral is φ·f̃ on all the charts.
type integral []integrand

// integrate covers each chart with patches. If less is not nil, they also bound the distance of φ·f̃ from it.
func integrate(ctx context.Context, pieces []*dynamics.Piece, phi mean.Function, f, less *density) (all integral) {
	for _, c := range f.atlas {
		g := newIntegrand(c, pieces, phi)
		if g.f = f.on[c.Index]; less != nil {
			g.less = less.on[c.Index]
		}
		g.patches = g.cover(ctx)
		all = append(all, g)
	}
	return all
}

// total contains ∫φ·f̃.
func (all integral) total() ball.Ball {
	var shares []ball.Ball
	for _, g := range all {
		for _, p := range g.patches {
			shares = append(shares, p.share)
		}
	}
	return ball.Sum(shares)
}

// apart bounds ‖φ·f̃ − less‖.
func (all integral) apart() (sum ball.Upper) {
	for _, g := range all {
		for _, p := range g.patches {
			sum = sum.Add(p.apart)
		}
	}
	return sum
}

// mean encloses ∫φ·f.
func (e *distance) mean(ctx context.Context, pieces []*dynamics.Piece, phi mean.Function) (mean.Enclosure, error) {
	integrands := integrate(ctx, pieces, phi, e.f, nil)
	integral := integrands.total()
	if !integral.IsFinite() {
		return mean.Enclosure{}, errUndefined
	}
	centre, mass := ball.Exact(integral.Mid), e.f.mass()
	var miss ball.Upper
	for _, g := range integrands {
		here := e.pair(g, centre)
		if !here.IsFinite() {
			return mean.Enclosure{}, errors.New("the function is not provably integrable against the density beside " + g.Place)
		}
		miss = miss.Add(here)
	}
	return mean.Enclosure{
		Ball:   centre.Add(integral.Sub(centre.Mul(mass)).Widen(miss).Div(mass.Widen(e.total))),
		Budget: draft.Of(draft.DensityError, miss.Float()).And(draft.Integration, integral.Rad),
	}, nil
}

// pair bounds ∫|φ − centre|·|e| on a chart. The patches on which φ is largest are paired with the height of e, and the others
// with its integral. Any number of the first kind is sound, and the best counts.
func (e *distance) pair(g integrand, centre ball.Ball) ball.Upper {
	size := func(p patch) ball.Upper {
		if g.power.IsZero() {
			return p.damped.Sub(centre).Mag().Or(ball.Unbounded())
		}
		return p.damped.Mag().Add(centre.Mag()).Or(ball.Unbounded())
	}
	slices.SortStableFunc(g.patches, func(a, b patch) int { return cmp.Compare(size(b).Float(), size(a).Float()) })
	integral, least, peaks := e.on(g.chart, g.power.Ball()), ball.Unbounded(), ball.Upper{}
	for _, p := range g.patches {
		if least = least.Or(peaks.Add(size(p).Mul(integral))); !peaks.Beats(least) {
			break
		}
		peaks = peaks.Add(p.absolute.Add(centre.Mul(g.size(p.span)).Mag()).Mul(e.height(g.chart, p.span.Lo)))
	}
	return least
}

func newIntegrand(c *chart, pieces []*dynamics.Piece, phi mean.Function) integrand {
	g := integrand{chart: c, power: exact.Int(0)}
	position := func(end dynamics.End) ball.Ball {
		if end.Exact != nil {
			return c.Position(*end.Exact)
		}
		return c.Position(exact.Unknown(end.At.Ball()))
	}
	for _, p := range phi {
		lo, hi := position(p.Lo), position(p.Hi)
		if c.Side < 0 {
			lo, hi = hi, lo
		}
		here := part{Part: p, outer: dynamics.Outer(lo.Lo(), hi.Hi()), inner: dynamics.Inner(lo.Hi(), hi.Lo())}
		if p.Segment == &c.Piece.Segment {
			here.outer, here.inner = dynamics.Unit, dynamics.Unit
		} else if here.outer.Misses(dynamics.Unit) || slices.ContainsFunc(pieces, func(other *dynamics.Piece) bool { return p.Segment == &other.Segment }) {
			continue
		}
		here.jet = p.Formula.Jet(c.Anchor, c.Side)
		if power, _ := c.Leading(p.Formula, c.Reach); here.inner.Lo <= 0 && power.Ball().Hi().Below(0) {
			g.power = power.Neg()
		}
		g.parts = append(g.parts, here)
	}
	return g
}

// cover tiles the chart, or returns one patch that says nothing.
func (g integrand) cover(ctx context.Context) []patch {
	var cuts []float64
	for _, p := range g.parts {
		cuts = append(cuts, p.outer.Lo, p.inner.Lo, p.inner.Hi, p.outer.Hi)
	}
	for _, cell := range slices.Concat(g.f.Mesh, cmp.Or(g.less, g.f).Mesh) {
		cuts = append(cuts, cell.Hi)
	}
	cuts = dynamics.Unit.Cuts(cuts)
	found := make([][]patch, len(cuts)-1)
	err := proof.Chunks(ctx, len(found), 1, func(i, _, _ int) error {
		job := halving.Job[dynamics.Span, patch]{Halves: dynamics.Span.Halves, Compare: keepsPatch, Budget: tileBudget()}
		job.Bound = func(s dynamics.Span) (patch, bool) {
			p := g.patch(ctx, s)
			return p, loosePatch(p)
		}
		var stuck *dynamics.Span
		if found[i], stuck = job.Prove(ctx, nil, dynamics.Span{Lo: cuts[i], Hi: cuts[i+1]}, func(p patch) bool { return p.share.IsFinite() }); stuck != nil {
			return errUndefined
		}
		return nil
	})
	if err != nil {
		return []patch{{share: ball.Undefined(), apart: ball.Unbounded()}}
	}
	return slices.Concat(found...)
}

// patch bounds φ on a span of one cell: by a model, by the germ at the tip, or by enclosures in x.
func (g integrand) patch(ctx context.Context, s dynamics.Span) patch {
	f, length, power := g.f, s.Length().Mul(g.Length), g.power.Ball()
	var less taylor.Model
	if g.less != nil {
		less = g.less.Model(piecewise.CellAfter(g.less.Mesh, s.Lo), s)
	}
	roughly := func(absolute ball.Upper) (share ball.Ball, apart ball.Upper) { // from a bound on ∫|φ| dx
		mass := absolute.Mul(f.Values(s).Mag())
		return ball.Ball{}.Widen(mass), mass.Add(less.Range().Mul(length).Mag())
	}
	rho := charts.Power(s, ball.Exact(-g.spike)).Hi()
	if i := slices.IndexFunc(g.parts, func(p part) bool { return p.inner.Holds(s) }); i >= 0 {
		p := g.parts[i]
		_ = work.Spend(ctx, p.jet.Cost()+piecewise.ModelCost) // the job looks at ctx
		if phi := p.jet.At(g.Distance(taylor.Variable(s.Lo, s.Hi))); phi.IsFinite() {
			product, values := phi.Mul(f.Model(piecewise.CellAfter(f.Mesh, s.Lo), s)), phi.Range()
			return patch{s, product.Mean().Mul(length), values.Mul(charts.Power(s, power)), values.Mul(length).Mag().Mul(rho), product.Sub(less).MeanAbs().Mul(length.Hi())}
		}
		if s.Lo == 0 {
			_ = work.Spend(ctx, work.GermStep*p.Formula.Size())
			lead, factor := g.Leading(p.Formula, s.Hi)
			rise := lead.Ball().Add(one)
			share, apart := roughly(factor.Mul(g.Length).Mag().Mul(ball.AtMost(s.Hi).Pow(rise)).Div(rise.Lo()))
			return patch{s, share, factor.Mul(charts.Power(s, lead.Add(g.power).Ball())), ball.Unbounded(), apart}
		}
	}
	var values []ball.Ball
	var absolute ball.Upper
	for _, p := range g.parts {
		if x := g.Points(s); !p.outer.Misses(s) {
			_ = work.Spend(ctx, 4*work.GermStep*p.Formula.Size())
			values, absolute = append(values, p.Enclose(p.Formula, x, ball.Ball{})), absolute.Add(p.AbsIntegral(p.Formula, x, ball.Ball{}))
		}
	}
	hull := ball.Undefined()
	for i, v := range values {
		if hull = ball.Hull(hull, v); i == 0 {
			hull = v
		}
	}
	share, apart := roughly(absolute)
	product := hull.Mul(f.Values(s))
	apart = apart.Or(product.Sub(less.Range()).Mul(length).Mag())
	return patch{s, mean.Both(product.Mul(length), share), hull.Mul(charts.Power(s, power)), absolute.Mul(rho), apart}
}
