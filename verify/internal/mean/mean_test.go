package mean

import (
	"context"
	"fmt"
	"math"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/system"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// skew returns a baker's map with a cut at 1/3 and the given fibre maps. Its
// invariant density is 1, which is also the stored one.
func skew(t *testing.T, left, right string) *Measure {
	t.Helper()
	p, err := problem.Parse(fmt.Appendf(nil, "name = 'baker'\n[[branch]]\ndomain = ['0', '1/3']\nT = '3*x'\nG = '%s'\n"+
		"[[branch]]\ndomain = ['1/3', '1']\nT = '(3*x-1)/2'\nG = '%s'", left, right))
	if err != nil {
		t.Fatal(err)
	}
	s, err := system.New(p)
	if err != nil {
		t.Fatal(err)
	}
	return &Measure{System: s, Marginal: steps(0.5, 1, 1)}
}

// lebesgue returns a map whose physical measure is the area.
func lebesgue(t *testing.T) *Measure {
	t.Helper()
	return skew(t, "y/3", "(2*y+1)/3")
}

// steps stands for f = 1 by a density with one jump. All its sums are exact.
func steps(at, before, after float64) Marginal {
	return Marginal{
		Mesh: []system.Span{{Lo: 0, Hi: at}, {Lo: at, Hi: 1}},
		Model: func(i int, _ system.Span) taylor.Model {
			return taylor.Constant(ball.Exact([]float64{before, after}[i]))
		},
		Mass:      ball.Exact(at*before + (1-at)*after),
		Sup:       max(before, after),
		Error:     at*math.Abs(before-1) + (1-at)*math.Abs(after-1),
		Variation: 2,
	}
}

// area returns the area measure on a grid with power-of-two sides.
func area(columns, rows int) *Plane {
	p := &Plane{Columns: proof.Grid(columns), Rows: proof.Grid(rows)}
	for i := range columns * rows {
		p.Column, p.Row = append(p.Column, int32(i/rows)), append(p.Row, int32(i%rows))
		p.Mass = append(p.Mass, 1/float64(columns*rows))
	}
	return p
}

func observe(t *testing.T, m *Measure, text string) ball.Ball {
	t.Helper()
	e, err := new(formula.Scope).Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return m.Observable(t.Context(), e)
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
	tiles := []tile{{length: 1, values: ball.Between(4, 5)}, {length: 0.25, values: ball.Undefined(), absolute: 2}}
	if _, _, outside := cutOff(tiles, 0.1); !(outside.Hi() >= 3) {
		t.Errorf("got %v, want 2 + 0.25·4", outside)
	}
}

// A cut that is known only roughly must widen the mean, and not move it.
func TestTheEnclosureOfACutIsPaidFor(t *testing.T) {
	m := lebesgue(t)
	m.Plane = area(4, 64)
	for _, end := range []*system.End{&m.System.Pieces[0].Hi, &m.System.Pieces[1].Lo} {
		end.At = system.Span{Lo: 0.3125, Hi: 0.375}
	}
	requireHolds(t, "in x", observe(t, m, "1 + x"), 1.5, 0.2)
	requireHolds(t, "in y", observe(t, m, "(y-1/2)^2"), 1.0/12, 0.1)
}

func TestMeansOfAnExactPlaneMeasure(t *testing.T) {
	m := lebesgue(t)
	for _, c := range []struct {
		columns, rows int
		integral
	}{
		{1, 32, integral{"y^2", 1.0 / 3, 3e-4}},
		{1, 64, integral{"(1-y)^1.5", 0.4, 1e-3}},
		{32, 512, integral{"x^2*y^2", 1.0 / 9, 2e-4}},
		{8, 2048, integral{"x^4*(y-1/2)^2", 1.0 / 60, 2e-3}},
		{64, 64, integral{"sqrt(x)*exp(y)", 2 * (math.E - 1) / 3, 1e-3}},
		{64, 64, integral{"log(x)*y^2", -1.0 / 3, 0.2}},
		{2, 2, integral{"sin(9*x)*(y-1/2)^2", (1 - math.Cos(9)) / 108, 1}},
	} {
		m.Plane = area(c.columns, c.rows)
		requireHolds(t, c.text, observe(t, m, c.text), c.want, c.radius)
	}
}

// Moving the mass d from the upper row to the lower one makes V = d/2.
func TestEachTermOfLemmaM2IsNeeded(t *testing.T) {
	m := lebesgue(t)
	m.Plane = area(1, 2)
	m.Plane.Mass, m.Plane.Error = []float64{0.75, 0.25}, 0.125
	requireHolds(t, "Lipschitz", observe(t, m, "3*y"), 1.5, 0.38)
	requireHolds(t, "Lipschitz, falling", observe(t, m, "-3*y"), -1.5, 0.38)

	m.Plane = area(1024, 2)
	m.Plane.Mass[0], m.Plane.Mass[1], m.Plane.Error = 0x1p-10, 0, 0x1p-12
	parts := m.function(func(*system.Piece) *formula.Expr {
		e, _ := new(formula.Scope).Parse("y*x^-0.99")
		return e
	})
	// The first column holds 93 of the 100 in ∫ℓ. Its share is within ±47, and the
	// excess of ℓ over Λ adds more than as much again.
	if got := m.acrossFibres(t.Context(), parts); !(got.Rad > 120 && got.Rad < 160) {
		t.Errorf("with an unbounded slope: %v", got)
	}
}

func TestSteepestCoversTheWholeFibre(t *testing.T) {
	for _, text := range []string{"-y^40", "(1-y)^40"} {
		e, _ := new(formula.Scope).Parse(text)
		part := fibrePart{piece: lebesgue(t).System.Pieces[0], slope: e}
		if got := part.steepest(system.Span{Lo: 0, Hi: 0.25}); !(got.Hi() >= 1) {
			t.Errorf("%s: %v", text, got)
		}
	}
}

func TestMeansThatDoNotExist(t *testing.T) {
	m := lebesgue(t)
	if got := observe(t, m, "y"); got.IsFinite() {
		t.Errorf("a mean in y without a stored measure: %v", got)
	}
	m.Plane = area(4, 4)
	for _, text := range []string{"1/x", "1/(x-1/3)", "log(x-1/2)", "sqrt(0.999-x)", "y/x", "y + 0*log(y-1/4)", "1/(y-1/5)"} {
		if got := observe(t, m, text); got.IsFinite() {
			t.Errorf("%s: %v", text, got)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got := m.Exponents(ctx); got.Unstable.IsFinite() {
		t.Errorf("after cancellation: %v", got.Unstable)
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
		e := m.Exponents(t.Context())
		requireHolds(t, "unstable", e.Unstable, unstable, c.radius)
		requireHolds(t, "stable", e.Stable, stable, c.radius)
		dimension := m.Dimension(t.Context(), e)
		requireHolds(t, "dimension", dimension, 1-unstable/stable, c.radius)
		if plain := e.Unstable.Div(e.Stable); c.stored.Error > 0 && !(dimension.Rad < 0.8*plain.Rad) {
			t.Errorf("nothing cancels: %v against %v", dimension, plain)
		}
		for _, failed := range []Exponents{{Unstable: ball.Between(0, 1), Stable: e.Stable}, {Unstable: e.Unstable, Stable: e.Stable.Neg()}} {
			if got := m.Dimension(t.Context(), failed); got.IsFinite() {
				t.Errorf("a dimension without S4: %v", got)
			}
		}
	}
}

// The formulas of M2 and M4 are checked on a stored measure that is taken to be exact.
func TestCurvedFibresEnterTheDimension(t *testing.T) {
	m := skew(t, "(1+y)^2/16", "1 - (1+y)^2/16")
	m.Plane = area(1, 1024)
	unstable, stable := math.Log(3)-2*math.Ln2/3, -math.Ln2-1
	e := m.Exponents(t.Context())
	requireHolds(t, "stable", e.Stable, stable, 1e-6)
	requireHolds(t, "dimension", m.Dimension(t.Context(), e), 1-unstable/stable, 1e-6)
}

func TestTilingHasABudget(t *testing.T) {
	m := lebesgue(t)
	e, _ := new(formula.Scope).Parse("sin(5000*x)")
	work := &tiler{marginal: &m.Marginal, tolerance: 1e-13, halvings: 10}
	if !work.tilePiece(m.System.Pieces[0], e) || len(work.tiles) > 150 {
		t.Errorf("%d tiles", len(work.tiles))
	}
}

func TestTheStoredSupremumBoundsAShare(t *testing.T) {
	p, work := lebesgue(t).System.Pieces[0], &tiler{marginal: &Marginal{Sup: 8}}
	if got := work.bySize(p, p.DT, system.Span{Lo: 0, Hi: 0.25}).share; !(got.Lo() <= -6 && got.Hi() >= 6) {
		t.Errorf("got %v, want ±8·3/4", got)
	}
}

// With a large ε the cut-off levels meet, and H decides the width.
func TestTheHeightCountsBothDensities(t *testing.T) {
	e, _ := new(formula.Scope).Parse("y*x^-0.99")
	width := func(variation, sup float64) (along, across float64) {
		m := lebesgue(t)
		m.Marginal.Error, m.Marginal.Variation, m.Marginal.Sup = 0x1p-10, variation, sup
		m.Plane = area(1, 2)
		m.Plane.Error = 0x1p-10
		return m.alongMiddle(t.Context(), function{e, e}).Rad, m.acrossFibres(t.Context(), function{e, e}).Rad
	}
	// Over 90 of the 100 in ∫x^−0.99 lies above any level that is chosen.
	if along, across := width(20, 1); along < 45*11 || across < 45*11 {
		t.Errorf("with Var f = 20: %v and %v", along, across)
	}
	if along, _ := width(2, 100); along < 45*101 {
		t.Errorf("with sup f̃ = 100: %v", along)
	}
}

func TestAnInterruptedSumIsUndefined(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if mean, _ := (&Measure{Plane: area(2, 2)}).storedMean(ctx, nil); mean.IsFinite() {
		t.Errorf("got %v", mean)
	}
}

func TestAnUndefinedBallHasNoRadius(t *testing.T) {
	if r := radius(ball.Ball{Mid: math.Inf(1)}); r.IsFinite() {
		t.Errorf("got %v", r)
	}
}
