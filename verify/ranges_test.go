package verify_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
	"github.com/ergocert/ergocert/stages"
)

// overRange is a run with the stored density 1 and wide claims, for a map near 8x mod 1 with the parameter a.
func overRange(a, formula, rest string, names ...string) *forge.Run {
	return handMade(2, fmt.Sprintf("[parameters]\na = '%s'\n[[branch]]\ndomain = ['0', '1']\nT = '%s'\nmod1 = true\n%s", a, formula, rest), names...)
}

func claiming(run *forge.Run, stage certificates.Stage, name, lo, hi string) *forge.Run {
	run.Certificates[stage].Claims[name] = certificates.Claim{Lo: lo, Hi: hi}
	return run
}

const bent = "8*x + a*x*(1 - x)"

// Each claim is true at the centre, a = 0, and false at an end of the range.
func TestClaimsThatHoldOnlyAtTheCentreFail(t *testing.T) {
	for _, c := range []struct {
		stage         certificates.Stage
		claim, lo, hi string
	}{
		{certificates.Measure, "density.residual", "0", "7e-6"}, // the truth is a/128
		{certificates.Measure, "density.l1_error", "0", "8e-6"},
		{certificates.Measure, "lasota_yorke.a", "0", "0.62501"},
		{certificates.Dimension, "observable.mean", "0.4999995", "0.5000005"},
		{certificates.Dimension, "observable.itself", "-0.000999", "1"},
		{certificates.Dimension, "observable.itself", "-1", "0.000999"},
	} {
		for a, check := range map[string]string{"0": "", "0 ± 1e-3": c.claim} {
			run := overRange(a, bent, "[observables]\nmean = 'x'\nitself = 'a'\n", "observable.mean", "observable.itself")
			requireVerdict(t, claiming(run, c.stage, c.claim, c.lo, c.hi), check, "")
		}
	}
}

func TestTheDriftCountsAgainstMixing(t *testing.T) {
	for a, check := range map[string]string{"0 ± 1e-9": "", "0 ± 0.05": "mixing.rate"} {
		requireVerdict(t, claiming(overRange(a, bent, ""), certificates.Measure, "mixing.rate", "0", "0.65"), check, "")
	}
}

func TestForgedRangesFail(t *testing.T) {
	const five = "0 ± 1e-9'\nb = '0 ± 1'\nc = '0 ± 1'\nd = '0 ± 1'\ne = '0 ± 1"
	long := "0." + strings.Repeat("3", 390)
	for _, c := range [][4]string{
		{"0 ± 1e-9", bent, "", ""},
		{"8 ± 1e-9", "a*x", "hypotheses", "how often T wraps"}, // T(1) = 8 is a tie at the centre only
		{"0 ± 1e-9", "8*x + a", "hypotheses", "how often T wraps"},
		{"0 ± 1e-9", "8*x + abs(a)*x*(1 - x)", "range-smooth", "piece 1"},
		{"0 ± 1e-9", "8*x + floor(a)*x*(1 - x)/1000", "range-smooth", "piece 1"},
		{"0.3 ± 1e-9", "8*x + (1 - x)*x^2*sin(a/x)/1000", "range-drift", "variation"},
		{"0 ± 1e-9", "8*x + (abs(a) + x + 1)^0 - 1", "range-smooth", "piece 1"},
		{"3.5 ± 1e-9", "8*x + x*(1 - x)*((x - 0.3)^2)^a/100", "range-smooth", "piece 3"},
		{long + " ± 1e-9", "8*x*a^9/(a^4*a^5)", "range-centre", "wraps"},
		{"0 ± 0", bent, "problem", "positive"},
		{"0 ± -1e-9", bent, "problem", "positive"},
		{"0 ± 1 - 0.999999999", bent, "problem", "parentheses"},
		{"0 ± (1 - 0.999999999)", bent, "", ""},
		{"0±1e-9", bent, "problem", "operator"},
		{"0 ± 1e-9 ± 1", bent, "problem", "operator"},
		{"c ± 1e-9'\nb = '0 ± 1e-9'\nc = '2*b", bent, "problem", "another range"},
		{five, bent, "problem", "more than 4"},
	} {
		t.Run(c[1], func(t *testing.T) { requireVerdict(t, overRange(c[0], c[1], ""), c[2], c[3]) })
	}
	for _, c := range [][4]string{
		{"0 ± 1e-9", "['0', '1/2 + abs(a)']\nT = '8*x + 0.3'\nmod1 = true\n[[branch]]\ndomain = ['1/2 + abs(a)', '1']", "range-smooth", "piece 5"},
		{long + " ± 1e-9", "['0', 'a^9/(a^4*a^5)']", "problem", "at the centre"},
	} {
		run := forgery{overRange(c[0], "8*x + 0.3", ""), t}
		run.rewrite("['0', '1']", c[1])
		requireVerdict(t, run.Run, c[2], c[3])
	}
	requireVerdict(t, handMade(1, "[parameters]\na = '0 ± 1'\n"+octal), "problem", "operator")
}

func TestARangeWithholdsOnlyWhatItMay(t *testing.T) {
	withholding := func(run *forge.Run, name string) *forge.Run {
		run.Certificates[certificates.Dimension].Withheld = map[string]string{name: "because"}
		return run
	}
	const variance = "[observables]\nmean = 'x'\n[statistics]\nvariance = ['mean']\n"
	requireVerdict(t, overRange("0 ± 1e-9", bent, variance, "observable.mean", "variance.mean"), "range-variance", "")
	requireVerdict(t, withholding(overRange("0 ± 1e-9", bent, variance, "observable.mean"), "variance.mean"), "", "")
	requireVerdict(t, withholding(overRange("0 ± 1e-9", bent, "[observables]\nmean = 'x'\n"), "observable.mean"), "claim-missing", "")
	for a, check := range map[string]string{"0 ± 1e-9": "", "0": "claim-missing"} {
		requireVerdict(t, withholding(overRange(a, bent, "G = 'y/2'\n"), "lyapunov.stable"), check, "")
	}
}

// Under G = (y + 1)/4 every fibre tends to 1/3, and after k steps it is 4⁻ᵏ long.
func TestForgedColumnsFail(t *testing.T) {
	for _, c := range []struct {
		observable     string
		columns, steps int64
		check, cause   string
	}{
		{"y", 64, 4, "", ""},
		{"y", 64, 2, "observable.height", "does not lie inside"},
		{"y", 0, 0, "observable.height", "no witness"},
		{"y", 1<<20 + 1, 4, "setting-range", "orbit_columns"},
		{"y", 64, 65, "setting-range", "orbit_steps"},
		{"y + (y - 1/2)*log(x)/1e9", 64, 4, "observable.height", "bounded"},
		{"y + log(y - 0.1)/1e9", 64, 4, "observable.height", "defined"},
	} {
		run := overRange("0 ± 1e-9", bent, "G = '(y + 1)/4'\n[observables]\nheight = '"+c.observable+"'\n", "lyapunov.stable")
		last := claiming(run, certificates.Dimension, "observable.height", "0.33", "0.337").Certificates[certificates.Dimension]
		if last.Withheld = map[string]string{"dimension": "overlap"}; c.columns > 0 {
			last.Settings = map[string]int64{"orbit_columns": c.columns, "orbit_steps": c.steps}
		}
		requireVerdict(t, run, c.check, c.cause)
	}
}

// The mean of y is ¼·1024/1023. The stored density 1 + 0.3·(2x − 1) makes it seem to be 0.275.
func TestTheErrorOfTheDensityReachesTheColumns(t *testing.T) {
	const name = "observable.height"
	run := overRange("0 ± 1e-9", bent, "G = 'x/2 + y/1024'\n[observables]\nheight = 'y'\n", "lyapunov.stable")
	run.Tables[certificates.Measure][0] = linearRun([]float64{1, 0.3}, nil).Tables[certificates.Measure][0]
	last := run.Certificates[certificates.Dimension]
	last.Withheld, last.Settings = map[string]string{"dimension": "overlap"}, map[string]int64{"orbit_columns": 1024, "orbit_steps": 1}
	requireVerdict(t, claiming(run, certificates.Dimension, name, "0.26", "1"), name, "does not lie inside")
	requireVerdict(t, claiming(run, certificates.Dimension, name, "-10", "10"), "", "")
}

// The tent map of slope 1.3 has the period 2, so its run rests on Lemma U5.
func TestARangeWidenedAfterTheRunFails(t *testing.T) {
	problem, dir := filepath.Join(t.TempDir(), "tent.toml"), t.TempDir()
	const tent = "[parameters]\ns = '1.3 ± 1e-7'\na = '0 ± 1e-12'\n[[branch]]\ndomain = [0, 1]\nT = 's*min(x, 1 - x) + a*x*(1 - x)^60'\n"
	if err := os.WriteFile(problem, []byte(tent), 0o600); err != nil {
		t.Fatal(err)
	}
	if _, err := stages.Certify(t.Context(), problem, dir, stages.Options{}); err != nil {
		t.Fatal(err)
	}
	for _, c := range [][3]string{
		{"± 1e-7", "± 1e-7", ""},
		{"± 1e-7", "± 1.2e-7", "density.residual"},
		{"1.3 ±", "1.3000001 ±", "density.residual"},
		{"± 1e-12", "± 0.02", "range-ergodicity"},
	} {
		run := forge.Load(t, dir)
		run.Problem = bytes.Replace(run.Problem, []byte(c[0]), []byte(c[1]), 1)
		for _, name := range []string{"lasota_yorke.a", "lasota_yorke.b", "density.variation"} {
			claiming(run, certificates.Measure, name, "0", "1e6")
		}
		requireVerdict(t, run, c[2], "")
	}
}
