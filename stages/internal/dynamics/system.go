// Package dynamics turns a problem into monotone pieces, proves the standing hypotheses, and
// encloses images, preimages and formulas on each piece. The proofs are in docs/mathematics/map.md.
package dynamics

import (
	"errors"
	"fmt"
	"sort"

	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// Unit is [0,1].
var Unit = interval.Interval{Lo: 0, Hi: 1}

// System is a map that satisfies H1 and H2 and, if it has a G, H3 and H4. One from Laps has less than H1 and H2.
type System struct {
	Pieces      []*Piece             // in order, tiling [0,1] unless the map is open
	Open        bool                 // there may be gaps between the pieces, and no piece at all
	Contraction float64              // λ ≥ sup|∂G/∂y|, below 1
	Offset      float64              // κ ≥ sup|G(x,½) − ½|
	Observables map[string][]Segment // by name, in order of x
	Frame       problem.Frame        // the user's coordinates; all else here is on the unit square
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
	s, err := build(p, provePieces)
	if err != nil {
		return nil, err
	}
	if err := s.refuseSinks(); err != nil {
		return nil, err
	}
	return s, nil
}

// pieceMaker builds the pieces of T, and proves what is asked of them.
type pieceMaker func(*problem.Problem) (*System, error)

// build adds H3, H4 and the observables to the pieces.
func build(p *problem.Problem, pieces pieceMaker) (*System, error) {
	s, err := pieces.withAdvice(p)
	if err == nil && s.HasFibre() {
		err = s.proveFibres()
	}
	if err != nil {
		return nil, advised(p, err)
	}
	for _, observable := range p.Observables {
		s.addObservable(observable)
	}
	return s, nil
}

// newBase builds the pieces, and proves H1 and H2.
func newBase(p *problem.Problem) (*System, error) { return pieceMaker(provePieces).withAdvice(p) }

func (pieces pieceMaker) withAdvice(p *problem.Problem) (*System, error) {
	s, err := pieces(p)
	if tie, ok := errors.AsType[*endTie](err); ok {
		return nil, tie.advised(p, pieces)
	}
	return s, err
}

func provePieces(p *problem.Problem) (*System, error) {
	s := &System{Frame: p.Frame, Observables: map[string][]Segment{}}
	for i, branch := range p.Branches {
		parts, err := smoothParts(branch, i+1, &s.Frame, maxPieces-len(s.Pieces))
		if err != nil {
			return nil, err
		}
		for _, part := range parts {
			if err := s.addPart(part, branch.Mod1, len(p.Branches) == 1 && len(parts) == 1); err != nil {
				return nil, err
			}
		}
	}
	for i, piece := range s.Pieces {
		piece.Index = i
	}
	return s, nil
}

// NewBase is New for T alone, without the search for sinks.
func NewBase(p *problem.Problem) (*System, error) { return newBase(p) }

// addPart adds the pieces of a smooth part of a branch, which may be the only one.
func (s *System) addPart(part *Piece, wraps, only bool) (err error) {
	if err := part.complete(wraps, (*Piece).proveMonotone); err != nil {
		return err
	}
	pieces := []*Piece{part}
	if wraps {
		pieces, err = part.wrapped()
	} else {
		err = part.proveInsideInterval(only)
	}
	if s.Pieces = append(s.Pieces, pieces...); len(s.Pieces) > maxPieces {
		return part.tooMany()
	}
	return err
}

// addObservable splits an observable at its kinks and jumps.
func (s *System) addObservable(observable problem.Observable) {
	var segments []Segment
	for _, p := range s.Pieces {
		segments = append(segments, p.segments(observable.On(p.Branch-1), min(maxPieces, maxSegments+p.Index-len(segments)))...)
	}
	s.Observables[observable.Name] = segments
}

// HasFibre reports whether the map has a G.
func (s *System) HasFibre() bool { return len(s.Pieces) > 0 && s.Pieces[0].G != nil }

// Locate returns the piece that holds x, up to rounding, or one beside the gap that does. It is for searches only.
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
