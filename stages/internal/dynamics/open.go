package dynamics

import (
	"fmt"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// This file cuts away what escapes from an open map in one step (Lemma L2).

// outsideHoles returns the branch on each interval that the holes leave of its domain, in order.
func outsideHoles(branch problem.Branch, p *problem.Problem) (_ []problem.Branch, err error) {
	below := func(a, b exact.Number) bool {
		sign, decided := exact.Compare(a, b)
		if !decided && err == nil {
			err = &HypothesisError{"the end of a hole cannot be placed",
				fmt.Sprintf("near x = %s it may lie on either side of the end of a branch, or of another hole", p.Frame.X.Place(a.Enclosure().Mid())),
				"If the two are equal, write them alike; if one moves with a parameter, narrow its range so that they do not cross"}
		}
		return sign < 0
	}
	domains := []problem.Branch{branch}
	for _, hole := range p.Holes {
		var outside []problem.Branch
		keep := func(lo, hi exact.Number) {
			if branch.Lo, branch.Hi = lo, hi; below(lo, hi) {
				outside = append(outside, branch)
			}
		}
		for _, d := range domains {
			if below(d.Lo, hole.Hi) && below(hole.Lo, d.Hi) {
				keep(d.Lo, hole.Lo)
				keep(hole.Hi, d.Hi)
			} else {
				outside = append(outside, d)
			}
		}
		domains = outside
	}
	return domains, err
}

// withoutPoles moves each end at which T has no limit inwards, over points that T is proved to send out of the interval.
func (p *Piece) withoutPoles() *Piece {
	for _, side := range []int{1, -1} {
		for _, reach := range []float64{0x1p-6, 0x1p-12, 0x1p-20, 0x1p-30, 0x1p-40} {
			lo, hi := p.Lo, p.Hi
			end := &lo
			if side < 0 {
				end = &hi
			}
			sign := func(e *formula.Expr) int {
				if germ, ok := end.Germ(e, side, 2*reach); ok {
					return germ.Sign()
				}
				return 0
			}
			if _, bounded := end.limit(p.T, side); bounded {
				break
			}
			if end.At.Width() < reach && (sign(p.T) < 0 || sign(formula.Sub(p.T, formula.Constant(exact.Int(1)))) > 0) {
				*end = exactEnd(exact.FromFloat(end.At.Mid() + float64(float64(side)*reach)))
				if trimmed, err := p.between(lo, hi); err == nil {
					p = trimmed
				}
			}
		}
	}
	return p
}

// clipped returns the part of a lap that T maps into [0,1], if there is one.
func (p *Piece) clipped() ([]*Piece, error) {
	bottom, top := p.ByImage()
	zero, one := exact.Int(0), exact.Int(1)
	if !p.Flat && (exact.AtLeast(zero, top.Image) || exact.AtLeast(bottom.Image, one)) {
		return nil, nil
	}
	part := *p
	newBottom, newTop := part.ByImage()
	switch from, to := bottom.Image.Enclosure(), top.Image.Enclosure(); {
	case p.Flat && (to.Hi < 0 || from.Lo > 1):
		return nil, nil
	case !exact.AtLeast(bottom.Image, zero) && !(from.Hi < 0), !exact.AtLeast(one, top.Image) && !(from.Hi < 1):
		return nil, p.undecidedEnd(*bottom)
	case !exact.AtLeast(one, top.Image) && !(to.Lo > 1), from.Hi < 0 && !(to.Lo > 0):
		return nil, p.undecidedEnd(*top)
	default:
		if from.Hi < 0 {
			*newBottom = p.cut(0)
		}
		if to.Lo > 1 {
			*newTop = p.cut(1)
		}
	}
	piece, err := p.between(part.Lo, part.Hi)
	if err != nil {
		return nil, err
	}
	piece.tabulate()
	return []*Piece{piece}, nil
}
