package formula

import (
	"math"

	"github.com/ergocert/ergocert/stages/internal/interval"
)

var (
	anyValue     = interval.New(math.Inf(-1), math.Inf(1))
	nonNegative  = interval.New(0, math.Inf(1))
	unitInterval = interval.New(0, 1)
	plusMinusOne = interval.New(-1, 1)
)

// Bounds contains the formula's values on the unit square, wherever it has any. They follow from its form (Lemma G4):
// a function counts with its whole range, so that no bound depends on how sharply a verifier evaluates it.
func (e *Expr) Bounds() interval.Interval {
	code := e.Steps()
	slots := make([]interval.Interval, len(code))
	for i := range code {
		if slots[i] = code[i].bounds(slots[code[i].A], slots[code[i].B]); !(slots[i].Lo <= slots[i].Hi) {
			slots[i] = anyValue
		}
	}
	return slots[len(code)-1]
}

func (in *Step) bounds(a, b interval.Interval) interval.Interval {
	const highestPower, constantRoom = 8, 1e-12
	switch _, rational := in.Value.Rat(); {
	case in.Op == OpConstant && !rational:
		return in.enclosure.Widen(float64(constantRoom*in.enclosure.Mag()) + float64(4*in.enclosure.Width()))
	case in.Op == OpCall:
		return in.f.values
	case in.Op == OpPowInt && (in.nearest < 0 || in.nearest > highestPower):
		return anyValue
	case in.Op == OpPow && in.Value.Floor().Sub(in.Value).IsZero():
		return anyValue
	case in.Op == OpPow:
		return nonNegative
	}
	return in.Interval(a, b, unitInterval)
}
