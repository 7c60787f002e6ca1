package multi

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/oracle"
)

// randomModel is exact, with full coefficients of a size up to size·decayʲ.
func randomModel(random *rand.Rand, p *Precision, terms int, size, decay float64) Model {
	coefficients := make([]*big.Int, terms)
	for j := range coefficients {
		c := new(big.Float).SetPrec(uint(p.bits + 64))
		for bit := 0; bit < p.bits; bit += 50 {
			c.Add(c, big.NewFloat(math.Ldexp((2*random.Float64()-1)*size*math.Pow(decay, float64(j)), -bit)))
		}
		coefficients[j], _ = c.SetMantExp(c, p.bits).Int(nil)
	}
	return p.Polynomial(coefficients, -p.bits)
}

func valueAt(a Model, s float64) oracle.Real {
	sum := oracle.Of(0)
	for j := a.Terms() - 1; j >= 0; j-- {
		sum = oracle.Add(oracle.Mul(sum, oracle.Of(s)), new(big.Float).SetPrec(2000).SetRat(a.Coefficient(j)))
	}
	return sum
}

func trueAtan(x oracle.Real) oracle.Real {
	y := oracle.Of(math.Atan(oracle.Float(x)))
	for range 2 { // each step triples the digits
		sin, cos := oracle.Sin(y), oracle.Cos(y)
		y = oracle.Add(y, oracle.Div(oracle.Sub(oracle.Mul(x, cos), sin), oracle.Add(cos, oracle.Mul(x, sin))))
	}
	return y
}

var functions = []struct {
	name     string
	model    func(Model) Model
	truth    func(oracle.Real) oracle.Real
	positive bool
}{
	{"exp", Model.Exp, oracle.Exp, false},
	{"log", Model.Log, oracle.Log, true},
	{"sin", func(a Model) Model { sin, _ := a.SinCos(); return sin }, oracle.Sin, false},
	{"cos", func(a Model) Model { _, cos := a.SinCos(); return cos }, oracle.Cos, false},
	{"atan", Model.Atan, trueAtan, false},
	{"tanh", Model.Tanh, func(x oracle.Real) oracle.Real {
		return oracle.Div(oracle.Sub(oracle.Exp(x), oracle.Exp(oracle.Sub(oracle.Of(0), x))), oracle.Add(oracle.Exp(x), oracle.Exp(oracle.Sub(oracle.Of(0), x))))
	}, false},
	{"power", func(a Model) Model { return a.Pow(a.precision.Rat(big.NewRat(-13, 64))) }, func(x oracle.Real) oracle.Real { return oracle.Pow(x, oracle.Of(-13.0/64)) }, true},
	{"inverse cube", func(a Model) Model { return a.PowInt(-3) }, func(x oracle.Real) oracle.Real { return oracle.PowInt(x, -3) }, true},
	{"square", func(a Model) Model { return a.Mul(a) }, func(x oracle.Real) oracle.Real { return oracle.Mul(x, x) }, false},
	{"composition", func(a Model) Model {
		return a.precision.Polynomial([]*big.Int{big.NewInt(1), big.NewInt(-7), big.NewInt(0), big.NewInt(5)}, 0).Compose(a, 0)
	}, func(x oracle.Real) oracle.Real { return oracle.Polynomial([]float64{1, -7, 0, 5}, x) }, false},
}

func TestFunctionsHoldTheirValuesAndAreTight(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for _, f := range functions {
		for trial := range 48 {
			p, rad := New([]int{53, 104, 128, 180}[trial%4]), []float64{0, 1e-25, 1e-3}[trial%3]
			centre := (1 + random.Float64()) * []float64{1, 0.3, 4, -1, -0.3}[random.IntN(5)]
			a := randomModel(random, p, []int{1, 2, 3, 9}[random.IntN(4)], 0.1, 0.4).Add(p.Float(centre))
			if f.positive && centre < 0 {
				a = a.Neg()
			}
			got := f.model(a.Widen(ball.AtMost(rad)))
			if !(got.Rad() <= 1e3*(p.Epsilon()+rad)*(1+got.Mag().Float())) {
				t.Fatalf("%s, trial %d: the radius is %g at %d bits", f.name, trial, got.Rad(), p.bits)
			}
			for _, at := range [][2]float64{{-1, -1}, {1, 1}, {1, -1}, {-1, 1}, {0.375, 0}} {
				want := f.truth(oracle.Add(valueAt(a, at[0]), oracle.Of(at[1]*rad)))
				if !oracle.Within(want, valueAt(got, at[0]), got.Rad()) {
					t.Fatalf("%s, trial %d: the model misses the value at s = %g", f.name, trial, at[0])
				}
			}
		}
	}
}

// Where the series converges too slowly for MaxTerms, or has gaps, or the argument swings far, the radius must say so.
func TestPoorModelsStillHoldTheirValues(t *testing.T) {
	p := New(128)
	for _, f := range functions {
		for _, terms := range [][]float64{{0.505, 0.495}, {0.551, 0.55}, {7.5, 6.5}, {31, 29}, {0, 0, 0, 0, 0, 0, 0.9}} {
			a := p.Float(terms...)
			for got, s := f.model(a), -1.0; got.Defined() && s <= 1; s += 0.5 {
				if !oracle.Within(f.truth(valueAt(a, s)), valueAt(got, s), got.Rad()) {
					t.Errorf("%s on %v: the model misses the value at s = %g", f.name, terms, s)
				}
			}
		}
	}
}

func TestIdentitiesHoldAtEveryPrecisionAndScale(t *testing.T) {
	for _, bits := range []int{128, 512, MaxBits} {
		p := New(bits)
		x := Line(p.Rat(big.NewRat(7, 10)), p.Rat(big.NewRat(5, 7)))
		tiny := x.Ldexp(-bits / 16)
		sin, cos := x.Atan().SinCos()
		halfTurn, _ := p.Pi().SinCos()
		for name, zero := range map[string]Model{
			"exp log": x.Log().Exp().Sub(x), "tan atan": sin.Div(cos).Sub(x), "sin π": halfTurn,
			"a short number": p.Float(1 - 0x1p-20).Log().Exp().Sub(p.Float(1 - 0x1p-20)),
			"a tiny root":    tiny.Pow(p.Float(0.5)).PowInt(2).Div(tiny).Sub(p.Int(1)),
		} {
			if zero.Sign() != 0 || !(zero.Mag().Float() < 1e4*p.Epsilon()) {
				t.Errorf("%s at %d bits is off by %g ± %g", name, bits, zero.Near(0), zero.Rad())
			}
		}
	}
	p := New(128)
	u := Line(p.Float(1e-200), p.Float(2e-200))
	if got := u.Log(); got.Rad() > 1e-33 || !oracle.Within(oracle.Log(oracle.Of(2e-200)), valueAt(got, 1), got.Rad()) {
		t.Errorf("the logarithm of a tiny interval is %g ± %g", got.Near(0), got.Rad())
	}
}

func TestNumbersAreReadExactlyOrEnclosed(t *testing.T) {
	p := New(100)
	for _, f := range []float64{0, 1, -0.5, 0.1, -1e-200, 3e250, 0x1p57, 0x1p-58 * 0x1.fffffffffffffp56, 1e-300} {
		lo, hi := p.Float(f).Bounds()
		if exact := new(big.Rat).SetFloat64(f); lo.Cmp(exact) > 0 || hi.Cmp(exact) < 0 || p.Float(f).Rad() > 0x1p-986 {
			t.Errorf("%g is read as [%v, %v]", f, lo, hi)
		}
	}
	for _, text := range []string{"1/3", "-22/7", "1e-40", "-1e60", "51/64"} {
		r, _ := new(big.Rat).SetString(text)
		if lo, hi := p.Rat(r).Bounds(); lo.Cmp(r) > 0 || hi.Cmp(r) < 0 || p.Rat(r).Rad() > p.Epsilon()*p.Rat(r).Mag().Float() {
			t.Errorf("%s is read as [%v, %v]", text, lo, hi)
		}
	}
	if got := p.Ball(ball.Closed(0.1, 0.7)).Range(); !(got.Lo().Float() <= 0.1 && 0.7 <= got.Hi().Float() && got.Hi().Float() < 0.71) {
		t.Errorf("[0.1, 0.7] is read as %v", got)
	}
}

func TestMeanAbsSeesThroughCancellation(t *testing.T) {
	p := New(160)
	s := Line(p.Int(-1), p.Int(1))
	before, chebyshev := p.Int(1), s
	for range 40 {
		before, chebyshev = chebyshev, chebyshev.Mul(s).Ldexp(1).Sub(before).Mid()
	}
	if got := chebyshev.Ldexp(-600).Widen(ball.AtMost(0x1p-603)).MeanAbs().Float() * 0x1p600; got < 0.83 || got > 0.84 { // √½ + ⅛
		t.Errorf("the mean size of a Chebyshev polynomial, give or take ⅛, is bounded by %g", got)
	}
}

func TestUndefinedSpreads(t *testing.T) {
	p := New(128)
	one, across, none := p.Int(1), Line(p.Int(-1), p.Int(2)), Model{}
	sin, _ := none.SinCos()
	left, _ := none.Ends()
	for i, got := range []Model{
		one.Div(across), across.Log(), one.Neg().Log(), across.PowInt(-1), p.Int(0).Log(), p.Int(800).Exp(), p.Int(690).Exp(), p.Float(690, 1).Exp(),
		p.Float(1e270, 1).Div(p.Float(1e-200, 1e-201)), p.Float(1, 1).over(none, 1), one.Ldexp(950),
		p.Float(math.NaN()), p.Ball(ball.Undefined()), one.Widen(ball.AtMost(math.NaN())), one.Widen(ball.AtMost(-1)), Line(across, one), p.Polynomial(nil, 0),
		p.Polynomial([]*big.Int{big.NewInt(1)}, -1000), p.Float(1e200).PowInt(2), p.at(&p.tables().exp, p.Float(0.01)), p.at(&p.tables().exp, p.Int(64)),
		one.Add(none), none.Sub(one), one.Mul(none), none.Div(one), one.Div(none), none.Neg(), none.Exp(), none.Log(), sin, left,
		none.Atan(), none.Tanh(), none.PowInt(0), none.Ldexp(1), none.Slope(), none.Mean(), one.Compose(none, 0), none.Term(0), none.Mid(),
		Line(one, across), none.Compose(one, 0), p.Float(), p.Float(make([]float64, MaxTerms+1)...), p.Float(math.MaxFloat64),
		p.Polynomial([]*big.Int{big.NewInt(1)}, 2000), p.Polynomial(slices.Repeat([]*big.Int{big.NewInt(1)}, MaxTerms+1), 0),
		one.widen(largest / 2).Mul(p.Int(4)), p.Float(0, 0, 0.9*largest).Slope(), p.Float(0.6 * largest).Add(p.Float(0.6 * largest)),
		none.widen(1), p.Float(1, math.Inf(-1)), p.Float(0x1p930),
	} {
		if !reflect.DeepEqual(got, none) || got.Range().IsFinite() || got.Sign() != 0 || !math.IsInf(got.MeanAbs().Float(), 1) {
			t.Errorf("result %d is defined", i)
		}
	}
}

func TestAPolynomialPastTheLimitsIsUndefined(t *testing.T) {
	for name, c := range map[string]struct {
		mid     poly
		defined bool
	}{
		"the extreme digits": {poly{[]int64{-half, half - 1}, 2, lowest, 1}, true},
		"a large digit":      {poly{[]int64{half}, 1, 0, 1}, false},
		"a small digit":      {poly{[]int64{-half - 1}, 1, 0, 1}, false},
		"a high place":       {poly{[]int64{1}, 1, highest + 2, 1}, false},
		"a low place":        {poly{[]int64{1}, 1, 2 * lowest, 1}, false},
		"no terms":           {poly{}, false},
		"too many terms":     {newPoly(MaxTerms+1, 0, 0), false},
	} {
		if got := New(128).model(c.mid, 0).Defined(); got != c.defined {
			t.Errorf("%s: defined is %t", name, got)
		}
	}
}

// Each wrong angle has the right tangent. A recurrence without room finds terms that are right only modulo a large number.
func TestAWrongGuessIsRefused(t *testing.T) {
	p := New(128)
	cramped := newFlow(p.Float(0x1p55), p.Int(8), 1, p.Epsilon())
	for name, got := range map[string]Model{
		"a flow without room":              cramped.model(cramped, solve(1, cramped), 1),
		"a quotient without room":          p.Float(0x1p40).over(p.Float(-1, 0x1p4), 0x1p20),
		"a logarithm that is a little off": new(p.Int(1)).logOfConstant(1), "the logarithm 0 of 65": new(p.Int(65)).logOfConstant(0),
		"an angle off by π":  p.Int(-10).atanNear(int(math.Round((math.Atan(-10) + math.Pi) / step))),
		"an angle off by 2π": p.Int(0).atanNear(int(math.Round(2 * math.Pi / step))),
	} {
		if got.Defined() {
			t.Errorf("%s gives %g ± %g", name, got.Near(0), got.Rad())
		}
	}
}

func TestNoTermsAreSpentOnDigitsThatTheArgumentLacks(t *testing.T) {
	a := New(256).Float(1, 0.1)
	for name, f := range map[string]func(Model) Model{"log": Model.Log, "atan": Model.Atan} {
		if rough, sharp := f(a.widen(1e-9)).Terms(), f(a).Terms(); rough > sharp/2 {
			t.Errorf("%s takes %d terms for 9 digits, and %d for 77", name, rough, sharp)
		}
	}
}

func BenchmarkModels(b *testing.B) {
	for _, bits := range []int{128, 512} {
		p, random, terms := New(bits), rand.New(rand.NewPCG(7, 8)), bits/4
		x, y := randomModel(random, p, terms, 1, 1.0/16), randomModel(random, p, terms, 1, 1.0/16).Add(p.Int(2))
		number := y.Term(0)
		for _, c := range []struct {
			name string
			run  func() Model
		}{
			{"product", func() Model { return x.Mul(y) }}, {"composition", func() Model { return y.Compose(x, 0) }},
			{"exp", y.Exp}, {"log", y.Log}, {"exp-of-number", number.Exp}, {"log-of-number", number.Log},
		} {
			b.Run(fmt.Sprint(c.name, "/", bits), func(b *testing.B) {
				for b.Loop() {
					c.run()
				}
			})
		}
	}
}
