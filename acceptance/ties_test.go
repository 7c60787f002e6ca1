package acceptance

import (
	"fmt"
	"math"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
)

const faults, roughly = "testdata/cases/faults/", "accuracy.density=1e-4"

func entropyOf(p float64) float64 { return -p*math.Log(p) - (1-p)*math.Log(1-p) }

func TestTiesThatNeedARootOrAnInverse(t *testing.T) {
	t.Parallel()
	for name, exponent := range map[string]float64{"tie-root": math.Ln2, "tie-inverse": entropyOf(0.4)} {
		_, result := prove(t, faults+name+".toml", roughly)
		requireClaims(t, result, reference{"lyapunov.unstable", exponent, 1e-15, 1e-3})
	}
}

// In each map a branch ends on an end of the interval, by sin 2a = 2·sin a·cos a, which exact numbers do not know.
func TestTheAdviceOnAnUndecidedTieWorks(t *testing.T) {
	t.Parallel()
	const one = "(2*sin(1)*cos(1)/sin(2))"
	advice := regexp.MustCompile(`^.*undecided tie.*write T = "([^"]*)"`)
	for _, branches := range [][]string{
		{"0; 1/2; 2*x*" + one, "1/2; 1; 2*x - 1"},
		{"1; sqrt(pi); x^2*" + one, "sqrt(pi); pi; x^2/pi"}, // at both ends
		{"-1; 0; 2*x + 2*" + one + " mod1"},
	} {
		for round := 0; ; round++ {
			dir := filepath.Join(t.TempDir(), "run")
			_, err := ergocert.Certify(t.Context(), problemFile(t, "", branches...), dir, ergocert.Options{Set: []string{roughly}, NoVerify: true})
			if err == nil && round > 0 {
				result, err := ergocert.Verify(t.Context(), dir)
				if err != nil {
					t.Fatal(err)
				}
				requireClaims(t, result, reference{"lyapunov.unstable", math.Ln2, 1e-15, 1e-3})
				break
			}
			found := advice.FindStringSubmatch(fmt.Sprint(err))
			if found == nil || round == 2 {
				t.Fatalf("%q: %v", branches, err)
			}
			fields := strings.Split(branches[0], "; ")
			branches[0] = fields[0] + "; " + fields[1] + "; " + strings.Replace(found[1], " mod 1", " mod1", 1)
		}
	}
}

func TestRangesRoundSpecialValues(t *testing.T) {
	t.Parallel()
	const unstable = "lyapunov.unstable"
	// Without its fibre, the first map has its exponent in a width of 1.1e-3 too.
	requireValuesInside(t, faults+"range-with-fibre.toml", func(p []float64) []reference {
		return []reference{{unstable, entropyOf(p[0]), 1e-15, 1.12e-3}}
	}, span{"p", 0.3, 1e-4})
	requireValuesInside(t, faults+"range-square.toml", func(b []float64) []reference {
		return []reference{{unstable, math.Log(2.5 + b[0]*b[0]), 1e-15, 1e-6}}
	}, span{"b", 0, 1e-3})
	requireValuesInside(t, faults+"range-power.toml", func(k []float64) []reference {
		return []reference{{"observable.a", 1 / (1 + k[0]), 1e-15, 0.022}}
	}, span{"k", 0, 0.01})
	requireValuesInside(t, problemFile(t, "[parameters]\nb = 0", "0; 1; (2 - b^2)*min(x, 1 - x)"), func(b []float64) []reference {
		return []reference{{unstable, math.Log(2 - b[0]*b[0]), 1e-15, 1e-6}}
	}, span{"b", 0, 1e-3})
}
