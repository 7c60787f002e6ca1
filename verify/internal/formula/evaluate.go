package formula

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// In these evaluations y is an unknown operation, and so has no value.

// Exact returns the value of e, a formula without y, at x.
func (e *Expr) Exact(x exact.Number) exact.Number {
	p := e.compiled()
	r := make([]exact.Number, len(p.steps))
	for i := range p.steps {
		if s := &p.steps[i]; s.Op == OpX {
			r[i] = x
		} else if s.Op == OpConstant {
			r[i] = s.Value
		} else {
			r[i] = s.Op.rules().exact(s, r[s.A], r[s.B])
		}
	}
	return r[p.outputs[0]]
}

// Taylor returns a model of e∘x, for a formula e without y.
func (e *Expr) Taylor(x taylor.Model) taylor.Model {
	p := e.compiled()
	r := make([]taylor.Model, 0, 24) // as a rule on the stack
	r = append(r, make([]taylor.Model, len(p.steps))...)
	for i := range p.steps {
		if s := &p.steps[i]; s.Op == OpX {
			r[i] = x
		} else if s.Op == OpConstant {
			r[i] = taylor.Constant(s.enclosure)
		} else {
			r[i] = s.Taylor(r[s.A], r[s.B])
		}
	}
	if p.needsScales(func(i int) ball.Ball { return r[i].Range() }) {
		return p.rescueModel(r[p.outputs[0]], x)
	}
	return r[p.outputs[0]]
}

// Float returns about the value of e, a formula without y, at x. It guarantees
// nothing, and serves for guesses only.
func (e *Expr) Float(x float64) float64 {
	p := e.compiled()
	r := make([]float64, 0, 64)
	r = append(r, make([]float64, len(p.steps))...)
	for i := range p.steps {
		if s := &p.steps[i]; s.Op == OpX {
			r[i] = x
		} else if s.Op == OpConstant {
			r[i] = s.enclosure.Mid
		} else if guess := s.Op.rules().guess; guess != nil {
			r[i] = guess(s, r[s.A], r[s.B])
		} else {
			r[i] = s.value(s, ball.Exact(r[s.A]), ball.Exact(r[s.B])).Mid
		}
	}
	if p.needsScales(func(i int) ball.Ball { return ball.Exact(r[i]) }) {
		return e.Ball(ball.Exact(x), ball.Undefined()).Mid
	}
	return r[p.outputs[0]]
}

// Ball encloses the operation of a step that is not a leaf.
func (s *Step) Ball(a, b ball.Ball) ball.Ball { return s.value(s, a, b) }

// Taylor is Ball for models.
func (s *Step) Taylor(a, b taylor.Model) taylor.Model { return s.Op.rules().taylor(s, a, b) }
