package charts

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Passage is T from one chart to another: it takes s to t = Offset + Scale·R(s), wherever that lies in (0,1).
type Passage struct {
	From, To      *Chart
	Offset, Scale ball.Ball
	Hull          dynamics.Span // contains those t
	Covered       dynamics.Span // lies in the closure of the image of the whole arc
}

// connect finds Next and the Passages.
func (c *Chart) connect(all []*Chart) {
	for _, to := range all {
		p := &Passage{From: c, To: to, Offset: to.Position(c.image), Scale: c.Length.Div(to.Length).Mul(ball.Exact(float64(c.heading * to.Side)))}
		if equal(c.image, to.Anchor) {
			if p.Offset = (ball.Ball{}); c.heading != to.Side {
				continue
			}
			c.Next = to
		}
		p.Hull, _ = p.Ordered(p.Offset, p.At(1))
		_, p.Covered = p.Ordered(p.Offset, to.Position(c.far))
		if !p.Hull.Misses(dynamics.Unit) {
			p.Hull, c.Passages = p.Hull.Meet(dynamics.Unit), append(c.Passages, p)
		}
	}
	if c.heading < 0 {
		slices.Reverse(c.Passages)
	}
}

// Lands reports whether the tip goes to the tip.
func (p *Passage) Lands() bool { return p.From.Next == p.To }

// Rises reports whether t increases with s.
func (p *Passage) Rises() bool { return p.From.heading == p.To.Side }

// Ordered returns spans round and inside the image of an interval, given the images of its lower and its upper end.
func (p *Passage) Ordered(first, second ball.Ball) (outer, inner dynamics.Span) {
	if !p.Rises() {
		first, second = second, first
	}
	return dynamics.Outer(first.Lo(), second.Hi()), dynamics.Inner(first.Hi(), second.Lo())
}

// At contains the image of a point, or of the tip.
func (p *Passage) At(s float64) ball.Ball {
	if s == 0 {
		return p.Offset
	}
	return p.Model(taylor.Constant(ball.Exact(s))).Range()
}

// Model is a model of the image.
func (p *Passage) Model(s taylor.Model) taylor.Model {
	return taylor.Times(p.Scale, p.From.Rise(s)).Add(taylor.Constant(p.Offset))
}

// Preimage contains the s that goes to t, or the end of the chart whose image is nearest to t (Lemma P1).
func (p *Passage) Preimage(t float64) dynamics.Span {
	c, level := p.From, ball.Exact(t).Sub(p.Offset).Div(p.Scale)
	switch {
	case level.Hi().AtMost(0):
		return dynamics.Point(0)
	case c.top.Hi().Under(level.Lo()):
		return dynamics.Point(1)
	}
	rise := func(s float64) ball.Ball { return c.Rise(taylor.Constant(ball.Exact(s))).Range() }
	bracket := dynamics.Unit
	below, above := c.guessEnds(level)
	for s := range outward(below, -1) {
		if rise(s).Hi().Under(level.Lo()) {
			bracket.Lo = s
			break
		}
	}
	for s := range outward(above, 1) {
		if level.Hi().Under(rise(s).Lo()) {
			bracket.Hi = s
			break
		}
	}
	return bracket
}

// Preimages contains the s that go to a span.
func (p *Passage) Preimages(t dynamics.Span) dynamics.Span {
	return p.Preimage(t.Lo).Join(p.Preimage(t.Hi))
}

// Inverse returns models of the s that goes to t, and of R′ there, for a span in the image of the arc (Lemma L3).
func (p *Passage) Inverse(t dynamics.Span) (s, slope taylor.Model) {
	c := p.From
	level := taylor.Times(ball.Exact(1).Div(p.Scale), taylor.Variable(t.Lo, t.Hi).Sub(taylor.Constant(p.Offset)))
	s = c.guessSeries(level)
	miss := c.Rise(s).Sub(level).Range().Mag()
	reach := guessReach(miss, c.Slope(s))
	s = s.Widen(reach)
	slope = c.Slope(s)
	if within := s.Range(); !within.Lo().Above(0) || !within.Hi().Below(2) || !miss.Div(slope.Range().Lo()).Below(reach.Float()) {
		return taylor.Constant(ball.Undefined()), taylor.Constant(ball.Undefined())
	}
	return s, slope
}

// Cover tiles a span of the chart, and returns a bound on each tile. A tile that starts at the tip ends within the Reach, so
// that the germs hold on it.
func Cover[B any](ctx context.Context, c *Chart, s dynamics.Span, bound func(dynamics.Span) (_ B, loose bool)) []B {
	job := halving.Job[dynamics.Span, B]{
		Bound: func(s dynamics.Span) (B, bool) {
			_ = work.Spend(ctx, 3*c.Cost()) // the caller looks at ctx
			return bound(s)
		},
		Halves: dynamics.Span.Halves, TooLong: tooLong, Budget: coverBudget(),
	}
	var bounds []B
	if s.Lo == 0 {
		s.Lo = min(c.Reach, s.Hi)
		atTip, _ := bound(dynamics.Span{Hi: s.Lo})
		bounds = append(bounds, atTip)
	}
	if s.Lo < s.Hi {
		bounds = job.Cover(ctx, bounds, s)
	}
	return bounds
}
