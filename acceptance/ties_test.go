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

const roughly = "accuracy.density=1e-4"

func entropyOf(p float64) float64 { return -p*math.Log(p) - (1-p)*math.Log(1-p) }

func TestTiesThatNeedARootOrAnInverse(t *testing.T) {
	for name, exponent := range map[string]float64{"tie-root": math.Ln2, "tie-inverse": entropyOf(0.4)} {
		_, result := prove(t, "testdata/cases/faults/"+name+".toml", roughly)
		requireClaims(t, result, reference{"lyapunov.unstable", exponent, 1e-15, 1e-3})
	}
}

// In each map a branch ends on an end of the interval, by sin 2a = 2·sin a·cos a, which exact numbers do not know.
func TestTheAdviceOnAnUndecidedTieWorks(t *testing.T) {
	const one = "(2*sin(1)*cos(1)/sin(2))"
	advice := regexp.MustCompile(`^.*undecided tie.*write T = "([^"]*)"`)
	for _, branches := range [][]string{
		{"0; 1/2; 2*x*" + one, "1/2; 1; 2*x - 1"},
		{"1; sqrt(pi); x^2*" + one, "sqrt(pi); pi; x^2/pi"}, // at both ends
		{"-1; 0; 2*x + 2*" + one + " mod1"},
	} {
		for round := 0; ; round++ {
			dir := filepath.Join(t.TempDir(), "run")
			_, err := ergocert.Certify(t.Context(), problemFile(t, "", branches...), dir, ergocert.Options{Set: []string{roughly}})
			if err == nil && round > 0 {
				break
			}
			found := advice.FindStringSubmatch(fmt.Sprint(err))
			if found == nil || round == 2 {
				t.Fatalf("%q: %v", branches, err)
			}
			fields := strings.Split(branches[0], "; ")
			branches[0] = fields[0] + "; " + fields[1] + "; " + strings.Replace(found[1], " mod 1", " mod1", 1)
		}
		_, result := prove(t, problemFile(t, "", branches...), roughly)
		requireClaims(t, result, reference{"lyapunov.unstable", math.Ln2, 1e-15, 1e-3})
	}
}
