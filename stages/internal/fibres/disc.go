package fibres

import (
	"math"

	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// disc estimates what Lemma F2 knows of a formula on a disc of complex y: its value at the centre, its swing and its
// logarithmic swing. One that is not known is +Inf.
type disc struct {
	centre          interval.Interval
	swing, logSwing float64
}

var unknown = math.Inf(1)

func constant(c float64) disc { return disc{centre: interval.Point(c)} }

func (a disc) isZero() bool { return a == disc{} }

func orUnknown(bound float64) float64 {
	if bound >= 0 {
		return bound
	}
	return unknown
}

// newDisc lets each swing improve the other.
func newDisc(centre interval.Interval, swing, logSwing float64) disc {
	swing, logSwing = orUnknown(swing), orUnknown(logSwing)
	d := disc{centre, min(swing, orUnknown(centre.Mag()*expm1(logSwing))), logSwing}
	switch q := swing / centre.Mig(); {
	case swing == 0:
		d.logSwing = 0
	case q <= 1.0/64:
		d.logSwing = min(logSwing, q/(1-q))
	case q < 1:
		d.logSwing = min(logSwing, -approx.Log(1-q))
	}
	return d
}

func expm1(q float64) float64 {
	if q <= 1.0/64 {
		return q / (1 - q)
	}
	return approx.Exp(q) - 1
}

// times is a·b, and 0 if either is 0.
func times(a, b float64) float64 {
	if a == 0 || b == 0 {
		return 0
	}
	return float64(a * b)
}

func (a disc) neg() disc { return disc{a.centre.Neg(), a.swing, a.logSwing} }

func (a disc) add(b disc) disc {
	switch {
	case a.isZero():
		return b
	case b.isZero():
		return a
	}
	return newDisc(a.centre.Add(b.centre), a.swing+b.swing, unknown)
}

func (a disc) mul(b disc) disc {
	if a.isZero() || b.isZero() {
		return disc{}
	}
	swing := times(a.centre.Mag(), b.swing) + times(b.centre.Mag(), a.swing) + times(a.swing, b.swing)
	return newDisc(a.centre.Mul(b.centre), swing, a.logSwing+b.logSwing)
}

func (a disc) div(b disc) disc {
	if a.isZero() {
		return a
	}
	centre := a.centre.Div(b.centre)
	return newDisc(centre, (a.swing+times(centre.Mag(), b.swing))/max(b.centre.Mig()-b.swing, 0), a.logSwing+b.logSwing)
}

func (a disc) pow(p interval.Interval) disc {
	n := int(p.Lo)
	switch {
	case p != interval.Point(float64(n)):
		return newDisc(a.centre.Pow(p), unknown, p.Mag()*a.logSwing)
	case n == 0:
		return constant(1)
	case n < 0:
		return newDisc(a.centre.PowInt(n), unknown, p.Mag()*a.logSwing)
	}
	size := interval.Point(a.centre.Mag())
	return newDisc(a.centre.PowInt(n), size.Shift(a.swing).PowInt(n).Sub(size.PowInt(n)).Hi, p.Mag()*a.logSwing)
}

func (a disc) exp() disc { return newDisc(a.centre.Exp(), unknown, a.swing) }
func (a disc) log() disc { return newDisc(a.centre.Log(), a.logSwing, unknown) }
func (a disc) sin() disc { return a.wave(a.centre.Sin(), a.centre.Cos()) }
func (a disc) cos() disc { return a.wave(a.centre.Cos(), a.centre.Sin()) }

func (a disc) wave(value, slope interval.Interval) disc {
	size := func(v interval.Interval) float64 { return min(orUnknown(v.Mag()), 1) }
	e := expm1(a.swing)
	return newDisc(value, e*(float64(size(value)*e)+float64(size(slope)*(e+2)))/(2*(e+1)), unknown)
}

func (a disc) atan() disc {
	d := math.Sqrt(1 + a.centre.Sqr().Lo)
	return newDisc(a.centre.Atan(), a.swing/(d*max(d-a.swing, 0)), unknown)
}

func (a disc) tanh() disc {
	centre := a.centre.Tanh()
	if !(a.swing < 1.5) {
		return disc{centre, unknown, unknown}
	}
	tangent := approx.Sin(a.swing) / approx.Cos(a.swing)
	return newDisc(centre, tangent*(1-centre.Sqr().Lo)/max(1-float64(tangent*centre.Mag()), 0), unknown)
}

// The rules below need a − b, or a, to keep its sign.

func (a disc) abs() disc {
	if a.logSwing == unknown {
		return disc{a.centre.Abs(), unknown, unknown}
	}
	return disc{a.centre.Abs(), a.swing, a.logSwing}
}

func (a disc) sign() disc {
	if a.logSwing == unknown {
		return disc{a.centre.Sign(), unknown, unknown}
	}
	return disc{centre: a.centre.Sign()}
}

func (a disc) min(b disc) disc {
	if a.add(b.neg()).logSwing == unknown {
		return disc{a.centre.Min(b.centre), unknown, unknown}
	}
	return newDisc(a.centre.Min(b.centre), max(a.swing, b.swing), max(a.logSwing, b.logSwing))
}
