package gaussian

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemma O6: the derivative of the mean of φ is ∫(∂φ/∂p)·f + ∫φ·u.

// near is a stored function, and what is proved of its difference from a true one.
type near struct {
	*piecewise.Function
	distance mean.Distance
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
	o := New(p.System, p.Problem.Noise)
	residual, err := o.invariance(ctx, f, 0)
	if err != nil {
		return err
	}
	excess := f.Mass.Sub(ball.Exact(1))
	density := near{f, mean.Distance{Norm: p.errorFor(residual, excess), Sup: o.sup(0).Add(f.Sup), Mass: excess}}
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
				derivative, err = r.ofMean(ctx, j)
			}
			s.Record(core.Finding{Name: name, Proved: formula.LimitsOf(derivative.Ball), Budget: derivative.Budget}, err)
		}
	}
	return nil
}

// responseTo proves that the density is differentiable in a parameter, and bounds the error of the tangent.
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
	if jumps := v.movingJumps(); len(jumps) > 0 {
		return nil, fmt.Errorf("T may jump at x in %s, and that point may move with %s", laps.Pieces[0].Place(jumps[0]), parameter)
	}
	norm, sup, err := v.size(ctx, f.Function)
	if err != nil {
		return nil, fmt.Errorf("%w %s", err, parameter)
	}
	miss, err := v.miss(ctx, f.Function, u, 0)
	distance := mean.Distance{Norm: p.errorFor(miss.Add(norm.Mul(f.distance.Norm)), u.Mass), Mass: u.Mass}
	distance.Sup = v.sup(0).Mul(u.Sup.Add(distance.Norm)).Add(sup).Add(u.Sup) // as the derivative is Pu + Df
	return &response{v, family, f, near{u, distance}}, err
}

// ofMean encloses the derivative of the mean of an observable, or after the last of them that of the exponent.
func (r *response) ofMean(ctx context.Context, index int) (total mean.Enclosure, err error) {
	phi, onBranch := mean.Expansion(r.system), func(branch int) *formula.Expr { return r.family.Branches[branch].T.DX().LogAbs() }
	if index < len(r.family.Observables) {
		o := r.family.Observables[index]
		phi, onBranch = r.system.Observable(ctx, o), o.On
	}
	for _, part := range phi {
		if x := part.Hi.At; !r.stays(part.Hi) && !r.passesThrough(x, onBranch) {
			return total, fmt.Errorf("the function may jump or be singular at x in %s, and that point may move with %s", part.Place(x), r.family.Name)
		}
	}
	direct, err := mean.Near(ctx, phi.Map(r.family.Derivative), r.density.Function, r.density.distance, 0, false)
	if err != nil {
		return total, fmt.Errorf("for the derivative in %s, %w", r.family.Name, err)
	}
	total, err = mean.Near(ctx, phi, r.tangent.Function, r.tangent.distance, 0, false)
	return mean.Enclosure{Ball: total.Add(direct.Ball), Budget: total.Budget.Plus(1, direct.Budget)}, err
}

// passesThrough reports whether a function has one formula on a span, which is Lipschitz in the parameter there.
func (r *response) passesThrough(x dynamics.Span, onBranch func(int) *formula.Expr) bool {
	pieces := r.system.Meeting(x)
	e, branch := onBranch(pieces[0].Branch), pieces[0].Branch
	return !slices.ContainsFunc(pieces, func(p *dynamics.Piece) bool { return p.Branch != branch && onBranch(p.Branch) != e }) &&
		e.Ball(x.Ball(), ball.Ball{}).IsFinite() && r.family.Derivative(e).Ball(x.Ball(), ball.Ball{}).IsFinite()
}
