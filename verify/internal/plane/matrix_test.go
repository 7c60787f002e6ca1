package plane

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/dynamics"
)

func TestMalformedEntriesFail(t *testing.T) {
	u := cellsWhere(t, 1, 2, nil)
	for _, c := range []struct {
		check          string
		source, target []int32
		probability    float64
	}{
		{"entry-index", []int32{-1, 0}, []int32{0, 0}, 1},
		{"entry-index", []int32{0, 2}, []int32{0, 0}, 1},
		{"entry-index", []int32{0, 1}, []int32{-1, 0}, 1},
		{"entry-index", []int32{0, 1}, []int32{0, 2}, 1},
		{"entry-order", []int32{1, 0}, []int32{0, 1}, 1},
		{"entry-order", []int32{0, 0}, []int32{1, 1}, 1},
		{"entry-value", []int32{0, 1}, []int32{0, 0}, -1e-300},
		{"entry-value", []int32{0, 1}, []int32{0, 0}, 3},
		{"entry-value", []int32{0, 1}, []int32{0, 0}, math.NaN()},
	} {
		_, err := NewMatrix(u, c.source, c.target, []float64{1, c.probability})
		requireCheck(t, err, c.check)
	}
}

func TestRowsAgreeWithQuadrature(t *testing.T) {
	const samples, bound = 3000, 0.01
	forExamples(t, func(t *testing.T, e example, s *dynamics.System) {
		for n := 1; n <= 3; n++ {
			m := e.matrix(t, cellsWhere(t, 5, 7, nil), n, samples)
			bounds := slices.Repeat([]float64{bound}, len(m.Row))
			weighted, err := m.ProveRows(t.Context(), s, n, bounds, lebesgue)
			if err != nil || !(bound <= weighted.Float() && weighted.Float() < bound+1e-12) {
				t.Fatalf("iterate %d: got %v, %v", n, weighted, err)
			}

			// However coarse the work, the lower bounds stay below the entries.
			w := &rowProver{ctx: t.Context(), Matrix: m, system: s, orbit: newOrbit(newOrbitPrograms(s), n)}
			for _, loose := range []float64{bound, 0.1, 3} {
				for c := range int(m.Columns) {
					must(t, w.proveColumn(c, slices.Repeat([]float64{loose}, len(m.Row)), columnWork))
					for k, l := range w.lower {
						if p := m.probability[w.base+k]; !(l.Lo().Float() <= p+4.0/samples) {
							t.Errorf("iterate %d, column %d: %v is no lower bound of %v", n, c, l, p)
						}
					}
				}
			}

			for _, change := range []float64{2 * bound, -2 * bound} {
				k := slices.Index(m.probability, slices.Max(m.probability))
				m.probability[k] += change
				_, err = m.ProveRows(t.Context(), s, n, bounds, lebesgue)
				requireCheck(t, err, "row-error")
				m.probability[k] -= change
			}
		}
	})
}

// The row is right but for its targets, which lie one column or one row away.
func TestARowOnOtherCellsFails(t *testing.T) {
	e := example{branches: []string{"0; 1; 2*x %; y/8 + 1/8"}}
	for target, right := range map[[2]int32]bool{{0, 2}: true, {1, 3}: false, {2, 4}: false} {
		m, err := NewMatrix(cellsWhere(t, 4, 2, nil), []int32{0, 0}, target[:], []float64{0.5, 0.5})
		must(t, err)
		bounds := slices.Repeat([]float64{1.5}, 8)
		bounds[0] = 0.6
		if _, err = m.ProveRows(t.Context(), e.system(t), 1, bounds, lebesgue); right {
			must(t, err)
		} else {
			requireCheck(t, err, "row-error")
		}
	}
}

func TestWorkIsLimited(t *testing.T) {
	s := example{branches: []string{"0; 1; 64*x %; y/2"}}.system(t)
	m, err := NewMatrix(cellsWhere(t, 1, 1, nil), []int32{0}, []int32{0}, []float64{1})
	must(t, err)
	w := &rowProver{ctx: t.Context(), Matrix: m, system: s, orbit: newOrbit(newOrbitPrograms(s), 16)}
	requireCheck(t, w.proveColumn(0, []float64{0.1}, 10000), "row-work")

	e := examples["curved and reversed"]
	w.Matrix, w.system = e.matrix(t, cellsWhere(t, 1, 7, nil), 1, 1000), e.system(t)
	w.orbit = newOrbit(newOrbitPrograms(w.system), 1)
	bounds := slices.Repeat([]float64{0.01}, 7)
	must(t, w.proveColumn(0, bounds, columnWork))
	requireCheck(t, w.proveColumn(0, bounds, 100), "row-error")
	if w.work < -100 {
		t.Errorf("the passes went on for %d steps past the limit", -w.work)
	}
}

func TestRefinementEndsOnARowThatCannotPass(t *testing.T) {
	e := examples["curved and reversed"]
	s := e.system(t)
	w := &rowProver{ctx: t.Context(), Matrix: e.matrix(t, cellsWhere(t, 1, 7, nil), 1, 1000), system: s, orbit: newOrbit(newOrbitPrograms(s), 1)}
	requireCheck(t, w.proveColumn(0, slices.Repeat([]float64{-1}, 7), columnWork), "row-error")
	if spent := columnWork - w.work; spent > 30_000 {
		t.Errorf("a bound that the first pass refutes took %d steps", spent)
	}
}

func TestStripsFollowTheirPaths(t *testing.T) {
	forExamples(t, func(t *testing.T, e example, s *dynamics.System) {
		u := cellsWhere(t, 11, 1, nil)
		w := &rowProver{ctx: t.Context(), Matrix: &Matrix{Cells: u}, system: s, orbit: newOrbit(newOrbitPrograms(s), 3), work: columnWork}
		for c := range int(u.Columns) {
			w.column = u.Columns.Cell(c)
			missing := w.column.Width()
			for _, strip := range w.appendStrips(nil, nil, w.column) {
				missing -= strip.x.Width()
				for _, share := range []float64{1e-4, 0.5, 1 - 1e-4} {
					if x, _ := e.iterate(3, along(strip.x, share), 0); int(x*11) != strip.target && strip.x.Width() > 1e-9 {
						t.Errorf("%v goes to %v, not to column %d", strip.x, x, strip.target)
					}
				}
			}
			if !(-1e-16 < missing && missing < 1e-12) {
				t.Errorf("the strips of column %d leave out %v", c, missing)
			}
		}
	})
}

// At the corners of a rectangle, a·s + b·t takes the values ±p ± q.
func TestTheLinearModelHoldsAtTheCorners(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	forExamples(t, func(t *testing.T, e example, s *dynamics.System) {
		for range 150 {
			n, x, y := 1+random.IntN(3), random.Float64(), random.Float64()
			w := &rowProver{ctx: t.Context(), Matrix: &Matrix{Cells: cellsWhere(t, 1, 1, nil)}, system: s, orbit: newOrbit(newOrbitPrograms(s), n), work: columnWork}
			w.column = dynamics.Span{Lo: x, Hi: min(x+math.Pow(1e-5, random.Float64()), 1)}
			heights := dynamics.Span{Lo: y, Hi: min(y+math.Pow(1e-5, random.Float64()), 1)}
			strip := w.appendStrips(nil, nil, w.column)[0]
			w.orbit.follow(strip)
			plain, model := w.orbit.height(heights), w.orbit.linear(heights)
			var corners []float64
			for k := range 4 {
				_, g := e.iterate(n, along(strip.x, 1e-7+float64(k/2)*(1-2e-7)), along(heights, float64(k%2)))
				corners = append(corners, g)
			}
			slices.Sort(corners)
			for k, linear := range []float64{-model.p - model.q, model.q - model.p, model.p - model.q, model.p + model.q} {
				if math.Abs(corners[k]-model.level.Mid-linear) > model.level.Rad+1e-6*model.p+1e-14 || !(math.Abs(corners[k]-plain.Mid) <= plain.Rad+1e-14) {
					t.Fatalf("iterate %d on %v × %v: %v against %+v and %v", n, strip.x, heights, corners, model, plain)
				}
			}
		}
	})
}

func TestTheDistributionAgreesWithQuadrature(t *testing.T) {
	const samples = 2000
	for _, m := range []linearModel{{p: 1}, {p: 1, q: 1}, {p: 0.7, q: 0.1}} {
		for _, z := range []float64{-3, -0.75, -0.3, 0, 0.59, 0.65, 0.7 + 0.1, 0.8, 1, 1.5, 2, 3} {
			want := 0.0
			for k := range samples {
				want += min(max((z-m.q*((2*float64(k)+1)/samples-1))/m.p+1, 0), 2) / 2 / samples
			}
			if got := m.distribution(z); !(math.Abs(got.Mid-want) < 1e-6 && got.Rad < 1e-12) {
				t.Errorf("%+v at %v: got %v, want %v", m, z, got, want)
			}
		}
	}
}

func TestPullBackCarriesAnErrorOn(t *testing.T) {
	left := blurredBaker(t).Pieces[0]
	if x := pullBack([]*dynamics.Piece{left, left}, 1); !(x.Lo <= 0.25 && 0.25 <= x.Hi) {
		t.Errorf("got %v", x)
	}
}

func TestAnEntryIsFoundOnlyAtItsOwnCell(t *testing.T) {
	m, err := NewMatrix(cellsWhere(t, 3, 3, nil), []int32{0}, []int32{4}, []float64{1})
	must(t, err)
	for j := range 9 {
		if _, found := m.entry(0, j/3, j%3); found != (j == 4) {
			t.Errorf("cell %d: got %t", j, found)
		}
	}
}

// The stored row is exact, so no pass refutes the bound 0; and rounding at the cuts keeps each from proving it.
func TestRefinementEndsOnARowThatCannotBeDecided(t *testing.T) {
	s := example{branches: []string{"0; 1; 3*x %; y/2"}}.system(t)
	m, err := NewMatrix(cellsWhere(t, 1, 1, nil), []int32{0}, []int32{0}, []float64{1})
	must(t, err)
	w := &rowProver{ctx: t.Context(), Matrix: m, system: s, orbit: newOrbit(newOrbitPrograms(s), 1)}
	if requireCheck(t, w.proveColumn(0, []float64{0}, 1000), "row-error"); w.work < 900 {
		t.Errorf("the passes took %d steps", 1000-w.work)
	}
}
