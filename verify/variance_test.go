package verify_test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
	"github.com/ergocert/ergocert/verify"
)

// For 8x mod 1 and φ = x, g = s/2 with s = 2x − 1, and Lg = g/8. So h = (8/7)·g, C_k = 8⁻ᵏ/12 and σ² = 3/28. For a line
// q = a + b·s the integral of φq is a/2 + b/6.
const (
	octalVariance = 3.0 / 28
	octalLags     = 4
	variances     = "dimension/variance"
)

// varianceRun has the exact witness for φ = x, one row for each function, and wide claims.
func varianceRun(t *testing.T) forgery {
	t.Helper()
	names := []string{"observable.phi", "variance.phi"}
	for k := range octalLags {
		names = append(names, fmt.Sprintf("correlation.phi.%d", k))
	}
	run := handMade(2, octal+"[observables]\nphi = 'x'\n[statistics]\nvariance = ['phi']\ncorrelations = 3\n", names...)
	run.Tables[certificates.Dimension] = []certificates.Table{{Name: "variance", Columns: []certificates.Column{
		{Name: "observable", Int32: make([]int32, 5)}, {Name: "function", Int32: []int32{0, 1, 2, 3, 4}},
		{Name: "lo", Float64: make([]float64, 5)}, {Name: "hi", Float64: slices.Repeat([]float64{1}, 5)},
		{Name: "c0", Float64: make([]float64, 5)}, {Name: "c1", Float64: []float64{4.0 / 7, 0.5, 0.5 / 8, 0.5 / 64, 0.5 / 512}},
	}}}
	return forgery{run, t}
}

func claimAround(run *forge.Run, name string, value, radius float64) {
	text := func(x float64) string { return strconv.FormatFloat(x, 'e', -1, 64) }
	run.Certificates[certificates.Dimension].Claims[name] = certificates.Claim{Lo: text(value - radius), Hi: text(value + radius)}
}

func TestExactWitnessProvesSharpStatistics(t *testing.T) {
	f := varianceRun(t)
	claimAround(f.Run, "variance.phi", octalVariance, 1e-9)
	for k := range octalLags {
		claimAround(f.Run, fmt.Sprintf("correlation.phi.%d", k), 1/float64(int(12)<<(3*k)), 1e-11)
	}
	requireVerdict(t, f.Run, "", "")
}

// Each forgery spoils the witness, and claims an interval round what the witness then suggests. One that just misses the true
// value must fail, and a much wider one must pass.
func TestSpoiltWitnessesOfStatisticsProveNothingFalse(t *testing.T) {
	const nudge = 1e-4
	for name, c := range map[string]struct {
		spoil        func(f forgery)
		claim        string
		truth, shift float64
	}{
		"a solution of the wrong mean": {func(f forgery) { f.floats(variances + "/c0")[0] = nudge }, "variance.phi", octalVariance, nudge},
		"a nudged coefficient":         {func(f forgery) { f.floats(variances + "/c1")[0] += nudge }, "variance.phi", octalVariance, nudge / 3},
		"the exact solution for another source": {func(f forgery) {
			for i := range 5 {
				f.floats(variances + "/c1")[i] *= 1 + nudge
			}
		}, "variance.phi", octalVariance, nudge * octalVariance},
		"a nudged source":          {func(f forgery) { f.floats(variances + "/c1")[1] += nudge }, "correlation.phi.0", 1.0 / 12, nudge / 6},
		"a broken link":            {func(f forgery) { f.floats(variances + "/c1")[3] += nudge }, "correlation.phi.2", 1.0 / 768, nudge / 6},
		"a link of the wrong mean": {func(f forgery) { f.floats(variances + "/c0")[4] = nudge }, "correlation.phi.3", 1.0 / 6144, nudge / 2},
		"sound links after a broken one": {func(f forgery) {
			for i := 2; i < 5; i++ {
				f.floats(variances + "/c1")[i] *= 1 + nudge
			}
		}, "correlation.phi.3", 1.0 / 6144, nudge / 6144},
		"a chain that stops too soon": {func(f forgery) { f.dropLast(variances) }, "correlation.phi.3", 1.0 / 6144, -1.0 / 6144},
	} {
		t.Run(name, func(t *testing.T) {
			f := varianceRun(t)
			c.spoil(f)
			claimAround(f.Run, c.claim, c.truth+c.shift, 0.999*max(c.shift, -c.shift))
			requireVerdict(t, f.Run, c.claim, "does not lie inside")
			claimAround(f.Run, c.claim, c.truth, 0.02)
			requireVerdict(t, f.Run, "", "")
		})
	}
}

// With f̃ = 1 + b·(3s² − 1), the witness can be exact for f̃ in place of f. Then C_0 seems to be 1/12 + b/15.
func TestErrorOfTheDensityReachesTheStatistics(t *testing.T) {
	const b = 1e-4
	f := varianceRun(t)
	f.Tables[certificates.Measure][0] = linearRun([]float64{1 - b, 0, 3 * b}, nil).Tables[certificates.Measure][0]
	f.floats(variances + "/c1")[1] = (1 - b) / 2
	table := f.table(variances)
	table.Columns = append(table.Columns,
		certificates.Column{Name: "c2", Float64: make([]float64, 5)}, certificates.Column{Name: "c3", Float64: []float64{0, 1.5 * b, 0, 0, 0}})
	// The solution is the sum of the Lᵏg, and L divides s by 8 and s³ − s by 8³.
	f.floats(variances + "/c3")[0] = 1.5 * b * 512 / 511
	f.floats(variances + "/c1")[0] = (0.5+b)*8/7 - 1.5*b*512/511
	claimAround(f.Run, "correlation.phi.0", 1.0/12+b/15, 0.999*b/15)
	requireVerdict(t, f.Run, "correlation.phi.0", "does not lie inside")
	claimAround(f.Run, "correlation.phi.0", 1.0/12, 0.01)
	requireVerdict(t, f.Run, "", "")
}

func TestMalformedWitnessesOfStatisticsFail(t *testing.T) {
	last := func(f forgery) *certificates.Certificate { return f.Certificates[certificates.Dimension] }
	for name, c := range map[string]struct {
		spoil        func(f forgery)
		check, cause string
	}{
		"no table":             {func(f forgery) { delete(f.Tables, certificates.Dimension) }, "variance-witness", ""},
		"format 1":             {func(f forgery) { last(f).Format = 1 }, "variance-witness", ""},
		"no source":            {func(f forgery) { f.splice(variances, 1, 5, 0) }, "variance-functions", "function 1"},
		"no solution":          {func(f forgery) { f.splice(variances, 0, 1, 0) }, "variance-functions", "function 0"},
		"a gap in the chain":   {func(f forgery) { f.splice(variances, 2, 3, 0) }, "variance-order", "row 2"},
		"another observable":   {func(f forgery) { f.ints(variances + "/observable")[4] = 1 }, "variance-order", "row 4"},
		"a link past the lags": {func(f forgery) { f.rewrite("correlations = 3", "correlations = 2") }, "variance-order", "row 4"},
		"a short mesh":         {func(f forgery) { f.floats(variances + "/hi")[2] = 0.5 }, "mesh", ""},
		"another mesh": {func(f forgery) {
			f.splice(variances, 2, 3, 2)
			f.floats(variances + "/hi")[2], f.floats(variances + "/lo")[3] = 0.5, 0.5
		}, "variance-mesh", "function 2"},
		"a missing column":      {func(f forgery) { f.table(variances).Columns[1].Name = "link" }, "column", ""},
		"a missing correlation": {func(f forgery) { delete(last(f).Claims, "correlation.phi.3") }, "claim-missing", ""},
		"a lag too many":        {func(f forgery) { claimAround(f.Run, "correlation.phi.4", 0, 1) }, "unknown", ""},
		"an infinite variance":  {func(f forgery) { f.rewrite("phi = 'x'", "phi = 'x^(-1/2)'") }, "variance.phi", "Lemma V5"},
		"the same at the right": {func(f forgery) { f.rewrite("phi = 'x'", "phi = '(1 - x)^(-1/2)'") }, "variance.phi", "Lemma V5"},
		"a wild derivative":     {func(f forgery) { f.rewrite("phi = 'x'", "phi = 'sin(x^(-4))'") }, "variance.phi", "Lemma V5"},
		"an inner singularity":  {func(f forgery) { f.rewrite("phi = 'x'", "phi = 'log((x - 1/3)^2)'") }, "variance.phi", "Lemma V5"},
	} {
		t.Run(name, func(t *testing.T) {
			f := varianceRun(t)
			c.spoil(f)
			requireVerdict(t, f.Run, c.check, c.cause)
		})
	}
}

// The theorem is stated by what the run claims, and not by the verifier's sharper enclosure.
func TestCentralLimitTheoremNeedsAPositiveClaim(t *testing.T) {
	for lo, want := range map[string]bool{"0": false, "0.1": true} {
		f := varianceRun(t)
		f.Certificates[certificates.Dimension].Claims["variance.phi"] = certificates.Claim{Lo: lo, Hi: "1"}
		result, err := verify.Run(t.Context(), f.Write(t))
		if err != nil {
			t.Fatal(err)
		}
		stated := strings.Contains(strings.Join(result.Hypotheses, ""), "central limit theorem holds for the observable phi")
		if trusted := strings.Contains(strings.Join(result.Trusted, ""), "Billingsley"); stated != want || trusted != want {
			t.Errorf("with a variance from %s, the theorem is stated: %t, and its source is listed: %t", lo, stated, trusted)
		}
	}
}
