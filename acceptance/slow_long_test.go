//go:build long

package acceptance

import "testing"

func TestLongPeriodicAndSlowMaps(t *testing.T) {
	t.Parallel()
	const unstable, mean = "lyapunov.unstable", "observable.mean"
	renormalisable := oneBranch("-1, 0", "T = 1 - 1.35*(-x)^0.95") + oneBranch("0, 1", "T = 1.35*x^0.95 - 1; [observables]; mean = x")
	runSlow(t, map[string]slowCase{
		"tent at 1.42":             slow("reach/tent", reference{mean, 0.5743196274248766, 1e-14, 1e-9}, "s=1.42").withRate(),
		"tent at 1.1":              slow("reach/tent", reference{mean, 0.5226347790478343, 1e-14, 1e-6}, "s=1.1"),
		"w-map":                    slow("reach/w-map", reference{unstable, 0.923270638252, 1e-11, 1e-9}),
		"w-map at 0.03":            slow("reach/w-map", reference{unstable, 0.92608153224, 1e-10, 1e-9}, "e=0.03").withRate(),
		"beta":                     slow("reach/beta", reference{mean, 0.2418494064999876, 1e-14, 1e-9}),
		"steep-lorenz":             slow("faults/steep-lorenz", reference{mean, 0.5, 0, 1e-8}).withRate(),
		"a Lorenz map of period 2": slow(renormalisable, reference{mean, 0, 0, 1e-9}),
	})
}

func TestLongRandomMarkovMaps(t *testing.T) { requireRandomMarkovMaps(t, 2015, 8) }
