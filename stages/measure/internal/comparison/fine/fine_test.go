package fine

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/testmaps"
)

func papersMatrix(t testing.TB, iterate, level int) (*Map, *Matrix) {
	t.Helper()
	m, err := NewMap(big.NewRat(51, 64), big.NewRat(109, 64))
	if err != nil {
		t.Fatal(err)
	}
	matrix, err := m.Assemble(t.Context(), iterate, level)
	if err != nil {
		t.Fatal(err)
	}
	return m, matrix
}

// exactly sums floats, with bits enough for the powers below.
func exactly(terms ...float64) *big.Float {
	total := new(big.Float).SetPrec(1024)
	for _, term := range terms {
		total.Add(total, big.NewFloat(term))
	}
	return total
}

func raised(x *big.Float, n int) *big.Float {
	power := exactly(1)
	for range n {
		power.Mul(power, x)
	}
	return power
}

// The distance u of a preimage from ½ solves u⁵¹ = (s/θ)⁶⁴, unless it is ½ itself.
func TestPreimagesAreWithinTheirError(t *testing.T) {
	m, _ := papersMatrix(t, 1, 1)
	random := rand.New(rand.NewPCG(1, 2))
	brackets := func(x pair, side float64, s *big.Float) bool {
		near, far := exactly(side*x.hi, side*x.lo, -side/2, -stepError), exactly(side*x.hi, side*x.lo, -side/2, stepError)
		want := raised(s.Quo(s, exactly(109.0/64)), 64)
		return near.Cmp(exactly(0.5)) < 0 && raised(near, 51).Cmp(want) <= 0 && (far.Cmp(exactly(0.5)) > 0 || raised(far, 51).Cmp(want) >= 0)
	}
	points := []pair{{}, {hi: 1}, {hi: 0.99}, {hi: 0x1p-99}, {hi: 0x1p-101}, {1, -0x1p-70}}
	for range 300 {
		small := math.Ldexp(random.Float64(), -random.IntN(60))
		points = append(points, sum(random.Float64(), random.Float64()*0x1p-53), sum(small, small*0x1p-54), sum(1, -small))
	}
	for _, p := range points {
		if left, right := m.preimages(p); !brackets(left, -1, exactly(p.hi, p.lo)) || !brackets(right, 1, exactly(1, -p.hi, -p.lo)) {
			t.Errorf("the preimages of %v are not %v and %v", p, left, right)
		}
	}
}

func TestOtherParametersAreRefused(t *testing.T) {
	for _, alpha := range []*big.Rat{big.NewRat(1, 2), big.NewRat(3, 2), big.NewRat(64, 65)} {
		if _, err := NewMap(alpha, big.NewRat(109, 64)); err == nil {
			t.Errorf("α = %v is accepted", alpha)
		}
	}
}

func TestLocate(t *testing.T) {
	for x, want := range map[pair][2]float64{{}: {0, 0}, {3, -0x1p-53}: {2, 1 - 0x1p-53}, {3, 0x1p-60}: {3, 0x1p-60}, {hi: 8}: {7, 1}, {hi: 2.5}: {2, 0.5}} {
		if cell, share := locate(x, 8); [2]float64{float64(cell), share} != want {
			t.Errorf("%v is at %v of cell %v", x, share, cell)
		}
	}
}

// powerOf returns the columns of a power of the matrix.
func powerOf(t *testing.T, m *Matrix, power int) (columns [][]float64) {
	for j := range m.cells {
		v, spare := make([]float64, m.cells), make([]float64, m.cells)
		v[j] = 1
		for range power {
			if err := m.apply(t.Context(), spare, v); err != nil {
				t.Fatal(err)
			}
			v, spare = spare, v
		}
		columns = append(columns, v)
	}
	return columns
}

func TestEntriesAgreeWithBracketedPreimages(t *testing.T) {
	const cells = 64
	_, m := papersMatrix(t, 2, 6)
	pieces, columns := testmaps.System(t, testmaps.Lorenz...).Pieces, powerOf(t, m, 1)
	for i := range cells {
		want, unit, row := make([]float64, cells), make([]float64, cells), make([]float64, cells)
		for b := range 4 {
			pull := func(edge int) float64 {
				return cells * pieces[b/2].Preimage(pieces[b%2].Preimage(interval.Point(float64(edge)/cells))).Mid()
			}
			from, to := pull(i), pull(i+1) // T² increases
			for j := range want {
				want[j] += max(0, min(to, float64(j+1))-max(from, float64(j)))
			}
		}
		unit[i] = 1
		m.applyTransposed(row, unit)
		for j := range want {
			if math.Abs(columns[j][i]-want[j]) > 1e-12 || row[j] != columns[j][i] {
				t.Fatalf("the entry from %d to %d is %v, or %v by rows; want %v", j, i, columns[j][i], row[j], want[j])
			}
		}
	}
}

func TestDiametersAreNearlyTheTrueOnesAndNoMore(t *testing.T) {
	const steps = 4
	_, m := papersMatrix(t, 4, 7)
	least, err := m.Diameters(t.Context(), steps, 3)
	if err != nil {
		t.Fatal(err)
	}
	for k, bound := range least {
		columns, diameter := powerOf(t, m, k), 0.0
		for j, a := range columns {
			for _, b := range columns[:j] {
				distance := 0.0
				for i := range a {
					distance += math.Abs(a[i] - b[i])
				}
				diameter = max(diameter, distance)
			}
		}
		if bound > diameter || k == steps && bound < diameter/2 {
			t.Errorf("after %d steps the diameter is %v, and its lower bound %v", k, diameter, bound)
		}
	}
}

func TestColumnVariationBoundsEveryColumn(t *testing.T) {
	system := testmaps.System(t, testmaps.Lorenz...)
	for _, c := range []struct{ iterate, level, power int }{{4, 9, 1}, {2, 9, 3}, {1, 6, 2}, {3, 5, 2}} {
		_, m := papersMatrix(t, c.iterate, c.level)
		worst := 0.0
		for _, column := range powerOf(t, m, c.power) {
			variation, before := 0.0, 0.0
			for _, mass := range slices.Concat(column, []float64{0}) {
				variation, before = variation+math.Abs(mass-before), mass
			}
			worst = max(worst, variation*float64(m.cells))
		}
		bound, err := ColumnVariation(t.Context(), system, c.iterate, grid.Grid(m.cells), c.power)
		if err != nil || bound < worst || c.level == 9 && bound > 3*worst {
			t.Errorf("%+v: the bound is %v for a variation of %v: %v", c, bound, worst, err)
		}
	}
}

func BenchmarkProduct(b *testing.B) {
	_, m := papersMatrix(b, 4, 20)
	v, next := slices.Repeat([]float64{1}, m.cells), make([]float64, m.cells)
	for b.Loop() {
		if err := m.apply(b.Context(), next, v); err != nil {
			b.Fatal(err)
		}
	}
}
