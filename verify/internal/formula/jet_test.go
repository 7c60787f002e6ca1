package formula

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

func TestJetsKeepTheDigitsOfTheRest(t *testing.T) {
	random := rand.New(rand.NewPCG(20, 1))
	for _, c := range []struct {
		formula string
		anchor  exact.Number
		side    int
		rest    func(u float64) float64 // written so that nothing cancels
	}{
		{"4*x*(1 - x)", exact.Half, -1, func(u float64) float64 { return -4 * u * u }},
		{"sin(pi*x)", exact.Half, 1, func(u float64) float64 { return -2 * math.Pow(math.Sin(math.Pi*u/2), 2) }},
		{"x*(1 + (2*x)^(1/8))", exact.Int(0), 1, func(u float64) float64 { return u * math.Pow(2*u, 0.125) }},
		{"x/(1 - x)", exact.Int(0), 1, func(u float64) float64 { return u * u / (1 - u) }},
		{"sqrt(1 - x^2)", exact.Int(1), -1, func(u float64) float64 { return math.Sqrt(u * (2 - u)) }},
		{"sqrt(x)", exact.Int(1), -1, func(u float64) float64 { return -math.Pow(u/(1+math.Sqrt(1-u)), 2) / 2 }},
		{"log(1 + (x - 1)^4)", exact.Int(1), -1, func(u float64) float64 { return math.Log1p(u * u * u * u) }},
		{"exp(x^2) + atan(x^2)", exact.Int(0), 1, func(u float64) float64 { return math.Expm1(u*u) + math.Atan(u*u) }},
		{"1/x", exact.Int(0), 1, func(u float64) float64 { return 1 / u }},
	} {
		e, err := (&Scope{Further: true}).Parse(c.formula)
		if err != nil {
			t.Fatal(err)
		}
		jet := e.Jet(c.anchor, c.side)
		for depth := range 100 {
			u := math.Ldexp(1+random.Float64(), -2-depth)
			got, want := jet.Rest(taylor.Constant(ball.Exact(u))).Range(), c.rest(u)
			if !(math.Abs(got.Mid-want) <= got.Rad+2e-14*math.Abs(want) && got.Rad <= 1e-10*math.Abs(want)) {
				t.Fatalf("%s at %g: the rest is %v, want %g", c.formula, u, got, want)
			}
			whole, plain := jet.At(taylor.Constant(ball.Exact(u))).Range(), e.Ball(c.anchor.Ball().Add(ball.Exact(float64(c.side)*u)), ball.Ball{})
			if whole.Sub(plain).Sign() != 0 {
				t.Fatalf("%s at %g: the jet gives %v, and the formula %v", c.formula, u, whole, plain)
			}
		}
	}
}
