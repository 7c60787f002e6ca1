package transfer

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Operator is a sum of terms, with at most one for each piece of a map.
type Operator []Term

// Term takes g to the function (ω·g)(T_b⁻¹t) on the image of a piece b, and 0 elsewhere. The piece gives the inverse branch
// T_b⁻¹, whose slope has the size w = 1/|T′|. The weight ω is the term's own; in L it is w.
type Term struct {
	*dynamics.Piece
	Weight *formula.Expr // ω
	Limits ball.Ball     // contains ω on the piece; undefined if no bound is known
	Gain   ball.Upper    // ≥ sup|ω|/w, the norm of the term in L¹; +Inf if no bound is known
}

// Of returns the transfer operator L of a map. Its weight is w, so it keeps masses.
func Of(s *dynamics.System) (l Operator) {
	for _, p := range s.Pieces {
		l = append(l, Term{Piece: p, Weight: p.W, Limits: ball.UpTo(p.MaxW), Gain: ball.AtMost(1)})
	}
	return l
}

// Weights contains ω on x ∩ piece.
func (t Term) Weights(x dynamics.Span) ball.Ball { return t.EncloseWithin(t.Weight, x, t.Limits) }

// germCost returns about the operations that Weights spends on germs. It needs them where plain balls fail, as they do for a root
// within rounding of the end of a piece.
func (t Term) germCost(x dynamics.Span) int {
	if t.Weight.Ball(x.Ball(), ball.Ball{}).IsFinite() {
		return 0
	}
	return work.GermStep * t.Weight.Size()
}

// Overlap is an entry of the matrix of L on step functions: the part of the cell From that one piece sends into a given cell.
type Overlap struct {
	From   int
	Length ball.Ball
}

// Overlaps returns, for each cell of a mesh of [0,1], all that is sent into it. The lengths are differences of preimages of
// the edges (Lemma P1).
func Overlaps(ctx context.Context, s *dynamics.System, mesh []dynamics.Span) ([][]Overlap, error) {
	rows := make([][]Overlap, len(mesh))
	for _, p := range s.Pieces {
		image := p.ImageHull()
		next := p.Preimage(dynamics.Point(mesh[piecewise.CellAfter(mesh, image.Lo)].Lo))
		for i := range piecewise.Parts(mesh, image) {
			if err := work.Spend(ctx, p.InverseCost()); err != nil {
				return nil, err
			}
			left, right := next, p.Preimage(dynamics.Point(mesh[i].Hi))
			if next = right; !p.Increasing {
				left, right = right, left
			}
			for j, outer := range piecewise.Parts(mesh, dynamics.Span{Lo: left.Lo, Hi: right.Hi}) {
				inner := outer.Meet(dynamics.Span{Lo: left.Hi, Hi: right.Lo})
				rows[i] = append(rows[i], Overlap{j, ball.Between(inner.Length().Lo().Max(ball.AtLeast(0)), outer.Length().Hi())})
			}
		}
	}
	return rows, nil
}
