package digits

import (
	"context"
	"fmt"
	"math"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/digits"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/multi"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// sampleMargin is the room that a forecast leaves over a sampled residual.
const sampleMargin = 4

// Observable is a function of x without singular ends, whose variance is wanted.
type Observable struct {
	Name   string
	Index  int // in statistics.variance
	Parts  []dynamics.Segment
	Values interval.Interval // about the verifier's enclosure of its range
	Bound  float64           // about W of Lemma V1
}

// statistic is an observable with its functions h̃, g̃_0, g̃_1, … in a search, which holds them divided by 2^exponent.
type statistic struct {
	Observable
	phi             function
	mean            Estimate
	first, exponent int
}

// Statistics sharpens the claims on the variances of the observables, and on their correlations at the lags below lags.
// Mean must have been called for each.
func (m *Measure) Statistics(ctx context.Context, observables []Observable, lags int, amplifier stage.Amplifier, out *stage.Output) error {
	var all []statistic
	count := 1 + max(lags, 1)
	search := digits.Search{Goal: m.l1Error / 32}
	for _, o := range observables {
		mean, found := m.means[claims.Observable(o.Name)]
		phi, err := m.compile(o.Parts)
		if !found || err != nil {
			continue // Mean has said why
		}
		_, exponent := math.Frexp(max(o.Values.Width(), 0x1p-20*o.Values.Mag(), 0x1p-20))
		all, search.Functions = append(all, statistic{o, phi, mean, search.Functions, exponent}), search.Functions+count
		for _, s := range phi {
			search.Starts = append(search.Starts, s.ends[:]...)
		}
	}
	if len(all) == 0 {
		return nil
	}
	search.Improve = func(mesh *digits.Mesh) (err error) {
		for i := 0; i < len(all) && err == nil; i++ {
			err = m.improve(ctx, mesh, &all[i], count)
		}
		return err
	}
	mesh, limit, err := m.density.Run(ctx, search)
	if limit != collocation.Reached {
		out.Remarks.Notes = append(out.Remarks.Notes, fmt.Sprintf("The digits of the variances and correlations are limited by %s.", limit))
	}
	if mesh == nil {
		return err
	}
	witness := mesh.Functions(func(int) float64 { return 0 })
	for i := range all {
		if err := m.claimStatistic(ctx, &all[i], witness.Slice(all[i].first, all[i].first+count), lags, amplifier, out); err != nil {
			return err
		}
	}
	out.Format, out.Tables = 2, append(out.Tables, witness.Tables(
		"for each observable of statistics.variance, to many digits: the solution h of h - Lh = g = (observable - mean) f, and then g, Lg, …",
		func(k int) (number, exponent int) { return all[k/count].Index*count + k%count, all[k/count].exponent })...)
	return nil
}

// source returns (φ − c)·f̃/2^exponent, for one goroutine.
func (m *Measure) source(s *statistic) func(x multi.Real) multi.Real {
	frames := make([]*multi.Frame, len(s.phi))
	return func(x multi.Real) multi.Real {
		i := 0
		for i < len(s.phi)-1 && multi.Compare(&x, &s.phi[i].ends[1].At) >= 0 {
			i++
		}
		if frames[i] == nil {
			frames[i] = s.phi[i].program.NewFrame()
		}
		return frames[i].At(x)[0].Sub(s.mean.value).Mul(m.density.At(0, x)).Ldexp(-s.exponent)
	}
}

func (m *Measure) improve(ctx context.Context, mesh *digits.Mesh, s *statistic, count int) error {
	err := mesh.Fit(ctx, s.first+1, func() func(multi.Real) multi.Real { return m.source(s) })
	for k := s.first + 2; k < s.first+count && err == nil; k++ {
		err = mesh.Push(ctx, k, k-1)
	}
	if err != nil {
		return err
	}
	return mesh.Solve(ctx, s.first, s.first+1, 0)
}

// claimStatistic forecasts Lemmas V1 and V2.
func (m *Measure) claimStatistic(ctx context.Context, s *statistic, witness *digits.Functions, lags int, amplifier stage.Amplifier, out *stage.Output) error {
	scale := math.Ldexp(1, s.exponent)
	lines := []digits.Line{{From: 0, To: 0, Plus: 1}}
	for k := 2; k < witness.Count(); k++ {
		lines = append(lines, digits.Line{From: k - 1, To: k, Plus: digits.None})
	}
	residual, _, err := witness.Residual(ctx, lines...)
	if err != nil {
		return err
	}
	// The verifier has a centre of its own, and its truncations may add a share of what the density carries.
	carried := float64(2*s.mean.radius()) + float64(s.Values.Shift(-s.mean.value.Float()).Mag()*m.l1Error)
	delta := float64(1.25*carried) + float64(sampleMargin*scale*(residual+witness.Distance(1, m.source(s))))
	found, err := m.integrate(ctx, s.phi, witness, delta/scale)
	if err != nil {
		return fmt.Errorf("cannot enclose %s: %w", claims.Variance(s.Name), err)
	}
	pair := func(function int, norm float64) Estimate {
		return Estimate{
			value: found.integrals[function].Ldexp(s.exponent), carried: float64(s.Values.Rad() * norm),
			rounding: float64(found.doubt*scale) + float64((1+s.Values.Mag())*delta/16),
		}
	}
	_, variation := witness.Sizes(0)
	solution, source := pair(0, amplifier.Error(s.Bound+float64(scale*variation), delta)), pair(1, delta)
	Estimate{
		value:   solution.value.Ldexp(1).Sub(source.value),
		carried: float64(2*solution.carried) + source.carried, rounding: float64(2*solution.rounding) + source.rounding,
	}.state(claims.Variance(s.Name), out)
	for k := range lags {
		pair(1+k, delta).state(claims.Correlation(s.Name, k), out)
	}
	return nil
}
