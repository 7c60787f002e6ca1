package acceptance

import (
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
	"github.com/ergocert/ergocert/certificates"
)

// incomplete certifies a problem that asks for more than can be proved, and returns the outcome with the error's text.
func incomplete(t *testing.T, problem string, set ...string) (*ergocert.Outcome, string) {
	t.Helper()
	dir := t.TempDir()
	for _, again := range []bool{false, true} {
		outcome, err := ergocert.Certify(t.Context(), problem, dir, ergocert.Options{Set: set})
		if !errors.Is(err, ergocert.ErrIncomplete) || outcome == nil || !outcome.Verified {
			t.Fatalf("got %v, %v", outcome, err)
		}
		if again {
			if err := ergocert.Report(t.Context(), dir, io.Discard, nil); err != nil || !slices.Contains(outcome.Skipped, certificates.Dimension) {
				t.Errorf("the second call skips %v, and the report fails with %v", outcome.Skipped, err)
			}
			return outcome, err.Error()
		}
	}
	return nil, ""
}

func requireMade(t *testing.T, outcome *ergocert.Outcome, made []string, withheld ...string) {
	t.Helper()
	for _, name := range append(made, withheld...) {
		_, claimed := outcome.Claims[name]
		if claimed == slices.Contains(withheld, name) || claimed == (outcome.Withheld[name] != "") {
			t.Errorf("%s is claimed as %v, and withheld as %q", name, outcome.Claims[name], outcome.Withheld[name])
		}
	}
}

func TestAClaimThatFailsLeavesTheOthers(t *testing.T) {
	t.Parallel()
	rest := "[observables]\nfine = \"x\"\npole = \"1/x\"\nrough = \"x^-0.4\"\n[statistics]\nvariance = [\"fine\", \"pole\", \"rough\"]\ncorrelations = 1\n"
	outcome, message := incomplete(t, problemFile(t, rest, "0; 1; 2*x mod1"))
	requireMade(t, outcome, []string{"observable.fine", "observable.rough", "variance.fine", "correlation.fine.1", "lyapunov.unstable"},
		"observable.pole", "variance.pole", "variance.rough")
	if !strings.Contains(message, "observable.pole") || !strings.Contains(message, "integrable") || !strings.Contains(message, "variance.rough") {
		t.Error(message)
	}
}

func TestAWithheldDimensionKeepsWhatARangeWithholds(t *testing.T) {
	t.Parallel()
	text := read(t, "data/belykh.toml")
	text = text[:strings.Index(text+"[observables]", "[observables]")] + "[observables]\nm = \"x\"\n[statistics]\nvariance = [\"m\"]\n"
	outcome, err := ergocert.Certify(t.Context(), writtenCase{problem: text}.path(t), t.TempDir(), ergocert.Options{Set: []string{"l=0.8 ± 1e-6"}})
	if err != nil {
		t.Fatal(err)
	}
	requireMade(t, outcome, []string{"observable.m", "lyapunov.stable"}, "dimension", "variance.m")
}

// The table in the manual says which claims go with which kind of run.
func TestTheTableOfWhatIsProvedIsTrue(t *testing.T) {
	t.Parallel()
	rest := "[parameters]\nk = 0.25\n[observables]\nx = \"x\"\ny = \"y\"\n[statistics]\nvariance = [\"x\"]\n[grid]\nx = 32\ny = 32\ndensity = 16\n"
	outcomes := map[bool][]*ergocert.Outcome{}
	for affine, g := range map[bool]string{true: "k*y", false: "k*(y + y^2/8)"} {
		problem := problemFile(t, rest, "0; 1/2; 2*x; "+g, "1/2; 1; 2*x - 1; (y + 2)/3")
		for _, set := range []string{"accuracy.density=1e-6", "accuracy.density=1e-30", "k=0.25 ± 1e-3"} {
			outcome, err := ergocert.Certify(t.Context(), problem, t.TempDir(), ergocert.Options{Set: []string{set}})
			if err != nil {
				t.Fatal(err)
			}
			outcomes[affine] = append(outcomes[affine], outcome)
		}
	}
	_, table, _ := strings.Cut(read(t, "docs/claims.md"), "| claim | one map | to many digits | over ranges |\n|---|---|---|---|\n")
	table, _, _ = strings.Cut(table, "\n\n")
	for row := range strings.SplitSeq(table, "\n") {
		cells := strings.Split(strings.Trim(row, "| "), " | ")
		for _, quoted := range regexp.MustCompile("`([^`]*)`").FindAllStringSubmatch(cells[0], -1) {
			for kind, outcome := range outcomes[!strings.Contains(row, "another G")] {
				got := "yes"
				if outcome.Withheld[quoted[1]] != "" {
					got = "withheld"
				} else if width := widthOf(t, outcome.Claims[quoted[1]]); kind == 1 && width > 1e-25 {
					got = "floats"
				}
				if got != cells[1+kind] {
					t.Errorf("%s: %s is %q in column %d", row, quoted[1], got, 1+kind)
				}
			}
		}
	}
}
