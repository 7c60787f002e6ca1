package formula

import (
	"slices"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/taylor"
)

// Lemma G9, for a bounded formula whose parts overflow. Each slot holds a factor, and the slot of an exponent; it stands
// for factor·e^exponent. A sum takes the exponent that seems the larger, so only harmless exponentials are evaluated.

// steep is the size from which the argument of exp calls for this.
const steep = 64

// isSteep reports whether the program takes exp of something large, given the size of each slot.
func (p *Program) isSteep(size func(slot int) float64) bool {
	for _, i := range p.exps {
		if size(p.code[i].A) > steep {
			return true
		}
	}
	return false
}

// factored evaluates code in some arithmetic, with the exponents apart.
type factored[V any] struct {
	do        func(in *Step, a, b V) V // any step, a leaf too
	defined   func(V) bool
	middle    func(V) float64 // about the size of an exponent; only a guess
	exponents []V             // the first stands for 0, and is not read
}

// term is factor·e^exponents[exponent].
type term[V any] struct {
	factor   V
	exponent int
}

func (f *factored[V]) op(op Op, a, b V) V { return f.do(&Step{Op: op}, a, b) }

func (f *factored[V]) constant(n exact.Number) V {
	var none V
	return f.do(&Step{Op: OpConstant, Value: n, enclosure: n.Enclosure()}, none, none)
}

func (f *factored[V]) keep(exponent V) int {
	f.exponents = append(f.exponents, exponent)
	return len(f.exponents) - 1
}

func (f *factored[V]) plus(i, j int) int {
	if i == 0 || j == 0 {
		return i + j
	}
	return f.keep(f.op(OpAdd, f.exponents[i], f.exponents[j]))
}

func (f *factored[V]) minus(i, j int) int {
	switch {
	case i == j:
		return 0
	case j == 0:
		return i
	}
	return f.plus(i, f.keep(f.op(OpNeg, f.exponents[j], f.exponents[j])))
}

// over is the term divided by the exponential of an exponent.
func (f *factored[V]) over(t term[V], exponent int) V {
	left := f.minus(t.exponent, exponent)
	if left == 0 {
		return t.factor
	}
	return f.op(OpMul, t.factor, f.do(&Step{Op: OpCall, f: primitives["exp"]}, f.exponents[left], f.exponents[left]))
}

func (f *factored[V]) step(in *Step, a, b term[V]) term[V] {
	name := in.Function()
	switch op := in.Op; {
	case op == OpConstant || op == OpX || op == OpY:
		return term[V]{factor: f.do(in, a.factor, b.factor)}
	case op == OpAdd || op == OpSub || op == OpMin:
		common := a.exponent
		if gap := f.minus(b.exponent, a.exponent); gap != 0 && f.middle(f.exponents[gap]) > 0 {
			common = b.exponent
		}
		return term[V]{f.do(in, f.over(a, common), f.over(b, common)), common}
	case op == OpMul:
		return term[V]{f.do(in, a.factor, b.factor), f.plus(a.exponent, b.exponent)}
	case op == OpDiv:
		return term[V]{f.do(in, a.factor, b.factor), f.minus(a.exponent, b.exponent)}
	case name == "exp":
		exponent := f.over(a, 0)
		if !f.defined(exponent) { // an exponent may cancel, so the factor must show it
			return term[V]{factor: f.do(in, exponent, exponent)}
		}
		return term[V]{f.constant(one.value), f.keep(exponent)}
	case a.exponent == 0 || op == OpNeg || name == "abs":
		return term[V]{f.do(in, a.factor, a.factor), a.exponent}
	case op == OpPowInt || op == OpPow:
		return term[V]{f.do(in, a.factor, a.factor), f.keep(f.op(OpMul, f.exponents[a.exponent], f.constant(in.Value)))}
	case name == "sqrt":
		return term[V]{f.do(in, a.factor, a.factor), f.keep(f.op(OpMul, f.exponents[a.exponent], f.constant(half)))}
	case name == "log":
		return term[V]{factor: f.op(OpAdd, f.do(in, a.factor, a.factor), f.exponents[a.exponent])}
	}
	whole := f.over(a, 0)
	return term[V]{factor: f.do(in, whole, whole)}
}

// evaluateFactored returns the value of the last step.
func evaluateFactored[V any](code []Step, do func(in *Step, a, b V) V, defined func(V) bool, middle func(V) float64) V {
	f, slots := &factored[V]{do, defined, middle, make([]V, 1)}, make([]term[V], len(code))
	for i := range code {
		slots[i] = f.step(&code[i], slots[code[i].A], slots[code[i].B])
	}
	return f.over(slots[len(code)-1], 0)
}

// steepInterval improves the plain enclosure of the last step.
func steepInterval(code []Step, plain, x, y interval.Interval) interval.Interval {
	values := evaluateFactored(code, func(in *Step, a, b interval.Interval) interval.Interval {
		if in.HasY {
			return in.Interval(a, b, y)
		}
		return in.Interval(a, b, x)
	}, interval.Interval.IsFinite, interval.Interval.Mid)
	if both, ok := interval.Intersect(plain, values); ok {
		return both
	} else if values.IsFinite() {
		return values
	}
	return plain
}

// steepModel improves the plain model of the last step.
func steepModel(code []Step, plain, x taylor.Model) taylor.Model {
	model := evaluateFactored(code, func(in *Step, a, b taylor.Model) taylor.Model {
		if in.Op == OpX {
			return x
		}
		return in.onModels(&a, &b)
	}, taylor.Model.IsFinite, func(m taylor.Model) float64 { return m.C[0] })
	if plain.IsFinite() && !(model.Rem < plain.Rem) {
		return plain
	}
	return model
}

// steepGerm is for code that has no plain germ. The slots hold those that were found before it failed.
func steepGerm(code []Step, slots []Germ, leaf func(*Step) Germ, reach float64) (Germ, bool) {
	atReach := func(g Germ) interval.Interval { return g.Range(reach, reach) }
	ok := slices.ContainsFunc(code, func(in Step) bool { return in.Function() == "exp" && atReach(slots[in.A]).Mag() > steep })
	if !ok {
		return Germ{}, false
	}
	germ := evaluateFactored(code, func(in *Step, a, b Germ) (g Germ) {
		switch {
		case !ok:
			return g
		case in.Op == OpConstant || in.Op == OpX || in.Op == OpY:
			g = leaf(in)
		default:
			g = in.onGerms(a, b)
		}
		g.reach = reach
		g = g.normal()
		ok = g.defined()
		return g
	}, Germ.defined, func(g Germ) float64 { return atReach(g).Mid() })
	return germ, ok
}

// Overflows reports whether the formula takes an exponential at x that is past all floats. It serves to word a failure.
func (e *Expr) Overflows(x float64) bool {
	code := e.Steps()
	return slices.ContainsFunc(e.program.exps, func(i int) bool { return code[code[i].A].Formula.Float(x, 0.5) > 700 })
}
