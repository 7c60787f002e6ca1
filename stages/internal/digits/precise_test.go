package digits

import (
	"math/big"
	"reflect"
	"runtime"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/testmaps"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

func search(t *testing.T, branches []string, goal float64, work int) (*Functions, collocation.Limit) {
	t.Helper()
	s, err := NewSystem(transfer.OfDensities(testmaps.System(t, branches...)), PrecisionFor(goal, 0))
	if err != nil {
		t.Fatal(err)
	}
	s.mostWork = work
	m, limit, err := s.Run(t.Context(), Search{Functions: 1, Goal: goal, Improve: func(m *Mesh) error { return m.Solve(t.Context(), 0, None, 1) }})
	if err != nil {
		t.Fatal(err)
	}
	if m == nil {
		return nil, limit
	}
	return m.Functions(func(int) float64 { return 1 }), limit
}

func tables(f *Functions) []certificates.Table {
	return f.Tables("", func(int) (int, int) { return 0, 0 })
}

// The density of the golden map is (5 + 3√5)/10 before the first image of 1, which is not a float.
func TestTheTablesHoldParrysDensity(t *testing.T) {
	found, limit := search(t, testmaps.Golden, 1e-60, mostWork)
	written := tables(found)
	f, err := found.FromTables(&written[0], &written[1])
	if err != nil || limit != collocation.Reached {
		t.Fatal(err, limit)
	}
	want, _ := new(big.Float).SetPrec(300).Sqrt(big.NewFloat(45)).Rat(nil)
	if miss := f.At(0, f.Float(0.6)).MulFloat(10).Sub(f.Float(5)).Sub(f.Rat(want)).Size(); miss > 1e-58 {
		t.Errorf("the density is off by %g", miss)
	}
}

func TestTheSearchIsTheSameOnAnyNumberOfCores(t *testing.T) {
	f, limit := search(t, testmaps.Lanford, 1e-25, mostWork)
	if limit != collocation.Reached {
		t.Errorf("the search stops at %s", limit)
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if again, _ := search(t, testmaps.Lanford, 1e-25, mostWork); !reflect.DeepEqual(tables(f), tables(again)) {
		t.Error("one core gives other tables")
	}
}

func TestAnotherWeightHasItsOwnEigenfunction(t *testing.T) {
	s, err := NewSystem(testmaps.Tilted(t), PrecisionFor(1e-30, 0))
	if err != nil {
		t.Fatal(err)
	}
	m, _, err := s.Run(t.Context(), Search{Functions: 1, Goal: 1e-30, Improve: func(m *Mesh) error { return m.Solve(t.Context(), 0, None, 1) }})
	if err != nil {
		t.Fatal(err)
	}
	x := s.Float(0.3)
	want := s.Exp(x).Div(s.Exp(s.Float(1)).Sub(s.Float(1)))
	if miss := m.Functions(func(int) float64 { return 1 }).At(0, x).Sub(want).Size(); !(miss < 1e-28) {
		t.Errorf("the eigenfunction is off by %g", miss)
	}
}

func TestTheLimitOnSizeIsNamed(t *testing.T) {
	if f, limit := search(t, testmaps.Lorenz, 1e-200, 1e5); f != nil || limit != collocation.MeshSize {
		t.Errorf("a first mesh past the limit gives %q", limit)
	}
	if f, limit := search(t, []string{"0; 1; 2*x + sin(40*pi*x)/200 mod1"}, 1e-25, 4000); f == nil || limit != collocation.MeshSize {
		t.Errorf("refinement past the limit gives %q", limit)
	}
}
