package formula

import (
	"math"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
)

func parse(tb testing.TB, text string) *Expr {
	tb.Helper()
	e, err := (&Scope{Further: true}).Parse(text)
	if err != nil {
		tb.Fatalf("%s: %v", text, err)
	}
	return e
}

func TestGrammar(t *testing.T) {
	for text, want := range map[string]float64{ // at x = 3, y = 2
		"-x^2": -9, "y^x^y": 512, "y^-x": 0.125, "x - y - 1": 0, "12/x/y": 2, "x*-y": -6, "+-+x": -3, "1+x*y^2": 13,
		"(-x)^3": -27, " 1.\t+ .5 + 25E-2 + 1e+1": 11.75, "010 + 08": 18, "sqrt (x+1)": 2, "abs(y-x)": 1, "(x-3)^0": 1,
		"exp(log(x))": 3, "sin(pi/y) + cos(pi*x)": 0, strings.Repeat("(", 64) + "x" + strings.Repeat(")", 64): 3,
	} {
		if got := parse(t, text).Ball(ball.Exact(3), ball.Exact(2)); !(math.Abs(got.Mid-want)+got.Rad < 1e-10) {
			t.Errorf("%s = %v, want %v", text, got, want)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range [][2]string{
		{"", "expected a number"},
		{"2x", "expected an operator"},
		{"0,5", "expected an operator"},
		{"0x10", "expected an operator"},
		{"1_000", "expected an operator"},
		{"1e", "expected an operator"},
		{"x)", "expected an operator"},
		{"x**2", "expected a number"},
		{"π", "expected a number"},
		{"(x", `expected ")" at the end`},
		{"sin x", `expected "("`},
		{"ln(x)", "unknown name"},
		{"x + 0/0", "undefined"},
		{"(-2)^x", "undefined"},
		{"1e401", "exponent"},
		{"1e-401", "exponent"},
		{"1e99999999999999999999", "exponent"},
		{strings.Repeat("1", 401), "digits"},
		{strings.Repeat("(", 65) + "x" + strings.Repeat(")", 65), "nested"},
		{strings.Repeat("-", 65) + "x", "nested"},
		{strings.Repeat("x^", 65) + "x", "nested"},
		{strings.Repeat("x+", 2048) + "x", "longer"},
	} {
		if _, err := new(Scope).Parse(c[0]); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%.40s: got %v, want %q", c[0], err, c[1])
		}
	}
}

func TestExactArithmeticHasABudget(t *testing.T) {
	scope := new(Scope)
	for range 100 {
		if _, err := scope.Parse(strings.Repeat("1e400+", 600) + "x"); err != nil {
			if !strings.Contains(err.Error(), "too much") {
				t.Fatal(err)
			}
			return
		}
	}
	t.Error("the budget never ended")
}

func TestDegreeIsReadAsWritten(t *testing.T) {
	for text, degree := range map[string]int{
		"x^2": 0, "y": 1, "-y": 1, "0*y": 1, "y-y": 1, "(y-1/2)*x^1.5/(1+x) + 1": 1,
		"y*y": 2, "y^1": 2, "y^0": 2, "0*y*y": 2, "x/(1+y)": 2, "abs(y)": 2, "2^y": 2,
	} {
		if e := parse(t, text); e.HasY() != (degree > 0) || e.AffineInY() != (degree < 2) {
			t.Errorf("%s: HasY %t, AffineInY %t", text, e.HasY(), e.AffineInY())
		} else if degree == 1 && e.DY().HasY() {
			t.Errorf("%s: the y-derivative contains y", text)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range append([]string{"9^9^9^9", "(1+pi+sqrt(2))^99/(1-pi)", "x^y", "1e400^0.5*x", "sin(pi/6)"}, singular[0].text) {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		e, err := new(Scope).Parse(text)
		if err != nil {
			return
		}
		x, y := ball.Exact(0.0625), ball.Exact(0.5)
		for _, e := range []*Expr{e, e.DX().DY()} {
			plain := e.Ball(x, y)
			for _, other := range []ball.Ball{
				e.Germ(exact.Int(0), 1, 0.0625, y).Range(0.0625, 0.0625),
				e.AtY(exact.Half).Exact(sixteenth).Ball(),
			} {
				if disjoint(plain, other) {
					t.Errorf("%q is both %v and %v", text, plain, other)
				}
			}
		}
	})
}
