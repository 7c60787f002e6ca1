//go:build long

package acceptance

import (
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
	"github.com/ergocert/ergocert/certificates"
)

func TestLongThePapersAttractorGetsManyDigits(t *testing.T) {
	t.Parallel()
	_, result := prove(t, growthCase("lorenz-attractor"), "accuracy.width=1e-20")
	requireDigits(t, result, "dimension.attractor", "1.23744043372536", 1e-14, 1e-20)
	requireDigits(t, result, "entropy.topological", "0.68395286277209", 1e-14, 1e-20)
}

func TestLongTheDigitsOneAndTwoGive240Decimals(t *testing.T) {
	t.Parallel()
	_, result := prove(t, growthCase("digits-1-2"), "accuracy.width=1e-240")
	requireDigits(t, result, "dimension.repeller", digitsOneAndTwo, 1e-100, 1e-240)
	requireDigits(t, result, "escape_rate", "0.5774517981725", 1e-13, 1e-240)
}

// The pressure of −log|T′| is 0 for a map that keeps its mass, and the critical points of the second map are only enclosed.
func TestLongAwkwardGrowthRatesGetManyDigits(t *testing.T) {
	t.Parallel()
	const geometric = "[observables]\nphi = \"-log|T'|\"\n[statistics]\npressure = ['phi']"
	_, result := prove(t, problemFile(t, geometric, "0; 1; 2.3*x + x^2/5 + 1/7 mod1"), "accuracy.width=1e-25")
	requireDigits(t, result, "pressure.phi", "0", 0, 1e-25)
	_, result = prove(t, problemFile(t, askEntropy, "0; 1; x + 0.7 - 5*sin(2*pi*x)/(2*pi) mod1"), "accuracy.width=1e-40")
	requireDigits(t, result, "entropy.topological", "1.0986122886681096913952452369225257046474905578227", 1e-48, 1e-40)
}

func TestLongAnUnboundedWeightKeepsTheDigitsOfFloats(t *testing.T) {
	t.Parallel()
	dir, result := prove(t, saved(t, "holes = [['0.99', '1']]\n[[branch]]\ndomain = ['0', '1']\nT = '4*x*(1 - x)'"), "accuracy.width=1e-20")
	run, err := certificates.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	last, _ := run.Certificate(certificates.Dimension)
	if notes := strings.Join(last.Remarks.Notes, " "); result.Claims["escape_rate"].Hi == "" || !strings.Contains(notes, "because of an unbounded weight") {
		t.Errorf("the escape rate is %v, and the notes are %q", result.Claims["escape_rate"], notes)
	}
}

// A function of the form u∘T − u changes no pressure, so each of these is the entropy.
func TestLongPressuresOfCoboundariesGetManyDigits(t *testing.T) {
	t.Parallel()
	const coboundary = "[observables]\nphi = '(T - x)/2'\n[statistics]\nentropy = true\npressure = ['phi']"
	_, result := prove(t, problemFile(t, coboundary, "0; 1; 3*x mod1"), "accuracy.width=1e-25")
	requireDigits(t, result, "pressure.phi", "1.0986122886681096913952452369225257046474905578227", 1e-48, 1e-25)
	_, result = prove(t, problemFile(t, coboundary, "-1; 1; 1 - 2*x^4"), "accuracy.width=1e-20")
	requireDigits(t, result, "pressure.phi", "0.69314718055994530941723212145817656807550013436026", 1e-48, 1e-20)
	_, result = prove(t, problemFile(t, coboundary, "-1; 1; 1 - 1.9*x^2"), "accuracy.width=1e-20")
	for _, claim := range []string{"entropy.topological", "pressure.phi"} {
		requireDigits(t, result, claim, "0.57775512528771442986326", 1e-23, 1e-20)
	}
}

func TestLongANeutralPointThatSetsARateKeepsItInFloats(t *testing.T) {
	t.Parallel()
	problem := saved(t, "holes = [[1/2, 1]]\n"+oneBranch("0, 1", "T = x + x^(3/2) mod 1; [accuracy]; width = 1e-20"))
	outcome, err := ergocert.Certify(t.Context(), problem, t.TempDir(), ergocert.Options{})
	if err != nil {
		t.Fatal(err)
	}
	requireText(t, strings.Join(outcome.Notes, " "), "a neutral fixed point that sets the rate")
}
