package taylor

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/stages/internal/interval"
)

func rational(x float64) *big.Rat { return new(big.Rat).SetFloat64(x) }

// exactly evaluates the polynomial of a model in rationals.
func exactly(m Model, s float64) *big.Rat {
	sum := new(big.Rat)
	for j := Degree; j >= 0; j-- {
		sum.Add(sum.Mul(sum, rational(s)), rational(m.C[j]))
	}
	return sum
}

// randomModel has a constant term near 1 and terms that fall by the ratio.
func randomModel(random *rand.Rand, ratio float64) (m Model) {
	for j := range m.C {
		m.C[j] = (2*random.Float64() - 1) * math.Pow(ratio, float64(j))
	}
	m.C[0] = 1 + m.C[0]/4
	return m
}

func TestRingOperationsBoundTheirRounding(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 600 {
		ratio := []float64{1e-3, 0.05, 0.9}[i%3]
		a, b, s := randomModel(random, ratio), randomModel(random, ratio), float64(random.IntN(9)-4)/4
		x, y := exactly(a, s), exactly(b, s)
		if i%2 == 0 { // a function at the edge of the model
			a.Rem = 1e-9
			x.Add(x, rational(a.Rem))
		}
		third := big.NewRat(1, 3)
		for name, c := range map[string]struct {
			got  Model
			want *big.Rat
		}{
			"add":   {a.Add(b), new(big.Rat).Add(x, y)},
			"mul":   {a.Mul(b), new(big.Rat).Mul(x, y)},
			"mul'":  {b.Mul(a), new(big.Rat).Mul(x, y)},
			"div":   {b.Div(a), new(big.Rat).Quo(y, x)},
			"scale": {a.Scale(interval.FromRat(third)), new(big.Rat).Mul(x, third)},
			"shift": {a.Shift(interval.FromRat(third)), new(big.Rat).Add(x, third)},
			"poly":  {Polynomial([]float64{1, 0, 0.5}, a), new(big.Rat).Add(rational(1), new(big.Rat).Mul(rational(0.5), new(big.Rat).Mul(x, x)))},
		} {
			if !c.got.IsFinite() && ratio > 0.5 && name == "div" {
				continue
			}
			miss := new(big.Rat).Sub(exactly(c.got, s), c.want)
			if !c.got.IsFinite() || miss.Abs(miss).Cmp(rational(c.got.Rem)) > 0 {
				t.Fatalf("%s misses by %s with a remainder of %v", name, miss.FloatString(20), c.got.Rem)
			}
		}
	}
}

func TestFunctionsAgreeWithIntervals(t *testing.T) {
	power := interval.Point(-0.203125)
	random := rand.New(rand.NewPCG(3, 4))
	for i := range 600 {
		ratio := []float64{1e-3, 0.03, 0.25}[i%3]
		m, s := randomModel(random, ratio), float64(random.IntN(5)-2)/2
		x := interval.FromRat(exactly(m, s))
		for name, c := range map[string]struct {
			got  Model
			want interval.Interval
		}{
			"exp": {m.Exp(), x.Exp()}, "log": {m.Log(), x.Log()}, "sqrt": {m.Sqrt(), x.Sqrt()}, "pow": {m.Pow(power), x.Pow(power)},
			"sin": {m.Sin(), x.Sin()}, "cos": {m.Cos(), x.Cos()}, "x^5": {m.PowInt(5), x.PowInt(5)}, "x^-3": {m.Neg().PowInt(-3), x.Neg().PowInt(-3)},
			"abs": {m.Neg().Abs(), x}, "atan": {m.Atan(), x.Atan()}, "-atan": {m.Neg().Atan(), x.Neg().Atan()}, "tanh": {m.Neg().Tanh(), x.Neg().Tanh()},
		} {
			got := interval.FromRat(exactly(c.got, s)).Widen(c.got.Rem)
			if _, ok := interval.Intersect(got, c.want); !ok || ratio < 0.01 && c.got.Rem > 4e-15*max(1, got.Mag()) {
				t.Fatalf("%s at %v: %v, want %v", name, x, got, c.want)
			}
		}
	}
}

func TestMeans(t *testing.T) {
	square := Variable(0, 3).PowInt(2)
	if mean := square.Mean(); !mean.Contains(3) || mean.Width() > 1e-13 {
		t.Errorf("the mean of x² on [0,3] is %v", mean)
	}
	if got, want := Variable(-1, 1).MeanAbs(), math.Sqrt(1.0/3); got < want || got > want+1e-13 {
		t.Errorf("the root mean square of s is %v", got)
	}
}

func TestSingularitiesAreUndefined(t *testing.T) {
	across, negative := Variable(-1, 2), Variable(-2, -1)
	for name, m := range map[string]Model{
		"log": across.Log(), "abs": across.Abs(), "sign": across.Sign(), "floor": across.Floor(), "min": across.Min(across.Neg()), "div": across.Div(across),
		"sqrt": negative.Sqrt(), "log of a negative": negative.Log(), "times zero": across.Log().Scale(interval.Point(0)),
	} {
		if m.IsFinite() {
			t.Errorf("%s is defined", name)
		}
	}
}
