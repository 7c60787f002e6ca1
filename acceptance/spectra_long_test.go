//go:build long

package acceptance

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/certificates/claims"
)

func spectraCase(name string) string { return "testdata/cases/spectra/" + name + ".toml" }

// The values come from a separate computation without rigour.
func TestLongLanfordSpectrumToFiftyDigits(t *testing.T) {
	t.Parallel()
	_, result := prove(t, spectraCase("lanford"), "accuracy.width=1e-50")
	for name, value := range map[string]string{
		"eigenvalue.1.re": "1", "eigenvalue.2.re": "0.578079688537121968153", "eigenvalue.3.re": "0.37143379656283429511",
		"eigenvalue.4.re": "0.243116953309295925", "eigenvalue.5.re": "0.1601156593429035", "eigenvalue.5.im": "0",
		"response.c.observable.x2": "0.14082024965148029317", "response.c.lyapunov.unstable": "-0.16206987862426969881",
	} {
		requireDigits(t, result, name, value, 1e-16, 1e-50)
	}
}

// The second is the Gauss-Kuzmin-Wirsing constant, and the others are from GKWExperiments.jl.
func TestLongGaussSpectrum(t *testing.T) {
	t.Parallel()
	_, result := prove(t, spectraCase("gauss"), "accuracy.width=1e-30")
	requireSpectrum(t, result, "closed interval", 1, -0.303663002898733, 0.100884509293104, -0.0354961590216598, 0.0128437903624403, -0.00471777751157104)
	requireDigits(t, result, "eigenvalue.2.re", "-0.30366300289873265859744812190155623311087735225365", 1e-49, 1e-30)
}

// The eigenvalues are the powers of the multiplier μ of the fixed point in the disc, and their conjugates (arXiv:1306.0445).
func TestLongBlaschkeSpectra(t *testing.T) {
	t.Parallel()
	r := 3 * math.Sqrt2 / 8
	mu, root := cmplx.Rect(r, math.Pi/8), math.Sqrt(1-r*r)
	_, result := prove(t, spectraCase("blaschke"))
	requireSpectrum(t, result, "circle", 1, mu, cmplx.Conj(mu), mu*mu, cmplx.Conj(mu*mu))
	requireClaims(t, result, reference{"response.r.lyapunov.unstable", -r / (root * (1 + root)), 1e-15, 1e-11})

	_, result = prove(t, problemFile(t, "[statistics]\neigenvalues = 5", "0; 1; 2*x + atan(sin(2*pi*x)/(4 - cos(2*pi*x)))/pi mod1"))
	requireSpectrum(t, result, "circle", 1, -0.25, -0.25, 0.0625, 0.0625)
}

// A map with the slopes 1/a_i has the eigenvalues Σ |a_i|·a_iᵏ, and so has its conjugate by h(x) = (1 + b)x/(1 + bx), here on [−1,2].
func TestLongRandomConjugatesOfLinearMaps(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(21, 3))
	for range 4 {
		b := fmt.Sprintf("(%d/10)", random.IntN(7)-3)
		back := func(u string) string { return fmt.Sprintf("3*(%s)/(1 + %s - %[2]s*(%[1]s)) - 1", u, b) }
		h := fmt.Sprintf("(1 + %s)*(x + 1)/(3 + %[1]s*(x + 1))", b)
		edges, values := []int{0, 20 + random.IntN(20), 55 + random.IntN(25), 101}, make([]complex128, 40)
		var branches []string
		for i, hi := range edges[1:] {
			lo, start, length := edges[i], edges[i], hi-edges[i]
			if random.IntN(3) == 0 {
				start, length = hi, -length
			}
			image := fmt.Sprintf("(101*%s - %d)/(%d)", h, start, length)
			branches = append(branches, back(fmt.Sprint(lo, "/101"))+"; "+back(fmt.Sprint(hi, "/101"))+"; "+back(image))
			for k, a := 0, float64(length)/101; k < len(values); k++ {
				values[k] += complex(math.Abs(a)*math.Pow(a, float64(k)), 0)
			}
		}
		slices.SortFunc(values, func(a, b complex128) int { return cmp.Compare(cmplx.Abs(b), cmplx.Abs(a)) })
		_, result := prove(t, problemFile(t, "[statistics]\neigenvalues = 5", branches...))
		requireSpectrum(t, result, "closed interval", values[:5]...)
	}
}

func TestLongMultipleTiedAndVanishingEigenvalues(t *testing.T) {
	t.Parallel()
	const asked = "[statistics]\neigenvalues = 4"
	_, result := prove(t, skewTent(t, "2/3", asked)) // a Jordan block
	requireSpectrum(t, result, "closed interval", 1, 1.0/3, 1.0/3, 15.0/81)

	_, result = prove(t, skewTent(t, "1/3", asked)) // ⅓ and −⅓ may stand in either order
	requireClaims(t, result, reference{"eigenvalue.2.re", 1.0 / 3, 0, 0.7}, reference{"eigenvalue.2.re", -1.0 / 3, 0, 0.7}, reference{"eigenvalue.4.re", -15.0 / 81, 1e-16, 1e-11})

	_, result = prove(t, problemFile(t, asked, "0; 1; 2*x mod1"))
	requireSpectrum(t, result, "closed interval", 1, 0.5, 0.25, 0.125)

	_, result = prove(t, problemFile(t, asked, "0; 1; 2*x + 0.3 mod1")) // only on the circle are its branches full
	requireClaims(t, result, reference{"eigenvalue.2.re", 0, 0, 1e-3}, reference{"eigenvalue.4.im", 0, 0, 1e-3})
}

// A central difference with the step 1e-7 is right to about 1e-14.
func TestLongTheResponseIsTheSlopeOfTheMeans(t *testing.T) {
	t.Parallel()
	const rest = "[parameters]\nc = '1/5'\nd = '1/2 + c/2'\n[observables]\na = 'x^2 + c*T'\nb = 'abs(x - d)'\n[statistics]\n"
	for _, branches := range [][]string{
		{"0; 1; c - 3*x + c*sin(pi*x)^2/2 mod1"},
		{"0; d; (exp(c*x) - 1)/(exp(c*d) - 1)", "d; 1; (1 - x)/(1 - d)*(1 + c*(x - d))"},
		{"c; 1 + c; c + 3*(x - c) + c*(x - c)*(1 + c - x) mod1"},
	} {
		_, result := prove(t, problemFile(t, rest+"response = ['c']", branches...))
		_, before := prove(t, problemFile(t, rest, branches...), "c=1/5 - 1e-7", "accuracy.width=1e-19")
		_, after := prove(t, problemFile(t, rest, branches...), "c=1/5 + 1e-7", "accuracy.width=1e-19")
		for _, mean := range []string{"observable.a", "observable.b", "lyapunov.unstable"} {
			from, _, _ := before.Claims[mean].Rats()
			to, _, _ := after.Claims[mean].Rats()
			rise, _ := new(big.Rat).Sub(to, from).Float64()
			requireClaims(t, result, reference{claims.Response("c", mean), rise / 2e-7, 2e-12, 1e-11})
		}
	}
}

func TestLongOutsideTheClassTheReasonIsTrue(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ branch, claim, reason string }{
		{"0; 1; 2*x + x^2.5 mod1", "eigenvalue.2.re", "not analytic"},
		{"0; 1; c*x mod1", "response.c.lyapunov.unstable", "not proved to stay full"},
		{"0; 1; c/x mod1", "response.c.lyapunov.unstable", "infinitely many branches"},
		{"0; 1; 1/x + 1/2 mod1", "eigenvalue.2.re", "not full"},
	} {
		outcome, _ := incomplete(t, problemFile(t, "[parameters]\nc = '3'\n[statistics]\neigenvalues = 2\nresponse = ['c']", c.branch))
		requireWithheld(t, outcome, c.claim, c.reason)
	}
	outcome, _ := incomplete(t, problemFile(t, "[parameters]\nc = '1/3'\n[observables]\nm = 'y'\n[statistics]\nresponse = ['c']", "0; 1/2; 2*x; c*y", "1/2; 1; 2*x - 1; 1 - c*y"))
	requireWithheld(t, outcome, "response.c.observable.m", "function of y")
	_, result := prove(t, skewTent(t, "0.4 ± 1e-6", "[statistics]\neigenvalues = 2"))
	if result.Withheld["eigenvalue.2.re"] == "" {
		t.Error("an eigenvalue over a range is not withheld")
	}
}
