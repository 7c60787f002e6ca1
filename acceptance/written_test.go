package acceptance

import (
	"math"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
)

// These tests take maps as papers write them. A value without a formula comes from a separate computation in floats.

// writtenCase is a problem with the values that its claims must reach, in a width of 1e-9.
type writtenCase struct {
	problem string // the name of a file in testdata/cases, or the text of one
	set     []string
	want    map[string]float64
}

func (c writtenCase) path(t *testing.T) string {
	t.Helper()
	if !strings.Contains(c.problem, "\n") {
		return "testdata/cases/" + c.problem + ".toml"
	}
	return saved(t, c.problem)
}

func runWritten(t *testing.T, cases map[string]writtenCase) {
	for name, c := range cases {
		t.Run(name, func(t *testing.T) {
			_, result := prove(t, c.path(t), c.set...)
			for claim, value := range c.want {
				requireClaims(t, result, reference{claim, value, 1e-10, 1e-9})
			}
		})
	}
}

// oneBranch writes a problem whose branch goes on with rest.
func oneBranch(domain, rest string) string {
	return "[[branch]]\ndomain = [" + domain + "]\n" + strings.ReplaceAll(rest, "; ", "\n") + "\n"
}

func doublingWith(observable string) string {
	return oneBranch("0, 1", "T = 2*x mod 1; [observables]; a = "+observable)
}

type values = map[string]float64

func TestMapsAsWritten(t *testing.T) {
	t.Parallel()
	const unstable, mean, a = "lyapunov.unstable", "observable.mean", "observable.a"
	root := math.Sqrt(0.5)
	runWritten(t, map[string]writtenCase{
		"named-ln":        {"faults/named-ln", nil, values{"observable.ln": 0.5}},
		"grazing-fibre":   {"faults/grazing-fibre", nil, values{"dimension": 1 + 2*math.Ln2/math.Log(12)}},
		"grazing-root":    {"faults/grazing-root", nil, values{a: 0.9028780774405147}},
		"bounded-at-end":  {"faults/bounded-at-end", nil, values{a: 0.4863853762353227}},
		"baker-classical": {"reach/baker-classical", nil, values{"dimension.lyapunov": 2}},
		"lanford-moved":   {"reach/lanford-moved", nil, values{unstable: 0.6576617800065977, mean: 32.74295896587434}},
		"lanford-half":    {"reach/lanford-half", nil, values{"observable.left": 0.4278157399964451}},
		"tent-abs":        {"reach/tent-abs", nil, values{unstable: math.Ln2, mean: 0.5}},
		"slow-stretch":    {"reach/slow-stretch", nil, values{unstable: 0.6661380637775345, mean: 0.5212282267062553}},

		"terms that cancel to third order": { // 0.946… is the sine integral at 1
			doublingWith("(x - sin(x))/x^3"), nil, values{a: (0.946083070367183 + math.Sin(1) + math.Cos(1) - 2) / 2},
		},
		"a kink":                          {doublingWith("|x - 1/3|"), nil, values{a: 5.0 / 18}},
		"a logarithm of a square":         {doublingWith("log((x - 1/3)^2)"), nil, values{a: 4*math.Ln2/3 - 2*math.Log(3) - 2}},
		"a logarithm inside a branch":     {doublingWith("ln|x - 1/3|"), nil, values{a: 2*math.Ln2/3 - math.Log(3) - 1}},
		"a logarithm at an inexact point": {doublingWith("ln|x² - 1/2|"), nil, values{a: (1-root)*math.Log(1-root) + (1+root)*math.Log(1+root) - 2}},
		"steps at inexact points":         {doublingWith("floor(3*x²)"), nil, values{a: 2 - math.Sqrt(1.0/3) - math.Sqrt(2.0/3)}},
		"an arcsine up to 1":              {doublingWith("asin(x)"), nil, values{a: math.Pi/2 - 1}},
		"a circle of length 2π":           {oneBranch("-pi, pi", "T = 3*x; wrap = true; [observables]; a = x²"), nil, values{a: math.Pi * math.Pi / 3}},
		"a tie at π":                      {oneBranch("0, 2*pi", "T = 2*x + |sin(x)|/2; wrap = true; [observables]; a = 1"), nil, values{a: 1}},
		"a tent by min":                   {oneBranch("0, 3", "T = min(3*x, 3*(3 - x)/2); [observables]; a = x"), nil, values{a: 1.5}},
		"a baker's map by floor": {
			oneBranch("0, 1", "T = 3*x - floor(3*x); G = y/4 + floor(3*x)"), nil, values{"dimension": 1 + math.Log(3)/math.Log(4)},
		},
		"a smaller fibre separates the images": {
			oneBranch("0, 1", "T = 2*x mod 1; G = 0.4*y + 0.2 + floor(2*x)/10"), nil, values{"dimension": 1 + math.Ln2/math.Log(2.5)},
		},
	})
}

func TestMeansStayWithinTheBoundsOfTheirObservables(t *testing.T) {
	t.Parallel()
	// No orbit comes back below 1/10.
	text := oneBranch("0, 1", "T = 1 - 9/5*|x - 1/2|; [observables]; low = (1 - sign(x - 1/20))/2; high = max(0, sign(x - 1/20))")
	_, result := prove(t, writtenCase{problem: text}.path(t))
	low, _, errLow := result.Claims["observable.low"].Rats()
	_, high, errHigh := result.Claims["observable.high"].Rats()
	if errLow != nil || errHigh != nil || low.Sign() != 0 || high.RatString() != "1" {
		t.Errorf("the claims are %v", result.Claims)
	}
}

func TestRefusalsNameTheTrueCause(t *testing.T) {
	t.Parallel()
	for problem, want := range map[string]string{
		"faults/mixed-fraction":       `"3¹⁄₂" may be a mixed fraction`,
		"faults/raised-point":         `"0·5" may be a decimal`,
		"faults/undefined-observable": "observable.a: it is undefined near x = ",
		"faults/sink":                 "attracting fixed point, with |T′| = 0.501, near x = 0.0929715",
		"faults/open-tent":            "mass escapes",
		"faults/y-expands":            "swap x and y",

		doublingWith("0*log(x - 2)"):         "it is undefined near",
		doublingWith("sqrt(x - 1/2)^0"):      "it is undefined near",
		doublingWith("1/x"):                  "not provably integrable, near x = 0 ",
		doublingWith("log((x^3 + x - 1)^2)"): "near x = 0.682328 (branch 1); write a singularity at c with abs(x - c)",

		oneBranch("0, 1", "T = 2*x mod 1; G = y/3; [observables]; a = 0*log(y - 1/4); [grid]; x = 16; y = 16"): "it is undefined",
		"fibre = [-2, 2]\n" + oneBranch("4, 6", "T = 2*x; wrap = true; G = y/2 + x - 4"):                       "G(x,2) cannot be proved to stay in [-2,2] near x = 5 ",
	} {
		_, err := ergocert.Certify(t.Context(), writtenCase{problem: problem}.path(t), t.TempDir(), ergocert.Options{NoVerify: true})
		if err == nil || !strings.Contains(err.Error(), want) || strings.Contains(err.Error(), "NaN") || strings.Contains(err.Error(), "mod1") {
			t.Errorf("%s: got %v, want %q", problem, err, want)
		}
	}
}
