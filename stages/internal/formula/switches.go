package formula

import "github.com/ergocert/ergocert/stages/internal/exact"

// Switch is a use of abs, sign, floor, min or max in x alone. It is smooth while its argument stays between two
// levels: the integers for floor, and otherwise 0.
type Switch struct {
	Node     *Expr
	Argument *Expr // for min and max, the difference of the two operands
	Integers bool
	Jumps    bool // it is sign or floor
}

// NextSwitch returns an innermost switch of the formulas, some of which may be nil, among those that are not left.
func NextSwitch(left map[*Expr]bool, formulas ...*Expr) (Switch, bool) {
	for _, e := range formulas {
		if e == nil {
			continue
		}
		for _, step := range e.Steps() {
			switch node, name := step.Formula, step.Function(); {
			case step.HasY || left[node]:
			case step.Op == OpMin:
				return Switch{Node: node, Argument: Sub(node.a, node.b)}, true
			case name == "abs" || name == "sign" || name == "floor":
				return Switch{Node: node, Argument: node.a, Integers: name == "floor", Jumps: name != "abs"}, true
			}
		}
	}
	return Switch{}, false
}

// Resolve puts in the place of the switch what it equals where its argument is defined and lies between the level
// with this number and the next. The number −1 stands for all that is below a single level 0.
func (s Switch) Resolve(e *Expr, level int64) *Expr {
	node, sign := s.Node, Constant(exact.Int(2*level+1))
	switch {
	case s.Integers:
		return e.replace(node, Constant(exact.Int(level)))
	case node.op == OpMin && level < 0:
		return e.replace(node, node.a)
	case node.op == OpMin:
		return e.replace(node, node.b)
	case node.f.name == "abs":
		return e.replace(node, Mul(sign, node.a))
	}
	return e.replace(node, sign)
}

// replace puts a formula in the place of every part of e that is the same as part. It leaves a nil e as it is.
func (e *Expr) replace(part, with *Expr) *Expr {
	if e == nil {
		return nil
	}
	_, slots := compile(e, part)
	return e.rewrite(map[*Expr]*Expr{}, func(e, a, b *Expr) *Expr {
		if slots[e] == slots[part] {
			return with
		}
		return e.on(a, b)
	})
}

// WithoutFloorSlopes returns a formula that equals e wherever that is defined, with 0 for each derivative of a floor.
func (e *Expr) WithoutFloorSlopes() *Expr {
	for _, step := range e.Steps() {
		if step.Function() == floorSlope {
			return e.replace(step.Formula, Constant(exact.Int(0))).WithoutFloorSlopes()
		}
	}
	return e
}
