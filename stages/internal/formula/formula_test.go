package formula

import (
	"math"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/taylor"
)

func parse(t *testing.T, text string) *Expr {
	t.Helper()
	e, _, err := Parse(text, Scope{X: true, Y: true})
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return e
}

func TestExactIdentities(t *testing.T) {
	for _, identity := range []string{
		"0.1 = 1/10", "1e-3 = 1/1000", "010 = 10", "-2^2 = -4", "2^3^2 = 512", "2^-1 = .5", "8/4/2 = 1", "0^0.3 = 0", "1^pi = 1",
		"2^0.7*(1/2)^0.7 = 1", "2^sqrt(2)*(1/2)^sqrt(2) = 1", "sqrt(1/4) = 1/2", "sqrt(2)^2 = 2", "sqrt(8) = 2*sqrt(2)",
		"2/(1+sqrt(5)) = (sqrt(5)-1)/2", "sin(8*pi) = 0", "cos(pi/3) = 1/2", "sin(-3*pi/4) = -sqrt(2)/2", "cos(0) = 1",
		"log(exp(3)) = 3", "exp(log(3)) = 3", "log(1) = 0", "abs(1-pi) = pi-1", "(1+log(3))/(1+log(3)) = 1",
		"exp(log(4)/2) = 2", "(2*exp(1)-2)/(exp(1)-1) = 2",
		"asin(1) = pi/2", "asin(-1/2) = -pi/6", "asin(sqrt(2)/2) = pi/4", "acos(1/2) = pi/3", "acos(-1) = pi", "atan(-1) = -pi/4", "tan(pi/3) = sqrt(3)",
		"sinh(0) = 0", "cosh(log(2)) = 5/4", "tanh(-2) = -tanh(2)", "sign(0) = 0", "floor(-1/2) = -1", "floor(sqrt(2)^2) = 2", "max(pi, 3) = pi",
	} {
		left, right, _ := strings.Cut(identity, "=")
		if sign, decided := exact.Compare(parse(t, left).value, parse(t, right).value); !decided || sign != 0 {
			t.Errorf("%s: sign %d, decided %t", identity, sign, decided)
		}
	}
	for _, near := range []string{"1+1e-40 = 1", "sqrt(2)+1e-40 = sqrt(2)", "sin(1e-30)+1 = 1", "(1+1e-30)^0.5 = 1"} {
		left, right, _ := strings.Cut(near, "=")
		if sign, decided := exact.Compare(parse(t, left).value, parse(t, right).value); decided && sign <= 0 {
			t.Errorf("%s was found to have the sign %d", near, sign)
		}
	}
}

func TestErrorsNameTheCause(t *testing.T) {
	for text, want := range map[string]string{
		"2x": "operator is missing", "0,5": "decimal comma", "(x": `")" is missing`, "x+": "ends where", "sin x": "parentheses",
		"1/0": "undefined", "(-2)^x": "undefined", "9^9^9^9": "too large", "1e999": "exponent", "z": `unknown name "z"`, "x$": "unexpected '$'",
		"min(x)": "two arguments", "min(x,0,5)": "decimal comma", "asin(2)": "undefined", "tan(pi/2)": "undefined", "sin^2(x)": "an inverse",
		"arctan(x)": `"atan"`, "Sin(x)": `"sin"`, "cot(x)": "cos(x)/sin(x)", "sing(x)": "the functions are", "1/2x": "1/(2*x)", "3 1/2": "mixed fraction",
		strings.Repeat("(", 99) + "x": "nested", strings.Repeat("x+", 3000): "longer",
	} {
		if _, _, err := Parse(text, Scope{X: true}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: got %v, want %q", text, err, want)
		}
	}
}

func TestShapeIsAsWritten(t *testing.T) {
	for text, want := range map[string][2]bool{
		"x^2": {false, true}, "(y-1)*sin(x)/3": {true, true}, "0*y": {true, true}, "y^1": {true, false}, "y*y": {true, false}, "x/y": {true, false},
		"y*min(x, 1)": {true, true}, "min(y, 1)": {true, false}, "max(1, y)": {true, false},
	} {
		if _, got, err := Parse(text, Scope{X: true, Y: true}); err != nil || [2]bool{got.HasY, got.AffineInY} != want {
			t.Errorf("%s: %v, %v", text, got, err)
		}
	}
}

func TestNothingHidesAnUndefinedPart(t *testing.T) {
	x, y := interval.Point(0.5), interval.Point(0.25)
	for _, shape := range []string{
		"0*G", "G*0", "0/G", "G^0", "1^G", "-(0*G)", "2*(0*G)", "0*(0*G)", "min(1, G)", "sign(G)", "G - G", "G^(1-1)",
		"exp(-1000*x) + exp(G)/exp(G)",
	} {
		bad, good := parse(t, strings.ReplaceAll(shape, "G", "log(x-2)")), parse(t, strings.ReplaceAll(shape, "G", "log(x+2)"))
		unit := Affine{Length: exact.Int(1)}
		for _, e := range []*Expr{bad, bad.Rescaled(unit, unit, unit, interval.New(0, 1))} {
			_, hasExact := e.Exact(half)
			_, hasGerm := e.Germ(half, 1, 0.25, y)
			if e.Interval(x, y).IsFinite() || e.Taylor(taylor.Variable(0.5, 0.6)).IsFinite() || hasExact || hasGerm || !math.IsNaN(e.Float(0.5, 0)) {
				t.Errorf("%s has a value where G has none", shape)
			}
		}
		if !good.Interval(x, y).IsFinite() {
			t.Errorf("%s has no value where G has one", shape)
		}
	}
}

func TestRescalingKeepsDigitsFarFromZero(t *testing.T) {
	axis := Affine{exact.Int(3e9), exact.Int(5)}
	e := parse(t, "3e9 + 5*(5*(x/5 - 6e8)/2 - (x/5 - 6e8)^2/2)").Rescaled(axis, axis, axis, interval.New(0, 1))
	if got := e.Interval(interval.Point(0.25), interval.Point(0)); !got.Contains(19.0/32) || got.Width() > 1e-15 {
		t.Errorf("got %v", got)
	}
}

func TestEvaluationsAndDerivativesAgree(t *testing.T) {
	const x, y, h = 0.3125, 0.625, 1e-6
	for _, text := range []string{"-x^2*y", "sqrt(x+y)/exp(x*y)", "log(abs(x-y))", "sin(x)*cos(3*y-x)", "x^y", "2/(3*(1-x)^-0.3) - abs(y-x)", "(x+y)^-2"} {
		e := parse(t, text)
		for _, f := range []*Expr{e, e.DX()} {
			dx, dy := (f.Float(x+h, y)-f.Float(x-h, y))/(2*h), (f.Float(x, y+h)-f.Float(x, y-h))/(2*h)
			if !(math.Abs(f.DX().Float(x, y)-dx) < 1e-7 && math.Abs(f.DY().Float(x, y)-dy) < 1e-7) {
				t.Errorf("%s: the derivatives differ from the differences %v, %v", text, dx, dy)
			}
		}
		frame := NewProgram(e.DX(), e).NewFrame()
		frame.SetX(interval.Point(x))
		curve := e.AtY(exact.FromFloat(y))
		value, _ := curve.Exact(exact.FromFloat(x))
		plain := e.Interval(interval.Point(x), interval.Point(y))
		for _, other := range []interval.Interval{
			frame.Eval(interval.Point(y))[1], value.Enclosure(), curve.Taylor(taylor.Variable(x, x)).Range(), interval.Point(e.Float(x, y)).Widen(1e-15),
		} {
			if _, ok := interval.Intersect(plain, other); !ok || other.Width() > 1e-13 {
				t.Errorf("%s: %v against %v", text, other, plain)
			}
		}
	}
}

func TestGermsHoldTheValues(t *testing.T) {
	const reach = 1.0 / 64
	for _, c := range []struct {
		text   string
		anchor string
		side   int
		power  float64
	}{
		{"abs(2*x-1)^0.8", "1/2", -1, 0.8}, {"sqrt(1-x^2)", "1", -1, 0.5}, {"sin(pi*x)^0.7", "1", -1, 0.7}, {"x*log(x)", "0", 1, 15.0 / 16},
		{"log(abs(x-1/3))", "1/3", 1, -1.0 / 16}, {"exp(x^0.6)+x*y", "0", 1, 0.6}, {"1/(2+x^-0.5)", "0", 1, 0.5},
		{"1-cos(x)", "0", 1, 2}, {"x-sin(x)", "0", -1, 3}, {"exp(x)-1-x", "0", -1, 2}, {"acos(x)", "1", -1, 0.5},
	} {
		anchor, e := parse(t, c.anchor).value, parse(t, c.text)
		for order := range 3 {
			germ, ok := e.Germ(anchor, c.side, reach, interval.New(0, 1))
			if !ok || order == 0 && math.Abs(germ.Power.Enclosure().Mid()-c.power) > 1e-15 {
				t.Fatalf("%s, derivative %d: %+v, %t", c.text, order, germ, ok)
			}
			for u := reach; u > 1e-9; u /= 3 {
				value := e.Interval(anchor.Enclosure().Shift(float64(c.side)*u), interval.Point(0.3))
				if _, ok := interval.Intersect(value, germ.Range(u, u)); !ok {
					t.Fatalf("%s, derivative %d, at %v: %v is outside %v", c.text, order, u, value, germ.Range(u, u))
				}
			}
			e = e.DX()
		}
	}
	if _, ok := parse(t, "sqrt(x-1/2)").Germ(half, -1, reach, interval.Point(0)); ok {
		t.Error("a germ was found where the formula is undefined")
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{"2*x + x*(1 - x)/2", "(y-.5)*abs(x)^(51/64)", "9^9^9", "sin(pi/3)^-2e1"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		e, _, err := Parse(text, Scope{X: true, Y: true})
		if err != nil {
			return
		}
		whole := e.Interval(interval.New(0.25, 0.5), interval.New(0, 1))
		if part := e.Interval(interval.Point(0.3), interval.Point(0.5)); whole.Lo > part.Hi || whole.Hi < part.Lo {
			t.Errorf("%v misses %v", whole, part)
		}
		e.DX().DX().Germ(half, 1, 0.25, interval.New(0, 1))
	})
}
