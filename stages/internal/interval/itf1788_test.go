package interval

import (
	"math"
	"math/big"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

var vectorLine = regexp.MustCompile(`(?m)^\s*(\w+) \[([^\]]*)\](?: \[([^\]]*)\]| (-?\d+))? = \[([^\]]*)\];`)

// literal reads the inside of an interval literal. The vectors were made from the nearest floats.
func literal(t *testing.T, text string) Interval {
	switch text {
	case "", "empty":
		return Undefined()
	case "entire":
		return New(math.Inf(-1), math.Inf(1))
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
	return New(ends[0], ends[len(ends)-1])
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
			got, inDomain, offered := evaluate(match[1], literal(t, match[2]), literal(t, match[3]), n)
			if !offered || !inDomain && math.IsNaN(got.Lo) {
				continue
			}
			checked[match[1]]++
			if want := literal(t, match[5]); !inDomain || !(got.Lo <= want.Lo && want.Hi <= got.Hi) {
				t.Errorf("%s got %x", match[0], got)
			}
		}
	}
	if len(checked) != 15 {
		t.Errorf("vectors were found for only these operations: %v", checked)
	}
}

func evaluate(operation string, x, y Interval, n int) (result Interval, inDomain, offered bool) {
	switch operation {
	case "div":
		return x.Div(y), !y.ContainsZero(), true
	case "recip":
		return Point(1).Div(x), !x.ContainsZero(), true
	case "sqrt":
		return x.Sqrt(), x.Lo >= 0, true
	case "log":
		return x.Log(), x.Lo > 0, true
	case "pown":
		return x.PowInt(n), n >= 0 || !x.ContainsZero(), true
	case "pow":
		return x.Pow(y), x.Lo > 0 || x.Lo == 0 && y.Lo > 0, true
	}
	result, offered = map[string]Interval{
		"neg": x.Neg(), "add": x.Add(y), "sub": x.Sub(y), "mul": x.Mul(y), "sqr": x.Sqr(),
		"exp": x.Exp(), "sin": x.Sin(), "cos": x.Cos(), "abs": x.Abs(),
	}[operation]
	return result, true, offered
}
