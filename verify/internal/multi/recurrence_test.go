package multi

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/oracle"
)

// A good effort keeps each error of Lemmas X4 and X5 far below the others. These tests choose badly, so that each shows.

func (z *fixed) plain() plain {
	sum := plain{new(big.Rat)}
	for i, digit := range z.digits {
		sum = sum.plus(digit, plain{new(big.Rat).SetFrac(big.NewInt(1), new(big.Int).Lsh(big.NewInt(1), uint(width*(i+1))))})
	}
	return sum
}

func TestRoundingAtAFixedPointIsCounted(t *testing.T) {
	random := rand.New(rand.NewPCG(15, 16))
	for trial := range 60 {
		var operands [3]fixed
		var ends [3]plain // the centres, moved by the radii
		for i := range operands {
			z, rad := &operands[i], float64(trial>>i&1)/64
			copy(z.digits[:], hardPoly(random, len(z.digits), 0, 1).digits)
			z.digits[0] = 1 << width * 7 / 8
			z.measure(rad)
			ends[i] = z.plain().plus(1, plain{new(big.Rat).SetFloat64(rad)})
		}
		z := operands[0]
		z.mulAdd(&operands[1], &operands[2], 1+random.IntN(-lowest))
		if !z.plain().within(ends[0].times(ends[1]).plus(1, ends[2]), z.rad) || !atLeast(z.size, z.plain()[0]) {
			t.Fatalf("trial %d: the result is outside its bounds", trial)
		}
		if short := operands[0].model(New(53), 0); !plainOf(&short.mid).within(ends[0], short.Rad()) {
			t.Fatalf("trial %d: the digits that are dropped are not counted", trial)
		}
		if z.mulAdd(new(z), &operands[2], 3); !math.IsInf(z.rad, 1) {
			t.Fatalf("trial %d: a result above 2 is defined", trial)
		}
	}
}

func TestRoundingOfFunctionsOfNumbersIsCounted(t *testing.T) {
	coarse, short := New(100), New(100)
	coarse.tables()
	coarse.epsilon, short.digits = 0x1p-40, 1
	for _, p := range []*Precision{New(53), New(100), coarse, short} {
		for _, x := range []float64{0.3, 0x1p-30, -670.1} {
			if got := p.Float(x).Exp(); !oracle.Within(oracle.Exp(oracle.Of(x)), valueAt(got, 0), got.Rad()) {
				t.Errorf("exp %g at %d bits is off by more than its radius", x, p.bits)
			}
		}
		for _, x := range []float64{0.3, 1e270} {
			if got := p.Float(x).Log(); !oracle.Within(oracle.Log(oracle.Of(x)), valueAt(got, 0), got.Rad()) {
				t.Errorf("log %g at %d bits is off by more than its radius", x, p.bits)
			}
		}
		if p.at(&p.tables().exp, p.Int(0).widen(0.01)).Defined() {
			t.Error("a series is summed at a ball that is too wide for it")
		}
	}
}

func TestRoundingOfAQuotientIsCounted(t *testing.T) {
	p := New(MinBits)
	third := New(200).Rat(big.NewRat(1, 3)).Mid()
	for i, c := range [][2]Model{
		{third, p.Float(-1, 0x1p-300)}, {p.Int(1), p.Float(-0.75)}, {p.Int(1), p.Float(-0.75, 0x1p-300)}, {p.Int(1), p.Float(-1, 0.995)},
		{p.Int(1).widen(0.1), p.Int(-1)}, {p.Int(1).widen(0.1), p.Float(-1, 0.5)}, {p.Int(1), p.Int(-1).widen(0.1)}, {p.Float(1, 0x1p-56), p.Float(-1, 0x1p-300)},
	} {
		a, b := c[0], c[1]
		a.precision = p
		got := a.over(b, b.Mig().Float())
		want := oracle.Div(oracle.Add(valueAt(a, 1), oracle.Of(a.rad)), oracle.Sub(oracle.Of(-b.rad), valueAt(b, 1)))
		if !got.Defined() || !oracle.Within(want, valueAt(got, 1), got.Rad()) {
			t.Errorf("quotient %d is undefined, or off by more than its radius", i)
		}
	}
}

func TestRoundingOfAFlowIsCounted(t *testing.T) {
	p := New(200)
	third := p.Rat(big.NewRat(1, 3)).Mid()
	for i, c := range []struct{ start, slope Model }{
		{third, p.Int(0)}, {p.Int(1).widen(0.1), p.Int(0)}, {p.Int(1), p.Float(0, 0, 0, 0x1p-30)}, {p.Int(1), third.Ldexp(-10)},
	} {
		y := newFlow(c.start, c.slope, 4, 0x1p-20)
		got := y.model(y, solve(0x1p-20, y)*1.01, 0x1p-20)
		_, change := c.slope.integral().Ends()
		want := oracle.Mul(oracle.Add(valueAt(c.start, 0), oracle.Of(c.start.rad)), oracle.Exp(valueAt(change, 0)))
		if !got.Defined() || !oracle.Within(want, valueAt(got, 1), got.Rad()) {
			t.Errorf("flow %d is undefined, or off by more than its radius", i)
		}
	}
}
