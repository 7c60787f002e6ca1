package tails

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/systems"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/transfer"
	"github.com/ergocert/ergocert/verify/internal/variance"
	"github.com/ergocert/ergocert/verify/internal/work"
)

func formulaOf(t *testing.T, text string) *formula.Expr {
	t.Helper()
	return parse(t, systems.Branch("0", "1", text)).Branches[0].T
}

// functionOf returns an observable of a map, with terms on every tail.
func functionOf(t *testing.T, text, observable string) function {
	t.Helper()
	text += systems.Observable(observable)
	phi, err := mapOf(t, text).observable(t.Context(), parse(t, text).Observables[0], asTerms)
	if err != nil {
		t.Fatal(err)
	}
	return phi
}

// ended returns a context in which no work may be done.
func ended(t *testing.T) context.Context {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	return ctx
}

// requireLastStepPaid requires a proof to succeed, and to fail if its budget is one operation short.
func requireLastStepPaid(t *testing.T, proves func(context.Context) bool) {
	t.Helper()
	ample, end := work.Begin(t.Context(), math.MaxInt64, nil)
	defer end()
	if !proves(ample) {
		t.Fatal("the proof fails with an ample budget")
	}
	short, end := work.Begin(t.Context(), work.Spent(ample)-1, nil)
	defer end()
	if proves(short) {
		t.Error("the proof goes past its budget")
	}
}

// Part 1 of J1 must not rest on digitAt, which only guesses. So these digits are proposed without it.
func TestADigitThatIsOnlyProposedIsRefused(t *testing.T) {
	const monotone = "not proved to be monotone"
	for _, c := range []struct {
		argument string
		start    float64 // the enclosure of the point reaches this far
		want     string
	}{
		{"1/(x + 1)", 0, "no point is found"},
		{"1/x + sign(x + 1) - 1", 0, "no point is found"},
		{"1/x", math.Nextafter(0.125, 0), "too roughly"}, // no float is known to lie inside the tail
		{"1/x + log(x - 1/1000)/1000", 0, monotone},
		{"1/x - 1e-6/x^2", 0, monotone},
		{"9 - 8*x", 0, monotone}, // it falls, but not from infinity
	} {
		p := parse(t, systems.Branch("0", "1", c.argument))
		d := digit{Point: origin, Side: 1, argument: p.Branches[0].T, sign: 1}
		d.S = d.local(d.argument)
		tail := Tail{Segment: dynamics.Domain(p.Branches[0], &p.Frame), digit: d, First: 8}
		tail.Lo.At.Hi = c.start
		if err := tail.cutOff(effort.Allow(t.Context(), effort.ForMap)); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %s", c.argument, err, c.want)
		}
	}
}

// The search for the cut already refuses an argument that may jump, but J1 does not rest on that.
func TestADigitThatMayJumpIsRefused(t *testing.T) {
	tail := mapOf(t, systems.Mod1("1/x")).Tails[0]
	tail.First, tail.S = 2*tail.First, formulaOf(t, "1/x + sign(x + 1) - 1")
	if err := tail.cutOff(effort.Allow(t.Context(), effort.ForMap)); err == nil || !strings.Contains(err.Error(), "monotone") {
		t.Errorf("got %v", err)
	}
}

func TestDigitsBeforeATailHaveNoSum(t *testing.T) {
	s := &summer{mapOf(t, systems.Mod1("1/x")).Tails[0], summandOf(polynomial(t, 1), one, one), t.Context(), 1}
	terms, _ := s.block(block{1, 2 * float64(s.First)})
	if rest, _ := s.rest(1); terms.finite() || rest.finite() || s.beyond(1, one).IsFinite() {
		t.Errorf("got %v, %v and %v", terms, rest, s.beyond(1, one))
	}
}

func TestAFactorOfThePhaseMustBeIntegrable(t *testing.T) {
	phi := functionOf(t, systems.Branch("0", "1", lueroth), "1/T")
	if share, c := phi.terms[0].integral(t.Context(), polynomial(t, 1), 1); share.IsFinite() || c.IsFinite() {
		t.Errorf("got %v and %v", share, c)
	}
}

func TestSeparatingHasALimitOfSteps(t *testing.T) {
	tail, e := mapOf(t, systems.Mod1("1/x")).Tails[0], formula.Mul(formulaOf(t, "sqrt(x)"), formula.Y())
	for calls, want := range []error{errInseparable, errInseparable, errInseparable, nil} {
		if _, err := tail.separate(e, &calls); !errors.Is(err, want) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
}

func TestObservablesOutsideTheClassHaveNoVariance(t *testing.T) {
	text := systems.Branch("0", "1", lueroth)
	m := mapOf(t, text)
	for phi, want := range map[string]string{
		"floor(2/x)":                   "a second floor",
		"log(T)":                       "grow as slowly",
		"1/floor(1/x) + 1/sqrt(1 - x)": "for x in",
		"(x^2 + 1/floor(1/x))^3":       "the square of the observable", // 8 products and the centre make 81
	} {
		p := parse(t, text+systems.Observable(phi))
		v := varianceProver{Prover: &Prover{Proved: core.New(p, m.System), Map: m}, centre: ball.Exact(1)}
		if _, err := v.prepare(t.Context(), p.Observables[0], variance.Constants{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", phi, err, want)
		}
	}
}

func TestAPairingNeedsItsIntegral(t *testing.T) {
	text := systems.Branch("0", "1", lueroth)
	bounds, err := variance.Constants{}.Bounds(t.Context(), functionOf(t, text, "x").parts)
	if err != nil {
		t.Fatal(err)
	}
	for phi, finite := range map[string]bool{"1/floor(1/x)": true, "log(T)": false} {
		v := varianceProver{Bounds: bounds, phi: functionOf(t, text, phi)}
		if got := v.pair(t.Context(), polynomial(t, 1), ball.AtMost(1e-3)); got.IsFinite() != finite {
			t.Errorf("%s has the pairing %v", phi, got)
		}
	}
}

func TestWorkOnATailIsPaidFor(t *testing.T) {
	text := systems.Branch("0", "1", lueroth)
	m, f, terms := mapOf(t, text), polynomial(t, 1), functionOf(t, text, "1/floor(1/x)").terms
	if r, err := m.Residual(ended(t), transfer.Chain{f, f}, 1); !errors.Is(err, context.Canceled) || r.IsFinite() {
		t.Errorf("the residual is %v, %v", r, err)
	}
	s := &summer{m.Tails[0], summandOf(f, one, one), ended(t), 1}
	found, _ := s.block(s.blockAfter(float64(s.First)))
	if rest, _ := s.rest(float64(s.First)); found.finite() || rest.finite() || s.models(0, taylor.Variable(0, 0.1)).finite() {
		t.Error("work that was stopped gives a sum")
	}
	requireLastStepPaid(t, func(ctx context.Context) bool { return terms[0].survey(ctx, terms, new(variance.Rest)) })
	requireLastStepPaid(t, func(ctx context.Context) bool {
		_, err := m.overlaps(ctx, []dynamics.Span{dynamics.Unit})
		return err == nil
	})
}
