package acceptance

import (
	"math"
	"testing"
)

func infiniteCase(name string) string { return "testdata/cases/infinite/" + name + ".toml" }

// The Gauss map's exponent, its mean of x, and the logarithm of Khinchin's constant.
const (
	gaussExponent = math.Pi * math.Pi / 6 / math.Ln2
	gaussMean     = 1/math.Ln2 - 1
	gaussDigit    = 0.98784905683381079
)

// The digits of this map are independent, and the digit n has the chance 2^−(n+1). Its slope there is 2ⁿ⁺¹.
func TestAMapWithIndependentDigitsHasTheirStatistics(t *testing.T) {
	t.Parallel()
	const digit = "floor(-log(x)/log(2))"
	problem := oneBranch("0, 1", "T = 2^("+digit+" + 1)*x - 1; [observables]; digit = "+digit+"; next = x*T; [statistics]; variance = [digit]; correlations = 1")
	_, result := prove(t, saved(t, problem))
	requireClaims(t, result, reference{"lyapunov.unstable", 2 * math.Ln2, 1e-15, 1e-10}, reference{"observable.digit", 1, 0, 1e-10},
		reference{"observable.next", 5.0 / 18, 1e-16, 1e-11}, reference{"variance.digit", 2, 0, 1e-5}, reference{"correlation.digit.1", 0, 0, 1e-7})
	if !says(result, "infinitely many branches") || !says(result, "is mixing") {
		t.Errorf("the verifier says %q", result.Hypotheses)
	}
}

func TestATailWhoseImagesMoveIsRefused(t *testing.T) {
	t.Parallel()
	for _, asked := range []string{"", "; [observables]; a = log(x); [statistics]; pressure = [a]"} {
		adviceOn(t, oneBranch("0, 1", "T = (1/x - floor(1/x))*(1 - x/4)"+asked), `pile up at x = 0: T is not seen to be one function of the place within a branch`)
	}
}
