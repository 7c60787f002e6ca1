package tails

import (
	"math"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/systems"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/transfer"
)

const lueroth = "floor(1/x)*((floor(1/x) + 1)*x - 1)"

// shallow keeps the pieces few.
const shallow = 6

func parse(t *testing.T, text string) *problem.Problem {
	t.Helper()
	p, err := problem.Parse([]byte("name = 'test'\n"+text), 3)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func mapOf(t *testing.T, text string) *Map {
	t.Helper()
	m, err := New(t.Context(), parse(t, text), shallow)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

// polynomial returns the function with these coefficients in 2x − 1.
func polynomial(t *testing.T, coefficients ...float64) *piecewise.Function {
	t.Helper()
	rows := piecewise.Rows{Lo: []float64{0}, Hi: []float64{1}}
	for _, c := range coefficients {
		rows.Coefficients = append(rows.Coefficients, []float64{c})
	}
	g, err := piecewise.New(rows)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// branchOf gives x_n(θ) and ω_n(θ).
type branchOf func(n, theta float64) (x, omega float64)

var branches = map[string]branchOf{
	systems.Mod1("1/x"):       func(n, theta float64) (_, _ float64) { return 1 / (n + theta), math.Pow(n+theta, -2) },
	systems.Mod1("2/(1 - x)"): func(n, theta float64) (_, _ float64) { return 1 - 2/(n+theta), 2 * math.Pow(n+theta, -2) },
	systems.Mod1("-1/x^2"):    func(n, theta float64) (_, _ float64) { return math.Pow(n+theta, -0.5), math.Pow(n+theta, -1.5) / 2 },
	systems.Mod1("-3*log(x)"): func(n, theta float64) (_, _ float64) { return math.Exp(-(n + theta) / 3), math.Exp(-(n+theta)/3) / 3 },
	systems.Branch("0", "1", lueroth): func(n, theta float64) (_, _ float64) {
		return 1/n - theta/(n*(n+1)), 1 / (n * (n + 1))
	},
}

// Each run of blocks holds the plain sum of its terms, for functions that jump inside the tail.
func TestTheBlocksHoldTheirTerms(t *testing.T) {
	random := rand.New(rand.NewPCG(20, 1))
	for text, branch := range branches {
		tail := mapOf(t, text).Tails[0]
		edge, _ := branch(float64(tail.First)+3, random.Float64())
		rows := piecewise.Rows{Lo: []float64{0, edge}, Hi: []float64{edge, 1}, Coefficients: [][]float64{{1, 1.001}, {random.Float64() / 100, random.Float64() / 100}}}
		g, err := piecewise.New(rows)
		if err != nil {
			t.Fatal(err)
		}
		from := float64(tail.First)
		for _, l := range tail.layers(t.Context(), summandOf(g, one, one), 1e-13)[:8] {
			b, theta, want := tail.blockAfter(from), random.Float64(), 0.0
			for n := b.to - 1; n >= b.from; n-- {
				x, omega := branch(n, theta)
				want += g.Compose(piecewise.CellAfter(g.Mesh, x), taylor.Constant(ball.Exact(x))).Mid[0] * omega
			}
			got, jumps := onPhases(l.sums[0], dynamics.Point(theta)), tail.place(l.u).Holds(dynamics.Point(edge))
			if math.Abs(got.Mid-want) > got.Rad+1e-14*want || !jumps && got.Rad > 1e-13 {
				t.Errorf("%s: the digits %v sum to %v, and not to %v", text, b, want, got)
			}
			from = b.to
		}
	}
}

// However early the blocks end, the rest is bounded. Here Σ 1/(n + θ)² is known by Euler and Maclaurin's formula, and the sum with a
// factor √n is more than its integral.
func TestTheRestHoldsItsTerms(t *testing.T) {
	tail, g := mapOf(t, systems.Mod1("1/x")).Tails[0], polynomial(t, 1)
	root := parse(t, systems.Mod1("x")+systems.Observable("sqrt(x)")).Observables[0].Formula
	for _, tolerance := range []float64{1, 1e-6, 1e-15} {
		for _, theta := range []float64{0, 0.3, 1} {
			want, y := 0.0, float64(tail.First)+theta
			for ; y < 1000; y++ {
				want += 1 / (y * y)
			}
			want += 1/y + 1/(2*y*y) + 1/(6*y*y*y)
			got := onPhases(tail.Sum(t.Context(), summandOf(g, one, one), tolerance)[0], dynamics.Point(theta))
			if math.Abs(got.Mid-want) > got.Rad+1e-15 || got.Rad > max(tolerance, 1e-14) {
				t.Errorf("at %v the sum is %v, and not %v", theta, want, got)
			}
		}
		least := 2 / math.Sqrt(float64(tail.First))
		if got := onPhases(tail.Sum(t.Context(), summandOf(g, one, root), max(tolerance, 1e-6))[0], dynamics.Point(0)); got.Hi().Below(least) || !got.IsFinite() {
			t.Errorf("the sum with √n is %v, and more than %v", got, least)
		}
	}
}

func TestTheMeansOfPowersAtMidpoints(t *testing.T) {
	if m := newMidpoints(ball.Exact(2)); m.sum(taylor.Model{Mid: [taylor.Terms]float64{1, math.NaN()}}).IsFinite() {
		t.Error("a model that says nothing has a sum")
	}
	for _, count := range []float64{1, 2, 7, 100} {
		m := newMidpoints(ball.Exact(count))
		for i := 0; i < taylor.Terms; i += 2 {
			want := 0.0
			for k := range int(count) {
				want += math.Pow((2*float64(k)+1)/count-1, float64(i)) / count
			}
			if got := m.means[i]; math.Abs(got.Mid-want) > got.Rad+1e-15 || got.Rad > 1e-9 {
				t.Errorf("of %v points, the power %d has the mean %v, and not %v", count, i, want, got)
			}
		}
	}
}

// Lüroth's map keeps the constant 1. Its pieces alone give less, by the length of the tail, and that is no solution.
func TestATailCannotBeLeftOutOfAResidual(t *testing.T) {
	m := mapOf(t, systems.Branch("0", "1", lueroth))
	mass, f := 1/float64(m.Tails[0].First), polynomial(t, 1)
	if r, err := m.Residual(t.Context(), transfer.Chain{f, f}, 1e-13); err != nil || !r.Below(1e-13) {
		t.Errorf("the density has the residual %v, %v", r, err)
	}
	if r, err := m.Residual(t.Context(), transfer.Chain{f, polynomial(t, 1-mass)}, 1e-13); err != nil || r.Below(mass*(1-1e-12)) {
		t.Errorf("a tail of the mass %v was left out, and the residual is %v, %v", mass, r, err)
	}
	if r, err := m.Residual(t.Context(), transfer.Chain{polynomial(t, 1e308, -1e308), f}, 1); err == nil || r.IsFinite() {
		t.Errorf("a sum that overflows gives the residual %v, %v", r, err)
	}
}

// The steepest function for its variation is a step. L and L̂ differ on it by no more than the drift, and L̂ keeps masses.
func TestTheCoarseOperatorIsNearTheTrueOne(t *testing.T) {
	for text, branch := range branches {
		m := mapOf(t, text)
		tail, distance := m.Tails[0], 0.0
		const phases = 200
		var k [phases]float64
		for i := range k { // for the function that is 1 on the half of the first branch that is further from the point
			if theta := (float64(i) + 0.5) / phases; theta < 0.5 {
				_, k[i] = branch(float64(tail.First), theta)
			}
			distance += k[i] / phases
		}
		if drift := m.drift(); drift.Times(2).Below(distance) {
			t.Errorf("%s: the drift is %v, and a step of variation 2 is moved by %v", text, drift, distance)
		}
		mesh := []dynamics.Span{{Lo: 0, Hi: 0.01}, {Lo: 0.01, Hi: 0.6}, {Lo: 0.6, Hi: 1}}
		rows, err := m.overlaps(t.Context(), mesh)
		sent := make([]ball.Ball, len(mesh))
		for _, row := range rows {
			for _, o := range row {
				sent[o.From] = sent[o.From].Add(o.Length)
			}
		}
		for j, cell := range mesh {
			if lost := sent[j].Sub(cell.Length()); err != nil || !lost.HasZero() || lost.Rad > 1e-12 {
				t.Errorf("%s: the cell %v loses %v, %v", text, cell, lost, err)
			}
		}
	}
}

func TestMapsOutsideTheClassAreRefused(t *testing.T) {
	const notOnePlace = "not seen to be one function"
	for _, c := range []struct{ text, want string }{
		{systems.Mod1("3*x"), "no argument of floor"},
		{systems.Branch("0", "1", "(1/x - floor(1/x))*(1 - x/4)"), notOnePlace},
		{systems.Branch("0", "1", "(1/x - floor(1/x))*(1 - 1/(1 + floor(1/x)))"), notOnePlace},
		{systems.Branch("0", "1", "floor(1/x)*((floor(1/x) + 1)*x - 1 + 1e-30*x)"), notOnePlace},
		// These two are Gauss's map up to a high digit, so the identity of Lemma J2 holds at first.
		{systems.Branch("0", "1", "(1/x - floor(1/x))*(3 + sign(1e6 - floor(1/x)))/4"), notOnePlace},
		{systems.Branch("0", "1", "(1/x - floor(1/x))*min(1, 1e6/floor(1/x))"), notOnePlace},
		{systems.Branch("0", "1", "(1/x - floor(1/x))*(1e6 - floor(1/x))/(1e6 - floor(1/x))"), notOnePlace},
		{systems.Branch("0", "1", "(1/x - floor(1/x))/2 + (2/x - floor(2/x))/2"), "a second floor"},
		{systems.Branch("0", "1", "(1/x - floor(1/x))*min(1, 1e3*x)"), "a kink or a jump among them"},
		{systems.Branch("0", "1", "2*(1/x - floor(1/x))"), "place within a branch, from 0 to 1: .*H2"},
		{systems.Branch("0", "1", "(1/x - floor(1/x))^2"), "place within a branch, from 0 to 1: .*H1"},
		{systems.Mod1("1/x + 1e4*sin(1/x)*x"), "not proved to be monotone|no point is found"},
		{systems.Mod1("1/x + 0*sqrt(x - 1e-30)"), "not proved to be monotone"},
		{"[parameters]\na = '2.5 ± 1e-2'\n" + systems.Mod1("a/x"), "known too roughly"},
		{systems.Branch("0", "1/2", "1/x - floor(1/x)") + systems.Branch("1/2", "1", "(2*x - 1)^2"), "H1"},
		{systems.Mod1("-log(x)/1e3"), "no point is found|known too roughly"},
		{systems.Branch("0", "1", "floor(1/sqrt(x)^3)*((floor(1/sqrt(x)^3) + 1)*sqrt(x)^3 - 1)"), "distortion"},
		{systems.Mod1("1/sin(17*pi*x)/8"), "at most 16 tails"},
		{systems.Branch("0", "1/2", "1/x - floor(1/x)") + systems.Branch("1/2", "1", "2*x"), "H2"},
	} {
		if _, err := New(t.Context(), parse(t, c.text), shallow); err == nil || !regexp.MustCompile(c.want).MatchString(err.Error()) {
			t.Errorf("%s: got %v, want %s", c.text, err, c.want)
		}
	}
}

// With the constant density of Lüroth's map, the digit n has the chance 1/(n·(n + 1)), and T is uniform and independent of it.
func TestIntegralsOfTheDigitAndOfT(t *testing.T) {
	const zeta2 = math.Pi * math.Pi / 6
	for phi, want := range map[string]float64{
		"1/floor(1/x)": zeta2 - 1, "abs(T - 1/2)/floor(1/x)": (zeta2 - 1) / 4, "1/T'": 2*zeta2 - 3, "log(abs(T'))": 2.0462774528558786,
		"exp(T - log(floor(1/x)))": (math.E - 1) * (zeta2 - 1), "x*floor(1/x)": zeta2 / 2,
		"floor(1/x)": math.Inf(1), "sqrt(x - 1e-3)/floor(1/x)": math.Inf(1), "log(T)": math.Inf(1), "1/T": math.Inf(1), "sqrt(1000 - floor(1/x))": math.Inf(1), "1/(floor(1/x) - 100)": math.Inf(1),
	} {
		p := parse(t, systems.Branch("0", "1", lueroth)+systems.Observable(phi))
		m, err := New(t.Context(), p, shallow)
		if err != nil {
			t.Fatal(err)
		}
		function, err := m.observable(t.Context(), p.Observables[0], asParts)
		if err != nil {
			t.Fatal(phi, err)
		}
		got, _, err := function.integral(t.Context(), polynomial(t, 1), 1e-9)
		if refused := math.IsInf(want, 0); refused != (err != nil) || !refused && (math.Abs(got.Mid-want) > got.Rad+1e-15 || got.Rad > 1e-8) {
			t.Errorf("%s has the integral %v; got %v, %v", phi, want, got, err)
		}
	}
}

// The multiples of T hold another multiple of 1/x than the digit does.
func TestEachWayToWriteThePhaseIsFound(t *testing.T) {
	for _, text := range []string{systems.Mod1("3/x"), systems.Branch("0", "1", "(1 - floor(1/x)*x)/x"), systems.Branch("0", "1", "(2 - x*floor(2/x))/x")} {
		p := parse(t, text+systems.Observable("-5*T"))
		m, err := New(t.Context(), p, shallow)
		if err != nil {
			t.Fatal(err)
		}
		phi, err := m.observable(t.Context(), p.Observables[0], asParts)
		if err != nil || len(phi.terms) != 1 || phi.terms[0].product[ofPhase].Float(0.25) != -1.25 {
			t.Errorf("%s: −5·T has the terms %v, %v", text, phi.terms, err)
		}
	}
}

// On Lüroth's tail, each of these has Σ exp φ = e·Σ 1/(n·(n + 1)) = e/First. The second holds its 1 as a function of the phase.
func TestTheWeightOfATailHoldsItsConstant(t *testing.T) {
	for _, one := range []string{"1", "(1 + x*floor(1/x) - x*floor(1/x))^2"} {
		p := parse(t, systems.Branch("0", "1", lueroth)+systems.Observable(one+" - log(T')"))
		m, err := New(t.Context(), p, shallow)
		if err != nil {
			t.Fatal(err)
		}
		sums, err := (&Prover{Map: m}).Sums(t.Context(), p.Observables[0], origin, polynomial(t, 1), []dynamics.Span{dynamics.Unit}, 1e-6)
		if err != nil {
			t.Fatal(err)
		}
		if got, want := sums[0].Values(dynamics.Point(0.5)), math.E/float64(m.Tails[0].First); math.Abs(got.Mid-want) > got.Rad+1e-15 || got.Rad > 1e-6 {
			t.Errorf("with %s the sum is %v, and not %v", one, got, want)
		}
	}
}

// Halving does not narrow a range, so the blocks must not spend their budget on it.
func TestARangeInTheDigitsFactorCostsNoMoreThanItsWidth(t *testing.T) {
	p := parse(t, "[parameters]\ns = '1 ± 1e-9'\n"+systems.Branch("0", "1", lueroth)+systems.Observable("s*log(T')"))
	m, err := New(t.Context(), p, shallow)
	if err != nil {
		t.Fatal(err)
	}
	phi, err := m.observable(t.Context(), p.Observables[0], asParts)
	if err != nil {
		t.Fatal(err)
	}
	got, _, err := phi.integral(t.Context(), polynomial(t, 1), 1e-13)
	if err != nil || math.Abs(got.Mid-2.0462774528558786)+2e-9 > got.Rad || got.Rad > 1e-7 {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestFunctionsOutsideTheClassHaveNoSum(t *testing.T) {
	m := mapOf(t, systems.Branch("0", "1", lueroth))
	const inseparable = "at most 64 products"
	for phi, want := range map[string]string{
		"floor(2/x)": "a second floor", "abs(x - 1/100)/floor(1/x)": "a kink or a jump", "sin(sqrt(x) + floor(1/x))": inseparable,
		"(sqrt(x) + floor(1/x))^7": inseparable, "-log(T) - log(T')": "not proved to be finite",
	} {
		o := parse(t, systems.Branch("0", "1", lueroth)+systems.Observable(phi)).Observables[0]
		_, err := (&Prover{Map: m}).Sums(t.Context(), o, origin, polynomial(t, 1), []dynamics.Span{dynamics.Unit}, 1)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", phi, err, want)
		}
	}
}
