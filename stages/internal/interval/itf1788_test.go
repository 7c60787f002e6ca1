package interval_test

import (
	"math"
	"math/big"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

var vectorLine = regexp.MustCompile(`(?m)^\s*(\w+) \[([^\]]*)\](?: \[([^\]]*)\]| (-?\d+))? = \[([^\]]*)\];`)

// literal reads the inside of an interval literal. The vectors were made from the nearest floats.
func literal(t *testing.T, text string) interval.Interval {
	switch text {
	case "", "empty":
		return interval.Undefined()
	case "entire":
		return interval.New(math.Inf(-1), math.Inf(1))
	}
	var ends []float64
	for _, field := range strings.Split(text, ",") {
		field = strings.Replace(strings.TrimSpace(field), "infinity", "inf", 1)
		end, _, err := big.ParseFloat(field, 0, 53, big.ToNearestEven)
		if err != nil {
			t.Fatalf("%q: %v", text, err)
		}
		nearest, _ := end.Float64()
		ends = append(ends, nearest)
	}
	return interval.New(ends[0], ends[len(ends)-1])
}

// The standard drops the points outside a domain, where this package answers "undefined". So a result may
// be undefined only if an argument is empty or leaves the domain, and must otherwise contain the vector's.
func TestITF1788(t *testing.T) {
	folder := os.Getenv("ITF1788_DIR")
	if folder == "" {
		t.Skip("ITF1788_DIR is not set, so the IEEE 1788 test vectors are skipped")
	}
	files, err := filepath.Glob(filepath.Join(folder, "*.itl"))
	if err != nil {
		t.Fatal(err)
	}
	checked := map[string]int{}
	for _, file := range files {
		content, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range vectorLine.FindAllStringSubmatch(string(content), -1) {
			if strings.Contains(match[0], "nai") || strings.Contains(match[0], "empty") {
				continue
			}
			n, _ := strconv.Atoi(match[4])
			got, inDomain, offered := evaluate(t, match[1], literal(t, match[2]), literal(t, match[3]), n)
			if !offered || !inDomain && math.IsNaN(got.Lo) {
				continue
			}
			checked[match[1]]++
			if want := literal(t, match[5]); !inDomain || !(got.Lo <= want.Lo && want.Hi <= got.Hi) {
				t.Errorf("%s got %x", match[0], got)
			}
		}
	}
	if len(checked) != 26 {
		t.Errorf("vectors were found for only these operations: %v", checked)
	}
}

func evaluate(t *testing.T, operation string, x, y interval.Interval, n int) (result interval.Interval, inDomain, offered bool) {
	switch operation {
	case "div":
		return x.Div(y), !y.ContainsZero(), true
	case "recip":
		return interval.Point(1).Div(x), !x.ContainsZero(), true
	case "sqrt":
		return x.Sqrt(), x.Lo >= 0, true
	case "log":
		return x.Log(), x.Lo > 0, true
	case "pown":
		return x.PowInt(n), n >= 0 || !x.ContainsZero(), true
	case "pow":
		return x.Pow(y), x.Lo > 0 || x.Lo == 0 && y.Lo > 0, true
	case "tan":
		return written(t, "tan(x)", x, y), !x.Cos().ContainsZero(), true
	case "asin", "acos":
		return written(t, operation+"(x)", x, y), x.Mag() <= 1, true
	case "atan", "sinh", "cosh", "tanh", "sign", "floor":
		return written(t, operation+"(x)", x, y), true, true
	case "min", "max":
		return written(t, operation+"(x, y)", x, y), true, true
	}
	result, offered = map[string]interval.Interval{
		"neg": x.Neg(), "add": x.Add(y), "sub": x.Sub(y), "mul": x.Mul(y), "sqr": x.Sqr(),
		"exp": x.Exp(), "sin": x.Sin(), "cos": x.Cos(), "abs": x.Abs(),
	}[operation]
	return result, true, offered
}

// written evaluates a function as a problem calls it, which may be by way of others.
func written(t *testing.T, text string, x, y interval.Interval) interval.Interval {
	t.Helper()
	e, _, err := formula.Parse(text, formula.Scope{X: true, Y: true})
	if err != nil {
		t.Fatal(err)
	}
	return e.Interval(x, y)
}
