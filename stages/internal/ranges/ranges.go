// Package ranges is the stages' part in a proof for every value of the parameters in a box (docs/mathematics/ranges.md). The
// verifier bounds how far the operator moves, and needs no witness for that.
package ranges

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/mean"
	"github.com/ergocert/ergocert/stages/internal/plane"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

const singleValues = "; certify a single value of each parameter for it"

// Centre returns the map at the centre of the ranges, which is the whole system if there are none.
func Centre(p *problem.Problem, whole *dynamics.System) (*dynamics.System, error) {
	if len(p.Ranges) == 0 {
		return whole, nil
	}
	centre, err := p.WithRadii(func(problem.Range) string { return "" })
	if err != nil {
		return nil, err
	}
	return dynamics.New(centre)
}

// Drift has the verifier bound the change of the operator, and explains a refusal if it can.
func Drift(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	_, err := in.Ask(ctx, nil)
	if stage.Refused(err) {
		err = cmp.Or(roughness(in.System), err)
	}
	return nil, err
}

// Widened returns T over ranges that are wider, if they can be, so that a partition that suits it keeps well clear of the
// moving cuts. The blur is about the most by which the ranges move an end, T, or T′ relative to its size.
func Widened(p *problem.Problem, whole *dynamics.System) (wider *dynamics.System, blur float64) {
	factors := []float64{2, 1.25}
	if p.Frame.X.Varies() {
		factors = []float64{8, 2, 1.25} // rescaling an interval that varies blurs the cuts most
	}
	for _, factor := range factors {
		widened, err := p.WithRadii(func(r problem.Range) string { return fmt.Sprintf("%.3e", factor*r.Radius.Hi) })
		if err != nil {
			continue
		}
		if wider, err = dynamics.NewBase(widened); err == nil && len(wider.Pieces) == len(whole.Pieces) {
			return wider, max(blurOf(whole), blurOf(wider)/2)
		}
	}
	return whole, blurOf(whole)
}

func blurOf(s *dynamics.System) (blur float64) {
	for _, p := range s.Pieces {
		blur = max(blur, p.Lo.At.Rad()/p.Core().Width(), p.Hi.At.Rad()/p.Core().Width())
		for _, share := range []float64{0.2, 0.5, 0.8} {
			x := interval.Point(p.Core().Along(share))
			slope := p.DT.Interval(x, dynamics.Unit)
			if here := max(p.T.Interval(x, dynamics.Unit).Rad(), slope.Rad()/slope.Mag()); here > blur {
				blur = here
			}
		}
	}
	return blur
}

// Means finds the witness for the means of functions of y, and withholds what is not proved over ranges.
func Means(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	if !in.HasRanges() {
		return nil, nil
	}
	out, p := stage.NewOutput(), in.Problem
	if p.Grid.X > 0 || p.Grid.Y > 0 || p.Grid.Steps > 0 {
		for _, name := range plane.Claims() {
			out.Withheld[name] = "a run with ranges has no cells" + singleValues
		}
	}
	WithholdVariances(in, out)
	ofY := slices.DeleteFunc(mean.Wanted(in), func(m mean.Named) bool { return !m.HasY() })
	if len(ofY) == 0 {
		return out, nil
	}
	defer in.Progress("orbits of the columns", 1).Done()
	columns, steps, err := follow(ctx, in.System, in.FloatError())
	if err != nil {
		return nil, err
	}
	out.Settings["orbit_columns"], out.Settings["orbit_steps"] = int64(columns), int64(steps)
	found, err := in.Ask(ctx, out)
	if err != nil {
		return nil, err
	}
	for _, m := range ofY {
		if found.Unproved[m.Claim] != "" {
			out.Withheld[m.Claim] = "with ranges, the part of a function that depends on y must be bounded, and this one is not proved to be" + singleValues
		}
	}
	return out, nil
}

// WithholdVariances withholds the variances that a problem with ranges asks for.
func WithholdVariances(in *stage.Input, out *stage.Output) {
	if !in.HasRanges() {
		return
	}
	for _, name := range in.Problem.Statistics.Variance {
		out.Withheld[claims.Variance(name)] = "a run with ranges has no variances or correlations" + singleValues
	}
}
