package fibres

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// disc is what Lemma F2 knows of a formula on a disc of complex y: a ball round its value at the centre, and upper bounds
// of its swing and its logarithmic swing. A bound that is not known is +Inf; the centre may be undefined all the same.
type disc struct {
	centre          ball.Ball
	swing, logSwing float64
}

var (
	unknown        = math.Inf(1)
	half, one, two = ball.Exact(0.5), ball.Exact(1), ball.Exact(2)
)

// upper is the upper end of b, or unknown.
func upper(b ball.Ball) float64 {
	if !b.IsFinite() {
		return unknown
	}
	return b.Hi()
}

// times is a term of the swing of a product. It is 0 if a factor is, since a formula that is 0 on the disc makes the
// product 0, however little is known of the other.
func times(a, b float64) ball.Ball {
	if a == 0 || b == 0 {
		return ball.Exact(0)
	}
	return ball.Exact(a).Mul(ball.Exact(b))
}

// over contains a/b, and is undefined unless b > 0.
func over(a, b ball.Ball) ball.Ball {
	if !(b.Lo() > 0) {
		return ball.Undefined()
	}
	return a.Div(b)
}

// expm1 reaches above e^q − 1, for q ≥ 0.
func expm1(q float64) ball.Ball {
	if q <= 1.0/64 {
		return ball.Exact(q).Div(one.Sub(ball.Exact(q)))
	}
	return ball.Exact(q).Exp().Sub(one)
}

// newDisc is the last line of the lemma.
func newDisc(centre ball.Ball, swing, logSwing float64) disc {
	d := disc{centre, min(swing, upper(centre.Abs().Mul(expm1(logSwing)))), logSwing}
	switch q := upper(over(ball.Exact(swing), ball.Exact(centre.Mig()))); {
	case swing == 0:
		d.logSwing = 0
	case q <= 1.0/64:
		d.logSwing = min(logSwing, upper(expm1(q)))
	case q < 1:
		d.logSwing = min(logSwing, upper(one.Sub(ball.Exact(q)).Log().Neg()))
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

// run holds for each point of x, and each disc of at most this radius about a point of y. It knows nothing once the work
// must stop.
func (p *program) run(x, y dynamics.Span, radius float64) (v disc) {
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
func swings(step *formula.Step, v ball.Ball, a, b disc) (swing, logSwing float64) {
	ra, rb, logSum := ball.Exact(a.swing), ball.Exact(b.swing), upper(ball.Exact(a.logSwing).Add(ball.Exact(b.logSwing)))
	switch step.Op {
	case formula.OpAdd, formula.OpSub:
		return upper(ra.Add(rb)), unknown
	case formula.OpMul:
		return upper(times(a.centre.Mag(), b.swing).Add(times(b.centre.Mag(), a.swing)).Add(times(a.swing, b.swing))), logSum
	case formula.OpDiv:
		return upper(over(ra.Add(times(v.Mag(), b.swing)), ball.Exact(b.centre.Mig()).Sub(rb))), logSum
	case formula.OpPow:
		logSwing = upper(ball.Exact(step.Value.Ball().Mag()).Mul(ball.Exact(a.logSwing)))
		if n, whole := step.Value.SmallInt(); whole && n >= 0 {
			size := ball.Exact(a.centre.Mag())
			return upper(size.Add(ra).PowInt(n).Sub(size.PowInt(n))), logSwing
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
		d := one.Add(ball.Exact(a.centre.Mig()).Sqr()).Sqrt()
		return upper(over(ra, d.Mul(d.Sub(ra)))), unknown
	case formula.OpTanh:
		if tangent := ra.Sin().Div(ra.Cos()); a.swing < 1.5 {
			return upper(over(tangent.Mul(one.Sub(ball.Exact(v.Mig()).Sqr())), one.Sub(tangent.Mul(ball.Exact(v.Mag()))))), unknown
		}
	case formula.OpNeg:
		return a.swing, a.logSwing
	case formula.OpAbs:
		if a.logSwing < unknown {
			return a.swing, a.logSwing
		}
	case formula.OpSign:
		if a.logSwing < unknown {
			return 0, 0
		}
	case formula.OpMax:
		if newDisc(a.centre.Sub(b.centre), upper(ra.Add(rb)), unknown).logSwing < unknown {
			return max(a.swing, b.swing), max(a.logSwing, b.logSwing)
		}
	case formula.OpKink, formula.OpFloor, formula.OpStair, formula.OpUndefined, formula.OpConstant, formula.OpX, formula.OpY:
	}
	return unknown, unknown
}

// wave is the swing of a sine or a cosine with this value and slope. With e = e^R − 1, the functions cosh R − 1 and
// sinh R are e² and e·(e + 2), over 2(e + 1).
func wave(value, slope ball.Ball, swing float64) float64 {
	size := func(v ball.Ball) ball.Ball { return ball.Exact(min(upper(v.Abs()), 1)) }
	e := ball.Exact(upper(expm1(swing)))
	return upper(e.Mul(size(value).Mul(e).Add(size(slope).Mul(e.Add(two)))).Div(two.Mul(e.Add(one))))
}
