package growth

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/systems"
)

// The effort proposes only step functions that pass, so the check of Lemma K2 is tried here on others. There are two cells. Each
// feeds itself with the weight 1, and the first also feeds the second.
func TestTheInequalityRefusesAFalseStepFunction(t *testing.T) {
	one := ball.AtMost(1)
	for name, c := range map[string]struct {
		towards     side
		bound       float64
		g, residual [2]float64
		h           []float64
		want        bool
	}{
		"room enough":          {above, 1.5, [2]float64{0, 1}, [2]float64{}, []float64{0.25, 0}, true},
		"too much inflow":      {above, 1.5, [2]float64{0, 1}, [2]float64{}, []float64{0.75, 0}, false},
		"g + h vanishes":       {above, 1.5, [2]float64{0, 1}, [2]float64{}, []float64{0, 0}, false},
		"h is negative":        {above, 1.5, [2]float64{1, 9}, [2]float64{0, 1}, []float64{-0.25, 0}, false},
		"h is infinite":        {above, 1.5, [2]float64{0, 1}, [2]float64{}, []float64{1, math.Inf(1)}, false},
		"h is no number":       {below, 0.5, [2]float64{0, 1}, [2]float64{}, []float64{math.NaN(), 0}, false},
		"a residual uncovered": {above, 1.5, [2]float64{0, 1}, [2]float64{0, 0.5}, []float64{0.25, 0}, false},
		"the rate itself":      {below, 1, [2]float64{0, 1}, [2]float64{}, []float64{0, 0}, true},
		"a rate too high":      {below, 1.5, [2]float64{0, 1}, [2]float64{}, []float64{0, 0}, false},
		"nothing left of g":    {below, 1.5, [2]float64{0, 1}, [2]float64{}, []float64{0, 1}, false},
		"the bound 0":          {below, 0, [2]float64{0, 1}, [2]float64{}, []float64{0, 0}, false},
	} {
		rows := []row{{links: []link{{sources{0, 0, true}, one}}}, {links: []link{{sources{0, 0, true}, one}, {sources{1, 1, true}, one}}}}
		for i := range rows {
			rows[i].leaf = &leaf{g: ball.Exact(c.g[i]), residual: ball.Exact(c.residual[i])}
		}
		if got := proves(rows, 1, c.towards, c.bound, c.h); got != c.want {
			t.Errorf("%s: got %t", name, got)
		}
	}
}

func TestTheEdgesOfAMeshMustRise(t *testing.T) {
	wide := point{at: dynamics.Span{Lo: 0.25, Hi: 0.5}}
	misplaced, empty := point{dynamics.Point(0.25), &exact.Half}, point{at: dynamics.Span{Lo: 0.5, Hi: 0.25}}
	for _, edges := range [][]point{
		{floatPoint(0), wide, floatPoint(0.5), floatPoint(1)}, {floatPoint(0), floatPoint(0.5)}, {wide, floatPoint(1)},
		{floatPoint(0), misplaced, floatPoint(1)}, {floatPoint(0), empty, floatPoint(1)},
	} {
		if _, ok := meshOf(edges); ok {
			t.Errorf("%v passes", edges)
		}
	}
}

func TestWhichPointsEscapeAtOnce(t *testing.T) {
	p := parsed(t, "open = true\nholes = [['0.1', '0.15'], ['0.15', '0.2']]\n"+
		systems.Branch("0", "0.5", "4*x - 0.2")+systems.Branch("0.6", "1", "4*x")+"mod1 = true")
	for hundredths, want := range map[int64]bool{1: true, 5: false, 12: true, 15: false, 30: false, 40: true, 55: true, 60: false, 70: false} {
		if got := escapesAtOnce(p, exact.FromRat(big.NewRat(hundredths, 100))); got != want {
			t.Errorf("%d/100: got %t", hundredths, got)
		}
	}
}

// The map is Markov on thirds, and its middle branch decreases.
const thirds = "[[branch]]\ndomain = ['0', '1/3']\nT = '3*x'\n[[branch]]\ndomain = ['1/3', '2/3']\nT = '5/3 - 2*x'\n[[branch]]\ndomain = ['2/3', '1']\nT = '2*x - 4/3'\n"

func TestSourcesHoldEveryPreimage(t *testing.T) {
	l := operator(systems.New(t, thirds), func(p *dynamics.Piece) *formula.Expr { return p.W })
	m, ok := meshOf(exactEdges(t.Context(), l, proof.Grid(12).Mesh()))
	if !ok || m[4].lo.exact == nil || m[8].lo.exact == nil {
		t.Fatal("the thirds are not exact edges")
	}
	random := rand.New(rand.NewPCG(1, 8))
	for _, term := range l {
		im := m.image(term.Piece)
		for range 200 {
			x := term.Lo.At.Hi + term.Core().Width()*random.Float64()
			from, reached := im.sources(m[int(12*term.T.Float(x))])
			if cell := int(12 * x); !reached || cell < from.first || cell > from.last {
				t.Fatalf("%v is not among the sources %v of its image", x, from)
			}
		}
	}
	// The image of the middle branch starts exactly at ⅓.
	im := m.image(l[1].Piece)
	if _, reached := im.sources(m[3]); reached {
		t.Error("the cell below ⅓ is reached")
	}
	if from, _ := im.sources(m[4]); from != (sources{7, 7, true}) {
		t.Errorf("the cell above ⅓ has the sources %v", from)
	}
}

func TestARootMovesOnlyOutward(t *testing.T) {
	rat := func(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }
	for _, c := range [][4]float64{{-0.25, 0.5, 0.75, 1.5}, {0.25, 0.5, 1, 1.5}, {-0.5, -0.25, 0.5, 1}} {
		limits := root(rat(1), formula.Limits{Lo: rat(c[0]), Hi: rat(c[1])}, ball.AtMost(1/math.E+1e-15))
		lo, _ := limits.Lo.Float64()
		if hi, _ := limits.Hi.Float64(); lo > c[2] || lo < c[2]-1e-12 || hi < c[3] || hi > c[3]+1e-12 {
			t.Errorf("%v gives [%v, %v]", c, lo, hi)
		}
	}
	if limits := root(rat(1), between(-1, 1), ball.AtMost(1)); limits.Lo != nil || limits.Hi != nil {
		t.Errorf("without contraction the root is in %v", limits)
	}
}

func TestTheWeightOfAPressure(t *testing.T) {
	for phi, defined := range map[string]bool{
		"x - 2*log(abs(x - 2))/3 + 1": true, "-(log(x)*3 - sin(log(x)))": true, "0*log(x) + x*log(x)": true, "2*log(x - 2)": false, "0*log(x - 2)": false,
	} {
		p, _ := systems.Parse(t, systems.Mod1("2*x")+systems.Observable(phi))
		weight := pressure(p.Observables[0]).Weight(&dynamics.Piece{}, exact.Int(1)).Ball(ball.Exact(0.3), ball.Ball{})
		if want := math.Exp(p.Observables[0].Formula.Float(0.3) - 1); weight.IsFinite() != defined || defined && math.Abs(weight.Mid/want-1) > 1e-14 {
			t.Errorf("%s gives the weight %v, want %v", phi, weight, want)
		}
	}
}
