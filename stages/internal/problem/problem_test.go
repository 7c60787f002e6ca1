package problem

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"
	"golang.org/x/text/encoding/unicode"

	"github.com/ergocert/ergocert/stages/internal/exact"
)

// clean is in the strict form. The tests below refer to its lines by number.
const clean = `name = "bent"

[parameters]
alpha = "0.1"

[[branch]]
domain = ["0", "1/2"]
T = "2*x + alpha*sin(2*pi*x)"
G = "y/4 + x^2"

[[branch]]
domain = ["1/2", "1"]
T = "2 - 2*x"
G = "1 - y/3"

[observables]
spread = "log(1 + x)"

[accuracy]
density = "1e-3"

[grid]
density = 1048576
`

// edited returns clean with some text replaced.
func edited(t *testing.T, from, to string) string {
	t.Helper()
	if !strings.Contains(clean, from) {
		t.Fatalf("the clean file does not hold %q", from)
	}
	return strings.Replace(clean, from, to, 1)
}

func parsed(t *testing.T, text string, set ...string) *Problem {
	t.Helper()
	p, err := Parse("p.toml", []byte(text), set)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestTypedFilesAreStoredAsTheCleanOne(t *testing.T) {
	utf16 := func(order unicode.Endianness, mark unicode.BOMPolicy) string {
		text, err := unicode.UTF16(order, mark).NewEncoder().String(strings.ReplaceAll(clean, "alpha", "α"))
		if err != nil {
			t.Fatal(err)
		}
		return text
	}
	sections := strings.Split(clean, "\n\n")
	sections[2], sections[3] = sections[3], sections[2]
	for name, text := range map[string]string{
		"clean":               clean,
		"byte-order mark":     "\ufeff" + clean,
		"CRLF":                strings.ReplaceAll(clean, "\n", "\r\n"),
		"UTF-16LE":            utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":            utf16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16 with no mark": utf16(unicode.LittleEndian, unicode.IgnoreBOM),
		"Greek":               strings.NewReplacer("alpha", "α", "pi", "π").Replace(clean),
		"Unicode operators":   strings.NewReplacer("-", "−", "*", "·").Replace(clean),
		"no quotes":           strings.ReplaceAll(clean, `"`, ""),
		"single quotes":       strings.ReplaceAll(clean, `"`, "'"),
		"no-break spaces":     strings.ReplaceAll(clean, " ", "\u00a0"),
		"comments":            strings.ReplaceAll(clean, "\n", " # it's \"noted\"\n"),
		"branches swapped":    strings.Join(sections, "\n\n"),
		"Latin-1 comment":     "\ufeff# M\xfcller\n" + clean,
		"code fence":          "```toml\n" + clean + "```\n",
		"no last newline":     strings.TrimSpace(clean),
		"**":                  edited(t, "^", "**"),
		"superscript":         edited(t, "^2", "²"),
		"ln":                  edited(t, "log", "ln"),
		"curly quotes":        edited(t, `"0.1"`, "“0.1”"),
		"bare power":          edited(t, "1048576", "2^20"),
		"quoted power":        edited(t, "1048576", `"2**20"`),
		"grouped digits":      edited(t, "1048576", "1_048_576"),
		"inline table":        "parameters = { alpha = 0.1 }\n" + edited(t, "[parameters]\nalpha = \"0.1\"\n", ""),
		"array on many lines": edited(t, `["0", "1/2"]`, "[\n  0,\n  1/2, # the cut\n]"),
	} {
		t.Run(name, func(t *testing.T) {
			if stored := string(parsed(t, text).Stored()); stored != clean {
				t.Errorf("stored as\n%s", stored)
			}
		})
	}
}

func TestConstantsMeanWhatMathematiciansMean(t *testing.T) {
	for text, want := range map[string]string{
		"0.1": "1/10", "1e-3": "1/1000", "-2^2": "-4", "2^3^2": "512", "2^-1": "1/2", "1/2/4": "1/8", "010": "10",
		"½": "1/2", "2⁻²": "1/4", "√(9)": "3", "√9/3": "1", "2²⁺¹": "8", "2·10⁻¹": "1/5", "2 · 3": "6", "2^(1/2)^2^0 * sqrt(2)": "2",
	} {
		got, rational := parsed(t, edited(t, `"0.1"`, text)).Parameters["alpha"].Rat()
		if !rational || got.RatString() != want {
			t.Errorf("%s is read as %v, want %s", text, got, want)
		}
	}
}

func TestSlipsGetTheLineAndTheCause(t *testing.T) {
	for _, c := range []struct {
		from, to string
		line     int
		cause    string
	}{
		{"2*x +", "2x +", 8, "operator is missing"},
		{`"0.1"`, `"0,1"`, 4, "decimal comma"},
		{`"0.1"`, `0,1`, 4, "decimal comma"},
		{`["0", "1/2"]`, `[0, 0,5]`, 7, "decimal comma"},
		{`"0.1"`, `"0·1"`, 4, "a decimal or a product"},
		{"2 - 2*x", "2*x % 1", 13, `end it with "mod 1"`},
		{"2 - 2*x", "mod(2*x, 1)", 13, `end it with "mod 1"`},
		{"2 - 2*x", "2*x mod 10", 13, "wrap = true"},
		{"2 - 2*x\"", "2*x mod 1\"\nwrap = false", 14, "keep one"},
		{"1 - y/3", "y/3 mod 1", 14, "y cannot wrap round"},
		{"1 - y/3", "mod(x + y/3, 1)", 14, "y cannot wrap round"},
		{`["1/2", "1"]`, `["0.4999999", "1"]`, 12, "Decimals are exact"},
		{`"0.1"`, `"0.1 ± 0.5 %"`, 4, `"0.1 ± abs(0.1)*0.5/100"`},
		{"alpha*sin", "alphax*sin", 8, "alpha*x"},
		{`"0.1"`, "-inf", 4, `"inf"; every number must be finite`},
		{`"0.1"`, "nan", 4, `"nan"; every number must be finite`},
		{`alpha =`, "fibre = [0, 2]\nalpha =", 4, "top of the file"},
		{`G = "1 - y/3"`, "G = y/3\nfibre = [0, 2]", 15, "top of the file"},
		{`name = "bent"`, "fibre = [2, 1]", 1, "fibre is empty"},
		{"[\"1/2\", \"1\"]", "[0.5, 2]\nmod1 = true", 11, "wrap = true"},
		{"bent", strings.Repeat("=", maxMarks), 0, "characters ="},
		{"2 - 2*x", "2*[1 - x]", 13, "round brackets"},
		{"2 - 2*x", "e^x", 13, "exp(x)"},
		{"2 - 2*x", "x/(alpha - 0.1)", 13, "division by zero"},
		{`name = "bent"`, "\ufeffname = \"b\xe9nt\"", 1, "UTF-8"},
		{"alpha*", "alhpa*", 8, `did you mean "alpha"`},
		{"sin(", "sine(", 8, `did you mean "sin"`},
		{"domain", "domian", 7, `did you mean "domain"`},
		{"[observables]", "[observable]", 16, `did you mean "observables"`},
		{`T = "2 -`, `t = "2 -`, 13, `did you mean "T"`},
		{`["1/2", "1"]`, `["0.6", "1"]`, 12, "gap"},
		{`["1/2", "1"]`, `["0.4", "1"]`, 12, "overlap"},
		{`["1/2", "1"]`, `["1", "1/2"]`, 12, "empty"},
		{"2 - 2*x", "2 - 2*y", 13, "no skew product"},
		{"2 - 2*x", "(2 - 2*x", 13, `")" is missing`},
		{`2 - 2*x"`, "2 - 2*x", 13, "closing quote"},
		{"G = \"1 - y/3\"\n", "", 11, "on all branches or on none"},
		{`G = "1 - y/3"`, `T = "x"`, 14, "already set on line 13"},
		{`G = "1 - y/3"`, "G = \"y/3\"\nmod1 = yes", 15, "true or false"},
		{`"0.1"`, `"2*alpha"`, 4, "in terms of itself"},
		{`"0.1"`, `"1/0"`, 4, "undefined"},
		{`"0.1"`, `"9^9^9^9"`, 4, "too large"},
		{`"0.1"`, `"1e999999999"`, 4, "±400"},
		{`"0.1"`, strings.Repeat("(", 65) + "1" + strings.Repeat(")", 65), 4, "64 deep"},
		{`"0.1"`, strings.Repeat("1+", 2048) + "1", 4, "4096 bytes"},
		{`"0.1"`, strings.Repeat("[", 1000), 4, "nested"},
		{"alpha =", "pi =", 4, "built in"},
		{`"1e-3"`, "0", 20, "positive"},
		{"1048576", "2^25", 23, "from 1 to 16777216"},
		{"1048576", "2.5", 23, "whole number"},
		{"spread", "spr\xe9ad", 17, "UTF-8"},
		{"[grid]", "[grid", 22, "not TOML"},
		{"bent", strings.Repeat("a", MaxBytes), 0, "limit"},
	} {
		_, err := Parse("p.toml", []byte(edited(t, c.from, c.to)), nil)
		failure, ok := errors.AsType[*Error](err)
		if !ok || failure.File != "p.toml" || failure.Line != c.line || !strings.Contains(failure.Cause, c.cause) {
			t.Errorf("%.30s: got %v, want line %d and %q", c.to, err, c.line, c.cause)
		}
	}
}

func TestSet(t *testing.T) {
	p := parsed(t, clean, "α = 1/8", "grid.x=2^4")
	if sign, decided := exact.Compare(p.Parameters["alpha"], exact.FromFloat(0.125)); sign != 0 || !decided || p.Grid.X != 16 ||
		!strings.Contains(string(p.Stored()), `alpha = "1/8"`) {
		t.Errorf("stored as\n%s", p.Stored())
	}
	for setting, cause := range map[string]string{"alpha": "NAME=VALUE", "alpa=1": `"alpha"`, "alpha=x": "cannot appear", "grid.z=1": "unknown key"} {
		if _, err := Parse("p.toml", []byte(clean), []string{setting}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v", setting, err)
		}
	}
}

func TestWhichProblemsNeedThePlane(t *testing.T) {
	for text, want := range map[string]bool{
		clean: false, clean + "steps = 2\n": true, edited(t, "y/3", "y^2/3"): true, edited(t, "log(1 + x)", "0*y"): true,
	} {
		if parsed(t, text).NeedsPlane() != want {
			t.Errorf("want %t for\n%s", want, text)
		}
	}
}

// Kept exactly, the last of these would have 2²⁰⁰ digits.
func TestChainOfSquaresIsEnclosed(t *testing.T) {
	chain := "p0 = 0.9\n"
	for i := range 200 {
		chain += fmt.Sprintf("p%d = p%d^2\n", i+1, i)
	}
	last := parsed(t, edited(t, "[parameters]\n", "[parameters]\n"+chain)).Parameters["p200"].Enclosure()
	if !(last.Lo <= 0 && 0 < last.Hi && last.Hi < 1e-100) {
		t.Errorf("got %v", last)
	}
}

// Whatever is accepted is stored as plain TOML that reads back to itself.
func FuzzParse(f *testing.F) {
	f.Add([]byte(clean + "[metadata]\ntitle = \"a \\\"b\\\" \\\\ \\u0007 é\"\nauthors = [A, 'B']\nlicense = MIT\n"))
	f.Add([]byte("branch = [{domain = [0, 1], T = 2·x + x²/4, mod1 = true}]\n"))
	examples, _ := filepath.Glob("../../../data/l*.toml")
	for _, path := range examples {
		content, err := os.ReadFile(path)
		if err != nil {
			f.Fatal(err)
		}
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		p, err := Parse("p.toml", content, nil)
		if err != nil {
			if !errors.As(err, new(*Error)) {
				t.Fatalf("%v names no file", err)
			}
			return
		}
		if err := toml.Unmarshal(p.Stored(), new(any)); err != nil {
			t.Fatalf("%v in\n%s", err, p.Stored())
		}
		if again := parsed(t, string(p.Stored())); string(again.Stored()) != string(p.Stored()) || again.NeedsPlane() != p.NeedsPlane() {
			t.Fatalf("\n%s\nreads back as\n%s", p.Stored(), again.Stored())
		}
	})
}
