package acceptance

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/internal/forge"
)

// T keeps the measure, so a function of T has the mean of that function of x.
func TestAnObservableMayContainTheMapAndItsSlope(t *testing.T) {
	t.Parallel()
	rest := "[observables]\nslope = \"log|T'|\"\nnext = \"T(x)^2\"\nsigned = \"T′(x)\"\n[statistics]\nvariance = \"slope\""
	_, skew := prove(t, problemFile(t, rest, "0; 1/3; 3*x", "1/3; 1; 3*(1 - x)/2"))
	requireClaims(t, skew, reference{"observable.slope", entropyOf(1.0 / 3), 1e-15, 1e-9}, reference{"observable.next", 1.0 / 3, 1e-15, 1e-9},
		reference{"observable.signed", 0, 0, 1e-9}, reference{"variance.slope", 2 * math.Ln2 * math.Ln2 / 9, 1e-15, 1e-8})

	_, wrapped := prove(t, saved(t, oneBranch("-1, 3", "T = 3*x + 2; wrap = true; [observables]; next = T^2; slope = \"T'\"")))
	requireClaims(t, wrapped, reference{"observable.next", 7.0 / 3, 1e-15, 1e-8}, reference{"observable.slope", 3, 0, 1e-9})

	_, named := prove(t, saved(t, "[parameters]\nT = 5\n"+doublingWith(`"T + T'"`)))
	requireClaims(t, named, reference{"observable.a", 7, 0, 1e-9})
}

func TestKeysThatDoNotFitAreRefused(t *testing.T) {
	t.Parallel()
	const doubling, fibre = "T = 2*x mod 1; ", "T = 2*x mod 1; G = y/3; "
	for text, want := range map[string]string{
		oneBranch("0, 1", doubling+"holes = [[0, 0.1]]"):                                      "put it at the top",
		"holes = [[2, 3]]\n" + oneBranch("0, 1", doubling):                                    "lies outside the interval",
		"holes = [[0.5, 0.4]]\n" + oneBranch("0, 1", doubling):                                "the hole is empty",
		"open = false\nholes = [[0, 0.1]]\n" + oneBranch("0, 1", doubling):                    "keep one of the two",
		"open = yes\n" + oneBranch("0, 1", doubling):                                          "true or false",
		oneBranch("0, 1/3", "T = 3*x") + oneBranch("2/3, 1", "T = 3*x - 2"):                   "open = true",
		oneBranch("0, 1", doubling+"[noise]"):                                                 "exactly one of",
		oneBranch("0, 1", doubling+"[noise]; sigma = 0.1"):                                    "add boundary",
		oneBranch("0, 1", doubling+"[noise]; sigma = 0; boundary = wrap"):                     "must be positive",
		oneBranch("0, 1", doubling+"[noise]; sigma = 1; boundary = absorb"):                   `"wrap" or "reflect"`,
		oneBranch("0, 1", doubling+"[noise]; uniform = 0.1"):                                  "the two ends",
		oneBranch("0, 1", fibre+"[noise]; uniform = [0, 0.1]"):                                "this map has a G",
		"open = true\n" + oneBranch("0, 1", doubling+"[noise]; uniform = [0, 0.1]"):           "cannot be open",
		oneBranch("0, 1", doubling+"[noise]; uniform = [0, 1]; [statistics]; entropy = true"): "without noise",
		oneBranch("0, 1", doubling+"[statistics]; attractor = true"):                          "has no G",
		oneBranch("0, 1", doubling+"[statistics]; pressure = [a]"):                            "not in [observables]",
		oneBranch("0, 1", doubling+"[statistics]; response = [a]"):                            "not in [parameters]",
		oneBranch("0, 1", doubling+"[statistics]; eigenvalues = 0"):                           "from 1 to 64",
		oneBranch("0, 1", "T = 2*T"):                                                          "only in an observable",
		doublingWith(`"T''"`):                                                                 "no higher derivative",
	} {
		_, err := ergocert.Certify(t.Context(), saved(t, text), t.TempDir(), ergocert.Options{})
		if !errors.Is(err, ergocert.ErrInput) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s\ngot %v, want %q", text, err, want)
		}
	}
}

func TestTheKindMustFitTheProblem(t *testing.T) {
	t.Parallel()
	dir, _ := prove(t, saved(t, doublingWith("x")))
	withKind := func(kind draft.Kind) func(*forge.Run) {
		return func(r *forge.Run) { r.Certificates[certificates.Measure].Settings[draft.KindSetting] = int64(kind) }
	}
	before := func(text string) func(*forge.Run) {
		return func(r *forge.Run) { r.Problem = append([]byte(text), r.Problem...) }
	}
	after := func(text string) func(*forge.Run) {
		return func(r *forge.Run) { r.Problem = append(r.Problem, text...) }
	}
	requireRefusal(t, dir, "kind", withKind(draft.Noisy))
	requireRefusal(t, dir, "kind", withKind(draft.LastKind+1))
	requireRefusal(t, dir, "kind", withKind(-1))
	requireRefusal(t, dir, "unknown", withKind(draft.Bare))
	requireRefusal(t, dir, "unknown", withKind(draft.Expanding))
	requireRefusal(t, dir, "kind", before("open = true\n"))
	requireRefusal(t, dir, "kind", after("[noise]\nuniform = ['0', '1']\nboundary = 'wrap'\n"))
	for _, text := range []string{"holes = [['0', '1/4']]\n", "open = true\nholes = [['1/4', '0']]\n"} {
		requireRefusal(t, dir, "problem", before(text))
	}
	for _, text := range []string{
		"[noise]\n", "[noise]\nsigma = '1'\n", "[noise]\nsigma = '0'\nboundary = 'wrap'\n", "[noise]\nuniform = ['0', '1']\nboundary = 'absorb'\n",
		"[noise]\nuniform = ['0', '1']\n[statistics]\nentropy = true\n", "[statistics]\nattractor = true\n", "[statistics]\npressure = ['b']\n",
		"[statistics]\nresponse = ['c']\n", "[statistics]\neigenvalues = 65\n",
	} {
		requireRefusal(t, dir, "problem", after(text))
	}
}

func TestARunMustAnswerWhatItsProblemAsks(t *testing.T) {
	t.Parallel()
	dir, _ := prove(t, saved(t, "open = true\n"+oneBranch("0, 1", "T = 3*min(x, 1 - x); [observables]; a = x")))
	requireRefusal(t, dir, "claim-missing", func(r *forge.Run) { delete(r.Certificates[certificates.Dimension].Withheld, "observable.a") })
}

func TestWhatAKindLacksIsSaidWithItsTrueCause(t *testing.T) {
	_, ranged := prove(t, withGaussian(t, "1/2 ± 1e-3", "1", "0, 1", "a*x", "wrap"), "statistics.eigenvalues=2", "statistics.response=a")
	requireText(t, ranged.Withheld["eigenvalue.2.re"], "not proved over ranges")
	requireText(t, ranged.Withheld["response.a.lyapunov"], "not proved over ranges")

	_, cause := incomplete(t, problemFile(t, "[observables]\nheight = 'y'", "0; 1; 4*x*(1 - x); y/3 + x/2"), "accuracy.density=1e-3")
	requireText(t, cause, "a function of y, which is not proved for a map with neutral or critical points")

	outcome, cause := incomplete(t, problemFile(t, "[observables]\nm = 'x'", "0; 1; x + 2"), "open=true", "statistics.pressure=m", "grid.density=64")
	requireText(t, cause, "pressure.m: it is −∞")
	requireText(t, strings.Join(outcome.Notes, "\n"), "[grid] is not used")

	overlapping := problemFile(t, "[parameters]\na = '1/3 ± 1e-6'\n[statistics]\nattractor = true", "0; 1; 2*x mod1; a*y")
	outcome, err := ergocert.Certify(t.Context(), overlapping, t.TempDir(), ergocert.Options{})
	if err != nil {
		t.Fatal(err)
	}
	requireText(t, strings.Join(outcome.Notes, "\n"), "most of that is the lack of a lower bound")
}
