package formula

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/oracle"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// truth is a function by math/big. It is nil outside its domain.
type truth func(a, b oracle.Real) oracle.Real

func of(f func(oracle.Real) oracle.Real) truth {
	return func(a, _ oracle.Real) oracle.Real { return f(a) }
}

func where(inside func(a float64) bool, f func(oracle.Real) oracle.Real) truth {
	return func(a, _ oracle.Real) oracle.Real {
		if !inside(oracle.Float(a)) {
			return nil
		}
		return f(a)
	}
}

func positive(a float64) bool            { return a > 0 }
func within1(a float64) bool             { return math.Abs(a) < 1 }
func negative(a oracle.Real) oracle.Real { return oracle.Sub(oracle.Of(0), a) }
func sinh(a oracle.Real) oracle.Real {
	return oracle.Div(oracle.Sub(oracle.Exp(a), oracle.Exp(negative(a))), oracle.Of(2))
}
func cosh(a oracle.Real) oracle.Real  { return oracle.Sub(oracle.Exp(a), sinh(a)) }
func nothing(oracle.Real) oracle.Real { return oracle.Of(0) }
func asin(a oracle.Real) oracle.Real {
	return oracle.Atan(oracle.Div(a, oracle.Sqrt(oracle.Sub(oracle.Of(1), oracle.Mul(a, a)))))
}

func larger(a, b oracle.Real) oracle.Real {
	if a.Cmp(b) < 0 {
		return b
	}
	return a
}

const testedPower = 0.75

var operations = map[Op]truth{
	OpAdd: oracle.Add, OpSub: oracle.Sub, OpMul: oracle.Mul, OpDiv: oracle.Div, OpMax: larger, OpNeg: of(negative),
	OpPow: where(positive, func(a oracle.Real) oracle.Real { return oracle.Pow(a, oracle.Of(testedPower)) }),
	OpExp: of(oracle.Exp), OpLog: where(positive, oracle.Log), OpSin: of(oracle.Sin), OpCos: of(oracle.Cos),
	OpAbs: of(oracle.Abs), OpAtan: of(oracle.Atan), OpKink: of(nothing), OpStair: of(nothing),
	OpTanh:  of(func(a oracle.Real) oracle.Real { return oracle.Div(sinh(a), cosh(a)) }),
	OpSign:  of(func(a oracle.Real) oracle.Real { return oracle.Of(float64(a.Sign())) }),
	OpFloor: of(func(a oracle.Real) oracle.Real { return oracle.Of(math.Floor(oracle.Float(a))) }),
}

var definedFunctions = map[string]truth{
	"sinh": of(sinh), "cosh": of(cosh), "asin": where(within1, asin),
	"acos": where(within1, func(a oracle.Real) oracle.Real { return oracle.Sub(oracle.Div(oracle.Pi, oracle.Of(2)), asin(a)) }),
	"tan":  of(func(a oracle.Real) oracle.Real { return oracle.Div(oracle.Sin(a), oracle.Cos(a)) }),
	"min":  func(a, b oracle.Real) oracle.Real { return negative(larger(negative(a), negative(b))) },
}

func TestEveryOperation(t *testing.T) {
	for o := OpY + 1; o < opCount; o++ {
		if operations[o] == nil {
			t.Fatalf("operation %d has no true function to be held to", o)
		}
		holdTo(t, operations[o], func(a, b *Expr) *Expr { return node(o, a, b, exact.FromFloat(testedPower)) }, o)
	}
	for name, f := range definedFunctions {
		holdTo(t, f, furtherFunctions(name), name)
	}
}

// holdTo checks each rule on f(p + qx, r + sx), near x = ½. Most results must be defined, and narrow.
func holdTo(t *testing.T, f truth, apply func(a, b *Expr) *Expr, name any) {
	const trials, reach = 40, 0x1p-7
	random, sharp := rand.New(rand.NewPCG(7, 9)), map[string]int{}
	for range trials {
		var c [4]float64
		for i := range c {
			c[i] = float64(2*random.IntN(48)-35) / 32
		}
		c[0] -= c[1]/2 + 0x1p-6*float64(random.IntN(2)) // now and then the operand is 0 at ½
		line := func(p, q float64) *Expr {
			return binary(OpAdd, Constant(exact.FromFloat(p)), binary(OpMul, Constant(exact.FromFloat(q)), varX))
		}
		e := apply(line(c[0], c[1]), line(c[2], c[3]))
		at := func(x oracle.Real) oracle.Real { return f(oracle.Polynomial(c[:2], x), oracle.Polynomial(c[2:], x)) }
		s := float64(2*random.IntN(64)-63) / 64
		x := 0.5 + reach*(1+s)/2
		want, point := at(oracle.Of(x)), ball.Exact(x)
		model := e.Taylor(taylor.Variable(0.5, 0.5+reach))
		results := map[string]ball.Ball{
			"value": e.Ball(point, point), "exact": e.Exact(exact.FromFloat(x)).Ball(), "Taylor": ball.Undefined(),
			"wide value": e.Ball(ball.Closed(0.25, 0.75), point), "germ": e.Germ(exact.Half, 1, reach, point).Range(x-0.5, x-0.5),
		}
		if model.IsFinite() {
			results["Taylor"] = ball.Exact(oracle.Float(oracle.Polynomial(model.Mid[:], oracle.Of(s)))).Widen(ball.AtMost(model.Rad + 0x1p-52*model.Range().Mag().Float()))
		}
		for rule, got := range results {
			if got.IsFinite() && (want == nil || !oracle.Within(want, oracle.Of(got.Mid), got.Rad+0x1p-190)) {
				t.Errorf("%v, %v at %v: the %s rule gives %v, want %v", name, c, x, rule, got, want)
			} else if got.Rad < 1e-9 || got.Rad < 0.1 && rule == "germ" {
				sharp[rule]++
			}
		}
		if want == nil {
			continue
		}
		value, _ := want.Rat(nil)
		slack := big.NewRat(1, 1<<62)
		for _, on := range []ball.Ball{point, ball.Closed(0.25, 0.75), ball.Undefined()} {
			if l := e.Limits(on, on); l.Lo != nil && l.Lo.Cmp(new(big.Rat).Add(value, slack)) > 0 || l.Hi != nil && l.Hi.Cmp(new(big.Rat).Sub(value, slack)) < 0 {
				t.Errorf("%v, %v: the limits on %v are %v, but %v is a value", name, c, on, l, want)
			}
		}
		step := oracle.Of(0x1p-40)
		if slope, next := e.DX().Ball(ball.Closed(x, x+0x1p-40), point), at(oracle.Add(oracle.Of(x), step)); slope.IsFinite() {
			if sharp["derivative"]++; !oracle.Within(oracle.Div(oracle.Sub(next, want), step), oracle.Of(slope.Mid), slope.Rad+0x1p-140) {
				t.Errorf("%v, %v at %v: the derivative is %v", name, c, x, slope)
			}
		}
		if guess := e.Float(x); !(math.Abs(guess-oracle.Float(want)) <= 1e-9*(1+math.Abs(guess))) {
			t.Errorf("%v, %v at %v: the guess is %v", name, c, x, guess)
		}
	}
	for _, rule := range []string{"value", "exact", "Taylor", "germ", "derivative"} {
		if sharp[rule] < trials/3 {
			t.Errorf("%v: the %s rule is sharp in only %d trials", name, rule, sharp[rule])
		}
	}
}

func TestAnUnknownOperationIsUndefined(t *testing.T) {
	for _, o := range []Op{OpUndefined, opCount} {
		e, half := unary(o, varX), ball.Exact(0.5)
		if e.Ball(half, half).IsFinite() || e.DX().Ball(half, half).IsFinite() || e.Taylor(taylor.Constant(half)).IsFinite() ||
			e.Exact(exact.Half).Defined() || e.Germ(exact.Half, 1, 0.25, half).Defined() || e.Limits(half, half) != (Limits{}) {
			t.Errorf("operation %d has a rule", o)
		}
	}
}

func TestITF1788(t *testing.T) {
	vectors := map[string]oracle.Operation{}
	for _, name := range []string{"tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "sign", "floor", "min", "max"} {
		e := furtherFunctions(name)(varX, varY)
		vectors[name] = func(aLo, aHi, bLo, bHi float64) (lo, hi float64) {
			got := e.Ball(ball.Closed(aLo, aHi), ball.Closed(bLo, bHi))
			return got.Lo().Float(), got.Hi().Float()
		}
	}
	oracle.CheckVectors(t, vectors)
}

func TestExactValuesOfTheFurtherFunctions(t *testing.T) {
	for _, c := range [][2]string{
		{"atan(1)", "pi/4"}, {"atan(-sqrt(3))", "-pi/3"}, {"atan(sqrt(2) - 1)", "pi/8"}, {"asin(1/2)", "pi/6"}, {"asin(1)", "pi/2"},
		{"acos(-1)", "pi"}, {"acos(sqrt(1/2))", "pi/4"}, {"tan(pi/4)", "1"}, {"atan(3) + atan(-3)", "0"}, {"tanh(0)", "0"},
		{"tanh(2) + tanh(-2)", "0"}, {"cosh(1)^2 - sinh(1)^2", "1"}, {"floor(-1/3)", "-1"}, {"floor(pi)", "3"}, {"floor(7)", "7"},
		{"sign(0)", "0"}, {"sign(3 - pi)", "-1"}, {"min(pi, 3)", "3"}, {"max(1/3, 1/3)", "1/3"},
	} {
		if got := parse(t, c[0]).Value(); !got.Sub(parse(t, c[1]).Value()).IsZero() {
			t.Errorf("%s is %v, want %s", c[0], got, c[1])
		}
	}
	// None of these can be decided, and each must hold the true value.
	for text, want := range map[string]float64{"floor(cos(2) + 2*sin(1)^2)": 1, "sign(cos(2) + 2*sin(1)^2 - 1)": 0, "atan(1 + 1e-30)": math.Pi / 4} {
		if got := parse(t, text).Value(); disjoint(got.Ball(), ball.Exact(want).Widen(ball.AtMost(1e-16))) || got.Sub(exact.FromFloat(want)).IsZero() || got.Sub(parse(t, "pi/4").Value()).IsZero() {
			t.Errorf("%s is %v", text, got)
		}
	}
}

func TestRootsOfGrazingOperands(t *testing.T) {
	trough := ball.Closed(0.39, 0.4) // holds π/8
	for text, defined := range map[string]bool{
		"sqrt(1 + sin(12*x))": true, "sqrt(1/10 + sin(12*x)/10)": true, "(x*(1 + sin(12*x)))^0.3": true, "sqrt(1 - sin(12*x)^2)": true,
		"sqrt(1 - 1e-30 + sin(12*x))": false, "sqrt(-x*(1 + sin(12*x)))": false, "(1 + sin(12*x))^-0.5": false, "sqrt(1 + sin(12*x + log(x - 1)))": false,
	} {
		if got := parse(t, text).Ball(trough, trough); got.IsFinite() != defined || got.Lo().Float() > 0 {
			t.Errorf("%s is %v", text, got)
		}
	}
}

func TestGermsWhoseLeadingTermsCancel(t *testing.T) {
	for text, want := range map[string]float64{"(x - sin(x))/x^3": 1.0 / 6, "(exp(x) - 1 - x)/x^2": 0.5, "(cos(x) - 1 + x^2/2)/x^4": 1.0 / 24} {
		for _, side := range []int{1, -1} {
			if got := parse(t, text).Germ(exact.Int(0), side, 0x1p-10, ball.Ball{}).Range(0, 0x1p-10); !(math.Abs(got.Mid-want) <= got.Rad+1e-16 && got.Rad < 1e-3) {
				t.Errorf("%s on the side %d lies in %v", text, side, got)
			}
		}
	}
}

func TestARescaledFormulaKeepsItsValuesAndItsDomain(t *testing.T) {
	axis := func(start, length int64) Axis { return Axis{exact.Int(start), exact.Int(length)} }
	forRandomFormulas(1000, func(random *rand.Rand, text string, e *Expr) {
		u, v := float64(2*random.IntN(32)+1)/64, random.Float64()
		want := e.Ball(ball.Exact(2*u-1), ball.Exact(3).Mul(ball.Exact(v))).Sub(ball.Exact(7)).Div(ball.Exact(5))
		if got := e.Rescaled(axis(-1, 2), axis(0, 3), axis(7, 5), ball.Closed(0, 1)).Ball(ball.Exact(u), ball.Exact(v)); disjoint(got, want) {
			t.Errorf("%s at (%v, %v): got %v, want %v", text, u, v, got, want)
		}
	})
	for _, text := range []string{"0*log(x)", "log(x) - log(x)", "x/(1 - 1)"} {
		if got := parse(t, text).Rescaled(axis(-2, 1), UnitAxis, UnitAxis, ball.Closed(0, 1)).Ball(ball.Exact(0.5), ball.Ball{}); got.IsFinite() {
			t.Errorf("%s is %v", text, got)
		}
	}
}

// The ball of the operand reaches below 0 by rounding, but its form shows that the operand does not.
func TestARootOfASumOfSquaresIsDefined(t *testing.T) {
	x := ball.Closed(-1, 1)
	if parse(t, "x^2/3 + abs(x)/7").Ball(x, x).Lo().AtLeast(0) || !parse(t, "sqrt(x^2/3 + abs(x)/7)").Ball(x, x).IsFinite() {
		t.Error("the root is undefined, or its operand shows nothing")
	}
}
