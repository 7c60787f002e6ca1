package acceptance

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
)

// These tests read the advice of a refusal, follow it, and hold the result to the right value.

func caseText(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("testdata/cases/faults/" + name + ".toml")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// adviceOn returns what a pattern captures in the refusal of a problem.
func adviceOn(t *testing.T, problem, pattern string) []string {
	t.Helper()
	_, err := ergocert.Certify(t.Context(), writtenCase{problem: problem}.path(t), filepath.Join(t.TempDir(), "run"), ergocert.Options{})
	if err == nil {
		t.Fatal("the problem is not refused")
	}
	match := regexp.MustCompile(pattern).FindStringSubmatch(err.Error())
	if match == nil {
		t.Fatalf("got %v, want %s", err, pattern)
	}
	return match[1:]
}

func requireExponent(t *testing.T, problem string, want, doubt float64) {
	t.Helper()
	_, result := prove(t, writtenCase{problem: problem}.path(t))
	requireClaims(t, result, reference{"lyapunov.unstable", want, doubt, 1e-8})
}

func TestTheAdviceOnATransientCriticalPointWorks(t *testing.T) {
	t.Parallel()
	problem := caseText(t, "transient-critical-point")
	end := adviceOn(t, problem, `critical point.*domains tile \["0", "(.*?)"\]`)[0]
	requireExponent(t, strings.Replace(problem, `"1"]`, `"`+end+`"]`, 1), 0.872308353, 1e-8)

	// The flat part of this map is left at once, and the next map keeps no smaller interval.
	adviceOn(t, oneBranch("-2, 1", "T = max(1 - 1.9*abs(x), -0.95)"), `constant.*domains tile \["-[0-9/]+", "1"\]`)
	adviceOn(t, oneBranch("0, 1", "T = 3.9*x*(1 - x)"), `critical point.*is not proved to land on a periodic point.*\. Two things`)
}

func TestTheAdviceOnDecimalsWorks(t *testing.T) {
	t.Parallel()
	golden := math.Log(math.Phi)
	for name, c := range map[string]struct {
		problem string
		want    float64
	}{
		"gap":       {oneBranch("0, 0.3333333333", "T = 3*x") + oneBranch("1/3, 1", "T = 3*(1 - x)/2"), math.Log(3) - 2*math.Ln2/3},
		"overlap":   {"[parameters]\nb = (1 + sqrt(5))/2\n" + oneBranch("0, 1/b", "T = b*x") + oneBranch("0.6180339887, 1", "T = b*x - 1"), golden},
		"escape":    {oneBranch("0, 0.6180339887", "T = 1.6180339887*x") + oneBranch("0.6180339887, 1", "T = 1.6180339887*x - 1"), golden},
		"a long pi": {oneBranch("0, 3.14159265", "T = pi - abs(2*x - pi)"), math.Ln2},
	} {
		t.Run(name, func(t *testing.T) {
			for change := range strings.SplitSeq(adviceOn(t, c.problem, `Decimals are exact.*: write (.*)`)[0], ", and ") {
				meant, typed, _ := strings.Cut(change, " for ")
				c.problem = strings.ReplaceAll(c.problem, typed, meant)
			}
			requireExponent(t, c.problem, c.want, 1e-15)
		})
	}
}

func TestTheAdviceOnAPercentageWorks(t *testing.T) {
	t.Parallel()
	problem := "[parameters]\ns = \"5/2 ± 0.0001%\"\n" + oneBranch("0, 1", "T = s*x mod 1")
	_, result := prove(t, writtenCase{problem: problem}.path(t), "s="+adviceOn(t, problem, `not a percentage.* write "(.*)"`)[0])
	requireClaims(t, result, reference{"lyapunov.unstable", math.Log(2.5 * (1 + 1e-6)), 1e-15, 1e-4})
}

func TestAPoleUnderAtanIsNamed(t *testing.T) {
	t.Parallel()
	adviceOn(t, caseText(t, "atan-of-quotient"), `atan at a pole.*near x = 0.168505`)
	adviceOn(t, oneBranch("0, 1/2", "T = 2*atan(3*tan(pi*x))/pi")+oneBranch("1/2, 1", "T = 2*x - 1"), `atan at a pole.*near x = 0.5 `)
}

func TestAnOverflowInsideAFunctionIsNamed(t *testing.T) {
	t.Parallel()
	adviceOn(t, doublingWith("atan(exp(2000*(x - 0.5)))"), `too large for 64-bit floats for x in \[0.85`)
}

// The critical point of 6x(1 − x) escapes, so it is not what the refusal blames.
func TestTheAdviceOnAMapThatLosesMassWorks(t *testing.T) {
	t.Parallel()
	const problem = "[[branch]]\ndomain = ['0', '1']\nT = '6*x*(1 - x)'\n"
	key := adviceOn(t, problem, `mass escapes.* write (.*) at the top of the file`)[0]
	_, result := prove(t, saved(t, key+"\n"+problem))
	requireClaims(t, result, near("escape_rate", 0.83149298748762))
}
