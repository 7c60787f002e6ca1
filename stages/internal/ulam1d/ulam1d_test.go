package ulam1d

import (
	"math"
	"math/big"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/testmaps"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

// Single brackets are the plain version that the tables are held to.
func TestTablesAgreeWithBrackets(t *testing.T) {
	for _, branches := range [][]string{testmaps.Lorenz, testmaps.Lanford} {
		op := transfer.OfDensities(testmaps.System(t, branches...))
		tuned, err := Assemble(t.Context(), op, 3, 5000)
		if err != nil {
			t.Fatal(err)
		}
		plain, err := assemble(t.Context(), op, 3, grid.Grid(5000), 2)
		if err != nil {
			t.Fatal(err)
		}
		if tuned.pointError > 2e-14 {
			t.Errorf("the points are only known to %v", tuned.pointError)
		}
		want, length := slices.Concat(plain.runs...), 0.0
		for k, r := range slices.Concat(tuned.runs...) {
			length += math.Abs(r.points[len(r.points)-1] - r.points[0])
			for i, x := range r.points {
				if r.first != want[k].first || math.Abs(x-want[k].points[i]) > tuned.pointError+plain.pointError {
					t.Fatalf("run %d, point %d: %v and %v", k, i, x, want[k].points[i])
				}
			}
		}
		if math.Abs(length-1) > 1e-13 {
			t.Errorf("the runs cover a length of %v", length)
		}
	}
}

// This Markov map has the density 4/3 on the left half and 2/3 on the right.
func TestFixedPointOfAMarkovMap(t *testing.T) {
	op := transfer.OfDensities(testmaps.System(t, "0; 1/2; 1 - 2*x", "1/2; 3/4; 2*x - 1", "3/4; 1; 2 - 2*x"))
	m, err := Assemble(t.Context(), op, 2, 10)
	if err != nil {
		t.Fatal(err)
	}
	masses, err := m.FixedPoint(t.Context(), slices.Repeat([]float64{0.1}, 10))
	if err != nil {
		t.Fatal(err)
	}
	for i, mass := range masses {
		if want := float64(2-i/5) / 15; math.Abs(mass-want) > 1e-12 {
			t.Errorf("cell %d has mass %v, want %v", i, mass, want)
		}
	}
}

// The entries for 3x mod 1 are rational, and its preimages are not floats.
func TestColumnsAreWithinTheirError(t *testing.T) {
	op := transfer.OfDensities(testmaps.System(t, "0; 1; 3*x mod1"))
	for _, cells := range []grid.Partition{grid.Grid(64), grid.Edges{0, 1e-9, 0.1, 1.0 / 3, 0.34, 0.9, 1}} {
		m, err := OneStep(t.Context(), op, cells)
		if err != nil {
			t.Fatal(err)
		}
		edge := func(i int) *big.Rat { return new(big.Rat).SetFloat64(cells.Edge(i)) }
		exact := func(i, j int) *big.Rat {
			sum := new(big.Rat)
			for branch := range int64(3) {
				clamped := func(t *big.Rat) *big.Rat {
					t.Add(t, big.NewRat(branch, 1)).Quo(t, big.NewRat(3, 1))
					return slices.SortedFunc(slices.Values([]*big.Rat{edge(j), t, edge(j + 1)}), (*big.Rat).Cmp)[1]
				}
				sum.Add(sum, clamped(edge(i+1))).Sub(sum, clamped(edge(i)))
			}
			return sum.Quo(sum, new(big.Rat).Sub(edge(j+1), edge(j)))
		}
		worst, rows := 0.0, m.Rows()
		for j := range cells.Cells() {
			total := 0.0
			for i, row := range rows {
				miss := exact(i, j)
				for _, e := range row {
					if int(e.Source) == j {
						miss.Sub(miss, new(big.Rat).SetFloat64(e.Share))
					}
				}
				size, _ := miss.Abs(miss).Float64()
				total += size
			}
			worst = max(worst, total)
		}
		if bound := m.ColumnError(); !(0 < worst && worst <= bound) || cells.Cells() == 64 && bound > 1e-12 {
			t.Errorf("on %d cells a column errs by %v, and the bound is %v", cells.Cells(), worst, bound)
		}
	}
}

func TestAHoleLosesItsMassAndOtherWeightsAreRefused(t *testing.T) {
	m, err := OneStep(t.Context(), transfer.OfDensities(testmaps.System(t, "0; 1; 2*x mod1"))[1:], grid.Grid(2))
	if err != nil {
		t.Fatal(err)
	}
	if rows := m.Rows(); !reflect.DeepEqual(rows, [][]Entry{{{1, 0.5}}, {{1, 0.5}}}) {
		t.Errorf("the rows are %v", rows)
	}
	if _, err := OneStep(t.Context(), testmaps.Tilted(t), grid.Grid(2)); err == nil {
		t.Error("another weight is accepted")
	}
}

func TestTooManyPreimagesAreRefused(t *testing.T) {
	if _, err := Assemble(t.Context(), transfer.OfDensities(testmaps.System(t, "0; 1; 9*x mod1")), 16, 1<<24); err == nil || !strings.Contains(err.Error(), "lower grid.iterate") {
		t.Errorf("got %v", err)
	}
}

func BenchmarkAssemble(b *testing.B) {
	op := transfer.OfDensities(testmaps.System(b, testmaps.Lorenz...))
	for name, shortest := range map[string]float64{"tables": 0x1p-20, "brackets": 2} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := assemble(b.Context(), op, 4, grid.Grid(1<<20), shortest); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
