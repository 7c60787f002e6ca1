package formula

import (
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// Lemma G9. A bounded formula may have parts that overflow, as 1/cosh(1000x)² has. So where an exponential is huge or
// tiny, each part is kept as eˢ·v, and the scales s are added and subtracted before any is exponentiated.

// largeExponent is the size of an operand of exp from which scales are used.
const largeExponent = 64

func isLarge(exponent ball.Ball) bool { return exponent.Mag().Float() > largeExponent }

// arithmetic is what Lemma G9 needs of balls, of Taylor models or of germs.
type arithmetic[V any] struct {
	x, y     V
	constant func(exact.Number) V
	apply    func(s *Step, a, b V) V
	defined  func(V) bool
	positive func(V) bool // a guess: the lemma holds whatever it says
}

// scaled is eˢ·v. A nil scale is 0, and two values with the same pointer have the same scale.
type scaled[V any] struct {
	s *V
	v V
}

// do applies an operation that is no step of the program.
func (m arithmetic[V]) do(o Op, a, b V) V {
	return m.apply(&Step{Op: o, value: o.rules().value}, a, b)
}

// combine returns s + t or s − t.
func (m arithmetic[V]) combine(o Op, s, t *V) *V {
	switch {
	case t == nil:
		return s
	case o == OpSub && s == t:
		return nil
	case o == OpSub && s == nil:
		return new(m.do(OpNeg, *t, *t))
	case s == nil:
		return t
	}
	return new(m.do(o, *s, *t))
}

// at returns the v with a = eˢ·v.
func (m arithmetic[V]) at(s *V, a scaled[V]) V {
	if excess := m.combine(OpSub, a.s, s); excess != nil {
		return m.do(OpMul, a.v, m.do(OpExp, *excess, *excess))
	}
	return a.v
}

// step does one step of a program.
func (m arithmetic[V]) step(s *Step, a, b scaled[V]) scaled[V] {
	switch {
	case s.Op == OpConstant:
		return scaled[V]{v: m.constant(s.Value)}
	case s.Op == OpX:
		return scaled[V]{v: m.x}
	case s.Op == OpY:
		return scaled[V]{v: m.y}
	case s.Op == OpExp:
		scale := m.at(nil, a)
		if !m.defined(scale) { // a scale may cancel, so it is v that must be undefined
			return scaled[V]{v: scale}
		}
		return scaled[V]{&scale, m.constant(exact.Int(1))}
	case s.Op == OpNeg || s.Op == OpAbs:
		return scaled[V]{a.s, m.apply(s, a.v, a.v)}
	case s.Op == OpMul:
		return scaled[V]{m.combine(OpAdd, a.s, b.s), m.apply(s, a.v, b.v)}
	case s.Op == OpDiv:
		return scaled[V]{m.combine(OpSub, a.s, b.s), m.apply(s, a.v, b.v)}
	case s.Op == OpPow && a.s != nil:
		return scaled[V]{new(m.do(OpMul, m.constant(s.Value), *a.s)), m.apply(s, a.v, a.v)}
	case s.Op == OpLog && a.s != nil:
		return scaled[V]{v: m.do(OpAdd, *a.s, m.apply(s, a.v, a.v))}
	case s.Op == OpAdd || s.Op == OpSub || s.Op == OpMax:
		larger := b.s
		if gap := m.combine(OpSub, a.s, b.s); gap != nil && m.positive(*gap) {
			larger = a.s
		}
		return scaled[V]{larger, m.apply(s, m.at(larger, a), m.at(larger, b))}
	}
	operand := m.at(nil, a)
	return scaled[V]{v: m.apply(s, operand, operand)}
}

// run returns the value of each formula of the program.
func (m arithmetic[V]) run(p *Program) (values []V) {
	r := make([]scaled[V], len(p.steps))
	for i := range p.steps {
		r[i] = m.step(&p.steps[i], r[p.steps[i].A], r[p.steps[i].B])
	}
	for _, output := range p.outputs {
		values = append(values, m.at(nil, r[output]))
	}
	return values
}

// needsScales reports whether an operand of exp is large, given an enclosure of each step.
func (p *Program) needsScales(register func(i int) ball.Ball) bool {
	return slices.ContainsFunc(p.exponents, func(i int) bool { return isLarge(register(i)) })
}

// rescue replaces each result of the frame by the one with scales, unless it is narrower as it is.
func (f *Frame) rescue(y ball.Ball) {
	m := arithmetic[ball.Ball]{f.x, y, exact.Number.Ball, (*Step).Ball, ball.Ball.IsFinite, func(s ball.Ball) bool { return s.Mid > 0 }}
	for i, value := range m.run(f.program) {
		if value.IsFinite() && !(f.results[i].IsFinite() && f.results[i].Rad <= value.Rad) {
			f.results[i] = value
		}
	}
}

// rescueModel returns the better of a plain model and the one with scales.
func (p *Program) rescueModel(plain, x taylor.Model) taylor.Model {
	constant := func(c exact.Number) taylor.Model { return taylor.Constant(c.Ball()) }
	positive := func(s taylor.Model) bool { return s.Mid[0] > 0 }
	m := arithmetic[taylor.Model]{x, taylor.Constant(ball.Undefined()), constant, (*Step).Taylor, taylor.Model.IsFinite, positive}
	if model := m.run(p)[0]; model.IsFinite() && !(plain.IsFinite() && plain.Rad <= model.Rad) {
		return model
	}
	return plain
}

// rescueGerm returns the germ with scales, if an operand of exp is large among the germs that have been found.
func (h reach) rescueGerm(p *Program, found []Germ, x, y Germ) Germ {
	atReach := func(g Germ) ball.Ball { return g.Range(float64(h), float64(h)) }
	if !p.needsScales(func(i int) ball.Ball { return atReach(found[i]) }) {
		return Germ{}
	}
	apply := func(s *Step, a, b Germ) Germ {
		if !a.Defined() || !b.Defined() {
			return Germ{}
		}
		return s.Op.rules().germ(h, s, a, b)
	}
	constant := func(c exact.Number) Germ { return Germ{c, flat} }
	return arithmetic[Germ]{x, y, constant, apply, Germ.Defined, func(s Germ) bool { return atReach(s).Mid > 0 }}.run(p)[0]
}

// Overflows guesses whether e, a formula without y, takes an exponential at x that is past all floats. It words a failure.
func (e *Expr) Overflows(x float64) bool {
	p := e.compiled()
	return slices.ContainsFunc(p.exponents, func(i int) bool { return p.steps[i].Formula.Float(x) > 700 })
}
