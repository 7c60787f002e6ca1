package problem

import (
	"strings"
	"testing"
)

const ranged = "[parameters]\na = 1\nb = 2\nc = '2*a'\nd = 4\ne = 5\n[[branch]]\ndomain = [0, 1]\nT = 'c*x'\n"

func TestRangesAreStoredStrictly(t *testing.T) {
	for typed, stored := range map[string]string{
		"51/64±1e-6": "51/64 ± 1e-6", " 51/64  +/− 10^(-6) ": "51/64 ± 10^(-6)", "-0.5 +/- 0.001": "-0.5 ± 0.001",
		"1 + √5 ± (1e-3 + 1e-4)": "1 + sqrt(5) ± (1e-3 + 1e-4)", "b ± b*2^-20": "b ± b*2^-20",
	} {
		p := parsed(t, ranged, "a="+typed)
		if !strings.Contains(string(p.Stored()), `a = "`+stored+`"`) || len(p.Ranges) != 1 || !p.Parameters["c"].HasParameter() {
			t.Errorf("%s is stored as\n%s", typed, p.Stored())
		}
	}
}

func TestPlusMinusInASCIIIsASum(t *testing.T) {
	p := parsed(t, ranged, "a=3+-1")
	if n, _ := p.Parameters["a"].SmallInt(); n != 2 || len(p.Ranges) != 0 || len(p.Warnings) != 1 || !strings.Contains(p.Warnings[0], "+/-") {
		t.Errorf("got %v, with the warnings %q", p.Parameters["a"], p.Warnings)
	}
}

func TestBadRangesGetTheirCause(t *testing.T) {
	for set, cause := range map[string]string{
		"a=1 ± 0": "positive", "a=1 ± -1": "positive", "a=± 1": "CENTRE ± RADIUS", "a=1 ±": "CENTRE ± RADIUS", "a=1 ± 2 ± 3": "CENTRE ± RADIUS",
		"a=2*(1 ± 0.1)": "CENTRE ± RADIUS", "a=1 ± 1e-3 + 2": "where the radius ends", "a=1 ± e-3": "where the radius ends", "a=1 ± x": "radius of a",
		"a=1 ± 1e400": "too large", "a=1 ± a": "itself", "a=1 ± 1;b=c ± 1": "another range", "accuracy.density=1 ± 1": "only a parameter",
		"a=1 ± 1;b=1 ± 1;c=1 ± 1;d=1 ± 1;e=1 ± 1": "at most 4",
	} {
		if _, err := Parse("map.toml", []byte(ranged), strings.Split(set, ";")); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: got %v, want %q", set, err, cause)
		}
	}
}
