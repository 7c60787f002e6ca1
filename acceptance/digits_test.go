package acceptance

import (
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ergocert/ergocert"
	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
	"github.com/ergocert/ergocert/verify"
)

// The values come from separate computations without proof, and are good to their last digit but one.
var (
	lorenzDigits = map[string]string{
		"dimension": "1.237362341389987914391661106353", "observable.x2": "0.314297803182006763277662171537",
		"lyapunov.unstable": "0.683571364671387077927782705777", "lyapunov.stable": "-2.879864432868374659410362597747",
	}
	lanfordDigits = map[string]string{
		"lyapunov.unstable": "0.6576617800065976775415824138238320657432410695800122019539528026916326661115540237595564597529151748296421563317980263014885948909",
		"variance.x2":       "0.3601094861991606728988241868285767492416699977972288643589778658381744031036174779814027832110836467690394108480319999606647168968",
		"observable.x2":     "0.3839158723816884528169234338695537248262554558093273922889129010348874939326634948105058722242183824550222210802670644653577445313",
	}
)

const lanfordBranch, lanfordStatistics = "0; 1; 2*x + x*(1 - x)/2 mod1", "[observables]\nx2 = 'x^2'\n[statistics]\nvariance = ['x2']"

// requireDigits checks that a claim is at most so wide, and comes within doubt of a value.
func requireDigits(t *testing.T, result *ergocert.Result, name, value string, doubt, width float64) {
	t.Helper()
	want, _ := new(big.Rat).SetString(value)
	lo, hi, err := result.Claims[name].Rats()
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	gap := func(a, b *big.Rat) float64 { f, _ := new(big.Rat).Sub(a, b).Float64(); return f }
	if gap(lo, want) > doubt || gap(want, hi) > doubt || gap(hi, lo) > width {
		t.Errorf("%s is %v, want %s in a width of %g", name, result.Claims[name], value, width)
	}
}

func proveDigits(t *testing.T, problem string, accuracy float64) (string, *ergocert.Result) {
	t.Helper()
	dir, result := prove(t, problem, fmt.Sprint("accuracy.density=", accuracy))
	requireDigits(t, result, "density.l1_error", "0", 0, accuracy)
	return dir, result
}

func TestMarkovMapsGetExactRationalsToManyDigits(t *testing.T) {
	t.Parallel()
	random := rand.New(rand.NewPCG(12, 128))
	for _, accuracy := range []float64{1e-14, 1e-40, 1e-120} {
		m, mean := randomMarkovMap(random), new(big.Rat)
		var branches []string
		for i, mass := range m.masses() {
			formula := fmt.Sprintf("%v + %v*(x - %v)", m.edges[m.from[i]], m.slope(i), m.edges[i])
			if i%2 == 0 {
				formula = fmt.Sprintf("%v - %v*(x - %v)", m.edges[m.to[i]], m.slope(i), m.edges[i])
			}
			branches = append(branches, fmt.Sprintf("%v; %v; %s", m.edges[i], m.edges[i+1], formula))
			mean.Add(mean, new(big.Rat).Mul(mass, new(big.Rat).Add(m.edges[i], m.edges[i+1])))
		}
		_, result := proveDigits(t, problemFile(t, "[observables]\ntwice = '2*x'", branches...), accuracy)
		requireDigits(t, result, "observable.twice", mean.String(), 0, 4*accuracy)
	}
}

func TestObservablesOfEveryKindGetManyDigits(t *testing.T) {
	t.Parallel()
	want := map[string][2]string{ // under Lebesgue measure
		"log": {"log(x)", "-1"}, "kink": {"abs(x^2 - 1/4)", "1/4"}, "jump": {"floor(3*x)", "1"}, "root": {"sqrt(1 - x)", "2/3"},
		"wave": {"sin(200*pi*x)^2", "1/2"}, "large": {"1e6 + x", "1000000.5"}, "one": {"1", "1"},
	}
	text := "[observables]\npole = '1/sqrt(x)'\n"
	for name, c := range want {
		text += fmt.Sprintf("of_%s = %q\n", name, c[0])
	}
	_, result := proveDigits(t, problemFile(t, text, "0; 1/3; 3*x", "1/3; 1; 3/2*(1 - x)"), 1e-24)
	for name, c := range want {
		requireDigits(t, result, "observable.of_"+name, c[1], 0, map[bool]float64{false: 1e-22, true: 1e-19}[name == "large"])
	}
	requireDigits(t, result, "observable.pole", "2", 0, 1e-10)
}

func TestASingularMapGetsManyDigits(t *testing.T) {
	t.Parallel()
	// The map is conjugate to 2x mod 1 by x², so its density is 2x, with the mean 2/3. Its second branch starts like a root.
	_, result := proveDigits(t, problemFile(t, "[observables]\nmean = 'x'", "0; sqrt(1/2); sqrt(2)*x", "sqrt(1/2); 1; sqrt(2*x^2 - 1)"), 1e-20)
	requireDigits(t, result, "observable.mean", "2/3", 0, 1e-20)
	requireDigits(t, result, "lyapunov.unstable", "0.693147180559945309417232121458", 1e-30, 1e-18)
}

func TestLanfordsDigitsCannotBeForged(t *testing.T) {
	t.Parallel()
	dir, result := proveDigits(t, problemFile(t, lanfordStatistics, lanfordBranch), 1e-30)
	for name, value := range lanfordDigits {
		requireDigits(t, result, name, value, 0, map[bool]float64{false: 1e-30, true: 1e-26}[name == "variance.x2"])
	}
	requireRefusal(t, dir, "density.residual", func(r *forge.Run) { r.Floats(t, certificates.Measure, "precise_terms", "c2")[1] += 1e-30 })
	requireRefusal(t, dir, "observable.x2", func(r *forge.Run) { // one digit more than the density can give
		digits := lanfordDigits["observable.x2"][:36]
		r.Certificates[certificates.Dimension].Claims["observable.x2"] = certificates.Claim{Lo: digits, Hi: digits + "99"}
	})
}

func requireRefusal(t *testing.T, dir, check string, edit func(*forge.Run)) {
	t.Helper()
	run := forge.Load(t, dir)
	edit(run)
	_, err := verify.Run(t.Context(), run.Write(t))
	if failure := new(verify.Failure); !errors.As(err, &failure) || failure.Check != check {
		t.Errorf("got %v, want a failure of %s", err, check)
	}
}

// Under 2x mod 1 the correlations of x are 2⁻ᵏ/12. Those of a step at ⅓ are 2⁻ᵏ·2/9 at an even lag, and 2⁻ᵏ/9 at an odd one.
func TestStatisticsGetManyDigits(t *testing.T) {
	t.Parallel()
	text := "[observables]\na = 'log(x)'\nb = '1e3*x + 5'\nc = 'floor(x + 2/3)'\n[statistics]\nvariance = ['a', 'b', 'c']\ncorrelations = 2"
	dir, result := proveDigits(t, problemFile(t, text, "0; 1; 2*x mod1"), 1e-40)
	for name, value := range map[string]string{"variance.b": "250000", "correlation.b.0": "250000/3", "correlation.b.2": "62500/3"} {
		requireDigits(t, result, name, value, 0, 1e-30)
	}
	for name, value := range map[string]string{"variance.c": "14/27", "correlation.c.0": "2/9", "correlation.c.1": "1/18", "correlation.c.2": "1/18"} {
		requireDigits(t, result, name, value, 0, 1e-36)
	}
	nudge := func(function int32) func(*forge.Run) {
		return func(r *forge.Run) {
			first := slices.Index(r.Ints(t, certificates.Dimension, "precise_terms", "function"), function)
			table := r.Table(t, certificates.Dimension, "precise_terms")
			nudges := make([]float64, table.Rows())
			nudges[first] = 1e-28
			table.Columns = append(table.Columns, certificates.Column{Name: fmt.Sprint("c", len(table.Columns)-2), Float64: nudges})
		}
	}
	renumber := func(by int32) func(*forge.Run) {
		return func(r *forge.Run) {
			for i := range r.Ints(t, certificates.Dimension, "precise_terms", "function") {
				r.Ints(t, certificates.Dimension, "precise_terms", "function")[i] += by
			}
		}
	}
	requireRefusal(t, dir, "variance.b", nudge(4))
	requireRefusal(t, dir, "variance.b", nudge(5))
	requireRefusal(t, dir, "correlation.b.2", nudge(7))
	requireRefusal(t, dir, "precise-functions", renumber(1))
}

func TestAnOrdinaryAccuracyKeepsToFloats(t *testing.T) {
	t.Parallel()
	dir, _ := prove(t, problemFile(t, "", lanfordBranch), "accuracy.density=2e-11")
	run := forge.Load(t, dir)
	precise := func(table certificates.Table) bool { return table.Name == "precise_terms" }
	if slices.ContainsFunc(run.Tables[certificates.Measure], precise) {
		t.Error("the run has many digits")
	}
}
