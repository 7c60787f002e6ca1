package dynamics

import (
	"strings"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/effort"
)

// Beside 0 the floats are dense, so only the least width ends the halving; elsewhere the floats run out first.
func TestHalvingEndsAtAPointThatFails(t *testing.T) {
	p := mustBuild(t, baker).Pieces[0]
	for _, point := range []float64{0, 0.3} {
		calls := 0
		err := p.cover("all is well", p.T, effort.Allow(t.Context(), effort.ForMap), func(x Span, _ ball.Ball) bool { calls++; return point < x.Lo || x.Hi < point })
		if err == nil || calls > 200 || strings.Contains(err.Error(), "y in") {
			t.Errorf("at %v, after %d tests: %v", point, calls, err)
		}
	}
	if err := p.cover("all is well", p.G, effort.Allow(t.Context(), effort.ForMap), func(Span, ball.Ball) bool { return false }); err == nil || !strings.Contains(err.Error(), "y in") {
		t.Errorf("got %v", err)
	}
}

func TestSeparationEndsAtStripsThatCannotBeHalved(t *testing.T) {
	p := mustBuild(t, baker).Pieces[0]
	for _, x := range []Span{Point(0.25), {0.25, 0.25 + 0x1p-54}, {0, 0x1p-65}} {
		work := effort.Allow(t.Context(), 1<<20)
		a := newStrip(p, Box{x, Unit}, work)
		if err := separate(a, a, work); err == nil || a.halves != nil {
			t.Errorf("%v: got %v, with the halves %v", x, err, a.halves)
		}
	}
}

func TestAPointThatMayBeEitherEndHasNoValue(t *testing.T) {
	if value := mustBuild(t, baker).Pieces[0].valueAt(0, true, true); value.IsFinite() {
		t.Errorf("got %v", value)
	}
}

func TestWidthRoundsUp(t *testing.T) {
	if width := (Span{0x1p-60, 1}).Width(); width < 1 {
		t.Errorf("got %v", width)
	}
}
