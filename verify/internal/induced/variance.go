package induced

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// This file proves variances and correlations, for a map without neutral points and a φ of bounded variation (Theorem I13).

const maxVarianceRows = 1 << 18

var errUnbounded = errors.New("beside a critical point ergocert bounds variances only for observables of bounded variation, and this one is not proved to be such")

// ProveVariances is a step after the means. The table holds, for each variance that is not withheld, the guess h̃ and then the chain
// g̃_0, g̃_1, …. A correlation past the end of the chain must be withheld.
func (v *Prover) ProveVariances(ctx context.Context, s *core.Stage) error {
	var claimed []string
	for _, o := range v.Problem.Statistics.Variance {
		if !s.Withholds(claims.Variance(o.Name)) {
			claimed = append(claimed, o.Name)
		}
	}
	if len(claimed) == 0 {
		return nil
	}
	if v.atlas.hasNeutral() {
		return proof.Fail("variance-neutral", "no variance is proved for a map with a neutral fixed point")
	}
	witnesses, err := v.readWitnesses(s, len(claimed))
	for i := 0; i < len(claimed) && err == nil; i++ {
		work.Doing(ctx, claims.Variance(claimed[i]))
		err = v.proveVariance(ctx, s, claimed[i], witnesses[i])
	}
	return err
}

// readWitnesses returns the functions of each observable, of which there are at least two.
func (v *Prover) readWitnesses(s *core.Stage, count int) ([][]*density, error) {
	const name = "chart_variance"
	table := s.Table(name, maxVarianceRows)
	observable, function := core.Column(s, table.Ints, "observable"), core.Column(s, table.Ints, "function")
	index, rows := core.Column(s, table.Ints, "chart"), s.Polynomials(table, 3)
	all := make([][]*density, count)
	for from, to := 0, 0; s.Err() == nil && to < len(index); from = to {
		for to < len(index) && observable[to] == observable[from] && function[to] == function[from] {
			to++
		}
		i := int(observable[from])
		if i < 0 || i >= count || int(function[from]) != len(all[i]) || len(all[i]) > max(v.Problem.Statistics.Lags, 1) {
			return nil, proof.Fail("variance-rows", "row %d of the table %s is out of order", from, name)
		}
		f, err := v.atlas.function(name, index[from:to], rows.Slice(from, to))
		if err != nil {
			return nil, err
		}
		all[i] = append(all[i], f)
	}
	if slices.ContainsFunc(all, func(functions []*density) bool { return len(functions) < 2 }) {
		s.Fail("variance-rows", "the table %s lacks a function", name)
	}
	return all, s.Err()
}

// centred is φ − c, for a number c near its mean.
type centred struct {
	phi            mean.Function
	offset         ball.Upper // ≥ the size of its mean
	sup, variation ball.Upper // ≥ its size, also after the true mean is taken off; ≥ its variation
}

func (v *Prover) centre(ctx context.Context, observable string) (o centred, err error) {
	m := v.Mean(claims.Observable(observable))
	if m == nil {
		return o, errors.New("it needs the mean of the observable, which is not proved")
	}
	c := formula.Constant(exact.FromFloat(m.Total().Mid))
	o.phi, o.offset = m.Phi.Map(func(e *formula.Expr) *formula.Expr { return formula.Sub(e, c) }), m.Total().Radius()
	for _, p := range o.phi {
		type bounds struct{ sup, variation ball.Upper }
		job := halving.Job[dynamics.Span, bounds]{Halves: dynamics.Span.Halves, Budget: tileBudget(), Bound: func(x dynamics.Span) (b bounds, loose bool) {
			_ = work.Spend(ctx, 4*work.GermStep*p.Formula.Size()) // the job looks at ctx
			b = bounds{p.Enclose(p.Formula, x, ball.Ball{}).Mag(), p.AbsIntegral(p.Formula.DX(), x, ball.Ball{})}
			return b, !b.sup.Add(b.variation).IsFinite() || x.Width() > 1.0/32
		}}
		var sup ball.Upper
		for _, b := range job.Cover(ctx, nil, p.Hull()) {
			sup, o.variation = sup.Max(b.sup), o.variation.Add(b.variation)
		}
		if o.sup, o.variation = o.sup.Max(sup.Add(o.offset)), o.variation.Add(sup.Times(2)); p.Formula.JumpsInX() || !o.variation.IsFinite() {
			return o, errUnbounded
		}
	}
	return o, nil
}

// pair contains the integral of φ, less its true mean, against a function within miss of q.
func (v *Prover) pair(ctx context.Context, o centred, q *density, miss ball.Upper) ball.Ball {
	return integrate(ctx, v.System.Pieces, o.phi, q, nil).total().Widen(o.sup.Mul(miss).Add(o.offset.Mul(q.mass().Mag())))
}

func (v *Prover) proveVariance(ctx context.Context, s *core.Stage, observable string, witness []*density) error {
	name, h, chain, a := claims.Variance(observable), witness[0], witness[1:], v.amplifier
	o, err := v.centre(ctx, observable)
	if err != nil {
		s.Record(core.Finding{Name: name}, err)
		return nil
	}
	goal := o.sup.Float() * v.densityError.Float() / 16
	miss := o.offset.Add(o.sup.Mul(v.densityError)).Add(integrate(ctx, v.System.Pieces, o.phi, v.density, chain[0]).apart())

	image, rounding, err := h.less(chain[0])
	if err != nil {
		return err
	}
	tiles, err := equation{h, image}.residual(ctx, goal)
	if err != nil {
		return err
	}
	// The source g has ∫V·|(g/ρ)′| ≤ sup·∫V·|(f/ρ)′| + Var φ·sup V·f/ρ, where f has the mass 1.
	source := o.sup.Mul(a.source).Div(a.rate)
	for _, c := range v.atlas {
		source = source.Add(o.variation.Mul(a.mostStep[c.Index]).Mul(a.height(c, 0, a.source, ball.AtMost(1))))
	}
	norm, variation := h.sizes(a.inequality)
	solved := a.amplify(integralOf(tiles).Add(rounding).Add(miss), norm, variation.Add(source.Div(a.rate)))
	budget := draft.Of(draft.DensityError, miss.Float()).And(draft.Residuals, integralOf(tiles).Float())
	variance := ball.Exact(2).Mul(v.pair(ctx, o, h, solved.norm)).Sub(v.pair(ctx, o, chain[0], miss))
	s.Record(core.Finding{Name: name, Proved: formula.LimitsOf(variance), Form: formula.Limits{Lo: new(big.Rat)}, Budget: budget}, nil)

	for k := 0; k < v.Problem.Statistics.Lags && v.Found(name) != nil; k++ {
		if 0 < k && k < len(chain) {
			if tiles, err = (equation{chain[k-1], chain[k]}).residual(ctx, goal); err != nil {
				return err
			}
			miss = miss.Add(integralOf(tiles))
		}
		switch name := claims.Correlation(observable, k); {
		case s.Withholds(name):
		case k < len(chain):
			s.Record(core.Finding{Name: name, Proved: formula.LimitsOf(v.pair(ctx, o, chain[k], miss)), Budget: budget}, nil)
		default:
			s.Record(core.Finding{Name: name}, errors.New("the chain of the witness is too short"))
		}
	}
	return ctx.Err()
}

// less returns a function near f − g, and a bound on the L¹ distance between the two.
func (f *density) less(g *density) (difference *density, rounding ball.Upper, err error) {
	difference = &density{atlas: f.atlas}
	for i, own := range f.on {
		if !slices.Equal(own.Mesh, g.on[i].Mesh) {
			return nil, rounding, proof.Fail("variance-mesh", "the functions of one variance have different meshes")
		}
		part, miss, err := own.Less(g.on[i])
		if err != nil {
			return nil, rounding, err
		}
		difference.on, rounding = append(difference.on, part), rounding.Add(miss.Mul(f.atlas[i].Length.Hi()))
	}
	return difference, rounding, nil
}
