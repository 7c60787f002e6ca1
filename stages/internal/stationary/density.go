// Package stationary finds the fixed density of an operator that is given as a collocation.Kernel.
package stationary

import (
	"context"
	"fmt"
	"math"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

const (
	// headroom is how far inside the wanted accuracy the search aims, and attempts how often it refines for that.
	headroom, attempts = 8, 3
	// trial is a residual for which the amplifier is asked.
	trial = 0x1p-44
	// Over ranges the misfit aims at this share of the narrowest. A finer one would gain next to nothing.
	rangeShare = 1.0 / 256
)

// Density finds the stationary density. With ranges it is that of their centre.
func Density(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	defer in.Progress("stationary density", 1).Done()
	aim := min(in.Accuracy, 1e-2) / headroom
	goal := min(aim*trial/in.Found.Amplify(2*trial), 1e-5)
	for _, r := range in.Problem.Ranges {
		goal = min(max(goal, rangeShare*r.Radius.Hi), 1e-5)
	}
	mesh, err := collocation.NewMeshOf(ctx, in.Kernel, in.Kernel.Edges(goal))
	if err != nil {
		return nil, err
	}
	f, best, least := mesh.Sample(one), stage.NewOutput(), math.Inf(1)
	for range attempts {
		out, limit, err := refine(ctx, mesh, &f, goal)
		if err != nil {
			return nil, err
		}
		found, err := in.Ask(ctx, out)
		if err != nil {
			return nil, err
		}
		reached := found.Enclosures[claims.DensityError].Bound()
		stalled := !(reached < least/2)
		if reached < least {
			best, least = out, reached
		}
		if limit == collocation.Reached && stalled {
			limit = collocation.Rounding
		}
		if best.Limit = string(limit); least <= in.Accuracy/2 || limit != collocation.Reached || in.HasRanges() {
			break
		}
		goal *= min(aim/reached, 0.25)
	}
	if in.HasRanges() {
		best.Limit = "the width of the ranges, with which it shrinks"
	}
	narrowedLater := in.HasRanges() && in.Problem.Noise != nil && in.Problem.Noise.Gaussian
	if !(least < 1 || narrowedLater && least < math.Inf(1)) {
		return nil, fmt.Errorf("the density is only known to within %.3g in L¹, which says next to nothing; it is limited by %s", least, best.Limit)
	}
	return best, nil
}

func one(float64) float64 { return 1 }

// refine fits f until its estimated residual is at most goal, and returns it as a witness.
func refine(ctx context.Context, mesh *collocation.Mesh, f *collocation.Function, goal float64) (*stage.Output, collocation.Limit, error) {
	limit, err := mesh.Refine(ctx, goal, func(tolerance float64) error {
		if tolerance > goal/100 { // until the last round only the misfits matter, and a rough solution shows them
			tolerance *= 10
		}
		return mesh.Solve(ctx, *f, mesh.Sample(one), tolerance)
	}, f)
	if err != nil {
		return nil, limit, err
	}
	fit := mesh.Polynomials(*f, goal)
	out := stage.NewOutput(fit.Scale(1 / fit.Mass(0, 1).Mid()).Table())
	out.Aims[claims.DensityResidual] = goal
	return out, limit, nil
}
