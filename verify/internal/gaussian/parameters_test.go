package gaussian

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/systems"
)

// forgets is the amplifier of an operator that takes each function of mean 0 to 0. So does a constant map, and noise with
// σ = 2 does so to 30 digits.
type forgets struct{}

func (forgets) Error(_, residual ball.Upper) ball.Upper { return residual }

// proverOf has a map with noise that wraps, and one observable.
func proverOf(t *testing.T, a, s, formula, observable string) Prover {
	p := problemOf(a, s, formula, "wrap", systems.Observable(observable))
	proved := &core.Proved{Problem: p, System: must(dynamics.Laps(t.Context(), p)), Amplifiers: core.Amplifiers{forgets{}}}
	if p.Centre != nil {
		proved.Centre = must(dynamics.Laps(t.Context(), p.Centre))
	}
	return Prover{proved}
}

// steps has these values on the two halves of the interval.
func steps(t *testing.T, left, right float64) *piecewise.Function {
	return stored(t, []float64{left, right})
}

func responseOf(t *testing.T, p Prover, parameter string, f, u *piecewise.Function) *response {
	return must(p.responseTo(t.Context(), parameter, must(p.nearDensity(t.Context(), f)), u))
}

func requireHolds(t *testing.T, name string, got ball.Ball, want, radius float64) {
	t.Helper()
	if !(math.Abs(got.Mid-want) <= got.Rad+1e-14 && got.Rad <= radius) {
		t.Errorf("%s: got %v, want %v within %v", name, got, want, radius)
	}
}

// wave1 is the mean of sin 2πx under a constant map a, with noise that wraps.
func wave1(a, s float64) float64 { return math.Sin(2*math.Pi*a) * math.Exp(-2*math.Pi*math.Pi*s*s) }

func TestAResponseHoldsHoweverPoorTheWitness(t *testing.T) {
	one, zero := steps(t, 1, 1), steps(t, 0, 0)
	for name, c := range map[string]struct {
		parameter, s, formula, phi string
		f, u                       *piecewise.Function
		want, radius               float64
	}{
		"a jump of φ":            {"a", "2", "x", "sign(x - a)", one, zero, -2, 1e-11},
		"a pole of ∂φ":           {"a", "2", "x", "log(abs(x - a))", one, zero, math.Log(0.125 / 0.875), 1e-5},
		"a density of mass 2":    {"a", "2", "x", "sign(x - a)", steps(t, 2, 2), zero, -2, 3},
		"a density with a step":  {"a", "2", "x", "a*x", steps(t, 1.5, 0.5), zero, 0.5, 0.3},
		"a tangent with a mass":  {"a", "2", "x", "1 + x", one, one, 0, 2.1},
		"a tangent with a step":  {"a", "2", "x", "x", one, steps(t, 1, -1), 0, 0.6},
		"no tangent":             {"a", "0.3", "a", "sin(2*pi*x)", one, zero, 2 * math.Pi * wave1(0.375, 0.3), 3},
		"no density":             {"a", "0.3", "a", "sin(2*pi*x)", zero, zero, 2 * math.Pi * wave1(0.375, 0.3), 4},
		"no density, for the σ":  {"s", "0.3", "a", "sin(2*pi*x)", zero, zero, -4 * math.Pi * math.Pi * 0.3 * wave1(0.125, 0.3), 5},
		"no tangent, for a jump": {"a", "0.3", "sign(x - a)/4", "sin(2*pi*x)", one, zero, jumpResponse(), 9},
	} {
		r := responseOf(t, proverOf(t, "1/8", c.s, c.formula, c.phi), c.parameter, c.f, c.u)
		requireHolds(t, name, must(r.ofMean(t.Context(), r.quantity(t.Context(), 0))).Ball, c.want, c.radius)
	}
}

// jumpResponse is the derivative at a = 1/8 of the mean of sin 2πx under sign(x − a)/4, which is a chain of two states.
func jumpResponse() float64 {
	at := func(a float64) float64 {
		below := func(y float64) float64 {
			return a * integral(8, func(x float64) float64 { return kernel(1, 0.3, 0, y, a*x) })
		}
		return (1 - 2*below(0.25)/(1-below(-0.25)+below(0.25))) * wave1(0.25, 0.3)
	}
	return (at(0.126) - at(0.124)) / 0.002
}

// Rounding beside the first pole must leave halvings for the second. The density is 1, so the answer is ∫ dx/(a − 3x²)/4.
func TestAResponseIsSharpBesideTwoCriticalPoints(t *testing.T) {
	p := proverOf(t, "2.4", "2", "(a*(4*x - 2) - (4*x - 2)^3 + 1/4)/4", "x")
	r := responseOf(t, p, "a", steps(t, 1, 1), steps(t, 0, 0))
	root := math.Sqrt(0.8)
	requireHolds(t, "lyapunov", must(r.ofMean(t.Context(), r.quantity(t.Context(), 1))).Ball, math.Log((2+root)/(2-root))/(12*root), 1e-4)
}

func TestAResponseRefusesWhatMayNotMoveSmoothly(t *testing.T) {
	one, zero := steps(t, 1, 1), steps(t, 0, 0)
	for _, c := range []struct{ a, formula, phi, want string }{
		{"1/2", "x", "a*log(abs(x - a))", "move smoothly"},
		{"1/2", "x", "sign(x - a) + sign(x - a - 2^(-49))", "move smoothly"},
		{"1/2", "x", "abs(a - 1/2)*x", "the derivative of the function"},
		{"0", "sign(x - 1/4 - abs(a))/3 + x/4", "x", "jump is not proved"},
		{"1/2", "x + abs(a - 1/2)", "x", "bounded derivative"},
		{"0", "x + sqrt(a)", "x", "as a varies"},
		{"0", "a*x", "x", "as a varies"},
	} {
		p := proverOf(t, c.a, "2", c.formula, c.phi)
		r, err := p.responseTo(t.Context(), "a", must(p.nearDensity(t.Context(), one)), zero)
		if err == nil {
			_, err = r.ofMean(t.Context(), r.quantity(t.Context(), 0))
		}
		if err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s with %s: got %v, want %q", c.formula, c.phi, err, c.want)
		}
	}
}

// Each side of a jump needs a limit that is continuous in the parameter, and the jump itself needs a speed.
func TestAnAtomNeedsSteadyLimits(t *testing.T) {
	for side := range 3 {
		r := responseOf(t, proverOf(t, "1/2", "2", "sign(x - a)/4", "sqrt(x - a)"), "a", steps(t, 1, 1), steps(t, 0, 0))
		left, right, unknown := r.system.Pieces[0], r.system.Pieces[1], exact.Unknown(ball.Closed(0, 1))
		switch rough := r.family.Observables[0].Formula; side {
		case 0:
			left.T, left.Hi.Image = rough, unknown
		case 1:
			right.T, right.Lo.Image = rough, unknown
		default:
			left.Hi = dynamics.End{At: left.Hi.At, Image: left.Hi.Image}
		}
		if _, err := r.atoms(r.density); err == nil {
			t.Errorf("case %d has atoms", side)
		}
	}
}

func TestAWindowNeedsADerivativeAtItsEnds(t *testing.T) {
	one, zero := steps(t, 1, 1), steps(t, 0, 0)
	r := responseOf(t, proverOf(t, "1/2", "2", "x", "sign(x - a)"), "a", one, zero)
	gap := 0.5 - windowRound(r.quantity(t.Context(), 0).phi[0].Hi.At, false).Lo
	r = responseOf(t, proverOf(t, "1/2", "2", "x", fmt.Sprintf("sign(x - a) + ((x - a + %g)^2)^(1/4)", gap)), "a", one, zero)
	parts := r.quantity(t.Context(), 0).phi
	if x, added := r.window(parts[0], parts[len(parts)-1], nil); added.IsFinite() {
		t.Errorf("the window %v adds %v", x, added)
	}
}

func TestAMeanOverRangesHoldsHoweverPoorTheWitness(t *testing.T) {
	one, zero := steps(t, 1, 1), steps(t, 0, 0)
	for name, c := range map[string]struct {
		a, s, formula, phi string
		f, u               *piecewise.Function
		want, radius       float64
	}{
		"a kink of T that moves": {"1/3 ± 1/64", "2", "abs(x - a)/4", "x", one, zero, 0.5, 0.04},
		"a density of mass 2":    {"1/3 ± 1/64", "2", "x", "1 + x", steps(t, 2, 2), zero, 1.5, 2.1},
		"a density with a step":  {"1/3 ± 1/64", "2", "x", "x", steps(t, 1.5, 0.5), zero, 0.5, 0.3},
		"no tangent":             {"0 ± 1/64", "0.3", "a", "sin(2*pi*x)", one, zero, wave1(1.0/64, 0.3), 0.4},
	} {
		p := proverOf(t, c.a, c.s, c.formula, c.phi)
		g := must(p.overRanges(t.Context(), c.f, []*piecewise.Function{c.u}))
		requireHolds(t, name, must(g.mean(t.Context(), wholeParts(p.System.Observable(t.Context(), p.Problem.Observables[0])))), c.want, c.radius)
	}
}

// With an exact g, the mean of a function is as wide as its slope makes it, though a cut of the map moves through it.
func TestACutThatMovesCostsASmoothFunctionNothing(t *testing.T) {
	p := proverOf(t, "1/3 ± 1/64", "2", "abs(x - a)", "x")
	g := linear{steps(t, 1, 1), []*piecewise.Function{steps(t, 1, -1)}, p.Problem.Ranges, mean.Distance{}}
	got := must(g.mean(t.Context(), wholeParts(p.System.Observable(t.Context(), p.Problem.Observables[0]))))
	requireHolds(t, "the mean", got, 0.5+0.25/64, 0.2501/64)
}

func TestACellWhoseEndIsNotExactHasNoImage(t *testing.T) {
	g := must(piecewise.New(piecewise.Rows{Lo: []float64{0, 0x1p-990}, Hi: []float64{0x1p-990, 1}, Coefficients: [][]float64{{0x1p989, 0.5}}}))
	if _, err := operatorOf(t, "1", "2", "x", "wrap").invariance(t.Context(), g, 0); err == nil {
		t.Error("half of the mass is lost in a cell that seems empty")
	}
}
