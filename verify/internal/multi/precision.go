package multi

import (
	"math"
	"math/big"
	"sync"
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
	tables  func() *tables
}

// New returns the precision whose operations add errors of about 2^−bits times the size of their results, or less.
// Bits is brought between MinBits and MaxBits.
func New(bits int) *Precision { return newPrecision(min(max(bits, MinBits), MaxBits)) }

func newPrecision(bits int) *Precision {
	p := &Precision{bits: bits, epsilon: math.Ldexp(1, -bits)}
	p.tables = sync.OnceValue(p.newTables)
	return p
}

// Bits returns the precision.
func (p *Precision) Bits() int { return p.bits }

// Epsilon returns 2^−bits.
func (p *Precision) Epsilon() float64 { return p.epsilon }

// Arguments are reduced to within reach of a multiple of step.
const step, reach = 0x1p-9, 0x1.2p-10

type tables struct {
	one, minusOne                Model
	counting, reciprocals        Model // Σ (k+1)·sᵏ and Σ sᵏ/(k+1)
	exp, log, sine, cosine, atan Model // power series, whose radii bound what they lack within reach
	growth                       *powers[Model]
	turns                        *powers[phase]
}

func (p *Precision) newTables() *tables {
	counting, reciprocals := make([]*big.Int, MaxTerms), make([]*big.Rat, MaxTerms)
	for k := range counting {
		counting[k], reciprocals[k] = big.NewInt(int64(k+1)), big.NewRat(1, int64(k+1))
	}
	t := &tables{one: p.Int(1), minusOne: p.Int(-1), counting: p.Polynomial(counting, 0), reciprocals: p.rats(reciprocals, 0)}
	t.exp, t.cosine, t.sine = p.series(factorial, 1, 1, 1, 1), p.series(factorial, 1, 0, -1, 0), p.series(factorial, 0, 1, 0, -1)
	t.log, t.atan = p.series(linear, -1, 1, -1, 1), p.series(linear, 0, 1, 0, -1)

	// A power multiplies the error of its base, so the bases have more bits.
	finer := newPrecision(p.bits + 40)
	at := func(x float64, signs ...int64) Model { return finer.series(factorial, signs...).within(finer.Float(x)) }
	turn := phase{at(step/2, 1, 0, -1, 0), at(step/2, 0, 1, 0, -1)}
	turn = turn.times(turn)
	t.growth = &powers[Model]{
		one: finer.Int(1), base: at(step/2, 1, 1, 1, 1).PowInt(2), inverse: at(-step/2, 1, 1, 1, 1).PowInt(2), times: Model.Mul,
	}
	t.turns = &powers[phase]{
		one: phase{finer.Int(1), finer.Int(0)}, base: turn, inverse: phase{turn.cos, turn.sin.Neg()}, times: phase.times,
	}
	return t
}

func factorial(k int64) *big.Rat {
	return new(big.Rat).SetFrac(big.NewInt(1), new(big.Int).MulRange(1, k))
}

func linear(k int64) *big.Rat { return big.NewRat(min(k, 1), max(k, 1)) }

// series is Σ signs[k mod 4]·size(k)·sᵏ, for sizes that do not rise after the first. Its radius covers the terms left
// out, for |s| ≤ reach (Lemma X4).
func (p *Precision) series(size func(k int64) *big.Rat, signs ...int64) Model {
	var coefficients []*big.Rat
	for k, power := int64(0), 1.0; ; k, power = k+1, power*reach {
		c := size(k)
		if near, _ := c.Float64(); k > 1 && near*power < p.epsilon/16 {
			return p.rats(coefficients, 0).widen(up(2 * near * power))
		}
		coefficients = append(coefficients, c.Mul(c, big.NewRat(signs[k%4], 1)))
	}
}

// within holds the sum of a series at a number x. It is undefined unless x is within reach.
func (a Model) within(x Model) Model {
	if !x.Mag().AtMost(reach) {
		return Model{}
	}
	return a.Compose(x, 0).widen(a.rad)
}

// phase holds the cosine and the sine of an angle.
type phase struct{ cos, sin Model }

// times adds the angles.
func (a phase) times(b phase) phase {
	return phase{a.cos.Mul(b.cos).Sub(a.sin.Mul(b.sin)), a.sin.Mul(b.cos).Add(a.cos.Mul(b.sin))}
}

const mostRemembered = 1 << 17

// powers remembers the whole powers of a base.
type powers[T any] struct {
	one, base, inverse T
	times              func(a, b T) T
	known              sync.Map
}

func (t *powers[T]) at(n int) T {
	switch n {
	case 0:
		return t.one
	case 1:
		return t.base
	case -1:
		return t.inverse
	}
	if known, found := t.known.Load(n); found {
		power, _ := known.(T)
		return power
	}
	root := t.at(n / 2)
	power := t.times(root, root)
	if n%2 != 0 {
		power = t.times(power, t.at(n%2))
	}
	if max(n, -n) < mostRemembered {
		t.known.Store(n, power)
	}
	return power
}
