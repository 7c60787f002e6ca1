package verify_test

import (
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
	"github.com/ergocert/ergocert/verify"
)

// The runs in testdata/format-3 are never regenerated. This one lacks the stages of the plane, a mean and two variances.
const incompleteRun = "testdata/format-3/incomplete"

func TestFormatThreeStillVerifies(t *testing.T) {
	for _, run := range []struct {
		name             string
		claims, withheld int
		claim, digits    string
	}{
		{"incomplete", 13, 8, "dimension", "1.630929753"},
		{"plane", 16, 0, "dimension", "1.495048"},
		{"width", 11, 0, "variance.x2", "0.36010948619916067289"},
		{"spectrum", 16, 0, "eigenvalue.2.re", "0.333"},
		{"growth", 4, 2, "entropy.topological", "1.0373881053302"},
		{"growth-digits", 2, 1, "escape_rate", "0.2231435513142097557662950903"},
		{"range", 10, 0, "dimension", "1.529"},
	} {
		result, err := verify.Run(t.Context(), "testdata/format-3/"+run.name)
		if err != nil {
			t.Fatalf("%s: %v", run.name, err)
		}
		got := result.Claims[run.claim]
		if len(result.Claims) != run.claims || len(result.Withheld) != run.withheld || !strings.HasPrefix(got.Lo, run.digits) || !strings.HasPrefix(got.Hi, run.digits) {
			t.Errorf("%s: %d claims and %d withheld, and %s is %v", run.name, len(result.Claims), len(result.Withheld), run.claim, got)
		}
	}
}

func TestForgedWithholding(t *testing.T) {
	last := func(f forgery) *certificates.Certificate { return f.Certificates[certificates.Dimension] }
	withhold := func(f forgery, name string) {
		delete(last(f).Claims, name)
		last(f).Withheld[name] = "just because"
	}
	claim := func(f forgery, name string) {
		delete(last(f).Withheld, name)
		last(f).Claims[name] = certificates.Claim{Lo: "-1e300", Hi: "1e300"}
	}
	for _, c := range []struct {
		want string
		edit func(forgery)
	}{
		{"dimension: observable.pole: integrable", func(f forgery) { claim(f, "observable.pole") }},
		{"dimension: variance.fine: needs the mean", func(f forgery) { withhold(f, "observable.fine") }},
		{"dimension: dimension: needs both", func(f forgery) { withhold(f, "lyapunov.unstable") }},
		{"dimension: dimension: needs both", func(f forgery) { withhold(f, "lyapunov.stable") }},
		{"dimension: variance-functions", func(f forgery) { claim(f, "variance.rough") }},
		{"dimension: unknown: file data/dimension/variance", func(f forgery) { withhold(f, "variance.fine") }},
		{"dimension: unknown: claim observable.fine", func(f forgery) {
			withhold(f, "variance.fine")
			f.Tables["dimension"], last(f).Withheld["observable.fine"] = nil, "and claimed too"
		}},
		{"dimension: unknown: withheld claim observable.other", func(f forgery) { withhold(f, "observable.other") }},
		{"dimension: stages: cells.count", func(f forgery) { delete(last(f).Withheld, "cells.count") }},
		{"dimension: stages: cells.count", func(f forgery) { claim(f, "cells.count") }},
		{"files: stages", func(f forgery) { last(f).Format = 2 }},
		{"measure: unknown: aim mixing.rate", func(f forgery) { f.Certificates["measure"].Aims["mixing.rate"] = "0.5" }},
		{"measure: unknown: aim density.residual", func(f forgery) { f.Certificates["measure"].Format = 2 }},
		{"problem: problem: width", func(f forgery) {
			f.Certificates["measure"].Format, f.Problem = 2, append(f.Problem, "\n[accuracy]\nwidth = \"1\"\n"...)
		}},
	} {
		f := forgery{forge.Load(t, incompleteRun), t}
		c.edit(f)
		f.requireFailure(c.want)
	}
}

// An aim sets the effort alone, so none can make a false claim pass.
func TestNoAimProvesANarrowerClaim(t *testing.T) {
	for _, aim := range []string{"0", "-1", "NaN", "1e300", "1e-300", "words"} {
		f := forgery{forge.Load(t, incompleteRun), t}
		measure := f.Certificates[certificates.Measure]
		for name := range measure.Aims {
			measure.Aims[name] = aim
		}
		measure.Claims["density.variation"] = certificates.Claim{Lo: "0", Hi: "1.9"} // Var f is 2
		f.requireFailure("measure: density.variation")
	}
}
