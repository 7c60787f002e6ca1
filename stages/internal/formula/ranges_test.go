package formula

import (
	"testing"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

func parseWith(t *testing.T, text string, k exact.Number) *Expr {
	t.Helper()
	e, _, err := Parse(text, Scope{X: true, Lookup: func(string) (exact.Number, error) { return k, nil }})
	if err != nil {
		t.Fatal(err)
	}
	return e
}

// The germ must hold for each value of k, on either side of 0.
func TestGermsOfPowersWhoseOrderARangeLeavesOpen(t *testing.T) {
	var y interval.Interval
	for _, text := range []string{"x^k", "1 + x^k", "x - 3*x^(1 + k)", "x^k + x^-k"} {
		g, ok := parseWith(t, text, exact.Parameter("k", interval.New(-0.25, 0.25))).Germ(exact.Int(0), 1, 0.5, y)
		for _, k := range []float64{-0.25, 0, 0.25} {
			for u := 0.5; u > 1e-12; u /= 8 {
				value := parseWith(t, text, exact.FromFloat(k)).Interval(interval.Point(u), y)
				if !ok || !g.Range(u, u).Sub(value).ContainsZero() || !g.Range(0, 0.5).Sub(value).ContainsZero() {
					t.Errorf("%s for k = %v is %v at %v, and its germ %+v", text, k, value, u, g)
				}
			}
		}
	}
}

// Two equations have the same symbol for their solutions, which must not make them look equal.
func TestTheSolutionsOfTwoEquationsStayApart(t *testing.T) {
	e, at := parse(t, "exp(x)"), interval.New(0.4, 0.6)
	var values [2]exact.Number
	for i, text := range []string{"exp(x) + x", "exp(x) + x - 1e-30"} {
		values[i], _ = NewEquation(parse(t, text), exact.FromFloat(2.125), at).Exact(e)
	}
	if _, decided := exact.Compare(values[0], values[1]); decided {
		t.Errorf("%v and %v are ordered", values[0], values[1])
	}
}
