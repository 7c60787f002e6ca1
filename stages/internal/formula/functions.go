package formula

import (
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/taylor"
)

// function is a primitive of one argument, with its rule in each arithmetic.
type function struct {
	name       string
	values     interval.Interval // holds all that it takes
	float      func(float64) float64
	interval   func(interval.Interval) interval.Interval
	exact      func(exact.Number) exact.Number
	model      func(taylor.Model) taylor.Model
	germ       func(Germ) Germ
	derivative func(e *Expr) *Expr // f′(a), for e = f(a)
}

// The last three primitives cannot be written in a problem. Each is 0 wherever it is defined.
const (
	signSlope  = "sign′"  // undefined where its argument is 0
	floorSlope = "floor′" // undefined where its argument is an integer
	vanishing  = "zero"   // defined where its argument is: it keeps the domain of g in 0·g, g⁰ and 1ᵍ
)

// primitives is the one table of functions, by name.
var primitives = map[string]*function{}

func init() {
	type (
		span   = interval.Interval
		number = exact.Number
		model  = taylor.Model
	)
	sine, cosine, arctangent, tanh := span.Sin, span.Cos, span.Atan, span.Tanh
	for _, f := range []*function{
		{"sqrt", nonNegative, math.Sqrt, span.Sqrt, number.Sqrt, model.Sqrt, func(g Germ) Germ { return g.power(half) },
			func(e *Expr) *Expr { return Mul(Constant(half), power(e.a, half.Neg())) }},
		{"exp", nonNegative, approx.Exp, span.Exp, number.Exp, model.Exp, Germ.exp,
			func(e *Expr) *Expr { return e }},
		{"log", anyValue, approx.Log, span.Log, number.Log, model.Log, Germ.log,
			func(e *Expr) *Expr { return Div(one, e.a) }},
		{"sin", plusMinusOne, approx.Sin, sine, number.Sin, model.Sin, smooth(number.Sin, sine, cosine),
			func(e *Expr) *Expr { return call("cos", e.a) }},
		{"cos", plusMinusOne, approx.Cos, cosine, number.Cos, model.Cos, smooth(number.Cos, cosine, func(x span) span { return x.Sin().Neg() }),
			func(e *Expr) *Expr { return Neg(call("sin", e.a)) }},
		{"atan", anyValue, atMidpoint(arctangent), arctangent, number.Atan, model.Atan,
			smooth(number.Atan, arctangent, func(x span) span { return x.Sqr().Shift(1).PowInt(-1) }),
			func(e *Expr) *Expr { return Div(one, Add(one, square(e.a))) }},
		{"tanh", plusMinusOne, atMidpoint(tanh), tanh, number.Tanh, model.Tanh,
			smooth(number.Tanh, tanh, func(x span) span { return x.Tanh().Sqr().Neg().Shift(1) }),
			func(e *Expr) *Expr { return Sub(one, square(e)) }},
		{"abs", nonNegative, math.Abs, span.Abs, number.Abs, model.Abs, Germ.abs,
			func(e *Expr) *Expr { return call("sign", e.a) }},
		{"sign", plusMinusOne, atMidpoint(span.Sign), span.Sign, number.Sign, model.Sign, Germ.sign,
			func(e *Expr) *Expr { return call(signSlope, e.a) }},
		{"floor", anyValue, math.Floor, span.Floor, number.Floor, model.Floor, Germ.floor,
			func(e *Expr) *Expr { return call(floorSlope, e.a) }},
		zeroExcept(signSlope, span.ContainsZero, func(g Germ) bool { return g.Sign() == 0 }),
		zeroExcept(floorSlope, span.ContainsInteger, func(g Germ) bool { return !g.floor().flat() }),
		zeroExcept(vanishing, func(x span) bool { return math.IsNaN(x.Lo) }, func(Germ) bool { return false }),
	} {
		primitives[f.name] = f
	}
}

func atMidpoint(f func(interval.Interval) interval.Interval) func(float64) float64 {
	return func(a float64) float64 { return f(interval.Point(a)).Mid() }
}

// zeroExcept is the function that is 0, but undefined on an interval or a germ that may meet an excluded point.
func zeroExcept(name string, meets func(interval.Interval) bool, germMeets func(Germ) bool) *function {
	zeroUnless := func(excluded bool) interval.Interval {
		if excluded {
			return interval.Undefined()
		}
		return interval.Point(0)
	}
	enclose := func(x interval.Interval) interval.Interval { return zeroUnless(meets(x)) }
	return &function{
		name:       name,
		values:     anyValue,
		float:      func(a float64) float64 { return zeroUnless(math.IsNaN(a)).Lo },
		interval:   enclose,
		exact:      func(n exact.Number) exact.Number { return exact.Within(enclose(n.Enclosure())) },
		model:      func(m taylor.Model) taylor.Model { return taylor.Constant(enclose(m.Range())) },
		germ:       func(g Germ) Germ { return Germ{Factor: zeroUnless(germMeets(g))} },
		derivative: func(e *Expr) *Expr { return e },
	}
}

// written is a function as a problem names it.
type written struct {
	arguments int
	build     func(a, b *Expr) *Expr
}

func primitive(name string) written {
	return written{1, func(a, _ *Expr) *Expr { return call(name, a) }}
}

// vocabulary defines each function of a problem from the primitives.
var vocabulary = map[string]written{
	"sqrt": primitive("sqrt"), "exp": primitive("exp"), "log": primitive("log"),
	"sin": primitive("sin"), "cos": primitive("cos"), "abs": primitive("abs"),
	"atan": primitive("atan"), "tanh": primitive("tanh"), "sign": primitive("sign"), "floor": primitive("floor"),

	"tan":  {1, func(a, _ *Expr) *Expr { return Div(call("sin", a), call("cos", a)) }},
	"asin": {1, func(a, _ *Expr) *Expr { return arcsine(a) }},
	"acos": {1, func(a, _ *Expr) *Expr { return Sub(Constant(exact.Pi().Mul(half)), arcsine(a)) }},
	"sinh": {1, func(a, _ *Expr) *Expr { return Mul(Constant(half), Sub(call("exp", a), call("exp", Neg(a)))) }},
	"cosh": {1, func(a, _ *Expr) *Expr { return Mul(Constant(half), Add(call("exp", a), call("exp", Neg(a)))) }},
	"min":  {2, minimum},
	"max":  {2, func(a, b *Expr) *Expr { return Neg(minimum(Neg(a), Neg(b))) }},
}

// arcsine goes by the half angle, which holds at ±1 too.
func arcsine(a *Expr) *Expr {
	return Mul(Constant(exact.Int(2)), call("atan", Div(a, Add(one, call("sqrt", Sub(one, square(a)))))))
}

// IsFunction reports whether a problem may call a function of this name.
func IsFunction(name string) bool { return vocabulary[name].build != nil }

// IsReserved reports whether a parameter cannot have this name. Any other function is a function only before "(", so
// that its name stays free.
func IsReserved(name string) bool {
	return slices.Contains([]string{"x", "y", "pi", "sqrt", "exp", "log", "sin", "cos", "abs"}, name)
}
