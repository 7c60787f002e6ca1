// Package dynamics turns a problem into monotone pieces, proves the standing hypotheses, and
// encloses images, preimages and formulas on each piece. The proofs are in docs/mathematics/map.md.
package dynamics

import (
	"fmt"
	"sort"

	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// Unit is [0,1].
var Unit = interval.Interval{Lo: 0, Hi: 1}

// System is a map that satisfies H1 and H2 and, if it has a G, H3 and H4.
type System struct {
	Pieces      []*Piece      // in order, tiling [0,1]
	Contraction float64       // λ ≥ sup|∂G/∂y|, below 1
	Offset      float64       // κ ≥ sup|G(x,½) − ½|
	Format      int           // the least version of the format that can hold the problem
	Frame       problem.Frame // the user's coordinates; all else here is on the unit square
}

// HypothesisError says which hypothesis could not be proved, where, and what to try.
type HypothesisError struct {
	Hypothesis, Where, Advice string
}

func (e *HypothesisError) Error() string {
	return fmt.Sprintf("%s: %s. %s", e.Hypothesis, e.Where, e.Advice)
}

// New builds the pieces of p and proves the standing hypotheses, or returns a *HypothesisError.
func New(p *problem.Problem) (*System, error) {
	s := &System{Format: p.Format(), Frame: p.Frame}
	for i, branch := range p.Branches {
		pieces, err := piecesOf(branch, i+1)
		if err != nil {
			return nil, err
		}
		s.Pieces = append(s.Pieces, pieces...)
		if len(s.Pieces) > maxPieces {
			return nil, tooManyPieces(i + 1)
		}
	}
	for i, piece := range s.Pieces {
		piece.Index = i
		if piece.MaxW > 1 {
			s.Format = 2
		}
	}
	if s.HasFibre() {
		if err := s.proveFibres(); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// HasFibre reports whether the map has a G.
func (s *System) HasFibre() bool { return s.Pieces[0].G != nil }

// Locate returns the piece that holds x, up to rounding. It is for searches only.
func (s *System) Locate(x float64) *Piece {
	return s.Pieces[sort.Search(len(s.Pieces)-1, func(i int) bool { return x < s.Pieces[i].Hi.At.Hi })]
}

// Meeting returns the consecutive pieces whose closure x may meet. The interval must be defined.
func (s *System) Meeting(x interval.Interval) []*Piece {
	first := sort.Search(len(s.Pieces), func(i int) bool { return s.Pieces[i].Hi.At.Hi >= x.Lo })
	end := first
	for end < len(s.Pieces) && s.Pieces[end].Lo.At.Lo <= x.Hi {
		end++
	}
	return s.Pieces[first:end]
}
