package sketch

import (
	"math"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

func parse(t *testing.T, head, formula string) *problem.Problem {
	t.Helper()
	p, err := problem.Parse("map", []byte(head+"\n[[branch]]\ndomain = [0, 1]\nT = "+formula), nil)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestTheSurvivorsOfATentAreTheStepsToCantorsSet(t *testing.T) {
	laps, err := dynamics.Laps(parse(t, "open = true", `"3*min(x, 1 - x)"`))
	if err != nil {
		t.Fatal(err)
	}
	sets, near := Survivors(laps), cmpopts.EquateApprox(0, 1e-12)
	second := []publication.Range{{Lo: 0, Hi: 1.0 / 9}, {Lo: 2.0 / 9, Hi: 1.0 / 3}, {Lo: 2.0 / 3, Hi: 7.0 / 9}, {Lo: 8.0 / 9, Hi: 1}}
	if diff := cmp.Diff(second, sets[1], near) + cmp.Diff([]publication.Range{{Lo: 1.0 / 3, Hi: 2.0 / 3}}, Escapes(sets[0]), near); diff != "" || len(sets[5]) != 64 {
		t.Errorf("%d intervals after six steps\n%s", len(sets[5]), diff)
	}
}

func TestAGraphBreaksAtJumpsAndNotAtCusps(t *testing.T) {
	if stretches := Graph(parse(t, "", `"1 - sqrt(|2*x - 1|)"`)); len(stretches) != 1 {
		t.Errorf("the cusp map has %d stretches", len(stretches))
	}
	stretches := Graph(parse(t, "", "1/x mod 1"))
	for digit := 1; digit <= 20; digit++ {
		if lo := stretches[len(stretches)-digit].Lo; math.Abs(lo-1/float64(digit+1)) > 1e-12 {
			t.Errorf("the branch of the digit %d starts at %v", digit, lo)
		}
	}
}
