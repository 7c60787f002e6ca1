package formula

import (
	"math"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// steepFormulas have parts that overflow on [0,1]. Each comes with an equal formula that has none.
var steepFormulas = map[string]string{
	"1/cosh(2000*(x - 1/2))^2":                            "1 - tanh(2000*(x - 1/2))^2",
	"x/(1 + exp(4000*(x - 1/2)))":                         "x*(1 - tanh(2000*(x - 1/2)))/2",
	"sinh(2000*x - 900)/cosh(2000*x - 900) + sin(x)":      "tanh(2000*x - 900) + sin(x)",
	"log(exp(1000*x) - exp(1000*x - 1))":                  "1000*x + log(1 - exp(-1))",
	"abs(-exp(1500*x))^(1/3)/exp(500*x - x)":              "exp(x)",
	"max(exp(1000*x), 3*exp(1000*x - 1))*exp(-1000*x)":    "3*exp(-1)",
	"cos(exp(-1000*x)/(exp(-1000*x) + exp(-1000*x - x)))": "cos(1/(1 + exp(-x)))",
}

func TestScalesKeepTheValue(t *testing.T) {
	meet := func(got, want ball.Ball) bool { return got.Sub(want).HasZero() && got.Rad < 1e-8 }
	for text, tame := range steepFormulas {
		e, want := parse(t, text), parse(t, tame)
		for x := 0.003; x < 1; x += 0.0497 {
			at, line := ball.Exact(x), taylor.Variable(x, x+1e-5)
			if got := e.Ball(at, at); !meet(got, want.Ball(at, at)) || !(math.Abs(e.Float(x)-got.Mid) < 1e-8) {
				t.Errorf("%s at %v is %v, or about %v", text, x, got, e.Float(x))
			}
			if got := e.Taylor(line).Mean(); !meet(got, want.Taylor(line).Mean()) {
				t.Errorf("%s has the mean %v from %v on", text, got, x)
			}
		}
	}
}

func TestScalesAddNoValues(t *testing.T) {
	for _, text := range []string{
		"log(1 - exp(1000*x))", "sqrt(-exp(1000*x))", "1/(exp(1000*x) - exp(1000*x))", "exp(1000*x)^0 + 0*log(-x)", "exp(1000*x)",
		"exp(-1000*x) + exp(log(-x))/exp(log(-x))",
	} {
		e := parse(t, text)
		if e.Ball(ball.Exact(0.9), ball.Ball{}).IsFinite() || e.Taylor(taylor.Variable(0.9, 0.9001)).IsFinite() || e.Germ(exact.Int(1), -1, 1e-6, ball.Ball{}).Defined() {
			t.Errorf("%s has an enclosure", text)
		}
	}
}

func TestGermsOfFlatFunctions(t *testing.T) {
	const h = 0x1p-11
	for text, limit := range map[string]int64{"exp(-1/x)/x^9": 0, "1/(1 + exp(1/x))": 0, "exp(1/x)/(3 + exp(1/x))": 1} {
		if g := parse(t, text).Germ(exact.Int(0), 1, h, ball.Ball{}); !g.Limit().Sub(exact.Int(limit)).IsZero() {
			t.Errorf("%s has the germ %v", text, g)
		}
	}
	// The true value is below all floats, so the bound is held to its formula: (16·h/2)¹⁶.
	g := parse(t, "exp(-(2 + x)/x)").Germ(exact.Int(0), 1, h, ball.Ball{})
	if top := g.Range(h, h).Hi().Float(); !(0x1p-128 <= top && top < 0x1p-127) || g.Sign(h) != 1 {
		t.Errorf("got %v, with the top %v", g, top)
	}
}

func TestLimitsBesideALogarithm(t *testing.T) {
	for text, want := range map[string]int{
		"log(x) + 5": -1, "log(x) + 6": 0, "-2*log(x) - 11": 1, "-2*log(x) - 12": 0, "log(x)/x + 1400": -1, "log(x)/x + 1420": 0,
		"log(x)/(-x) - 1400": 1, "log(x)/(-x) - 1420": 0, "x*log(x) + 1/1000": 0, "log(x)/(x - 1/999)": 0,
	} {
		if got := parse(t, text).Limits(ball.Closed(0, 0x1p-8), ball.Ball{}).Sign(); got != want {
			t.Errorf("%s has the sign %d, want %d", text, got, want)
		}
	}
}

func TestAnOffsetAndItsRestAddUp(t *testing.T) {
	for text, want := range map[string]int64{"10^6 + log(x)": 1e6, "-(x - 3*(4 + x^2))/2*5 - 1": 29, "x*(x + 7)": 0, "8/(x + 1) + 2": 2} {
		e, at := parse(t, text), ball.Exact(0.3)
		rest, offset := e.Offset()
		if !offset.Sub(exact.Int(want)).IsZero() || !rest.Ball(at, at).Add(offset.Ball()).Sub(e.Ball(at, at)).HasZero() {
			t.Errorf("%s has the offset %v, and the rest is %v", text, offset, rest.Ball(at, at))
		}
	}
}
