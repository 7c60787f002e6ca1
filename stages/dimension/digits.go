package dimension

import (
	"context"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/dimension/internal/digits"
	"github.com/ergocert/ergocert/stages/internal/mean"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// addDigits sharpens the claims on functions of x, in a run with a density of many digits.
func addDigits(ctx context.Context, in *stage.Input, out *stage.Output) error {
	m, err := digits.Load(in)
	if m == nil {
		return err
	}
	names, functions := []string{claims.UnstableExponent}, []mean.Function{in.System.OnPieces(expansion)}
	if in.System.HasFibre() {
		names, functions = append(names, claims.StableExponent), append(functions, in.System.OnPieces(contraction))
	}
	for _, observable := range in.Problem.Observables {
		names, functions = append(names, claims.Observable(observable.Name)), append(functions, in.System.Observables[observable.Name])
	}
	progress := in.Progress("means to many digits", len(names))
	defer progress.Done()
	for i, phi := range functions {
		if phi.HasY() {
			out.Remarks.Notes = append(out.Remarks.Notes, names[i]+" is the mean of a function of y, and many digits are only for functions of x.")
		} else if err := m.Mean(ctx, names[i], phi, out); err != nil {
			return err
		}
		progress.Add(1)
	}
	m.Dimension(out)
	return addDigitsOfStatistics(ctx, in, m, out)
}

func addDigitsOfStatistics(ctx context.Context, in *stage.Input, m *digits.Measure, out *stage.Output) error {
	wanted := in.Problem.Statistics
	if len(wanted.Variance) == 0 {
		return nil
	}
	defer in.Progress("variances to many digits", 1).Done()
	floats, err := loadForStatistics(in)
	if err != nil {
		return err
	}
	var observables []digits.Observable
	for i, name := range wanted.Variance {
		parts := in.System.Observables[name]
		if values, bound, smooth := floats.Profile(parts); smooth {
			observables = append(observables, digits.Observable{Name: name, Index: i, Parts: parts, Values: values, Bound: bound})
		} else {
			out.Remarks.Notes = append(out.Remarks.Notes,
				claims.Variance(name)+" has only the digits of 64-bit floats: the observable or its derivative is unbounded.")
		}
	}
	return m.Statistics(ctx, observables, wanted.Lags, floats.Amplifier, out)
}
