package dynamics

import (
	"fmt"
	"maps"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

const (
	maxPieces   = 1024
	maxSegments = 1 << 15 // of one observable, over all pieces, beyond the first on each
)

// Segment is a part of a piece, with what a formula equals there. Its Index is that of the whole piece.
type Segment struct {
	*Piece
	Formula     *formula.Expr
	TooManyCuts bool // a kink or a jump stays in the formula for want of room
}

// CutLimit words the limits on the segments of an observable.
var CutLimit = fmt.Sprintf("%d on one piece of the map, and %d in all", maxPieces, maxSegments)

// OnPieces returns the function that has one formula on each piece.
func (s *System) OnPieces(formulaOn func(*Piece) *formula.Expr) []Segment {
	segments := make([]Segment, len(s.Pieces))
	for i, p := range s.Pieces {
		segments[i] = Segment{Piece: p, Formula: formulaOn(p)}
	}
	return segments
}

// segments cuts the piece at the kinks and jumps in x of an observable. One that cannot be located stays in the formula.
func (p *Piece) segments(e *formula.Expr, room int) []Segment {
	segments, _ := (&splitter{room: room}).split(p, e)
	if len(segments) > 1 {
		for _, s := range segments {
			s.Lo.Image, s.Hi.Image = p.imageOf(s.Lo), p.imageOf(s.Hi)
			s.tabulate()
		}
	}
	return segments
}

// imageOf is T at an end of the piece, or at a cut inside it.
func (p *Piece) imageOf(cut End) exact.Number {
	switch cut.At {
	case p.Lo.At:
		return p.Lo.Image
	case p.Hi.At:
		return p.Hi.Image
	}
	if image, ok := cut.limit(p.T, 1); ok {
		return image
	}
	return exact.Within(p.Image(cut.At))
}

// splitter cuts an interval wherever a switch of a formula changes, innermost first.
type splitter struct {
	room int // how many more cuts it may make
	// A switch that cannot be located stays in the formula, unless its kind is refused.
	refuseKinks, refuseJumps bool
	left                     map[*formula.Expr]bool
	outOfRoom                bool
}

func (s *splitter) split(p *Piece, e *formula.Expr) ([]Segment, error) {
	next, found := formula.NextSwitch(s.left, e)
	if !found {
		return []Segment{{p, e, s.outOfRoom}}, nil
	}
	finder := &crossingFinder{Switch: next, room: s.room}
	switch err := finder.find(p); {
	case err != nil && (s.refuseKinks || s.refuseJumps && next.Jumps):
		return nil, err
	case err != nil:
		s.outOfRoom = s.outOfRoom || finder.room < 0
		outer := s.left
		defer func() { s.left = outer }()
		s.left = map[*formula.Expr]bool{next.Node: true}
		maps.Copy(s.left, outer)
		return s.split(p, e)
	}
	s.room = finder.room
	var segments []Segment
	for _, part := range finder.parts {
		inner, err := s.split(part.Piece, next.Resolve(e, part.level))
		if err != nil {
			return nil, err
		}
		segments = append(segments, inner...)
	}
	return segments, nil
}

// between returns a copy of the piece with other ends.
func (p *Piece) between(lo, hi End) (*Piece, error) {
	part := *p
	part.Lo, part.Hi = lo, hi
	if lo.At.Hi < hi.At.Lo {
		return &part, nil
	}
	return nil, &HypothesisError{"a piece is too short", "its ends cannot be told apart in floating point " + p.Near(lo.At.Mid()),
		"Lengthen it, or give parameters that make it vanish exactly"}
}

func (p *Piece) tooMany() error {
	return &HypothesisError{"too many pieces", fmt.Sprintf("branch %d brings the map past %d monotone pieces", p.Branch, maxPieces),
		"Use a map with fewer"}
}

// smoothParts cuts a branch at the kinks and jumps of T and G, into at most room parts. They have only their ends and formulas.
func smoothParts(branch problem.Branch, number int, frame *problem.Frame, room int) ([]*Piece, error) {
	whole, err := (&Piece{Branch: number, frame: frame}).between(exactEnd(branch.Lo), exactEnd(branch.Hi))
	if err != nil {
		return nil, err
	}
	cutter := &splitter{room: room - 1, refuseKinks: true, refuseJumps: true}
	ofT, err := cutter.split(whole, branch.T)
	if err != nil {
		return nil, err
	}
	cutter.refuseKinks = false // G needs no derivative in x
	var parts []*Piece
	for _, t := range ofT {
		ofG, err := cutter.split(t.Piece, branch.G)
		if err != nil {
			return nil, err
		}
		for _, g := range ofG {
			g.T, g.G = t.Formula, g.Formula
			parts = append(parts, g.Piece)
		}
	}
	return parts, nil
}
