package holomorphic

import (
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

func parse(t *testing.T, text string) *formula.Expr {
	t.Helper()
	e, err := (&formula.Scope{Further: true}).Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func around(z complex128, radius float64) Box {
	return Box{ball.Ball{Mid: real(z), Rad: radius}, ball.Ball{Mid: imag(z), Rad: radius}}
}

func holds(b Box, z complex128) bool {
	slack := 1e-13 * (1 + cmplx.Abs(z))
	return math.Abs(b.Re.Mid-real(z)) <= b.Re.Rad+slack && math.Abs(b.Im.Mid-imag(z)) <= b.Im.Rad+slack
}

func TestBoxesHoldThePrincipalValues(t *testing.T) {
	random := rand.New(rand.NewPCG(21, 2))
	for text, f := range map[string]func(complex128) complex128{
		"exp(x)": cmplx.Exp, "log(x)": cmplx.Log, "sin(x)": cmplx.Sin, "cos(x)": cmplx.Cos, "atan(x)": cmplx.Atan, "tanh(x)": cmplx.Tanh,
		"sqrt(x)": cmplx.Sqrt, "tan(x)": cmplx.Tan, "-x^5 + 1/x - x^(-2)": func(x complex128) complex128 { return -x*x*x*x*x + 1/x - 1/(x*x) },
	} {
		p, defined := compile(parse(t, text)), 0
		for range 300 {
			centre, radius := complex(6*random.Float64()-3, 6*random.Float64()-3), math.Pow(10, -4*random.Float64())
			values, ok := p.at(t.Context(), around(centre, radius))
			if !ok {
				continue
			}
			defined++
			for _, corner := range []complex128{0, 1 + 1i, 1 - 1i, -1 + 1i, -1 - 1i} {
				if z := centre + corner*complex(radius, 0); !holds(values[0], f(z)) {
					t.Fatalf("%s at %v is %v, outside %#v", text, z, f(z), values[0])
				}
			}
		}
		if defined < 250 {
			t.Errorf("%s is defined on only %d boxes", text, defined)
		}
	}
}

func TestCutsPolesAndKinksAreNotHolomorphic(t *testing.T) {
	for text, z := range map[string]complex128{
		"log(x)": -1, "sqrt(x)": -1, "atan(x)": 2i, "1/x": 0, "tanh(x)": 1.57i, "abs(x)": 1, "(1/x)^0": 0, "floor(x)": 0.5,
	} {
		if _, ok := compile(parse(t, text)).at(t.Context(), around(z, 0.01)); ok {
			t.Errorf("%s is taken for holomorphic at %v", text, z)
		}
	}
}

func circle(radius float64) []Leg {
	return []Leg{func(t ball.Ball) Box { return Box{Im: t.Mul(ball.Pi)}.exp().Mul(Real(ball.Exact(radius))) }}
}

func anywhere(Box) bool { return true }

// The inverse of exp(x) − 1 is log(1 + z), whose slope on the disc of radius ½ is at most 2.
func TestAnInverseIsBounded(t *testing.T) {
	phi, err := Invert(t.Context(), parse(t, "exp(x) - 1"), 0.1, circle(0.5), func(w Box) bool { return w.Mag().Below(0.7) })
	if err != nil {
		t.Fatal(err)
	}
	sizes, err := phi.Sup(t.Context(), parse(t, "x"))
	if err != nil || sizes[0].Below(math.Ln2) || phi.Slope.Below(2) || !phi.Slope.Below(3) {
		t.Errorf("the size is %v, and the slope %v: %v", sizes, phi.Slope, err)
	}
	if lo, hi := phi.Real.Lo+math.Ln2, math.Log(1.5)-phi.Real.Hi; !(0 <= lo && lo < 1e-3 && 0 <= hi && hi < 1e-3) {
		t.Errorf("the real values are %v", phi.Real)
	}
	for _, text := range []string{"1/(x^2 + 0.01)", "abs(x)"} {
		if _, err := phi.Sup(t.Context(), parse(t, text)); err == nil {
			t.Errorf("%s is taken for holomorphic", text)
		}
	}
}

func TestASingularityInTheRegionIsFound(t *testing.T) {
	for _, c := range []struct {
		text, check string
		fits        func(Box) bool
	}{
		{"x + x^3", "spectrum-closed", anywhere},                      // branch points at ±0.38i
		{"x + x^2", "spectrum-closed", anywhere},                      // one at −¼
		{"x - x^2", "spectrum-lift", anywhere},                        // one at ¼, on the way to the rim
		{"x + 1e-30/(x^2 + 0.25)", "spectrum-holomorphic", anywhere},  // poles that nothing on the rim shows
		{"-x + 1e-30/(x^2 + 0.25)", "spectrum-holomorphic", anywhere}, // the same, for a falling formula
		{"x", "spectrum-image", func(w Box) bool { return w.Im.Mag().Below(0.99) }},
	} {
		_, err := Invert(t.Context(), parse(t, c.text), 0.1, circle(1), c.fits)
		if failure, ok := errors.AsType[*proof.Failure](err); !ok || failure.Check != c.check {
			t.Errorf("%s: got %v, want the check %s to fail", c.text, err, c.check)
		}
	}
}
