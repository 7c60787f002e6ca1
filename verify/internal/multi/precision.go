package multi

import (
	"math"
	"math/big"
	"sync"
	"sync/atomic"
)

// The least and the most bits of a precision. The radii are floats, whose exponents set the upper limit.
const (
	MinBits = 53
	MaxBits = 896
)

// Precision says how closely operations round, and keeps the constants that they need. It may be shared by goroutines.
type Precision struct {
	bits    int
	epsilon float64 // 2^−bits
	digits  int     // after the point, at a fixed point
	tables  func() *tables
}

// New returns the precision whose operations add errors of about 2^−bits times the size of their results, or less.
// Bits is brought between MinBits and MaxBits.
func New(bits int) *Precision { return newPrecision(min(max(bits, MinBits), MaxBits)) }

func newPrecision(bits int) *Precision {
	p := &Precision{bits: bits, epsilon: math.Ldexp(1, -bits)}
	p.digits, p.tables = fixedDigits(p.fineLow(1)), sync.OnceValue(p.newTables)
	return p
}

// fixedDigits returns the digits that come nearest to a place that the effort has chosen.
func fixedDigits(low int) int { return max(-nearestPlace(low), 1) }

// Bits returns the precision.
func (p *Precision) Bits() int { return p.bits }

// Epsilon returns 2^−bits.
func (p *Precision) Epsilon() float64 { return p.epsilon }

// An angle is reduced by a multiple of step. An exponent is reduced by a multiple of fineStep, which is taken apart into
// multiples of step, of step/2^levelBits, and of fineStep.
const (
	step      = 0x1p-9
	levelBits = 10
	fineStep  = step / (1 << (2 * levelBits))
)

type tables struct {
	one                          Model
	zero                         fixed
	exp, log, sine, cosine, atan series
	growth                       *powers[Model] // of exp(step)
	middle, fine                 *powers[fixed] // of exp(step/2^levelBits), and of exp(fineStep)
	turns                        *powers[phase] // of exp(i·step)
}

func (p *Precision) newTables() *tables {
	t := &tables{one: p.Int(1), exp: p.series(fineStep, factorial, 1, 1, 1, 1), log: p.series(fineStep, linear, -1, 1, -1, 1)}
	t.cosine, t.sine = p.series(step, factorial, 1, 0, -1, 0), p.series(step, factorial, 0, 1, 0, -1)
	t.atan = p.series(step, linear, 0, 1, 0, -1)

	// A power multiplies the error of its base, so the bases have more bits.
	finer := newPrecision(p.bits + 40)
	exp, one := finer.series(2*step, factorial, 1, 1, 1, 1), finer.Int(1)
	t.growth = newPowers(one, finer.at(&exp, finer.Float(step)), finer.at(&exp, finer.Float(-step)), Model.Mul)
	level := func(h float64) *powers[fixed] {
		base, inverse := finer.at(&exp, finer.Float(h)), finer.at(&exp, finer.Float(-h))
		return newPowers(one.fixed(), base.fixed(), inverse.fixed(), func(a, b fixed) fixed {
			a.mulAdd(&b, &t.zero, finer.digits)
			return a
		})
	}
	t.middle, t.fine = level(step/(1<<levelBits)), level(fineStep)
	cosine, sine := finer.series(2*step, factorial, 1, 0, -1, 0), finer.series(2*step, factorial, 0, 1, 0, -1)
	turn := phase{finer.at(&cosine, finer.Float(step)), finer.at(&sine, finer.Float(step))}
	t.turns = newPowers(phase{one, finer.Int(0)}, turn, phase{turn.cos, turn.sin.Neg()}, phase.times)
	return t
}

func factorial(k int64) *big.Rat {
	return new(big.Rat).SetFrac(big.NewInt(1), new(big.Int).MulRange(1, k))
}

func linear(k int64) *big.Rat { return big.NewRat(min(k, 1), max(k, 1)) }

// series returns Σ signs[k mod 4]·size(k)·sᵏ, for sizes that do not rise after the first (Lemma X4). It reaches a little
// past h/2.
func (p *Precision) series(h float64, size func(k int64) *big.Rat, signs ...int64) series {
	s := series{reach: 0.5625 * h}
	for k, power := int64(0), 1.0; ; k, power = k+1, power*s.reach {
		c := size(k)
		if near, _ := c.Float64(); k > 1 && near*power < p.epsilon/16 {
			s.rest = up(2 * near * power)
			return s
		}
		coefficient := p.Rat(c.Mul(c, big.NewRat(signs[k%4], 1)))
		s.coefficients, s.digits = append(s.coefficients, coefficient.fixed()), append(s.digits, fixedDigits(p.fineLow(1/power)))
	}
}

// phase holds the cosine and the sine of an angle.
type phase struct{ cos, sin Model }

// times adds the angles.
func (a phase) times(b phase) phase {
	return phase{a.cos.Mul(b.cos).Sub(a.sin.Mul(b.sin)), a.sin.Mul(b.cos).Add(a.cos.Mul(b.sin))}
}

// The powers up to mostListed are remembered in a list, which is quicker, and the others up to mostRemembered in a map.
const mostListed, mostRemembered = 1 << 11, 1 << 17

// powers remembers the whole powers of a base.
type powers[T any] struct {
	times  func(a, b T) T
	listed [2*mostListed + 1]atomic.Pointer[T] // from the power −mostListed on
	others sync.Map
}

func newPowers[T any](one, base, inverse T, times func(a, b T) T) *powers[T] {
	t := &powers[T]{times: times}
	for i, power := range []*T{&inverse, &one, &base} {
		t.listed[mostListed-1+i].Store(power)
	}
	return t
}

func (t *powers[T]) at(n int) *T {
	if max(n, -n) <= mostListed {
		if t.listed[mostListed+n].Load() == nil {
			t.listed[mostListed+n].Store(t.find(n))
		}
		return t.listed[mostListed+n].Load()
	}
	known, _ := t.others.Load(n)
	power, found := known.(*T)
	if !found {
		if power = t.find(n); max(n, -n) < mostRemembered {
			t.others.Store(n, power)
		}
	}
	return power
}

func (t *powers[T]) find(n int) *T {
	root := *t.at(n / 2)
	power := t.times(root, root)
	if n%2 != 0 {
		power = t.times(power, *t.at(n % 2))
	}
	return &power
}
