package plane

import (
	"context"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
)

func measureOf(t *testing.T, u *Cells, weights []float64) *Measure {
	t.Helper()
	total, mass := 0.0, slices.Clone(weights)
	for _, weight := range weights {
		total += weight
	}
	for i := range mass {
		mass[i] /= total
	}
	m, err := NewMeasure(u, "mass", mass)
	must(t, err)
	return m
}

func randomMeasure(t *testing.T, u *Cells, random *rand.Rand) *Measure {
	t.Helper()
	weights := make([]float64, len(u.Row))
	for i := range weights {
		weights[i] = math.Pow(random.Float64(), 4)
	}
	return measureOf(t, u, weights)
}

func TestTheStartSharesEachColumnEqually(t *testing.T) {
	u := cellsWhere(t, 2, 2, func(c, r int32) bool { return r <= c })
	mass := StepMass([]float64{0.1, 0.3, 0.6}) // 1/4 on the left half
	must(t, measureOf(t, u, []float64{2, 3, 3}).ProveStart(mass))
	for _, weights := range [][]float64{{2, 3.00001, 2.99999}, {2.00001, 3, 3}} {
		requireCheck(t, measureOf(t, u, weights).ProveStart(mass), "starting-measure")
	}
}

// The final masses are the floating-point products themselves, so that Lemma Q4 alone covers the distance.
func TestRoundingErrorAgainstRationals(t *testing.T) {
	const steps = 12
	u := cellsWhere(t, 3, 4, nil)
	m, start := examples["singular"].matrix(t, u, 1, 50), randomMeasure(t, u, rand.New(rand.NewPCG(3, 4)))
	for k := range m.probability {
		m.probability[k] *= 1.9 // rows may sum to more than 1
	}
	rounded, exact := start.Mass, make([]big.Rat, len(u.Row))
	for i, mass := range rounded {
		exact[i].SetFloat64(mass)
	}
	for range steps {
		nextRounded, nextExact := make([]float64, len(u.Row)), make([]big.Rat, len(u.Row))
		for i := range u.Row {
			for k := m.first[i]; k < m.first[i+1]; k++ {
				j, p := m.target[k], new(big.Rat).SetFloat64(m.probability[k])
				nextRounded[j] += float64(rounded[i] * m.probability[k])
				nextExact[j].Add(&nextExact[j], p.Mul(p, &exact[i]))
			}
		}
		rounded, exact = nextRounded, nextExact
	}
	want := 0.0
	for i := range exact {
		difference, _ := exact[i].Sub(&exact[i], new(big.Rat).SetFloat64(rounded[i])).Float64()
		want += math.Abs(difference)
	}
	got, err := m.RoundingError(t.Context(), start, &Measure{Mass: rounded}, steps)
	arriving := make([]float64, len(u.Row))
	for _, j := range m.target {
		arriving[j]++
	}
	lemma := steps * slices.Max(arriving) * 0x1p-53 * math.Pow(1.9, steps)
	if err != nil || !(0 < want && want <= got.Float() && math.Abs(got.Float()/lemma-1) < 1e-6) {
		t.Errorf("got %v, %v; the distance is %v and the lemma gives %v", got, err, want, lemma)
	}
}

// residualOf returns V(Lμ̃ − μ̃) by the midpoint rule in both directions.
func (e example) residualOf(s *dynamics.System, m *Measure) (residual float64) {
	const across, up = 210, 300
	for k := range across {
		t, cumulative := (float64(k)+0.5)/across, make([]float64, up+1)
		add := func(x, weight float64, n int) {
			c := int(x * float64(m.Columns))
			for i := m.start[c]; i < m.start[c+1]; i++ {
				for j := range cumulative { // the last height is above 1, and gives the total
					cumulative[j] += weight * m.Mass[i] * float64(m.Columns) * e.below(n, x, m.rowOf(i), (float64(j)+0.5)/up)
				}
			}
		}
		add(t, -1, 0)
		for _, p := range s.Pieces {
			if image := p.ImageCore(); image.Lo < t && t < image.Hi {
				add(p.InverseFloat(t), p.W.Float(p.InverseFloat(t)), 1)
			}
		}
		for j, value := range cumulative[:up] {
			residual += math.Abs(value-float64(2*j/up)*cumulative[up]) / (across * up)
		}
	}
	return residual
}

func TestTheResidualAgreesWithQuadrature(t *testing.T) {
	forExamples(t, func(t *testing.T, e example, s *dynamics.System) {
		m := randomMeasure(t, cellsWhere(t, 3, 12, func(c, r int32) bool { return (c+r)%4 == 0 }), rand.New(rand.NewPCG(5, 6)))
		want := e.residualOf(s, m)
		for depth, slack := range map[int]float64{0: 0.5, 6: 0.02} {
			if got, err := m.residual(t.Context(), s, depth); err != nil || !(want-1e-3 <= got.total().Float() && got.total().Float() <= want+slack) {
				t.Errorf("depth %d: got %v, %v, want %v", depth, got, err, want)
			}
		}
	})
}

// On one cell every term of Lemmas Q5 and Q6 can be found by hand.
func TestEachTermOfTheDistances(t *testing.T) {
	const (
		epsilon, step, excess = 0.01, 0.02, 5e-7
		// Each piece has w_b = 1/2 and g = 3/8 or 5/8, within 1/8; ∫|distribution function| = 5/32.
		residual = (1 + excess) * (1.0/8 + 1.0/4/4 + 5.0/32)
	)
	s := example{branches: []string{"0; 1; 2*x %; y/4 + x/2 + 1/8"}}.system(t)
	m, err := NewMeasure(cellsWhere(t, 1, 1, nil), "mass", []float64{1 + excess})
	must(t, err)
	marginal := Marginal{ball.AtMost(epsilon), func(context.Context, []float64) (ball.Upper, error) { return ball.AtMost(step), nil }}
	d, err := m.Distances(t.Context(), s, marginal, func(_, _ ball.Upper) bool { return true })
	v, w := d.Vertical, d.Wasserstein
	wantV := (residual + s.Kappa.Float()*(epsilon+step)) / (1 - s.Lambda.Float())
	if wantW := wantV + (epsilon+step)/2 + excess; err != nil || !(math.Abs(v.Float()-wantV) < 1e-12 && math.Abs(w.Float()-wantW) < 1e-12) {
		t.Errorf("got %v, %v, %v, want %v, %v", v, w, err, wantV, wantW)
	}
	if refined, err := m.Distances(t.Context(), s, marginal, func(_, _ ball.Upper) bool { return false }); err != nil || !(refined.Vertical.Float() < 0.8*v.Float()) {
		t.Errorf("refining takes %v to %v, %v", v, refined, err)
	}
}

// With G = y/8 the points lie at 1/16, and the fibres' norm and the cost of moving are known. What is left
// pays for the weights, which vary from 2/5 to 2/3.
func TestUnevenWeightsArePaidFor(t *testing.T) {
	s := example{branches: []string{"0; 1; 2*x + x*(1 - x)/2 %; y/8"}}.system(t)
	r := &residualProver{ctx: t.Context(), Measure: measureOf(t, cellsWhere(t, 1, 1, nil), []float64{1}), system: s}
	got, err := r.residual(t.Context(), s, 0)
	must(t, err)
	want := 1.0 / 8 / 4
	for _, p := range s.Pieces {
		w := p.Enclose(p.W, p.Hull(), half)
		r.atoms, want = append(r.atoms, atom{1.0 / 16, ball.Exact(w.Mid)}), want+w.Rad*7/16
	}
	if want += r.fibreNorm(0).Mid; !(math.Abs(got.total().Float()-want) < 1e-9) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestMeanSize(t *testing.T) {
	for _, c := range []struct {
		a, b ball.Ball
		want float64
	}{{ball.Exact(1), ball.Exact(3), 2}, {ball.Exact(-1), ball.Exact(3), 1.25}, {ball.Closed(-3, -1), ball.Closed(-3, -1), 3}} {
		if got := meanSize(c.a, c.b).Hi(); !(c.want <= got.Float() && got.Float() < c.want+1e-12) {
			t.Errorf("from %v to %v: got %v", c.a, c.b, got)
		}
	}
}

func TestSliversArePaidFor(t *testing.T) {
	e, m := examples["baker"], measureOf(t, cellsWhere(t, 1, 8, nil), []float64{0, 0, 0, 1, 1, 0, 0, 0})
	got, err := m.residual(t.Context(), blurredBaker(t), 0)
	if want := e.residualOf(e.system(t), m); err != nil || !(got.total().Float() >= want-1e-3) {
		t.Errorf("got %v, %v, want at least %v", got, err, want)
	}
}

func TestEachTermOfAnUncertainMarginal(t *testing.T) {
	const doubt = 0.01
	m := measureOf(t, cellsWhere(t, 1, 1, nil), []float64{1})
	m.marginal[0].Rad = doubt
	exact := Marginal{ball.AtMost(0), func(context.Context, []float64) (ball.Upper, error) { return ball.AtMost(0), nil }}
	d, err := m.Distances(t.Context(), examples["baker"].system(t), exact, func(_, _ ball.Upper) bool { return true })
	v, w := d.Vertical, d.Wasserstein
	if err != nil || !(math.Abs(w.Float()-v.Float()-(doubt/2+doubt)) < 1e-12) {
		t.Errorf("got %v, %v, %v", v, w, err)
	}
}
