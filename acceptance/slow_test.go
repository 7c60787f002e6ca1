package acceptance

import (
	"errors"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
	"github.com/ergocert/ergocert/certificates"
)

// These tests take maps that have a period, mix slowly, or are very steep. A value without a formula comes from a separate
// computation in floats.

type slowCase struct {
	writtenCase
	want  reference
	mixes bool // provably, by Lemma D5
}

func slow(problem string, want reference, set ...string) slowCase {
	return slowCase{writtenCase: writtenCase{problem: problem, set: set}, want: want}
}

func (c slowCase) withRate() slowCase {
	c.mixes = true
	return c
}

func runSlow(t *testing.T, cases map[string]slowCase) {
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			_, result := prove(t, c.path(t), c.set...)
			requireClaims(t, result, c.want)
			_, rate := result.Claims["mixing.rate"]
			said := strings.Contains(strings.Join(result.Hypotheses, "\n"), "mixing")
			if rate != c.mixes || said != c.mixes || strings.Contains(result.Withheld["mixing.rate"], "period") == c.mixes {
				t.Errorf("the rate is %v or withheld for %q, under %q", result.Claims["mixing.rate"], result.Withheld["mixing.rate"], result.Hypotheses)
			}
		})
	}
}

func TestPeriodicAndSlowMaps(t *testing.T) {
	t.Parallel()
	runSlow(t, map[string]slowCase{
		"tent at 1.3": slow("reach/tent", reference{"observable.mean", 0.5564656073668018, 1e-14, 1e-9}),
		"tent at √2":  slow("reach/tent", reference{"observable.mean", 0.5732233047033631, 1e-14, 1e-9}, "s=sqrt(2)"),
		"manneville":  slow("reach/manneville", reference{"lyapunov.unstable", 0.33741936684189, 1e-12, 1e-9}),
		"steep-root":  slow("faults/steep-root", reference{"lyapunov.unstable", 0.7839, 1e-4, 1e-9}).withRate(),
		// The map is symmetric, and its halves exchange a share of 10⁻⁷ in a step.
		"a slow leak": slow(leaking, reference{"observable.mean", 0.5, 0, 1e-5}),
	})
}

var leaking = oneBranch("0, '1/4'", "T = (2 + 1e-7)*x") + oneBranch("'1/4', '3/4'", "T = 2*x - 1/2") +
	oneBranch("'3/4', 1", "T = 1 - (2 + 1e-7)*(1 - x); [observables]; mean = x")

// The two halves are swapped, and each is mapped as by the baker's map, so that y is independent of x.
func TestThePlaneOfAPeriodicMap(t *testing.T) {
	t.Parallel()
	problem := problemFile(t, "[observables]\ny2 = y^2\n[grid]\ndensity = 999\nx = 64\ny = 512",
		"0; 1/4; 2*x + 1/2; y/2", "1/4; 1/2; 2*x; (1 + y)/2", "1/2; 3/4; 2*x - 1; y/2", "3/4; 1; 2*x - 3/2; (1 + y)/2")
	_, result := prove(t, problem)
	requireClaims(t, result, reference{"observable.y2", 1.0 / 3, 0, 0.05}, reference{"density.step_l1_error", 0, 0, 1e-6},
		reference{"measure.wasserstein_error", 0, 0, 0.02}, reference{"lyapunov.stable", -math.Ln2, 0, 1e-9})
}

func TestAMapThatMixesFastHasNoResolvent(t *testing.T) {
	t.Parallel()
	dir, _ := prove(t, "data/beta-17-5.toml", "accuracy.density=1e-12")
	run, err := certificates.Open(dir)
	if err != nil {
		t.Fatal(err)
	}
	defer run.Close()
	if measure, _ := run.Certificate(certificates.Measure); measure.Files[certificates.Measure.TablePath("resolvent")] != "" {
		t.Errorf("the run has the files %v", measure.Files)
	}
}

// The advice for two components is followed: the map is given on each domain that it names.
func TestTheAdviceOnComponentsWorks(t *testing.T) {
	t.Parallel()
	refusal := func(problem string) string {
		_, err := ergocert.Certify(t.Context(), writtenCase{problem: problem}.path(t), t.TempDir(), ergocert.Options{})
		if err == nil || errors.Is(err, ergocert.ErrInput) {
			t.Fatalf("got %v", err)
		}
		return err.Error()
	}
	if got := refusal("faults/small-component"); !strings.Contains(got, "several ergodic components: it maps [0, 1/10000] into itself") {
		t.Errorf("got %q", got)
	}
	const zigzag = "T = 9/5*(|x + 1/3| - |x - 1/3| - x)"
	domains := regexp.MustCompile(`\[(".*?", ".*?")\]`).FindAllStringSubmatch(refusal(oneBranch("-1, 1", zigzag)), -1)
	if len(domains) != 2 {
		t.Fatalf("the advice names the domains %q", domains)
	}
	for _, domain := range domains {
		_, result := prove(t, writtenCase{problem: oneBranch(domain[1], zigzag)}.path(t))
		requireClaims(t, result, reference{"lyapunov.unstable", math.Log(1.8), 0, 1e-9})
	}
}
