package measure

import (
	"context"
	"errors"
	"fmt"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/mixing"
	"github.com/ergocert/ergocert/stages/internal/resolvent"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/stages/measure/internal/components"
)

// slowSteps is the multiple of the residual past which the mixing bound counts as losing digits.
const slowSteps = 1000

// amplifier turns a residual into an error: by the mixing bound, by the resolvent, or by the better of the two.
type amplifier struct {
	inequalities mixing.Inequalities
	mixing       *mixing.Bound       // nil if Lemma D5 is not proved
	resolvent    *resolvent.Estimate // nil if it is not needed
}

// findAmplifier tries the mixing bound first. The error is a *dynamics.HypothesisError if neither way works.
func findAmplifier(ctx context.Context, in *stage.Input) (*amplifier, error) {
	if err := components.Refuse(in.System); err != nil {
		return nil, err
	}
	progress := in.Progress("Lasota-Yorke inequality", 1)
	options, err := mixing.Search(ctx, in.System)
	progress.Done()
	if err != nil {
		return nil, err
	}
	a := &amplifier{}
	if a.mixing, err = mixing.Prove(ctx, in, options); err != nil {
		return nil, err
	}
	if a.mixing == nil {
		a.inequalities = options.ForResolvent()
		return a, a.findResolvent(ctx, in)
	}
	a.inequalities = a.mixing.Inequalities
	if len(in.Problem.Statistics.Variance) > 0 { // a variance pays the amplification twice
		_, err = a.improve(ctx, in, 1e-14, 1.2)
	}
	return a, err
}

func (a *amplifier) findResolvent(ctx context.Context, in *stage.Input) (err error) {
	defer in.Progress("bound on the resolvent", 1).Done()
	a.resolvent, err = resolvent.Find(ctx, in.System, a.inequalities)
	return err
}

// improve adds the resolvent to the mixing bound, if it divides the error of such a residual by at least gain.
func (a *amplifier) improve(ctx context.Context, in *stage.Input, residual, gain float64) (bool, error) {
	variation := 2 * a.inequalities.Main().Variation()
	before, _ := a.Error(variation, residual)
	err := a.findResolvent(ctx, in)
	if refusal := new(dynamics.HypothesisError); errors.As(err, &refusal) {
		return false, nil
	}
	if after, _ := a.Error(variation, residual); !(after*gain <= before) {
		a.resolvent = nil
	}
	return a.resolvent != nil, err
}

// Error bounds ‖e‖ for an e of mean 0 with Var e ≤ variation and ‖Le − e‖ ≤ residual. It also returns the multiple of the
// residual that the bound holds.
func (a *amplifier) Error(variation, residual float64) (bound float64, steps int) {
	if a.mixing != nil {
		bound, steps = a.mixing.Error(variation, residual)
	}
	if a.resolvent != nil {
		if other, factor := a.resolvent.Error(variation, residual); a.mixing == nil || other < bound {
			return other, factor
		}
	}
	return bound, steps
}

// record adds the witnesses, the claims on them, and what later stages need to foresee the verifier's bounds.
func (a *amplifier) record(in *stage.Input, out *stage.Output) {
	main, axis := a.inequalities.Main(), in.System.Frame.X
	out.Claims[claims.LasotaYorkeA] = belowOne(main.A)
	out.Claims[claims.LasotaYorkeB] = stage.Bound(axis.Shrink(main.B))
	out.Claims[claims.DensityVariation] = stage.Bound(axis.Shrink(main.Variation()))
	out.Tables = append(out.Tables, a.inequalities.Table())
	if a.mixing != nil {
		rate, _ := a.mixing.Rate()
		out.Claims[claims.MixingRate] = rateClaim(rate)
		out.Settings["coarse_cells"], out.Settings["powers"] = int64(a.mixing.Cells), int64(len(a.mixing.Norms)-1)
	} else {
		out.Withheld = map[string]string{claims.MixingRate: fmt.Sprintf(
			"T has a period, or mixes too slowly for a matrix of at most %d cells and %d powers to show it", mixing.MostCells, mixing.MostPowers)}
	}
	if a.resolvent != nil {
		out.Format, out.Tables = 2, append(out.Tables, a.resolvent.Table())
	}

	out.Remarks.Estimates = stage.FitAmplifier(func(variation, residual float64) float64 {
		bound, _ := a.Error(variation, residual)
		return bound
	}).Estimates()
	var inequalities []stage.Inequality
	for _, q := range a.inequalities {
		inequalities = append(inequalities, stage.Inequality{Iterate: q.Iterate, A: q.A, B: q.B})
	}
	stage.RecordInequalities(out.Remarks.Estimates, inequalities)
}

// belowOne claims a bound below 1, with enough digits that it stays so.
func belowOne(bound float64) certificates.Claim {
	if bound > 0.99 {
		return certificates.Claim{Lo: "0", Hi: stage.RoundUp(bound, 8)}
	}
	return stage.Bound(bound)
}

// rateClaim rounds a rate up to five decimals, so that one below 1 stays below 1.
func rateClaim(rate float64) certificates.Claim {
	return certificates.Claim{Lo: "0", Hi: fmt.Sprintf("0.%05d", int(interval.MulUp(rate, 1e5))+1)}
}
