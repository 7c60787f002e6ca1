package tails

import (
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// Blocks of digits, and the sums of polynomials over them (part 2 of Lemma J3).

// block is the digits n with from ≤ n < to.
type block struct{ from, to float64 }

// blockAfter returns a block that starts at a digit. Its ends are whole numbers.
func (t *Tail) blockAfter(from float64) block {
	return block{from, max(math.Floor(t.guessBlockEnd(from)), math.Ceil(math.Nextafter(from, math.Inf(1))))}
}

// halves returns two blocks that tile b, and whether both hold a digit.
func (b block) halves() (first, second block, ok bool) {
	middle := math.Floor(float64((b.from + b.to) / 2))
	return block{b.from, middle}, block{middle, b.to}, b.from < middle && middle < b.to
}

// midpoints are those of so many equal parts of [−1,1].
type midpoints struct {
	count ball.Ball
	means [taylor.Terms]ball.Ball // of the powers at the points; the odd ones are 0
}

// newMidpoints solves 1/(i + 1) = Σ C(i,j)·δʲ/(j + 1)·means[i − j], over the even j, where δ = 1/count.
func newMidpoints(count ball.Ball) midpoints {
	m, square := midpoints{count: count}, count.PowInt(-2)
	whole := func(k int) ball.Ball { return ball.Exact(float64(k)) }
	for i := 0; i < taylor.Terms; i += 2 {
		term := ball.Exact(1)
		m.means[i] = term.Div(whole(i + 1))
		for j := 2; j <= i; j += 2 {
			term = term.Mul(square).Mul(whole((i - j + 2) * (i - j + 1))).Div(whole(j * (j + 1)))
			m.means[i] = m.means[i].Sub(term.Mul(m.means[i-j]))
		}
	}
	return m
}

// sum contains the sum of a function over the points.
func (m *midpoints) sum(f taylor.Model) ball.Ball {
	if !f.IsFinite() {
		return ball.Undefined()
	}
	mean := ball.Exact(0).Widen(ball.AtMost(f.Rad))
	for i := taylor.Terms - 2; i >= 0; i -= 2 {
		mean = mean.Add(ball.Exact(f.Mid[i]).Mul(m.means[i]))
	}
	return mean.Mul(m.count)
}
