package verify_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
	"github.com/ergocert/ergocert/verify"
)

// handMade is linearRun without its step density, for a problem and a format of the test's own. The map must be
// conjugate to 8x mod 1. Each of the names gets a wide claim in the last stage.
func handMade(format int, problem string, names ...string) *forge.Run {
	run := linearRun([]float64{1}, nil)
	run.Problem = []byte("name = 'made'\n" + problem)
	run.Tables[certificates.Measure] = slices.Delete(run.Tables[certificates.Measure], 1, 2)
	delete(run.Certificates[certificates.Measure].Claims, "density.step_l1_error")
	for _, certificate := range run.Certificates {
		certificate.Format = format
	}
	for _, name := range names {
		run.Certificates[certificates.Dimension].Claims[name] = certificates.Claim{Lo: "-1e3", Hi: "1e3"}
	}
	return run
}

func requireVerdict(t *testing.T, run *forge.Run, check, cause string) {
	t.Helper()
	_, err := verify.Run(t.Context(), run.Write(t))
	if failure := new(verify.Failure); check == "" && err != nil || check != "" && (!errors.As(err, &failure) || failure.Check != check || !strings.Contains(failure.Cause, cause)) {
		t.Errorf("got %v, want %q with %q", err, check, cause)
	}
}

const (
	octal     = "[[branch]]\ndomain = ['0', '1']\nT = '8*x'\nmod1 = true\n"
	shortened = "[[branch]]\ndomain = ['1', '3/2']\nT = '8*x'\nwrap = true\n"
)

func TestFormatOneHasNothingOfFormatTwo(t *testing.T) {
	for _, c := range [][3]string{
		{shortened, "problem", "wrap"},
		{"[[branch]]\ndomain = ['1', '2']\nT = '8*x'\nmod1 = true\n", "problem", "tile [0,1]"},
		{"[[branch]]\ndomain = ['0', '1']\nT = '8*x - floor(8*x)'\n", "problem", "floor"},
		{"[[branch]]\ndomain = ['0', '1']\nT = 'abs(8*x - 4)'\nmod1 = true\n", "hypotheses", "H1"},
		{"statistics = {}\n" + octal, "problem", "statistics"},
	} {
		requireVerdict(t, handMade(2, c[0]), "", "")
		requireVerdict(t, handMade(1, c[0]), c[1], c[2])
	}
}

// On an interval of length ½ the density is 2, and every variation is twice that on [0,1].
func TestClaimsAreInTheUsersCoordinates(t *testing.T) {
	for _, c := range [][4]string{
		{"measure", "lasota_yorke.b", "3.999", "4.001"},
		{"measure", "density.variation", "10.666", "10.667"},
		{"dimension", "observable.mean", "1.2499999", "1.2500001"},
	} {
		for hi, check := range map[string]string{c[2]: c[1], c[3]: ""} {
			run := handMade(2, shortened+"[observables]\nmean = 'x'\n", "observable.mean")
			run.Certificates[certificates.Stage(c[0])].Claims[c[1]] = certificates.Claim{Lo: "0", Hi: hi}
			requireVerdict(t, run, check, "")
		}
	}
}

func TestAMeanLiesWithinTheLimitsOfItsFunction(t *testing.T) {
	for text, claim := range map[string]certificates.Claim{"1/10": {Lo: "0.1", Hi: "0.1"}, "sin(x)^2/1e30": {Lo: "0", Hi: "1e-30"}, "1 - floor(x + 1e-13)": {Lo: "0.9", Hi: "1"}} {
		run := handMade(2, octal+fmt.Sprintf("[observables]\na = %q\n", text))
		run.Certificates[certificates.Dimension].Claims["observable.a"] = claim
		requireVerdict(t, run, "", "")
	}
}

func TestAWithheldRateNeedsAnotherWitness(t *testing.T) {
	for format, check := range map[int]string{1: "claim-missing", 2: "ergodicity"} {
		run := handMade(format, octal)
		measure := run.Certificates[certificates.Measure]
		delete(measure.Claims, "mixing.rate")
		measure.Withheld = map[string]string{"mixing.rate": "no"}
		requireVerdict(t, run, check, "")
	}
}

// The eight images overlap over [0,1], and are disjoint over [0, 1/4], which G keeps.
func TestForgedSmallerFibresFail(t *testing.T) {
	for _, c := range []struct {
		format       int
		lo, hi       float64
		check, cause string
	}{
		{2, 0, 0.25, "", ""},
		{1, 0, 0.25, "dimension-hypotheses", "disjoint"},
		{2, 0, 0.9, "dimension-hypotheses", "disjoint"},
		{2, 0, 0.2, "dimension-hypotheses", "lies in [0, 0.2]"},
		{2, 1e-9, 0.25, "dimension-hypotheses", "lies in [1e-09, 0.25]"},
		{2, 0.25, 0, "dimension-hypotheses", "not an interval"},
		{2, -0.01, 0.25, "dimension-hypotheses", "not an interval"},
		{2, 0, 1.5, "dimension-hypotheses", "not an interval"},
	} {
		run := handMade(c.format, octal+"G = 'y/20 + x/5'\n", "lyapunov.stable", "dimension")
		run.Tables[certificates.Dimension] = []certificates.Table{{Name: "fibre", Columns: []certificates.Column{
			{Name: "lo", Float64: []float64{c.lo}}, {Name: "hi", Float64: []float64{c.hi}},
		}}}
		requireVerdict(t, run, c.check, c.cause)
	}
}

func TestTheMapIsPrintedWithItsStatements(t *testing.T) {
	result, err := verify.Run(t.Context(), frozenRun)
	var text strings.Builder
	if err != nil || result.WriteText(&text) != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"alpha = 51/64", "on (0, 1/2): T = theta * (1/2 - x)^alpha; G = ", "observable wave = ", "twice differentiable", "dimension.lyapunov ∈ [1.2373"} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("no %q in\n%s", want, &text)
		}
	}
}

// A few kilobytes within all limits can ask for hours of work.
func TestTheWorkBudgetEndsARun(t *testing.T) {
	waves := "0"
	for k := range 270 {
		waves += fmt.Sprintf("+sin(%d*x)", 100000+k)
	}
	run := handMade(1, octal+fmt.Sprintf("[observables]\na = %q\n", waves))
	run.Certificates[certificates.Dimension].Claims["observable.a"] = certificates.Claim{Lo: "-1e-9", Hi: "1e-9"}
	_, err := verify.Options{Budget: 1}.Run(t.Context(), run.Write(t))
	if failure := new(verify.Failure); !errors.As(err, &failure) || failure.Check != "budget" || !strings.Contains(failure.Cause, "observable.a") {
		t.Errorf("got %v", err)
	}
}

// A cut at the kink of G, at 2/3, would raise A from 5/8 to 7/8. Format 2 did not know that cut, and may do without it.
func TestFormatTwoMayLackACutBehindATie(t *testing.T) {
	for format, check := range map[int]string{2: "", 3: "lasota_yorke.a"} {
		run := handMade(format, octal+"G = 'y/4 + max(0, cos(3*x - 1) - cos(1))/9'\n", "lyapunov.stable")
		run.Certificates[certificates.Dimension].Withheld = map[string]string{"dimension": "overlap"}
		requireVerdict(t, claiming(run, certificates.Measure, "lasota_yorke.a", "0", "0.6251"), check, "")
	}
}
