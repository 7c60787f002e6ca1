package taylor

import (
	"math"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
)

func TestAtanOfAWideModelHoldsItsValues(t *testing.T) {
	for _, hi := range []float64{1, 2, 4, 8} {
		m := Variable(0, hi).Atan()
		for _, s := range []float64{-1, 0, 1} {
			got := Polynomial(m.Mid[:], Constant(ball.Exact(s))).Range().Widen(ball.AtMost(m.Rad + 1e-14))
			if want := math.Atan(hi * (1 + s) / 2); !(got.Lo().Float() <= want && want <= got.Hi().Float()) {
				t.Errorf("on [0, %g] at s = %g the model gives %v, want %g", hi, s, got, want)
			}
		}
	}
}

func TestMaxIsAModelOnlyIfOneIsLargerThroughout(t *testing.T) {
	x, below, across := Variable(1, 3), Constant(whole(0)), Constant(whole(2))
	if x.Max(below) != x || below.Max(x) != x {
		t.Error("the larger model is not taken")
	}
	if x.Max(across).Range().IsFinite() || across.Max(x).Range().IsFinite() {
		t.Error("two models that cross have a maximum")
	}
}
