package acceptance

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/forge"
)

func widthOf(t *testing.T, claim certificates.Claim) float64 {
	t.Helper()
	lo, hi, err := claim.Rats()
	if err != nil {
		t.Fatal(err)
	}
	width, _ := hi.Sub(hi, lo).Float64()
	return width
}

func TestTheWidthThatIsAskedForIsReached(t *testing.T) {
	t.Parallel()
	problem := problemFile(t, "[observables]\nlarge = \"1000*x^2\"\n[statistics]\nvariance = [\"large\"]\ncorrelations = 1\n", "0; 1; 2*x + x*(1 - x)/2 mod1")
	for _, wanted := range []float64{1e-3, 1e-12} {
		dir, set := t.TempDir(), []string{fmt.Sprint("accuracy.width=", wanted)}
		first, err := ergocert.Certify(t.Context(), problem, dir, ergocert.Options{Set: set, Until: certificates.Measure})
		if err != nil {
			t.Fatal(err)
		}
		outcome, err := ergocert.Certify(t.Context(), problem, dir, ergocert.Options{Set: set})
		if err != nil || len(outcome.Notes) > 0 || outcome.Claims[claims.DensityError] != first.Claims[claims.DensityError] {
			t.Fatalf("got %+v, %v", outcome, err)
		}
		for name, claim := range outcome.Claims {
			if entry, _ := claims.Lookup(name); entry.Kind == claims.Enclosure && widthOf(t, claim) > wanted {
				t.Errorf("%s is %v, for the width %g", name, claim, wanted)
			}
		}
		requireClaims(t, &ergocert.Result{Claims: outcome.Claims}, reference{"variance.large", 360109.48619916067, 1e-10, wanted + 1e-10})
	}
}

func TestAWideClaimSaysWhy(t *testing.T) {
	t.Parallel()
	problem := problemFile(t, "[parameters]\nk = 2\n[observables]\nkink = \"abs(y - 1/3)\"\nm = \"k*x\"\n[grid]\nx = 8\ny = 8\n", "0; 1/2; 2*x; y/3", "1/2; 1; 2*x - 1; (y + 2)/3")
	for set, want := range map[string]string{
		"k=2":                  "Too wide to say much: observable.kink has the width [^;]*; most of that is the error of the measure along the fibres, which a larger grid.y",
		"accuracy.width=1e-6":  "The width 1e-06 was not reached: observable.kink .* grid.y",
		"accuracy.width=1e-20": "The width 1e-20 was not reached: observable.kink .* grid.y",
		"k=2 ± 0.1":            "Too wide to say much: observable.m .* the ranges",
	} {
		outcome, err := ergocert.Certify(t.Context(), problem, t.TempDir(), ergocert.Options{Set: []string{set}})
		if err != nil {
			t.Fatal(err)
		}
		if !slices.ContainsFunc(outcome.Notes, regexp.MustCompile(want).MatchString) {
			t.Errorf("%s: the notes are %q", set, outcome.Notes)
		}
	}
}

func TestABudgetAddsUpToItsClaim(t *testing.T) {
	t.Parallel()
	dir, _ := prove(t, "testdata/periodic.toml")
	for _, certificate := range forge.Load(t, dir).Certificates {
		for name, terms := range certificate.Remarks.Budgets {
			sum := 0.0
			for _, term := range terms {
				size, _ := strconv.ParseFloat(term.Value, 64)
				sum += size
			}
			if width := widthOf(t, certificate.Claims[name]); !(width <= sum*1.0001 && sum <= 1.02*width) {
				t.Errorf("%s has the width %g, and the budget %v", name, width, terms)
			}
		}
	}
}

func TestAClaimIsWideForItsOwnScale(t *testing.T) {
	t.Parallel()
	for observable, wide := range map[string]bool{"1e100*(x - 1/2)": false, "1e-30*x^-0.95": true,
		"0": false, "x - x": false, "sin(x)^2 + cos(x)^2 - 1": false} {
		outcome, err := ergocert.Certify(t.Context(), writtenCase{problem: doublingWith(observable)}.path(t), t.TempDir(), ergocert.Options{})
		if err != nil || strings.Contains(fmt.Sprint(outcome.Notes), "Too wide") != wide {
			t.Errorf("%s: got %+v, %v", observable, outcome, err)
		}
	}
}

func TestTheRangesAreNotBlamedForTheBoxesOfAMeanInY(t *testing.T) {
	t.Parallel()
	problem := problemFile(t, "[parameters]\nl = \"0.3 ± 1e-10\"\n[observables]\nq = \"y\"\n[accuracy]\nwidth = 1e-6\n", "0; 1/2; 2*x; l*y", "1/2; 1; 2*x - 1; l*y + 1 - l")
	outcome, err := ergocert.Certify(t.Context(), problem, t.TempDir(), ergocert.Options{})
	if err != nil || len(outcome.Notes) != 1 || !strings.Contains(outcome.Notes[0], "the boxes that follow the orbits") {
		t.Errorf("got %+v, %v", outcome, err)
	}
}

// The width goes as the tenth root of the density's error.
func TestASingularMeanReachesItsWidth(t *testing.T) {
	t.Parallel()
	_, result := prove(t, writtenCase{problem: doublingWith("x^-0.9")}.path(t), "accuracy.width=1e-3")
	requireClaims(t, result, reference{"observable.a", 10, 0, 1e-3})
}
