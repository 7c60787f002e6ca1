package plane

import (
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

type orbitPrograms struct{ height, slopes, centre byPiece }

func newOrbitPrograms(s *dynamics.System) orbitPrograms {
	return orbitPrograms{
		programs(s, func(p *dynamics.Piece) []*formula.Expr { return []*formula.Expr{p.G} }),
		programs(s, func(p *dynamics.Piece) []*formula.Expr { return []*formula.Expr{p.G, p.GX, p.GY, p.DT} }),
		programs(s, func(p *dynamics.Piece) []*formula.Expr { return []*formula.Expr{p.G, p.T} }),
	}
}

// orbit encloses g(x,y), the height of Fᴺ(x,y), over one strip.
type orbit struct {
	steps     []orbitStep
	hasSlopes bool
	shares    []ball.Lower // scratch
}

type orbitStep struct {
	piece                     *dynamics.Piece
	x                         dynamics.Span // contains this iterate of the strip
	heights, slopes, centres  frames
	height, slope, centreLine *formula.Frame
}

func newOrbit(p orbitPrograms, iterate int) *orbit {
	o := &orbit{steps: make([]orbitStep, iterate)}
	for k := range o.steps {
		o.steps[k] = orbitStep{heights: p.height.frames(), slopes: p.slopes.frames(), centres: p.centre.frames()}
	}
	return o
}

// follow moves to another strip.
func (o *orbit) follow(s strip) {
	x := s.x
	for k, p := range s.path {
		if k > 0 {
			x, _ = p.Clip(s.path[k-1].Image(x))
		}
		step := &o.steps[k]
		step.piece, step.x, step.height = p, x, step.heights.at(p, x)
	}
	o.hasSlopes = false
}

// height returns a finite ball that contains g on the strip × y.
func (o *orbit) height(y dynamics.Span) ball.Ball {
	value := y.Ball()
	for k := range o.steps {
		step := &o.steps[k]
		next := step.height.Eval(value)[0]
		if !next.IsFinite() {
			next = step.piece.Enclose(step.piece.G, step.x, value)
		}
		value = inUnit(next)
	}
	return value
}

// linearModel says that |g − (c + a·s + b·t)| ≤ e on a rectangle with coordinates (s,t) in [−1,1]², where
// level is c ± e, and p ≥ q are |a| and |b| in some order. It says nothing unless level is finite.
type linearModel struct {
	level   ball.Ball
	p, q    float64
	bentInY bool // halving y would help more than halving x
}

// flattest is the least slope p of a model that is of use. Lemma Q2 divides by p.
const flattest = 0x1p-200

// linear returns the model of the mean value theorem on the strip × y, with derivatives by the chain rule.
func (o *orbit) linear(y dynamics.Span) linearModel {
	if !o.hasSlopes {
		x := centre(o.steps[0].x)
		for k := range o.steps {
			step := &o.steps[k]
			step.slope, step.centreLine = step.slopes.at(step.piece, step.x), step.centres.at(step.piece, dynamics.SpanOf(x))
			x = step.centreLine.Eval(half)[1]
		}
		o.hasSlopes = true
	}
	// dx, a and b are the derivatives of the iterate of x in s, and of the height in s and in t.
	heights, level := y.Ball(), centre(y)
	dx, a, b := o.steps[0].x.Length().Mul(half), ball.Exact(0), y.Length().Mul(half)
	for k := range o.steps {
		values := o.steps[k].slope.Eval(heights)
		g, gx, gy, dt := values[0], values[1], values[2], values[3]
		heights, a, b, dx = inUnit(g), gx.Mul(dx).Add(gy.Mul(a)), gy.Mul(b), dt.Mul(dx)
		level = o.steps[k].centreLine.Eval(level)[0]
	}
	m := linearModel{level.Widen(a.Radius()).Widen(b.Radius()), max(math.Abs(a.Mid), math.Abs(b.Mid)), min(math.Abs(a.Mid), math.Abs(b.Mid)), halveY(a.Rad, b.Rad, level.Rad)}
	if !(flattest < m.p && m.p <= math.MaxFloat64) {
		return linearModel{level: ball.Undefined()}
	}
	if negligible(m.q, m.p) {
		m.level, m.q = m.level.Widen(ball.AtMost(m.q)), 0
	}
	return m
}

// shares appends, for the rows from low to high, which hold all values of g, lower bounds on the share of
// the rectangle that lands in each (Lemma Q2). It also returns about their sum.
func (m linearModel) shares(shares []ball.Lower, rows proof.Grid, low, high int) (_ []ball.Lower, placed float64) {
	if !m.level.IsFinite() {
		return shares, 0
	}
	below := ball.Exact(0) // the share under the row
	for row := low; row <= high; row++ {
		upTo := ball.Exact(1)
		if row < high {
			lo, hi := ball.Exact(rows.Edge(row + 1)).Sub(m.level).Ends()
			upTo = ball.Hull(m.distribution(lo), m.distribution(hi))
		}
		share := upTo.Sub(below).Lo().Max(ball.AtLeast(0))
		shares, placed, below = append(shares, share), placed+share.Float(), upTo
	}
	return shares, placed
}

// distribution returns a ball that contains Φ(z), the share of the rectangle on which a·s + b·t ≤ z. For 0 ≤ z ≤ p + q the
// cases of Lemma Q2 join into ½ + z/(2p) − max(z − p + q, 0)²/(8pq).
func (m linearModel) distribution(z float64) ball.Ball {
	one, p, q := ball.Exact(1), ball.Exact(m.p), ball.Exact(m.q)
	switch lo, hi := p.Add(q).Ends(); {
	case z < 0:
		return one.Sub(m.distribution(-z))
	case z >= hi:
		return one
	case z > lo:
		return ball.Hull(m.distribution(lo), one)
	}
	value := half.Add(half.Mul(ball.Exact(z)).Div(p))
	if past := ball.Exact(z).Sub(p).Add(q); m.q > 0 && !past.Hi().AtMost(0) {
		value = value.Sub(past.Max(ball.Exact(0)).Sqr().Div(ball.Exact(8).Mul(p).Mul(q)))
	}
	return value
}
