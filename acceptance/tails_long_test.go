//go:build long

package acceptance

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
)

// The variance is from Hensley's constant.
func TestLongTheGaussMap(t *testing.T) {
	t.Parallel()
	_, result := prove(t, infiniteCase("gauss"))
	requireClaims(t, result, reference{"lyapunov.unstable", gaussExponent, 1e-15, 1e-9}, reference{"observable.mean", gaussMean, 1e-15, 1e-9},
		reference{"observable.digit", gaussDigit, 1e-15, 1e-9}, reference{"variance.slope", 3.4485881495267354, 1e-15, 1e-5})
}

func TestLongTheGaussMapToManyDigits(t *testing.T) {
	t.Parallel()
	const observables = "[observables]; digit = log(floor(1/x)) + x; phase = T; product = x*floor(1/x)"
	dir, result := prove(t, saved(t, oneBranch("0, 1", "T = 1/x mod 1; "+observables)), "accuracy.width=1e-25")
	requireDigits(t, result, "lyapunov.unstable", "2.3731382208312509056434459518944742411367", 1e-40, 1e-25)
	requireDigits(t, result, "observable.digit", "1.4305440977227741970291794081489650917528", 1e-39, 1e-25)
	// These two stay in floats. The second is Euler's constant over log 2.
	requireClaims(t, result, reference{"observable.phase", gaussMean, 1e-15, 1e-9}, reference{"observable.product", 0.5772156649015329 / math.Ln2, 1e-15, 1e-9})

	requireRefusal(t, dir, "observable.digit", func(r *forge.Run) { // about the mean without the digits past 10²⁴
		r.Certificates[certificates.Dimension].Claims["observable.digit"] = certificates.Claim{Lo: "1.4305440977227741970290", Hi: "1.43054409772277419702915"}
	})
	requireRefusal(t, dir, "observable.digit", func(r *forge.Run) { // many digits without their witness
		precise := func(table certificates.Table) bool { return strings.HasPrefix(table.Name, "spectrum") }
		r.Tables[certificates.Measure] = slices.DeleteFunc(r.Tables[certificates.Measure], precise)
		maps.DeleteFunc(r.Certificates[certificates.Measure].Settings, func(name string, _ int64) bool { return strings.HasPrefix(name, "spectrum") })
	})
}

// The pressure of −2·log|T′| is the logarithm of Vallée's constant.
func TestLongPressuresOfTheGaussMap(t *testing.T) {
	t.Parallel()
	_, result := prove(t, saved(t, oneBranch("0, 1", `T = 1/x mod 1; [observables]; one = "-log|T'|"; two = "-2*log|T'|"; [statistics]; pressure = [one, two]`)))
	requireClaims(t, result, reference{"pressure.one", 0, 0, 1e-10}, reference{"pressure.two", math.Log(0.19945881834376726), 1e-15, 1e-10})
}

// The digits are independent, and the digit n has the chance 1/(n·(n + 1)).
func TestLongLuerothsMap(t *testing.T) {
	t.Parallel()
	_, result := prove(t, infiniteCase("lueroth"), "observables.share=1/floor(1/x)", "observables.power=-2*log|T'|",
		"statistics.variance=share", "statistics.pressure=power")
	const zeta2, zeta3 = math.Pi * math.Pi / 6, 1.2020569031595943
	requireClaims(t, result, reference{"lyapunov.unstable", 2.0462774528558786, 1e-15, 1e-9}, reference{"observable.mean", 0.5, 0, 1e-9},
		reference{"observable.share", zeta2 - 1, 1e-15, 1e-9}, reference{"variance.share", zeta3 - zeta2 + 1 - (zeta2-1)*(zeta2-1), 1e-15, 1e-8},
		reference{"pressure.power", math.Log(2*zeta2 - 3), 1e-14, 1e-9})
}

// For Lüroth's map the pressure of −s·log|T′| is log Σ (n·(n + 1))⁻ˢ. At s = 2 it falls with a slope of more than 0.89.
func TestLongAPressureOverARange(t *testing.T) {
	t.Parallel()
	const rest = `T = (floor(1/x) + 1)*(1 - floor(1/x)*x); [parameters]; s = 2 ± 1e-9; [observables]; power = "-s*log|T'|"; [statistics]; pressure = [power]`
	_, result := prove(t, saved(t, oneBranch("0, 1", rest)))
	for _, shift := range []float64{-0.89e-9, 0.89e-9} {
		requireClaims(t, result, reference{"pressure.power", math.Log(math.Pi*math.Pi/3-3) + shift, 1e-14, 1e-8})
	}
}

func exponentOfAlphaFractions(a float64) float64 {
	return math.Pi * math.Pi / 6 / math.Log(max(1+a, math.Phi))
}

func TestLongAlphaFractions(t *testing.T) {
	t.Parallel()
	for text, a := range map[string]float64{"0.8": 0.8, "1/sqrt(2)": 1 / math.Sqrt2} {
		_, result := prove(t, infiniteCase("alpha-fractions"), "a="+text)
		requireClaims(t, result, reference{"lyapunov.unstable", exponentOfAlphaFractions(a), 1e-14, 1e-9})
	}
	_, result := prove(t, infiniteCase("alpha-fractions"), "a=0.7 ± 1e-9")
	for _, a := range []float64{0.7 - 1e-9, 0.7 + 1e-9} {
		requireClaims(t, result, reference{"lyapunov.unstable", exponentOfAlphaFractions(a), 1e-14, 1e-3})
	}
}

// Each map is h⁻¹∘T∘h, for the Gauss map T.
func TestLongConjugatesOfTheGaussMap(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ domain, h, inverse string }{
		{"0, 1", "x/(2 - x)", "2*(%[1]s)/(1 + (%[1]s))"},
		{"0, log(2)", "exp(x) - 1", "log(1 + (%s))"},
		{"-1, 2", "(2 - x)/3", "2 - 3*(%s)"},
	} {
		image := fmt.Sprintf(c.inverse, fmt.Sprintf("1/(%[1]s) - floor(1/(%[1]s))", c.h))
		rest := fmt.Sprintf(`T = %q; [observables]; mean = %[2]q; digit = "log(floor(1/(%[2]s)))"; slope = "log|T'|"`, image, c.h)
		_, result := prove(t, saved(t, oneBranch(c.domain, rest)))
		requireClaims(t, result, reference{"lyapunov.unstable", gaussExponent, 1e-15, 1e-8}, reference{"observable.slope", gaussExponent, 1e-15, 1e-8},
			reference{"observable.mean", gaussMean, 1e-15, 1e-9}, reference{"observable.digit", gaussDigit, 1e-15, 1e-8})
	}
}

// The first two have a kink in each branch, and the third a digit that tends to −∞.
func TestLongOtherContinuedFractions(t *testing.T) {
	t.Parallel()
	nearest := exponentOfAlphaFractions(0.5)
	for problem, exponent := range map[string]float64{
		oneBranch("0, 1/2", "T = abs(1/x - floor(1/x + 1/2))"):   nearest,
		oneBranch("0, 1", "T = abs(1/x - 2*floor(1/(2*x)) - 1)"): nearest * 2 / 3,
		oneBranch("-1/2, 1/2", "T = -1/x - floor(-1/x + 1/2)"):   nearest,
	} {
		_, result := prove(t, saved(t, problem))
		requireClaims(t, result, reference{"lyapunov.unstable", exponent, 1e-14, 1e-9})
	}
}

func TestLongATailBesideANeutralPointIsRefused(t *testing.T) {
	t.Parallel()
	adviceOn(t, oneBranch("0, 1", "T = 1/(1 - x) mod 1"), `no iterate of T up to T\^\d+ is proved to expand enough: .* near x = 0\b.*neutral`)
}

func TestLongWhatCannotBeSummedOverATailIsWithheld(t *testing.T) {
	t.Parallel()
	const observables = "[observables]; mean = x; height = y; large = 1/x; mixed = sin(x*floor(-2*log(x))); other = 1/floor(1/x); flat = 0"
	problem := oneBranch("0, 1", "T = -2*log(x) mod 1; G = y/2; "+observables+"; [statistics]; pressure = [flat]; entropy = true")
	outcome, _ := incomplete(t, saved(t, problem))
	for claim, reason := range map[string]string{
		"observable.height": "nothing is proved about G", "dimension": "nothing is proved about G", "observable.large": "integrable",
		"observable.mixed": "sum of at most 64 products", "observable.other": "a second floor",
		"pressure.flat": "not proved to be finite", "entropy.topological": "only pressures",
	} {
		if !strings.Contains(outcome.Withheld[claim], reason) {
			t.Errorf("%s is withheld since %q", claim, outcome.Withheld[claim])
		}
	}
	requireMade(t, outcome, []string{"observable.mean", "lyapunov.unstable"})
}
