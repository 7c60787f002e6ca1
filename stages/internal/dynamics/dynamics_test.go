package dynamics_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/testmaps"
)

func TestMod1Cuts(t *testing.T) {
	for _, c := range []struct {
		formula string
		cuts    []float64
		exact   bool
	}{
		{"17/5*x", []float64{5.0 / 17, 10.0 / 17, 15.0 / 17}, true},
		{"-3*x + 1/2", []float64{1.0 / 6, 0.5, 5.0 / 6}, true},
		{"4*x + sin(8*pi*x)/100", []float64{0.25, 0.5, 0.75}, true},
		{"2*x + x*(1-x)/2", []float64{(5 - math.Sqrt(17)) / 2}, false},
	} {
		pieces := testmaps.System(t, "0; 1; "+c.formula+" mod1").Pieces
		if len(pieces) != len(c.cuts)+1 {
			t.Fatalf("%s has %d pieces", c.formula, len(pieces))
		}
		for i, want := range c.cuts {
			if cut := pieces[i].Hi; math.Abs(cut.At.Mid()-want) > 1e-15 || cut.At.Width() > 1e-14 || (cut.Exact != nil) != c.exact {
				t.Errorf("%s: cut %d is %v (exact: %t), want %v", c.formula, i, cut.At, cut.Exact != nil, want)
			}
		}
	}
}

func TestTiesAreDecidedExactly(t *testing.T) {
	pieces := testmaps.System(t, testmaps.Golden...).Pieces
	if sign, decided := pieces[0].Compare(dynamics.Exactly(pieces[1].Hi.Image), &pieces[0].Hi); !decided || sign != 0 {
		t.Errorf("the image of 1 against the cut: sign %d, decided %t", sign, decided)
	}
	if _, decided := pieces[0].Compare(dynamics.Loose(pieces[0].Hi.At), &pieces[0].Hi); decided {
		t.Error("a loose point was ordered against a cut that it overlaps")
	}
}

// The inverse of 2·x^(1/2)·(3/4) is (2t/3)², which floats give to within two ulps.
func TestInversesContainTheTrueInverse(t *testing.T) {
	piece := testmaps.System(t, "0; 4/9; 3/2*sqrt(x)", "4/9; 1; 9/5*(1-x)").Pieces[0]
	random := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		target := math.Pow(random.Float64(), 6)
		want := interval.Point(target).Scale(2).Div(interval.Point(3)).Sqr()
		if got := piece.Preimage(interval.Point(target)); got.Hi < want.Lo || got.Lo > want.Hi || got.Width() > 1e-14 {
			t.Fatalf("preimage of %v is %v, want %v", target, got, want)
		}
		model := piece.InverseModel(0.9*target, target)
		atTop := interval.Point(0)
		for _, c := range model.C {
			atTop = atTop.Shift(c)
		}
		if got := atTop.Widen(model.Rem); !(got.Hi >= want.Lo && got.Lo <= want.Hi && model.Rem < 1e-14) {
			t.Fatalf("model at %v is %v, want %v", target, got, want)
		}
	}
}

func TestFailedHypothesesAreNamed(t *testing.T) {
	for _, c := range []struct {
		branches []string
		want     string
	}{
		{[]string{"0; 1; 4*x*(1-x)"}, "critical point, T′ = 0, near x = 0.5 "},
		{[]string{"0; 1/2; 4*x*(1-x)", "1/2; 1; 4*x*(1-x)"}, "critical point, T′ = 0, near x = 0.5 "},
		{[]string{"-1; 1; 1 - 2*x^2"}, "critical point, T′ = 0, near x = 0 "},
		{[]string{"0; 1; 16*(x - 1/3)^3 mod1"}, "critical point, T′ = 0, near x = 0.333333 "},
		{[]string{"0; 1; min(3*x, 1)"}, "constant near x = 0.666667"},
		{[]string{"0; 1; x + x^(3/2) mod1"}, "neutral fixed point, with |T′| = 1, near x = 0 "},
		{[]string{"0; 1/2; x/(1-x)", "1/2; 1; (1-x)/x"}, "neutral fixed point, with |T′| = 1, near x = 0 "},
		{[]string{"-1; 1; sign(x)*(2*sqrt(|x|) - 1)"}, "neutral fixed point, with |T′| = 1, near x = -1 "},
		{[]string{"0; 1; 2*x - sin(2*pi*(x - 1/3))/(2*pi) - 1/3 mod1"}, "neutral fixed point, with |T′| = 1, near x = 0.33333"},
		{[]string{"0; 1/2; 1 - x - 2*x^2", "1/2; 1; 1 - x + 2*(1 - x)^2"}, "neutral periodic point of period 2"},
		{[]string{"0; 1; x + 1/3 mod1"}, "neutral periodic point of period 3"},
		{[]string{"0; 1; x + 1/101 mod1"}, "neutral periodic point of period 101"},
		{[]string{"0; 1; x + sqrt(2) mod1"}, "no iterate of T expands: the mean of log|T′| is about 0 "},
		{[]string{"0; 1; x/2"}, "attracting fixed point, with |T′| = 0.5, near x = 0 "},
		{[]string{"0; 1; 3*x - 1/2 - 0.002*tanh(1200*(x - 1/4)) mod1"}, "attracting fixed point, with |T′| = 0.6, near x = 0.25 "},
		{[]string{"0; 1/2; 0.4*x + 0.6", "1/2; 1; 2*(1 - x)"}, "attracting periodic point of period 2, with |(T^2)′| = 0.8"},
		{[]string{"0; 1; 3*x"}, "mass escapes: T leaves [0,1], and tends to 3 near x = 1 (branch 1). If T is meant to wrap"},
		{[]string{"0; 1; 6*x*(1-x)"}, "mass escapes: T leaves [0,1], and tends to 1.5 near x = 0.5"},
		{[]string{"-1; 1; 2 - 3*|x|"}, "mass escapes: T leaves [-1,1], and tends to 2 near x = 0 (branch 1). A map with a hole"},
		{[]string{"0; 1; 3*x + sqrt(x - 1/2) mod1"}, "the map is not defined"},
		{[]string{"0; 1; 3*x + abs(log(x - 1/2)) mod1"}, "the map is not defined"},
		{[]string{"0; 1; 9*x + ((x - 1/3)^2)^(1/2) mod1"}, "cannot be enclosed near x = 0.333333"},
		{[]string{"0; 1; 30*x + abs(1 + sin(12*x + 1)) mod1"}, "cannot be located"},
		{[]string{"0; 1; 2*x mod1; y/4 + sign(1 + sin(12*x + 1))/4"}, "cannot be located"},
		{[]string{"0; 1; 1/x mod1"}, "infinitely many branches: they pile up near x = 0 "},
		{[]string{"0; 1; 1/x - floor(1/x)"}, "infinitely many branches: they pile up near x = 0 "},
		{[]string{"0; 1; -2*log(1 - x) mod1"}, "infinitely many branches: they pile up near x = 1 "},
		{[]string{"0; 1; tan(pi*x/2)"}, "T tends to infinity near x = 1 "},
		{[]string{"0; 1; 5000*x - floor(5000*x)"}, "too many pieces"},
		{[]string{"0; 1; x/3; 2*y"}, "swap x and y"},
		{[]string{"0; 1; 2*x mod1; y/4 + floor(3*y)/9"}, "∂G/∂y cannot be bounded"},
		{[]string{"0; 1; 5000*x mod1"}, "too many pieces"},
		{[]string{"0; 1; 2*x mod1; y"}, "fibres are not contracted"},
		{[]string{"0; 1; 2*x mod1; y/2 + x"}, "leaves its rectangle: G(x,1)"},
		{[]string{"0; 1; 2*x mod1; y/2 - x/1e9"}, "leaves its rectangle: G(x,0)"},
		{[]string{"0; 1; 2*x mod1; y/9 + x*x - 2*x/3 + 1/9 - 1e-30"}, "keeps the fibre stopped at its limit: 50000 boxes"},
		{[]string{"0; 1; 2*x mod1; y/9 + x*x - 2*x/3 + 1/9 + 1e-30*(x - 1/3)"}, "keeps the fibre stopped at its limit"},
		{[]string{"0; 1; 2*x mod1; y/9 - (x*x - 2*x/3 + 1/9)"}, "leaves its rectangle: G(x,0)"},
		{[]string{"0; 1; 2*x + 0*log(x - 2) mod1"}, "the map is not defined"},
		{[]string{"0; 1; 2*x + -(0*log(x - 2)) mod1"}, "the map is not defined"},
		{[]string{"0; 1; 2*x mod1; (y - 1/3)^2/2"}, "not strictly monotone in y"},
		{[]string{"0; 1; 2*x mod1; y/2 + log(x - 1/2)"}, "G is not defined"},
	} {
		_, err := dynamics.New(testmaps.Problem(t, c.branches...))
		var failed *dynamics.HypothesisError
		if !errors.As(err, &failed) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%v: got %v, want %q", c.branches, err, c.want)
		}
	}
}

func TestFibreConstantsAreSharp(t *testing.T) {
	s := testmaps.System(t, "0; 1/2; 2*x; (y - 1/2)*(1/2 - x)^(3/2) + 1/4", "1/2; 1; 2*x - 1; y*(1 - y/4)/4 + x/2")
	if want := math.Pow(0.5, 1.5); s.Contraction < want || s.Contraction > 1.01*want {
		t.Errorf("λ = %v, want just above %v", s.Contraction, want)
	}
	if s.Offset < 0.25 || s.Offset > 0.2525 {
		t.Errorf("κ = %v, want just above 0.25", s.Offset)
	}
}
