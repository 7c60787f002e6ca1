package digits

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/oracle"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/systems"
	"github.com/ergocert/ergocert/verify/internal/transfer"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// rateErrorOf is rateError for T mod 1 with a weight. It returns the check that fails, if one does.
func rateErrorOf(t *testing.T, T, weight string, lambda float64, g *function) (delta float64, check string) {
	t.Helper()
	omega, err := new(formula.Scope).Parse(weight)
	if err != nil {
		t.Fatal(err)
	}
	var l transfer.Operator
	for _, p := range systems.Wrapped(t, T).Pieces {
		l = append(l, transfer.Term{Piece: p, Weight: omega, Limits: ball.Undefined()})
	}
	bound, err := at128.rateError(t.Context(), l, eigenpair{lambda: at128.Float(lambda), g: g}, 1e-25)
	if failure, failed := errors.AsType[*proof.Failure](err); failed {
		return math.Inf(1), failure.Check
	} else if err != nil {
		t.Fatal(err)
	}
	return bound.Float(), ""
}

// With the weight 1, βx mod 1 has Λ = β, and its eigenfunction has a step of β⁻ⁿ at the n-th image of 1. The first steps make a
// guess, and λ is off by about as much as they leave out.
func TestTheRateLiesWithinItsError(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 10 {
		numerator := 4*3 + 1 + 2*random.IntN(6)
		beta, orbit := float64(numerator)/4, []float64{1}
		for len(orbit) < 20 { // exact, as each step adds two bits
			_, next := math.Modf(beta * orbit[len(orbit)-1])
			orbit = append(orbit, next)
		}
		edges := slices.Sorted(slices.Values(append([]float64{0}, orbit...)))
		heights := make([][]float64, len(orbit))
		for i, hi := range edges[1:] {
			heights[i] = []float64{0}
			for n, at := range orbit {
				if hi <= at {
					heights[i][0] += math.Pow(beta, -float64(n))
				}
			}
		}
		lambda := beta + float64((random.Float64()-0.5)*math.Pow(10, -7-4*random.Float64()))
		delta, check := rateErrorOf(t, fmt.Sprintf("%d/4*x", numerator), "1", lambda, newFunction(t, edges, heights...))
		if miss := math.Abs(lambda - beta); !(miss <= delta && delta < 1e3*(miss+math.Pow(beta, -19))) {
			t.Errorf("β = %v is said to lie within %g of %v; the check %q fails", beta, delta, lambda, check)
		}
	}
}

// For 2x mod 1 with the weight 1, a spike of height H on a length d gives a residual that is worth H·d.
func TestASpikeInASliverIsPaidFor(t *testing.T) {
	for _, length := range []float64{0x1p-30, 0x1p-70, 0x1p-100} {
		g := newFunction(t, []float64{0, length, 1}, []float64{1025}, []float64{1})
		if delta, check := rateErrorOf(t, "2*x", "1", 2, g); check != "" && length < 0x1p-40 || !(1024*length <= delta) || check == "" && delta > 0x1p24*length {
			t.Errorf("a spike of length %g gives the error %g; the check %q fails", length, delta, check)
		}
	}
}

// The last weight is large only on a sliver, but round the fixed point 0, and so it sets the rate.
func TestWeightsThatGiveNoDigits(t *testing.T) {
	for weight, want := range map[string]string{
		"1":                                      "",
		"1 + y/1e40":                             "precise-weight",
		"1 + 1/sqrt(x)/1e40":                     "precise-weight",
		"1 + 4*(1 - 2^110*x + abs(1 - 2^110*x))": "precise-residual",
	} {
		if _, check := rateErrorOf(t, "2*x", weight, 2, newFunction(t, []float64{0, 1}, []float64{1})); check != want {
			t.Errorf("the weight %s fails the check %q, want %q", weight, check, want)
		}
	}
}

// g is x − ¼ left of ½, and 8 right of it. T = 3x/2 mod 1 takes its second piece to (0,½), and has no inverse there further on.
func TestRangesHoldEveryValue(t *testing.T) {
	ctx, g := t.Context(), newFunction(t, []float64{0, 0.5, 1}, []float64{0, 0.25}, []float64{8})
	between := func(lo, hi float64) span { return span{at128.Float(lo), at128.Float(hi)} }
	c := &pusher{Numbers: at128}
	for _, b := range at128.branches(ctx, transfer.Of(systems.Wrapped(t, "3/2*x"))) {
		c.laps = append(c.laps, at128.lapOf(ctx, b))
	}
	r := &eigenResidual{pusher: c, g: g}
	var err error
	if r.guide, err = newEigenGuide(ctx, c, g, 1e-25); err != nil {
		t.Fatal(err)
	}
	for name, c := range map[string]struct {
		got    multi.Model
		values []float64
	}{
		"a whole cell":         {g.rangeOn(ctx, between(0, 0.5)), []float64{-0.25, 0.25}},
		"a part of a cell":     {g.rangeOn(ctx, between(0.125, 0.25)), []float64{-0.125, 0}},
		"two cells":            {g.rangeOn(ctx, between(0.25, 0.75)), []float64{0, 8}},
		"past an image":        {r.termByRange(ctx, 1, between(0.375, 0.625)), []float64{0, 5.25}},
		"an image, to its end": {at128.image(ctx, c.laps[1], between(0.75, 1)).ball(), []float64{0.125, 0.5}},
	} {
		for _, value := range c.values {
			if !holds(c.got, oracle.Of(value), 9) {
				t.Errorf("%s: %v does not hold %v", name, c.got.Range(), value)
			}
		}
	}
	if value := c.laps[1].inside(ctx, at128.Float(0.5)); value.Defined() {
		t.Errorf("a piece has the value %v outside itself", value.Range())
	}
}

// The last of the work goes into the residual, of which a part must not pass for the whole.
func TestASpentBudgetGivesNoRate(t *testing.T) {
	l := transfer.Of(systems.Wrapped(t, "2*x"))
	pair := eigenpair{lambda: at128.Int(1), g: newFunction(t, []float64{0, 1}, []float64{1})}
	spend := func(budget int64) (int64, error) {
		ctx, end := work.Begin(t.Context(), budget, nil)
		defer end()
		_, err := at128.rateError(ctx, l, pair, 1e-25)
		return work.Spent(ctx), err
	}
	needed, err := spend(math.MaxInt64)
	if err != nil {
		t.Fatal(err)
	}
	if _, err := spend(needed - 1); !errors.Is(err, context.Canceled) {
		t.Errorf("with too small a budget the error is %v", err)
	}
}
