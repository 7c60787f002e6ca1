// Package variance finds the witnesses of docs/mathematics/variance.md, and states the claims on variances and
// correlations. Nothing here is proved: it forecasts the verifier's bounds, and leaves a margin.
package variance

import (
	"context"
	"fmt"
	"math"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/mean"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

const (
	maxRows  = 1 << 19 // of the table
	maxTerms = 1 << 22 // rows × pieces, which sets the time of the proof
	// A certificate has room for so many claims on correlations, and for so many with a budget.
	maxCorrelations, maxBudgets = 4096, 256
)

// Measure is what the stage measure found.
type Measure struct {
	System       *dynamics.System
	Density      *density.Density // f̃
	L1Error      float64          // ε
	Variation    float64          // V
	Amplifier    stage.Amplifier
	Inequalities []stage.Inequality
}

// Claim adds to out the variance of each named observable and its correlations at the lags below lags, with their witnesses.
// It calls done after each observable.
func (m *Measure) Claim(ctx context.Context, observables []string, lags int, out *stage.Output, done func()) error {
	if most := maxCorrelations / len(observables); lags > most {
		return fmt.Errorf("a certificate has room for %d correlations; with %d observables, statistics.correlations may be at most %d",
			maxCorrelations, len(observables), most-1)
	}
	var witnesses []witness
	rows := min(maxRows, maxTerms/len(m.System.Pieces))
	for i, name := range observables {
		w, estimates, err := m.estimate(ctx, m.System.Observables[name], lags, rows/(len(observables)-i))
		if err != nil {
			return fmt.Errorf("cannot enclose %s: %w", claims.Variance(name), err)
		}
		witnesses, rows = append(witnesses, w), rows-len(w.functions())*w.solution.Cells()
		out.Claims[claims.Variance(name)], out.Remarks.Budgets[claims.Variance(name)] = estimates[0].claim(0), estimates[0].budget()
		for lag, e := range estimates[1:] {
			out.Claims[claims.Correlation(name, lag)] = e.claim(math.Inf(-1))
			if lag < maxBudgets/len(observables) {
				out.Remarks.Budgets[claims.Correlation(name, lag)] = e.budget()
			}
		}
		done()
	}
	out.Format, out.Tables = 2, append(out.Tables, table(witnesses))
	return nil
}

// estimate finds the witness of one observable, and estimates its variance and then its correlations.
func (m *Measure) estimate(ctx context.Context, phi mean.Function, lags, rows int) (witness, []estimate, error) {
	average, err := mean.NewMarginal(m.System, m.Density, m.L1Error, m.Variation).Mean(ctx, phi)
	if err != nil {
		return witness{}, nil, err
	}
	f, err := m.forecast(phi, average)
	if err != nil {
		return witness{}, nil, err
	}
	_, exponent := math.Frexp(max(f.pairing(1, 16).levels.Width(), f.carried))
	s := &search{Measure: m, phi: phi, singular: f.singular, centre: f.centre, scale: math.Ldexp(1, exponent)}
	w, err := s.run(ctx, max(f.carried/64, f.noise), lags-1, rows)
	if err != nil {
		return w, nil, err
	}
	r, err := s.residuals(ctx, w, len(w.chain) < lags)
	if err != nil {
		return w, nil, err
	}

	pair := func(q *density.Density, norm, share float64) (e estimate) {
		var integral mean.Mean
		if err == nil {
			integral, err = mean.NewMarginal(m.System, q, f.carried*s.scale/8, 0).Mean(ctx, phi)
		}
		return f.pair(q, integral.Stored, norm, share)
	}
	delta, mass := f.carried+f.allow(r.poisson), w.solution.Mass(0, 1).Mag()
	source := pair(w.chain[0], delta, f.carried/delta)
	solution := pair(w.solution, m.Amplifier.Error(f.bound+w.solution.Variation(), delta)+mass, f.carried/delta)
	square := variance(solution, source)
	estimates := []estimate{f.withTail(square, square)}

	chained, link := delta+f.allow(r.chain), source
	for k := range lags {
		switch {
		case k > 0 && k < len(w.chain):
			link = pair(w.chain[k], chained, f.carried/chained)
		case k == len(w.chain):
			link = f.pair(&density.Density{Edges: []float64{0, 1}, Coefficients: [][]float64{{0}}}, interval.Point(0), chained, f.carried/chained)
		}
		estimates = append(estimates, f.withTail(link, source))
	}
	return w, estimates, err
}
