package spectra

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/digits"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/eigen"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/sequence"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// response is how the invariant density moves with one parameter.
type response struct {
	*problem.Family
	system          *dynamics.System // of the family; on the circle, with one piece
	branches        []branch         // of the family
	density, change Series
}

// proveResponses records the derivative of each mean in each parameter, or why it has none (Lemmas E12 and E13).
func (v Prover) proveResponses(ctx context.Context, s *core.Stage, o *operator) error {
	stationary := sync.OnceValues(func() (*eigen.Fixed, error) { return eigen.Stationary(ctx, o.matrix, o.mass()) })
	for _, parameter := range v.Problem.Statistics.Response {
		work.Doing(ctx, "the response to "+parameter)
		moved := sync.OnceValues(func() (*response, error) { return v.respond(ctx, o, parameter, stationary) })
		for i, mean := range v.Problem.Questions().Means() {
			name := claims.Response(parameter, mean)
			if s.Withholds(name) {
				continue
			}
			r, err := moved()
			var derivative multi.Model
			if err == nil && v.Found(mean) == nil { // the proof of a mean shows that its function is defined
				err = errors.New("the mean itself is not proved")
			} else if err == nil {
				derivative, err = r.ofMean(ctx, i)
			}
			s.Record(core.Finding{Name: name, Proved: digits.Limits(derivative), Budget: draft.Of(draft.Truncation, 1)}, err)
		}
	}
	return s.Err()
}

// family starts a response, by proving that the map stays in its class as the parameter moves.
func (v Prover) family(ctx context.Context, o *operator, parameter string) (r *response, err error) {
	r = &response{}
	if r.Family, err = v.Problem.Varying(parameter); err != nil {
		return nil, err
	}
	if o.basis == (fourier{}) {
		whole := *v.System.Pieces[0]
		whole.Hi = v.System.Pieces[len(v.System.Pieces)-1].Hi
		r.system = &dynamics.System{Frame: v.System.Frame, Pieces: []*dynamics.Piece{&whole}}
		r.branches, err = circleBranches(ctx, r.Problem)
	} else if r.system, err = dynamics.New(ctx, r.Problem); err == nil {
		r.branches, err = fullBranches(r.system)
	}
	if len(r.branches) != len(o.branches) { // an error leaves none
		return nil, fmt.Errorf("a mean need not be differentiable in %s, as the branches are not proved to stay full while it moves (%w)", parameter, cmp.Or(err, errors.New("their number changes")))
	}
	return r, nil
}

// respond is Lemma E12.
func (v Prover) respond(ctx context.Context, o *operator, parameter string, stationary func() (*eigen.Fixed, error)) (*response, error) {
	r, err := v.family(ctx, o, parameter)
	if err != nil {
		return nil, err
	}
	change, err := r.changeOf(ctx, o)
	if err != nil {
		return nil, err
	}
	f, err := stationary()
	if err != nil {
		return nil, err
	}
	r.density, r.change = o.series(f.Density), o.series(f.Derivative(ctx, change))
	return r, nil
}

// changeOf holds the derivative of L in the parameter. A preimage moves at the speed −(∂T/∂p)/T′.
func (r *response) changeOf(ctx context.Context, o *operator) (change sequence.Operator, err error) {
	terms, bounds := make([]term, len(r.branches)), make([]bound, len(o.regions))
	for i, b := range r.branches {
		speed := formula.Sub(formula.Constant(exact.Int(0)), formula.Div(r.Derivative(b.t), b.t.DX()))
		plain, steep := formula.Add(r.Derivative(b.w), formula.Mul(b.w.DX(), speed)), formula.Mul(b.w, speed)
		for j, region := range o.regions {
			sizes, err := region.inverses[i].Sup(ctx, plain, steep, b.t)
			if err != nil {
				return change, fmt.Errorf("T is not proved to depend smoothly on %s (%s)", r.Name, ofBranch(i, region.outer, err).Error())
			}
			bounds[j] = bound{bounds[j].plain.Add(sizes[0]), bounds[j].steep.Add(sizes[1])}
		}
		terms[i] = term{r.Fixed(plain), r.Fixed(steep)}
	}
	sampled, err := o.sample(ctx, terms)
	if err != nil {
		return change, err
	}
	return o.interpolate(ctx, sampled, bounds)
}

// parts returns the function of a mean for the family: an observable, or after those log|T′|.
func (r *response) parts(ctx context.Context, mean int) (parts []dynamics.Part) {
	if mean < len(r.Observables) {
		return r.cutFor(r.Observables[mean]).Observable(ctx, r.Observables[mean])
	}
	for i, piece := range r.system.Pieces {
		parts = append(parts, dynamics.Part{Segment: &piece.Segment, Formula: formula.Sub(formula.Constant(exact.Int(0)), r.branches[i].w.Log())})
	}
	return parts
}

// cutFor returns the system whose exact cuts are to cut an observable. One that is the same on all branches is spared those that
// move, since they may pass over its kinks.
func (r *response) cutFor(o problem.Observable) *dynamics.System {
	s := &dynamics.System{Frame: r.system.Frame}
	for _, p := range r.system.Pieces {
		piece := *p
		if o.ByBranch == nil && piece.Hi.Exact != nil && !piece.Hi.Exact.Derivative(r.Symbol).IsZero() {
			piece.Hi.Exact = nil
		}
		s.Pieces = append(s.Pieces, &piece)
	}
	return s
}

// ofMean holds the derivative of a mean (Lemma E13). On each part, the density moves, the function may, and so may the ends.
func (r *response) ofMean(ctx context.Context, mean int) (multi.Model, error) {
	n := r.density.numbers
	total := n.Int(0)
	for _, part := range r.parts(ctx, mean) {
		if part.Formula.HasY() {
			return multi.Model{}, errors.New("ergocert has no proof of the response of a function of y")
		}
		fixed := part.Fixed(r.Family)
		moved, err := r.change.Integral(ctx, fixed)
		if total = total.Add(moved); err == nil && !part.Formula.Ignores(r.Symbol) {
			slope := r.Derivative(part.Formula)
			if _, switches := part.Formula.FirstSwitch(nil); switches {
				return multi.Model{}, fmt.Errorf("a kink or a jump of the function cannot be followed as %s moves, for x in %s; it may meet an end, or another one", r.Name, part.Place(part.Hull()))
			}
			if !bounded(ctx, part.Hull(), part.Formula, slope) {
				return multi.Model{}, fmt.Errorf("the function is not proved to have a bounded derivative in %s, for x in %s", r.Name, part.Place(part.Hull()))
			}
			moved, err = r.density.Integral(ctx, dynamics.Part{Segment: fixed.Segment, Formula: r.Fixed(slope)})
			total = total.Add(moved)
		}
		if err != nil {
			return multi.Model{}, err
		}
		total = total.Add(r.flux(ctx, part.Formula, part.Hi, fixed.Hi)).Sub(r.flux(ctx, part.Formula, part.Lo, fixed.Lo))
		if !total.Defined() {
			return total, fmt.Errorf("an end of %s is not proved to move smoothly with %s, through points at which the function is continuous", part.Place(part.Hull()), r.Name)
		}
	}
	return total, nil
}

// flux holds φ·f times the speed of an end. It is undefined unless the end rests, or has a speed and φ is continuous round it.
func (r *response) flux(ctx context.Context, phi *formula.Expr, end, fixed dynamics.End) multi.Model {
	n, speed := r.density.numbers, end.Rate(r.Symbol)
	if end.Exact != nil && end.Exact.Derivative(r.Symbol).Defined() {
		speed = formula.Constant(end.Exact.Derivative(r.Symbol))
	}
	if speed.IsZero() {
		return n.Int(0)
	}
	if phi.MayJump() || !bounded(ctx, end.At, phi, speed) {
		return multi.Model{}
	}
	x := n.End(ctx, fixed)
	values := n.Compile(ctx, r.Fixed(phi), r.Fixed(speed)).At(ctx, x)
	return values[0].Mul(values[1]).Mul(r.density.At(x)).Widen(values[0].Mag().Mul(values[1].Mag()).Mul(r.density.Error))
}

// bounded reports whether the formulas are proved to be defined and bounded on a closed span.
func bounded(ctx context.Context, x dynamics.Span, formulas ...*formula.Expr) bool {
	job := halving.Job[dynamics.Span, bool]{Halves: dynamics.Span.Halves, Budget: boundingBudget(), Bound: func(x dynamics.Span) (holds, loose bool) {
		loose = slices.ContainsFunc(formulas, func(e *formula.Expr) bool {
			return work.Spend(ctx, e.Cost()) != nil || !e.Ball(x.Ball(), ball.Ball{}).IsFinite()
		})
		return !loose, loose
	}}
	_, stuck := job.Prove(ctx, nil, x, func(holds bool) bool { return holds })
	return stuck == nil
}
