package formula

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/taylor"
)

// references has each function in the arithmetic of package math. A second argument is ⅓.
var references = map[string]func(float64) float64{
	"sqrt": math.Sqrt, "exp": math.Exp, "log": math.Log, "sin": math.Sin, "cos": math.Cos, "tan": math.Tan, "abs": math.Abs,
	"asin": math.Asin, "acos": math.Acos, "atan": math.Atan, "sinh": math.Sinh, "cosh": math.Cosh, "tanh": math.Tanh, "floor": math.Floor,
	"sign": func(a float64) float64 { return math.Copysign(1, a) },
	"min":  func(a float64) float64 { return min(a, 1.0/3) }, "max": func(a float64) float64 { return max(a, 1.0/3) },

	signSlope: func(float64) float64 { return 0 }, floorSlope: func(float64) float64 { return 0 }, vanishing: func(float64) float64 { return 0 },
}

// Every rule of every function gives the reference's value, and none gives one outside the domain.
func TestEveryFunctionInEveryArithmetic(t *testing.T) {
	const h = 0x1p-20
	all := map[string]*Expr{}
	for name := range primitives {
		all[name] = call(name, varX)
	}
	for name, function := range vocabulary {
		all[name] = function.build(varX, parse(t, "1/3"))
	}
	random := rand.New(rand.NewPCG(7, 8))
	for range 60 {
		x := (random.Float64() - 0.5) * 5
		for name, e := range all {
			if references[name] == nil {
				t.Fatalf("%s has no reference", name)
			}
			want, box := references[name](x), interval.New(x, x+h)
			value, _ := e.Exact(exact.FromFloat(x))
			germ, hasGerm := e.Germ(exact.FromFloat(x), 1, h, interval.Undefined())
			rules := map[string]interval.Interval{
				"float": interval.Point(e.Float(x, 0)), "interval": e.Interval(interval.Point(x), interval.Undefined()),
				"exact": value.Enclosure(), "model": e.Taylor(taylor.Variable(x, x)).Range(), "germ": interval.Undefined(),
			}
			if hasGerm {
				rules["germ"] = germ.Range(0, 0)
			}
			for rule, got := range rules {
				slack := 1e-12 * (1 + want*want)
				if math.IsNaN(want) == got.IsFinite() || got.Width() > slack || math.Abs(got.Mid()-want) > slack {
					t.Fatalf("%s(%v) by its %s rule is %v, want %v", name, x, rule, got, want)
				}
			}
			if bounds := e.Rescaled(Affine{exact.Int(-3), exact.Int(6)}, Affine{}, Affine{Length: exact.Int(1)}, interval.New(0, 1)).Bounds(); want < bounds.Lo || want > bounds.Hi {
				t.Fatalf("%s(%v) lies outside %v", name, x, bounds)
			}
			next := references[name](x + h)
			if math.IsNaN(want + next) {
				continue
			}
			slope, slopes := interval.Point((next-want)/h).Widen(1e-8*(1+math.Abs(want))), e.DX().Interval(box, interval.Undefined())
			if !slopes.IsFinite() || apart(slope, slopes) || apart(germ.Range(h, h), interval.Point(next).Widen(1e-14)) {
				t.Fatalf("%s at %v: the slope %v against %v and the germ %+v", name, x, slope, slopes, germ)
			}
		}
	}
}

func TestAnUnknownOperationIsUndefined(t *testing.T) {
	e := node(OpCall+1, varX, nil)
	_, hasExact := e.Exact(half)
	_, hasGerm := e.Germ(half, 1, 0.25, interval.Point(0))
	if hasExact || hasGerm || !math.IsNaN(e.Float(0.5, 0)) || e.Taylor(taylor.Variable(0, 1)).IsFinite() ||
		e.Interval(interval.Point(0.5), interval.Point(0)).IsFinite() || e.DX().Interval(interval.Point(0.5), interval.Point(0)).IsFinite() {
		t.Error("it has a value")
	}
}

func TestAJumpHasNoDerivative(t *testing.T) {
	for _, text := range []string{"sign(x - 1/2)", "floor(2*x)", "floor(2*x)*x"} {
		for _, x := range []interval.Interval{{Lo: 0.25, Hi: 0.5}, {Lo: 0.5, Hi: 0.75}, {Lo: 0.25, Hi: 0.75}} {
			if got := parse(t, text).DX().Interval(x, interval.Point(0)); got.IsFinite() {
				t.Errorf("%s on %v has the derivative %v", text, x, got)
			}
		}
	}
}
