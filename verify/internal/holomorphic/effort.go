package holomorphic

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/halving"
)

const newtonSteps = 3

func legBudget() halving.Budget { return halving.Budget{Halvings: new(1 << 13), Depth: 18} }

func shadowBudget() halving.Budget { return halving.Budget{Halvings: new(1 << 13), Depth: 40} }

// cost is about the operations in one evaluation of the formulas on a box.
func cost(formulas []*formula.Expr) (sum int) {
	for _, e := range formulas {
		sum += 4*e.Cost() + 100*e.Size()
	}
	return sum
}

// guessRoom returns a box with room for the lift of a change in z.
func (l *lift) guessRoom(ctx context.Context, change Box) Box {
	room := l.at.Hull(l.at.Add(change.Mul(l.rate(ctx, l.at.Mid()))))
	margin := ball.AtMost(max(room.Re.Rad, room.Im.Rad, 0x1p-40) * 0.75)
	return Box{room.Re.Widen(margin), room.Im.Widen(margin)}
}
