package dynamics

import (
	"fmt"
	"math"

	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

// floor returns the greatest integer that is at most a, if that is decided.
func floor(a exact.Number) (int, bool) {
	if !(a.Ball().Mag().Below(1<<30) && a.Ball().Rad < 0.25) {
		return 0, false
	}
	n := int(math.Round(a.Ball().Mid))
	excess := a.Sub(exact.Int(int64(n)))
	sign, decided := excess.Sign()
	return n + min(sign, 0), decided || excess.NonNegative()
}

// wrapIf returns the pieces of a monotone part of a branch, of which there is room for so many.
func (p *Piece) wrapIf(wraps bool, room int) ([]*Piece, error) {
	first, last := 0, 0
	if wraps {
		lower, upper := p.imageEnds()
		low, lowOK := floor(lower)
		high, highOK := floor(upper.Neg())
		if !lowOK || !highOK {
			return nil, fmt.Errorf("H2: cannot decide how often T wraps round on %s", p.Place(p.Hull()))
		}
		first, last = low, max(low, -high-1) // they cross only if T is a constant integer
	}
	if last-first >= room {
		return nil, errTooManyPieces
	}
	if !p.Increasing {
		first, last = last, first
	}
	return p.wrap(first, last), nil
}

// wrap cuts a branch into pieces, on which the integer below its formula runs
// from first to last.
func (p *Piece) wrap(first, last int) []*Piece {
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

// cut returns the point at which the formula of a branch is k. It is exact if a guess is mapped exactly to k.
func (p *Piece) cut(k int) End {
	level := exact.Int(int64(k))
	end := End{At: p.preimage(float64(k)), Image: level, branch: p, known: []formula.Equation{{Part: p.T, Value: level}}}
	for guess := range effort.Roots(p.T, level, end.At.Lo, end.At.Hi, p.frame.X) {
		if p.holds(guess) && p.T.Exact(guess).Sub(level).IsZero() {
			end.At, end.Exact = end.At.narrow(guess.Ball()), &guess
			break
		}
	}
	return end
}
