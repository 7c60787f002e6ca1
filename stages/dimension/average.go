package dimension

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/fibres"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/mean"
	"github.com/ergocert/ergocert/stages/internal/plane"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// measure is what the earlier stages proved about the physical measure.
type measure struct {
	system   *dynamics.System
	l1Error  float64
	marginal *mean.Marginal
	plane    *mean.Plane // nil for a run without the stages of the plane, where no function has a y
}

func loadMeasure(in *stage.Input) (*measure, error) {
	stored, err := plane.LoadDensity(in)
	if err != nil {
		return nil, err
	}
	l1Error, err := in.OfFloats(claims.DensityError)
	if err != nil {
		return nil, err
	}
	variation, err := in.Claim(certificates.Measure, claims.DensityVariation)
	if err != nil {
		return nil, err
	}
	m := &measure{system: in.System, l1Error: l1Error.Hi, marginal: mean.NewMarginal(in.System, stored, l1Error.Hi, in.System.Frame.X.Stretch(variation.Hi))}
	if !in.Problem.NeedsPlane() {
		return m, nil
	}
	vertical, err := in.Claim(certificates.Iterate, claims.VerticalError)
	if err != nil {
		return nil, err
	}
	m.plane = &mean.Plane{VerticalError: in.System.Frame.Y.Shrink(vertical.Hi)}
	m.plane.Measure, err = plane.LoadMeasure(in)
	return m, err
}

// average is the mean of φ, as the mean of φ(·,½) plus that of the rest.
type average struct {
	base, fibre mean.Mean
	fibreSlope  float64 // at least sup|∂φ/∂y|
	l1Error     float64
	bounds      interval.Interval // contains the values of φ
	weights     fibres.Mean       // the source of fibre, if they serve φ
}

func (m *measure) average(ctx context.Context, phi mean.Function) (average, error) {
	result := average{l1Error: m.l1Error}
	var err error
	if result.base, err = m.marginal.Mean(ctx, phi.AtHalf()); err != nil {
		return result, err
	}
	if phi.HasY() {
		result.fibre, result.fibreSlope, err = m.marginal.FibreMean(ctx, m.plane, phi)
	}
	return result, err
}

// room is what a claim adds for the verifier, whose tiles and roundings differ. Soundness does not rest on it.
func (a average) room() float64 {
	return float64(0.1*(a.base.Error+a.l1Error)) + float64(0.2*a.fibre.Error) +
		a.base.Stored.Rad() + a.base.Cancelled + a.fibre.Stored.Rad() + float64(5e-14*(1+a.base.Stored.Mag()))
}

// enclosure contains the mean, with room for the verifier.
func (a average) enclosure() interval.Interval {
	return a.base.Enclosure().Add(a.fibre.Enclosure()).Widen(a.room())
}

var unbounded = interval.New(math.Inf(-1), math.Inf(1))

// within is the enclosure, cut down to bounds on the function.
func (a average) within(bounds interval.Interval) interval.Interval {
	clipped, _ := interval.Intersect(a.enclosure(), bounds)
	return clipped
}

// state makes the claim, with its budget.
func (a average) state(name string, out *stage.Output) {
	out.Claims[name], out.Remarks.Budgets[name] = stage.Enclosure(a.within(a.bounds)), a.budget(1)
}

// budget splits the width of the enclosure, times scale, into its sources.
func (a average) budget(scale float64) []certificates.BudgetTerm {
	terms := []certificates.BudgetTerm{
		stage.Term("error of the density", 2*scale*a.base.Error, "accuracy.density"),
		stage.Term("integration against the stored density", scale*a.base.Stored.Width(), "accuracy.density"),
	}
	if a.weights.Served() {
		terms = append(terms, a.weightTerms(scale)...)
	} else if a.fibre.Error > 0 {
		terms = append(terms,
			stage.Term("error of the measure along the fibres", 2*scale*a.fibre.Error, "grid.y"),
			stage.Term("integration over the cells", scale*a.fibre.Stored.Width(), "grid.x"))
	}
	return append(terms, stage.Term("room for the verifier", 2*scale*a.room(), ""))
}
