package mean

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/plane"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// Named is a function whose mean is claimed.
type Named struct {
	Claim string
	Function
	bounds interval.Interval // of its values
}

var unbounded = interval.New(math.Inf(-1), math.Inf(1))

func expansion(p *dynamics.Piece) *formula.Expr   { return formula.Log(formula.Abs(p.DT)) }
func contraction(p *dynamics.Piece) *formula.Expr { return formula.Log(formula.Abs(p.GY)) }

// Contraction returns log|∂G/∂y|.
func Contraction(system *dynamics.System) Function { return system.OnPieces(contraction) }

// Wanted returns the observables in the order of their names, then log|T′|, and then log|∂G/∂y| if there is a G.
func Wanted(in *stage.Input) (all []Named) {
	for _, o := range in.Problem.Observables {
		bounds := o.Formula.Bounds()
		if o.ByBranch != nil {
			bounds = unbounded
		}
		all = append(all, Named{claims.Observable(o.Name), in.System.Observables[o.Name], bounds})
	}
	all = append(all, Named{claims.UnstableExponent, in.System.OnPieces(expansion), unbounded})
	if in.System.HasFibre() {
		all = append(all, Named{claims.StableExponent, Contraction(in.System), unbounded})
	}
	return all
}

// Run is the second proof of the means, and of the number that the dimension is if it can be claimed. Means need no witness.
// Where this proof fails, it leaves its reason, and the claim rests on the verifier alone.
func Run(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	if in.HasRanges() {
		return nil, nil
	}
	m, err := load(in)
	if err != nil {
		return nil, err
	}
	out, wanted, averages := stage.NewOutput(), Wanted(in), map[string]average{}
	progress := in.Progress("means", len(wanted))
	defer progress.Done()
	for _, phi := range wanted {
		if a, err := m.average(ctx, phi.Function); err != nil {
			out.Reasons[phi.Claim] = err.Error()
		} else {
			averages[phi.Claim] = a
			out.Second[phi.Claim], _ = interval.Intersect(a.total(), phi.bounds)
		}
		if slices.ContainsFunc(phi.Function, func(s dynamics.Segment) bool { return s.TooManyCuts }) {
			out.Notef("%s is wide, since its formula has more kinks and jumps than the limit of %s.", phi.Claim, dynamics.CutLimit)
		}
		progress.Add(1)
	}
	unstable, hasUnstable := averages[claims.UnstableExponent]
	if stable, hasStable := averages[claims.StableExponent]; hasUnstable && hasStable {
		out.Second[claims.Dimension] = m.dimension(ctx, unstable, stable)
	}
	return out, nil
}

// measure is what the earlier stages claim about the physical measure.
type measure struct {
	*Marginal
	plane *Plane // nil for a run without the stages of the plane
}

func load(in *stage.Input) (m measure, err error) {
	stored, errDensity := plane.LoadDensity(in)
	l1Error, errL1 := in.OfFloats(claims.DensityError)
	variation, errVariation := in.Claim(certificates.Measure, claims.DensityVariation)
	if err := errors.Join(errDensity, errL1, errVariation); err != nil {
		return m, err
	}
	m.Marginal = NewMarginal(in.System, stored, l1Error.Hi, in.System.Frame.X.Stretch(variation.Hi))
	if in.Earlier[certificates.Iterate] == nil {
		return m, nil
	}
	vertical, errVertical := in.Claim(certificates.Iterate, claims.VerticalError)
	m.plane = &Plane{VerticalError: in.System.Frame.Y.Shrink(vertical.Hi)}
	m.plane.Measure, err = plane.LoadMeasure(in)
	return m, errors.Join(errVertical, err)
}

// average contains the mean of φ(·,½), and that of the rest.
type average struct{ along, across interval.Interval }

func (a average) total() interval.Interval { return a.along.Add(a.across) }

func (m measure) average(ctx context.Context, phi Function) (a average, err error) {
	if a.along, err = m.Mean(ctx, phi.AtHalf()); err != nil || !phi.HasY() {
		return a, err
	}
	if m.plane == nil {
		return a, errors.New("it depends on y, and the run has neither the measure on the cells nor weights that serve it")
	}
	a.across, err = m.FibreMean(ctx, m.plane, phi)
	return a, err
}

// dimension is Lemma M4. The result is undefined unless the enclosures of the exponents show their signs.
func (m measure) dimension(ctx context.Context, unstable, stable average) interval.Interval {
	chiU, size := unstable.total(), stable.total().Neg()
	if !(chiU.Lo > 0 && size.Lo > 0) {
		return interval.Undefined()
	}
	ratio, tau := chiU.Div(size), chiU.Mid()/size.Mid()
	balance := Function(m.system.OnPieces(func(p *dynamics.Piece) *formula.Expr {
		return formula.Add(expansion(p), formula.Mul(formula.Constant(exact.FromFloat(tau)), contraction(p)))
	}))
	if along, err := m.Mean(ctx, balance.AtHalf()); err == nil {
		ratio, _ = interval.Intersect(along.Add(stable.across.Scale(tau)).Div(size).Shift(tau), ratio)
	}
	return ratio.Shift(1)
}

// Steepness is a bound on |∂φ/∂y|, which may be +Inf.
func (phi Function) Steepness() (slope float64) {
	for _, p := range phi {
		if p.Formula.HasY() {
			slope = max(slope, p.Supremum(p.Formula.DY(), p.Hull(), func(attained float64) float64 { return 2 * attained }))
		}
	}
	return slope
}
