package formula

import (
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
)

// Axis is an interval of the user's coordinate, on which that is Start + Length·u for u in [0,1].
type Axis struct{ Start, Length exact.Number }

// UnitAxis is [0,1].
var UnitAxis = Axis{exact.Int(0), exact.Int(1)}

// IsUnit reports whether the axis is proved to be [0,1].
func (a Axis) IsUnit() bool { return a.Start.IsZero() && a.Length.String() == "1" }

// At returns the user's coordinate of u.
func (a Axis) At(u exact.Number) exact.Number { return a.Start.Add(a.Length.Mul(u)) }

// Share returns the u at which the user's coordinate is x.
func (a Axis) Share(x exact.Number) exact.Number { return x.Sub(a.Start).Div(a.Length) }

// Wrapped returns e modulo the length of the axis, taken into the axis.
func (e *Expr) Wrapped(a Axis) *Expr {
	turns := furtherFunctions("floor")(Div(Sub(e, Constant(a.Start)), Constant(a.Length)), nil)
	return Sub(e, Mul(Constant(a.Length), turns))
}

// Rescaled returns (e(x.At(u), y.At(v)) − value.Start)/value.Length as a formula in u and v, with the same domain
// (Lemma H5). Constants are gathered exactly, so that a rectangle far from 0 costs no digits. But that may write a range
// twice, as c/p − x/p does for (c − x)/p. So such a product is left whole, if that is sharper for u in the given interval.
func (e *Expr) Rescaled(x, y, value Axis, u ball.Ball) *Expr {
	gathered, whole := e.rescaled(x, y, value, false), e.rescaled(x, y, value, true)
	for _, share := range []float64{-0.75, 0, 0.75} {
		at := func(e *Expr) float64 {
			return e.Ball(ball.Exact(u.Mid+float64(share*u.Rad)), ball.Exact(0.5+float64(share/2))).Rad
		}
		if !(at(whole) <= 1.01*at(gathered)) {
			return gathered
		}
	}
	return whole
}

func (e *Expr) rescaled(x, y, value Axis, keepRanges bool) *Expr {
	scaled := func(l linear, c exact.Number) linear {
		if keepRanges && c.HasParameter() && (len(l.terms) > 1 || !l.constant.IsZero()) {
			return linear{exact.Int(0), []multiple{{c, l.formula()}}}
		}
		return l.times(c)
	}
	forms := map[*Expr]linear{}
	var formOf func(e *Expr) linear
	formOf = func(e *Expr) linear {
		form, known := forms[e]
		switch {
		case known:
		case e.op == OpConstant:
			form = linear{constant: e.value}
		case e.op == OpX:
			form = linear{x.Start, []multiple{{x.Length, varX}}}
		case e.op == OpY:
			form = linear{y.Start, []multiple{{y.Length, varY}}}
		case e.op == OpAdd:
			form = formOf(e.a).plus(formOf(e.b))
		case e.op == OpSub:
			form = formOf(e.a).plus(formOf(e.b).times(exact.Int(-1)))
		case e.op == OpNeg:
			form = formOf(e.a).times(exact.Int(-1))
		case e.op == OpMul && e.a.op == OpConstant:
			form = scaled(formOf(e.b), e.a.value)
		case e.op == OpMul && e.b.op == OpConstant:
			form = scaled(formOf(e.a), e.b.value)
		case e.op == OpDiv && e.b.op == OpConstant:
			form = scaled(formOf(e.a), exact.Int(1).Div(e.b.value))
		default:
			form = linear{exact.Int(0), []multiple{{exact.Int(1), node(e.op, formOf(e.a).formula(), formOf(e.b).formula(), e.value)}}}
		}
		forms[e] = form
		return form
	}
	return formOf(e).plus(linear{constant: value.Start.Neg()}).times(exact.Int(1).Div(value.Length)).formula()
}

// linear is a constant plus multiples of distinct formulas. A multiple by 0 stays, for the sake of its domain.
type linear struct {
	constant exact.Number
	terms    []multiple
}

type multiple struct {
	factor exact.Number
	of     *Expr
}

func (l linear) times(c exact.Number) linear {
	result := linear{constant: l.constant.Mul(c)}
	for _, t := range l.terms {
		result.terms = append(result.terms, multiple{t.factor.Mul(c), t.of})
	}
	return result
}

func (l linear) plus(m linear) linear {
	result := linear{l.constant.Add(m.constant), slices.Clone(l.terms)}
	for _, t := range m.terms {
		if i := slices.IndexFunc(result.terms, func(s multiple) bool { return s.of == t.of }); i >= 0 {
			result.terms[i].factor = result.terms[i].factor.Add(t.factor)
		} else {
			result.terms = append(result.terms, t)
		}
	}
	return result
}

func (l linear) formula() *Expr {
	sum := zero
	for _, t := range l.terms {
		if t.factor.String() == "1" {
			sum = Add(sum, t.of)
		} else {
			sum = Add(sum, binary(OpMul, Constant(t.factor), t.of))
		}
	}
	return Add(sum, Constant(l.constant))
}
