package formula

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// Jet writes a formula in x, at x = anchor + side·u, as Value + Slope·u + rest(u), with exact numbers Value and Slope (Lemma I1).
// Whatever cancels in those two cancels exactly, so the rest keeps its digits however small u is. At ½ the formula 4x(1 − x)
// has the Value 1, the Slope 0 and the rest −4u², also for u = 10⁻⁵⁰.
//
// If the formula has an exact value at the anchor, that is Value.
type Jet struct {
	Value, Slope exact.Number
	steps        []jetStep
}

// jetStep is one part of the formula, in the same form.
type jetStep struct {
	Step
	value, slope exact.Number
	c, a         ball.Ball // their enclosures
	outer        *bend     // for a function that is smooth at the Value of its operand
}

// bend is a function Φ beside a point c. For |d| ≤ reach, Φ(c + d) − Φ(c) − Φ′(c)·d is d² times a number within miss of a
// polynomial in d/reach.
type bend struct {
	slope        exact.Number // Φ′(c)
	reach        float64
	coefficients []float64
	miss         ball.Upper
}

// Jet returns the jet of e, a formula without y. The side is ±1.
func (e *Expr) Jet(anchor exact.Number, side int) *Jet {
	j, parts := &Jet{}, e.withReciprocals().compiled()
	j.steps = make([]jetStep, len(parts.steps))
	for i := range j.steps {
		s := &j.steps[i]
		s.Step = parts.steps[i]
		a, b := &j.steps[s.A], &j.steps[s.B]
		s.value, s.slope = exact.Int(0), exact.Int(0)
		switch s.Op { //nolint:exhaustive // the last case is right for every operation
		case OpConstant:
			s.value = s.Value
		case OpX:
			s.value, s.slope = anchor, exact.Int(int64(side))
		case OpAdd:
			s.value, s.slope = a.value.Add(b.value), a.slope.Add(b.slope)
		case OpSub:
			s.value, s.slope = a.value.Sub(b.value), a.slope.Sub(b.slope)
		case OpNeg:
			s.value, s.slope = a.value.Neg(), a.slope.Neg()
		case OpMul:
			s.value, s.slope = a.value.Mul(b.value), a.value.Mul(b.slope).Add(b.value.Mul(a.slope))
		default:
			if value := s.Op.rules().exact(&s.Step, a.value, b.value); value.Defined() {
				if s.value, s.outer = value, s.bendAt(a.value); s.outer != nil {
					s.slope = s.outer.slope.Mul(a.slope)
				}
			}
		}
		s.c, s.a = s.value.Ball(), s.slope.Ball()
		j.Value, j.Slope = s.value, s.slope
	}
	return j
}

// withReciprocals writes each quotient a/b as a·b⁻¹, which has the same domain.
func (e *Expr) withReciprocals() *Expr {
	return rewrite(e, func(e *Expr, put func(*Expr) *Expr) *Expr {
		if e.op == OpDiv {
			return binary(OpMul, put(e.a), pow(put(e.b), exact.Int(-1)))
		}
		return e.withOperands(put)
	})
}

// bendAt expands the function of a step at c, if it is smooth there. A power of a part that is 0 is better left whole.
func (s *Step) bendAt(c exact.Number) *bend {
	phi := node(s.Op, varX, nil, s.Value)
	if !phi.has(OpPow, OpExp, OpLog, OpSin, OpCos, OpAtan, OpTanh) || s.Op == OpPow && c.IsZero() {
		return nil
	}
	second := func(reach float64) taylor.Model {
		return phi.DX().DX().Taylor(taylor.Constant(c.Ball()).Add(taylor.Model{Mid: [taylor.Terms]float64{1: reach}}))
	}
	// Any reach is sound. It is halved until the radius is little more than rounding.
	b := &bend{slope: phi.DX().Exact(c), reach: 1}
	for b.reach > 0x1p-60 && !(second(b.reach).Rad <= 3*second(b.reach/2).Rad) {
		b.reach /= 2
	}
	model := second(b.reach)
	if !model.IsFinite() || !b.slope.Defined() {
		return nil
	}
	b.miss = ball.AtMost(model.Rad).Times(0.5)
	for k, m := range model.Mid { // integrate twice
		coefficient := ball.Exact(m).Div(ball.Exact(float64((k + 1) * (k + 2))))
		b.coefficients, b.miss = append(b.coefficients, coefficient.Mid), b.miss.Add(coefficient.Radius())
	}
	return b
}

// Cost returns about the operations in one call of Rest.
func (j *Jet) Cost() int { return 1500 * len(j.steps) }

// Rest returns a model of the rest. A finite one proves that the formula is defined.
func (j *Jet) Rest(u taylor.Model) taylor.Model {
	type pair struct{ rest, change taylor.Model } // the change is Slope·u + rest
	r := append(make([]pair, 0, 24), make([]pair, len(j.steps))...)
	whole := func(i int) taylor.Model { return r[i].change.Add(taylor.Constant(j.steps[i].c)) }
	for i := range j.steps {
		s := &j.steps[i]
		a, b, rest := &r[s.A], &r[s.B], taylor.Model{}
		switch {
		case s.Op == OpConstant:
			continue
		case s.Op == OpX:
		case s.Op == OpAdd:
			rest = a.rest.Add(b.rest)
		case s.Op == OpSub:
			rest = a.rest.Sub(b.rest)
		case s.Op == OpNeg:
			rest = a.rest.Neg()
		case s.Op == OpMul:
			rest = taylor.Times(j.steps[s.A].c, b.rest).Add(taylor.Times(j.steps[s.B].c, a.rest)).Add(a.change.Mul(b.change))
		case s.outer == nil:
			rest = s.Taylor(whole(s.A), whole(s.B)).Sub(taylor.Constant(s.c))
		case a.change.Range().Mag().AtMost(s.outer.reach):
			factor := taylor.Polynomial(s.outer.coefficients, taylor.Times(ball.Exact(1/s.outer.reach), a.change)).Widen(s.outer.miss)
			rest = taylor.Times(s.outer.slope.Ball(), a.rest).Add(factor.Mul(a.change).Mul(a.change))
		default:
			rest = s.Taylor(whole(s.A), whole(s.B)).Sub(taylor.Constant(s.c)).Sub(taylor.Times(s.a, u))
		}
		r[i] = pair{rest, rest.Add(taylor.Times(s.a, u))}
	}
	return r[len(r)-1].rest
}

// At returns a model of the formula.
func (j *Jet) At(u taylor.Model) taylor.Model {
	return j.Rest(u).Add(taylor.Times(j.Slope.Ball(), u)).Add(taylor.Constant(j.Value.Ball()))
}

// Leading returns p and I such that the formula lies in u^p·I, for all 0 < u ≤ hi ≤ h. If the germ is undefined, so is I.
func (g Germ) Leading(hi float64) (p exact.Number, factor ball.Ball) {
	if g.c.IsZero() && !g.isFlat() {
		return g.p, g.i
	}
	return exact.Int(0), g.Range(0, hi)
}
