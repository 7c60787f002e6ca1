package fibres

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// disc is what Lemma F2 knows of a formula v on a disc of complex y with a real centre c. The swing bounds |v(y) − v(c)|,
// and the logarithmic swing bounds |log(v(y)/v(c))|; a finite one of either also proves that v is holomorphic there. The
// ball holds v(c). Any of the three may say nothing.
type disc struct {
	centre          ball.Ball
	swing, logSwing ball.Upper
}

var (
	unknown        = ball.Unbounded()
	half, one, two = ball.Exact(0.5), ball.Exact(1), ball.Exact(2)
)

// times is a term of the swing of a product. It is 0 if a factor is, since a formula that is 0 on the disc makes the
// product 0, however little is known of the other.
func times(a, b ball.Upper) ball.Upper {
	if a.AtMost(0) || b.AtMost(0) {
		return ball.AtMost(0)
	}
	return a.Mul(b)
}

// expm1 bounds e^q − 1, for q ≥ 0.
func expm1(q ball.Upper) ball.Upper {
	if q.AtMost(1.0 / 64) {
		return q.Div(q.Complement())
	}
	return q.Exp().Sub(ball.AtLeast(1))
}

// newDisc sharpens each of the two swings by the other, as the last line of Lemma F2 allows.
func newDisc(centre ball.Ball, swing, logSwing ball.Upper) disc {
	d := disc{centre, swing.Or(centre.Mag().Mul(expm1(logSwing))), logSwing}
	switch q := swing.Div(centre.Mig()); {
	case swing.AtMost(0):
		d.logSwing = ball.AtMost(0)
	case q.AtMost(1.0 / 64):
		d.logSwing = logSwing.Or(expm1(q))
	case q.Below(1):
		d.logSwing = logSwing.Or(one.Sub(q.Point()).Log().Neg().Hi())
	}
	return d
}

// program evaluates a formula on discs. The formula must have been proved to be defined at their centres. It serves one
// goroutine.
type program struct {
	ctx   context.Context
	cost  int // of one run, without its germs
	steps []formula.Step
	discs []disc
	ends  *dynamics.Segment // if not nil, its germs serve where a centre has no plain enclosure
}

func newProgram(ctx context.Context, e *formula.Expr, ends *dynamics.Segment) *program {
	return &program{ctx, e.Cost() + discCost*e.Size(), e.Steps(), make([]disc, e.Size()), ends}
}

// run evaluates the formula. The result holds for each point of x, and each disc of at most this radius about a point of
// y. It knows nothing once the work must stop.
func (p *program) run(x, y dynamics.Span, radius ball.Upper) (v disc) {
	if work.Spend(p.ctx, p.cost) != nil {
		return disc{ball.Undefined(), unknown, unknown}
	}
	for i := range p.steps {
		step := &p.steps[i]
		a, b := p.discs[step.A], p.discs[step.B]
		switch step.Op { //nolint:exhaustive // the leaves; swings lists the operations
		case formula.OpX:
			v = disc{centre: x.Ball()}
		case formula.OpY:
			v = newDisc(y.Ball(), radius, unknown)
		case formula.OpConstant:
			v = disc{centre: step.Value.Ball()}
		default:
			v = disc{centre: step.Ball(a.centre, b.centre)}
			if !v.centre.IsFinite() && p.ends != nil && spendOnGerms(p.ctx, step.Formula) {
				v.centre = p.ends.Enclose(step.Formula, x, y.Ball())
			}
			if step.Formula.HasY() {
				swing, logSwing := swings(step, v.centre, a, b)
				v = newDisc(v.centre, swing, logSwing)
			}
		}
		p.discs[i] = v
	}
	return v
}

// spendOnGerms counts a few germs of e, and reports whether the work may go on.
func spendOnGerms(ctx context.Context, e *formula.Expr) bool {
	return ctx.Err() == nil && work.Spend(ctx, 4*work.GermStep*e.Size()) == nil // Size compiles e, which is work too
}

// swings is the table of Lemma F2, for a step whose value at the centre lies in v.
func swings(step *formula.Step, v ball.Ball, a, b disc) (swing, logSwing ball.Upper) {
	ra, rb, logSum := a.swing, b.swing, a.logSwing.Add(b.logSwing)
	switch step.Op {
	case formula.OpAdd, formula.OpSub:
		return ra.Add(rb), unknown
	case formula.OpMul:
		return times(a.centre.Mag(), rb).Add(times(b.centre.Mag(), ra)).Add(times(ra, rb)), logSum
	case formula.OpDiv:
		return ra.Add(times(v.Mag(), rb)).Div(b.centre.Mig().Sub(rb)), logSum
	case formula.OpPow:
		logSwing = step.Value.Ball().Mag().Mul(a.logSwing)
		if n, whole := step.Value.SmallInt(); whole && n >= 0 {
			size := a.centre.Mag().Point()
			return size.Add(ra.Point()).PowInt(n).Sub(size.PowInt(n)).Hi(), logSwing
		}
		return unknown, logSwing
	case formula.OpExp:
		return unknown, a.swing
	case formula.OpLog:
		return a.logSwing, unknown
	case formula.OpSin:
		return wave(v, a.centre.Cos(), a.swing), unknown
	case formula.OpCos:
		return wave(v, a.centre.Sin(), a.swing), unknown
	case formula.OpAtan:
		d := ball.AtLeast(1).Add(a.centre.Mig().Mul(a.centre.Mig())).Sqrt()
		return ra.Div(d.Mul(d.Sub(ra))), unknown
	case formula.OpTanh:
		if tangent := ra.Point().Sin().Div(ra.Point().Cos()).Hi(); ra.Below(1.5) {
			return tangent.Mul(ball.AtMost(1).Sub(v.Mig().Mul(v.Mig()))).Div(tangent.Mul(v.Mag()).Complement()), unknown
		}
	case formula.OpNeg:
		return a.swing, a.logSwing
	case formula.OpAbs:
		if a.logSwing.IsFinite() {
			return a.swing, a.logSwing
		}
	case formula.OpSign:
		if a.logSwing.IsFinite() {
			return ball.AtMost(0), ball.AtMost(0)
		}
	case formula.OpMax:
		if newDisc(a.centre.Sub(b.centre), ra.Add(rb), unknown).logSwing.IsFinite() {
			return ra.Max(rb), a.logSwing.Max(b.logSwing)
		}
	case formula.OpKink, formula.OpFloor, formula.OpStair, formula.OpUndefined, formula.OpConstant, formula.OpX, formula.OpY:
	}
	return unknown, unknown
}

// wave is the swing of a sine or a cosine with this value and slope, whose operand has the swing s:
// |value|·(cosh s − 1) + |slope|·sinh s. With e = exp s − 1 the two factors are e² and e·(e + 2), over 2(e + 1), in which
// nothing cancels.
func wave(value, slope ball.Ball, swing ball.Upper) ball.Upper {
	size := func(v ball.Ball) ball.Ball { return ball.AtMost(1).Or(v.Mag()).Point() }
	e := expm1(swing).Point()
	return e.Mul(size(value).Mul(e).Add(size(slope).Mul(e.Add(two)))).Div(two.Mul(e.Add(one))).Hi()
}
