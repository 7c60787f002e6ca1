package gaussian

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemmas O6 to O8: the derivative of the mean of φ is ∫(∂φ/∂p)·f + ∫φ·u, and what the ends that move add to that.

// near is a stored function, and what is proved of its difference from a true one.
type near struct {
	*piecewise.Function
	distance mean.Distance
}

// values contains a continuous true function on a span of (0,1). It looks at a longer one, as Values holds almost everywhere.
func (g near) values(x dynamics.Span) ball.Ball {
	return g.Values(dynamics.Span{Lo: math.Nextafter(x.Lo, 0), Hi: math.Nextafter(x.Hi, 1)}).Widen(g.distance.Sup)
}

// response has what the derivatives in one parameter share.
type response struct {
	variation
	family           *problem.Family
	density, tangent near
}

// ProveResponse encloses the derivative of each mean in each parameter of statistics.response.
func (p Prover) ProveResponse(ctx context.Context, s *core.Stage) error {
	parameters := p.Problem.Statistics.Response
	if !p.applies() || len(parameters) == 0 || len(p.Problem.Ranges) > 0 || !s.Offers(tangentsTable) {
		return nil
	}
	work.Doing(ctx, "the response")
	f, tangents, err := readTangents(s, len(parameters))
	if err != nil {
		return err
	}
	density, err := p.nearDensity(ctx, f)
	if err != nil {
		return err
	}
	for i, parameter := range parameters {
		shared := sync.OnceValues(func() (*response, error) { return p.responseTo(ctx, parameter, density, tangents[i]) })
		for j, claim := range p.Problem.Questions().Means() {
			name, derivative := claims.Response(parameter, claim), mean.Enclosure{Ball: ball.Undefined()}
			if s.Withholds(name) {
				continue
			}
			r, err := shared()
			if err == nil && p.Mean(claim) == nil {
				err = fmt.Errorf("it needs %s, which is not proved", claim)
			}
			if err == nil {
				derivative, err = r.ofMean(ctx, r.quantity(ctx, j))
			}
			s.Record(core.Finding{Name: name, Proved: formula.LimitsOf(derivative.Ball), Budget: derivative.Budget}, err)
		}
	}
	return nil
}

// nearDensity bounds f − f̂, in norm by the amplifier and at each point by Lemma O6.
func (p Prover) nearDensity(ctx context.Context, f *piecewise.Function) (near, error) {
	o, excess := New(p.System, p.Problem.Noise), f.Mass.Sub(ball.Exact(1))
	residual, err := o.invariance(ctx, f, 0)
	epsilon := p.errorFor(residual, excess)
	sup := o.sup(0).Mul(epsilon).Add(o.pointwise(f, residual)).Min(o.sup(0).Add(f.Sup))
	return near{f, mean.Distance{Norm: epsilon, Sup: sup, Mass: excess}}, err
}

// pointwise bounds sup|Pf̂ − f̂|, given its norm (Lemma O6).
func (o *Operator) pointwise(f *piecewise.Function, residual ball.Upper) (bound ball.Upper) {
	const terms = 16 // more than a stored polynomial has
	size := o.sup(terms).Mul(f.Sup)
	for _, cell := range f.Mesh {
		remainder := size
		for n := 1; n <= terms; n++ {
			remainder = remainder.Mul(cell.Length().Hi()).Div(ball.AtLeast(float64(2 * n)))
		}
		bound = bound.Max(residual.Div(cell.Length().Lo()).Add(remainder).Times(terms * terms).Add(remainder))
	}
	return bound
}

// responseTo proves that the density is differentiable in a parameter, and bounds the error of the tangent (Lemma O7).
func (p Prover) responseTo(ctx context.Context, parameter string, f near, u *piecewise.Function) (*response, error) {
	family, err := p.Problem.Varying(parameter)
	if err != nil {
		return nil, err
	}
	laps, err := dynamics.Laps(ctx, family.Problem)
	if err != nil {
		return nil, fmt.Errorf("as %s varies, %w", parameter, err)
	}
	v := variation{New(laps, family.Noise), family.Symbol}
	atoms, err := v.atoms(f)
	if err != nil {
		return nil, fmt.Errorf("%w in %s", err, parameter)
	}
	norm, sup, err := v.size(ctx, f.Function)
	if err != nil {
		return nil, fmt.Errorf("%w %s", err, parameter)
	}
	miss, err := v.miss(ctx, f.Function, u, atoms, 0)
	distance := mean.Distance{Norm: p.errorFor(miss.Add(norm.Mul(f.distance.Norm)), u.Mass), Mass: u.Mass}
	carried := u.Sup.Add(distance.Norm)
	for _, a := range atoms {
		carried = carried.Add(a.mass.Mag())
	}
	distance.Sup = v.sup(0).Mul(carried).Add(sup).Add(u.Sup)
	return &response{v, family, f, near{u, distance}}, err
}

// quantity is a function whose mean is claimed.
type quantity struct {
	phi      mean.Function
	onBranch func(branch int) *formula.Expr // φ before it was split into parts
	// turns returns T′ if φ is log|T′|, and T has one formula and opposite directions on both sides of the end of a part.
	turns func(part int) *formula.Expr
}

// quantity returns an observable, or after the last of them log|T′|.
func (r *response) quantity(ctx context.Context, index int) quantity {
	if index < len(r.family.Observables) {
		o := r.family.Observables[index]
		return quantity{r.system.Observable(ctx, o), o.On, func(int) *formula.Expr { return nil }}
	}
	slope := func(branch int) *formula.Expr { return r.family.Branches[branch].T.DX() }
	return quantity{mean.Expansion(r.system), func(branch int) *formula.Expr { return slope(branch).LogAbs() }, func(i int) *formula.Expr {
		if left, right := r.system.Pieces[i], r.system.Pieces[i+1]; left.DT == right.DT && !left.Flat && !right.Flat && left.Increasing != right.Increasing {
			return left.DT
		}
		return nil
	}}
}

// ofMean encloses the derivative of a mean (Lemma O8).
func (r *response) ofMean(ctx context.Context, q quantity) (total mean.Enclosure, err error) {
	change, windows, err := r.direct(q)
	if err != nil {
		return total, fmt.Errorf("as %s varies, %w", r.family.Name, err)
	}
	direct, err := mean.Near(ctx, change, r.density.Function, r.density.distance, aimBeside(windows), len(change) > len(q.phi))
	if err != nil {
		return total, fmt.Errorf("for the derivative of the function in %s, %w", r.family.Name, err)
	}
	total, err = mean.Near(ctx, q.phi, r.tangent.Function, r.tangent.distance, 0, false)
	return mean.Enclosure{Ball: total.Add(direct.Ball).Add(windows), Budget: total.Budget.Plus(1, direct.Budget).And(draft.Integration, windows.Rad)}, err
}
