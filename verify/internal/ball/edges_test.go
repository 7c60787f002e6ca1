package ball

import (
	"math"
	"math/big"
	"testing"
)

// Random arguments seldom reach these corners.
func TestEdgesOfTheKernels(t *testing.T) {
	justAbove := new(big.Rat).SetFloat64(0x1p-53 * 0.9) // above a power of two the floats are twice as far apart
	if b := FromRat(justAbove.Add(justAbove, big.NewRat(1, 1))); b.Mid != 1 || b.Rad < 0x1p-53*0.9 {
		t.Errorf("a rational just above 1 gives %v", b)
	}
	if b := (Ball{0, 0.9 * tiny}).Mul(Exact(1)); b.Rad < 0.9*tiny {
		t.Errorf("a tiny radius shrinks to %v", b.Rad)
	}
	if b := Exact(0x1p-800).Div(Ball{0x1p300, 0x1p280}); b.Rad == 0 {
		t.Errorf("a quotient that underflows is exact: %v", b)
	}
	if b := (Ball{0x1p100, 0x1p-1000}).Pow(Exact(1)); b.Rad == 0 {
		t.Errorf("a radius that underflows is lost: %v", b)
	}
	for _, negative := range []Ball{Exact(-1), Exact(-0.3), Exact(-1e-300), {-2, 1e-9}} {
		if negative.Log().IsFinite() || negative.Pow(Exact(0.5)).IsFinite() || negative.Pow(Exact(0)).IsFinite() {
			t.Errorf("a logarithm or a power of %v is defined", negative)
		}
	}
	for _, x := range []float64{0x1p41, 0x1p60, 1e30} {
		if b := Exact(x).Sin(); b.Lo().Float() > -1 || b.Hi().Float() < 1 {
			t.Errorf("sin %v, beyond Lemma B4, is %v", x, b)
		}
	}
	if b := Exact(-0x1p21 * math.Ln2).scaledExp(0x1p21); b.IsFinite() {
		t.Errorf("exp beyond Lemma B2 gives %v", b)
	}
}

func TestTheGuessOfAtanIsClose(t *testing.T) {
	for x := 1e-9; x < 1e9; x *= 1.07 {
		if want := math.Atan(x); !(math.Abs(GuessAtan(x)-want) <= 0x1p-50*want) || GuessAtan(-x) != -GuessAtan(x) {
			t.Errorf("the guess at %v is %v, not %v", x, GuessAtan(x), want)
		}
	}
}
