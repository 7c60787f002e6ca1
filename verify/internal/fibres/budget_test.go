package fibres

import (
	"context"
	"errors"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/systems"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// doubling is the doubling map with this G.
func doubling(t *testing.T, g string) *dynamics.System {
	t.Helper()
	return systems.New(t, systems.Mod1("2*x")+systems.G(g))
}

// Each job takes far more than the budget, though it halves no box and no tile.
func TestEveryLoopSpends(t *testing.T) {
	const budget = 100_000
	plain := doubling(t, "y/3")
	long := doubling(t, "y/3 + 1/3 + (0"+strings.Repeat(" + x", 900)+")/9000")
	singular := doubling(t, "y/3 + 1/3 + tanh(log(x) + x + x + x)/10")
	steep := plain.Parts(t.Context(), parse(t, "y/sqrt(x)^3"))
	for name, job := range map[string]func(ctx context.Context){
		"a long G with a short derivative": func(ctx context.Context) { _ = proveKept(ctx, long, 2) },
		"the germs of G":                   func(ctx context.Context) { _ = proveKept(ctx, singular, 2) },
		"the slices of a rim":              func(ctx context.Context) { bounds{rim: 0.125}.overRim(ctx, steep) },
		"a tile that has no halves": func(ctx context.Context) {
			x := dynamics.Span{Lo: 0.5, Hi: 0.5 + 0x1p-53}
			integrand{weights: &weights{mesh: []dynamics.Span{x}}, steps: parse(t, "y").Steps(), cost: 2 * budget, inner: x}.integral(ctx, shareGuide{})
		},
	} {
		ctx, end := work.Begin(t.Context(), budget, nil)
		if job(ctx); !errors.Is(context.Cause(ctx), work.ErrBudget) {
			t.Errorf("%s: the budget is not spent", name)
		}
		end()
	}
}

func TestNothingIsKnownOnceTheWorkMustStop(t *testing.T) {
	ctx, s, y := systems.Stopped(t), systems.New(t, systems.Mod1("2*x")+systems.G("y/3")), parse(t, "y")
	if newProgram(ctx, y, nil).run(dynamics.Unit, dynamics.Unit, ball.AtMost(1)).swing.IsFinite() {
		t.Error("a disc has a swing")
	}
	if overSlices(ctx, &s.Pieces[0].Segment, y, dynamics.Unit).IsFinite() {
		t.Error("a rim has an integral")
	}
	w, err := newWeights([]float64{1}, piecewise.Rows{Lo: []float64{0}, Hi: []float64{1}, Coefficients: [][]float64{{1}}})
	if err != nil {
		t.Fatal(err)
	}
	if _, _, err := w.norms(ctx, w.functions[0]); err == nil {
		t.Error("the weights have norms")
	}
}
