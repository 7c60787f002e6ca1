package multi

import "math"

// Lemma X4. A function of a number is a series at a tiny argument, and some powers from tables. Those numbers are all below
// 2, so they are held at a fixed point, where a step needs no memory and its error is known beforehand.

// fixed is a ball round Σ digits[i]·unit(−1−i). The first digit takes all the carries, and the others are in range. Its radius
// is not finite unless the size is at most 2. The zero value is 0.
type fixed struct {
	digits    [1 - lowest]int64
	size, rad float64 // size is at least that of the centre
}

// setBounds takes the bounds before up.
func (z *fixed) setBounds(size, rad float64) {
	if z.size, z.rad = up(size), up(rad); !(z.size <= 2) {
		z.rad = math.Inf(1)
	}
}

// load makes z hold the term j of a, give or take rad, less steps·fineStep. That must be below 16 in size, since the first digit
// is found modulo 2⁶⁴.
func (z *fixed) load(a *poly, j int, rad float64, steps int64) {
	z.digits[0] = a.at(0, j)<<width + a.at(-1, j) - steps*(fineStep*(1<<width))
	for place := a.low; place < -1; place++ {
		z.digits[-1-place] = a.at(place, j)
	}
	z.measure(rad)
}

// measure finds the size anew, after digits have cancelled.
func (z *fixed) measure(rad float64) {
	z.setBounds(float64((math.Abs(float64(z.digits[0]))+1)*unit(-1)), rad)
}

// mulAdd makes z hold z·y + c, to n digits. The place of the digit k + 1 gets the products of the digits i and k − i, so z
// can change from its last digit up.
func (z *fixed) mulAdd(y, c *fixed, n int) {
	var s sum
	for k := n - 1; k >= 0; k-- {
		for i := 0; i <= k; i++ {
			s = s.plus(z.digits[i], y.digits[k-i])
		}
		z.digits[k+1], s = s.split()
		s = s.add(c.digits[k])
	}
	z.digits[0] = int64(s.lo)
	rounding := float64(8 * unit(-n))
	z.setBounds(float64(z.size*y.size)+c.size+rounding, float64((z.size+z.rad)*y.rad)+float64(y.size*z.rad)+c.rad+rounding)
}

// centre returns the centre of z + steps·fineStep, with the digits that fit in room. The bounds of z grow by what it drops.
func (z *fixed) centre(room []int64, steps int64) poly {
	n := len(room) - 1
	for i, digit := range z.digits[:n] {
		room[n-1-i] = digit
	}
	z.setBounds(z.size+unit(-n), z.rad+unit(-n))
	const perUnit = 1 / fineStep
	room[n-1], room[n] = split(room[n-1] + steps%perUnit*(fineStep*(1<<width)))
	room[n] += steps / perUnit
	return poly{room, 1, -n, n + 1}
}

// model holds z + steps·fineStep.
func (z *fixed) model(p *Precision, steps int64) Model {
	centre := z.centre(make([]int64, p.digits+1), steps)
	return p.model(centre, z.rad)
}

// fixed holds the constant term of a, give or take its radius.
func (a *Model) fixed() (z fixed) {
	if z.load(&a.mid, 0, a.Rad(), 0); !(a.norm <= 2) {
		z.rad = math.Inf(1)
	}
	return z
}

// series is the start of a power series.
type series struct {
	coefficients []fixed
	digits       []int   // for the step of Horner's rule that adds each
	reach, rest  float64 // the terms that are left out sum to at most rest, within reach
}

// sum makes a z that is 0 hold the sum of a series at x, by Horner's rule. It is undefined unless x is within reach.
func (z *fixed) sum(s *series, x *fixed) {
	for j := len(s.coefficients) - 1; j >= 0; j-- {
		z.mulAdd(x, &s.coefficients[j], s.digits[j])
	}
	if z.rad = up(z.rad + s.rest); !(up(x.size+x.rad) <= s.reach) {
		z.rad = math.Inf(1)
	}
}

// at holds the sum of a series at a ball.
func (p *Precision) at(s *series, x Model) Model {
	var value fixed
	value.sum(s, new(x.fixed()))
	return value.model(p, 0)
}

// levels writes n·fineStep as a sum of multiples of step, of step/2^levelBits and of fineStep.
func levels(n int64) (coarse, middle, fine int) {
	const round = 1 << (levelBits - 1)
	upper := (n + round) >> levelBits
	top := (upper + round) >> levelBits
	return int(top), int(upper - top<<levelBits), int(n - upper<<levelBits)
}

// grow multiplies z by the exponential of the two finer levels.
func (z *fixed) grow(t *tables, middle, fine, n int) {
	z.mulAdd(t.middle.at(middle), &t.zero, n)
	z.mulAdd(t.fine.at(fine), &t.zero, n)
}

// expOfConstant holds the exponential of the constant term of a, which is at most 700 in size.
func (a *Model) expOfConstant() Model {
	var rest, value fixed
	var room [1 - lowest]int64
	p, t, n := a.precision, a.precision.tables(), int64(math.RoundToEven(a.near[0]/fineStep))
	coarse, middle, fine := levels(n)
	rest.load(&a.mid, 0, 0, n)
	value.sum(&t.exp, &rest)
	value.grow(t, middle, fine, p.digits)

	x, power := value.centre(room[:p.digits+1], 0), t.growth.at(coarse)
	low := nearestPlace(p.fineLow(power.norm))
	z := newPoly(1, low, topFor(up(value.size*power.norm), low))
	z.setProduct(&x, &power.mid)
	return p.model(z, up(float64((value.size+value.rad)*power.Rad())+float64(power.norm*value.rad)+z.productError(1, &x, &power.mid)))
}

// logOfConstant holds the logarithm of the constant term of a, given any guess n·fineStep at it.
func (a *Model) logOfConstant(n int64) Model {
	var rest, value fixed
	var room [1 - lowest]int64
	p, t, c := a.precision, a.precision.tables(), a
	if a.Terms() > 1 {
		c = new(a.Term(0))
	}
	coarse, middle, fine := levels(-n)
	power, x := t.growth.at(coarse), poly{room[:p.digits+1], 1, -p.digits, p.digits + 1}
	if !(c.norm*power.norm <= 2) {
		return Model{}
	}
	x.setProduct(&c.mid, &power.mid)
	rest.load(&x, 0, float64(c.norm*power.Rad())+x.productError(1, &c.mid, &power.mid), 0)
	rest.grow(t, middle, fine, p.digits)
	rest.digits[0] -= 1 << width
	rest.measure(rest.rad)
	value.sum(&t.log, &rest)
	return value.model(p, n)
}
