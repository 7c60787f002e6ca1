package mixing

import (
	"context"
	"fmt"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/components"
	"github.com/ergocert/ergocert/stages/internal/ranges"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// hopelessDrift is a δ_box·B/(1 − A) for which neither Lemma U4 nor Lemma U5 can hold.
const hopelessDrift = 0.5

// Run finds the Lasota-Yorke inequalities, and a coarse matrix that shows mixing if it can. With ranges the inequalities are
// for the whole box, and the matrix is that of its centre.
func Run(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	if err := components.Refuse(in.Centre); err != nil {
		return nil, err
	}
	options, err := findOptions(ctx, in)
	if err != nil {
		return nil, err
	}
	if options.Drift = in.Found.Drift; !(options.Drift*options.ForResolvent().Main().Variation() < hopelessDrift) {
		return nil, fmt.Errorf("the map changes by %.2g, and that is too much for how slowly it mixes", options.Drift)
	}
	bound, err := Prove(ctx, in, options)
	if err != nil {
		return nil, err
	}
	if bound != nil {
		out := bound.output(in)
		out.Settings["coarse_cells"], out.Settings["powers"] = int64(bound.Cells), int64(len(bound.Norms)-1)
		if rate, _ := bound.Rate(); !in.HasRanges() {
			out.Bound(claims.MixingRate, rate)
			out.Mixing.Error = func(variation, residual float64) float64 {
				distance, _ := bound.Error(variation, residual)
				return distance
			}
		}
		if _, err := in.Ask(ctx, out); !stage.Refused(err) {
			return out, err
		}
	}
	out := options.ForResolvent().output(in)
	out.Withheld[claims.MixingRate] = fmt.Sprintf(
		"T has a period, or mixes too slowly for a matrix of at most %d cells and %d powers to show it in %.2g products", MostCells, MostPowers, maxWork)
	return out, nil
}

func findOptions(ctx context.Context, in *stage.Input) (Options, error) {
	defer in.Progress("Lasota-Yorke inequality", 1).Done()
	if !in.HasRanges() {
		return Search(ctx, in.System)
	}
	wider, blur := ranges.Widened(in.Problem, in.System)
	return SearchBlurred(ctx, wider, blur)
}

// output holds the partitions. The verifier need not work in finer detail once its constants are near the stages' own.
func (list Inequalities) output(in *stage.Input) *stage.Output {
	out, main, axis := stage.NewOutput(list.Table()), list.Main(), in.System.Frame.X
	out.Aims[claims.LasotaYorkeA], out.Aims[claims.LasotaYorkeB] = main.withSlack().A, axis.Shrink(main.withSlack().B)
	out.Mixing = &stage.Mixing{Variation: main.Variation(), Cause: main.Blame(axis)}
	if !in.HasRanges() {
		out.Bound(claims.LasotaYorkeA, main.A)
		out.Bound(claims.LasotaYorkeB, axis.Shrink(main.B))
		out.Bound(claims.DensityVariation, axis.Shrink(main.Variation()))
	}
	return out
}
