package formula

import "github.com/ergocert/ergocert/stages/internal/exact"

// Affine is the map t ↦ Origin + Length·t.
type Affine struct{ Origin, Length exact.Number }

// Rescaled is the formula out⁻¹(e(x(u), y(v))), in u and v. Constants are gathered exactly through sums, so that
// an interval far from 0 costs no digits.
func (e *Expr) Rescaled(x, y, out Affine) *Expr {
	done := map[*Expr]*combination{
		varX: {constant: x.Origin, inX: x.Length},
		varY: {constant: y.Origin, inY: y.Length},
	}
	return e.gather(done).plus(&combination{constant: out.Origin.Neg()}).over(out.Length).expr()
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

func (e *Expr) gather(done map[*Expr]*combination) *combination {
	if done[e] != nil {
		return done[e]
	}
	var result *combination
	switch {
	case e.isConstant():
		result = &combination{constant: e.value}
	case e.op == OpAdd:
		result = e.a.gather(done).plus(e.b.gather(done))
	case e.op == OpSub:
		result = e.a.gather(done).plus(e.b.gather(done).with(exact.Number.Neg))
	case e.op == OpNeg:
		result = e.a.gather(done).with(exact.Number.Neg)
	case e.scaled():
		result = e.b.gather(done).with(e.a.value.Mul)
	case e.op == OpDiv && e.b.isConstant():
		result = e.a.gather(done).over(e.b.value)
	case e.b == nil:
		result = &combination{others: []multiple{{one.value, e.on(e.a.gather(done).expr(), nil)}}}
	default:
		result = &combination{others: []multiple{{one.value, e.on(e.a.gather(done).expr(), e.b.gather(done).expr())}}}
	}
	done[e] = result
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
