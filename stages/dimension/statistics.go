package dimension

import (
	"context"
	"errors"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/plane"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/stages/internal/variance"
)

// addStatistics claims the variances and correlations that the problem asks for.
func addStatistics(ctx context.Context, in *stage.Input, out *stage.Output) error {
	wanted := in.Problem.Statistics
	if len(wanted.Variance) == 0 {
		return nil
	}
	m, err := loadForStatistics(in)
	if err != nil {
		return err
	}
	progress := in.Progress("variances", len(wanted.Variance))
	defer progress.Done()
	return m.Claim(ctx, wanted.Variance, wanted.Lags, out, func() { progress.Add(1) })
}

func loadForStatistics(in *stage.Input) (*variance.Measure, error) {
	stored, errDensity := plane.LoadDensity(in)
	l1Error, errL1 := in.OfFloats(claims.DensityError)
	amplifier, errAmplifier := in.Amplifier()
	inequalities, errInequalities := in.Inequalities()
	if err := errors.Join(errDensity, errL1, errAmplifier, errInequalities); err != nil {
		return nil, err
	}
	last := inequalities[len(inequalities)-1]
	return &variance.Measure{
		System: in.System, Density: stored, L1Error: l1Error.Hi, Variation: last.B / (1 - last.A),
		Amplifier: amplifier, Inequalities: inequalities,
	}, nil
}
