package plane

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/systems"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// baker is a baker's map with a cut at 1/3, whose invariant density is 1, with the area as the stored measure.
type baker struct {
	System   *dynamics.System
	Marginal mean.Marginal
	fibreMeans
}

// newBaker takes the two fibre maps, and the sides of the grid, which are powers of two.
func newBaker(t *testing.T, left, right string, columns, rows int) *baker {
	t.Helper()
	b := &baker{fibreMeans: fibreMeans{variation: ball.AtMost(2)}}
	b.System = systems.New(t, systems.Baker(left, right))
	b.system = b.System
	one := func(int, dynamics.Span) taylor.Model { return taylor.Constant(ball.Exact(1)) }
	b.Marginal = mean.Marginal{Mesh: []dynamics.Span{dynamics.Unit}, Model: one, Mass: ball.Exact(1), Sup: ball.AtMost(1), Variation: ball.AtMost(2)}
	var column, row []int32
	for i := range columns * rows {
		column, row = append(column, int32(i/rows)), append(row, int32(i%rows))
	}
	cells, err := NewCells(proof.Grid(columns), proof.Grid(rows), column, row)
	if err != nil {
		t.Fatal(err)
	}
	if b.Measure, err = NewMeasure(cells, "mass", slices.Repeat([]float64{1 / float64(len(row))}, len(row))); err != nil {
		t.Fatal(err)
	}
	return b
}

// keepsArea returns a map whose physical measure is the area.
func keepsArea(t *testing.T, columns, rows int) *baker {
	t.Helper()
	return newBaker(t, "y/3", "(2*y+1)/3", columns, rows)
}

func (b *baker) observe(t *testing.T, text string) *core.Mean {
	t.Helper()
	e, err := new(formula.Scope).Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	return b.mean(t, b.System.Parts(t.Context(), e))
}

func (b *baker) mean(t *testing.T, phi mean.Function) *core.Mean {
	m := &core.Mean{}
	m.Along, _ = b.Marginal.Mean(t.Context(), phi.AtHalf(), 0)
	m.Across, _ = b.across(t.Context(), "", phi)
	return m
}

func requireHolds(t *testing.T, name string, got ball.Ball, want, radius float64) {
	t.Helper()
	if !(math.Abs(got.Mid-want) <= got.Rad+0x1p-52*math.Abs(want) && got.Rad <= radius) {
		t.Errorf("%s: got %v, want %v within %v", name, got, want, radius)
	}
}

// A cut that is known only roughly must widen the mean, and not move it.
func TestTheEnclosureOfACutIsPaidFor(t *testing.T) {
	b := keepsArea(t, 4, 64)
	for _, end := range []*dynamics.End{&b.System.Pieces[0].Hi, &b.System.Pieces[1].Lo} {
		end.At = dynamics.Span{Lo: 0.3125, Hi: 0.375}
	}
	requireHolds(t, "in y", b.observe(t, "(y-1/2)^2").Total(), 1.0/12, 0.1)
}

func TestMeansOfAnExactPlaneMeasure(t *testing.T) {
	for _, c := range []struct {
		columns, rows int
		text          string
		want, radius  float64
	}{
		{1, 32, "y^2", 1.0 / 3, 3e-4},
		{1, 64, "(1-y)^1.5", 0.4, 1e-3},
		{32, 512, "x^2*y^2", 1.0 / 9, 2e-4},
		{8, 2048, "x^4*(y-1/2)^2", 1.0 / 60, 2e-3},
		{64, 64, "sqrt(x)*exp(y)", 2 * (math.E - 1) / 3, 1e-3},
		{64, 64, "log(x)*y^2", -1.0 / 3, 0.2},
		{2, 2, "sin(9*x)*(y-1/2)^2", (1 - math.Cos(9)) / 108, 1},
		{64, 64, "log(abs(x-1/5))*y^2", (math.Log(0.2)/5 + 0.8*math.Log(0.8) - 1) / 3, 0.3},
	} {
		requireHolds(t, c.text, keepsArea(t, c.columns, c.rows).observe(t, c.text).Total(), c.want, c.radius)
	}
}

// Moving the mass d from the upper row to the lower one makes V = d/2.
func TestEachTermOfLemmaM2IsNeeded(t *testing.T) {
	b := keepsArea(t, 1, 2)
	b.Mass, b.vertical = []float64{0.75, 0.25}, ball.AtMost(0.125)
	requireHolds(t, "Lipschitz", b.observe(t, "3*y").Total(), 1.5, 0.38)
	requireHolds(t, "Lipschitz, falling", b.observe(t, "-3*y").Total(), -1.5, 0.38)

	b = keepsArea(t, 1024, 2)
	b.Mass[0], b.Mass[1], b.vertical = 0x1p-10, 0, ball.AtMost(0x1p-12)
	// The first column holds 93 of the 100 in ∫ℓ. Its share is within ±47, and the
	// excess of ℓ over Λ adds more than as much again.
	if got := b.observe(t, "y*x^-0.99").Across; !(got.Rad > 120 && got.Rad < 160) {
		t.Errorf("with an unbounded slope: %v", got)
	}

	b = keepsArea(t, 1, 2)
	if b.vertical, b.variation = ball.AtMost(0x1p-10), ball.AtMost(20); b.observe(t, "y*x^-0.99").Across.Rad < 45*11 {
		t.Error("the height does not count the true density")
	}
}

func TestSteepestCoversTheWholeFibre(t *testing.T) {
	for _, text := range []string{"-y^40", "(1-y)^40"} {
		e, _ := new(formula.Scope).Parse(text)
		part := fibrePart{Segment: &keepsArea(t, 1, 1).System.Pieces[0].Segment, slope: e}
		if got := part.steepest(dynamics.Span{Lo: 0, Hi: 0.25}); !(got.Hi().Float() >= 1) {
			t.Errorf("%s: %v", text, got)
		}
	}
}

func TestMeansThatDoNotExist(t *testing.T) {
	for _, text := range []string{"y/x", "y + 0*log(y-1/4)", "1/(y-1/5)", "1/y"} {
		if got := keepsArea(t, 4, 4).observe(t, text).Total(); got.IsFinite() {
			t.Errorf("%s: %v", text, got)
		}
	}
}

// Halving x cannot bound the slope of √y, so none is tried.
func TestAFunctionThatIsTooSteepSaysSo(t *testing.T) {
	b := keepsArea(t, 4, 4)
	for text, worthHalving := range map[string]bool{"sqrt(y)": false, "y/x": true} {
		steep, _ := new(formula.Scope).Parse(text)
		ctx, end := work.Begin(t.Context(), math.MaxInt64, nil)
		_, err := b.ofLipschitz(ctx, b.System.Parts(ctx, steep))
		if spent := work.Spent(ctx); !errors.Is(err, errSteep) || spent > 100_000 != worthHalving {
			t.Errorf("%s gives %v after %d operations", text, err, spent)
		}
		end()
	}
}

// The formulas of M2 and M4 are checked on a stored measure that is taken to be exact.
func TestCurvedFibresEnterTheDimension(t *testing.T) {
	b := newBaker(t, "(1+y)^2/16", "1 - (1+y)^2/16", 1, 1024)
	unstable, stable := math.Log(3)-2*math.Ln2/3, -math.Ln2-1
	u, s := b.mean(t, mean.Expansion(b.System)), b.mean(t, mean.Contraction(b.System))
	dimension, _ := b.Marginal.Dimension(t.Context(), b.System, u.Total(), s.Along.Ball, s.Across.Ball, 0)
	requireHolds(t, "stable", s.Total(), stable, 1e-6)
	requireHolds(t, "dimension", dimension, 1-unstable/stable, 1e-6)
}

func TestAnInterruptedSumIsAnError(t *testing.T) {
	b, ctx := keepsArea(t, 2, 2), systems.Stopped(t)
	if _, err := b.storedMean(ctx, nil); err == nil {
		t.Error("no error")
	}
	identity, err := NewMatrix(b.Cells, []int32{0}, []int32{0}, []float64{1})
	must(t, err)
	if _, err := identity.RoundingError(ctx, b.Measure, b.Measure, 1); err == nil {
		t.Error("a product has a rounding error")
	}
	left := b.System.Pieces[0]
	if share := b.columnShare(ctx, []fibrePart{{Segment: &left.Segment}}, 0); share.IsFinite() {
		t.Errorf("a column has the share %v", share)
	}
	r := &residualProver{Measure: b.Measure, ctx: ctx}
	if got := r.over(dynamics.Unit, 0, []arrival{{piece: left, x: left.Core()}}, 0).total(); got.IsFinite() {
		t.Errorf("an interval has the residual %v", got)
	}
}

func TestAnUndefinedBallHasNoRadius(t *testing.T) {
	if r := (ball.Ball{Mid: math.Inf(1)}).Radius(); r.IsFinite() {
		t.Errorf("got %v", r)
	}
}

func TestAFunctionThatIsSteepAtAnEndOfTheFibre(t *testing.T) {
	b := keepsArea(t, 1, 512)
	b.vertical = ball.AtMost(0x1p-10)
	requireHolds(t, "a root", b.observe(t, "sqrt(y)").Total(), 2.0/3, 0.06)
	requireHolds(t, "at the other end", b.observe(t, "x*sqrt(1 - y)").Total(), 1.0/3, 0.5)
	// Nearly all of this mean lies where y is clamped.
	requireHolds(t, "a spike", b.observe(t, "exp(-1024*sqrt(y))").Total(), 0x1p-19, 1.1)
	requireHolds(t, "a spike at the other end", b.observe(t, "exp(-1024*sqrt(1 - y))").Total(), 0x1p-19, 1.1)
	for _, text := range []string{"log(y)", "1/(1 - y)", "sqrt(abs(y - 1/3))", "sqrt(y - 1/4096)"} {
		if got := b.observe(t, text).Total(); got.IsFinite() {
			t.Errorf("%s has the mean %v", text, got)
		}
	}
}
