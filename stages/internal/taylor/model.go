// Package taylor is the stages' arithmetic of Taylor models: polynomials on [−1,1] with a bound on what
// they leave out, rounding included. The proofs are Lemmas A6 and A7 of
// docs/mathematics/stage-arithmetic.md.
package taylor

import (
	"math"

	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Degree is the degree of a model's polynomial.
const Degree = 12

// unit is the relative error of one rounding.
const unit = 0x1p-53

// Model stands for every function g with |g(s) − Σ C[j]·sʲ| ≤ Rem on [−1,1]. The result of an operation
// stands for its exact result on all such functions. A model that is not finite is undefined.
type Model struct {
	C   [Degree + 1]float64
	Rem float64
}

// roundUp bounds a non-negative quantity that was computed as r by sums and products of non-negative
// floats, with fewer than 1000 roundings, and covers the underflow of as many operations (Lemma A6).
func roundUp(r float64) float64 { return math.FMA(r, 1+0x1p-40, 0x1p-500) }

func undefined() Model { return Model{Rem: math.NaN()} }

// Constant is a function with values in c.
func Constant(c interval.Interval) Model {
	return Model{C: [Degree + 1]float64{c.Mid()}, Rem: c.Rad()}
}

// Variable is x = (lo + hi)/2 + s·(hi − lo)/2.
func Variable(lo, hi float64) Model {
	centre, half := interval.Point(hi).Shift(lo).Scale(0.5), interval.Point(hi).Shift(-lo).Scale(0.5)
	return Model{C: [Degree + 1]float64{centre.Mid(), half.Mid()}, Rem: interval.AddUp(centre.Rad(), half.Rad())}
}

// spread is the computed Σ_(j≥1)|C[j]|.
func (m *Model) spread() float64 {
	sum := 0.0
	for _, c := range m.C[1:] {
		sum += math.Abs(c)
	}
	return sum
}

// top is the degree of the last term that is not 0.
func (m *Model) top() int {
	j := Degree
	for j > 0 && m.C[j] == 0 {
		j--
	}
	return j
}

// IsFinite reports whether the model is defined.
func (m Model) IsFinite() bool { return math.Abs(m.C[0])+m.spread()+m.Rem <= 0x1p400 }

// Range contains every value.
func (m Model) Range() interval.Interval {
	if !m.IsFinite() {
		return interval.Undefined()
	}
	return interval.Point(m.C[0]).Widen(roundUp(m.spread() + m.Rem))
}

// Mean contains the mean over [−1,1].
func (m Model) Mean() interval.Interval {
	if !m.IsFinite() {
		return interval.Undefined()
	}
	sum := interval.Point(0).Widen(m.Rem)
	for j := m.top() &^ 1; j >= 0; j -= 2 {
		sum = sum.Add(interval.Point(m.C[j]).Div(interval.Point(float64(j + 1))))
	}
	return sum
}

// MeanAbs bounds the mean of the absolute value: the root of the polynomial's mean square, plus Rem.
func (m Model) MeanAbs() float64 {
	if !m.IsFinite() {
		return math.Inf(1)
	}
	square := 0.0
	for i, a := range m.C {
		row := 0.0
		for j := i & 1; j <= Degree; j += 2 {
			row += m.C[j] / float64(i+j+1)
		}
		square += float64(a * row)
	}
	size := math.Abs(m.C[0]) + m.spread() // each term meets at most 21 roundings
	return interval.AddUp(interval.SqrtUp(interval.AddUp(square, roundUp(22*unit*size*size))), m.Rem)
}

// Neg is −m.
func (m Model) Neg() Model {
	for j, c := range m.C {
		m.C[j] = -c
	}
	return m
}

// sumError is the exact size of the rounding error of a + b.
func sumError(a, b float64) float64 {
	s := a + b
	v := s - a
	return math.Abs((a - (s - v)) + (b - v))
}

// Add is m + other.
func (m Model) Add(other Model) Model {
	rem := m.Rem + other.Rem + sumError(m.C[0], other.C[0])
	for j, c := range other.C {
		m.C[j] += c
	}
	m.Rem = roundUp(math.FMA(unit, m.spread(), rem))
	return m
}

// Sub is m − other.
func (m Model) Sub(other Model) Model { return m.Add(other.Neg()) }

// Shift is m + c.
func (m Model) Shift(c interval.Interval) Model {
	m.shift(c)
	return m
}

func (m *Model) shift(c interval.Interval) {
	mid := c.Mid()
	m.Rem = roundUp(m.Rem + sumError(m.C[0], mid) + max(c.Hi-mid, mid-c.Lo))
	m.C[0] += mid
}

// Scale is c·m.
func (m Model) Scale(c interval.Interval) Model {
	mid, size := c.Mid(), math.Abs(m.C[0])+m.spread()
	for j := range m.C {
		m.C[j] = float64(m.C[j] * mid)
	}
	m.Rem = roundUp(math.FMA(math.FMA(unit, math.Abs(mid), max(c.Hi-mid, mid-c.Lo)), size, m.Rem*c.Mag()))
	return m
}

// Mul is m·other.
func (m Model) Mul(other Model) Model {
	f := prepare(&other)
	return f.times(&m)
}

// factor is a model that is ready to multiply by.
type factor struct {
	*Model
	top   int
	tails [Degree + 2]float64 // tails[j] is the computed Σ_(i≥j)|C[i]|
}

func prepare(m *Model) factor {
	f := factor{Model: m, top: m.top()}
	for j := f.top; j >= 0; j-- {
		f.tails[j] = f.tails[j+1] + math.Abs(m.C[j])
	}
	return f
}

// times is the product with m (Lemma A6). Terms with a constant factor are added last, so that they
// meet at most three roundings; the others meet at most Degree + 2.
func (f *factor) times(m *Model) (product Model) {
	top := m.top()
	var spread, dropped float64
	for i := top; i >= 1; i-- {
		a := m.C[i]
		terms := f.C[1 : min(f.top, Degree-i)+1]
		into := product.C[i+1:][:len(terms)]
		for j, b := range terms {
			into[j] += float64(a * b)
		}
		spread += math.Abs(a)
		dropped += float64(math.Abs(a) * f.tails[Degree-i+1])
	}
	a0, b0 := m.C[0], f.C[0]
	for j := 1; j <= Degree; j++ {
		product.C[j] = math.FMA(a0, f.C[j], math.FMA(b0, m.C[j], product.C[j]))
	}
	product.C[0] = float64(a0 * b0)

	linear := math.FMA(math.Abs(a0), f.tails[1], 2*math.Abs(b0)*spread)
	rounding := math.FMA(unit, math.FMA((Degree+2)*spread, f.tails[1], linear), math.Abs(math.FMA(a0, b0, -product.C[0])))
	inherited := math.FMA(m.Rem, f.tails[0]+f.Rem, f.Rem*(math.Abs(a0)+spread))
	product.Rem = roundUp(rounding + dropped + inherited)
	if !(math.Abs(a0)+spread+m.Rem+f.tails[0]+f.Rem <= 0x1p400) {
		return undefined()
	}
	return product
}

// Polynomial is Σ coefficients[j]·atʲ.
func Polynomial(coefficients []float64, at Model) Model {
	f := prepare(&at)
	var sum Model
	for j := len(coefficients) - 1; j >= 0; j-- {
		sum = f.times(&sum)
		sum.shift(interval.Point(coefficients[j]))
	}
	return sum
}
