package multi

import (
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/testmaps"
)

func randomReal(random *rand.Rand, p *Precision, exponents int) Real {
	a := Real{n: uint8(p.n), sign: int8(2*random.IntN(2) - 1), exponent: int32(-random.IntN(exponents))}
	for i := range p.n {
		a.limbs[i] = []uint64{0, math.MaxUint64, random.Uint64(), random.Uint64()}[random.IntN(4)]
	}
	a.limbs[0] |= 1 << 63
	return a
}

func distance(a Real, b *big.Rat) float64 {
	d, _ := new(big.Rat).Sub(a.Rat(), b).Float64()
	return math.Abs(d)
}

func TestArithmeticAgreesWithRationals(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for trial := range 2000 {
		p := New([]int{32, 96, 160, 480}[trial%4])
		a, b := randomReal(random, p, 3), randomReal(random, p, []int{3, 200}[trial%3/2])
		x, y, ulp := a.Rat(), b.Rat(), math.Ldexp(64, -64*p.n)
		v := p.Vector(1)
		v.Append(b)
		for name, miss := range map[string]float64{
			"sum": distance(a.Add(b), new(big.Rat).Add(x, y)), "difference": distance(b.Sub(a), new(big.Rat).Sub(y, x)),
			"product": distance(a.Mul(b), new(big.Rat).Mul(x, y)) / b.Size(), "quotient": distance(b.Div(a), new(big.Rat).Quo(y, x)) / b.Size() / 4,
			"rational": distance(p.Rat(y), y) / b.Size(), "stored number": distance(v.At(0), y) * 1e300,
		} {
			if !(miss <= ulp) || Compare(&a, &b) != x.Cmp(y) {
				t.Fatalf("trial %d: the %s is off by %g, or the order is wrong", trial, name, miss)
			}
		}
	}
}

func TestSeriesAgreeWithRationals(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for trial := range 200 {
		p := New([]int{96, 160, 480}[trial%3])
		series, x := p.Series(1+random.IntN(12)), randomReal(random, p, 3)
		if trial%10 == 0 {
			x = p.Float(float64(trial/10%3 - 1))
		}
		want, before, chebyshev := new(big.Rat), x.Rat(), big.NewRat(1, 1)
		for j := range series.Len() {
			c := randomReal(random, p, 40)
			series.Add(j, c)
			want.Add(want, new(big.Rat).Mul(c.Rat(), chebyshev))
			next := new(big.Rat).Mul(x.Ldexp(1).Rat(), chebyshev)
			before, chebyshev = chebyshev, next.Sub(next, before)
		}
		if miss := max(distance(series.Chebyshev(x), want), distance(series.InPowers().Powers(x), want)); miss > 1000*p.Epsilon() {
			t.Fatalf("trial %d: the value is off by %g", trial, miss)
		}
	}
}

func TestFormulasAgreeWithFloatsAndWithIdentities(t *testing.T) {
	for _, c := range [][2]string{
		{"exp(log(x))", "x"}, {"exp(-70*x)*exp(70*x + 1)", "exp(1)"}, {"log(x^200)/200", "log(x)"}, {"sin(40*x)^2", "1 - cos(40*x)^2"},
		{"tan(atan(9*x - 3))", "9*x - 3"}, {"tanh(x - 1/2)", "sinh(x - 1/2)/cosh(x - 1/2)"}, {"sqrt(x)^3/x^(3/2)", "4*atan(x/x)/pi"},
		{"min(x, 1/2) + max(x, 1/2) + floor(x - 1)", "abs(-x) - sign(x)/2"}, {"x*3^sqrt(2)/(1 + sin(1))", "exp(log(3*x/x)*sqrt(2*x/x))*x/(1 + sin(x/x))"},
	} {
		branches := testmaps.Problem(t, "0; 1/2; "+c[0], "1/2; 1; "+c[1]).Branches
		for _, bits := range []int{96, 480, MaxBits} {
			p := New(bits)
			program, err := p.Compile(branches[0].T, branches[1].T)
			if err != nil {
				t.Fatal(err)
			}
			for _, x := range []float64{0.05, 0.37, 0.5, 0.93} {
				values := program.NewFrame().At(p.Float(x))
				if miss := values[0].Sub(values[1]).Size(); !(miss < 1000*p.Epsilon() && math.Abs(values[0].Float()-branches[0].T.Float(x, 0)) < 1e-12) {
					t.Errorf("%s at %g is %g, and off by %g at %d bits", c[0], x, values[0].Float(), miss, bits)
				}
			}
		}
	}
}

func TestWhatHasNoValueSaysSo(t *testing.T) {
	p := New(96)
	one := p.Float(1)
	sin, _ := p.SinCos(NaN())
	for i, a := range []Real{one.Div(Real{}), p.Log(Real{}), p.Log(one.Neg()), p.Exp(p.Float(1e9)), one.Add(NaN()), NaN().Mul(one), sin, p.Atan(NaN()), p.Float(math.Inf(1))} {
		if !a.IsNaN() || p.Series(1).Add(0, a) {
			t.Errorf("result %d is a number", i)
		}
	}
	if _, err := p.Number(exact.Within(interval.New(1, 2))); !errors.Is(err, ErrInexact) {
		t.Errorf("an interval is worked out: %v", err)
	}
}
