package problem

import (
	"fmt"
	"strings"
	"testing"
)

func withObservable(text string) string {
	return "[parameters]\nalpha = 1\nbeta = 2\na1 = 3\n\"λs\" = 4\nmin = 5\nln = 6\n[[branch]]\ndomain = [0, 1]\nT = 2*x mod 1\n[observables]\nphi = " + text + "\n"
}

func TestEachSpellingHasOneReading(t *testing.T) {
	for typed, want := range map[string]string{
		"x²·3": "x^2*3", "x⁻¹": "x^-1", "x²⁺¹": "x^(2+1)", "x²/4": "x^2/4", "x^½": "x^(1/2)", "x⁄2": "x/2", "1⁄2*x": "1/2*x",
		"√x/2": "sqrt(x)/2", "√2*x": "sqrt(2)*x", "√|x|": "sqrt(abs(x))", "√½": "sqrt((1/2))", "(√x)²": "(sqrt(x))^2", "x÷2÷3": "x/2/3", "x÷2 + 1/3": "x/2 + 1/3",
		"|x|": "abs(x)", "||x| - |1 - x||²": "abs(abs(x) - abs(1 - x))^2", "ln|x|": "log(abs(x))", "|-(|x|)|": "abs(-(abs(x)))",
		"ln(ln)": "log(ln)", "min(min, x)": "min(min, x)", "|min|": "abs(min)", "a₁·2": "a1*2", "α·β": "alpha*beta", "λs": "lambdas",
		"0.5·2": "0.5*2", "2·10⁻¹": "2*10^-1", "𝑥∗𝜋": "x*pi", "２＊＊ｘ": "2^x", "1\u200b2": "12", "2\u2062x": "2*x",
		"0x100": "256", "0xdead_BEEF": "3735928559", "0o17": "15", "0b11": "3", "1e-1_0": "1e-10", "+1": "+1", "-1_0.0_1E+0_1": "-10.01E+01",
	} {
		if stored := string(parsed(t, withObservable(typed)).Stored()); !strings.Contains(stored, fmt.Sprintf("phi = %q\n", want)) {
			t.Errorf("%s is stored as\n%s", typed, stored)
		}
	}
}

func TestAmbiguousSpellingsAreNamed(t *testing.T) {
	for typed, want := range map[string]string{
		"3¹⁄₂*x": `"3¹⁄₂" may be a mixed`, "3¹/₂": "mixed", "x¹⁄²": "mixed", "x¹⁄2": "mixed", "3½": `"3½" may be a mixed`, "3 ½": "mixed", "3 1⁄2": "mixed",
		"x^1⁄2": "fraction slash", "1/2⁄3": "fraction slash", "1⁄2²": "fraction slash", "√1⁄2": "fraction slash",
		"x^0·5": `"0·5" may be a decimal`, "0⋅5*x": "decimal", "0·5^x": "decimal", "x·1·5": "decimal", "0.5·1·5": "decimal", "0 ·5": "decimal", "x⁰·⁵": "nothing to raise",
		"x²3": "superscripts", "x².5": "superscripts", "x²^3": "superscripts", "x² ³": "superscripts", "x²e3": "operator is missing", "2ˣ": "U+02E3",
		"2₁": "subscript", "a₁2": "subscript", "①": "U+2460", "1\u202e2": "U+202E", "3\u20641": "U+2064", "x−х": "U+0445",
		"√x²": "first or last", "√2^x": "first or last", "√(x - 1)²": "first or last", "ln|x|²": "first or last",
		"√2x": "operator is missing", "x√2": "operator is missing", "√sin(x)": "needs parentheses", "√-x": "needs parentheses", "sin²(x)": "an inverse",
		"1/2÷3/4": "whole fraction", "1/2x": "1/(2*x)", "2π": "operator is missing", "bη": `"bη" may be a name or a product`, "αβ": "name or a product", "πx": "name or a product",
		"2|x|": "2*|x|", "|x": "is missing", "|(x|)": "closes nothing", "(|x)|": "is missing", "|x|x|x|": "closes nothing",
		"1,5": "decimal comma", "1 000": "without blanks", "1979-05-27": "is a date", "0x": "operator is missing", "1__0": "operator is missing",
	} {
		if _, err := Parse("p.toml", []byte(withObservable(typed)), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", typed, err, want)
		}
	}
}

func TestTheStoredForm(t *testing.T) {
	const branch = "[[branch]]\ndomain = [0, 1]\n"
	for text, want := range map[string]string{
		branch + "T = 2*x mod 1":                                               "T = \"2*x\"\nmod1 = true\n",
		branch + "T = (2*x) (mod 1)":                                           "T = \"(2*x)\"\nmod1 = true\n",
		branch + "T = 2*x\nwrap = true":                                        "mod1 = true\n",
		branch + "T = x\n[observables]\nln = x":                                "ln = \"x\"\n",
		branch + "T = atan(x)":                                                 "atan",
		"fibre = [0, 1.0]\n" + branch + "T = x\nG = y":                         "\"p\"\n\n[[branch]]",
		"fibre = [min(0, -1), 1]\n" + branch + "T = x\nG = y":                  "\"p\"\nfibre = [\"min(0, -1)\", \"1\"]\n",
		"[[branch]]\ndomain = [-1, 1]\nT = 2*x\nwrap = true":                   "wrap = true\n",
		"[[branch]]\ndomain = [-1/2, 1/2]\nT = 2*x mod 1":                      "mod1 = true\n",
		withObservable("x") + "[statistics]\nvariance = phi":                   "[statistics]\nvariance = [\"phi\"]\n",
		withObservable("x") + "[statistics]\nvariance = [φ]\ncorrelations = 0": "correlations = 0\n",
	} {
		p := parsed(t, text)
		if stored := string(p.Stored()); !strings.Contains(stored, want) || string(parsed(t, stored).Stored()) != stored {
			t.Errorf("%s\nis stored as\n%s", text, stored)
		}
	}
}

func TestStatisticsAreChecked(t *testing.T) {
	const start = "[[branch]]\ndomain = [0, 1]\nT = x\nG = y\n[observables]\nmean = x\nheight = y\n[statistics]\n"
	for rest, want := range map[string]string{
		"variance = [maen]": `did you mean "mean"`, "variance = [mean, mean]": "twice", "variance = [height]": `"height" contains y`,
		"variance = []": "no observable", "correlations = 3": "add variance", "variance = [mean]\ncorrelations = 1001": "from 0 to 1000",
	} {
		if _, err := Parse("p.toml", []byte(start+rest), nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", rest, err, want)
		}
	}
	if got := parsed(t, start+"variance = [mean]\ncorrelations = 5").Statistics; len(got.Variance) != 1 || got.Lags != 6 {
		t.Errorf("got %+v", got)
	}
}

func TestConstantsHaveABudget(t *testing.T) {
	text := withObservable("x")
	for i := range 40 {
		text += fmt.Sprintf("o%d = %s1\n", i, strings.Repeat("1+", 2000))
	}
	if _, err := Parse("p.toml", []byte(text), nil); err == nil || !strings.Contains(err.Error(), "constants pass the limit") {
		t.Errorf("got %v", err)
	}
}
