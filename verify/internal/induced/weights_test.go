package induced

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/charts"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/systems"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

var maps = map[string]string{
	"not full": systems.Mod1("x + 1.5*x^(4/3)"),
	"cusp":     systems.Branch("-1", "1", "1 - 2*sqrt(abs(x))"),
	"sine":     systems.Branch("0", "1", "sin(pi*x)"),
	"inner":    systems.Branch("0", "1/2", "4*x*(1 - x)") + systems.Branch("1/2", "1", "1 - 3*(x - 1/2)^2 - 16*(1 - x)*(x - 1/2)^3"),
}

func findAtlas(t *testing.T, text string) (atlas, error) {
	t.Helper()
	p, err := problem.Parse([]byte("name = \"map\"\n"+text), 3)
	if err != nil {
		t.Fatal(err)
	}
	laps, err := dynamics.Laps(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return newAtlas(t.Context(), laps)
}

func TestChartsAndWeights(t *testing.T) {
	for name, text := range maps {
		t.Run(name, func(t *testing.T) {
			a, err := findAtlas(t, text)
			if err != nil {
				t.Fatal(err)
			}
			random := rand.New(rand.NewPCG(20, 2))
			checkPassages(t, a, random)
			checkAllWeights(t, a, random)
			checkLingering(t, a)
		})
	}
}

// The passages are the map, and their inverses undo them.
func checkPassages(t *testing.T, a atlas, random *rand.Rand) {
	for _, c := range a {
		for range 10 {
			s := math.Ldexp(random.Float64(), -random.IntN(4)*random.IntN(12))
			step, found := a.image(c.Index, s)
			want := c.Piece.Image(c.Points(dynamics.Point(s)))
			if got := a[step.Chart].Points(dynamics.Point(step.S)); !found || math.Abs(got.Mid()-want.Mid()) > want.Width()+1e-14 {
				t.Fatalf("chart %d sends %g to %v, want %v", c.Index, s, got, want)
			}
			for _, p := range c.Passages {
				image := dynamics.SpanOf(p.At(s))
				if bracket := p.Preimages(image); !bracket.Holds(dynamics.Point(s)) || p.Lands() && bracket.Width() > 1e-10*s {
					t.Errorf("chart %d: the bracket of %g is %v", c.Index, s, bracket)
				}
				if inverse, _ := p.Inverse(image); inverse.Range().Sub(ball.Exact(s)).Sign() != 0 {
					t.Errorf("chart %d: the inverse at %g is %v", c.Index, s, inverse.Range())
				}
			}
		}
	}
}

// Lemma I4, against the values of W at points.
func checkAllWeights(t *testing.T, a atlas, random *rand.Rand) {
	for _, c := range a {
		for _, p := range c.Passages {
			to, whole := a[p.To.Index], p.Preimages(dynamics.Unit)
			span := dynamics.Span{Lo: whole.Lo, Hi: whole.Lo + whole.Width()*(0.1+0.9*random.Float64())}
			if !(span.Width() > 1e-6) {
				continue
			}
			checkWeights(t, c, to, p, span, a.weights(t.Context(), p, span))
		}
	}
}

func checkWeights(t *testing.T, c, to *chart, p *charts.Passage, span dynamics.Span, bounds weights) {
	at := func(s float64) (weight, damping float64) {
		_, slope := c.About(s)
		image := p.At(s).Mid
		return math.Pow(s, -c.spike) * math.Pow(image, to.spike) / slope, math.Pow(image, to.damping.Mid)
	}
	swing, inside := 0.0, c == to && c.neutral != nil
	for s := span.Hi; s*0.9 > max(span.Lo, 1e-9); s *= 0.9 {
		weight, _ := at(s)
		below, damping := at(0.9 * s)
		gain := below * damping / math.Pow(0.9*s, c.damping.Mid)
		if inside {
			gain = 1 - (1-gain)/math.Pow(0.9*s, c.order.Mid)
		}
		mass := c.size(dynamics.Span{Lo: 0.9 * s, Hi: s}).Mid * math.Pow(s, c.clock.Mid)
		change := damping * math.Abs(weight-below)
		if swing += change; !(gain <= bounds.gain.Float()+1e-6) || !(change <= bounds.source.Float()*mass+1e-12) {
			t.Fatalf("from chart %d to %d at %g: the gain is %g and the source %g, past %v", c.Index, to.Index, s, gain, change/mass, bounds)
		}
	}
	if c.neutral == nil && !(swing <= bounds.swing.Float()+1e-10 && bounds.swing.IsFinite()) {
		t.Errorf("from chart %d to %d: the swing is %g, past %v", c.Index, to.Index, swing, bounds.swing)
	}
}

// Lemma I3, against an orbit. The bounds are sharp to within a small factor.
func checkLingering(t *testing.T, a atlas) {
	for _, c := range a {
		if c.neutral == nil {
			continue
		}
		start, sum, ticks := math.Pow(1e-3, 1/c.order.Mid), 0.0, 0.0
		for s := start; s < 1; s = c.Rise(taylor.Constant(ball.Exact(s))).Mid[0] {
			sum, ticks = sum+1/math.Sqrt(s), ticks+math.Pow(s, c.clock.Mid)
		}
		bound := c.neutral.Lingering(ball.Exact(0.5)).Float() * math.Pow(start, -c.order.Mid-0.5)
		if !(sum <= bound && bound < 8*sum) || !(ticks <= c.neutral.Ticks(1).Float()) {
			t.Errorf("the sums are %g and %g, and their bounds %g and %v", sum, ticks, bound, c.neutral.Ticks(1))
		}
	}
}
