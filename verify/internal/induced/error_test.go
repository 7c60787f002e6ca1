package induced

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/systems"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// proverOf proves the stage measure of a kept run, whose observable is replaced.
func proverOf(t *testing.T, name, observables string) *Prover {
	run := must(certificates.Open("../../testdata/format-3/" + name))
	text := strings.Replace(string(run.Problem()), `mean = "x"`, `mean = "x"`+"\n"+observables, 1)
	v := &Prover{Proved: core.New(must(problem.Parse([]byte(text), 3)), nil)}
	certificate, _ := run.Certificate(certificates.Measure)
	s := v.Open(certificate, func(name string, maxRows int) (*certificates.Table, error) {
		return run.TableWithin(certificates.Measure, name, maxRows)
	})
	for _, step := range []func(context.Context, *core.Stage) error{v.ProveCharts, v.ProveAmplifier, v.ProveDensity} {
		if err := step(t.Context(), s); err != nil {
			t.Fatal(err)
		}
	}
	return v
}

func TestBesideANeutralPoint(t *testing.T) {
	v := proverOf(t, "neutral", "")
	checkResidual(t, v.atlas)
	checkWake(t, v.amplifier.inequality)

	// An arc that covers a span must give it a term.
	c, f := v.atlas[0], equation{v.density, v.density}
	if got := f.values(c, f.terms(c)[:1], dynamics.Span{Lo: 0.5, Hi: 0.6}); got.IsFinite() {
		t.Errorf("without its term the residual is %v", got)
	}
}

// Lemma I9, for a function that is 1 + s/edge on the cell below an edge, and 0 elsewhere. On the chart Δ(s) = s·(s/2)^¼.
func checkResidual(t *testing.T, a atlas) {
	for _, edge := range []float64{0x1p-10, 0x1p-100, 0x1p-214, 0x1p-216, 0x1p-250} { // from the fourth on, Δ is less than a float
		f := &density{atlas: a, on: slices.Repeat([]*piecewise.Function{must(piecewise.New(piecewise.Rows{
			Lo: []float64{0}, Hi: []float64{1}, Coefficients: [][]float64{{0}},
		}))}, len(a))}
		f.on[0] = must(piecewise.New(piecewise.Rows{
			Lo: []float64{0, edge / 2, edge, 2 * edge}, Hi: []float64{edge / 2, edge, 2 * edge, 1}, Coefficients: [][]float64{{0, 1.75, 0, 0}, {0, 0.25, 0, 0}},
		}))
		var integrals [4]float64
		var sup float64
		for _, tile := range must(equation{f, f}.residual(t.Context(), 1e-3))[0] {
			if integrals[tile.cell] += tile.integral.Float(); tile.span.Lo == edge {
				sup = tile.sup.Float()
			}
		}
		// What crosses the edge is the residual above it. Below it r < 0, and L keeps mass.
		crossing := 2 * edge * math.Pow(edge/2, 0.25) / 4
		if least := crossing * (1 - 3*math.Pow(edge, 0.25) - 1e-9); !(integrals[1] >= least && integrals[2] >= least && sup >= 1.5) {
			t.Errorf("at %g the integrals are %v and the height %g, but %g crosses", edge, integrals, sup, crossing)
		}
		if !(integrals[1]+integrals[2] <= 200*crossing) {
			t.Errorf("at %g the integrals are %v, though only %g crosses", edge, integrals, crossing)
		}
	}
}

// The boxes of Lemma I10 lie above the images of a sliver, until one is wide or meets a tip.
func checkWake(t *testing.T, q *inequality) {
	follow := func(chart int, span dynamics.Span) *wake {
		tiles := make([][]tile, len(q.atlas))
		tiles[chart] = []tile{{span: span, sup: ball.AtMost(1)}}
		return newWake(t.Context(), q, tiles)
	}
	w := follow(1, dynamics.Span{Lo: 0.3, Hi: 0.3 + 1e-15})
	chart, s, height := 1, 0.3, 1.0
	for _, b := range w.passed {
		if b.Index != chart || !b.span.Holds(dynamics.Point(s)) || !(b.height.Float() >= height*(1-1e-12)) {
			t.Fatalf("the box %v of the height %v misses the point %g of chart %d, with the height %g", b.span, b.height, s, chart, height)
		}
		step, _ := q.image(chart, s)
		chart, s, height = step.Chart, step.S, height*step.Weight
	}
	if len(w.passed) < 20 || !(w.left.norm.Float() > 1e-17 && w.left.variation.Float() > 0) || !w.left.rough.AtMost(0) || !(w.on(q.atlas[1], one).Float() > 1e-15/4/0.3*0.9) {
		t.Errorf("after %d boxes there is left %v", len(w.passed), w.left)
	}
	// The end of chart 3 is ¾, which goes to the anchor ½.
	if w = follow(3, dynamics.Span{Lo: 1 - 1e-9, Hi: 1}); !(w.left.rough.Float() >= 0.99e-9/4) {
		t.Errorf("of a box that comes to a tip there is left %v", w.left)
	}
}

func TestARangeOfOrdersRoundOneIsNotCalledCritical(t *testing.T) {
	text := "name = \"map\"\n[parameters]\nk = \"1 ± 1e-13\"\n" + systems.Branch("-1", "1", "1 - 2*abs(x)^k")
	v := &Prover{Proved: core.New(must(problem.Parse([]byte(text), 3)), nil)}
	if err := v.ProveCharts(t.Context(), nil); err != nil {
		t.Fatal(err)
	}
	if v.state(); !strings.Contains(v.Hypotheses[0], "may be critical") {
		t.Error(v.Hypotheses[0])
	}
}

func TestBesideACriticalPoint(t *testing.T) {
	want := map[string]float64{"root": math.Gamma(0.25) / math.Gamma(0.75) / math.Sqrt(math.Pi), "fold": -math.Log(4), "jump": 0.19153603, "far": 1000.5}
	v := proverOf(t, "critical", "root = \"x^(-1/4)\"\nfold = \"log(1 - T)\"\njump = \"atan(1/(x - 1/3))\"\nfar = \"1000 + x\"")
	ctx, pieces := t.Context(), v.System.Pieces
	var x mean.Function
	for _, o := range v.Problem.Observables {
		phi := v.System.Observable(ctx, o)
		if o.Name == "mean" {
			x = phi
		} else if got := must(v.MeanOf(ctx, phi, 0)); !(math.Abs(got.Mid-want[o.Name]) <= got.Rad && got.Rad < 0.1) {
			t.Errorf("the mean of %s is %v, want %g", o.Name, got.Ball, want[o.Name])
		}
	}

	// Lemma I12: the error of the mass divides.
	e := newDistance(ctx, v.amplifier, v.density, must(equation{v.density, v.density}.residual(ctx, 1e-7)))
	near := must(e.mean(ctx, pieces, x))
	e.total = ball.AtMost(0.5)
	if far := must(e.mean(ctx, pieces, x)); !(near.Rad >= e.norm.Float()/2 && far.Rad > 1.9*near.Rad) {
		t.Errorf("the radii are %g and %g, for the error %v", near.Rad, far.Rad, e.norm)
	}
	stopped, stop := context.WithCancel(ctx)
	stop()
	if got, err := e.mean(stopped, pieces, x); err == nil {
		t.Errorf("without its patches the mean is %v", got.Ball)
	}

	// Theorem I13: the errors of a pairing, and the observables that it excludes.
	if got := v.pair(ctx, centred{phi: x, offset: ball.AtMost(1), sup: ball.AtMost(2)}, v.density, ball.AtMost(3)); !(got.Rad >= 6.99) {
		t.Errorf("the pairing is %v", got)
	}
	if _, err := v.centre(ctx, "mean"); err == nil {
		t.Error("an observable is centred without its mean")
	}
	step := must((&formula.Scope{Further: true}).Parse("sign(x - 1/3)"))
	v.Means = []core.Mean{{Claim: claims.Observable("mean"), Phi: x.Map(func(*formula.Expr) *formula.Expr { return step })}}
	if _, err := v.centre(ctx, "mean"); !errors.Is(err, errUnbounded) {
		t.Errorf("for jumps that are not cut, got %v", err)
	}
}
