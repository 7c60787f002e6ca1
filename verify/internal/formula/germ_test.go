package formula

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
)

// singular lists the power and the sign of a formula and two derivatives.
var singular = []struct {
	text, anchor string
	side         int
	powers       [3]string
	signs        [3]int
}{
	{"abs(2*x-1)^0.75", "1/2", -1, [3]string{"3/4", "-1/4", "-5/4"}, [3]int{1, -1, -1}},
	{"1 - abs(2*x-1)^0.75", "1/2", 1, [3]string{"3/4", "-1/4", "-5/4"}, [3]int{1, -1, 1}},
	{"sqrt(1-x^2)", "1", -1, [3]string{"1/2", "-1/2", "-3/2"}, [3]int{1, -1, -1}},
	{"sin(pi*x)^0.6", "1", -1, [3]string{"3/5", "-2/5", "-7/5"}, [3]int{1, -1, -1}},
	{"x*log(x)", "0", 1, [3]string{"15/16", "-1/16", "-1"}, [3]int{-1, 0, 1}},
	{"log(abs(x-1/3))", "1/3", -1, [3]string{"-1/16", "-1", "-2"}, [3]int{-1, -1, -1}},
	{"1 + cos(2*pi*x)", "1/2", 1, [3]string{"2", "1", "2"}, [3]int{1, 1, 1}},
	{"(y+1)*x^(pi/4)", "0", 1, [3]string{"1/4*pi", "-1 + 1/4*pi", "-2 + 1/4*pi"}, [3]int{1, 1, -1}},
}

func TestGermsAtSingularPoints(t *testing.T) {
	const h = 0x1p-20
	for _, c := range singular {
		e := parse(t, c.text)
		for order := range 3 {
			g := e.Germ(parse(t, c.anchor).Value(), c.side, h, ball.Closed(0, 1))
			if !g.Defined() || g.p.String() != c.powers[order] || g.Sign(h) != c.signs[order] {
				t.Errorf("derivative %d of %s: %v + u^(%v)·%v with sign %d", order, c.text, g.c, g.p, g.i, g.Sign(h))
			}
			e = e.DX()
		}
	}
}

func TestBoundedFunctionsOfUnboundedGerms(t *testing.T) {
	for text, want := range map[string]ball.Ball{"exp(-1/x)": ball.Closed(0, 0.01831563), "exp(-1/x^2 + 15)": ball.Closed(0, 0.3678794), "sin(1/x)": ball.Closed(-1, 1), "cos(log(x))": ball.Closed(-1, 1)} {
		if got := parse(t, text).Germ(exact.Int(0), 1, 0.25, ball.Ball{}).Range(0, 0.25); !(got.Lo().Float() <= want.Lo().Float() && want.Hi().Float() <= got.Hi().Float()) {
			t.Errorf("%s lies in %v", text, got)
		}
	}
}

func TestGermsThatMustFail(t *testing.T) {
	for _, text := range []string{"sqrt(-x)", "log(x-1/8)", "0*log(-x)", "1/(x-1/8)", "log(x*(y-1/2))", "(x-1/8)^2.5", "(1/8-x)^2.5", "log(-x)^0", "sqrt(x-x-1)^0", "exp(1/x)"} {
		if parse(t, text).Germ(exact.Int(0), 1, 0.25, ball.Closed(0, 1)).Defined() {
			t.Errorf("%s has a germ", text)
		}
	}
	if parse(t, "abs(x-1/8)").DX().DX().Germ(exact.Int(0), 1, 0.25, ball.Ball{}).Defined() {
		t.Error("a kink has a second derivative")
	}
	if parse(t, "log(x)").Germ(exact.Int(0), 1, 2, ball.Ball{}).Defined() {
		t.Error("a germ reaches beyond 1")
	}
	for _, text := range []string{"1/x", "log(x)", "1 + y*x/x"} {
		if limit := parse(t, text).Germ(exact.Int(0), 1, 0.25, ball.Closed(0, 1)).Limit(); limit.Defined() {
			t.Errorf("%s has the limit %v", text, limit)
		}
	}
}

func TestAbsIntegral(t *testing.T) {
	for _, c := range []struct {
		text         string
		lo, hi, want float64
		slack        float64
	}{
		{"x^-0.5", 0, 0.25, 1, 1.001},
		{"-x^-2", 0.125, 0.25, 4, 1.001},
		{"2 + x", 0, 0.5, 1.125, 1.001},
		{"-2 - x", 0.25, 0.5, 0.59375, 1.001},
		{"log(x)", 0, 0x1p-50, 0x1p-50 * (1 + 50*math.Ln2), 2},
		{"log(1e-200*x)", 0, 0.25, 0.25 * (1 + 200*math.Ln10 + math.Log(4)), 1.1},
		{"1/x", 0, 0.25, math.Inf(1), 1},
		{"x^-1.5", 0, 0.25, math.Inf(1), 1},
		{"log(-x)", 0, 0.25, math.Inf(1), 1},
	} {
		got := parse(t, c.text).Germ(exact.Int(0), 1, c.hi, ball.Ball{}).AbsIntegral(c.lo, c.hi)
		if !(c.want <= got.Float() && got.Float() <= c.want*c.slack) {
			t.Errorf("%s: %v, want %v", c.text, got, c.want)
		}
	}
}

func TestRandomGermsHoldThePointValues(t *testing.T) {
	defined := 0
	forRandomFormulas(4000, func(random *rand.Rand, text string, e *Expr) {
		for range random.IntN(3) {
			e = e.DX()
		}
		anchor, side, h := float64(random.IntN(3))/2, 2*random.IntN(2)-1, math.Ldexp(1, -random.IntN(10))
		g := e.Germ(exact.FromFloat(anchor), side, h, ball.Closed(0.25, 0.5))
		if !g.Defined() {
			return
		}
		defined++
		for _, share := range []float64{1, 0.75, 0x1p-3, 0x1p-14, 0x1p-23, 0x1p-40} {
			u := h * share
			value := e.Ball(ball.Exact(anchor+float64(side)*u), ball.Exact(0.25+0.25*float64(random.IntN(2))))
			if disjoint(value, g.Range(u, u)) || disjoint(value, g.Range(0, h)) || value.Sign()*g.Sign(h) < 0 ||
				g.IsZero() && value.Sign() != 0 || value == (ball.Ball{}) && g.Sign(h) != 0 {
				t.Fatalf("%s at %v%+d·%v is %v, but its germ is %+v", text, anchor, side, u, value, g)
			}
		}
	})
	if defined < 2000 {
		t.Errorf("only %d germs were defined", defined)
	}
}

// The germ must hold for each value of k, on either side of 0.
func TestGermsOfPowersWhoseOrderARangeLeavesOpen(t *testing.T) {
	with := func(text string, k exact.Number) *Expr {
		e, err := (&Scope{Parameter: func(string) (exact.Number, error) { return k, nil }}).Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		return e
	}
	for _, text := range []string{"1 + x^k", "x - 3*x^(1 + k)", "x^k + x^-k"} {
		g := with(text, exact.Parameter(ball.Closed(-0.25, 0.25))).Germ(exact.Int(0), 1, 0.5, ball.Ball{})
		for _, k := range []float64{-0.25, 0, 0.25} {
			for u := 0.5; u > 1e-12; u /= 8 {
				if value := with(text, exact.FromFloat(k)).Ball(ball.Exact(u), ball.Ball{}); !g.Range(u, u).Sub(value).HasZero() || !g.Range(u, u).IsFinite() {
					t.Errorf("%s for k = %v is %v at %v, and its germ %v", text, k, value, u, g.Range(u, u))
				}
			}
		}
	}
}

func TestAZeroAtOneAnchorIsNotTakenForAnother(t *testing.T) {
	e := parse(t, "x - 1/3")
	for _, anchor := range []string{"1/3", "1/3 + 1e-30", "0", "1/3"} {
		at := parse(t, anchor).Value()
		for range 2 {
			if e.isZeroAt(at, 1) != (anchor == "1/3") {
				t.Errorf("wrong at %s", anchor)
			}
		}
	}
}
