package formula

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/taylor"
)

// randomText is a formula that is often singular at x = ½.
func randomText(random *rand.Rand, depth int) string {
	pick := func(choices ...string) string { return choices[random.IntN(len(choices))] }
	if depth == 0 {
		return pick("x", "y", "(x-1/2)", "(1-2*x)", "abs(x-1/2)", "abs(x-1/2)^0.7", "cos(pi*x)", "log(abs(2*x-1))", "3", "0.3", "(-1)", "pi")
	}
	if random.IntN(2) == 0 {
		return "(" + randomText(random, depth-1) + pick("+", "-", "*", "/") + randomText(random, random.IntN(depth)) + ")"
	}
	shape := pick("sqrt(%s)", "exp(%s)", "log(%s)", "sin(%s)", "cos(%s)", "abs(%s)", "(-%s)", "(%s)^2", "(%s)^3", "(%s)^-1", "(%s)^1.5", "(%s)^-0.4", "(%s)^sqrt(2)", "(%s)^x",
		"atan(%s)", "tanh(%s)", "sign(%s)", "floor(%s)", "asin(%s)", "min(%s, x)", "max(0, %s)", "(%s)^0", "(1-cos(%s))")
	return fmt.Sprintf(shape, randomText(random, depth-1))
}

// randomFormulas calls check on seeded random formulas and on some of their derivatives.
func randomFormulas(count int, check func(text string, e *Expr)) {
	random := rand.New(rand.NewPCG(5, 6))
	for range count {
		text := randomText(random, 1+random.IntN(3))
		if e, _, err := Parse(text, Scope{X: true, Y: true}); err == nil {
			check(text, e)
			check("d/dx "+text, e.DX())
			check("d²/dxdy "+text, e.DY().DX())
		}
	}
}

func apart(a, b interval.Interval) bool { return a.Hi < b.Lo || b.Hi < a.Lo }

func TestRandomGermsHoldTheValues(t *testing.T) {
	const reach = 0.125
	found := 0
	randomFormulas(2500, func(text string, e *Expr) {
		for _, side := range []int{-1, 1} {
			germ, ok := e.Germ(half, side, reach, interval.New(0.25, 0.75))
			if !ok || e.isConstant() {
				continue
			}
			found++
			at := func(u interval.Interval, y float64) interval.Interval {
				return e.Interval(u.Scale(float64(side)).Shift(0.5), interval.Point(y))
			}
			integral, sign := 0.0, float64(germ.Sign())
			for u := reach; u > 0x1p-50; u /= 2 {
				for _, y := range []float64{0.25, 0.75} {
					value := at(interval.Point(u), y)
					if apart(value, germ.Range(u, u)) || apart(value, germ.Range(0, u)) ||
						sign != 0 && value.Scale(sign).Hi <= 0 || germ.NonNegative() && value.Hi < 0 {
						t.Fatalf("%s at ½%+g, %v: %v against %+v", text, float64(side)*u, y, value, germ)
					}
				}
				if values := at(interval.New(u/2, u), 0.5); values.IsFinite() {
					integral += values.Mig() * u / 2
				}
			}
			if !(integral <= germ.AbsIntegral(reach)*(1+1e-12)) {
				t.Fatalf("%s: the integral is above %v, but bounded by %v", text, integral, germ.AbsIntegral(reach))
			}
		}
	})
	if found < 4000 {
		t.Errorf("only %d germs were found", found)
	}
}

// By the mean value theorem, a difference quotient lies in the enclosure of the derivative.
func TestRandomDerivativesHoldTheSlopes(t *testing.T) {
	const h = 0x1p-16
	x, y := interval.Point(0.375), interval.Point(0.625)
	randomFormulas(2500, func(text string, e *Expr) {
		wideX, wideY, value := interval.Hull(x, x.Shift(h)), interval.Hull(y, y.Shift(h)), e.Interval(x, y)
		if apart(e.Interval(x.Shift(h), y).Sub(value).Scale(1/h), e.DX().Interval(wideX, y)) ||
			apart(e.Interval(x, y.Shift(h)).Sub(value).Scale(1/h), e.DY().Interval(x, wideY)) {
			t.Fatalf("%s: a derivative misses the slope", text)
		}
	})
}

func TestRandomEvaluationsAgree(t *testing.T) {
	const x, y = 0.375, 0.625
	randomFormulas(1500, func(text string, e *Expr) {
		plain := e.Interval(interval.Point(x), interval.Point(y))
		if !plain.IsFinite() {
			return
		}
		frame, curve := NewProgram(e.DX(), e).NewFrame(), e.AtY(exact.FromFloat(y))
		frame.SetX(interval.Point(x))
		frame.SetXFloat(x)
		value, _ := curve.Exact(exact.FromFloat(x))
		float := e.Float(x, y)
		if frame.Eval(interval.Point(y))[1] != plain || frame.EvalFloat(y)[1] != float || apart(plain, value.Enclosure()) ||
			apart(plain, curve.Taylor(taylor.Variable(x, x+0x1p-10)).Range()) ||
			!(math.Abs(float-plain.Mid()) <= 1e3*plain.Width()+1e-12*plain.Mag()) {
			t.Fatalf("%s: %v, %v and %v disagree", text, plain, value.Enclosure(), float)
		}
	})
}

// Differentiating an operand once for each use would take 2³⁰ steps here.
func TestDerivativesOfDeepFormulasStaySmall(t *testing.T) {
	e := parse(t, strings.Repeat("log(abs(", 30)+"x"+strings.Repeat("))", 30))
	if size := len(e.DX().DX().Steps()); size > 300 {
		t.Errorf("the second derivative has %d instructions", size)
	}
}

// The limits stated in docs/mathematics/germs.md.
func TestCancellationKeepsTheGermUpToOrderFour(t *testing.T) {
	for text, want := range map[string]bool{
		"log(1-cos(x))": true, "1/(x-sin(x))": true, "1/(cos(x)-1+x^2/2)": true, "1/(sin(x)-x+x^3/6)": false, "1/log(x)": false,
	} {
		if _, ok := parse(t, text).Germ(exact.Int(0), 1, 0.125, interval.Point(0)); ok != want {
			t.Errorf("%s: got %t", text, ok)
		}
	}
}
