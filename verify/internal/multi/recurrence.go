package multi

import "math"

// Lemma X5. A recurrence finds a polynomial term by term, so that it solves an equation up to its last term, but for
// rounding. What it misses of the equation is that rounding, and the products that lie past its last term.

// unknown is a polynomial that a recurrence finds.
type unknown struct {
	lifted           // forward, with room for more terms
	near   []float64 // the terms so far, by poly.near
	norm   float64   // the sum of their sizes, before up
	next   poly      // the number that becomes the next term
}

// newUnknown is rounded at a place, and should have room for numbers up to size.
func newUnknown(low int, size float64, terms int) *unknown {
	low, terms = nearestPlace(low), min(terms, MaxTerms)
	top := min(topFor(2*size, low), highest)
	return &unknown{lifted: lifted{poly: newPoly(terms, low, top)}, near: make([]float64, 0, terms), next: newPoly(1, low, top)}
}

// push takes the next term.
func (y *unknown) push() {
	k := len(y.near)
	if k == y.terms {
		y.poly = y.slice(0, min(2*k, MaxTerms))
	}
	for r, digit := range y.next.digits {
		if y.digits[r*y.terms+k] = digit ^ topBit; digit != 0 {
			y.used[r] = int16(k + 1)
		}
	}
	y.near = append(y.near, y.next.near(0))
	y.norm += math.Abs(y.near[k])
}

// model holds the functions within rad of y. It is undefined unless y has had room for numbers up to size. It leaves out
// last terms that are small beside the goal, and takes over the digits of y.
func (y *unknown) model(p *Precision, size, rad, goal float64) Model {
	if topFor(up(size), y.low) > y.top() {
		return Model{}
	}
	mid := poly{y.digits, termsToKeep(y.near, goal), y.low, y.rows}
	for r := range y.rows {
		row := mid.row(r) // starts no later than the row that it is read from
		for j, digit := range y.row(r)[:len(row)] {
			row[j] = digit ^ topBit
		}
	}
	return p.model(mid, up(rad+sizeFrom(y.near, mid.terms)))
}

// sizeFrom is the sum of the sizes of the coefficients from one on, before up.
func sizeFrom(coefficients []float64, first int) (sum float64) {
	for _, c := range coefficients[min(first, len(coefficients)):] {
		sum += math.Abs(c)
	}
	return sum
}

// over holds a/(−b), where |b| ≥ least. It is sharp if the constant term of b is near −1: it solves y = a + (1 + b)·y.
func (a Model) over(b Model, least float64) Model {
	p := a.precision
	if !a.Defined() {
		return a
	}
	offset := up(b.Term(0).Add(p.tables().one).size() + b.rad)
	if b.Terms() == 1 {
		return a.Mid().widen(up(up(a.rad+float64(a.norm*offset)) / least))
	}
	goal := p.recurrenceGoal(a.norm, a.rad+float64(a.norm*b.rad))
	y, factor := newQuotient(&a, &b, least, goal), lift(&b.mid, backward)
	beyond := func() float64 { return tail(y.near, b.near, len(y.near)) + sizeFrom(a.near, len(y.near)) }
	for k := 0; k < MaxTerms && (k == 0 || !enough(y.near[k-1], beyond, goal)); k++ {
		if y.next.setConvolution(0, &y.lifted, &factor, k); k < a.Terms() {
			y.next.addTerm(0, 1, &a.mid, k)
		}
		y.push()
	}
	rounding := y.productError(len(y.near)*b.Terms(), &y.poly, &b.mid) + float64(float64(len(y.near))*unit(y.low))
	miss := up(a.rad + float64(y.norm*offset) + rounding + beyond())
	return y.model(p, a.norm+float64(y.norm*b.norm), up(miss/least), goal)
}

// flow is an unknown y with y′ = slope·source, where the source is y itself or another.
type flow struct {
	*unknown
	start, slope Model
	factor       lifted
	product      poly // a term of slope·source
}

// newFlow starts at a ball, which may be undefined, and has an exact slope. It should stay below size, and so should its source.
func newFlow(start, slope Model, size, goal float64) *flow {
	f := &flow{unknown: newSolution(&slope, size, goal), start: start, slope: slope, factor: lift(&slope.mid, backward)}
	f.product = newPoly(1, f.low, f.top())
	f.next.addTerm(0, 1, &start.mid, 0)
	f.push()
	return f
}

// solve finds one flow that is its own source, or two that are each other's. It returns a bound on the sum, over the
// flows, of the error at the start and the integral of |y′ − slope·source| from 0 to any s.
func solve(goal float64, flows ...*flow) (miss float64) {
	terms, source := 1, func(i int) *flow { return flows[len(flows)-1-i] }
	beyond := func() (sum float64) {
		for i, f := range flows {
			sum += tail(source(i).near, f.slope.near, terms-1)
		}
		return sum / float64(terms)
	}
	for last := flows[0].norm; terms < MaxTerms && !enough(last, beyond, goal); terms++ {
		last = 0
		for i, f := range flows {
			f.product.setConvolution(0, &source(i).lifted, &f.factor, terms-1)
			f.next.setQuotient(0, &f.product, 0, terms)
			f.push()
			last += math.Abs(f.near[terms])
		}
	}
	for i, f := range flows {
		miss += f.start.Rad() + f.productError(terms, &source(i).poly, &f.slope.mid) + float64(float64(terms)*unit(f.low))
	}
	return up(miss + beyond())
}

// model holds the functions within rad of a flow that has been solved.
func (f *flow) model(source *flow, rad, goal float64) Model {
	return f.unknown.model(f.slope.precision, f.start.norm+float64(f.slope.norm*source.norm), rad, goal)
}
