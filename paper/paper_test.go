package paper_test

import (
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/paper"
	"github.com/ergocert/ergocert/paper/internal/note"
)

var manyDigits = "0.36" + strings.Repeat("0123456789", 38)

// madeUp has a claim of each kind. The report believes what it is given, so they need not be true of any map.
func madeUp() map[string]certificates.Claim {
	stated := map[string]certificates.Claim{
		claims.DensityError:         {Lo: "0", Hi: "6e-31"},
		claims.Observable("x2"):     {Lo: "0.4" + strings.Repeat("9", 40), Hi: "0.5" + strings.Repeat("0", 39) + "2"},
		claims.Dimension:            {Lo: "1.2373623413899879143", Hi: "1.2373623413899879144"},
		claims.LyapunovDimension:    {Lo: "1.23736", Hi: "1.23737"},
		claims.Variance("x2"):       {Lo: manyDigits + "43", Hi: manyDigits + "44"},
		claims.Correlation("X2", 0): {Lo: "0", Hi: "0"},
	}
	for lag, value := 0, 0.08; lag <= 30; lag, value = lag+1, value*-0.4 {
		stated[claims.Correlation("x2", lag)] = certificates.Claim{Lo: fmt.Sprintf("%.13f", value-1e-11), Hi: fmt.Sprintf("%.13f", value+1e-11)}
	}
	return stated
}

func openRun(t *testing.T) *certificates.Run {
	t.Helper()
	run, err := certificates.Open("../certificates/lorenz")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { run.Close() })
	return run
}

// require checks that a file of the report has the parts, in that order.
func require(t *testing.T, report paper.Report, name string, parts ...string) {
	t.Helper()
	rest := string(report[name])
	for _, part := range parts {
		var found bool
		if _, rest, found = strings.Cut(rest, part); !found {
			t.Errorf("%s lacks %.80q, or has it too early", name, part)
			return
		}
	}
}

func TestReportCarriesEveryKindOfClaim(t *testing.T) {
	verified := &publication.Verified{Files: openRun(t), Theorem: publication.Theorem{Claims: madeUp(), Withheld: map[string]string{claims.MixingRate: "period 2"}}}
	report, err := paper.ForRun(t.Context(), verified, &publication.Material{Frame: publication.Frame{X: publication.Axis{Length: 1}}})
	if err != nil {
		t.Fatal(err)
	}
	require(t, report, "report.html", "0.5 &#43; [-1e-41, 2e-41]", "1.23736234138998791[43, 44]", "<small>the Kaplan-Yorke number",
		manyDigits+"[43, 44]", "<mi>θ</mi>", "≤ 6e-31", "correlation.x2.9<", "correlation.x2.10<", "Not claimed: <code>mixing.rate</code>")
	require(t, report, "numbers.tex", `\ErgoDimensionLyapunov}`, `\ErgoVariancexTwo}`, `\ErgoCorrelationxTwoLagThreeZero}`, `no \ErgoMixingRate`)
	require(t, report, "figures/autocovariance-x2.pdf", "%PDF")
	require(t, report, "figures/autocovariance-x2--2.pdf", "%PDF")

	t.Run("a long number fits the page", func(t *testing.T) {
		if _, err := exec.LookPath("pdflatex"); err != nil {
			t.Skip(err)
		}
		// The box sets a paragraph on trial, and TeX gives a line that is too long the badness 1000000.
		report[note.SourceName] = []byte(`\documentclass{article}\input{numbers}\begin{document}\pretolerance=-1
			\setbox0\vbox{The variance lies in \ErgoVariancexTwo, and is at most $\ErgoVariancexTwoHi$.\par
			\loop\setbox2\lastbox\ifhbox2 \setbox2\hbox to\hsize{\unhbox2}\ifnum\badness>10000 \errmessage{too long}\fi\unskip\unpenalty\repeat}
			\ErgoDimension\ErgoObservablexTwo\end{document}`)
		if _, err := note.Compile(t.Context(), report); err != nil {
			t.Error(err)
		}
	})
}

func TestSweepOverRangesDrawsABand(t *testing.T) {
	sweep := &publication.Sweep{Parameter: "alpha", Problem: openRun(t).Problem()}
	sweep.Claims = map[string]certificates.Claim{claims.Dimension: {Lo: "1.2", Hi: "1.26"}}
	for i := range 20 {
		from := 0.78 + 0.002*float64(i)
		value := publication.SweepValue{Exact: fmt.Sprintf("%.3f to %.3f", from, from+0.002), From: from, To: from + 0.002, Reason: "<too wide>"}
		if i != 7 {
			value.Reason, value.Claims = "", map[string]certificates.Claim{
				claims.Dimension:            {Lo: fmt.Sprintf("1.%d", 200+2*i), Hi: fmt.Sprintf("1.%d", 204+2*i)},
				claims.Variance("x2"):       madeUp()[claims.Variance("x2")],
				claims.Correlation("x2", 5): {Lo: "0", Hi: "1"},
			}
		}
		sweep.Values = append(sweep.Values, value)
	}
	sweep.FibresDiffer = true
	report, err := paper.ForSweep(t.Context(), sweep)
	if err != nil {
		t.Fatal(err)
	}
	require(t, report, "report.html", "20 closed parts", "19 of them", "[1.2, 1.26]", "share are written once", "The band", "At a cross",
		"Only some runs claim", "[1.200,</span> <span>1.204]", "not proved",
		"correlation.x2.5", "alpha = 0.794 to 0.796: &lt;too wide&gt;", "ergoverify SWEEP", "exits with status 1")
	require(t, report, "report.html", "The map", "depends on the value. The one above", "Figures")
	require(t, report, "numbers.tex", `\ErgoDimensionHi}{\ensuremath{1.26}}`)
	if report["figures/variance-x2.svg"] == nil || report["figures/correlation-x2-5.svg"] != nil {
		t.Error("the variance should have a figure, and a late correlation none")
	}
}

func TestReportsWithEveryEnclosureWithheld(t *testing.T) {
	theorem := publication.Theorem{
		Claims:   map[string]certificates.Claim{claims.DensityError: madeUp()[claims.DensityError]},
		Withheld: map[string]string{claims.UnstableExponent: "no bound", claims.Observable("x2"): "no bound"},
	}
	run := openRun(t)
	ofRun, runErr := paper.ForRun(t.Context(), &publication.Verified{Theorem: theorem, Files: run}, &publication.Material{Frame: publication.Frame{X: publication.Axis{Length: 1}}})
	ofSweep, sweepErr := paper.ForSweep(t.Context(), &publication.Sweep{Theorem: theorem, Parameter: "alpha", Problem: run.Problem(), Values: []publication.SweepValue{
		{Exact: "1", Claims: theorem.Claims, Reason: "no bound"}, {Exact: "2", Claims: theorem.Claims, Reason: "no bound"},
	}})
	if err := errors.Join(runErr, sweepErr); err != nil {
		t.Fatal(err)
	}
	require(t, ofSweep, "report.html", "alpha = 1; 2: no bound")
	for _, report := range []paper.Report{ofRun, ofSweep} {
		require(t, report, "report.html", "≤ 6e-31", "<code>lyapunov.unstable</code>", "no bound")
		require(t, report, "numbers.tex", `no \ErgoLyapunovUnstable`, `no \ErgoObservablexTwo`)
		if strings.Contains(string(report["report.html"]), "<dl") {
			t.Error("there is an empty card")
		}
	}
}
