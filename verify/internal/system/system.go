// Package system turns a problem into the pieces of its map, proves the
// standing hypotheses, and encloses formulas, images and preimages on a piece.
// It follows docs/mathematics/map.md.
//
// A System is immutable, and may be used from many goroutines.
package system

import (
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/problem"
)

// System is a map for which H1 to H4 are proved.
type System struct {
	Pieces []*Piece // in order; the ends of their hulls never decrease
	// With a fibre, sup|∂G/∂y| ≤ Lambda < 1 and sup|G(x,½) − ½| ≤ Kappa ≤ ½.
	Lambda, Kappa float64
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
func New(p *problem.Problem) (*System, error) {
	s, work := &System{}, newBudget()
	for i, b := range p.Branches {
		pieces, err := piecesOf(b, problem.MaxPieces-len(s.Pieces), work)
		if err != nil {
			return nil, fmt.Errorf("branch %d: %w", i+1, err)
		}
		s.Pieces = append(s.Pieces, pieces...)
	}
	s.orderCuts()
	for i, piece := range s.Pieces {
		piece.Index = i
		err := piece.proveStaysInInterval()
		if err == nil && s.HasFibre() {
			err = s.proveFibre(piece, work)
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

// piecesOf proves H1 on a whole branch, and returns its pieces.
func piecesOf(b problem.Branch, room int, work *budget) ([]*Piece, error) {
	whole := &Piece{Lo: branchEnd(b.T, b.Lo, 1), Hi: branchEnd(b.T, b.Hi, -1), T: b.T, DT: b.T.DX(), G: b.G}
	whole.DDT = whole.DT.DX()
	if b.G != nil {
		whole.GX, whole.GY = b.G.DX(), b.G.DY()
	}
	order, _ := exact.Compare(whole.Hi.Image, whole.Lo.Image)
	if order == 0 {
		return nil, fmt.Errorf("H1: T is not proved to have two different finite limits at the ends of %v", whole.Hull())
	}
	whole.Increasing = order > 0
	whole.W = formula.Div(formula.Constant(exact.Int(int64(order))), whole.DT)
	whole.DW = whole.W.DX()
	if err := whole.proveExpanding(work); err != nil {
		return nil, err
	}
	first, last := 0, 0
	if b.Mod1 {
		lower, upper := whole.imageEnds()
		low, lowOK := floor(lower)
		high, highOK := floor(upper.Neg())
		if !lowOK || !highOK {
			return nil, fmt.Errorf("H2: cannot decide which integers T crosses on %v", whole.Hull())
		}
		first, last = low, -high-1
	}
	if last-first >= room {
		return nil, fmt.Errorf("the map has more than %d pieces", problem.MaxPieces)
	}
	if !whole.Increasing {
		first, last = last, first
	}
	return whole.split(first, last), nil
}

// branchEnd returns the end at, of a branch that lies on the given side of it.
func branchEnd(t *formula.Expr, at exact.Number, side int) End {
	image := t.Exact(at) // the limit, since a formula is continuous on its domain
	for h := 0x1p-10; !image.Defined() && h > 0x1p-100; h *= 0x1p-20 {
		image = t.Germ(at, side, h, ball.Ball{}).Limit()
	}
	return End{At: Unit.narrow(at.Ball()), Exact: &at, Image: image}
}

// floor returns the greatest integer that is at most a, if that is decided.
func floor(a exact.Number) (int, bool) {
	if !(a.Ball().Mag() < 1<<30 && a.Ball().Rad < 0.25) {
		return 0, false
	}
	n := int(math.Round(a.Ball().Mid))
	sign, decided := exact.Compare(a, exact.Int(int64(n)))
	return n + min(sign, 0), decided
}

// split cuts a branch into pieces, on which the integer below its formula runs
// from first to last.
func (p *Piece) split(first, last int) []*Piece {
	var pieces []*Piece
	for k, start := first, p.Lo; ; k += p.direction() {
		piece, below := *p, exact.Int(int64(k))
		piece.T, piece.Lo = formula.Sub(p.T, formula.Constant(below)), start
		if k != last {
			piece.Hi = p.cut(k + max(p.direction(), 0))
		}
		start = piece.Hi
		piece.Lo.Image, piece.Hi.Image = piece.Lo.Image.Sub(below), piece.Hi.Image.Sub(below)
		if pieces = append(pieces, &piece); k == last {
			return pieces
		}
	}
}

// cut returns the point at which the formula of a branch is k. The point is
// exact if one of two guesses is mapped exactly to k: the solution for an affine
// formula, or the simplest fraction in its enclosure.
func (p *Piece) cut(k int) End {
	level := exact.Int(int64(k))
	end := End{At: p.preimage(float64(k)), Image: level, branch: p, level: level}
	affine := p.Lo.Exact.Add(level.Sub(p.Lo.Image).Div(p.DT.Value()))
	for _, guess := range []exact.Number{affine, exact.FromRat(end.At.simplest())} {
		if p.holds(guess) && p.T.Exact(guess).Sub(level).IsZero() {
			end.At, end.Exact = end.At.narrow(guess.Ball()), &guess
			break
		}
	}
	return end
}
