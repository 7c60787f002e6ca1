package plane

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

// byPiece holds a program for each piece.
type byPiece []*formula.Program

func programs(s *dynamics.System, formulas func(*dynamics.Piece) []*formula.Expr) byPiece {
	result := make(byPiece, len(s.Pieces))
	for i, p := range s.Pieces {
		result[i] = formula.NewProgram(formulas(p)...)
	}
	return result
}

// frames holds one goroutine's frames of those programs, made when they are first used.
type frames struct {
	programs byPiece
	made     []*formula.Frame
}

func (b byPiece) frames() frames { return frames{b, make([]*formula.Frame, len(b))} }

// at returns the piece's frame, set to x.
func (f frames) at(p *dynamics.Piece, x dynamics.Span) *formula.Frame {
	if f.made[p.Index] == nil {
		f.made[p.Index] = f.programs[p.Index].NewFrame()
	}
	f.made[p.Index].SetX(x.Ball())
	return f.made[p.Index]
}

var half = ball.Exact(0.5)

// centre returns a ball that contains the midpoint of s.
func centre(s dynamics.Span) ball.Ball { return ball.Exact(s.Lo).Add(ball.Exact(s.Hi)).Mul(half) }

// inUnit cuts an enclosure of a value of G down to [0,1], as H4 allows.
func inUnit(y ball.Ball) ball.Ball {
	if !y.IsFinite() {
		return dynamics.Unit.Ball()
	}
	if y.Mid < y.Rad || y.Mid+y.Rad > 1 {
		return ball.Between(y.Lo().Max(ball.AtLeast(0)), y.Hi().Min(ball.AtMost(1)))
	}
	return y
}
