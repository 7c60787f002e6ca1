package multi

import (
	"math"
	"sort"

	"github.com/ergocert/ergocert/verify/internal/ball"
)

// Nothing here needs a proof: it chooses where to round and to cut, and guesses numbers that the proofs check.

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

// isShort reports whether a factor has too few terms to pay for lifting.
func isShort(terms int) bool { return terms < 80 }

// bySquares reports whether to compose polynomials of so many terms by way of the square of the inner one.
func bySquares(outer, inner int) bool { return outer >= 16 && inner >= 48 }

// fineLow returns the place at which a function of a number is rounded, if it has the given size.
func (p *Precision) fineLow(size float64) int { return placeOf(size * p.epsilon / 256) }

func guessLog(x float64) int64 { return int64(math.RoundToEven(ball.Exact(x).Log().Mid / fineStep)) }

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

// guessInverse is Newton's method for the inverse of a number b: y gains y·(1 − b·y).
func guessInverse(b Model) Model {
	p, first := b.precision, b.precision.Float(1/b.near[0])
	if !first.Defined() {
		return first
	}
	var digits [2][maxRows]int64
	y, low := newPoly(1, lowFor(p.goal(first.norm, 0), 16), placeOf(8*first.norm)), lowFor(p.epsilon, 16)
	change, lack := poly{digits[0][:y.rows], 1, y.low, y.rows}, poly{digits[1][:-low], 1, low, -low}
	y.addTerm(0, 1, &first.mid, 0)
	for bits := 50; bits < p.bits+2; bits *= 2 {
		lack.setProduct(&y, &b.mid) // modulo 1, which takes the 1 off
		change.setProduct(&y, &lack)
		y.addTerm(0, -1, &change, 0)
	}
	return p.model(y, 0)
}

// recurrenceGoal is goal for the result of a recurrence.
func (p *Precision) recurrenceGoal(size, rad float64) float64 { return p.goal(size, 4*rad) }

// newQuotient returns an unknown for a/b, where |b| ≥ least.
func newQuotient(a, b *Model, least, goal float64) *unknown {
	return newUnknown(lowFor(goal, 1024*b.Terms()), 4*a.norm*(1+b.norm/least), max(a.Terms(), b.Terms())+16)
}

// newSolution returns an unknown for a flow.
func newSolution(slope *Model, size, goal float64) *unknown {
	return newUnknown(lowFor(goal, 2048), size*(1+slope.norm), slope.Terms()+16)
}

// enough reports whether a recurrence may end with this last term. Beyond gives what it would then miss.
func enough(last float64, beyond func() float64, goal float64) bool {
	return math.Abs(last) <= goal && beyond() <= goal/4
}

// termsToKeep returns how many terms, at least one, leave out at most half of the goal.
func termsToKeep(coefficients []float64, goal float64) int {
	terms := len(coefficients)
	for dropped := 0.0; terms > 1; terms-- {
		if dropped += math.Abs(coefficients[terms-1]); dropped > goal/2 {
			break
		}
	}
	return terms
}
