package dynamics

import (
	"fmt"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/problem"
)

// Lemma L2. What escapes from an open map in one step is cut away: the holes first, so that T need not be defined there, and
// then what T sends out of the interval.

// outsideHoles returns the branch on each interval that the holes leave of its domain, in order.
func outsideHoles(b problem.Branch, p *problem.Problem) ([]problem.Branch, error) {
	rest := []problem.Branch{b}
	for i, hole := range p.Holes {
		var kept []problem.Branch
		decided := true
		less := func(a, b exact.Number) bool {
			sign, ok := exact.Compare(a, b)
			decided = decided && ok
			return sign < 0
		}
		for _, part := range rest {
			if !less(hole.Lo, part.Hi) || !less(part.Lo, hole.Hi) {
				kept = append(kept, part)
				continue
			}
			left, right := part, part
			if left.Hi = hole.Lo; less(left.Lo, left.Hi) {
				kept = append(kept, left)
			}
			if right.Lo = hole.Hi; less(right.Lo, right.Hi) {
				kept = append(kept, right)
			}
		}
		if rest = kept; !decided {
			return nil, fmt.Errorf("cannot order the ends of hole %d against those of the domain and of the other holes", i+1)
		}
	}
	return rest, nil
}

// trimPoles moves each end at which T has no limit inwards, over points that T is proved to send out of the interval.
func (r *resolved) trimPoles() {
	t := r.formulas[0]
	for i, end := range []*End{&r.Lo, &r.Hi} {
		side := 1 - 2*i
		for _, h := range effort.PoleReaches() {
			if limitAt(t, *end, side).Defined() {
				break
			}
			sign := func(e *formula.Expr) int { return e.GermAtRoot(end.known, *end.Exact, side, h, ball.Ball{}).Sign(h) }
			inner := end.Exact.Add(exact.FromFloat(float64(side) * h))
			if r.holds(inner) && (sign(t) < 0 || sign(formula.Sub(t, formula.Constant(exact.Int(1)))) > 0) {
				*end = exactEnd(inner)
			}
		}
	}
}

// clip returns the part of a lap that T maps into [0,1], if there is one.
func (p *Piece) clip() ([]*Piece, error) {
	piece := *p
	bottom, top := &piece.Lo, &piece.Hi
	if !p.Increasing {
		bottom, top = top, bottom
	}
	one := exact.Int(1)
	if !p.Flat && (top.Image.Neg().NonNegative() || bottom.Image.Sub(one).NonNegative()) {
		return nil, nil
	}
	// The margin is by how much an end lies on the inner side of the level, and the span by how much the other end does.
	ends := [2]*End{bottom, top}
	margins, spans := [2]exact.Number{bottom.Image, one.Sub(top.Image)}, [2]exact.Number{top.Image, one.Sub(bottom.Image)}
	for level, margin := range margins {
		switch {
		case margin.NonNegative():
		case margin.Ball().Sign() < 0 && p.Flat:
			return nil, nil
		case margin.Ball().Sign() < 0 && spans[level].Ball().Sign() > 0:
			*ends[level] = p.cut(level)
		default:
			return nil, fmt.Errorf("H2: cannot decide how much of %s T sends out of the interval", p.Place(p.Hull()))
		}
	}
	return []*Piece{&piece}, nil
}
