package ranges

import (
	"context"
	"errors"
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/mean"
)

// flow is the velocity v = (∂T/∂p)/T′ on a piece, for one parameter p. It has a formula as seen from each end, and both
// hold on the whole piece; the one from the nearer end has the better germs.
type flow struct {
	*dynamics.Piece
	ends [2]view
}

// view is v as it is seen from an end e, which moves at the speed ė.
type view struct {
	near     dynamics.Span // holds the end, and some of the piece beside it
	speed    ball.Ball     // c: about ė if T is singular at the end, and otherwise 0
	lag      ball.Ball     // ė − c
	relative *formula.Expr // v + c
}

var errRough = errors.New("it is not proved to depend smoothly on the parameter")

func newFlow(ctx context.Context, piece *dynamics.Piece, p exact.Number) (f flow, err error) {
	f.Piece = piece
	for i, end := range []dynamics.End{piece.Lo, piece.Hi} {
		near, _ := piece.Clip(dynamics.Span{Lo: math.Nextafter(end.At.Lo, -1), Hi: math.Nextafter(end.At.Hi, 2)})
		c, lag := speedOf(piece, end, near, p)
		if !lag.IsFinite() {
			return f, errRough
		}
		f.ends[i] = view{near, c.Ball(), lag, formula.Div(piece.T.Along(p, c), piece.DT)}
		for _, e := range []*formula.Expr{f.ends[i].relative, f.ends[i].relative.DX()} {
			if err := piece.ProveDefined(ctx, e); err != nil {
				return f, errRough
			}
		}
	}
	return f, nil
}

// speedOf returns the speed ė = ∂e/∂p of an end as c + lag, where lag is undefined unless the end has a speed (Lemma U2). The
// number c is 0, unless T is singular near the end. There ∂T/∂p and T′ may be infinite, and ∂T/∂p + c·T′ lets them cancel exactly.
func speedOf(piece *dynamics.Piece, end dynamics.End, near dynamics.Span, p exact.Number) (c exact.Number, lag ball.Ball) {
	if end.Exact != nil {
		c = end.Exact.Derivative(p)
	}
	if c.Defined() && singular(piece.DDT, near) {
		return c, ball.Exact(0)
	}
	rate := end.Rate(p)
	speed := mean.Both(c.Ball(), rate.Ball(end.At.Ball(), ball.Ball{}))
	if end.Exact != nil && singular(piece.DT, near) {
		if c = rate.Exact(*end.Exact); c.Defined() {
			return c, speed.Sub(c.Ball())
		}
	}
	return exact.Int(0), speed
}

// from returns the view from the end that is nearer to x.
func (f *flow) from(x dynamics.Span) *view {
	if x.Mid() < f.Hull().Mid() {
		return &f.ends[0]
	}
	return &f.ends[1]
}

// velocity contains v on x ∩ piece.
func (f *flow) velocity(x dynamics.Span) ball.Ball {
	view := f.from(x)
	return f.Enclose(view.relative, x, ball.Ball{}).Sub(view.speed)
}

// gradient returns v′, in a form that suits x.
func (f *flow) gradient(x dynamics.Span) *formula.Expr { return f.from(x).relative.DX() }

// cost is about the operations in one evaluation of v and v′ on balls.
func (f *flow) cost() int { return f.ends[0].relative.Cost() + f.ends[0].relative.DX().Cost() }
