package dynamics

import (
	"context"
	"fmt"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

type box struct{ x, y Span }

// halves splits a box in x or in y, and reports whether it could.
func (b box) halves(inY bool) (first, second box, ok bool) {
	first, second = b, b
	if inY {
		first.y, second.y, ok = b.y.Halves()
	} else {
		first.x, second.x, ok = b.x.Halves()
	}
	return first, second, ok
}

// tile tiles segment × [0,1], from the left, with boxes on which a statement about e holds. If it cannot, it returns the
// box at which it gave up.
func (s *Segment) tile(e *formula.Expr, allowance *effort.Allowance, holds func(x Span, y ball.Ball) bool) (stuck box, ok bool) {
	for stack := []box{{s.Hull(), Unit}}; len(stack) > 0; {
		b := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if allowance.Balls(e, 1) && holds(b.x, b.y.Ball()) {
			continue
		}
		width, height := b.x.Hi-b.x.Lo, b.y.Hi-b.y.Lo
		first, second, ok := b.halves(e.HasY() && effort.HalveInY(width, height, func() bool { return holds(b.x, ball.Exact(b.y.Mid())) }))
		if !ok || effort.TooNarrow(width) || !allowance.Germs(e, 1) {
			return b, false
		}
		stack = append(stack, second, first)
	}
	return box{}, true
}

// cover is tile, with an error that gives the statement and the place.
func (s *Segment) cover(statement string, e *formula.Expr, allowance *effort.Allowance, holds func(x Span, y ball.Ball) bool) error {
	switch b, ok := s.tile(e, allowance, holds); {
	case ok:
		return nil
	case e.HasY():
		return fmt.Errorf("cannot prove that %s for x in %s and y in %s", statement, s.Place(b.x), place(s.frame.Y, b.y))
	default:
		return fmt.Errorf("cannot prove that %s for x in %s", statement, s.Place(b.x))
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

// proveBelow returns a bound, less than limit, of |e| on segment × [0,1].
func (s *Segment) proveBelow(statement string, e *formula.Expr, limit float64, allowance *effort.Allowance) (float64, error) {
	bound := 0.0
	err := s.cover(statement, e, allowance, func(x Span, y ball.Ball) bool {
		size := s.enclose(e, x, y, 0).Mag()
		if size < limit {
			bound = max(bound, size)
		}
		return size < limit
	})
	return bound, err
}

// sharpen lowers a bound of |e| on segment × [0,1]. In each round the open and the settled boxes tile that rectangle.
func (s *Segment) sharpen(e *formula.Expr, bound float64, allowance *effort.Allowance) float64 {
	guide, settled := effort.Sharpen(e, allowance), 0.0
	for open := []box{{s.Hull(), Unit}}; guide.Again(len(open)); {
		for _, b := range open {
			guide.Sample(b.x.Mid(), b.y.Mid())
		}
		var next []box
		worst := settled
		for _, b := range open {
			size := bound
			if value := s.enclose(e, b.x, b.y.Ball(), 0); value.IsFinite() {
				size = min(size, value.Mag())
			}
			worst = max(worst, size)
			if first, second, _ := b.halves(guide.InY()); guide.Loose(size) {
				next = append(next, first, second)
			} else {
				settled = max(settled, size)
			}
		}
		open, bound = next, min(bound, worst)
	}
	return bound
}
