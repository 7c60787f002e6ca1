package acceptance

import (
	"io"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
)

func TestReportIsInTheUsersCoordinates(t *testing.T) {
	t.Parallel()
	dir, _ := prove(t, "data/belykh.toml", "l=0.1")
	if err := ergocert.Report(t.Context(), dir, io.Discard, nil); err != nil {
		t.Fatal(err)
	}
	page := read(t, dir, "paper/report.html")
	requireText(t, page, `acts on <math displaystyle="true" alttext="[-1, 1]">`, `id="figure-attractor"`, "<small>the Kaplan-Yorke number")
	if strings.Contains(page, `id="figure-cells"`) {
		t.Error("the attractor was to be drawn for a run without cells")
	}
}

func TestReportCarriesVariancesAndCorrelations(t *testing.T) {
	t.Parallel()
	dir, _ := prove(t, problemFile(t, "[observables]\nmean = x\n[statistics]\nvariance = ['mean']\ncorrelations = 2", "0; 1; 2*x mod1"))
	if err := ergocert.Report(t.Context(), dir, io.Discard, nil); err != nil {
		t.Fatal(err)
	}
	requireText(t, read(t, dir, "paper/report.html"), "<dt>variance.mean</dt>", "correlation.mean.2", "central limit",
		`id="figure-autocovariance-mean"`, "Error budget of <code>variance.mean", "The error budgets of the correlations")
	requireText(t, read(t, dir, "paper/numbers.tex"), `\ErgoVariancemean}`, `\ErgoCorrelationmeanLagTwo}`)
}
