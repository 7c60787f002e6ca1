package ball

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/oracle"
)

// Each operation must reach the exact result for its operands, and pass it by a few roundings at most.
func TestBoundsAreRoundedOutward(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for i := range 3000 {
		scale := []int{2, 60, 1000}[i%3]
		a, b := math.Ldexp(random.Float64(), -random.IntN(scale)), math.Ldexp(random.Float64(), -random.IntN(min(scale, 500)))
		x, y := oracle.Of(a), oracle.Of(b)
		for name, c := range map[string]struct {
			got  Upper
			want oracle.Real
		}{
			"Add":        {AtMost(a).Add(AtMost(b)), oracle.Add(x, y)},
			"Sub":        {AtMost(a).Sub(AtLeast(b)), oracle.Sub(x, y)},
			"Mul":        {AtMost(a).Times(b), oracle.Mul(x, y)},
			"Div":        {AtMost(a).Div(AtLeast(b)), oracle.Div(x, y)},
			"Sqrt":       {AtMost(a).Sqrt(), oracle.Sqrt(x)},
			"Pow":        {AtMost(a).Pow(Exact(0.5)), oracle.Sqrt(x)},
			"Total":      {Total([]Upper{AtMost(a), AtMost(b), AtMost(a)}), oracle.Add(x, oracle.Add(x, y))},
			"Complement": {AtMost(a).Complement().Neg(), oracle.Sub(x, oracle.Of(1))},
			"Lower.Add":  {AtLeast(a).Add(AtLeast(b)).Neg(), oracle.Sub(oracle.Of(-a), y)},
			"Lower.Sqrt": {AtLeast(a).Sqrt().Neg(), oracle.Sub(oracle.Of(0), oracle.Sqrt(x))},
			"Lower.Mul":  {AtLeast(a).Mul(AtLeast(b)).Neg(), oracle.Mul(oracle.Of(-a), y)},
		} {
			near := oracle.Float(c.want)
			if got := c.got.Float(); oracle.Of(got).Cmp(c.want) < 0 || got > near+0x1p-48*math.Abs(near)+0x1p-390 {
				t.Fatalf("%s of %x and %x is %x, for %x", name, a, b, got, near)
			}
		}
	}
	if got := AtMost(3).Times(0.5).Add(AtMost(0).Times(7)); got != AtMost(1.5) {
		t.Errorf("an exact result has become %v", got)
	}
}

func TestABoundThatSaysNothingProvesNothing(t *testing.T) {
	one, none := AtMost(1), Undefined().Hi()
	for name, u := range map[string]Upper{
		"an undefined radius": Ball{math.Inf(1), 0}.Radius(), "a sum": one.Add(none), "a product": AtMost(0).Mul(none),
		"0 times no bound": AtMost(0).Mul(Unbounded()), "a negative factor": one.Times(-1), "a negative operand": AtMost(-1).Mul(one),
		"an overflow": AtMost(1e200).Times(1e200), "a division by 0": one.Div(AtLeast(0)), "a negative divisor": one.Div(AtLeast(-1)),
		"a negative dividend": AtMost(-1).Div(AtLeast(1)), "a root": AtMost(-1).Sqrt(), "Max": one.Max(none), "Min": one.Min(none),
	} {
		if u.IsFinite() || u.Below(1e300) || u.AtMost(1e300) || u.Under(AtLeast(1e300)) || u.Neg().Above(-1e300) || u.Neg().AtLeast(-1e300) {
			t.Errorf("%s gives %v", name, u)
		}
		if u.Or(one) != one || one.Or(u) != one {
			t.Errorf("%s hides another bound", name)
		}
	}
	if one.Below(1) || !one.AtMost(1) || AtLeast(1).Above(1) || !AtLeast(1).AtLeast(1) || AtLeast(-2).Mul(AtLeast(-3)).Above(0) {
		t.Error("a comparison at the bound itself is wrong")
	}
}
