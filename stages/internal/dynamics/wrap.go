package dynamics

import (
	"math"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// largestLevel bounds the integers at which a formula is cut.
const largestLevel = 1 << 30

// wrapped cuts a monotone part of a branch where T crosses an integer.
func (p *Piece) wrapped() ([]*Piece, error) {
	bottom, top := p.ByImage()
	switch span := interval.Hull(bottom.Image.Enclosure(), top.Image.Enclosure()); {
	case !(span.Width() <= maxPieces+2):
		return nil, p.tooMany()
	case !(span.Mag() < largestLevel):
		return nil, &HypothesisError{"T is too large to wrap", "it is over 10⁹ times the length of the interval " + p.Near(p.Lo.At.Mid()),
			"Take a whole multiple of that length off its formula"}
	}
	first, ok := floor(bottom.Image)
	if !ok {
		return nil, p.undecidedEnd(*bottom)
	}
	negatedCeiling, ok := floor(top.Image.Neg())
	if !ok {
		return nil, p.undecidedEnd(*top)
	}
	last := max(first, -negatedCeiling-1) // they cross only if T is a constant integer

	pieces := make([]*Piece, last-first+1)
	lower := *bottom
	for k := first; k <= last; k++ {
		upper := *top
		if k < last {
			upper = p.cut(k + 1)
		}
		lo, hi, place := lower, upper, k-first
		if !p.Increasing {
			lo, hi, place = upper, lower, last-k
		}
		piece, err := p.between(lo, hi)
		if err != nil {
			return nil, err
		}
		piece.T = formula.Sub(p.T, formula.Constant(exact.Int(k)))
		piece.Lo.Image, piece.Hi.Image = lo.Image.Sub(exact.Int(k)), hi.Image.Sub(exact.Int(k))
		piece.tabulate()
		pieces[place], lower = piece, upper
	}
	return pieces, nil
}

// cut returns the point at which T crosses an integer.
func (p *Piece) cut(k int64) End {
	end := p.endAt(root{p.T, exact.Int(k), p.direction(), p.Core()}, p.Bracket(interval.Point(float64(k))))
	end.Image = exact.Int(k)
	return end
}

func (p *Piece) direction() int {
	if p.Increasing {
		return 1
	}
	return -1
}

// floor returns the largest integer that is at most n, and whether that could be decided.
func floor(n exact.Number) (int64, bool) {
	whole := n.Floor()
	return int64(math.Round(whole.Enclosure().Mid())), whole.IsExact()
}
