package system

import (
	"fmt"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

// budget is the work left for a proof by subdivision, in operations on balls.
type budget int

func newBudget() *budget {
	work := budget(1 << 27)
	return &work
}

// failureCost is the factor by which a failed test, which has tried germs, may
// cost more than one that passes.
const failureCost = 256

// spend takes n operations off the budget, and reports whether it had them.
func (b *budget) spend(n int) bool {
	*b -= budget(n)
	return *b >= 0
}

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

// smallest is the least side of a box that is still halved.
const smallest = 0x1p-64

// cover proves a statement about e on piece × [0,1]: it tiles that with boxes on
// which holds is true. If it cannot, the error gives the statement and a place.
func (p *Piece) cover(statement string, e *formula.Expr, work *budget, holds func(x Span, y ball.Ball) bool) error {
	for stack := []box{{p.Hull(), Unit}}; len(stack) > 0; {
		b := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		if work.spend(e.Size()) && holds(b.x, b.y.Ball()) {
			continue
		}
		// Halve y only if it is the longer side, or if it alone is to blame.
		width, height := b.x.Hi-b.x.Lo, b.y.Hi-b.y.Lo
		inY := e.HasY() && height > width && (height > 0x1p20*width || holds(b.x, ball.Exact(b.y.Mid())))
		first, second, ok := b.halves(inY)
		if !ok || width < smallest || !work.spend(failureCost*e.Size()) {
			if e.HasY() {
				return fmt.Errorf("cannot prove that %s for x in %v and y in %v", statement, b.x, b.y)
			}
			return fmt.Errorf("cannot prove that %s for x in %v", statement, b.x)
		}
		stack = append(stack, second, first)
	}
	return nil
}

// proveDefined proves that each formula is defined on piece × [0,1].
func (p *Piece) proveDefined(statement string, work *budget, formulas ...*formula.Expr) error {
	for _, e := range formulas {
		if err := p.cover(statement, e, work, func(x Span, y ball.Ball) bool { return p.defined(e, x, y) }); err != nil {
			return err
		}
	}
	return nil
}

// proveBelow returns a bound, less than limit, of |e| on piece × [0,1].
func (p *Piece) proveBelow(statement string, e *formula.Expr, limit float64, work *budget) (float64, error) {
	bound := 0.0
	err := p.cover(statement, e, work, func(x Span, y ball.Ball) bool {
		size := p.enclose(e, x, y, 0).Mag()
		if size < limit {
			bound = max(bound, size)
		}
		return size < limit
	})
	return bound, err
}

// sharpen lowers a bound, below 1, of |e| on piece × [0,1]. It halves every box
// whose bound is well above all the values seen, in a few rounds.
func (p *Piece) sharpen(e *formula.Expr, bound float64, work *budget) float64 {
	var attained, settled float64
	open := []box{{p.Hull(), Unit}}
	for round := 0; round < 32 && 0 < len(open) && len(open) <= 1024 && *work > 1<<26; round++ {
		work.spend(2 * len(open) * e.Size())
		for _, b := range open {
			if value := e.Ball(ball.Exact(b.x.Mid()), ball.Exact(b.y.Mid())); value.IsFinite() {
				attained = max(attained, value.Mig())
			}
		}
		enough := attained + min(attained, 1-attained)/256
		var next []box
		worst := settled
		for _, b := range open {
			size := bound
			if value := p.enclose(e, b.x, b.y.Ball(), 0); value.IsFinite() {
				size = min(size, value.Mag())
			}
			worst = max(worst, size)
			if first, second, _ := b.halves(e.HasY() && (round%2 == 1 || !e.HasX())); size > enough {
				next = append(next, first, second)
			} else {
				settled = max(settled, size)
			}
		}
		open, bound = next, min(bound, worst)
	}
	return bound
}

// ProveDefined proves that e is defined on piece × [0,1].
func (p *Piece) ProveDefined(e *formula.Expr) error {
	work := budget(1 << 22)
	return p.proveDefined("the formula is defined", &work, e)
}
