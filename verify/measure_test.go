package verify_test

import (
	"errors"
	"fmt"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
	"github.com/ergocert/ergocert/verify"
)

// linearRun is a run for 8x mod 1, whose density is 1, with one polynomial as the stored density. Its step
// density has the given masses, and its claims are wide.
func linearRun(coefficients, masses []float64) *forge.Run {
	floats := func(name string, values ...float64) certificates.Column {
		return certificates.Column{Name: name, Float64: values}
	}
	density := []certificates.Column{floats("lo", 0), floats("hi", 1)}
	for j, c := range coefficients {
		density = append(density, floats(fmt.Sprintf("c%d", j), c))
	}
	wide := func(names ...string) map[string]certificates.Claim {
		claims := map[string]certificates.Claim{}
		for _, name := range names {
			claims[name] = certificates.Claim{Lo: "-1e3", Hi: "1e3"}
		}
		return claims
	}
	return &forge.Run{
		Problem: fmt.Appendf(nil, "name = 'linear'\n[[branch]]\ndomain = ['0', '1']\nT = '8*x'\nmod1 = true\n[grid]\ndensity = %d\n", len(masses)),
		Certificates: map[certificates.Stage]*certificates.Certificate{
			certificates.Measure: {
				Format: 1, Stage: certificates.Measure, Settings: map[string]int64{"coarse_cells": 512, "powers": 4},
				Claims: wide("lasota_yorke.a", "lasota_yorke.b", "density.variation", "mixing.rate", "density.residual", "density.l1_error", "density.step_l1_error"),
			},
			certificates.Dimension: {Format: 1, Stage: certificates.Dimension, Claims: wide("lyapunov.unstable")},
		},
		Tables: map[certificates.Stage][]certificates.Table{certificates.Measure: {
			{Name: "density", Columns: density},
			{Name: "step_density", Columns: []certificates.Column{floats("mass", masses...)}},
			{Name: "partition", Columns: []certificates.Column{
				{Name: "iterate", Int32: []int32{1, 1, 1, 1}}, {Name: "group", Int32: []int32{0, 1, 2, 3}},
				floats("lo", 0, 0.3, 0.55, 0.8), floats("hi", 0.3, 0.55, 0.8, 1),
			}},
		}},
	}
}

// Each claim is refused just below the true value, which is known here, and passes some way above it.
func TestFalseBoundsOnAKnownDensityFail(t *testing.T) {
	flat, tilted := []float64{0.5, 0.5}, []float64{0.475, 0.525}
	for name, c := range map[string]struct {
		coefficients, masses []float64
		claim, below, above  string
	}{
		"A":           {[]float64{1}, flat, "lasota_yorke.a", "0.6249", "0.6251"},
		"B":           {[]float64{1}, flat, "lasota_yorke.b", "1.999", "2.001"},
		"variation":   {[]float64{1}, flat, "density.variation", "5.333", "5.334"},
		"rate":        {[]float64{1}, flat, "mixing.rate", "0.625", "0.7"},
		"excess mass": {[]float64{1 + 5e-10}, flat, "density.l1_error", "4.999e-10", "5.1e-10"},
		"tilt":        {[]float64{1, 0.1}, flat, "density.l1_error", "0.0499", "0.4"},
		"residual":    {[]float64{1, 0.1}, flat, "density.residual", "0.0437", "0.051"},
		"wrong step":  {[]float64{1}, tilted, "density.step_l1_error", "0.0499", "0.0501"},
		"both tilted": {[]float64{1, 0.1}, tilted, "density.step_l1_error", "0.0499", "0.45"},
		// Lemma D6 at t = 0: half the sum of the bounds 16/3 on Var f and 80 on Var f̃.
		"wild density": {[]float64{1, 20}, flat, "density.l1_error", "9.99", "42.7"},
	} {
		t.Run(name, func(t *testing.T) {
			for hi, passes := range map[string]bool{c.below: false, c.above: true} {
				run := linearRun(c.coefficients, c.masses)
				run.Certificates[certificates.Measure].Claims[c.claim] = certificates.Claim{Lo: "0", Hi: hi}
				_, err := verify.Run(t.Context(), run.Write(t))
				if failure := new(verify.Failure); passes && err != nil || !passes && (!errors.As(err, &failure) || failure.Check != c.claim) {
					t.Errorf("the bound %s gives %v", hi, err)
				}
			}
		})
	}
}

func TestWitnessesPastTheLimitsFail(t *testing.T) {
	lengthen := func(table string, rows int) func(*forge.Run) {
		return func(run *forge.Run) {
			columns := run.Table(t, certificates.Measure, table).Columns
			for i, c := range columns {
				if c.Int32 != nil {
					columns[i].Int32 = slices.Repeat(c.Int32[:1], rows)
				} else {
					columns[i].Float64 = slices.Repeat(c.Float64[:1], rows)
				}
			}
		}
	}
	set := func(name string, value int64) func(*forge.Run) {
		return func(run *forge.Run) { run.Certificates[certificates.Measure].Settings[name] = value }
	}
	for i, c := range []struct {
		check string
		edit  func(*forge.Run)
	}{
		{"table-size", lengthen("density", 1<<18+1)}, {"table-size", lengthen("partition", 1<<20+1)},
		{"setting-range", set("coarse_cells", 1<<14+1)}, {"setting-range", set("powers", 1<<10+1)},
		{"degree", func(run *forge.Run) { *run = *linearRun(append([]float64{1}, make([]float64, 13)...), []float64{1}) }},
	} {
		run := linearRun([]float64{1}, []float64{1})
		c.edit(run)
		_, err := verify.Run(t.Context(), run.Write(t))
		if failure := new(verify.Failure); !errors.As(err, &failure) || failure.Check != c.check {
			t.Errorf("case %d gives %v, not %s", i, err, c.check)
		}
	}
}
