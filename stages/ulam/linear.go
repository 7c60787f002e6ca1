package ulam

import (
	"math"

	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Lemma Q2. On a rectangle with coordinates (s,t) in [−1,1]², let |g − (c + a·s + b·t)| ≤ e. The share
// on which g ≤ z lies in [Φ(z − c − e), Φ(z − c + e)], where Φ is the distribution function of a·s + b·t.

// blur is added to the error of every height, so that no stored bound rests on last bits that the
// verifier rounds differently. Soundness does not rest on it.
const blur = 0x1p-46

// linear is the model of Lemma Q2, with e split by its sources.
type linear struct {
	c, a, b                float64
	errorC, errorA, errorB float64
	finite                 bool // without it the rest means nothing
}

// error is e.
func (m *linear) error() float64 {
	return interval.AddUp(interval.AddUp(m.errorA, m.errorB), interval.AddUp(m.errorC, blur))
}

// values contains g on the rectangle.
func (m *linear) values() interval.Interval {
	return interval.Point(m.c).Widen(interval.AddUp(interval.AddUp(math.Abs(m.a), math.Abs(m.b)), m.error()))
}

// below contains the share of the rectangle on which g ≤ z.
func (m *linear) below(z float64) interval.Interval {
	p, q := max(math.Abs(m.a), math.Abs(m.b)), min(math.Abs(m.a), math.Abs(m.b))
	offset := interval.Point(z).Shift(-m.c).Widen(m.error())
	return interval.Interval{Lo: shareDown(offset.Lo, p, q), Hi: interval.SubUp(1, shareDown(-offset.Hi, p, q))}
}

// shareDown is at most Φ(z), for p ≥ q ≥ 0.
//
// Φ is concave for z ≥ 0, so its tail 1 − Φ(z) lies above the line ½ − z/(2p) that it starts on. The
// parabola (p + q − z)²/(8pq) exceeds that line by (z − p + q)²/(8pq), so it lies above the tail. An
// undecided comparison of z with p − q therefore takes the line for a lower bound on the tail, and the
// parabola for an upper bound.
func shareDown(z, p, q float64) float64 {
	if z < 0 { // Φ(z) is the tail at −z
		gap := interval.AddDown(interval.AddDown(p, q), z)
		switch {
		case gap <= 0:
			return 0
		case -z <= interval.SubUp(p, q):
			return max(interval.AddDown(0.5, interval.DivDown(z, 2*p)), 0)
		}
		return interval.MulDown(interval.DivDown(gap, 4*p), interval.DivDown(gap, 2*q))
	}
	gap := interval.SubUp(interval.AddUp(p, q), z)
	switch {
	case gap <= 0:
		return 1
	case q == 0 || z <= interval.SubDown(p, q):
		return min(interval.AddDown(0.5, interval.DivDown(z, 2*p)), 1)
	}
	return max(interval.SubDown(1, interval.MulUp(interval.DivUp(gap, 4*p), interval.DivUp(gap, 2*q))), 0.5)
}

// halveY reports whether halving the rectangle in y promises more than halving it in x. Halving across
// the level lines of g leaves one half to work on, so it is preferred unless the error lies elsewhere.
func (m *linear) halveY() bool {
	if math.Abs(m.b) > math.Abs(m.a) {
		return 3*m.errorB >= m.errorA
	}
	return m.errorB > 3*m.errorA
}

// sharp reports whether e is down to rounding, so that halving would not reduce it.
func (m *linear) sharp() bool { return m.errorA+m.errorB <= m.errorC+blur }
