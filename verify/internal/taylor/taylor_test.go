package taylor

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/oracle"
)

type source struct{ *rand.Rand }

func newSource() source { return source{rand.New(rand.NewPCG(3, 4))} }

// model has the given constant term, other terms that decay from the size swing, and often no radius.
func (s source) model(constant, swing float64) Model {
	m := Model{Mid: [Terms]float64{constant}}
	decay := [...]float64{1, 0.3, 0.01}[s.IntN(3)]
	for j := range s.IntN(Terms) {
		m.Mid[j+1] = swing * (2*s.Float64() - 1) * math.Pow(decay, float64(j))
	}
	if s.IntN(2) == 0 {
		m.Rad = math.Ldexp(swing*s.Float64(), -s.IntN(50))
	}
	return m
}

// members returns the least and the greatest value at s of the functions in m.
func members(m Model, s float64) []oracle.Real {
	mid, rad := oracle.Polynomial(m.Mid[:], oracle.Of(s)), oracle.Of(m.Rad)
	return []oracle.Real{oracle.Sub(mid, rad), oracle.Add(mid, rad)}
}

func check(t *testing.T, name string, got Model, s float64, want oracle.Real) {
	t.Helper()
	if !got.IsFinite() || !oracle.Within(want, oracle.Polynomial(got.Mid[:], oracle.Of(s)), got.Rad) {
		t.Fatalf("%s: %v misses %.25g at s = %v", name, got, want, s)
	}
}

func holds(b ball.Ball, x oracle.Real) bool {
	return b.IsFinite() && oracle.Within(x, oracle.Of(b.Mid), b.Rad)
}

func TestArithmeticHoldsExactResults(t *testing.T) {
	r := newSource()
	for range 1000 {
		scale := [...]float64{1, 1, 1, 0x1p-540}[r.IntN(4)] // the last underflows in a product
		m, n := r.model(scale*r.NormFloat64(), scale), r.model(scale*r.NormFloat64(), scale*r.Float64())
		coefficients, lo, hi := r.model(1, 1).Mid, scale*scale*r.NormFloat64(), scale*scale*r.NormFloat64()
		for _, s := range []float64{-1, 1, float64(r.IntN(64)-32) / 32} {
			line := oracle.Add(oracle.Add(oracle.Of(hi), oracle.Of(lo)), oracle.Mul(oracle.Of(s), oracle.Sub(oracle.Of(hi), oracle.Of(lo))))
			check(t, "variable", Variable(lo, hi), s, oracle.Mul(line, oracle.Of(0.5)))
			for _, x := range members(m, s) {
				if !holds(m.Range(), x) {
					t.Fatalf("the range %v of %v misses %v", m.Range(), m, x)
				}
				check(t, "constant", Constant(m.Range()), s, x)
				check(t, "polynomial", Polynomial(coefficients[:4], m), s, oracle.Polynomial(coefficients[:4], x))
				for _, y := range members(n, s) {
					check(t, "add", m.Add(n), s, oracle.Add(x, y))
					check(t, "sub", m.Sub(n), s, oracle.Sub(x, y))
					check(t, "mul", m.Mul(n), s, oracle.Mul(x, y))
				}
			}
		}
	}
}

func TestFunctionsHoldExactResults(t *testing.T) {
	r := newSource()
	for range 400 {
		// From nearly constant, where rounding decides, to nearly 0 somewhere, where the remainder does.
		constant := math.Exp(2*r.Float64() - 1)
		m := r.model(constant, math.Ldexp(constant, -4-r.IntN(12)))
		if r.IntN(3) == 0 {
			m = Model{Mid: [Terms]float64{constant}, Rad: 0.99 * constant * r.Float64()}
		}
		p, n, wide := ball.Ball{Mid: 6*r.Float64() - 3, Rad: float64(r.IntN(2)) * 1e-9}, r.IntN(11)-5, m.Mul(Constant(ball.Exact(8)))
		for _, s := range []float64{-1, 1, float64(r.IntN(64)-32) / 32} {
			for _, x := range members(m, s) {
				minus, eight := oracle.Sub(oracle.Of(0), x), oracle.Mul(x, oracle.Of(8))
				check(t, "log", m.Log(), s, oracle.Log(x))
				check(t, "pow", m.Pow(p), s, oracle.Pow(x, oracle.Add(oracle.Of(p.Mid), oracle.Of(p.Rad))))
				check(t, "pown", m.Neg().PowInt(n), s, oracle.PowInt(minus, n))
				check(t, "div", Constant(ball.Exact(3)).Div(m), s, oracle.Div(oracle.Of(3), x))
				check(t, "abs", m.Neg().Abs(), s, x)
				check(t, "sign", m.Sign(), s, oracle.Of(1))
				check(t, "exp", wide.Exp(), s, oracle.Exp(eight))
				check(t, "sin", wide.Sin(), s, oracle.Sin(eight))
				check(t, "cos", wide.Cos(), s, oracle.Cos(eight))
			}
		}
	}
}

// On [1,3] the third coefficient of x^(−1/2) is largest at 1, where its size is 5/16.
func TestACoefficientIsBoundedOnAllOfAWideRange(t *testing.T) {
	p := ball.Exact(-0.5)
	coefficient := binomial(p, func(x ball.Ball) ball.Ball { return x.Pow(p) })(ball.Closed(1, 3), ball.Exact(1))
	var third ball.Ball
	for k := range 4 {
		third = coefficient(k)
	}
	if !(third.Mag().Float() >= 5.0/16) {
		t.Errorf("got %v", third)
	}
}

func TestMeans(t *testing.T) {
	r := newSource()
	for range 500 {
		m := r.model(r.NormFloat64(), r.Float64())
		if r.IntN(4) == 0 { // the Legendre polynomial of degree 6, whose square cancels badly
			c := r.Float64()
			m = Model{Mid: [Terms]float64{-5 * c, 0, 105 * c, 0, -315 * c, 0, 231 * c}}
		}
		mean, square, rad := oracle.Of(0), oracle.Of(0), oracle.Of(m.Rad)
		for i, a := range m.Mid {
			if i%2 == 0 {
				mean = oracle.Add(mean, oracle.Div(oracle.Of(a), oracle.Of(float64(i+1))))
			}
			for j := i % 2; j < Terms; j += 2 {
				square = oracle.Add(square, oracle.Div(oracle.Mul(oracle.Of(a), oracle.Of(m.Mid[j])), oracle.Of(float64(i+j+1))))
			}
		}
		if !holds(m.Mean(), oracle.Sub(mean, rad)) || !holds(m.Mean(), oracle.Add(mean, rad)) {
			t.Fatalf("%v has the mean %v, not %v", m, mean, m.Mean())
		}
		if want := oracle.Add(oracle.Sqrt(square), rad); oracle.Of(m.MeanAbs().Float()).Cmp(want) < 0 || m.MeanAbs().Float() > 1.000001*oracle.Float(want) {
			t.Fatalf("%v has the root mean square %v, not %v", m, want, m.MeanAbs())
		}
	}
}

func TestUndefinedSpreads(t *testing.T) {
	crossing, half := Variable(-0.1, 1), ball.Exact(0.5)
	for name, m := range map[string]Model{
		"log": crossing.Log(), "pow": crossing.Pow(half), "reciprocal": crossing.PowInt(-1), "sign": crossing.Sign(), "abs": crossing.Abs(),
		"log below 0": Variable(-2, -1).Log(), "pow below 0": Variable(-2, -1).Pow(half), "overflow": Variable(0, 1000).Exp(),
	} {
		if m.IsFinite() {
			t.Errorf("%s gives %v", name, m)
		}
	}
	for _, bad := range []Model{Constant(ball.Undefined()), {Rad: math.Inf(1)}, {Mid: [Terms]float64{1, math.NaN()}}, {Mid: [Terms]float64{Terms - 1: math.Inf(1)}}} {
		for i, m := range []Model{bad, bad.Neg(), bad.Add(crossing), bad.Mul(Model{}), Model{}.Mul(bad), Model{}.Div(bad), bad.PowInt(0),
			bad.Pow(half), bad.Exp(), bad.Log(), bad.Sin(), bad.Cos(), bad.Sign(), Polynomial([]float64{1}, bad)} {
			if m.IsFinite() || m.Mean().IsFinite() || m.MeanAbs().IsFinite() {
				t.Errorf("operation %d on %v gives %v", i, bad, m)
			}
		}
	}
}

// A residual near 10⁻¹⁴ can be certified only if each operation costs a few ulps.
func TestShortIntervalsCostAFewUlps(t *testing.T) {
	x := Variable(0.3, 0.31)
	for i, m := range []Model{x.Mul(x), x.Div(x), x.Pow(ball.Exact(51.0 / 64)), x.Exp(), x.Log(), x.Sin(), x.Cos()} {
		if !(m.Rad < 16*0x1p-53*m.Range().Mag().Float()) {
			t.Errorf("operation %d has the radius %v", i, m.Rad)
		}
	}
}

func BenchmarkPow(b *testing.B) {
	x := Variable(0.3, 0.301).Exp()
	for b.Loop() {
		x.Pow(ball.Exact(51.0 / 64))
	}
}

// Lemma B6 needs a finite range, even if the derivatives of the function are bounded without one.
func TestNoFunctionIsExpandedOnAnUnboundedRange(t *testing.T) {
	zero := periodic(func(ball.Ball) []ball.Ball { return []ball.Ball{{}} })
	if got := (Model{Mid: [Terms]float64{math.MaxFloat64, 1e300}}).compose(zero); got.IsFinite() {
		t.Errorf("got %v", got)
	}
}
