// Package sequence is ball arithmetic in ℓ¹, the space of real sequences whose sizes have a finite sum, and for its operators.
// It follows docs/mathematics/spectra.md.
//
// A function is the sequence of its coefficients in some basis. A Vector keeps the first few, and its radius covers both their
// errors and all the others. So a product of finite matrices here is a proof about operators of infinite rank.
package sequence

import (
	"math"
	"math/big"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/multi"
)

// Vector is the set of sequences within a radius of one that is finite and exact. It is immutable. The result of an operation
// holds the true result for all members of its operands, which must have one precision (Lemma E1). A radius that is not finite
// says nothing, and spreads to every result.
type Vector struct {
	precision *multi.Precision
	units     []big.Int  // the entries of the midpoint, in units of 2^−bits
	size      ball.Upper // at least the norm of the midpoint
	radius    ball.Upper
}

// NewVector holds every sequence that starts with numbers of the entries, and whose further entries have at most the norm beyond.
func NewVector(p *multi.Precision, entries []multi.Model, beyond ball.Upper) Vector {
	units := make([]big.Int, len(entries))
	for i, entry := range entries {
		units[i].Set(entry.Units(p.Bits()))
		beyond = beyond.Add(entry.Swing())
	}
	return rounded(p, units, beyond)
}

// Near is an exact vector near these floats. It says nothing unless they are finite.
func Near(p *multi.Precision, entries []float64) Vector {
	units := make([]big.Int, len(entries))
	for i, entry := range entries {
		if !(math.Abs(entry) <= math.MaxFloat64) {
			return Vector{precision: p, radius: ball.Unbounded()}
		}
		f := big.NewFloat(entry)
		f.SetMantExp(f, p.Bits()).Int(&units[i])
	}
	return newVector(p, units, ball.Upper{})
}

// Unit is the exact vector whose entry k is 1, and whose others are 0.
func Unit(p *multi.Precision, k int) Vector { return Near(p, append(make([]float64, k), 1)) }

// rounded is newVector for entries that are each off by less than a unit.
func rounded(p *multi.Precision, units []big.Int, radius ball.Upper) Vector {
	return newVector(p, units, radius.Add(ball.AtMost(p.Epsilon()).Times(float64(len(units)))))
}

func newVector(p *multi.Precision, units []big.Int, radius ball.Upper) Vector {
	v := Vector{precision: p, units: units, radius: radius}
	for i := range units {
		v.size = v.size.Add(v.sizeOf(i))
	}
	return v
}

// Precision returns the precision of v.
func (v Vector) Precision() *multi.Precision { return v.precision }

// Len returns the number of entries of the midpoint. All later ones are 0.
func (v Vector) Len() int { return len(v.units) }

// Entry returns an entry of the midpoint, exactly.
func (v Vector) Entry(i int) multi.Model {
	if i >= v.Len() {
		return v.precision.Int(0)
	}
	return v.precision.Polynomial([]*big.Int{&v.units[i]}, -v.precision.Bits())
}

// Float returns an entry of the midpoint, rounded down to 53 bits: with an error of at most 2⁻⁵² times the result.
func (v Vector) Float(i int) float64 {
	if i >= v.Len() {
		return 0
	}
	var leading big.Int
	shift := max(v.units[i].BitLen()-53, 0)
	return math.Ldexp(float64(leading.Rsh(&v.units[i], uint(shift)).Int64()), shift-v.precision.Bits())
}

// sizeOf is at least the size of an entry of the midpoint.
func (v Vector) sizeOf(i int) ball.Upper { return ball.AtMost(math.Abs(v.Float(i))).Times(1 + 0x1p-52) }

// Radius is at least the distance of every member from the midpoint.
func (v Vector) Radius() ball.Upper { return v.radius }

// Norm is at least the norm of every member.
func (v Vector) Norm() ball.Upper { return v.size.Add(v.radius) }

// Mid is the midpoint alone.
func (v Vector) Mid() Vector {
	v.radius = ball.Upper{}
	return v
}

// Widen holds every sequence within r ≥ 0 of a member.
func (v Vector) Widen(r ball.Upper) Vector {
	v.radius = v.radius.Add(r)
	return v
}

// Add holds v + w.
func (v Vector) Add(w Vector) Vector { return v.combine(w, (*big.Int).Add) }

// Sub holds v − w.
func (v Vector) Sub(w Vector) Vector { return v.combine(w, (*big.Int).Sub) }

func (v Vector) combine(w Vector, operation func(z, x, y *big.Int) *big.Int) Vector {
	if v.precision.Bits() != w.precision.Bits() {
		return v.Widen(ball.Unbounded())
	}
	units := make([]big.Int, max(v.Len(), w.Len()))
	for i := range v.units {
		units[i].Set(&v.units[i])
	}
	for i := range w.units {
		operation(&units[i], &units[i], &w.units[i])
	}
	return newVector(v.precision, units, v.radius.Add(w.radius))
}
