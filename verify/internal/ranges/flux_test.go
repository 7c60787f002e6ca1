package ranges

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/mixing"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/systems"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// family takes branches as "lo; hi; T", with the parameter a.
func family(t *testing.T, a string, branches ...string) (*problem.Problem, *dynamics.System) {
	t.Helper()
	text := fmt.Sprintf("[parameters]\na = '%s'\n", a)
	for _, branch := range branches {
		fields := strings.Split(branch, "; ")
		text += systems.Branch(fields[0], fields[1], fields[2]) + "mod1 = true\n"
	}
	return systems.Parse(t, text)
}

// The test function is 1 + x up to 0.3, and then 2 − x².
var testRows = piecewise.Rows{Lo: []float64{0, 0.3}, Hi: []float64{0.3, 1}, Coefficients: [][]float64{{1.15, 1.5775}, {0.15, -0.455}, {0, -0.1225}}}

func primitive(x float64) float64 {
	below, above := min(x, 0.3), max(x, 0.3)
	return below + below*below/2 + 2*(above-0.3) - (above*above*above-0.027)/3
}

// distance is, up to rounding, a close lower bound on ‖(L₁ − L₀)g‖, from the masses of both on a grid.
func distance(first, second *dynamics.System) (total float64) {
	const cells = 2000
	below := func(s *dynamics.System, t float64) (mass float64) {
		for _, p := range s.Pieces {
			mass += math.Abs(primitive(p.InverseFloat(t)) - primitive(p.InverseFloat(0)))
		}
		return mass
	}
	before := 0.0
	for i := 1.0; i <= cells; i++ {
		now := below(first, i/cells) - below(second, i/cells)
		total, before = total+math.Abs(now-before), now
	}
	return total
}

func TestTheFluxBoundsTheChangeSharply(t *testing.T) {
	g, err := piecewise.New(testRows)
	if err != nil {
		t.Fatal(err)
	}
	for name, branches := range map[string][]string{
		"exponent":        {"0; 1/2; 1.7*(1/2 - x)^(2*a)", "1/2; 1; 1 - 1.7*(x - 1/2)^(2*a)"},
		"moving cusp":     {"0; a; 1.5*(a - x)^0.8", "a; 1; 1 - 1.4*(x - a)^0.8"},
		"moving end":      {"0; a; x/a", "a; 1; (1 - x)/(1 - a)"},
		"moving jump":     {"0; a; 2*x", "a; 1; 1.5*(1 - x)"},
		"unknown cut":     {"0; 1; 2.3*x + a*sin(x)"},
		"unknown kink":    {"0; 1; 0.95 - 0.5*abs(x^3 + x - a)"},
		"other functions": {"0; 1; (2 + cos(a)/3 + log(a + 1))*x + atan(a)*x^2 + sin(a)/sqrt(2 + a) + exp(-a)/5"},
	} {
		t.Run(name, func(t *testing.T) {
			p, box := family(t, "0.4 ± 1e-6", branches...)
			prover := &Prover{Proved: &core.Proved{Problem: p, System: box, Density: g}}
			if err := prover.ProveDrift(t.Context(), nil); err != nil {
				t.Fatal(err)
			}
			moved, err := prover.moved(t.Context(), 0)
			for _, a := range []string{"0.4 - 1e-6", "0.4 + 1e-6"} {
				_, end := family(t, a, branches...)
				truth := distance(prover.Centre, end)
				if err != nil || !(truth <= moved.Float() && moved.Float() <= 1.1*truth && truth <= prover.Drift.Float()*g.Variation.Float()) {
					t.Errorf("at %s the change is %g; the bounds are %g and %g, and the error %v", a, truth, moved.Float(), prover.Drift.Float()*g.Variation.Float(), err)
				}
			}
		})
	}
}

// For 8x + a mod 1, v = 1/8, and v + ė = 0 at the cuts. So d is the radius times 1/8 + (1/8 + 1/8)/2.
func TestTheDriftOfARotation(t *testing.T) {
	p, box := family(t, "0.4 ± 1e-6", "0; 1; 8*x + a")
	prover := &Prover{Proved: &core.Proved{Problem: p, System: box}}
	if err := prover.ProveDrift(t.Context(), nil); err != nil || math.Abs(prover.Drift.Float()/0.25e-6-1) > 1e-4 {
		t.Errorf("got %g and %v, want 2.5e-7", prover.Drift, err)
	}
}

// Over a wide range, the preimage of a short interval meets many cells.
func TestEachCellOfARangeOfValuesIsPaidFor(t *testing.T) {
	g, err := piecewise.New(testRows)
	if err != nil {
		t.Fatal(err)
	}
	ctx, end := work.Begin(t.Context(), piecewise.ModelCost, nil)
	defer end()
	if got := (flux{ctx: ctx, g: g}).values(dynamics.Unit, g.Model); got.IsFinite() || !errors.Is(context.Cause(ctx), work.ErrBudget) {
		t.Errorf("two cells at the price of one give %v", got)
	}
}

// linear is an Amplifier of the form of Lemma R4.
type linear struct{ ofVariation, ofResidual float64 }

func (l linear) Error(variation, residual ball.Upper) ball.Upper {
	return variation.Times(l.ofVariation).Add(residual.Times(l.ofResidual))
}

// Lemma U5 gives Y ≥ k·n·R + 10·R + (0.01 + 10·d)·V·Y, and nothing once the last factor reaches 1.
func TestThePerturbedBoundFeedsBack(t *testing.T) {
	const residual = 1e-9
	p := perturbed{linear{0.01, 10}, mixing.Inequality{Iterate: 2, A: ball.AtMost(0.1), B: ball.AtMost(4.5)}, ball.AtMost(0.009)}
	if got := p.Error(ball.AtMost(1), ball.AtMost(residual)); !p.unique() || got.Float() < (2*6+10)*residual/0.5 || got.Float() > 100*residual {
		t.Errorf("got %g", got)
	}
	if p.drift = ball.AtMost(0.0191); p.unique() || p.Error(ball.AtMost(1), ball.AtMost(residual)).Float() != 0.5 {
		t.Errorf("a drift that is too large gives %g", p.Error(ball.AtMost(1), ball.AtMost(residual)))
	}
}

// The second piece of 1.5x + a mod 1 has an image that ends near 0.9.
func TestWhatIsNotWorkedOutIsNotBounded(t *testing.T) {
	p, box := family(t, "0.4 ± 1e-6", "0; 1; 1.5*x + a")
	g, err := piecewise.New(testRows)
	if err != nil {
		t.Fatal(err)
	}
	f, err := newFlow(t.Context(), box.Pieces[1], p.Ranges[0].Value)
	if err != nil {
		t.Fatal(err)
	}
	running, stopped, inside := flux{ctx: t.Context(), g: g}, flux{ctx: systems.Stopped(t)}, dynamics.Span{Lo: 0.5, Hi: 0.6}
	if !running.term(&f, inside).IsFinite() || running.term(&f, dynamics.Span{Lo: 0.85, Hi: 0.95}).IsFinite() {
		t.Error("a term must count inside the image, and only there")
	}
	parts := []rest{{&f.Segment, f.T, f.DT, f.DT}}
	if stopped.term(&f, inside).IsFinite() || stopped.motion(&f, 0, inside).variation.IsFinite() ||
		valuesOn(stopped.ctx, parts, dynamics.Box{X: inside, Y: dynamics.Unit}).IsFinite() {
		t.Error("the work goes on past its budget")
	}
	counting, endCount := work.Begin(t.Context(), math.MaxInt64, nil)
	defer endCount()
	flux{counting, []flow{f}, g, 0}.gross()
	forGrossAlone, end := work.Begin(t.Context(), work.Spent(counting), nil)
	defer end()
	prover := &Prover{Proved: &core.Proved{Problem: p, System: box, Density: g}, flows: [][]flow{{f}}}
	if _, err := prover.moved(forGrossAlone, 0); err == nil {
		t.Error("a cancellation that was cut short counts")
	}
}

// On the enclosure of the kink the root is not defined, so Lemma U2 does not apply, though the derivatives have values.
func TestACrossingMustBeDefinedRoundItsEnd(t *testing.T) {
	for root, defined := range map[string]bool{"x": true, "(x - a)*(x - a)": false} {
		p, box := family(t, "0.4 ± 1e-6", "0; 1; 0.95 - 0.5*abs(x - a + 0*sqrt("+root+"))")
		if speed := box.Pieces[0].Hi.Rate(p.Ranges[0].Value).Ball(ball.Exact(0.4), ball.Ball{}); speed.IsFinite() != defined {
			t.Errorf("with the root of %s the speed is %v", root, speed)
		}
	}
}
