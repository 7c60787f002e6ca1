package ulam

import (
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// pieceFormulas are the formulas of one piece, grouped as they are evaluated.
type pieceFormulas struct {
	height *formula.Program // G
	jet    *formula.Program // G, ∂G/∂x and ∂G/∂y
}

func compile(system *dynamics.System) []pieceFormulas {
	formulas := make([]pieceFormulas, len(system.Pieces))
	for i, p := range system.Pieces {
		formulas[i] = pieceFormulas{formula.NewProgram(p.G), formula.NewProgram(p.G, p.GX, p.GY)}
	}
	return formulas
}

// frames evaluate the formulas of one piece at one step.
type frames struct{ height, centre, jet *formula.Frame }

// step is the k-th step of the orbits that start in an interval X of a strip.
type step struct {
	*frames
	byPiece []*frames
	piece   *dynamics.Piece
	stretch interval.Interval // contains (T^k)′ on X
}

// orbit encloses the height g(x,y) of Fⁿ(x,y) on rectangles of one strip. What depends on x alone is
// done once, and serves every y.
type orbit struct {
	formulas []pieceFormulas
	steps    []step
	x        interval.Interval // X
}

func newOrbit(formulas []pieceFormulas, n int) *orbit {
	o := &orbit{formulas: formulas, steps: make([]step, n)}
	for k := range o.steps {
		o.steps[k].byPiece = make([]*frames, len(formulas))
	}
	return o
}

// setStrip prepares for height, and for setX.
func (o *orbit) setStrip(s *strip) {
	for k, piece := range s.pieces {
		step := &o.steps[k]
		if step.byPiece[piece.Index] == nil {
			f := o.formulas[piece.Index]
			step.byPiece[piece.Index] = &frames{f.height.NewFrame(), f.height.NewFrame(), f.jet.NewFrame()}
		}
		step.piece, step.frames = piece, step.byPiece[piece.Index]
		step.height.SetX(s.x[k])
	}
}

// height contains g on strip × y.
func (o *orbit) height(y interval.Interval) interval.Interval {
	for k := range o.steps {
		y = o.steps[k].height.Eval(y)[0].Within(dynamics.Unit) // H4
	}
	return y
}

// setX prepares for model, on an interval of the strip.
func (o *orbit) setX(x interval.Interval) {
	o.x = x
	centre, stretch := x.Centre(), interval.Point(1)
	for k := range o.steps {
		step := &o.steps[k]
		piece := step.piece
		x, _ = interval.Intersect(x, piece.Core())
		step.jet.SetX(x)
		step.centre.SetX(centre)
		step.stretch = stretch
		if k < len(o.steps)-1 {
			stretch = stretch.Mul(piece.DT.Interval(x, dynamics.Unit))
			x, centre = piece.Image(x), piece.T.Interval(centre, dynamics.Unit)
		}
	}
}

// model returns an enclosure of g on X × y, and a linear model of it there by the mean value theorem.
// The model is not finite where a derivative is not.
func (o *orbit) model(y interval.Interval) (interval.Interval, linear) {
	halfX, halfY := o.x.Length().Scale(0.5), y.Length().Scale(0.5)
	centre, dx, dy := y.Centre(), interval.Point(0), interval.Point(1)
	for k := range o.steps {
		step := &o.steps[k]
		jet := step.jet.Eval(y)
		if k == 0 {
			dx, dy = jet[1], jet[2]
		} else {
			dx, dy = jet[1].Mul(step.stretch).Add(jet[2].Mul(dx)), jet[2].Mul(dy)
		}
		y, centre = jet[0].Within(dynamics.Unit), step.centre.Eval(centre)[0]
	}
	a, b := dx.Mul(halfX), dy.Mul(halfY)
	return y, linear{c: centre.Mid(), a: a.Mid(), b: b.Mid(), errorC: centre.Rad(), errorA: a.Rad(), errorB: b.Rad(),
		finite: centre.IsFinite() && a.IsFinite() && b.IsFinite()}
}
