package resolvent

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/mixing"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/systems"
)

func mapOf(t *testing.T, branches ...[3]string) *dynamics.System {
	t.Helper()
	text := ""
	for _, b := range branches {
		text += systems.Branch(b[0], b[1], b[2])
	}
	return systems.New(t, text)
}

func meshOf(inner ...float64) (mesh []dynamics.Span) {
	lo := 0.0
	for _, hi := range append(slices.Sorted(slices.Values(inner)), 1) {
		mesh, lo = append(mesh, dynamics.Span{Lo: lo, Hi: hi}), hi
	}
	return mesh
}

// sampledResidual integrates |h_a − u + Lu| by the midpoint rule.
func sampledResidual(s *dynamics.System, mesh []dynamics.Span, a float64, u []float64) (sum float64) {
	const samples = 4000
	for i := range samples {
		t := (float64(i) + 0.5) / samples
		value := -a - u[piecewise.CellAfter(mesh, t)]
		if t < a {
			value++
		}
		for _, p := range s.Pieces {
			if image := p.ImageHull(); image.Lo < t && t < image.Hi {
				x := p.InverseFloat(t)
				value += u[piecewise.CellAfter(mesh, x)] * p.W.Float(x)
			}
		}
		sum += math.Abs(value) / samples
	}
	return sum
}

// For a solution of the linear system the whole residual is what averaging loses. The first map loses it only at the
// jumps of u, the second also at the ends of its pieces, and the others also through w.
func TestTheResidualBoundsTheTrueOne(t *testing.T) {
	random := rand.New(rand.NewPCG(10, 1))
	for name, s := range map[string]*dynamics.System{
		"full branches": mapOf(t, [3]string{"0", "1/3", "3*x"}, [3]string{"1/3", "1", "3*(1 - x)/2"}),
		"short images":  mapOf(t, [3]string{"0", "1/2", "0.15 + 1.4*x"}, [3]string{"1/2", "1", "1.7 - 1.6*x"}),
		"curved":        mapOf(t, [3]string{"0", "1/2", "1.1*x + 3.6*x^3"}, [3]string{"1/2", "1", "1 - sqrt(2*x - 1)"}),
		"contracting":   mapOf(t, [3]string{"0", "1/2", "1/2 + x/2 + x^2"}, [3]string{"1/2", "1", "2 - 2*x"}),
	} {
		sharpest := 0.0
		for trial := range 20 {
			inner := make([]float64, 1+trial%5)
			for i := range inner {
				inner[i] = 0.05 + 0.9*random.Float64()
			}
			o, err := newStepOperator(t.Context(), s, meshOf(inner...))
			if err != nil {
				t.Fatal(err)
			}
			u := newEquations(t.Context(), o, 1e-6).solver().propose(t.Context(), inner[0])
			if trial%4 == 3 {
				u[0] += random.NormFloat64()
			}
			proved, sampled := o.measure(inner[0], u).residual, sampledResidual(s, o.mesh, inner[0], u)
			if !(proved.Float() >= sampled-2e-3) {
				t.Errorf("%s on %v: the bound %v is below the sampled %v", name, o.mesh, proved, sampled)
			}
			sharpest = max(sharpest, sampled/proved.Float())
		}
		if sharpest < 0.5 {
			t.Errorf("%s: the residual is never more than %v of its bound", name, sharpest)
		}
	}
}

// With a constant u and one cell, only the variation of w and the ends of the pieces are left.
func TestAConstantLosesWhatLDoesToIt(t *testing.T) {
	for _, s := range []*dynamics.System{
		mapOf(t, [3]string{"0", "1/2", "x + 2*x^2"}, [3]string{"1/2", "1", "2*x - 1"}),
		mapOf(t, [3]string{"0", "1/2", "1.4*x"}, [3]string{"1/2", "1", "2*x - 1"}),
		mapOf(t, [3]string{"0", "1/2", "2*x"}, [3]string{"1/2", "1", "1.4*x - 0.4"}),
	} {
		o, err := newStepOperator(t.Context(), s, meshOf())
		if err != nil {
			t.Fatal(err)
		}
		if proved, sampled := o.measure(1, []float64{-2}).residual, sampledResidual(s, o.mesh, 1, []float64{-2}); !(sampled-1e-3 <= proved.Float() && proved.Float() < 4*sampled) {
			t.Errorf("the residual %v is bounded by %v", sampled, proved)
		}
	}
}

func TestSizesOfAKnownStep(t *testing.T) {
	o, err := newStepOperator(t.Context(), mapOf(t, [3]string{"0", "1/2", "2*x"}, [3]string{"1/2", "1", "2*x - 1"}), meshOf(0.5))
	if err != nil {
		t.Fatal(err)
	}
	// Lu = −1, so that h − u + Lu is −3/2 on the left and 3/2 on the right.
	got := o.measure(0.5, []float64{1, -3})
	if math.Abs(got.residual.Float()-1.5)+math.Abs(got.norm.Float()-3)+math.Abs(got.variation.Float()-8) > 1e-12 {
		t.Errorf("got %+v", got)
	}
	if got := o.measure(0.5, []float64{1, math.NaN()}).or(got); !math.IsNaN(got.residual.Float()) {
		t.Errorf("an undefined solution has the sizes %+v", got)
	}
}

func TestErrorIsTheLeastOfLemmaR4(t *testing.T) {
	b := &bound{main: mixing.Inequality{Iterate: 3, A: ball.AtMost(0.5)}, v: ball.Exact(10).Hi(), moved: ball.Exact(4).Hi(), gain: ball.Exact(2).Hi()}
	for _, residual := range []float64{1e3, 1e-3, 1e-14, 1e-130} {
		want := math.Inf(1)
		for k := range 500 {
			want = min(want, float64(3*k+20)*residual+2*math.Ldexp(4*7, -k))
		}
		if got := b.Error(ball.AtMost(7), ball.AtMost(residual)); !(got.Float() >= want*(1-1e-14) && got.Float() <= 1.01*want) {
			t.Errorf("residual %v: got %v, want %v", residual, got, want)
		}
	}
	if got := b.Error(ball.AtMost(7), ball.AtMost(0)); !(got.Float() > 0 && got.Float() < 1e-200) {
		t.Errorf("no residual gives the error %v", got)
	}
}

// The lemmas hold for k ≥ 0 alone, and k comes from the effort.
func TestNoRoundsAreTakenBack(t *testing.T) {
	b := &bound{main: mixing.Inequality{Iterate: 3, A: ball.AtMost(0.5)}}
	if steps, shrink := b.main.After(-2); steps != ball.AtMost(0) || shrink != ball.AtMost(1) {
		t.Errorf("got %v steps, which shrink by %v", steps, shrink)
	}
}

func TestAnUndefinedImageHasNoDent(t *testing.T) {
	o := &stepOperator{mesh: meshOf()}
	if got := o.dent(dynamics.SpanOf(ball.Undefined())); got.IsFinite() {
		t.Errorf("got %v", got)
	}
}
