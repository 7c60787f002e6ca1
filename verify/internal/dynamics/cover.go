package dynamics

import (
	"context"
	"fmt"
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/halving"
)

// tile tiles segment × [0,1], from the left, with boxes on which a statement about e holds. If it cannot, it returns the
// box at which it gave up.
func (s *Segment) tile(e *formula.Expr, allowance *effort.Allowance, holds func(x Span, y ball.Ball) bool) (stuck *Box) {
	job := halving.Job[Box, bool]{
		Bound: func(b Box) (proved, loose bool) {
			proved = allowance.Balls(e, 1) && holds(b.X, b.Y.Ball())
			return proved, !proved && !effort.TooNarrow(b.X.Hi-b.X.Lo) && allowance.Germs(e, 1)
		},
		Halves: func(b Box) (first, second Box, ok bool) {
			onALine := func() bool { return holds(b.X, ball.Exact(b.Y.Mid())) }
			return b.Halves(e.HasY() && effort.HalveInY(b.X.Hi-b.X.Lo, b.Y.Hi-b.Y.Lo, onALine))
		},
	}
	_, stuck = job.Prove(allowance.Context(), nil, Box{s.Hull(), Unit}, func(proved bool) bool { return proved })
	return stuck
}

// cover is tile, with an error that gives the statement and the place.
func (s *Segment) cover(statement string, e *formula.Expr, allowance *effort.Allowance, holds func(x Span, y ball.Ball) bool) error {
	switch b := s.tile(e, allowance, holds); {
	case b == nil:
		return nil
	case e.HasY():
		return fmt.Errorf("cannot prove that %s for x in %s and y in %s", statement, s.Place(b.X), place(s.frame.Y, b.Y))
	default:
		return fmt.Errorf("cannot prove that %s for x in %s", statement, s.Place(b.X))
	}
}

// proveDefined proves that each formula is defined on segment × [0,1].
func (s *Segment) proveDefined(statement string, allowance *effort.Allowance, formulas ...*formula.Expr) error {
	for _, e := range formulas {
		if err := s.cover(statement, e, allowance, func(x Span, y ball.Ball) bool { return s.defined(e, x, y) }); err != nil {
			return err
		}
	}
	return nil
}

// ProveDefined proves that e is defined on segment × [0,1].
func (s *Segment) ProveDefined(ctx context.Context, e *formula.Expr) error {
	return s.proveDefined("the formula is defined", effort.Allow(ctx, effort.ForFormula), e)
}

// ProveBounded proves that e is bounded on segment × [0,1], which is what the statement says.
func (s *Segment) ProveBounded(ctx context.Context, statement string, e *formula.Expr) error {
	_, err := s.proveBelow(statement, e, math.MaxFloat64, effort.Allow(ctx, effort.ForMap))
	return err
}

// proveBelow returns a bound, less than limit, of |e| on segment × [0,1].
func (s *Segment) proveBelow(statement string, e *formula.Expr, limit float64, allowance *effort.Allowance) (ball.Upper, error) {
	var bound ball.Upper
	err := s.cover(statement, e, allowance, func(x Span, y ball.Ball) bool {
		size := s.enclose(e, x, y, 0).Mag()
		if size.Below(limit) {
			bound = bound.Max(size)
		}
		return size.Below(limit)
	})
	return bound, err
}

// sharpen lowers a bound of |e| on segment × [0,1]. In each round the open and the settled boxes tile that rectangle.
func (s *Segment) sharpen(e *formula.Expr, bound ball.Upper, allowance *effort.Allowance) ball.Upper {
	guide, settled := effort.Sharpen(e, allowance), ball.AtMost(0)
	for open := []Box{{s.Hull(), Unit}}; guide.Again(len(open)); {
		for _, b := range open {
			guide.Sample(b.X.Mid(), b.Y.Mid())
		}
		var next []Box
		worst := settled
		for _, b := range open {
			size := bound.Or(s.enclose(e, b.X, b.Y.Ball(), 0).Mag())
			worst = worst.Max(size)
			if first, second, _ := b.Halves(guide.InY()); guide.Loose(size) {
				next = append(next, first, second)
			} else {
				settled = settled.Max(size)
			}
		}
		open, bound = next, bound.Min(worst)
	}
	return bound
}
