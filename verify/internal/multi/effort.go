package multi

import (
	"math"
	"sort"

	"github.com/ergocert/ergocert/verify/internal/ball"
)

// Nothing here needs a proof: it chooses where to round and to cut, and guesses polynomials that functions.go checks.

// guard is the bits that a constant has beyond the precision.
const guard = 10

// goal is the error that an operation may add to a result of the given size, which inherits the radius rad.
func (p *Precision) goal(size, rad float64) float64 { return max(size*p.epsilon, rad/64, 0x1p-980) }

// lowFor returns the place at which count products are rounded, to lose about goal in all.
func lowFor(goal float64, count int) int { return placeOf(goal / float64(2*count)) }

// termsFor returns how many terms of the product of two polynomials leave out at most goal: at least one, and at most
// MaxTerms and the number that there are.
func termsFor(a, b []float64, goal float64) int {
	most := min(len(a)+len(b)-1, MaxTerms)
	if most == 1 {
		return 1
	}
	return 1 + sort.Search(most-1, func(n int) bool { return tail(a, b, n+1) <= goal })
}

func guessLog(x float64) int { return int(math.Round(ball.Exact(x).Log().Mid / step)) }

func guessAtan(x float64) int { return int(math.Round(ball.GuessAtan(x) / step)) }

// stepGoal spreads an error over the steps of Horner's rule at a small number.
type stepGoal struct{ exponent, gain int }

func newStepGoal(goal, reach float64, terms int) stepGoal {
	_, exponent := math.Frexp(goal / float64(8*terms))
	_, size := math.Frexp(reach)
	return stepGoal{exponent - 1, max(-size, 0)}
}

// low returns the place at which to round the step that adds the term j.
func (g stepGoal) low(j int) int {
	return min(max(g.exponent+min(j*g.gain, 1000)-width*lowest, 0)/width+lowest, max(g.exponent/width, 0))
}

// guessInverse is Newton's method for 1/b: y gains y·(1 − b·y).
func guessInverse(b Model) Model {
	p, first := b.precision, b.precision.Float(1/b.near[0])
	if !first.Defined() {
		return first
	}
	var digits [2][maxRows]int64
	y := newPoly(1, lowFor(p.goal(first.norm, 0), 4), placeOf(8*first.norm))
	change, lack := poly{digits[0][:y.rows], 1, y.low, y.rows}, poly{digits[1][:], 1, lowFor(p.epsilon, 4), 0}
	y.addTerm(0, 1, &first.mid, 0)
	for bits := 50; bits < p.bits+2; bits *= 2 {
		lack.rows = -lack.low // modulo 1, which takes the 1 off
		lack.setProduct(0, &y, 0, &b.mid, 0)
		change.setProduct(0, &y, 0, &lack, 0)
		y.addTerm(0, -1, &change, 0)
	}
	return p.model(y, 0)
}

// unknown is a power series that a recurrence finds term by term.
type unknown struct {
	ragged
	found, small int // the terms so far, and how many of the last do not count
	goal         float64
	scratch      poly // of one term
}

// newUnknown has room for coefficients up to size.
func newUnknown(size, goal float64, terms int) *unknown {
	low := min(lowFor(goal, 1024), highest)
	top := min(max(placeOf(size*0x1p12), low), highest)
	return &unknown{ragged: ragged{poly: new(newPoly(min(2*terms+6, MaxTerms), low, top))}, goal: goal, scratch: newPoly(1, low, top)}
}

// next takes the term that has just been set, and reports whether another is wanted. The weight is that of the term in
// the error, and least is the number of terms of the recurrence's data.
func (y *unknown) next(weight float64, least int) bool {
	for r := range y.rows {
		if y.row(r)[y.found] != 0 {
			y.used[r] = int16(y.found + 1)
		}
	}
	if y.small++; math.Abs(y.near(y.found))*weight > y.goal {
		y.small = 0
	}
	if y.found++; y.found == y.terms && y.found < MaxTerms {
		*y.poly = y.slice(0, min(2*y.terms, MaxTerms))
	}
	return y.found < MaxTerms && (y.small < 2 || y.found < least)
}

func (y *unknown) model(p *Precision) Model { return p.model(y.slice(0, max(y.found-y.small, 1)), 0) }

// guessQuotient solves y_k = a_k − Σ b_j·y_(k−j), once b_0 is 1.
func guessQuotient(a, b Model) Model {
	inverse := guessInverse(b)
	if a = a.Mul(inverse); b.Terms() == 1 || !a.Defined() {
		return a
	}
	least := b.Mig().Float() / math.Abs(b.near[0])
	if b = b.Mul(inverse.Neg()); !b.Defined() {
		return b
	}
	y := newUnknown(a.norm/least, a.precision.goal(a.norm, 8*(a.rad+float64(a.norm*b.rad))), max(a.Terms(), b.Terms()))
	divisor := newRagged(&b.mid)
	for more := true; more; more = y.next(1, max(a.Terms(), b.Terms())) {
		if y.setConvolution(y.found, &divisor, &y.ragged, y.found); y.found < a.Terms() {
			y.addTerm(y.found, 1, &a.mid, y.found)
		}
	}
	return y.model(a.precision)
}

// integrate sets the next term of y by y′ = slope·z.
func (y *unknown) integrate(slope *ragged, z *unknown, t *tables) {
	y.scratch.setConvolution(0, slope, &z.ragged, y.found-1)
	y.setProduct(y.found, &y.scratch, 0, &t.reciprocals.mid, y.found-1)
}

// solution starts a series at 0 or 1, for an equation whose coefficient is slope and is known to within rad.
func solution(start int64, slope Model, rad float64) *unknown {
	y := newUnknown(1<<20, min(slope.precision.goal(1, 8*rad), 1), slope.Terms())
	y.addTerm(0, start, &slope.precision.tables().counting.mid, 0)
	y.next(1, 0)
	return y
}

// guessExp solves y′ = slope·y from y(0) = 1.
func guessExp(slope Model, rad float64) Model {
	if !slope.Defined() {
		return slope
	}
	factor := newRagged(&slope.mid)
	y := solution(1, slope, rad)
	for more := true; more; more = y.next(float64(y.found), slope.Terms()) {
		y.integrate(&factor, y, slope.precision.tables())
	}
	return y.model(slope.precision)
}

// guessPhase solves cos′ = −slope·sin and sin′ = slope·cos from the angle 0.
func guessPhase(slope Model, rad float64) phase {
	if !slope.Defined() {
		return phase{}
	}
	forward, backward := newRagged(&slope.mid), newRagged(new(slope.Neg().mid))
	cos, sin, t := solution(1, slope, rad), solution(0, slope, rad), slope.precision.tables()
	for more := true; more; {
		cos.integrate(&backward, sin, t)
		sin.integrate(&forward, cos, t)
		more = cos.next(float64(cos.found), slope.Terms())
		more = sin.next(float64(sin.found), slope.Terms()) || more
	}
	return phase{cos.model(slope.precision), sin.model(slope.precision)}
}
