package fibres

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/systems"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

func parse(t *testing.T, text string) *formula.Expr {
	t.Helper()
	e, err := (&formula.Scope{Further: true}).Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// focalSum is less than A exactly inside the ellipse.
func focalSum(y complex128) float64 { return cmplx.Abs(y) + cmplx.Abs(y-1) }

func TestTheDiscsFillTheEllipse(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 2000 {
		rho := 1 + math.Exp(8*random.Float64()-4)
		e, major, turn := newEllipse(rho), (rho+1/rho)/2, cmplx.Rect(1, 2*math.Pi*random.Float64())
		edge := (2 + complex(rho, 0)*turn + 1/(complex(rho, 0)*turn)) / 4
		c := 0.5 + (real(edge)-0.5)/(major*major)
		if radius := e.radius(dynamics.Span{Lo: c, Hi: min(c+random.Float64()/8, 1)}); cmplx.Abs(edge-complex(c, 0)) > radius.Float()*(1+1e-9) {
			t.Fatalf("ρ = %v: the disc of radius %v about %v misses %v", rho, radius, c, edge)
		}
		c = math.Pow(random.Float64(), 4)
		room := e.room(ball.Exact(c).Widen(ball.AtMost(random.Float64() / 100))).Float()
		if !(room > 0) || focalSum(complex(c, 0)+complex(room, 0)*turn) > major*(1+1e-12) {
			t.Fatalf("ρ = %v: the disc of radius %v about %v leaves the ellipse", rho, room, c)
		}
	}
}

func TestSwingsHoldOnDiscs(t *testing.T) {
	type number = complex128
	random := rand.New(rand.NewPCG(2, 2))
	for text, f := range map[string]func(x, y number) number{
		"y":                       func(_, y number) number { return y },
		"(y - x)*(y + x) - y^3":   func(x, y number) number { return (y-x)*(y+x) - y*y*y },
		"(y - x)/(y + 1/2)":       func(x, y number) number { return (y - x) / (y + 0.5) },
		"(-y - x)^(-2)":           func(x, y number) number { return 1 / ((y + x) * (y + x)) },
		"sqrt(y + x)":             func(x, y number) number { return cmplx.Sqrt(y + x) },
		"exp(3*y - x)":            func(x, y number) number { return cmplx.Exp(3*y - x) },
		"log(x*(y + 1)/(2 - y))":  func(x, y number) number { return cmplx.Log(x*(y+1)) - cmplx.Log(2-y) },
		"log(abs(y - 3/2)^3)":     func(_, y number) number { return 3 * cmplx.Log(1.5-y) },
		"sin(5*y + x)":            func(x, y number) number { return cmplx.Sin(5*y + x) },
		"cos(5*y*x)":              func(x, y number) number { return cmplx.Cos(5 * y * x) },
		"atan(2*y - x)":           func(x, y number) number { return cmplx.Atan(2*y - x) },
		"tanh(3*y - x)":           func(x, y number) number { return cmplx.Tanh(3*y - x) },
		"sign(y - 2)*max(y, 4-x)": func(x, _ number) number { return x - 4 },
		"max(y + 3, x)":           func(_, y number) number { return y + 3 },
	} {
		code, known := newProgram(t.Context(), parse(t, text), nil), 0
		for trial := range 400 {
			x, c, radius := random.Float64(), random.Float64()*float64(min(trial%8, 1)), 2*math.Pow(random.Float64(), 3)
			box := func(at float64) dynamics.Span { return dynamics.Span{Lo: at, Hi: at + float64(trial%2)/16} }
			v, centre := code.run(box(x), box(c), ball.AtMost(radius)), f(complex(x, 0), complex(c, 0))
			if v.swing.Float() < unknown.Float() {
				known++
			}
			for k := range 16 {
				value := f(complex(x, 0), complex(c, 0)+cmplx.Rect(radius, math.Pi*float64(k)/8))
				if cmplx.Abs(value-centre) > v.swing.Float()*(1+1e-9)+1e-14 || cmplx.Abs(cmplx.Log(value/centre)) > v.logSwing.Float()*(1+1e-9)+1e-12 {
					t.Fatalf("%s at x = %v moves from %v to %v within %v of %v, but has %+v", text, x, centre, value, radius, c, v)
				}
			}
		}
		if known < 150 {
			t.Errorf("%s has a swing on %d discs only", text, known)
		}
	}
}

func TestASingularityInTheDiscLeavesNoSwing(t *testing.T) {
	for _, text := range []string{
		"abs(y - 0.7)", "sign(y - 0.7)", "max(y, 0.7)", "min(y, 0.7)", "floor(y + 0.3)", "1/(y - 0.7)", "(y - 0.7)^(-2)", "sqrt(0.7 - y)",
		"log(0.7 - y)", "atan(5*y - 2.5)", "tanh(7*y - 3.5)", "tanh(5.9*y)*tanh(20*y)", "1/(0.04 + (y - 0.5)^2)", "(y - 0.5)*abs(y - 0.7)",
	} {
		if v := newProgram(t.Context(), parse(t, text), nil).run(dynamics.Unit, dynamics.Point(0.5), ball.AtMost(0.25)); v.swing.IsFinite() {
			t.Errorf("%s has %+v", text, v)
		}
	}
}

// With G = λ·y, the function g_k is exp(λᵏ·y), whose coefficients are Bessel functions.
func TestCoefficientsAndTheirTail(t *testing.T) {
	const lambda, rho, terms = 0.7, 6.0, 40
	b := bounds{rho: rho, slope: math.E, swing: math.E * math.Expm1((rho-1/rho)/4)}
	tail := 0.0
	for n := terms; n > 0; n-- {
		sum := 0.0
		for k := range 200 {
			z := math.Pow(lambda, float64(k)) / 2
			for m := range 20 {
				sum += 2 * math.Exp(z) * math.Pow(z/2, float64(2*m+n)) / (math.Gamma(float64(m+1)) * math.Gamma(float64(m+n+1)))
			}
		}
		bound := b.slope * b.coefficient(n, ball.AtMost(lambda)).Float()
		if tail += bound; !(sum <= bound && tail <= b.slope*b.tail(n, ball.AtMost(lambda)).Float()) || n == 1 && bound > 2*sum {
			t.Errorf("n = %d: the sum is %v, its bound %v, and the tail %v has the bound %v", n, sum, bound, tail/b.slope, b.tail(n, ball.AtMost(lambda)))
		}
	}
}

func TestMomentsHoldEveryFunctionOfTheModels(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 3))
	for trial := range 200 {
		doubt, level := []float64{0, 1e-9}[trial%2], []float64{0.03, 0.5, 0.97}[trial%3]
		m := taylor.Model{Mid: [taylor.Terms]float64{random.NormFloat64(), random.NormFloat64()}, Rad: doubt}
		g := taylor.Model{Mid: [taylor.Terms]float64{level, random.Float64() / 300}, Rad: doubt}
		sums := make([]taylor.Model, 60)
		addMoments(sums, m, g)
		s, offset := 2*random.Float64()-1, doubt*float64(1-2*random.IntN(2))
		for i, sum := range sums {
			want := (m.Mid[0] + m.Mid[1]*s + offset) * math.Cos(float64(i+1)*math.Acos(2*(level+g.Mid[1]*s+offset)-1))
			got := taylor.Polynomial(sum.Mid[:], taylor.Constant(ball.Exact(s))).Range().Widen(ball.AtMost(sum.Rad + 1e-13))
			if !(got.Lo().Float() <= want && want <= got.Hi().Float() && sum.Rad < 1e-4) {
				t.Fatalf("the moment %d is %v, want %v", i+1, got, want)
			}
		}
	}
}

// The root has no model at 0, so the share is bounded by its size. It is ∫√x·(1 − ½) = ⅓.
func TestATileWithoutAModelHoldsItsShare(t *testing.T) {
	w, err := newWeights([]float64{1}, piecewise.Rows{Lo: []float64{0}, Hi: []float64{1}, Coefficients: [][]float64{{1}}})
	if err != nil {
		t.Fatal(err)
	}
	whole := integrand{weights: w, steps: parse(t, "y*sqrt(x)").Steps(), slope: 1}
	if got := whole.share(w.mesh[0]); !(got.Lo().Float() <= 1.0/3 && 1.0/3 <= got.Hi().Float() && got.Rad < 0.51) {
		t.Errorf("the share is %v", got)
	}
}

func TestTheInnerPartLeavesOutBothRims(t *testing.T) {
	whole := systems.Wrapped(t, "2*x").Pieces[0]
	if got := (bounds{rim: 0.125}).inner(dynamics.Part{Segment: &whole.Segment}); got != (dynamics.Span{Lo: 0.125, Hi: 0.375}) {
		t.Errorf("got %v", got)
	}
}
