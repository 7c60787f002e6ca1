package dynamics

import (
	"context"
	"fmt"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/problem"
)

// This file lets an extension choose the parts of a branch that become pieces, and deal with the rest itself.

// Domain returns the domain of a branch.
func Domain(b problem.Branch, frame *problem.Frame) Segment {
	return Segment{exactEnd(b.Lo), exactEnd(b.Hi), frame}
}

// Split is Lemma H6, for a segment with exact ends. It returns parts that tile the segment in order, and for each the
// formulas that equal the given ones there.
func (s Segment) Split(allowance *effort.Allowance, formulas ...*formula.Expr) (parts [][]Part, err error) {
	split, ok := resolved{s, formulas, 3, false}.split(allowance)
	if !ok {
		return nil, fmt.Errorf("a formula has more than %d kinks and jumps for x in %s", problem.MaxPieces, s.Place(s.Hull()))
	}
	parts = make([][]Part, len(split))
	for i, r := range split {
		for _, e := range r.formulas {
			parts[i] = append(parts[i], Part{&r.Segment, e})
		}
	}
	return parts, nil
}

// IntegerNear returns a point inside the segment, near x, at which g is an integer. Its Crossing says which.
func (s *Segment) IntegerNear(g *formula.Expr, x float64, allowance *effort.Allowance) (End, bool) {
	return s.rootNear(formula.Switch{Argument: g, AllIntegers: true}, x, allowance)
}

// Knowing returns an end that has a Crossing, with further equations that hold there.
func (e End) Knowing(equations []formula.Equation) End {
	e.known = slices.Concat(e.known, equations)
	return e
}

// FromParts proves H1 and H2 for T on some parts of each branch, which are in order and need not tile it. Any G is left out.
func FromParts(ctx context.Context, p *problem.Problem, parts [][]Part) (*System, error) {
	s, err := assemble(ctx, p, func(s *System, _ problem.Branch, _ *problem.Problem, allowance, _ *effort.Allowance) error {
		for _, part := range parts[0] {
			if part.Formula.JumpsInX() {
				return fmt.Errorf("H1: cannot find where sign or floor jumps, for x in %s", part.Place(part.Hull()))
			}
			piece := resolved{Segment: *part.Segment, formulas: []*formula.Expr{part.Formula}}.piece()
			if err := piece.orient(); err != nil {
				return err
			}
			if err := piece.proveMonotone(maxWeight, allowance); err != nil {
				return err
			}
			if s.Pieces = append(s.Pieces, piece); len(s.Pieces) > problem.MaxPieces {
				return errTooManyPieces
			}
		}
		parts = parts[1:]
		return nil
	})
	return s, err
}
