package growth

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/systems"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// A random g on a mesh that fits nothing has jumps inside the preimages of a cell, and the images of the pieces end inside cells.
func randomGuess(t *testing.T, random *rand.Rand, G string) *guess {
	laps := systems.New(t, systems.Branch("0", "0.4", "0.93 - 1.5*x - x^2")+systems.G(G)+systems.Branch("0.4", "1", "1.4*x - 0.5")+systems.G("y/3"))
	rows := piecewise.Rows{Lo: []float64{0, 0.21, 0.5, 0.77}, Hi: []float64{0.21, 0.5, 0.77, 1}, Coefficients: make([][]float64, 3)}
	for i := range 12 {
		rows.Coefficients[i%3] = append(rows.Coefficients[i%3], random.NormFloat64())
	}
	g, err := piecewise.New(rows)
	if err != nil {
		t.Fatal(err)
	}
	e := &guess{l: operator(laps, func(p *dynamics.Piece) *formula.Expr { return p.GY.AbsPower(exact.Half) }), g: g, rate: 0.7}
	e.mesh, _ = meshOf(exactEdges(t.Context(), e.l, g.Mesh))
	if e.images, err = images(t.Context(), e.l, e.mesh); err != nil {
		t.Fatal(err)
	}
	return e
}

func TestALeafHoldsTheResidualForEveryY(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 7))
	for _, G := range []string{"y*(x + 0.1)", "y*x/2 + y^2/5 + y/9"} {
		e := randomGuess(t, random, G)
		g := func(x float64) float64 {
			return e.g.Model(piecewise.CellAfter(e.g.Mesh, x), dynamics.Point(x)).Range().Mid
		}
		for range 300 {
			own, share := random.IntN(len(e.mesh)), math.Pow(2, -6*random.Float64())
			whole := e.mesh[own].hull()
			lo := whole.Lo + (1-share)*whole.Width()*random.Float64()
			l := e.bound(t.Context(), cell{floatPoint(lo), floatPoint(lo + share*whole.Width())}, own)
			at := lo + l.hull().Width()*random.Float64()
			residual := -e.rate * g(at)
			for b, term := range e.l {
				if term.ImageCore().Holds(dynamics.Point(at)) {
					x := term.InverseFloat(at)
					weight := term.Weight.AtY(exact.FromFloat(random.Float64())).Float(x)
					if residual += weight * g(x); l.weights[b].Below(weight - 1e-12) {
						t.Fatalf("the weight at %v is %v, above %v", x, weight, l.weights[b])
					}
				}
			}
			if !(math.Abs(residual-l.residual.Mid) <= l.residual.Rad+1e-12) {
				t.Fatalf("the residual at %v is %v, outside %v", at, residual, l.residual)
			}
		}
	}
}

func TestALeafThatIsCutShortSaysNothing(t *testing.T) {
	e := randomGuess(t, rand.New(rand.NewPCG(2, 7)), "y/2")
	if l := e.bound(systems.Stopped(t), e.mesh[1], 1); l.residual.IsFinite() || l.g.IsFinite() {
		t.Errorf("got %+v", l)
	}
	e.tails = []tail{{Sum{Piece: e.l[1].Piece, Values: func(dynamics.Span) ball.Ball { return ball.Exact(1) }}, e.images[1]}}
	if sum := e.addSums(systems.Stopped(t), taylor.Model{}, e.mesh[1]); sum.IsFinite() {
		t.Errorf("the tails add up to %v", sum)
	}
}

func TestAMeshPastTheLimitIsRefusedAtOnce(t *testing.T) {
	e := randomGuess(t, rand.New(rand.NewPCG(2, 7)), "y/2")
	e.l = slices.Repeat(e.l, 1<<11)
	for i := range 1 << 11 {
		e.images[0].edges = append(e.images[0].edges, floatPoint(float64(i)/(1<<11)))
	}
	_, ofCells := images(systems.Stopped(t), e.l, make(mesh, 1<<11))
	_, ofCuts := e.leaves(systems.Stopped(t), nil, guide{})
	for _, err := range []error{ofCells, ofCuts} {
		if err == nil || !strings.Contains(err.Error(), "past the limit") {
			t.Errorf("got %v", err)
		}
	}
}
