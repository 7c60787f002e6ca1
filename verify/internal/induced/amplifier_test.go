package induced

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/charts"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/systems"
)

func intermittent(alpha, right string) string {
	return systems.Branch("0", "1/2", "x*(1 + (2*x)^("+alpha+"))") + systems.Branch("1/2", "1", right)
}

func TestInfiniteMassIsNamedOnlyWhereAnEvenDensityWouldHaveIt(t *testing.T) {
	const open = "not proved to be finite"
	cusps := systems.Branch("0", "1/2", "x + (1 - sqrt(1 - (2*x)^4))/2") + systems.Branch("1/2", "1", "1 - sqrt(2*x - 1)")
	for text, want := range map[string]string{
		intermittent("1 - 1e-30", "2*x - 1"): open,
		intermittent("2", "sqrt(2*x - 1)"):   open,
		cusps:                                open,
		systems.Branch("0", "1", "x"):        "T″ is not proved to behave",
	} {
		if _, err := findAtlas(t, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

// smallMesh has the same edges on each chart.
func smallMesh(t *testing.T, text string, edges ...float64) *mesh {
	t.Helper()
	a, err := findAtlas(t, text)
	if err != nil {
		t.Fatal(err)
	}
	m := &mesh{atlas: a, first: []int{0}}
	for _, c := range a {
		for i, hi := range edges[1:] {
			span := dynamics.Span{Lo: edges[i], Hi: hi}
			m.cells = append(m.cells, &cell{chart: c, span: span, size: c.size(span)})
		}
		m.first = append(m.first, len(m.cells))
	}
	for _, c := range a {
		for _, p := range c.Passages {
			if err := m.link(t.Context(), p); err != nil {
				t.Fatal(err)
			}
		}
	}
	return m
}

func TestTwoDensitiesLeaveTheMatrixWithoutAnInverse(t *testing.T) {
	m := smallMesh(t, systems.Branch("0", "1", "4*x*(1 - x)")+systems.Branch("1", "2", "1 + 4*(x - 1)*(2 - x)"), 0, 1)
	if _, err := m.close(t.Context()); err == nil {
		t.Error("the closure is proved")
	}
}

func TestEachChartMustHaveRows(t *testing.T) {
	a := atlas{{Chart: &charts.Chart{Index: 0}}, {Chart: &charts.Chart{Index: 1}}}
	for _, index := range [][]int32{{}, {0, 0}, {1}, {0, 1, 0}} {
		if _, err := a.rowsOf("coarse", index); err == nil {
			t.Errorf("the rows %v pass", index)
		}
	}
}

func requireAbout(t *testing.T, name string, got ball.Upper, want float64) {
	t.Helper()
	if !(math.Abs(got.Float()-want) <= 1e-6*want) {
		t.Errorf("%s is %v, and its lemma says %g", name, got.Float(), want)
	}
}

// No run is sharp enough to miss one term of these sums, so each is held to the formula of its lemma.
func TestTheConstantsAreThoseOfTheLemmas(t *testing.T) {
	m := smallMesh(t, intermittent("1/2", "2*x - 1 + (x - 1/2)*(1 - x)/8"), 0, 1.0/64, 1.0/8, 0.3, 0.6, 1)
	k, err := m.close(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	checkClosure(t, m, k)
	for step, rims := range m.proposeSteps(t.Context(), k.perVariation) {
		checkInequality(t, m, step, rims)
		if step[0] = step[1] * (1 - 1e-9); m.inequality(step, rims) != nil {
			t.Error("a step may grow away from the neutral tip")
		}
		if exit := m.atlas[0].Passages[1]; m.weights(t.Context(), exit, dynamics.Span{Hi: 1e-30}).gain.IsFinite() {
			t.Error("a passage from the neutral tip to another chart has a gain")
		}
		return
	}
	t.Error("no steps were found")
}

// Lemma I7.
func checkClosure(t *testing.T, m *mesh, k closure) {
	z, _ := guessInverse(t.Context(), m.matrix(m.first[1]))
	chi := func(c *cell, s float64) float64 { return math.Pow(s, c.clock.Mid) }
	apart := func(first, second []float64) (sum float64) {
		for j, c := range m.cells[1:] {
			sum += chi(c, c.span.Hi) * math.Abs(first[j+1]-second[j+1])
		}
		return sum
	}
	zeros, most, feedback := make([]float64, len(z)), 0.0, 0.0
	for _, column := range z {
		most = max(most, apart(column, zeros))
	}
	most += m.atlas[0].neutral.Ticks(m.cells[0].span.Hi).Float()
	for j, c := range m.cells[1:] {
		cost, before, size := chi(c, c.span.Hi)*c.size.Mid/2, 0.0, c.size.Mid
		for i, l := range c.links {
			cost += apart(z[c.links[max(i-1, 0)].to], z[l.to]) * before * (size - before) / size
			if before += l.size.Mid; l.to == 0 {
				cost, feedback = cost+most*l.size.Mid, feedback+most*l.size.Mid/(size*chi(c, c.span.Lo))
			}
		}
		requireAbout(t, "κ_j", k.perVariation[j+1], cost)
	}
	requireAbout(t, "K", k.perResidual, most)
	requireAbout(t, "‖Z_0‖", k.perMass, apart(z[m.first[1]], zeros))
	requireAbout(t, "σ", k.feedback, feedback)
}

// Lemma I5.
func checkInequality(t *testing.T, m *mesh, step []float64, rims []int) {
	q, source := m.inequality(step, rims), 0.0
	for _, ch := range m.atlas {
		cells, lump := m.of(ch), 0.0
		for i, c := range slices.Backward(cells) {
			for _, l := range c.links {
				if i < rims[ch.Index] {
					lump += l.swing.Float() * step[l.to]
					source = max(source, lump/ch.measure(dynamics.Point(cells[rims[ch.Index]-1].span.Hi)).Mid)
				} else {
					source = max(source, l.source.Float()*step[l.to])
				}
			}
		}
		for i, c := range cells {
			j, carried := m.first[ch.Index]+i, 0.0
			for _, l := range c.links {
				carried = max(carried, l.gain.Float()*step[l.to])
			}
			if i < rims[ch.Index] {
				carried += lump
			}
			requireAbout(t, "U_j", ball.AtMost(q.slack[j].Float()), step[j]-carried)
		}
	}
	requireAbout(t, "B", q.source, source)
	requireAbout(t, "B′", q.clockCost, slices.Max(step[:m.first[1]])*m.atlas[0].clock.Mid/m.atlas[0].Length.Mid)
}

// Theorem I8, with a residual for which the effort waits no step.
func TestTheAmplifierIsThatOfTheTheorem(t *testing.T) {
	const theta, b, clock, kappa, k, z, gain, window, residual, norm, variation = 0.25, 3, 5, 0.125, 7, 2, 0.75, 32, 0.5, 1.5, 11
	const xi, x = 1 + 1/(theta*window), b*norm/theta + variation
	a := &amplifier{
		inequality: &inequality{rate: ball.AtLeast(theta), source: ball.AtMost(b), clockCost: ball.AtMost(clock)},
		closure:    closure{perResidual: ball.AtMost(k), perMass: ball.AtMost(z)},
		cost:       ball.AtMost(kappa), window: window, excess: ball.AtMost(xi), gain: ball.AtMost(gain),
	}
	e := a.amplify(ball.AtMost(residual), ball.AtMost(norm), ball.AtMost(variation))
	const fixed = xi*clock*residual + x/window
	const epsilon = (window*(1+z)*residual + k*residual + kappa*fixed) / (1 - gain)
	requireAbout(t, "ε", e.norm, epsilon)
	requireAbout(t, "𝒟(b)", e.variation, xi*b*epsilon+fixed)
}
