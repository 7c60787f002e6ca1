package multi

import (
	"math"
	"math/big"
	"sync"

	"github.com/ergocert/ergocert/stages/internal/approx"
)

// MaxBits is the most bits of a precision.
const MaxBits = 64*maxLimbs - wholeBits

// Precision makes numbers of one length, and holds the tables of their functions. It may be shared by goroutines.
type Precision struct {
	n      int
	tables func() *tables
}

// New returns a precision of at least the given bits, or else of MaxBits.
func New(bits int) *Precision {
	p := &Precision{n: min((bits+wholeBits+63)/64, maxLimbs)}
	p.tables = sync.OnceValue(p.newTables)
	return p
}

// Limbs returns the words of a number.
func (p *Precision) Limbs() int { return p.n }

// Epsilon is about the error of a function, or of the value of a series.
func (p *Precision) Epsilon() float64 { return math.Ldexp(1, wholeBits-64*p.n) }

// Float is the number f.
func (p *Precision) Float(f float64) Real { return fromFloat(f, p.n) }

// Rat is the number r.
func (p *Precision) Rat(r *big.Rat) Real {
	rest, sum := new(big.Float).SetPrec(uint(64*p.n+64)).SetRat(r), p.Float(0)
	for range p.n + p.n/4 + 2 {
		var fraction big.Float
		exponent := rest.MantExp(&fraction)
		part, _ := fraction.Float64()
		sum = sum.Add(p.Float(part).Ldexp(exponent))
		rest.Sub(rest, fraction.SetMantExp(big.NewFloat(part), exponent))
	}
	return sum
}

// Series returns a polynomial whose coefficients are 0.
func (p *Precision) Series(terms int) Series { return Series{n: p.n}.Resized(terms) }

// Vector returns an empty vector, with room for some numbers.
func (p *Precision) Vector(room int) Vector { return Vector{make([]uint64, 0, room*(p.n+1)), p.n + 1} }

// steps is the number of entries for each doubling, and for each turn, in the tables.
const steps = 1024

type tables struct {
	pi, logStep, turnStep        Real // π, log(2)/steps and 2π/steps
	roots                        []Real
	cosines                      []Real
	exp, log, sine, cosine, atan Series // the last three in the square of the argument
}

func (p *Precision) newTables() *tables {
	// series has the coefficients that count for arguments up to reach.
	series := func(reach float64, denominator func(k int64) *big.Int) Series {
		s := p.Series(0)
		for k, power := 0, 1.0; ; k, power = k+1, power*reach {
			c := p.Rat(new(big.Rat).SetFrac(big.NewInt(1), denominator(int64(k))))
			if c.Size()*power < p.Epsilon() {
				return s
			}
			s = s.Resized(k + 1)
			s.Add(k, c)
		}
	}
	factorial := func(n int64) *big.Int { return new(big.Int).MulRange(1, n) }
	odd := func(k int64) *big.Int { return big.NewInt(2*k + 1) }
	t := &tables{
		exp: series(0x1p-11, factorial), log: series(0x1p-11, func(k int64) *big.Int { return big.NewInt(k + 1) }),
		sine: series(0x1p-16, func(k int64) *big.Int { return factorial(2*k + 1) }), atan: series(0x1p-13, odd),
		cosine: series(0x1p-16, func(k int64) *big.Int { return factorial(2 * k) }),
	}
	// arc is atanh(1/m), or atan(1/m) for the sign −1.
	arc := func(m, sign float64) (sum Real) {
		power := p.Float(1).Div(p.Float(m))
		square := power.Mul(power).MulFloat(sign)
		for k := 1.0; int(power.exponent) > -64*p.n; k, power = k+2, power.Mul(square) {
			sum = sum.Add(power.Div(p.Float(k)))
		}
		return sum
	}
	t.pi, t.logStep = arc(5, -1).MulFloat(16).Sub(arc(239, -1).MulFloat(4)), arc(3, 1).MulFloat(2.0/steps)
	t.turnStep = t.pi.MulFloat(2.0 / steps)
	// Numbers have wholeBits more than a series, which pays for the errors of these recurrences.
	root, cosine, term, turned := p.Float(0), p.Float(0), p.Float(1), p.Float(1)
	for k := 0; int(turned.exponent) > -64*p.n; k++ {
		root, cosine = root.Add(term), cosine.Add(turned.MulFloat([]float64{1, 0, -1, 0}[k%4]))
		term, turned = term.Mul(t.logStep).Div(p.Float(float64(k+1))), turned.Mul(t.turnStep).Div(p.Float(float64(k+1)))
	}
	t.roots, t.cosines = []Real{p.Float(1), root}, []Real{p.Float(1), cosine}
	for k := 2; k <= steps; k++ {
		t.roots = append(t.roots, t.roots[k-1].Mul(root))
		t.cosines = append(t.cosines, t.cosines[k-1].Mul(cosine).Ldexp(1).Sub(t.cosines[k-2]))
	}
	return t
}

// Pi is π.
func (p *Precision) Pi() Real { return p.tables().pi }

// Exp is eᵃ.
func (p *Precision) Exp(a Real) Real {
	t, k := p.tables(), math.Round(a.Float()*(steps/math.Ln2))
	switch {
	case k < -1<<30:
		return p.Float(0)
	case !(k < 1<<30):
		return NaN()
	}
	entry := int(k) & (steps - 1)
	return t.exp.Powers(a.Sub(t.logStep.MulFloat(k))).Mul(t.roots[entry]).Ldexp((int(k) - entry) / steps)
}

// Log is log a.
func (p *Precision) Log(a Real) Real {
	if a.sign <= 0 {
		return NaN()
	}
	t, exponent := p.tables(), float64(a.exponent)
	a.exponent = 0
	k := math.Round(approx.Log(a.Float()) * (-steps / math.Ln2))
	z := p.Float(1).Sub(a.Mul(t.roots[int(k)]))
	return t.logStep.MulFloat(float64(exponent*steps) - k).Sub(t.log.Powers(z).Mul(z))
}

// turn returns the sine and the cosine of k steps.
func (t *tables) turn(k int) (sin, cos Real) {
	return t.cosines[(k-steps/4)&(steps-1)], t.cosines[k&(steps-1)]
}

// SinCos returns sin a and cos a.
func (p *Precision) SinCos(a Real) (sin, cos Real) {
	t, k := p.tables(), math.Round(a.Float()*(steps/(2*math.Pi)))
	if !(math.Abs(k) < 1<<30) {
		return NaN(), NaN()
	}
	rest := a.Sub(t.turnStep.MulFloat(k))
	square := rest.Mul(rest).Neg()
	s, c := t.sine.Powers(square).Mul(rest), t.cosine.Powers(square)
	if k == 0 {
		return s, c
	}
	sin, cos = t.turn(int(k))
	return s.Mul(cos).Add(c.Mul(sin)), c.Mul(cos).Sub(s.Mul(sin))
}

// Atan is the arc tangent of a.
func (p *Precision) Atan(a Real) Real {
	x := min(a.Size(), 1e10)
	if a.nan {
		return a
	}
	angle := x / (1 + float64(0.28*x*x)) // within 0.005
	if x > 1 {
		angle = math.Pi/2 - x/(float64(x*x)+0.28)
	}
	t, k := p.tables(), a.Sign()*int(math.Round(angle*(steps/(2*math.Pi))))
	sin, cos := t.turn(k)
	z := a.Mul(cos).Sub(sin).Div(cos.Add(a.Mul(sin)))
	return t.atan.Powers(z.Mul(z).Neg()).Mul(z).Add(t.turnStep.MulFloat(float64(k)))
}

// Tanh is the hyperbolic tangent of a.
func (p *Precision) Tanh(a Real) Real {
	decay := p.Exp(a.Abs().MulFloat(-2))
	return p.Float(1).Sub(decay).Div(p.Float(1).Add(decay)).MulFloat(float64(a.sign))
}

// Floor is the greatest integer that is at most a, for |a| < 2⁵³.
func (p *Precision) Floor(a Real) Real {
	whole := p.Float(math.Floor(a.Float()))
	if Compare(&whole, &a) > 0 {
		return whole.Sub(p.Float(1))
	}
	return whole
}
