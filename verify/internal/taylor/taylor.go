// Package taylor is the verifier's arithmetic of functions on [−1,1]: balls in the supremum norm, whose
// midpoints are polynomials. The proofs are Lemmas B5 and B6 of docs/mathematics/verifier-arithmetic.md.
package taylor

import (
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/fused"
)

// Terms is the number of coefficients of a model.
const Terms = 14

// Model holds every function of s in [−1,1] that is within Rad of the polynomial with the coefficients
// Mid. The result of an operation holds its exact result on all such functions. A model that is not
// finite is undefined.
type Model struct {
	Mid [Terms]float64
	Rad float64
}

// radius bounds exact + 2⁻⁵³·rounded, where both were computed from non-negative floats with fewer than
// 2¹⁰ roundings, and the underflow of as many operations (Lemma B5). Each rounding of a coefficient adds
// the size of its result to rounded.
func radius(exact, rounded float64) float64 {
	return float64((exact+float64(rounded*0x1p-53))*(1+0x1p-42)) + 0x1p-600
}

// Constant holds the functions with values in c.
func Constant(c ball.Ball) Model { return Model{[Terms]float64{c.Mid}, c.Rad} }

// Variable holds the line that runs from lo to hi.
func Variable(lo, hi float64) Model {
	half := ball.Exact(0.5)
	centre, slope := ball.Exact(hi).Add(ball.Exact(lo)).Mul(half), ball.Exact(hi).Sub(ball.Exact(lo)).Mul(half)
	return Model{[Terms]float64{centre.Mid, slope.Mid}, radius(centre.Rad+slope.Rad, 0)}
}

// size returns the computed sum of |Mid[j]| for j ≥ from, and the number of terms up to the last that is not 0.
func (m *Model) size(from int) (sum float64, used int) {
	for j := from; j < Terms; j++ {
		if m.Mid[j] != 0 {
			sum, used = sum+math.Abs(m.Mid[j]), j+1
		}
	}
	return sum, used
}

// Range contains every value.
func (m Model) Range() ball.Ball {
	swing, _ := m.size(1)
	return ball.Ball{Mid: m.Mid[0], Rad: radius(swing+m.Rad, 0)}
}

// IsFinite reports whether the model is defined.
func (m Model) IsFinite() bool { return m.Range().IsFinite() }

// Mean contains the mean over [−1,1].
func (m Model) Mean() ball.Ball {
	if !m.IsFinite() {
		return ball.Undefined()
	}
	mean := ball.Ball{Rad: m.Rad}
	for j := Terms - 2; j >= 0; j -= 2 {
		mean = mean.Add(ball.Exact(m.Mid[j]).Div(ball.Exact(float64(j + 1))))
	}
	return mean
}

// MeanAbs bounds the mean of the absolute value, by the root mean square of the polynomial. It says nothing
// if the model is undefined.
func (m Model) MeanAbs() ball.Upper {
	var square, rounded float64
	for i, a := range m.Mid {
		for j := i % 2; j < Terms; j += 2 {
			term := float64(a*m.Mid[j]) / float64(i+j+1)
			square += term
			rounded += float64(2*math.Abs(term)) + math.Abs(square)
		}
	}
	return ball.Ball{Mid: square, Rad: radius(0, rounded)}.Hi().Sqrt().Add(ball.AtMost(m.Rad))
}

// Widen holds every function within r of one of m.
func (m Model) Widen(r ball.Upper) Model {
	m.Rad = r.Add(ball.AtMost(m.Rad)).Float()
	return m
}

// Neg is −m.
func (m Model) Neg() Model {
	for j := range m.Mid {
		m.Mid[j] = -m.Mid[j]
	}
	return m
}

// Add is m + n.
func (m Model) Add(n Model) Model {
	constant, rounded := ball.Exact(m.Mid[0]).Add(ball.Exact(n.Mid[0])), 0.0
	m.Mid[0] = constant.Mid
	for j := 1; j < Terms; j++ {
		m.Mid[j] += n.Mid[j]
		rounded += math.Abs(m.Mid[j])
	}
	m.Rad = radius(m.Rad+n.Rad+constant.Rad, rounded)
	return m
}

// Sub is m − n.
func (m Model) Sub(n Model) Model { return m.Add(n.Neg()) }

// Mul is m·n.
func (m Model) Mul(n Model) Model { return mulAdd(&m, &n, ball.Ball{}) }

// mulAdd is m·n + c.
func mulAdd(m, n *Model, c ball.Ball) (result Model) {
	sizeM, usedM := m.size(0)
	sizeN, usedN := n.size(0)
	var full [2 * Terms]float64
	var rounded, dropped float64
	full[0] = c.Mid
	for i := usedM - 1; i >= 0; i-- {
		rounded += fused.AddMultiple(full[i:i+usedN], m.Mid[i], n.Mid[:])
	}
	for _, term := range full[Terms:] {
		dropped += math.Abs(term)
	}
	copy(result.Mid[:], full[:])
	result.Rad = radius(float64(m.Rad*(sizeN+n.Rad))+float64(n.Rad*sizeM)+dropped+c.Rad, rounded)
	return result
}

// Polynomial is Σ coefficients[j]·atʲ.
func Polynomial(coefficients []float64, at Model) (sum Model) {
	for j := len(coefficients) - 1; j >= 0; j-- {
		sum = mulAdd(&sum, &at, ball.Exact(coefficients[j]))
	}
	return sum
}

// Times is k·m.
func Times(k ball.Ball, m Model) Model { return m.Mul(Constant(k)) }
