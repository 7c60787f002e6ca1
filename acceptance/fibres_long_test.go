//go:build long

package acceptance

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// The values come from a separate computation without rigour, but for 25/48.
func TestLongMeansInY(t *testing.T) {
	t.Parallel()
	const doubt, width = 1e-14, 1e-9
	for name, values := range map[string]map[string]float64{
		"statistics/curved-means": {
			"dimension": 1.236775961437504, "lyapunov.stable": -2.886996469241716,
			"observable.xy": 0.254128565972105, "observable.y2": 0.316949556711532, "observable.wave": 0.033639522051971,
		},
		"statistics/lorenz-means": {
			"dimension":     1.237362341389988,
			"observable.xy": 0.253089355317974, "observable.y2": 0.314882567428823, "observable.wave": 0.038648051736864,
		},
		"statistics/moebius": {"dimension": 1.2999921966407895, "observable.height": 0.3304697175264856},
		"reach/kaplan-yorke": {"observable.y2": 25.0 / 48},
	} {
		t.Run(name, func(t *testing.T) {
			_, result := prove(t, "testdata/cases/"+name+".toml", smallGrid...)
			for claim, value := range values {
				requireClaims(t, result, reference{claim, value, doubt, width})
			}
		})
	}
}

// Here μ is the product of Lebesgue measure and the Cantor measure.
func TestLongAwkwardObservablesInY(t *testing.T) {
	t.Parallel()
	cantor := func(factor func(t float64) float64) float64 { // a transform of y − ½
		product := 1.0
		for k := 1.0; k < 40; k++ {
			product *= factor(math.Pow(3, -k))
		}
		return product
	}
	meanOfExp := math.Exp(0.5) * cantor(math.Cosh)
	text, references := "[observables]\n", []reference(nil)
	for i, c := range []struct {
		formula      string
		value, width float64
	}{
		{"y*log(x)", -0.5, 1e-9},
		{"y*log(abs(x^2 - 1/2))", (math.Sqrt2*math.Log(1+math.Sqrt2) - 2 - math.Ln2) / 2, 1e-9},
		{"y/sqrt(x)", 1, 1e-4},
		{"y*sign(x - 1/3)", 1.0 / 6, 1e-9},
		{"floor(5*x)*y^2", 0.75, 1e-9},
		{"abs(x - 1/3)*exp(y)", 5 * meanOfExp / 18, 1e-9},
		{"log(x*exp(y) + 2*x*exp(y))", math.Log(3) - 0.5, 1e-9},
		{"sin(40*y)", math.Sin(20) * cantor(func(t float64) float64 { return math.Cos(40 * t) }), 2e-9},
		{"y*exp(-1e8*(x - 0.3)^2)", math.Sqrt(math.Pi) / 2e4, 1e-9},
		{"sqrt(y + 1/20)^2", 0.55, 1e-9},
		{"tanh(3*y - 3/2) + atan(2*y - 1) + asin(y - 1/2) + tan(y - 1/2) + sinh(y - 1/2)", 0, 1e-9},
		{"max(y, 2*y + 1) + min(y, 2)", 2.5, 1e-9},
		{"1e6 + y", 1e6 + 0.5, 1e-6},
		{"0*y", 0, 1e-9},
	} {
		text += fmt.Sprintf("phi%d = %q\n", i, c.formula)
		references = append(references, reference{fmt.Sprint("observable.phi", i), c.value, 1e-15, c.width})
	}
	_, result := prove(t, problemFile(t, text, "0; 1/2; 2*x; (1 - y)/3", "1/2; 1; 2*x - 1; 1 - y/3"), smallGrid...)
	requireClaims(t, result, references...)
}

// curve is a function as a formula, in which @ stands for the variable, and with its derivative.
type curve struct {
	formula   string
	at, slope func(float64) float64
}

func (c curve) of(variable string) string {
	return strings.ReplaceAll(c.formula, "@", "("+variable+")")
}

// hundredths draws a decimal from lo to hi.
func hundredths(random *rand.Rand, lo, hi int) float64 { return float64(lo+random.IntN(hi-lo+1)) / 100 }

// randomBend rises from 0 to 1, with a slope below 1.75.
func randomBend(random *rand.Rand) curve {
	c := hundredths(random, 10, 70) * float64(1-2*random.IntN(2))
	return []curve{
		{fmt.Sprintf("(@ + %v*@*(1 - @))", c), func(y float64) float64 { return y + c*y*(1-y) }, func(y float64) float64 { return 1 + c - 2*c*y }},
		{
			fmt.Sprintf("((1 + %v/2)*@/(1 + %[1]v/2*@))", c),
			func(y float64) float64 { return (1 + c/2) * y / (1 + c/2*y) }, func(y float64) float64 { return (1 + c/2) / ((1 + c/2*y) * (1 + c/2*y)) },
		},
		{
			fmt.Sprintf("((exp(%v*@) - 1)/(exp(%[1]v) - 1))", c),
			func(y float64) float64 { return math.Expm1(c*y) / math.Expm1(c) }, func(y float64) float64 { return c * math.Exp(c*y) / math.Expm1(c) },
		},
		{
			fmt.Sprintf("(@ + %v*sin(pi*@)/4)", c),
			func(y float64) float64 { return y + c*math.Sin(math.Pi*y)/4 }, func(y float64) float64 { return 1 + c*math.Pi*math.Cos(math.Pi*y)/4 },
		},
	}[random.IntN(4)]
}

// randomCurvedMap has two branches, with λ ≤ 0.7. It also returns the dimension as a time average gives it.
func randomCurvedMap(random *rand.Rand, singular bool) (branches []string, dimension float64) {
	var steps [2]func(u, y float64) (t, g, expansion, contraction float64) // u = |2x − 1|
	alpha, top, beta := hundredths(random, 65, 85), hundredths(random, 95, 99), hundredths(random, 110, 180)
	for side, u := range []string{"1 - 2*x", "2*x - 1"} {
		lean, wobble := hundredths(random, -35, 35), hundredths(random, 0, 50)
		rise := curve{fmt.Sprintf("(@ + %v*@*(1 - @))", lean), func(u float64) float64 { return u + lean*u*(1-u) }, func(u float64) float64 { return 1 + lean - 2*lean*u }}
		squeeze := curve{formula: fmt.Sprintf("(1 - %v*sin(2*@)^2)", wobble), at: func(u float64) float64 { return 1 - wobble*math.Pow(math.Sin(2*u), 2) }}
		if singular {
			rise = curve{fmt.Sprintf("%v*@^%v", top, alpha), func(u float64) float64 { return top * math.Pow(u, alpha) }, func(u float64) float64 { return top * alpha * math.Pow(u, alpha-1) }}
			squeeze = curve{formula: fmt.Sprintf("@^%v", beta), at: func(u float64) float64 { return math.Pow(u, beta) }}
		}
		bend, scale, centre := randomBend(random), hundredths(random, 15, 40)*float64(1-2*random.IntN(2)), 0.25+0.5*float64(side)
		branches = append(branches, fmt.Sprintf("%d/2; %d/2; %d + %d*%s; %v + %v*%s*(%s - 1/2)",
			side, side+1, side, 1-2*side, rise.of(u), centre, scale, squeeze.of(u), bend.of("y")))
		steps[side] = func(u, y float64) (_, _, _, _ float64) {
			height := scale * squeeze.at(u)
			return float64(side) + float64(1-2*side)*rise.at(u), centre + height*(bend.at(y)-0.5), 2 * rise.slope(u), height * bend.slope(y)
		}
	}
	x, y, unstable, stable := 0.1234, 0.5, 0.0, 0.0
	for range 1 << 19 {
		var expansion, contraction float64
		x, y, expansion, contraction = steps[min(int(2*x), 1)](math.Abs(2*x-1), y)
		x = min(max(x+1e-13*random.NormFloat64(), 0), 1) // floats would fall into a short cycle
		unstable, stable = unstable+math.Log(expansion), stable-math.Log(math.Abs(contraction))
	}
	return branches, 1 + unstable/stable
}

func TestLongRandomCurvedMaps(t *testing.T) {
	t.Parallel()
	for seed := range uint64(25) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			branches, dimension := randomCurvedMap(rand.New(rand.NewPCG(seed, 11)), seed%3 == 0)
			t.Log(branches)
			_, result := prove(t, problemFile(t, "", branches...), smallGrid...)
			requireClaims(t, result, reference{"dimension", dimension, 2e-3, 1e-8})
			t.Log(result.Claims["dimension"])
		})
	}
}

func TestLongTheShippedCurvedMap(t *testing.T) {
	t.Parallel()
	_, result := prove(t, "data/lorenz-curved.toml")
	requireClaims(t, result, reference{"dimension", 1.236775961437504, 1e-14, 1e-9})
}
