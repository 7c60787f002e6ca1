package noise

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/gaussian"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/systems"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

func noisy(t *testing.T, parameters, formula, noise string) (*problem.Problem, *dynamics.System) {
	t.Helper()
	p, err := problem.Parse([]byte("name = 'test'\n[parameters]\n"+parameters+"\n"+systems.Branch("0", "1", formula)+"[noise]\n"+noise), 3)
	if err != nil {
		t.Fatal(err)
	}
	laps, err := dynamics.Laps(t.Context(), p)
	if err != nil {
		t.Fatal(err)
	}
	return p, laps
}

// sample is a map with noise, as a problem states it and in floats.
type sample struct {
	formula, noise string
	at             func(x float64) float64
	kernel         func(u float64) float64
	wraps          bool
}

func flat(lo, hi float64) func(float64) float64 {
	return func(u float64) float64 {
		if lo < u && u < hi {
			return 1 / (hi - lo)
		}
		return 0
	}
}

var samples = []sample{
	{"3.9*x*(1 - x)", "uniform = ['-0.07', '0.21']\nboundary = 'reflect'", func(x float64) float64 { return 3.9 * x * (1 - x) }, flat(-0.07, 0.21), false},
	{"7*x^2 - 2", "uniform = ['0.1', '0.33']\nboundary = 'wrap'", func(x float64) float64 { return 7*x*x - 2 }, flat(0.1, 0.33), true},
	{"min(2*sqrt(x), 1.3) - 0.4", "uniform = ['-1.3', '1.1']\nboundary = 'reflect'", func(x float64) float64 { return min(2*math.Sqrt(x), 1.3) - 0.4 }, flat(-1.3, 1.1), false},
	{"1 - 5*x^3", "sigma = '0.1'\nboundary = 'reflect'", func(x float64) float64 { return 1 - 5*x*x*x },
		func(u float64) float64 { return math.Exp(-50*u*u) / (0.1 * math.Sqrt(2*math.Pi)) }, false},
}

// density is that of the next point at t, from T(x) = y.
func (s sample) density(y, t float64) (sum float64) {
	for n := math.Floor(y) - 3; n <= y+4; n++ {
		if s.wraps || math.Mod(n, 2) == 0 {
			sum += s.kernel(n + t - y)
		} else {
			sum += s.kernel(n + 1 - t - y)
		}
	}
	return sum
}

func middle(i, of int) float64 { return (float64(i) + 0.5) / float64(of) }

// The mean time to regenerate solves τ = 1 + Pτ − s·(the mean of τ on A). A fine quadrature finds it, with the shares of the chain.
func TestTheWaitIsAboveTheTrueOneAndNearIt(t *testing.T) {
	const level, nodes = 7, 384
	for _, s := range samples {
		p, laps := noisy(t, "", s.formula, s.noise)
		c, err := newChain(t.Context(), laps, law{p.Noise}, level, stretch{100, 16})
		if err != nil {
			t.Fatal(err)
		}
		rows := make([][]float64, nodes)
		for i := range rows {
			y, total := s.at(middle(i, nodes)), 0.0
			for j := range nodes {
				rows[i] = append(rows[i], s.density(y, middle(j, nodes)))
				total += rows[i][j]
			}
			share := c.shares[int(math.Floor(y*(1<<level)))&(c.period-1)]
			for j := range nodes {
				if rows[i][j] /= total; 300 <= j && j < 348 {
					if s.density(y, middle(j, nodes)) < share*8*(1-1e-12) {
						t.Fatalf("%s: the share %g is too large at %g", s.formula, share, middle(i, nodes))
					}
					rows[i][j] -= share / 48
				}
			}
		}
		waits := make([]float64, nodes)
		for range 200 {
			for i, row := range rows {
				wait := 1.0
				for j, chance := range row {
					wait += chance * waits[j]
				}
				waits[i] = wait
			}
		}
		v, _ := c.guessWaits(t.Context(), 1000)
		if got, err := c.wait(t.Context(), v); err != nil || !(slices.Max(waits) <= got.Float() && got.Below(1.5*slices.Max(waits))) {
			t.Errorf("%s: the bound is %v (%v), and the time about %g", s.formula, got, err, slices.Max(waits))
		}
		small := slices.Clone(v)
		for m := range small {
			small[m] /= 1024
		}
		if got, _ := c.wait(t.Context(), small); got.IsFinite() {
			t.Errorf("%s: values below 1, whose rounding is not bounded, give %v", s.formula, got)
		}
		// Whatever is proposed, no less is proved.
		random := rand.New(rand.NewPCG(1, 2))
		for _, change := range []func(float64) float64{
			func(v float64) float64 { return v + random.Float64()/10 }, func(v float64) float64 { return v * v },
			func(float64) float64 { return 1 }, func(v float64) float64 { return -v }, func(float64) float64 { return math.NaN() },
		} {
			other := slices.Clone(v)
			for m := range other {
				other[m] = change(other[m])
			}
			if got, _ := c.wait(t.Context(), other); got.Below(slices.Max(waits)) {
				t.Errorf("%s: a changed guess gives %v", s.formula, got)
			}
		}
	}
}

// Lemma N3, for each cell of T(x) and both its ends. The cells are coarse and V has one spike or one pit, so that each term counts.
func TestTheBoundOnOneStepHoldsForARoughFunction(t *testing.T) {
	const level, cells, nodes, tall = 4, 16, 16 * 256, 1000
	for _, s := range append([]sample{
		{"1 - x", "uniform = ['-0.11', '0.3']\nboundary = 'reflect'", func(x float64) float64 { return 1 - x }, flat(-0.11, 0.3), false},
		{"x", "uniform = ['-0.3', '0.11']\nboundary = 'wrap'", func(x float64) float64 { return x }, flat(-0.3, 0.11), true},
		{"x", "uniform = ['-e', 'e']\nboundary = 'wrap'", func(x float64) float64 { return x }, flat(-0.25, 0.25), true},
	}, samples...) {
		p, laps := noisy(t, "e = '0.2 ± 0.05'", s.formula, s.noise)
		c, err := newChain(t.Context(), laps, law{p.Noise}, level, stretch{12, 2})
		if err != nil {
			t.Fatal(err)
		}
		// The chances that the next point lands in J, and anywhere, with its image in each cell.
		onTarget, fromEdge := make([]float64, c.period), make([][]float64, c.period)
		for m := range fromEdge {
			fromEdge[m] = make([]float64, c.period)
		}
		for i := range nodes {
			x := middle(i, nodes)
			to := int(math.Floor(s.at(x)*cells)) & (c.period - 1)
			if 12 <= x*cells && x*cells < 14 {
				onTarget[to] += cells / 2.0 / nodes
			}
			for m := range fromEdge {
				fromEdge[m][to] += s.density(float64(m)/cells, x) / nodes
			}
		}
		for odd := range 2 * c.period {
			v := slices.Repeat([]float64{[]float64{1, tall}[odd%2]}, c.period)
			v[odd/2] = 1 + tall - v[odd/2]
			rises, _, err := c.rises(t.Context(), v)
			for at := range 2 * c.period {
				m, end := at/2, at%2
				want := -v[m]
				for to, chance := range fromEdge[(m+end)%c.period] {
					want += (chance - c.shares[m]*onTarget[to]) * v[to]
				}
				if err != nil || !(want <= rises[m]+0.003*tall) {
					t.Fatalf("%s: with %v, from cell %d V rises by %g, past the bound %g (%v)", s.formula, v, m, want, rises[m], err)
				}
			}
		}
	}
}

func uniformDensity(t *testing.T) *piecewise.Function {
	one, err := piecewise.New(piecewise.Rows{Lo: []float64{0}, Hi: []float64{1}, Coefficients: [][]float64{{1}}})
	if err != nil {
		t.Fatal(err)
	}
	return one
}

// From T(x) = 0, reflection doubles the density of the noise. The next point then has the density 10 on [0, 0.1].
func TestTheVariationAfterAReflection(t *testing.T) {
	if p, _ := noisy(t, "", "0", "uniform = ['-0.1', '0.1']\nboundary = 'reflect'"); (law{p.Noise}).variation().Below(20) {
		t.Errorf("got %v, want at least 20", law{p.Noise}.variation())
	}
}

// The uniform density is stationary, so the residual is little but the error of the image.
func TestTheResidualOfGaussianNoiseCountsTheErrorOfTheImage(t *testing.T) {
	p, laps := noisy(t, "", "x", "sigma = '0.1'\nboundary = 'wrap'")
	one := uniformDensity(t)
	q, err := gaussian.New(laps, p.Noise).Image(t.Context(), one, 1e-3)
	if err != nil {
		t.Fatal(err)
	}
	q.Breaks = withMiddles(q.Breaks, one.Mesh)
	distance, _ := (*image)(q).distance(t.Context(), one)
	if got, err := stepOf(laps, law{p.Noise})(t.Context(), one, one, 1e-3); err != nil || got.Beats(distance.Add(q.Error)) {
		t.Errorf("got %v (%v), want %v and %v", got, err, distance, q.Error)
	}
}

// Lemma N6 is sharp here: the noise is shifted, or stretched, or for the points that a jump passes put elsewhere.
func TestTheMoveOfTheOperatorOverARange(t *testing.T) {
	for _, c := range []struct {
		formula, noise string
		want           float64
	}{
		{"0.5 + d", "['0', '0.2']", 0.01},
		{"0.5", "['d', '0.2']", 0.01},
		{"0.5 + sign(x - 0.5 - d)/4", "['0', '0.2']", 0.002},
		{"sqrt(abs(x - 0.4 - d/100))", "['0', '0.2']", 1.4e-4}, // 2·1e-5·Var T/0.2, with a cusp that takes many halvings
	} {
		p, laps := noisy(t, "d = '0 ± 0.001'", c.formula, "uniform = "+c.noise)
		prover := Prover{core.New(p, laps)}
		if prover.Density = uniformDensity(t); prover.chooseStep(t.Context()) != nil {
			t.Fatal("there is no centre")
		}
		if _, moved, err := prover.Box.Residual(t.Context(), 1e-3); err != nil || moved.Below(0.999*c.want) || !moved.Below(4*c.want) {
			t.Errorf("%s with %s moves by %v (%v), want %g", c.formula, c.noise, moved, err, c.want)
		}
		if _, err := prover.Box.Extend(regeneration{}); err == nil {
			t.Error("an amplifier of the centre is taken for the box")
		}
	}
}

func randomFunction(t *testing.T, random *rand.Rand, cells int) (*piecewise.Function, func(float64) float64) {
	rows := piecewise.Rows{Coefficients: make([][]float64, 4)}
	for i := range cells {
		rows.Lo, rows.Hi = append(rows.Lo, float64(i)/float64(cells)), append(rows.Hi, float64(i+1)/float64(cells))
		for j := range rows.Coefficients {
			rows.Coefficients[j] = append(rows.Coefficients[j], random.NormFloat64())
		}
	}
	g, err := piecewise.New(rows)
	if err != nil {
		t.Fatal(err)
	}
	return g, func(x float64) (sum float64) {
		i := int(x * float64(cells))
		for _, column := range slices.Backward(rows.Coefficients) {
			sum = sum*(2*(x*float64(cells)-float64(i))-1) + column[i]
		}
		return sum
	}
}

func TestTheImageUnderUniformNoiseIsThatOfAQuadrature(t *testing.T) {
	const nodes = 35_000
	random := rand.New(rand.NewPCG(3, 4))
	for _, s := range samples[:3] {
		p, laps := noisy(t, "", s.formula, s.noise)
		g, at := randomFunction(t, random, 7)
		q, err := uniform{laps, law{p.Noise}}.image(t.Context(), g, 1e-9)
		if err != nil {
			t.Fatal(err)
		}
		for range 8 {
			point, want := random.Float64(), 0.0
			for i := range nodes {
				want += at(middle(i, nodes)) * s.density(s.at(middle(i, nodes)), point) / nodes
			}
			if got := q.Model(dynamics.Point(point)).Range(); !(math.Abs(got.Mid-want) < 2e-3 && got.Rad < 1e-6) {
				t.Errorf("%s: Pg(%g) is %v, want %g", s.formula, point, got, want)
			}
			// A span that crosses tiles holds the values at its points.
			if wide := q.Model(dynamics.Span{Lo: point / 2, Hi: (1 + point) / 2}).Range(); !(math.Abs(wide.Mid-want) <= wide.Rad+2e-3) {
				t.Errorf("%s: round %g Pg is %v, want %g", s.formula, point, wide, want)
			}
		}
	}
}

// One step takes every density to the uniform one, so the residual of g against h is ‖∫g − h‖.
func TestTheResidualUnderNoiseAsWideAsTheCircle(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	p, laps := noisy(t, "", "4*x*(1 - x)", "uniform = ['0.3', '1.3']\nboundary = 'wrap'")
	g, _ := randomFunction(t, random, 9)
	h, at := randomFunction(t, random, 5)
	want := 0.0
	for i := range 10_000 {
		want += math.Abs(g.Mass.Mid-at(middle(i, 10_000))) / 10_000
	}
	if got, err := stepOf(laps, law{p.Noise})(t.Context(), g, h, 1e-9); err != nil || got.Below(want-1e-6) || !got.Below(1.2*want) {
		t.Errorf("got %v (%v), want %g", got, err, want)
	}
}

func TestTheBoundsOfALawHoldOverItsRange(t *testing.T) {
	for noise, kernel := range map[string]func(size, u float64) float64{
		"uniform = ['-s', '2*s']": func(size, u float64) float64 { return flat(-size, 2*size)(u) },
		"sigma = 's'":             func(size, u float64) float64 { return math.Exp(-u*u/(2*size*size)) / (size * math.Sqrt(2*math.Pi)) },
	} {
		p, _ := noisy(t, "s = '0.1 ± 0.01'", "x", noise+"\nboundary = 'wrap'")
		n := law{p.Noise}
		for _, size := range []float64{0.09, 0.11} {
			distance := 0.0
			for cell := -64.0; cell < 64; cell++ {
				mass, least := 0.0, math.Inf(1)
				for i := range 500 {
					u := (cell + middle(i, 500)) / 64
					mass, least = mass+kernel(size, u)/32000, min(least, kernel(size, u)/64)
					distance += math.Abs(kernel(size, u)-kernel(0.1, u)) / 32000
				}
				if gotMass, gotLeast := n.below(dynamics.Span{Lo: cell / 64, Hi: (cell + 1) / 64}); gotMass > mass+1e-9 || gotLeast > least+1e-15 {
					t.Errorf("%s: cell %g has %g and %g, above %g and %g", noise, cell, gotMass, gotLeast, mass, least)
				}
			}
			if got := n.distance(law{p.Centre.Noise}); got.Below(distance-1e-3) || !got.Below(1.3*distance) || n.height().Below(kernel(size, 0)-1e-12) {
				t.Errorf("%s: the distance is %v for %g, and the height %v", noise, got, distance, n.height())
			}
		}
	}
}

func TestAPartOfATileKeepsItsError(t *testing.T) {
	whole := tile{y: dynamics.Unit, rest: taylor.Variable(0, 1).Widen(ball.AtMost(0.01))}
	if got := whole.at(taylor.Variable(0.25, 0.5)); !(0.01 <= got.Rad && got.Rad < 0.011) {
		t.Errorf("got %v", got)
	}
}

func TestASpentBudgetEndsTheResiduals(t *testing.T) {
	p, laps := noisy(t, "d = '0 ± 0.001'", "x + d", "uniform = ['0', '0.2']\nboundary = 'wrap'")
	g, _ := randomFunction(t, rand.New(rand.NewPCG(9, 10)), 2)
	ctx, end := work.Begin(t.Context(), 1, nil)
	defer end()
	q := image{Model: func(dynamics.Span) taylor.Model { return taylor.Model{} }}
	if got, err := q.distance(ctx, g); err == nil || got.IsFinite() {
		t.Errorf("the distance is %v (%v)", got, err)
	}
	if got := (box{core.New(p, laps)}).gap(ctx, dynamics.Unit); got.IsFinite() {
		t.Errorf("the gap is %v", got)
	}
}

func TestACentreWithoutLapsIsRefused(t *testing.T) {
	p, laps := noisy(t, "d = '0 ± 0.001'", "x + d", "uniform = ['0', '0.2']\nboundary = 'wrap'")
	p.Centre.Branches[0].T = p.Centre.Branches[0].T.LogAbs()
	if failed, ok := errors.AsType[*proof.Failure](Prover{core.New(p, laps)}.chooseStep(t.Context())); !ok || failed.Check != "range-centre" {
		t.Errorf("got %v", failed)
	}
}

func TestTheAmplifierOfRegeneration(t *testing.T) {
	if got := (regeneration{ball.AtMost(7)}).Error(ball.Unbounded(), ball.AtMost(0.5)); got.Float() != 5 {
		t.Errorf("got %v, want 5", got)
	}
}

func TestTooManyTermsAreRefused(t *testing.T) {
	p, laps := noisy(t, "", "sin(40*x)", "uniform = ['-1000', '1000']\nboundary = 'wrap'")
	g, _ := randomFunction(t, rand.New(rand.NewPCG(7, 8)), 1)
	_, err := stepOf(laps, law{p.Noise})(t.Context(), g, g, 1)
	if failed, ok := errors.AsType[*proof.Failure](err); !ok || failed.Check != "residual-size" {
		t.Errorf("got %v", err)
	}
}
