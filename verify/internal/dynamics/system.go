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

// System is a map for which H1 to H4 are proved, or, if it comes from Laps, what that proves in the place of H1 and H2.
type System struct {
	Frame  problem.Frame
	Pieces []*Piece // in order; the ends of their hulls never decrease
	Open   bool     // the pieces need not tile [0,1], and there may be none
	// With a fibre, sup|∂G/∂y| ≤ Lambda < 1 and sup|G(x,½) − ½| ≤ Kappa ≤ ½.
	Lambda, Kappa ball.Upper
}

// HasFibre reports whether the map has a G.
func (s *System) HasFibre() bool { return len(s.Pieces) > 0 && s.Pieces[0].G != nil }

// Meeting returns the pieces whose closures x may meet. The slice is shared.
func (s *System) Meeting(x Span) []*Piece {
	first := sort.Search(len(s.Pieces), func(i int) bool { return !(s.Pieces[i].Hi.At.Hi < x.Lo) })
	rest := s.Pieces[first:]
	return rest[:sort.Search(len(rest), func(i int) bool { return rest[i].Lo.At.Lo > x.Hi })]
}

// New returns the system of a problem, or the hypothesis that it cannot prove.
func New(ctx context.Context, p *problem.Problem) (*System, error) {
	return assemble(ctx, p, (*System).addBranch)
}

// assemble makes the pieces of each branch by add, and proves H2 to H4. H2 is not asked of a piece that may overflow.
func assemble(ctx context.Context, p *problem.Problem, add branchAdder) (*System, error) {
	s, allowance := &System{Frame: p.Frame}, effort.Allow(ctx, effort.ForMap)
	splitting := effort.Allow(ctx, effort.ForMap)
	for i, b := range p.Branches {
		first := len(s.Pieces)
		if err := add(s, b, p, allowance, splitting); err != nil {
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

// branchAdder appends the pieces of a branch. It has one allowance for the hypotheses, and one for finding the cuts.
type branchAdder func(s *System, b problem.Branch, p *problem.Problem, allowance, splitting *effort.Allowance) error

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

// addBranch proves H1 on each smooth part of a branch, and adds its pieces.
func (s *System) addBranch(b problem.Branch, p *problem.Problem, allowance, splitting *effort.Allowance) error {
	parts, err := s.smoothParts(b, p, splitting)
	if err != nil {
		return err
	}
	limit := float64(maxWeight)
	if p.Format < 2 {
		limit = 1
	}
	for _, part := range parts {
		whole := part.piece()
		if err := whole.orient(); err != nil {
			return err
		}
		if err := whole.proveMonotone(limit, allowance); err != nil {
			return err
		}
		pieces, err := whole.wrapIf(b.Mod1, problem.MaxPieces-len(s.Pieces))
		if err != nil {
			return err
		}
		s.Pieces = append(s.Pieces, pieces...)
	}
	return nil
}

// smoothParts splits a branch at its kinks and jumps, which format 1 does not.
func (s *System) smoothParts(b problem.Branch, p *problem.Problem, splitting *effort.Allowance) ([]resolved, error) {
	whole := resolved{Segment{exactEnd(b.Lo), exactEnd(b.Hi), &s.Frame}, []*formula.Expr{b.T}, p.Format, p.SpareTiedKinks}
	if b.G != nil {
		whole.formulas = append(whole.formulas, b.G)
	}
	parts, ok := whole.split(splitting)
	if p.Format < 2 && len(parts) != 1 {
		parts = []resolved{whole}
	} else if !ok {
		return nil, errTooManyPieces
	}
	for _, part := range parts {
		if slices.ContainsFunc(part.formulas, (*formula.Expr).JumpsInX) {
			return nil, fmt.Errorf("H1: cannot find where sign or floor jumps, for x in %s", part.Place(part.Hull()))
		}
	}
	return parts, nil
}

// piece returns a part of a branch with its derivatives and the images of its ends. Nothing is proved of it yet.
func (r resolved) piece() *Piece {
	p := &Piece{Segment: r.Segment, T: r.formulas[0], DT: r.formulas[0].DX()}
	p.Lo.Image, p.Hi.Image, p.DDT = limitAt(p.T, p.Lo, 1), limitAt(p.T, p.Hi, -1), p.DT.DX()
	if len(r.formulas) > 1 {
		p.G, p.GX, p.GY = r.formulas[1], r.formulas[1].DX(), r.formulas[1].DY()
	}
	return p
}

// orient finds the direction that T has if it is monotone, and with that the formula of w.
func (p *Piece) orient() error {
	order, _ := exact.Compare(p.Hi.Image, p.Lo.Image)
	if order == 0 {
		return fmt.Errorf("H1: T is not proved to have two different finite limits at the ends of %s", p.Place(p.Hull()))
	}
	p.Increasing = order > 0
	p.W = formula.Div(formula.Constant(exact.Int(int64(order))), p.DT)
	p.DW = p.W.DX()
	return nil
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
