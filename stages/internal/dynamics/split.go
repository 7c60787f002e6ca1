package dynamics

import (
	"fmt"
	"math"
	"math/big"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

const maxPieces = 1024

func tooManyPieces(branch int) error {
	return &HypothesisError{"too many pieces", fmt.Sprintf("branch %d brings the map past %d monotone pieces", branch, maxPieces),
		"Use a map with fewer"}
}

// piecesOf proves H1 and H2 for a branch, and returns its pieces.
func piecesOf(branch problem.Branch, number int) ([]*Piece, error) {
	whole := &Piece{
		Branch: number,
		Lo:     End{At: branch.Lo.Enclosure(), Exact: &branch.Lo},
		Hi:     End{At: branch.Hi.Enclosure(), Exact: &branch.Hi},
		T:      branch.T, DT: branch.T.DX(), G: branch.G,
	}
	whole.Lo.At, whole.Hi.At = clampUnit(whole.Lo.At), clampUnit(whole.Hi.At)
	if err := whole.requireRoom(); err != nil {
		return nil, err
	}
	whole.branchCore = whole.Core()
	whole.DDT = whole.DT.DX()
	whole.Increasing = whole.DT.Float(whole.Core().Mid(), 0) > 0
	whole.W = formula.Div(formula.Constant(exact.Int(1)), whole.DT)
	if !whole.Increasing {
		whole.W = formula.Neg(whole.W)
	}
	whole.DW = whole.W.DX()
	if whole.G != nil {
		whole.GX, whole.GY = whole.G.DX(), whole.G.DY()
	}
	if err := whole.proveMonotone(); err != nil {
		return nil, err
	}
	if err := whole.findLimit(&whole.Lo, 1); err != nil {
		return nil, err
	}
	if err := whole.findLimit(&whole.Hi, -1); err != nil {
		return nil, err
	}
	whole.tabulate()
	if branch.Mod1 {
		return whole.splitAtIntegers()
	}
	return []*Piece{whole}, whole.proveInsideInterval()
}

func (p *Piece) requireRoom() error {
	if p.Lo.At.Hi < p.Hi.At.Lo {
		return nil
	}
	return &HypothesisError{"a piece is too short", fmt.Sprintf("its ends cannot be told apart in floating point %s", p.near(p.Lo.At.Mid())),
		"Lengthen it, or give parameters that make it vanish exactly"}
}

// findLimit sets the image of an exact end; the piece lies on the given side of it.
func (p *Piece) findLimit(end *End, side int) error {
	if value, ok := p.T.Exact(*end.Exact); ok && value.Enclosure().IsFinite() {
		end.Image = value
		return nil
	}
	if germ, ok := p.T.Germ(*end.Exact, side, germZone, Unit); ok && germ.Power.Enclosure().Lo > 0 {
		end.Image = germ.Constant
		return nil
	}
	return &HypothesisError{"the map leaves the square", "T has no finite limit that can be proved " + p.near(end.At.Mid()),
		"T must be bounded, with at worst a power law such as x^(3/4) at a branch end"}
}

// splitAtIntegers cuts a whole branch where T crosses an integer.
func (p *Piece) splitAtIntegers() ([]*Piece, error) {
	bottom, top := p.ByImage()
	if span := interval.Hull(bottom.Image.Enclosure(), top.Image.Enclosure()); !(span.Width() <= maxPieces+2 && span.Mag() < 1<<40) {
		return nil, tooManyPieces(p.Branch)
	}
	first, okFirst := floor(bottom.Image)
	negatedCeiling, okLast := floor(top.Image.Neg())
	if !okFirst || !okLast {
		return nil, &HypothesisError{"undecided tie", fmt.Sprintf("T is within rounding of an integer at an end of branch %d, but not provably equal to it", p.Branch),
			"Write the formula so that its value there simplifies exactly"}
	}
	last := -negatedCeiling - 1

	pieces := make([]*Piece, last-first+1)
	lower := *bottom
	for k := first; k <= last; k++ {
		upper := *top
		if k < last {
			upper = p.cutAt(k + 1)
		}
		piece := *p
		piece.T = formula.Sub(p.T, formula.Constant(exact.Int(k)))
		from, to := piece.ByImage()
		*from, *to = lower, upper
		from.Image, to.Image = lower.Image.Sub(exact.Int(k)), upper.Image.Sub(exact.Int(k))
		if err := piece.requireRoom(); err != nil {
			return nil, err
		}
		piece.tabulate()
		if p.Increasing {
			pieces[k-first] = &piece
		} else {
			pieces[last-k] = &piece
		}
		lower = upper
	}
	return pieces, nil
}

// cutAt returns the point of a whole branch where T equals k.
func (p *Piece) cutAt(k int64) End {
	cut := End{At: p.preimageOf(float64(k)), Image: exact.Int(k)}
	var candidate exact.Number
	if p.T.AffineInX() {
		length, rise := p.Hi.Exact.Sub(*p.Lo.Exact), p.Hi.Image.Sub(p.Lo.Image)
		candidate = p.Lo.Exact.Add(cut.Image.Sub(p.Lo.Image).Mul(length).Div(rise))
	} else {
		candidate = exact.FromRat(simplestIn(cut.At))
		value, ok := p.T.Exact(candidate)
		if !ok {
			return cut
		}
		if sign, decided := exact.Compare(value, cut.Image); !decided || sign != 0 {
			return cut
		}
	}
	if at, ok := interval.Intersect(cut.At, candidate.Enclosure()); ok {
		cut.At, cut.Exact = at, &candidate
	}
	return cut
}

// floor returns the largest integer that is at most n, and whether that could be decided.
func floor(n exact.Number) (int64, bool) {
	nearest := int64(math.Round(n.Enclosure().Mid()))
	sign, decided := exact.Compare(n, exact.Int(nearest))
	if sign < 0 {
		nearest--
	}
	return nearest, decided && n.Enclosure().Width() < 0.25
}

// simplestIn returns the fraction with the least denominator in x ⊂ [0,1].
func simplestIn(x interval.Interval) *big.Rat {
	return simplestBetween(new(big.Rat).SetFloat64(x.Lo), new(big.Rat).SetFloat64(x.Hi))
}

func simplestBetween(lo, hi *big.Rat) *big.Rat {
	if lo.IsInt() {
		return lo
	}
	whole := new(big.Rat).SetInt(new(big.Int).Quo(lo.Num(), lo.Denom()))
	if next := new(big.Rat).Add(whole, big.NewRat(1, 1)); next.Cmp(hi) <= 0 {
		return next
	}
	inverse := func(r *big.Rat) *big.Rat { return new(big.Rat).Inv(new(big.Rat).Sub(r, whole)) }
	return new(big.Rat).Add(whole, new(big.Rat).Inv(simplestBetween(inverse(hi), inverse(lo))))
}
