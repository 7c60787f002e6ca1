package variance

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/mixing"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/systems"
)

// linear is an amplifier that multiplies the residual, and adds a share of the variation.
type linear struct{ factor, share float64 }

func (a linear) Error(variation, residual ball.Upper) ball.Upper {
	return residual.Times(a.factor).Add(variation.Times(a.share))
}

// With these, m = 1, 3, 2.5, so M = 6.5; and V = 4.
var inequalities = []mixing.Inequality{{Iterate: 1, A: ball.AtMost(2), B: ball.AtMost(2)}, {Iterate: 2, A: ball.AtMost(1.5), B: ball.AtMost(2)}, {Iterate: 3, A: ball.AtMost(0.5), B: ball.AtMost(2)}}

func near(got, want float64) bool { return want <= got && got <= want*(1+1e-9) }

func constants(t *testing.T) Constants {
	t.Helper()
	c, err := NewConstants(t.Context(), inequalities, linear{factor: 10})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestConstants(t *testing.T) {
	const k = 16
	if c := constants(t); !near(c.v.Float(), 4) || !near(c.gamma.Float(), 2*6.5/0.5+4*k/2) || !near(c.z.Float(), 2*4*(4*3/0.5+k)+2*58) {
		t.Errorf("got %+v", c)
	}
}

func TestWeakAmplifierShowsNoSolution(t *testing.T) {
	for _, weak := range []linear{{1, 0.13}, {math.NaN(), 0}} {
		_, err := NewConstants(t.Context(), inequalities, weak)
		if failure := new(proof.Failure); !errors.As(err, &failure) || failure.Check != "variance-solvable" {
			t.Errorf("%v gives %v", weak, err)
		}
	}
}

// cancelling is a weak amplifier that ends a context, and counts its calls.
type cancelling struct {
	cancel func()
	calls  int
}

func (a *cancelling) Error(_, _ ball.Upper) ball.Upper {
	a.cancel()
	a.calls++
	return ball.AtMost(2)
}

// One call of an amplifier may take a second.
func TestTheSearchForKStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	slow := &cancelling{cancel: cancel}
	if _, err := NewConstants(ctx, inequalities, slow); !errors.Is(err, context.Canceled) || slow.calls != 1 {
		t.Errorf("got %v after %d calls", err, slow.calls)
	}
}

// function splits an observable of the doubling map.
func function(t *testing.T, formula string) mean.Function {
	t.Helper()
	p, s := systems.Parse(t, systems.Mod1("2*x")+systems.Observable(formula))
	return s.Parts(t.Context(), p.Observables[0].Formula)
}

func TestSurveysReachTheTrueSizes(t *testing.T) {
	depth := 128 * math.Ln2 // −log u₀
	for formula, want := range map[string]struct{ variation, lo, hi, tails float64 }{
		"x":                   {2, 0, 1, 0},
		"sin(20*pi*x)":        {40, -1, 1, 0},
		"sign(cos(x) - x)":    {4, -1, 1, 0},
		"(1 - cos(x))/x^2":    {0.99, 0, 0.5, 0.5},
		"floor(5*x) - 2":      {8, -2, 2, 0},
		"1 + sqrt(x)":         {4, 0, 2, 1},
		"log(x)":              {2 * depth, -depth, 0, depth},
		"log(abs(x - 1/3))":   {4*depth - 2, -depth, 0, 2 * depth},
		"(1 - x)^(-1/4)":      {0x1p33, 0, 0x1p32, 0x1p32},
		"x^(1/2)*cos(log(x))": {1, -0.2, 1, 0x1p-64},
	} {
		s, err := newSurvey(t.Context(), function(t, formula))
		if err != nil {
			t.Fatalf("%s: %v", formula, err)
		}
		covered := 0.0
		for _, tile := range s.tiles {
			covered += tile.Length.Float()
		}
		if got := s.variation.Float(); got < want.variation || got > 50*want.variation || covered < 1-1e-15 {
			t.Errorf("%s has the variation %g, want %g; its tiles cover %g", formula, got, want.variation, covered)
		}
		if s.values.Lo().Float() > want.lo || s.values.Hi().Float() < want.hi || s.tails.Float() < want.tails || want.tails == 0 && s.tails.Float() != 0 {
			t.Errorf("%s has the values %v and ΣS = %v, want %+v", formula, s.values, s.tails, want)
		}
	}
}

// The factor of x is too near 0 for a ball to show its sign.
func TestAJumpThatIsNotFoundIsNamed(t *testing.T) {
	_, err := newSurvey(t.Context(), function(t, "sign(x*(sin(1) - 0.8414709848078965066525))"))
	if err == nil || !strings.Contains(err.Error(), "may jump") {
		t.Errorf("got %v", err)
	}
}

func TestBoundsOfALogarithm(t *testing.T) {
	c, phi := constants(t), function(t, "log(x)")
	s, _ := newSurvey(t.Context(), phi)
	b, err := c.Bounds(t.Context(), phi)
	if err != nil {
		t.Fatal(err)
	}
	tails := s.tails.Float()
	if !near(b.w.Float(), 1.5*58*4*s.variation.Float()) || !near(b.tau.Float(), 4*cutOff*tails/3) || !near(b.eta.Float(), 192*0x1p-64*math.Sqrt(436)*tails) || !near(b.Tail(ball.AtMost(9)).Float(), 6*b.eta.Float()) {
		t.Errorf("W, τ and η are %g, %g and %g", b.w, b.tau, b.eta)
	}
	// The worst error of norm ε and height H lies on [0, ε/H]. With the mean 0, half of it lies where φ is near 0.
	const epsilon = 1e-8
	worst := func(norm, height float64) float64 { return norm * (1 - math.Log(norm/height)) }
	if got, want := b.Pairing(t.Context(), ball.Exact(0), ball.AtMost(epsilon), Size{}), worst(epsilon/2, b.w.Float()/2); got.Float() < want || got.Float() > 2*want {
		t.Errorf("the pairing is %g, and the worst case %g", got, want)
	}
	if got, want := b.Pairing(t.Context(), ball.Exact(0), ball.AtMost(epsilon), Size{Mass: ball.AtMost(epsilon)}), worst(epsilon, b.w.Float()/2); got.Float() < want || got.Float() > 2*want {
		t.Errorf("with a mass the pairing is %g, and the worst case %g", got, want)
	}
	if got, want := b.Carried(t.Context(), ball.Exact(-1), ball.AtMost(1e-7), ball.AtMost(epsilon), Size{Sup: ball.AtMost(1)}), 1e-7+worst(epsilon, 3)-epsilon; got.Float() < want || got.Float() > 2*want {
		t.Errorf("δ is %g, and the worst case %g", got, want)
	}
}

func TestErrorOfASolution(t *testing.T) {
	b := Bounds{Constants: Constants{amplifier: linear{10, 0.01}, v: ball.AtMost(4)}, w: ball.AtMost(100)}
	if got := b.Solution(ball.AtMost(0.5), Size{Mass: ball.AtMost(2), Variation: ball.AtMost(7)}); !near(got.Float(), 10*0.5+0.01*(100+7+2*4)+2) {
		t.Errorf("got %g", got)
	}
	for _, bad := range []float64{math.NaN(), math.Inf(1)} {
		if got := b.Solution(ball.AtMost(bad), Size{}); got.Float() <= math.MaxFloat64 {
			t.Errorf("the residual %g gives %g", bad, got)
		}
	}
}

// blind is an amplifier that does not look at its arguments.
type blind struct{}

func (blind) Error(_, _ ball.Upper) ball.Upper { return ball.AtMost(1) }

func TestNoAmplifierIsAskedAboutAnUnboundedResidual(t *testing.T) {
	b := Bounds{Constants: Constants{amplifier: blind{}}}
	if got := b.Solution(ball.Unbounded(), Size{}); got.IsFinite() {
		t.Errorf("got %v", got)
	}
}

// In floats the term of Lemma V5 is far below rounding, so no forgery can show it.
func TestTheCutOffWidensAFinding(t *testing.T) {
	found := withTail("variance.phi", mean.Enclosure{Ball: ball.Exact(2)}, ball.AtMost(1))
	if got := found.Proved.Lo.String() + " " + found.Proved.Hi.String(); got != "1/1 3/1" {
		t.Errorf("got %s", got)
	}
}
