// Package dimension finds the witness for the hypotheses of the dimension theorem, and proves them a second time
// (docs/mathematics/dimension.md). It also estimates the correlation dimension.
package dimension

import (
	"context"
	"strconv"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/correlation"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// The length of the orbit for the correlation dimension: the paper's when the problem sets a fine grid of
// the square, and otherwise one that costs little beside the proof.
const longOrbit, shortOrbit = 1 << 21, 1 << 18

// Run offers the dimension to the verifier, or withholds it with the reason.
func Run(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	if !in.System.HasFibre() {
		return nil, nil
	}
	without := stage.NewOutput()
	for _, name := range []string{claims.UnstableExponent, claims.StableExponent} {
		if _, proved := in.Found.Enclosures[name]; !proved {
			without.Withheld[claims.Dimension] = "it needs " + name + ", which is withheld"
			return without, nil
		}
	}
	if err := addCorrelation(ctx, in, without); err != nil {
		return nil, err
	}
	fibre, reason := obstacle(in.System)
	if reason == "" {
		with := stage.Join(without)
		if fibre != dynamics.Unit {
			with.Tables = append(with.Tables, fibreTable(fibre))
		}
		found, err := in.Ask(ctx, with)
		if err != nil || found.Unproved[claims.Dimension] == "" {
			return with, err
		}
		reason = found.Unproved[claims.Dimension]
	}
	if without.Withheld[claims.Dimension] = reason; in.HasRanges() && holdsAtTheCentre(in.Problem) {
		without.Miss(claims.Dimension, reason)
	}
	return without, nil
}

// holdsAtTheCentre reports whether only the width of the ranges stands in the way of the dimension.
func holdsAtTheCentre(p *problem.Problem) bool {
	narrowest, err := p.Narrowest()
	if err != nil {
		return false
	}
	system, err := dynamics.New(narrowest)
	if err != nil {
		return false
	}
	_, reason := obstacle(system)
	return reason == ""
}

func addCorrelation(ctx context.Context, in *stage.Input, out *stage.Output) error {
	if in.HasRanges() {
		return nil
	}
	points := shortOrbit
	if in.Problem.Grid.X >= 1<<12 {
		points = longOrbit
	}
	defer in.Progress("correlation sums", 1).Done()
	result, err := correlation.Estimate(ctx, in.System, points)
	if err != nil {
		return err
	}
	out.Estimates["correlation_dimension"] = strconv.FormatFloat(result.Dimension, 'f', 4, 64)
	out.Estimates["correlation_points"] = strconv.Itoa(points)
	out.Tables = append(out.Tables, result.Table)
	return nil
}
