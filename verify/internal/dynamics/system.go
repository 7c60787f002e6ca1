// Package dynamics turns a problem into the pieces of its map, proves the
// standing hypotheses, and encloses formulas, images and preimages on a piece.
// It follows docs/mathematics/map.md.
//
// A System is immutable, and may be used from many goroutines.
package dynamics

import (
	"context"
	"fmt"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/problem"
)

// System is a map for which H1 to H4 are proved.
type System struct {
	Frame  problem.Frame
	Pieces []*Piece // in order; the ends of their hulls never decrease
	// With a fibre, sup|∂G/∂y| ≤ Lambda < 1 and sup|G(x,½) − ½| ≤ Kappa ≤ ½.
	Lambda, Kappa ball.Upper
}

// HasFibre reports whether the map has a G.
func (s *System) HasFibre() bool { return s.Pieces[0].G != nil }

// Meeting returns the pieces whose closures x may meet. The slice is shared.
func (s *System) Meeting(x Span) []*Piece {
	first := sort.Search(len(s.Pieces), func(i int) bool { return !(s.Pieces[i].Hi.At.Hi < x.Lo) })
	rest := s.Pieces[first:]
	return rest[:sort.Search(len(rest), func(i int) bool { return rest[i].Lo.At.Lo > x.Hi })]
}

// New returns the system of a problem, or the hypothesis that it cannot prove.
func New(ctx context.Context, p *problem.Problem) (*System, error) {
	s, allowance := &System{Frame: p.Frame}, effort.Allow(ctx, effort.ForMap)
	splitting := effort.Allow(ctx, effort.ForMap)
	for i, b := range p.Branches {
		first := len(s.Pieces)
		if err := s.addBranch(b, p, allowance, splitting); err != nil {
			return nil, fmt.Errorf("branch %d: %w", i+1, err)
		}
		for _, piece := range s.Pieces[first:] {
			piece.Branch = i
		}
	}
	s.orderCuts()
	for i, piece := range s.Pieces {
		piece.Index, piece.starts = i, piece.rough().Tabulate(len(s.Pieces))
		err := piece.proveStaysInInterval()
		if err == nil && s.HasFibre() {
			err = s.proveFibre(piece, allowance)
		}
		if err != nil {
			return nil, fmt.Errorf("piece %d: %w", i+1, err)
		}
	}
	return s, nil
}

// orderCuts narrows the enclosures of the cuts by the order of the cuts.
func (s *System) orderCuts() {
	var lo, hi float64 = 0, 1
	for _, p := range s.Pieces {
		p.Lo.At.Lo = max(p.Lo.At.Lo, lo)
		p.Hi.At.Lo = max(p.Hi.At.Lo, p.Lo.At.Lo)
		lo = p.Hi.At.Lo
	}
	for _, p := range slices.Backward(s.Pieces) {
		p.Hi.At.Hi = min(p.Hi.At.Hi, hi)
		p.Lo.At.Hi = min(p.Lo.At.Hi, p.Hi.At.Hi)
		hi = p.Lo.At.Hi
	}
}

var errTooManyPieces = fmt.Errorf("the map has more than %d pieces", problem.MaxPieces)

// In format 2 the bound on w only keeps its products finite.
const maxWeight = 0x1p100

// addBranch splits a branch at its kinks and jumps, which format 1 does not, and adds the pieces of each part.
func (s *System) addBranch(b problem.Branch, p *problem.Problem, allowance, splitting *effort.Allowance) error {
	whole := resolved{Segment{exactEnd(b.Lo), exactEnd(b.Hi), &s.Frame}, []*formula.Expr{b.T}, p.Format, p.SpareTiedKinks}
	if b.G != nil {
		whole.formulas = append(whole.formulas, b.G)
	}
	parts, ok := whole.split(splitting)
	limit := float64(maxWeight)
	if p.Format < 2 {
		if limit = 1; len(parts) != 1 {
			parts = []resolved{whole}
		}
	} else if !ok {
		return errTooManyPieces
	}
	for _, part := range parts {
		if slices.ContainsFunc(part.formulas, (*formula.Expr).JumpsInX) {
			return fmt.Errorf("H1: cannot find where sign or floor jumps, for x in %s", part.Place(part.Hull()))
		}
		pieces, err := piecesOf(part, b.Mod1, limit, problem.MaxPieces-len(s.Pieces), allowance)
		if err != nil {
			return err
		}
		s.Pieces = append(s.Pieces, pieces...)
	}
	return nil
}

// piecesOf proves H1 on a part of a branch, and returns its pieces.
func piecesOf(part resolved, wrap bool, limit float64, room int, allowance *effort.Allowance) ([]*Piece, error) {
	whole := &Piece{Segment: part.Segment, T: part.formulas[0], DT: part.formulas[0].DX()}
	whole.Lo.Image, whole.Hi.Image, whole.DDT = limitAt(whole.T, whole.Lo, 1), limitAt(whole.T, whole.Hi, -1), whole.DT.DX()
	if len(part.formulas) > 1 {
		whole.G, whole.GX, whole.GY = part.formulas[1], part.formulas[1].DX(), part.formulas[1].DY()
	}
	order, _ := exact.Compare(whole.Hi.Image, whole.Lo.Image)
	if order == 0 {
		return nil, fmt.Errorf("H1: T is not proved to have two different finite limits at the ends of %s", whole.Place(whole.Hull()))
	}
	whole.Increasing = order > 0
	whole.W = formula.Div(formula.Constant(exact.Int(int64(order))), whole.DT)
	whole.DW = whole.W.DX()
	if err := whole.proveMonotone(limit, allowance); err != nil {
		return nil, err
	}
	first, last := 0, 0
	if wrap {
		lower, upper := whole.imageEnds()
		low, lowOK := floor(lower)
		high, highOK := floor(upper.Neg())
		if !lowOK || !highOK {
			return nil, fmt.Errorf("H2: cannot decide how often T wraps round on %s", whole.Place(whole.Hull()))
		}
		first, last = low, -high-1
	}
	if last-first >= room {
		return nil, errTooManyPieces
	}
	if !whole.Increasing {
		first, last = last, first
	}
	return whole.wrap(first, last), nil
}

// limitAt returns the limit of t at an exact end, from the given side. Where t has a value that is the limit, since a
// formula without jumps is continuous on its domain.
func limitAt(t *formula.Expr, end End, side int) exact.Number {
	limit := t.Given(end.known).Exact(*end.Exact)
	for _, h := range effort.LimitReaches() {
		if !limit.Defined() {
			limit = t.GermAtRoot(end.known, *end.Exact, side, h, ball.Ball{}).Limit()
		}
	}
	return limit
}
