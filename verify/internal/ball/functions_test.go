package ball

import (
	"math"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/oracle"
)

func TestConstants(t *testing.T) {
	check(t, Pi, []oracle.Real{oracle.Pi})
	check(t, ln2, []oracle.Real{oracle.Ln2})
	if !oracle.Within(oracle.Ln2, oracle.Add(oracle.Of(ln2High), oracle.Of(ln2Low)), 0x1p-106) ||
		!oracle.Within(oracle.Mul(oracle.Pi, oracle.Of(0.5)), oracle.Add(oracle.Of(quarterHigh), oracle.Of(quarterLow)), 0x1p-106) {
		t.Error("a pair of floats is too far from its constant")
	}
}

func (s source) positive(lo, hi int) Ball {
	a := s.around(math.Abs(s.float(lo, hi)))
	if a.HasZero() {
		return Exact(a.Mid)
	}
	return a
}

func TestMonotoneFunctions(t *testing.T) {
	s := newSource()
	for i := range 3000 {
		a := [...]Ball{s.positive(-1, 0), s.positive(-1074, 1021), s.positive(-1074, -1020)}[i%3]
		check(t, a.Sqrt(), image(a, oracle.Sqrt), a)
		check(t, a.Log(), image(a, oracle.Log), a)
		a = [...]Ball{s.around(s.float(-3, 3)), s.around(s.float(-60, 10)), {float64(s.IntN(1600) - 800), s.positive(-14, -12).Mid}}[i%3]
		check(t, a.Exp(), image(a, oracle.Exp), a)
	}
	if a := Exact(-1e300).Exp(); a.Lo().Float() != 0 || !(0 < a.Hi().Float() && a.Hi().Float() < 1e-250) {
		t.Errorf("exp(−10³⁰⁰) gives %v", a)
	}
}

func TestPow(t *testing.T) {
	s := newSource()
	for i := range 2000 {
		a, p := s.positive(-60, 10), s.around(s.float(-4, 2))
		switch i % 4 {
		case 0:
			a, p = s.positive(-1074, 1021), s.around(s.float(-30, 0))
		case 1:
			a, p = s.positive(-1, 0), s.around(s.float(5, 10))
		}
		check(t, a.Pow(p), image2(a, p, oracle.Pow), a, p)
	}
	check(t, Closed(0, 4).Pow(Closed(0.5, 2)), []oracle.Real{oracle.Of(0), oracle.Of(16)})
}

func TestSplitProduct(t *testing.T) {
	s := newSource()
	for range 2000 {
		p, e := s.around(s.float(-12, 2)), float64(s.IntN(2000)-1000)
		n, fraction := p.splitProduct(e)
		check(t, fraction, image(p, func(x oracle.Real) oracle.Real { return oracle.Sub(oracle.Mul(x, oracle.Of(e)), oracle.Of(n)) }), p)
	}
}

func TestWaves(t *testing.T) {
	s := newSource()
	for i := range 3000 {
		nearQuarter := float64(s.Int64N(1<<s.IntN(40))) * (math.Pi / 2)
		a := [...]Ball{s.around(s.float(-2, 3)), s.around(s.float(-60, 45)), Exact(nearQuarter), {s.float(-2, 3), 3 * s.Float64()}}[i%4]
		sines, cosines := image(a, oracle.Sin), image(a, oracle.Cos)
		// The extremes lie at multiples of π/2.
		for k := math.Ceil(a.Lo().Float() / (math.Pi / 2)); len(sines) < 8; k++ {
			x := oracle.Mul(oracle.Of(k/2), oracle.Pi)
			if !a.holds(x) {
				break
			}
			sines, cosines = append(sines, oracle.Of(math.Round(oracle.Float(oracle.Sin(x))))), append(cosines, oracle.Of(math.Round(oracle.Float(oracle.Cos(x)))))
		}
		check(t, a.Sin(), sines, a)
		check(t, a.Cos(), cosines, a)
	}
}

func TestKernelsCostAFewUlps(t *testing.T) {
	s := newSource()
	for range 2000 {
		x, p := Exact(math.Abs(s.float(-50, 3))), Exact(s.float(-3, 0))
		for name, a := range map[string]Ball{"sqrt": x.Sqrt(), "exp": x.Exp(), "log": x.Log(), "pow": x.Pow(p), "sin": x.Sin(), "cos": x.Cos()} {
			if !(a.Rad <= 12*unit*math.Abs(a.Mid)+0x1p-100) {
				t.Fatalf("%s gives %v at %v, %v", name, a, x, p)
			}
		}
	}
}

func BenchmarkOperations(b *testing.B) {
	x, y := Ball{0.3, 1e-17}, Ball{0.797, 1e-17}
	for _, operation := range []struct {
		name string
		f    func() Ball
	}{
		{"add", func() Ball { return x.Add(y) }}, {"mul", func() Ball { return x.Mul(y) }}, {"div", func() Ball { return x.Div(y) }},
		{"exp", x.Exp}, {"log", x.Log}, {"pow", func() Ball { return x.Pow(y) }}, {"sin", x.Sin},
	} {
		b.Run(operation.name, func(b *testing.B) {
			for b.Loop() {
				operation.f()
			}
		})
	}
}
