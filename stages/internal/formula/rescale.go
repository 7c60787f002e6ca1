package formula

import (
	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Affine is the map t ↦ Origin + Length·t.
type Affine struct{ Origin, Length exact.Number }

// Wrapped is e modulo the length of the image of [0,1], taken into that image.
func (e *Expr) Wrapped(a Affine) *Expr {
	share := binary(OpDiv, Sub(e, Constant(a.Origin)), Constant(a.Length))
	return Sub(e, Mul(Constant(a.Length), vocabulary["floor"].build(share, share)))
}

// Rescaled is the formula out⁻¹(e(x(u), y(v))), in u and v. Constants are gathered exactly through sums, so that
// an interval far from 0 costs no digits. That may write a range twice, as in c/p − x/p for (c − x)/p; so a factor with a
// range stays outside its sum, if that is the sharper way for u in the domain.
func (e *Expr) Rescaled(x, y, out Affine, domain interval.Interval) *Expr {
	var ways [2]*Expr
	for i := range ways {
		g := gatherer{rangesOutside: i == 1, done: map[*Expr]*combination{
			varX: {constant: x.Origin, inX: x.Length},
			varY: {constant: y.Origin, inY: y.Length},
		}}
		ways[i] = g.gather(e).plus(&combination{constant: out.Origin.Neg()}).over(out.Length).expr()
	}
	for _, share := range []float64{0.125, 0.5, 0.875} {
		u, v := interval.Point(domain.Lo+float64(share*domain.Width())), interval.Point(share)
		if !(ways[1].Interval(u, v).Width() <= 1.01*ways[0].Interval(u, v).Width()) {
			return ways[0]
		}
	}
	return ways[1]
}

type gatherer struct {
	done          map[*Expr]*combination
	rangesOutside bool
}

// operand is e, gathered, as it is to be multiplied or divided by a constant.
func (g gatherer) operand(e *Expr, constant exact.Number) *combination {
	c := g.gather(e)
	if g.rangesOutside && constant.HasParameter() && (!c.constant.IsZero() || e.op == OpAdd || e.op == OpSub) {
		return &combination{others: []multiple{{one.value, c.expr()}}}
	}
	return c
}

// combination is constant + inX·x + inY·y + Σ others.
type combination struct {
	constant, inX, inY exact.Number
	others             []multiple
	written            *Expr // by expr, once, so that shared parts stay shared
}

type multiple struct {
	factor exact.Number
	of     *Expr
}

func (g gatherer) gather(e *Expr) *combination {
	if g.done[e] != nil {
		return g.done[e]
	}
	var result *combination
	switch {
	case e.isConstant():
		result = &combination{constant: e.value}
	case e.op == OpAdd:
		result = g.gather(e.a).plus(g.gather(e.b))
	case e.op == OpSub:
		result = g.gather(e.a).plus(g.gather(e.b).with(exact.Number.Neg))
	case e.op == OpNeg:
		result = g.gather(e.a).with(exact.Number.Neg)
	case e.scaled():
		result = g.operand(e.b, e.a.value).with(e.a.value.Mul)
	case e.op == OpDiv && e.b.isConstant():
		result = g.operand(e.a, e.b.value).over(e.b.value)
	case e.b == nil:
		result = &combination{others: []multiple{{one.value, e.on(g.gather(e.a).expr(), nil)}}}
	default:
		result = &combination{others: []multiple{{one.value, e.on(g.gather(e.a).expr(), g.gather(e.b).expr())}}}
	}
	g.done[e] = result
	return result
}

func (c *combination) plus(d *combination) *combination {
	others := append(c.others[:len(c.others):len(c.others)], d.others...)
	return &combination{constant: c.constant.Add(d.constant), inX: c.inX.Add(d.inX), inY: c.inY.Add(d.inY), others: others}
}

func (c *combination) over(divisor exact.Number) *combination {
	return c.with(func(n exact.Number) exact.Number { return n.Div(divisor) })
}

// with applies a linear function.
func (c *combination) with(f func(exact.Number) exact.Number) *combination {
	result := &combination{constant: f(c.constant), inX: f(c.inX), inY: f(c.inY)}
	for _, other := range c.others {
		result.others = append(result.others, multiple{f(other.factor), other.of})
	}
	return result
}

func (c *combination) expr() *Expr {
	if c.written != nil {
		return c.written
	}
	if !c.inX.IsZero() && c.inY.IsZero() && c.others == nil {
		// Beside a root that is a float, a·(x − root) keeps its relative accuracy.
		if root := c.constant.Div(c.inX).Neg(); root.Enclosure().Width() == 0 {
			c.written = Mul(Constant(c.inX), Sub(varX, Constant(root)))
			return c.written
		}
	}
	sum := Add(Mul(Constant(c.inX), varX), Mul(Constant(c.inY), varY))
	for _, other := range c.others {
		sum = Add(sum, binary(OpMul, Constant(other.factor), other.of))
	}
	c.written = Add(sum, Constant(c.constant))
	return c.written
}
