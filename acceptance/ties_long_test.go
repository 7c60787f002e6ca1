//go:build long

package acceptance

import (
	"fmt"
	"strings"
	"testing"
)

func TestLongNExpansion(t *testing.T) {
	t.Parallel()
	_, result := prove(t, faults+"n-expansion.toml", "accuracy.density=1e-7")
	requireClaims(t, result, reference{"lyapunov.unstable", 1.13777958256, 1e-10, 1e-6})
}

// Each map is h∘S∘h⁻¹, for the skew tent map S on [1/4, 5/4] that turns at 1/4 + c.
func TestLongConjugatesOverARange(t *testing.T) {
	t.Parallel()
	for _, pair := range [][2]string{{"exp(U)", "log(x)"}, {"(U)^2", "sqrt(x)"}, {"(U)^(1/3)", "x^3"}, {"sin(U)", "asin(x)"}, {"atan(U)", "tan(x)"}} {
		h := func(u string) string { return strings.ReplaceAll(pair[0], "U", u) }
		problem := problemFile(t, "[parameters]\nc = 0.4",
			h("1/4")+"; "+h("1/4 + c")+"; "+h("1/4 + ("+pair[1]+" - 1/4)/c"),
			h("1/4 + c")+"; "+h("5/4")+"; "+h("1/4 + (5/4 - "+pair[1]+")/(1 - c)"))
		requireValuesInside(t, problem, func(c []float64) []reference {
			return []reference{{"lyapunov.unstable", entropyOf(c[0]), 1e-15, 1e-3}}
		}, span{"c", 0.4, 1e-6})
	}
}

func TestLongCuspsThatMoveWithARange(t *testing.T) {
	t.Parallel()
	requirePointsMeet(t, faults+"range-moving-cusp.toml", 0, span{"a", 0.5, 1e-5})
	for _, cusp := range [][2]string{{"x - a", "3/4"}, {"sin(x) - a", "1/2"}} {
		branch := fmt.Sprintf("0; 1; 2.1*x + 0.3*sign(%s)*abs(%[1]s)^(%s) + 0.3 mod1", cusp[0], cusp[1])
		requirePointsMeet(t, problemFile(t, "[parameters]\na = 0.55", branch), 0, span{"a", 0.55, 1e-6})
	}
}
