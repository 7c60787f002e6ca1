package interval

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

// sample returns a float of either sign whose binary exponent is at most spread in size.
func sample(random *rand.Rand, spread int) float64 {
	x := math.Ldexp(1+random.Float64(), random.IntN(2*spread+1)-spread-1)
	if random.IntN(8) == 0 {
		x = math.Ldexp(float64(1+random.IntN(7)), random.IntN(spread+1)-spread)
	}
	return x * float64(2*random.IntN(2)-1)
}

// requireEnclosure checks that got holds want and, in the normal range, is at most some ulps wide.
func requireEnclosure(t *testing.T, got Interval, want *big.Float, ulps float64, what ...any) {
	t.Helper()
	if !(got.Lo <= got.Hi) || big.NewFloat(got.Lo).Cmp(want) > 0 || big.NewFloat(got.Hi).Cmp(want) < 0 {
		t.Fatalf("%x: %x misses %s", what, got, want.Text('x', 20))
	}
	if size := got.Mag(); size > 0x1p-800 && size < 0x1p1000 && got.Hi-got.Lo > ulps*(Up(size)-size) {
		t.Fatalf("%x: %x is wider than %v ulps", what, got, ulps)
	}
}

func TestArithmeticContainsTheExactResult(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	exact := func(x float64) *big.Float { return new(big.Float).SetPrec(2300).SetFloat64(x) }
	for i := range 20000 {
		spread := []int{2, 60, 1023}[i%3]
		a, b := sample(random, spread), sample(random, spread)
		x, y := Point(a), Point(b)
		requireEnclosure(t, x.Add(y), exact(0).Add(exact(a), exact(b)), 1, "add", a, b)
		requireEnclosure(t, x.Sub(y), exact(0).Sub(exact(a), exact(b)), 1, "sub", a, b)
		requireEnclosure(t, x.Mul(y), exact(0).Mul(exact(a), exact(b)), 1, "mul", a, b)
		requireEnclosure(t, x.Div(y), exact(0).Quo(exact(a), exact(b)), 2, "div", a, b)
		root := x.Abs().Sqrt()
		if square := func(r float64) int { return exact(0).Mul(exact(r), exact(r)).Cmp(exact(math.Abs(a))) }; square(root.Lo) > 0 || square(root.Hi) < 0 {
			t.Fatalf("sqrt %x: %x", a, root)
		}
		ratio := new(big.Rat).Quo(new(big.Rat).SetFloat64(a), new(big.Rat).SetFloat64(b))
		requireEnclosure(t, FromRat(ratio), exact(0).SetRat(ratio), 1, "rational", a, b)
	}
}

func TestWideArgumentsContainTheirPoints(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	draw := func() (Interval, Interval) {
		inner := Point(sample(random, 3))
		return Hull(inner, Hull(Point(sample(random, 3)), Point(sample(random, 3)))), inner
	}
	operations := map[string]func(x, y Interval) Interval{
		"mul": Interval.Mul, "div": Interval.Div, "sub": Interval.Sub,
		"pow":   func(x, y Interval) Interval { return x.Abs().Pow(y) },
		"scale": func(x, _ Interval) Interval { return x.Scale(-0.3) },
		"sin":   func(x, _ Interval) Interval { return x.Sin() },
		"cos":   func(x, _ Interval) Interval { return x.Cos() },
		"cube":  func(x, _ Interval) Interval { return x.PowInt(3) },
		"x^-2":  func(x, _ Interval) Interval { return x.PowInt(-2) },
	}
	for range 5000 {
		x, a := draw()
		y, b := draw()
		for name, operation := range operations {
			if outer, inner := operation(x, y), operation(a, b); outer.IsFinite() && (outer.Lo > inner.Hi || outer.Hi < inner.Lo) {
				t.Fatalf("%s of %v, %v is %v, which misses the value at %v, %v", name, x, y, outer, a, b)
			}
		}
	}
}

func TestElementaryFunctionsContainTheExactResult(t *testing.T) {
	requireEnclosure(t, Pi, bigPi, 1, "pi")
	random := rand.New(rand.NewPCG(3, 3))
	for i := range 1200 {
		a := sample(random, []int{2, 10}[i%2])
		requireEnclosure(t, Point(a).Exp(), bigExp(wide(a)), 3, "exp", a)

		base := []float64{math.Abs(sample(random, 1023)) * 0x1p-40, 1 + sample(random, 25)*0x1p-26, random.Float64()}[i%3]
		logarithm := bigLog(base)
		requireEnclosure(t, Point(base).Log(), logarithm, 2, "log", base)
		if power := sample(random, 3); math.Abs(power*math.Log(base)) < 800 {
			requireEnclosure(t, Point(base).Pow(Point(power)), bigExp(wide(0).Mul(logarithm, wide(power))), 4, "pow", base, power)
		}

		if i%3 == 0 {
			requireEnclosure(t, Point(a).Atan(), bigAtan(wide(a)), 12, "atan", a)
			growth := bigExp(wide(2 * a))
			requireEnclosure(t, Point(a).Tanh(), wide(0).Quo(wide(0).Sub(growth, wide(1)), wide(0).Add(growth, wide(1))), 8/min(math.Abs(a), 1), "tanh", a)
		}

		angle := sample(random, []int{2, 29}[i%2])
		if i%5 == 0 {
			angle = float64(random.IntN(1000)) * (math.Pi / 2)
		}
		for first, got := range []Interval{Point(angle).Cos(), Point(angle).Sin()} {
			requireEnclosure(t, got, bigWave(angle, first), math.Inf(1), "wave", first, angle)
			if got.Width() > 2e-15 {
				t.Fatalf("wave %d at %v: %v is wide", first, angle, got)
			}
		}
	}
}

func TestUndefinedSpreads(t *testing.T) {
	bad, zero := Undefined(), Point(0)
	for name, got := range map[string]Interval{
		"0·": zero.Mul(bad), "·0": bad.Scale(0), "0/": zero.Div(bad), "^0": bad.PowInt(0), "1^": Point(1).Pow(bad),
		"sin": bad.Sin(), "exp": bad.Exp(), "abs": bad.Abs(), "hull": Hull(zero, bad), "sqrt": New(-1, 1).Sqrt(),
		"atan": bad.Atan(), "tanh": bad.Tanh(), "sign": bad.Sign(), "floor": bad.Floor(), "min": zero.Min(bad),
		"log": New(0, 1).Log(), "div": zero.Div(New(0, 1)), "pow": New(0, 1).Pow(Point(-0.5)),
	} {
		if !math.IsNaN(got.Lo) || !math.IsNaN(got.Hi) {
			t.Errorf("%s gives %v", name, got)
		}
	}
}
