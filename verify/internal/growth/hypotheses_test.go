package growth

import (
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/systems"
)

func parsed(t *testing.T, text string) *problem.Problem {
	t.Helper()
	p, err := problem.Parse([]byte("name = 'test'\n"+text), 3)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// someTails stands for the tails of a map. Its methods must not be called.
type someTails struct{ Tails }

func TestAQuantityNeedsItsHypotheses(t *testing.T) {
	const open, attractor, entropy = "open = true\n", "[statistics]\nattractor = true", "[statistics]\nentropy = true"
	unit := func(T string) string { return systems.Branch("0", "1", T) }
	for _, c := range []struct {
		problem, claim, cause string
		tails                 Tails
	}{
		{open + unit("3*x") + systems.G("y/2") + attractor, claims.AttractorDimension, "the map is open", nil},
		{unit("x/4") + systems.G("y/2") + attractor, claims.AttractorDimension, "an iterate of T expands", nil},
		{unit("1/2") + systems.G("y/2") + attractor, claims.AttractorDimension, "an iterate of T expands", nil},
		{unit("x") + systems.G("y/2 + sqrt(x)/2") + attractor, claims.AttractorDimension, "(∂G/∂x)/T′ is bounded", nil},
		{open + unit("x + 2"), claims.EscapeRate, "infinite", nil},
		{unit("x") + systems.Observable("1/x") + "[statistics]\npressure = ['phi']", claims.Pressure("phi"), "bounded above", nil},
		{unit("x") + entropy, claims.Entropy, "the entropy is infinite", someTails{}},
		{unit("x") + systems.G("y/2") + attractor, claims.AttractorDimension, "only pressures", someTails{}},
	} {
		p := Prover{core.New(parsed(t, c.problem), nil), c.tails}
		p.Kind = draft.Bare
		_, quantities := p.Quantities(t.Context(), p.Open(&certificates.Certificate{Format: 3}, nil))
		q := quantities[slices.IndexFunc(quantities, func(q Quantity) bool { return q.Claim == c.claim })]
		if q.Obstacle == nil || !strings.Contains(q.Obstacle.Error(), c.cause) {
			t.Errorf("%s: got %v, want %q", c.problem, q.Obstacle, c.cause)
		}
	}
}

func TestTheHypothesesOfARepeller(t *testing.T) {
	for T, cause := range map[string]string{
		"3*x":                         "",
		"x/2":                         "no iterate",
		"3*x*(1 - x)":                 "away from 0",
		"3*x + x^3*sin(x^(-2))/10000": "bounded variation",
	} {
		laps, err := dynamics.Laps(t.Context(), parsed(t, "open = true\n"+systems.Branch("0", "0.75", T)))
		if err != nil {
			t.Fatal(err)
		}
		halves, _ := meshOf([]point{floatPoint(0), floatPoint(0.5), floatPoint(1)})
		found, err := surveyOn(t.Context(), operator(laps, func(p *dynamics.Piece) *formula.Expr { return p.W }), halves)
		if err == nil {
			_, err = (&ratesOf{laps, found}).repeller()
		}
		if (err == nil) != (cause == "") || err != nil && !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want %q", T, err, cause)
		}
	}
}
