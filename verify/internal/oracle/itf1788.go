package oracle

import (
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

// A vector such as "pown [1.0,2.0] 3 = [1.0,8.0];". Those with decorations do not match.
var vectorPattern = regexp.MustCompile(`(?m)^\s*(\w+)\s+\[([^]]*)\]\s*(?:\[([^]]*)\]|(-?\d+))?\s*=\s*\[([^]]*)\];`)

// ends reads an interval; it is not bounded if it is empty or has an infinite end.
func ends(text string) (lo, hi float64, bounded bool) {
	first, second, _ := strings.Cut(text, ",")
	lo, loErr := strconv.ParseFloat(strings.TrimSpace(first), 64)
	hi, hiErr := strconv.ParseFloat(strings.TrimSpace(second), 64)
	return lo, hi, loErr == nil && hiErr == nil && !math.IsInf(lo, 0) && !math.IsInf(hi, 0)
}

// Operation maps the ends of two intervals to those of an enclosure, or to NaN.
type Operation func(aLo, aHi, bLo, bHi float64) (lo, hi float64)

// CheckVectors holds operations to the ITF1788 vectors in the folder ITF1788_DIR. Each vector gives the tightest interval
// of floats, which a defined result must contain. A result may be undefined, near overflow or the edge of a domain, but
// not on more than half of an operation's bounded vectors.
func CheckVectors(t *testing.T, operations map[string]Operation) {
	dir := os.Getenv("ITF1788_DIR")
	if dir == "" {
		t.Skip("ITF1788_DIR is not set")
	}
	files, _ := filepath.Glob(filepath.Join(dir, "*.itl"))
	bounded, defined := map[string]int{}, map[string]int{}
	for _, file := range files {
		content, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		for _, vector := range vectorPattern.FindAllStringSubmatch(string(content), -1) {
			name, second := vector[1], vector[3]
			if second == "" {
				second = "0,0"
			}
			if vector[4] != "" {
				second = vector[4] + "," + vector[4]
			}
			aLo, aHi, aBounded := ends(vector[2])
			bLo, bHi, bBounded := ends(second)
			if operations[name] == nil || !aBounded || !bBounded {
				continue
			}
			gotLo, gotHi := operations[name](aLo, aHi, bLo, bHi)
			lo, hi, resultBounded := ends(vector[5])
			if resultBounded {
				bounded[name]++
			}
			if gotLo <= gotHi {
				if defined[name]++; !resultBounded || gotLo > lo || gotHi < hi {
					t.Errorf("%s gives [%x, %x]", strings.TrimSpace(vector[0]), gotLo, gotHi)
				}
			}
		}
	}
	for name := range operations {
		t.Logf("%s: %d defined of %d bounded", name, defined[name], bounded[name])
		if defined[name] == 0 || 2*defined[name] < bounded[name] {
			t.Errorf("%s is defined on too few vectors", name)
		}
	}
}
