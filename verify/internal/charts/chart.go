package charts

import (
	"context"
	"fmt"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Chart is half of an arc: the points x = Anchor + Side·Length·s with 0 < s < 1. On it T is given by its rise
// R(s) = |T(x) − T(tip)|/Length, which increases from 0 and has the slope |T′|. That holds on the whole arc, up to s = 2.
type Chart struct {
	Index  int // the charts are in the order of x, and the charts 2i and 2i + 1 make up an arc
	Piece  *dynamics.Piece
	Anchor exact.Number
	Side   int
	Length ball.Ball

	Next     *Chart     // the chart whose tip is proved to be the image of this one's, if there is one
	Passages []*Passage // to each chart that the image may meet, in the order of s

	// For 0 < s ≤ Reach, R′ lies in s^(Order − 1)·Steep with Steep > 0, and R″ in s^CurveOrder·Curve.
	Reach             float64
	Order, CurveOrder exact.Number
	Steep, Curve      ball.Ball

	Place string // the anchor in the user's coordinate, for a message

	image, far        exact.Number // of the tip, and of the other end of the arc
	heading           int          // the side of its image on which the chart arrives
	offset, linear    exact.Number // R = offset/Length + linear·s + heading·rest/Length
	value, slope, bow *formula.Jet // of T, T′ and T″
	top               ball.Ball    // R(1)
}

// Charts returns the two charts of each arc.
func (arcs Arcs) Charts(ctx context.Context, axis formula.Axis) (all []*Chart, err error) {
	if len(arcs) > maxArcs {
		return nil, tooMany()
	}
	for _, a := range arcs {
		for end, side := range []int{1, -1} {
			c := &Chart{
				Index: len(all), Piece: a.piece, Anchor: a.end[end], Side: side, Length: a.end[1].Sub(a.end[0]).Mul(exact.Half).Ball(),
				image: a.image[end], far: a.image[1-end], heading: side * direction(a.piece),
				Place: fmt.Sprintf("x = %.6g", axis.At(a.end[end]).Ball().Mid),
			}
			if err := work.Spend(ctx, 100*work.GermStep*(a.piece.DDT.Size()+len(arcs))); err != nil {
				return nil, err
			}
			if err := c.expand(); err != nil {
				return nil, err
			}
			all = append(all, c)
		}
	}
	for _, c := range all {
		c.connect(all)
	}
	return all, nil
}

// expand finds the jets and the germs of T at the tip (Lemmas I1 and I2).
func (c *Chart) expand() error {
	p, heading := c.Piece, exact.Int(int64(c.heading))
	c.value, c.slope, c.bow = p.T.Jet(c.Anchor, c.Side), p.DT.Jet(c.Anchor, c.Side), p.DDT.Jet(c.Anchor, c.Side)
	c.offset, c.linear = c.value.Value.Sub(c.image).Mul(heading), c.value.Slope.Mul(heading)
	if p.T.Exact(c.Anchor).Defined() { // T is continuous, so its value is its limit
		c.offset = exact.Int(0)
	}
	c.top, c.Reach = c.Rise(taylor.Constant(ball.Exact(1))).Range(), firstReach
	power, _ := c.Leading(p.DT, c.Reach)
	c.Reach = reachFor(power.Ball().Mid + 1)
	power, c.Steep = c.Leading(p.DT, c.Reach)
	c.Order, c.Steep = power.Add(exact.Int(1)), c.Steep.Mul(ball.Exact(float64(direction(p))))
	c.CurveOrder, c.Curve = c.Leading(p.DDT, c.Reach)
	c.Curve = c.Curve.Mul(c.Length).Mul(heading.Ball())
	// The top is divided by the Length, so a finite one shows that the Length is proved positive.
	if !c.Steep.Lo().Above(0) || !c.Order.Ball().Lo().Above(0) || !c.Curve.IsFinite() || !c.top.IsFinite() {
		return proof.Fail("charts", "T′ and T″ are not proved to behave like powers of the distance from %s", c.Place)
	}
	if c.IsRegular() && !c.CurveOrder.Ball().Lo().Above(-1) {
		return proof.Fail("charts", "T″ is not proved to be integrable beside %s. If parts of the formula or of its slope are infinite there and "+
			"cancel, write it without them: 4*x^3 - 3*x for cos(3*acos(x))", c.Place)
	}
	return nil
}

// Germ returns the germ of a formula at the tip, for s ≤ hi, and its reach as a distance in x.
func (c *Chart) Germ(e *formula.Expr, hi float64) (formula.Germ, float64) {
	reach := c.Length.Hi().Times(hi).Float()
	return e.Germ(c.Anchor, c.Side, reach, ball.Ball{}), reach
}

// Leading returns p and I such that a formula lies in s^p·I, for 0 < s ≤ hi.
func (c *Chart) Leading(e *formula.Expr, hi float64) (exact.Number, ball.Ball) {
	germ, reach := c.Germ(e, hi)
	p, factor := germ.Leading(reach)
	return p, factor.Mul(exact.PowBall(c.Length, p))
}

// Position contains the coordinate of a point, which is exactly 0 for the anchor.
func (c *Chart) Position(x exact.Number) ball.Ball {
	return x.Sub(c.Anchor).Ball().Mul(ball.Exact(float64(c.Side))).Div(c.Length)
}

// Points contains the x of a span of the chart.
func (c *Chart) Points(s dynamics.Span) dynamics.Span {
	return dynamics.SpanOf(c.Anchor.Ball().Add(s.Ball().Mul(c.Length).Mul(ball.Exact(float64(c.Side)))))
}

// Distance is a model of |x − Anchor|, which is what a jet takes.
func (c *Chart) Distance(s taylor.Model) taylor.Model { return taylor.Times(c.Length, s) }

// Rise is a model of R(s).
func (c *Chart) Rise(s taylor.Model) taylor.Model { return c.riseWith(c.linear.Ball(), s) }

func (c *Chart) riseWith(linear ball.Ball, s taylor.Model) taylor.Model {
	rest := taylor.Times(ball.Exact(float64(c.heading)).Div(c.Length), c.value.Rest(c.Distance(s)))
	return rest.Add(taylor.Times(linear, s)).Add(taylor.Constant(c.offset.Ball().Div(c.Length)))
}

// Slope is a model of R′(s) = |T′|.
func (c *Chart) Slope(s taylor.Model) taylor.Model {
	return taylor.Times(ball.Exact(float64(direction(c.Piece))), c.slope.At(c.Distance(s)))
}

// Bow is a model of R″(s).
func (c *Chart) Bow(s taylor.Model) taylor.Model {
	return taylor.Times(c.Length.Mul(ball.Exact(float64(c.heading))), c.bow.At(c.Distance(s)))
}

// Excess returns a function that gives models of R(s) − s and R′(s) − 1, for a chart on which T increases. They keep their
// digits where they are small.
func (c *Chart) Excess() func(s taylor.Model) (step, stretch taylor.Model) {
	linear, constant := c.linear.Sub(exact.Int(1)).Ball(), c.slope.Value.Sub(exact.Int(1)).Ball()
	return func(s taylor.Model) (step, stretch taylor.Model) {
		u := c.Distance(s)
		return c.riseWith(linear, s), c.slope.Rest(u).Add(taylor.Times(c.slope.Slope.Ball(), u)).Add(taylor.Constant(constant))
	}
}

// Multiplier returns the limit of T′ at the tip. It is undefined if there is none.
func (c *Chart) Multiplier() exact.Number {
	germ, _ := c.Germ(c.Piece.DT, c.Reach)
	return germ.Limit()
}

// IsRegular reports whether the Order is exactly 1.
func (c *Chart) IsRegular() bool { return equal(c.Order, exact.Int(1)) }

// Cost returns about the operations in one call each of Rise and Slope.
func (c *Chart) Cost() int { return c.value.Cost() + c.slope.Cost() }

// Power contains s^p for the s > 0 of a span.
func Power(s dynamics.Span, p ball.Ball) ball.Ball {
	if p == (ball.Ball{}) {
		return ball.Exact(1)
	}
	return ball.Hull(ball.Exact(s.Lo).Pow(p), ball.Exact(s.Hi).Pow(p))
}

// PowerOf is a model of m^p, which is 1 for p = 0 whatever the sign of m.
func PowerOf(m taylor.Model, p ball.Ball) taylor.Model {
	if p == (ball.Ball{}) {
		return taylor.Constant(ball.Exact(1))
	}
	return m.Pow(p)
}

// Weight contains w = 1/R′ on a span.
func (c *Chart) Weight(s dynamics.Span) ball.Ball {
	if s.Lo == 0 && s.Hi <= c.Reach {
		return Power(s, exact.Int(1).Sub(c.Order).Ball()).Div(c.Steep)
	}
	return ball.Exact(1).Div(c.Slope(taylor.Variable(s.Lo, s.Hi)).Range())
}
