package mean

import (
	"context"
	"math"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/systems"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// skew returns a baker's map with a cut at 1/3 and the given fibre maps. Its
// invariant density is 1, which is also the stored one.
func skew(t *testing.T, left, right string) *measure {
	t.Helper()
	return &measure{System: systems.New(t, systems.Baker(left, right)), Marginal: steps(0.5, 1, 1)}
}

type measure struct {
	System *dynamics.System
	Marginal
}

// lebesgue returns a map whose physical measure is the area.
func lebesgue(t *testing.T) *measure {
	t.Helper()
	return skew(t, "y/3", "(2*y+1)/3")
}

// steps stands for f = 1 by a density with one jump. All its sums are exact.
func steps(at, before, after float64) Marginal {
	return Marginal{
		Mesh: []dynamics.Span{{Lo: 0, Hi: at}, {Lo: at, Hi: 1}},
		Model: func(i int, _ dynamics.Span) taylor.Model {
			return taylor.Constant(ball.Exact([]float64{before, after}[i]))
		},
		Mass:      ball.Exact(at*before + (1-at)*after),
		Sup:       ball.AtMost(max(before, after)),
		Error:     ball.AtMost(at*math.Abs(before-1) + (1-at)*math.Abs(after-1)),
		Variation: ball.AtMost(2),
	}
}

func observe(t *testing.T, m *measure, text string) ball.Ball {
	t.Helper()
	e, err := new(formula.Scope).Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	value, _ := m.Mean(t.Context(), m.System.Parts(t.Context(), e), 0)
	return value.Ball
}

func requireHolds(t *testing.T, name string, got ball.Ball, want, radius float64) {
	t.Helper()
	if !(math.Abs(got.Mid-want) <= got.Rad+0x1p-52*math.Abs(want) && got.Rad <= radius) {
		t.Errorf("%s: got %v, want %v within %v", name, got, want, radius)
	}
}

type integral struct {
	text         string
	want, radius float64
}

func TestMeansOfAnExactDensity(t *testing.T) {
	m := lebesgue(t)
	for _, c := range []integral{
		{"x^2", 1.0 / 3, 1e-13},
		{"sin(300*x)", (1 - math.Cos(300)) / 300, 1e-12},
		{"log(x)", -1, 1e-12},
		{"x*log(x)", -0.25, 1e-13},
		{"log(abs(x-1/3))", math.Log(1.0/3)/3 + 2*math.Log(2.0/3)/3 - 1, 1e-11},
		{"log(abs(x-1/5))", math.Log(0.2)/5 + 0.8*math.Log(0.8) - 1, 1e-11},
		{"abs(x-1/3)^-0.5", 2*math.Sqrt(1.0/3) + 2*math.Sqrt(2.0/3), 1e-6},
		{"sqrt(1-x^2)", math.Pi / 4, 1e-13},
		{"abs(x-1/pi)", 0.5 - 1/math.Pi + 1/math.Pi/math.Pi, 1e-13},
		{"7", 7, 2e-15},
	} {
		requireHolds(t, c.text, observe(t, m, c.text), c.want, c.radius)
	}
}

// Each stored density is wrong in the way that one term of Lemma M1 pays for.
func TestEachTermOfLemmaM1IsNeeded(t *testing.T) {
	for name, c := range map[string]struct {
		stored Marginal
		integral
	}{
		"oscillation": {steps(0.5, 1.125, 0.875), integral{"(x-1/2)/(abs(x-1/2) + 1e-4)", 0, 0.13}},
		"mass":        {steps(0.5, 1+0x1p-10, 1+0x1p-10), integral{"100 + x", 100.5, 0.1}},
		"upper tail":  {steps(0x1p-20, 0, 1), integral{"x^-0.9", 10, 7}},
		"lower tail":  {steps(0x1p-20, 0, 1), integral{"-x^-0.9", -10, 7}},
		"upper peak":  {steps(0x1p-20, 0, 1), integral{"(x+1e-9)^-2", 1e9 - 1, 1e12}},
		"lower peak":  {steps(0x1p-20, 0, 1), integral{"-(x+1e-9)^-2", 1 - 1e9, 1e12}},
		"last tile":   {steps(0x1p-20, 0, 1), integral{"x^-0.999", 1000, 4000}},
	} {
		m := lebesgue(t)
		m.Marginal = c.stored
		requireHolds(t, name, observe(t, m, c.text), c.want, c.radius)
	}
}

func TestUnboundedTilesCountInFull(t *testing.T) {
	tiles := []Tile{{Length: ball.AtMost(1), Values: ball.Closed(4, 5)}, {Length: ball.AtMost(0.25), Values: ball.Undefined(), Absolute: ball.AtMost(2)}}
	if _, _, outside := CutOff(tiles, ball.AtMost(0.1), ball.AtMost(0.5)); !(outside.Float() >= 3) {
		t.Errorf("got %v, want 2 + 0.25·4", outside)
	}
}

func TestMeansThatDoNotExist(t *testing.T) {
	m := lebesgue(t)
	for _, text := range []string{"1/x", "1/(x-1/3)", "log(x-1/2)", "sqrt(0.999-x)"} {
		if got := observe(t, m, text); got.IsFinite() {
			t.Errorf("%s: %v", text, got)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got, err := m.Mean(ctx, Expansion(m.System), 0); got.IsFinite() || err == nil {
		t.Errorf("after cancellation: %v", got)
	}
}

func TestAFailureNamesItsPlaceAndCause(t *testing.T) {
	m := lebesgue(t)
	for text, want := range map[string]string{"sqrt(3/4 - x)": "integrable for x in [0.75, 0.75]", "exp(1000 + x)": "too large for 64-bit floats"} {
		e, _ := new(formula.Scope).Parse(text)
		if _, err := m.Mean(t.Context(), m.System.Parts(t.Context(), e), 0); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", text, err)
		}
	}
}

func TestExponentsAndDimension(t *testing.T) {
	unstable, stable := math.Log(3)-2*math.Ln2/3, -math.Log(4)/3-2*math.Log(3)/3
	for _, c := range []struct {
		stored Marginal
		radius float64
	}{{steps(0.5, 1, 1), 1e-13}, {steps(0.25, 1+0x3p-10, 1-0x1p-10), 1e-3}} {
		m := skew(t, "y/4", "1 - y/3")
		m.Marginal = c.stored
		u, _ := m.Mean(t.Context(), Expansion(m.System), 0)
		s, _ := m.Mean(t.Context(), Contraction(m.System), 0)
		requireHolds(t, "unstable", u.Ball, unstable, c.radius)
		requireHolds(t, "stable", s.Ball, stable, c.radius)
		dimension, _ := m.Dimension(t.Context(), m.System, u.Ball, s.Ball, ball.Ball{}, 0)
		requireHolds(t, "dimension", dimension, 1-unstable/stable, c.radius)
		if plain := u.Div(s.Ball); c.stored.Error.Float() > 0 && !(dimension.Rad < 0.8*plain.Rad) {
			t.Errorf("nothing cancels: %v against %v", dimension, plain)
		}
		for _, failed := range [][2]ball.Ball{{ball.Closed(0, 1), s.Ball}, {u.Ball, s.Neg()}} {
			if got, err := m.Dimension(t.Context(), m.System, failed[0], failed[1], ball.Ball{}, 0); got.IsFinite() || err == nil {
				t.Errorf("a dimension without S4: %v", got)
			}
		}
	}
}

func TestTilingHasABudget(t *testing.T) {
	m := lebesgue(t)
	e, _ := new(formula.Scope).Parse("sin(5000*x)")
	work := &tiler{ctx: t.Context(), marginal: &m.Marginal, guide: &effort.Tiling{Tolerance: 1e-13, Budget: halving.Budget{Halvings: new(10)}}}
	if work.tilePart(dynamics.Part{Segment: &m.System.Pieces[0].Segment, Formula: e}) != nil || len(work.tiles) > 150 {
		t.Errorf("%d tiles", len(work.tiles))
	}
}

func TestTheStoredSupremumBoundsAShare(t *testing.T) {
	p, work := lebesgue(t).System.Pieces[0], &tiler{ctx: t.Context(), marginal: &Marginal{Sup: ball.AtMost(8)}}
	if got := work.bySize(dynamics.Part{Segment: &p.Segment, Formula: p.DT}, dynamics.Span{Lo: 0, Hi: 0.25}).Share; !(got.Lo().Float() <= -6 && got.Hi().Float() >= 6) {
		t.Errorf("got %v, want ±8·3/4", got)
	}
}

// With a large ε the cut-off levels meet, and H decides the width. Over 90 of the 100 in ∫x^−0.99 lies above any level.
func TestTheHeightCountsBothDensities(t *testing.T) {
	for _, c := range [][2]float64{{20, 1}, {2, 100}} {
		m := lebesgue(t)
		m.Error, m.Variation, m.Sup = ball.AtMost(0x1p-10), ball.AtMost(c[0]), ball.AtMost(c[1])
		if got := observe(t, m, "x^-0.99/2"); got.Rad < 45*(c[0]/2+c[1]) {
			t.Errorf("with Var f and sup f̃ at %v: %v", c, got)
		}
	}
}

// A cut that is known only roughly must widen the mean, and not move it.
func TestTheEnclosureOfACutIsPaidFor(t *testing.T) {
	m := lebesgue(t)
	for _, end := range []*dynamics.End{&m.System.Pieces[0].Hi, &m.System.Pieces[1].Lo} {
		end.At = dynamics.Span{Lo: 0.3125, Hi: 0.375}
	}
	requireHolds(t, "in x", observe(t, m, "1 + x"), 1.5, 0.2)
}

func TestNoTileHasAShareOnceTheWorkMustStop(t *testing.T) {
	m := lebesgue(t)
	if got, _ := m.Mean(systems.Stopped(t), Expansion(m.System), 0); got.IsFinite() {
		t.Errorf("got %v", got)
	}
	stopped := &tiler{ctx: systems.Stopped(t)}
	if tile, loose := stopped.tile(Expansion(m.System)[0], 0, dynamics.Unit); tile.hasShare() || loose {
		t.Errorf("got %+v, %t", tile, loose)
	}
}
