package tails

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/growth"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/stages/internal/variance"
)

// Variances finds the witnesses of the variances. For an observable that holds the digit they start at Lg (Lemma J8).
func Variances(ctx context.Context, in *stage.Input) (_ *stage.Output, err error) {
	b := in.Found.Branches
	if len(in.Problem.Statistics.Variance) == 0 {
		return nil, nil
	}
	plain := slices.DeleteFunc(slices.Clone(in.Problem.Statistics.Variance), func(name string) bool {
		_, proved := in.Found.Enclosures[claims.Observable(name)]
		return !proved || b.HoldsDigit(name)
	})
	if in.System, err = observablesOf(in.Problem, plain); err != nil {
		return nil, err
	}
	in.Kernel = newOperator(b, bySlope)
	return variance.RunWith(ctx, in, func(name string, f *density.Density, centre float64) func(t float64) float64 {
		if !b.HoldsDigit(name) {
			return nil
		}
		if with := b.With(ctx, name); with != nil {
			return imageOf(f, newOperator(with, func(p draft.Preimage) float64 { return p.Weight * (p.Value - centre) }))
		}
		return func(float64) float64 { return 0 } // the verifier will say why it has no variance
	})
}

// imageOf returns the image of a function under an operator. It remembers the values, for one goroutine.
func imageOf(f *density.Density, op *operator) func(t float64) float64 {
	known := map[float64]float64{}
	return func(t float64) float64 {
		sum, found := known[t]
		if !found {
			op.preimages(t, func(x, weight float64) {
				if math.Abs(weight) < math.Inf(1) {
					sum += float64(weight * f.At(x))
				}
			})
			known[t] = sum
		}
		return sum
	}
}

// observablesOf splits some observables at their kinks and jumps, on the domains of the branches.
func observablesOf(p *problem.Problem, names []string) (*dynamics.System, error) {
	identity, _, err := formula.Parse("x", formula.Scope{X: true})
	if err != nil {
		return nil, err
	}
	plain := *p
	plain.Branches = nil
	for _, b := range p.Branches {
		plain.Branches = append(plain.Branches, problem.Branch{Lo: b.Lo, Hi: b.Hi, T: identity})
	}
	plain.Observables = nil
	for _, o := range p.Observables {
		if !slices.Contains(names, o.Name) {
			continue
		}
		smooth := problem.Observable{Name: o.Name, Formula: o.Formula}
		for branch := range p.Branches {
			smooth.ByBranch = append(smooth.ByBranch, o.On(branch).WithoutFloorSlopes())
		}
		plain.Observables = append(plain.Observables, smooth)
	}
	return dynamics.Laps(&plain)
}

// Pressures finds the witnesses of the pressures. The weight is exp(φ − s), with an s among the larger values of φ.
func Pressures(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	return growth.RunWith(ctx, in, func(claim string) (_ collocation.Kernel, s float64) {
		names := in.Problem.Questions().Pressure
		b := in.Found.Branches.With(ctx, names[slices.IndexFunc(names, func(name string) bool { return claims.Pressure(name) == claim })])
		s = math.Inf(-1)
		for _, t := range []float64{0.11, 0.37, 0.63, 0.89} {
			for _, p := range b.Preimages(t) {
				if p.Value > s && p.Value < math.Inf(1) {
					s = math.Round(p.Value)
				}
			}
		}
		if !(math.Abs(s) < math.Inf(1)) {
			s = 0
		}
		return newOperator(b, func(p draft.Preimage) float64 { return approx.Exp(p.Value - s) }), s
	})
}
