package mixing

import (
	"errors"
	"math"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/systems"
)

func failsAt(err error, check string) bool {
	var failure *proof.Failure
	return errors.As(err, &failure) && failure.Check == check
}

// sampled returns lower bounds, up to rounding, on the supremum and the variation of W_r on x.
func sampled(s *dynamics.System, x dynamics.Span, r int) (sup, variation float64) {
	const n = 2000
	before, wordBefore := 0.0, 0
	for i := range n {
		w, word, point := 1.0, 0, x.Lo+(x.Hi-x.Lo)*(float64(i)+0.4142)/n
		for range r {
			p := s.Meeting(dynamics.Point(point))[0]
			w, word, point = w*p.W.Float(point), word*len(s.Pieces)+p.Index, p.T.Float(point)
		}
		if i > 0 && word != wordBefore {
			variation += before + w // W_r is 0 at the cut between them
		} else if i > 0 {
			variation += math.Abs(w - before)
		}
		sup, before, wordBefore = max(sup, w), w, word
	}
	return sup, variation
}

func TestWeightsBoundTheSampledOnes(t *testing.T) {
	for _, formula := range []string{"2*x", "17/5*x", "2.9 - 2.5*x", "2*x + x*(1 - x)/2", "2.5*x^0.75", "3*x + sin(6*pi*x)/20", "3 - 2*x - x^2",
		"3*(2*x/(3 - 2*x) + 1/2)/(1 + 2*(2*x/(3 - 2*x) + 1/2)) + 3*x + sin(25*x)/15", // with points of inflection
		"2*x + (x + 4)^2 - x^2 - 8*x + x^2/300",                                      // nearly level, in disguise
	} {
		s := systems.Wrapped(t, formula)
		for r := 1; r <= 3; r++ {
			leaves := make([]dynamics.Span, 23)
			for i := range leaves {
				leaves[i] = proof.Grid(len(leaves)).Cell(i)
			}
			weights, err := newWeigher(t.Context(), s).leaves(leaves, r)
			if err != nil {
				t.Fatal(err)
			}
			var total, totalBound float64
			for i, w := range weights {
				sup, variation := sampled(s, leaves[i], r)
				if !(sup <= w.sup.Float()+1e-12 && variation <= w.variation.Float()+1e-9) {
					t.Errorf("%s, r = %d, on %v: (%v, %v) is bounded by %v", formula, r, leaves[i], sup, variation, w)
				}
				total, totalBound = total+variation, totalBound+w.variation.Float()
			}
			if !(totalBound <= 4*total) {
				t.Errorf("%s, r = %d: the variation %v is bounded by %v", formula, r, total, totalBound)
			}
		}
	}
}

// For 2x mod 1, W_r = 2⁻ʳ drops to 0 at the multiples of 2⁻ʳ, all of which are ties.
func TestWeightsAtTies(t *testing.T) {
	for _, c := range []struct {
		leaf        dynamics.Span
		r           int
		least, most float64 // drops
	}{
		{dynamics.Unit, 1, 2, 2}, {dynamics.Unit, 4, 30, 30},
		{dynamics.Span{Lo: 0, Hi: 0.5}, 1, 1, 2}, {dynamics.Span{Lo: 0.5, Hi: 1}, 1, 1, 2}, {dynamics.Span{Lo: 0.25, Hi: 0.5}, 2, 2, 6},
	} {
		weights, err := newWeigher(t.Context(), systems.Wrapped(t, "2*x")).leaves([]dynamics.Span{c.leaf}, c.r)
		if drops := math.Ldexp(weights[0].variation.Float(), c.r); err != nil || !(c.least <= drops && drops <= c.most+1e-9) {
			t.Errorf("%v: %v drops, %v", c, drops, err)
		}
	}
}

func TestInequalityOfGroups(t *testing.T) {
	leaves := []dynamics.Span{{Lo: 0, Hi: 0.125}, {Lo: 0.125, Hi: 0.25}, {Lo: 0.25, Hi: 0.875}, {Lo: 0.875, Hi: 1}}
	weights := []weight{{ball.AtMost(0.5), ball.Exact(0.125).Hi()}, {ball.AtMost(0.25), ball.Exact(0.125).Hi()}, {ball.AtMost(0.25), ball.Exact(0.25).Hi()}, {ball.AtMost(0.5), ball.Exact(0).Hi()}}
	if q := inequality(2, leaves, weights, []int32{0, 0, 1, 2}); q != (Inequality{2, ball.AtMost(0.75), ball.AtMost(1)}) || q.Variation().Float() != 4 {
		t.Errorf("got %v, and the variation %v", q, q.Variation())
	}
}

func TestBadPartitionsAreRefused(t *testing.T) {
	for check, cases := range map[string][][]int32{"partition-iterate": {{2}, {1, 3, 2}, {1, 65}}, "lasota-yorke": {{1}}, "partition": {{1, 1}}} {
		for _, iterates := range cases {
			n := len(iterates)
			w := Partition{Iterate: iterates, Group: make([]int32, n), Lo: make([]float64, n), Hi: slices.Repeat([]float64{1}, n)}
			if _, err := w.Inequalities(t.Context(), systems.Wrapped(t, "2*x")); !failsAt(err, check) {
				t.Errorf("%v: got %v, want %s", iterates, err, check)
			}
		}
	}
}

func TestTooManyBranchesAreRefused(t *testing.T) {
	w := newWeigher(t.Context(), systems.Wrapped(t, "2*x"))
	w.parts.Store(maxParts - 100)
	if _, err := w.leaves([]dynamics.Span{dynamics.Unit}, 64); !failsAt(err, "partition-size") {
		t.Errorf("got %v", err)
	}
}

// A leaf that ends on a cut has a loose end there, so both sides of the cut count.
func TestAnUndecidedCutCountsOnBothSides(t *testing.T) {
	for _, leaf := range []dynamics.Span{{Lo: 0.25, Hi: 0.5}, {Lo: 0.5, Hi: 0.75}} {
		weights, err := newWeigher(t.Context(), systems.Wrapped(t, "2*x")).leaves([]dynamics.Span{leaf}, 1)
		if err != nil || !(weights[0].variation.Float() >= 1) {
			t.Errorf("%v: %v, %v", leaf, weights, err)
		}
	}
}

// Here w = 1/(3 + cos 2πx) runs from ¼ to ½ and back, so the step is halved; both halves count.
func TestHalvedStepsAddUp(t *testing.T) {
	s := systems.Wrapped(t, "3*x + sin(2*pi*x)/(2*pi)")
	middle := s.Pieces[1]
	want := 2 * (0.5 - middle.W.Float(middle.Core().Lo))
	for _, detail := range []float64{0, 32} {
		w := newWeigher(t.Context(), s)
		w.detail = detail
		if got := w.step(middle, middle.Hull()); got.sup.Below(0.5) || !got.variation.IsFinite() || got.variation.Below(want) {
			t.Errorf("detail %v: %v, want at least 0.5 and %v", detail, got, want)
		}
	}
}

// A slope that swings for ever takes seconds to refuse, so derivatives without an enclosure are put in here.
func TestAVariationWithoutABoundOnOneLeafHasNone(t *testing.T) {
	s := systems.Wrapped(t, "2*x")
	p := *s.Pieces[0]
	p.DW = formula.Constant(exact.Number{})
	if got := newWeigher(t.Context(), s).step(&p, p.Hull()); got.variation.IsFinite() {
		t.Errorf("got %v", got)
	}
}

func TestAShapeThatIsNotKnownWeighsNothing(t *testing.T) {
	p := systems.Wrapped(t, "2*x").Pieces[0]
	if got := (shape{{Span: p.Hull(), slope: ball.Unbounded()}}).weigh(p, p.Hull()); got.sup.IsFinite() || got.variation.IsFinite() {
		t.Errorf("got %v", got)
	}
}
