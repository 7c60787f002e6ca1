package components

import (
	"strings"
	"testing"

	"github.com/ergocert/ergocert/stages/internal/testmaps"
)

func TestComponentsAreNamed(t *testing.T) {
	for want, branches := range map[string][]string{
		`tile ["0", "1/500000000000"] or ["1/500000000000", "1"]`: {
			"0; 1e-12; 2*x", "1e-12; 2e-12; 2*x - 2e-12", "2e-12; 1/2 + 1e-12; 2*x - 2e-12", "1/2 + 1e-12; 1; 2*x - 1",
		},
		`tile ["1/2*2^(1/2)", "1"] or ["0", "1/2*2^(1/2)"]`: {
			"0; sqrt(2)/4; 2*x", "sqrt(2)/4; sqrt(2)/2; 2*x - sqrt(2)/2", "sqrt(2)/2; (2 + sqrt(2))/4; 2*x - sqrt(2)/2", "(2 + sqrt(2))/4; 1; 2*x - 1",
		},
		// No cut parts the two, and all the rest is transient.
		"[-3/5, -3/25] into itself, and also [3/25, 3/5]": {"-1; -1/3; -1.8*x - 1.2", "-1/3; 1/3; 1.8*x", "1/3; 1; 1.2 - 1.8*x"},
		// The outer thirds are swapped, so only the middle one can be a domain.
		`and also [0, 1/3] ∪ [2/3, 1]. Each has its own physical measure. To certify one, cut the branches down so that their domains tile ["1/3", "2/3"], and`: {
			"0; 1/6; 2*x + 2/3", "1/6; 1/3; 2*x + 1/3", "1/3; 1/2; 2*x - 1/3", "1/2; 2/3; 2*x - 2/3", "2/3; 5/6; 2*x - 4/3", "5/6; 1; 2*x - 5/3",
		},
		// The simplifier does not know that the image of the first branch ends at ½.
		"T seems to have several ergodic components: up to rounding": {
			"0; 1/4; 2*x*(cos(2) + 2*sin(1)^2 + exp(-99))", "1/4; 1/2; 2*x - 1/2", "1/2; 3/4; 2*x - 1/2", "3/4; 1; 2*x - 1",
		},
	} {
		if err := Refuse(testmaps.System(t, branches...)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestErgodicMapsPass(t *testing.T) {
	for _, branches := range [][]string{
		testmaps.Lorenz, testmaps.Golden, {"0; 1; 1000*x mod1"}, {"0; 1; 1.01*x mod1"},
		{"0; 1/2; 1.1*x", "1/2; 1; 1.1*(1 - x)"},
		{"0; 1/2; 1 - (1 - 2*x)^0.1/2 - (1 - 2*x)/2", "1/2; 1; (2*x - 1)^0.1/2 + (2*x - 1)/2"},
		{"0; 1/4; (2 + 1e-30)*x", "1/4; 1/2; 2*x - 1/2", "1/2; 3/4; 2*x - 1/2", "3/4; 1; 2*x - 1"}, // all of the left half leaks away
	} {
		if err := Refuse(testmaps.System(t, branches...)); err != nil {
			t.Errorf("%v: %v", branches, err)
		}
	}
}
