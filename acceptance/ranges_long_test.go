//go:build long

package acceptance

import (
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
)

func TestLongPointsOfRangesMeetThem(t *testing.T) {
	t.Parallel()
	requirePointsMeet(t, "data/lorenz-dimension.toml", 2, span{"alpha", 0.8, 4e-5})
	cusp := problemFile(t, "[parameters]\nc = 0\na = 0\n[observables]\nnear = \"log(abs(x - c))\"\n",
		"0; c; 1.65*(c - x)^a; (y - 1/2)*(c - x)^1.5 + 1/4", "c; 1; 1 - 1.65*(x - c)^a; (y - 1/2)*(x - c)^1.5 + 3/4")
	requirePointsMeet(t, cusp, 1, span{"c", 0.48, 1e-6}, span{"a", 0.8, 1e-6})
	curved := problemFile(t, skewParameters+"[observables]\nwave = \"sin(3*y + x)\"\n", "0; c; x/c; k*y*(1 + y*x)", skewBranches[1])
	requirePointsMeet(t, curved, 0, span{"c", 0.4, 1e-5})
}

// The tent map of slope 1.3 has the period 2, so this goes by Lemma U5.
func TestLongRangeOfAPeriodicMap(t *testing.T) {
	t.Parallel()
	tent := problemFile(t, "[parameters]\ns = 0\n[observables]\nmean = \"x\"\n", "0; 1/2; s*x", "1/2; 1; s*(1 - x)")
	whole := requirePointsMeet(t, tent, 0, span{"s", 1.3, 1e-7})
	requireClaims(t, whole, reference{"lyapunov.unstable", math.Log(1.3 + 1e-7), 0, 1e-6})
	if whole.Withheld["mixing.rate"] == "" {
		t.Error("a periodic map has a mixing rate")
	}
}

var rangeable = regexp.MustCompile(`sqrt\(1/2\)|\(1/pi\)|\([123]/[34]\)|\b(0\.37|0\.75|0\.9|0\.95|0\.8|1\.[28]|2\.5|20|0\.003)\b`)

// One constant of each random problem becomes a range. The stages may refuse it, but what they claim must verify.
func TestLongRangesThatCertifyVerify(t *testing.T) {
	t.Parallel()
	const firstSeed, count = 0, 30
	certified := 0
	for seed := range uint64(count) {
		m := problemMaker{rand.New(rand.NewPCG(13, firstSeed+seed))}
		text := m.problem()
		constants := rangeable.FindAllString(text, 3)
		if len(constants) == 0 {
			continue
		}
		chosen := constants[m.IntN(len(constants))]
		text = rangeable.ReplaceAllStringFunc(text, func(constant string) string { return strings.Replace(constant, chosen, "p", len(chosen)/len(constant)) })
		radius := m.pick("1e-3", "1e-4", "1e-6", "1e-9", "1e-14")
		text = strings.Replace(text, "[parameters]\n", fmt.Sprintf("[parameters]\np = \"%s ± (%[1]s)*%s\"\n", chosen, radius), 1)
		dir := t.TempDir()
		if _, err := ergocert.Certify(t.Context(), writtenCase{problem: text}.path(t), dir, ergocert.Options{NoVerify: true}); err != nil {
			if t.Logf("seed %d is refused: %v", firstSeed+seed, err); strings.Contains(err.Error(), "NaN") {
				t.Errorf("the message says NaN\n%s", text)
			}
			continue
		}
		certified++
		if _, err := ergocert.Verify(t.Context(), dir); err != nil {
			t.Errorf("seed %d certifies, but: %v\n%s", firstSeed+seed, err, text)
		}
	}
	if 3*certified < count {
		t.Errorf("only %d of %d problems certify", certified, count)
	}
}
