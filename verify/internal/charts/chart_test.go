package charts

import (
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

// chartOf returns a chart at 0, for formulas of T, T′ and T″ that need not fit each other.
func chartOf(t *testing.T, length ball.Ball, formulas [3]string) (*Chart, error) {
	t.Helper()
	var parsed [3]*formula.Expr
	for i, text := range formulas {
		var err error
		if parsed[i], err = (&formula.Scope{Further: true}).Parse(text); err != nil {
			t.Fatal(err)
		}
	}
	piece := &dynamics.Piece{Increasing: true, T: parsed[0], DT: parsed[1], DDT: parsed[2]}
	c := &Chart{Piece: piece, Anchor: exact.Int(0), Side: 1, Length: length, image: exact.Int(0), heading: 1}
	return c, c.expand()
}

func TestATipWithoutItsGermsIsRefused(t *testing.T) {
	for name, formulas := range map[string][3]string{
		"a slope of the wrong sign":      {"x", "-1", "0"},
		"a slope that is not integrable": {"x", "1/x", "0"},
		"no second derivative":           {"x^2", "2*x", "log(x - 2)"},
		"no value":                       {"log(x - 2)", "1", "0"},
	} {
		if _, err := chartOf(t, ball.Exact(0.5), formulas); err == nil {
			t.Errorf("%s passes", name)
		}
	}
	if _, err := chartOf(t, ball.Closed(0, 1e-9), [3]string{"x", "1", "0"}); err == nil {
		t.Error("a length that may be 0 passes")
	}
}

func TestAnInverseStaysInItsArc(t *testing.T) {
	line, square := [3]string{"x", "1", "0"}, [3]string{"2*x^2", "4*x", "4"}
	for _, c := range []struct {
		formulas [3]string
		image    dynamics.Span
		defined  bool
	}{
		{line, dynamics.Span{Lo: 0.25, Hi: 1.75}, true},
		{line, dynamics.Span{Lo: -0.25, Hi: 1}, false},
		{line, dynamics.Span{Lo: 0.25, Hi: 2.125}, false},
		{square, dynamics.Span{Lo: 0.5, Hi: 1}, true},
		{square, dynamics.Span{Lo: 0.015, Hi: 1}, false}, // the slope falls too far within the guessed reach
	} {
		from, err := chartOf(t, ball.Exact(0.5), c.formulas)
		if err != nil {
			t.Fatal(err)
		}
		if s, _ := (&Passage{From: from, Scale: ball.Exact(1)}).Inverse(c.image); s.IsFinite() != c.defined {
			t.Errorf("the inverse of %s on %v is %v", c.formulas[0], c.image, s.Range())
		}
	}
}
