package ulam1d

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/stages/internal/testmaps"
)

// Single brackets are the plain version that the tables are held to.
func TestTablesAgreeWithBrackets(t *testing.T) {
	for _, branches := range [][]string{testmaps.Lorenz, testmaps.Lanford} {
		system := testmaps.System(t, branches...)
		tuned, err := Assemble(t.Context(), system, 3, 5000)
		if err != nil {
			t.Fatal(err)
		}
		plain, err := assemble(t.Context(), system, 3, 5000, 2)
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
	system := testmaps.System(t, "0; 1/2; 1 - 2*x", "1/2; 3/4; 2*x - 1", "3/4; 1; 2 - 2*x")
	m, err := Assemble(t.Context(), system, 2, 10)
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

func TestTooManyPreimagesAreRefused(t *testing.T) {
	if _, err := Assemble(t.Context(), testmaps.System(t, "0; 1; 9*x mod1"), 16, 1<<24); err == nil || !strings.Contains(err.Error(), "lower grid.iterate") {
		t.Errorf("got %v", err)
	}
}

func BenchmarkAssemble(b *testing.B) {
	system := testmaps.System(b, testmaps.Lorenz...)
	for name, shortest := range map[string]float64{"tables": 0x1p-20, "brackets": 2} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if _, err := assemble(b.Context(), system, 4, 1<<20, shortest); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
