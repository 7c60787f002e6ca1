//go:build long

package acceptance

import "testing"

func TestLongTheLorenzDimensionHas28Decimals(t *testing.T) {
	t.Parallel()
	_, result := proveDigits(t, "data/lorenz-dimension.toml", 1e-30)
	for name, value := range lorenzDigits {
		requireDigits(t, result, name, value, 1e-29, map[bool]float64{false: 1e-27, true: 1e-28}[name == "dimension"])
	}
}

func TestLongLanfordsConstantsHave128Decimals(t *testing.T) {
	t.Parallel()
	_, result := proveDigits(t, problemFile(t, lanfordStatistics, lanfordBranch), 1e-135)
	for name, value := range lanfordDigits {
		requireDigits(t, result, name, value, 1e-129, 1e-128)
	}
}

func TestLongMapsOfEveryKindGetManyDigits(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		problem, claim, value string
		doubt                 float64
	}{
		{"data/beta-17-5.toml", "lyapunov.unstable", "1.223775431622115705648775284646938896062601658317227", 1e-50},
		{"testdata/cases/reach/blaschke.toml", "lyapunov.unstable", "0.6139910057407785538423967192184332317602255718102569", 1e-50}, // log(1 + √(23/32))
		{"testdata/cases/reach/slow-stretch.toml", "observable.mean", "0.5212282267062553", 1e-15},
		{"testdata/cases/reach/tent.toml", "observable.mean", "0.5564656073668018", 1e-15}, // which has a period
	} {
		_, result := proveDigits(t, c.problem, 1e-40)
		requireDigits(t, result, c.claim, c.value, c.doubt, 1e-37)
	}
}

// The slope is finite but not analytic at 0, the cuts are not exact, and the orbits of the ends are not periodic.
func TestLongAMapWithoutStructureAgreesWithFloats(t *testing.T) {
	t.Parallel()
	problem := problemFile(t, "[observables]\na = 'abs(cos(x) - x)'\nb = 'sqrt(1 + sin(12*x))'\nc = 'exp(-1/x)'", "0; 1; 2.3*x + x^1.5/5 + 1/7 mod1")
	_, floats := prove(t, problem)
	_, result := proveDigits(t, problem, 1e-20)
	for _, name := range []string{"observable.a", "observable.b", "observable.c", "lyapunov.unstable"} {
		requireDigits(t, result, name, floats.Claims[name].Lo, 1e-9, 1e-19)
	}
}

// What rests on the density of floats must still be proved beside the many digits.
func TestLongCurvedFibresKeepTheirClaims(t *testing.T) {
	t.Parallel()
	_, result := proveDigits(t, problemFile(t, "[grid]\ndensity = 64", lanfordBranch+"; x/2 + y/(4 + y)"), 1e-20)
	requireDigits(t, result, "lyapunov.unstable", lanfordDigits["lyapunov.unstable"], 0, 1e-20)
}
