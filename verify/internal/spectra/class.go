package spectra

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/problem"
)

// branch is an inverse branch φ that is defined on all of [0,1]. It solves t(φ(z)) = z, and has the weight w(φ(z)) = |φ′(z)|.
type branch struct {
	t, w  *formula.Expr
	start float64 // a value of φ; any number serves where t is one-to-one
}

// wrapped is the branch that solves t = z + level, for a t that rises or falls by the sign.
func wrapped(t *formula.Expr, level, sign int, start float64) branch {
	return branch{formula.Sub(t, formula.Constant(exact.Int(int64(level)))), formula.Div(formula.Constant(exact.Int(int64(sign))), t.DX()), start}
}

// fullBranches returns a branch for each piece, if T maps each onto the interval.
func fullBranches(s *dynamics.System) (branches []branch, err error) {
	for i, p := range s.Pieces {
		low, high := p.Lo.Image, p.Hi.Image
		if !p.Increasing {
			low, high = high, low
		}
		core := p.Core()
		if !low.IsZero() || !high.Sub(exact.Int(1)).IsZero() || !(core.Lo < core.Mid() && core.Mid() < core.Hi) {
			return nil, fmt.Errorf("piece %d, on %s, is not proved to be mapped onto the whole interval", i+1, p.Place(p.Hull()))
		}
		branches = append(branches, branch{p.T, p.W, core.Mid()})
	}
	return branches, nil
}

// circleBranches returns the branches of a map whose one formula has T(x + 1) = T(x) + d for all x, and T′ ≠ 0.
func circleBranches(ctx context.Context, p *problem.Problem) (branches []branch, err error) {
	t := p.Branches[0].T
	turns, _ := shiftOf(t).SmallInt() // 0 unless it is whole
	count := max(turns, -turns)
	if len(p.Branches) != 1 || !p.Branches[0].Mod1 || count < 2 || count > problem.MaxPieces {
		return nil, errors.New("T is not proved to be one formula that winds round the circle a whole number of times")
	}
	// H1 does not show this, since it says nothing at the ends, nor where a kink of G cuts the branch.
	if !bounded(ctx, dynamics.Unit, t, formula.Div(formula.Constant(exact.Int(1)), t.DX())) {
		return nil, errors.New("T is not proved to be continuous on the whole circle, with a slope that is finite and never 0")
	}
	for k, first := 0, guessFirstLevel(t); k < count; k++ {
		b := wrapped(t, first+k, turns/count, 0)
		b.start = guessPreimage(b.t, 0.5, dynamics.Span{Lo: -1, Hi: 2})
		branches = append(branches, b)
	}
	return branches, nil
}

// shift says that a formula has e(x + 1) = sign·e(x) + by. With the sign 0 it says nothing.
type shift struct {
	sign int
	by   exact.Number
}

// shiftOf returns T(x + 1) − T(x), if the form of T shows that to be constant.
func shiftOf(t *formula.Expr) exact.Number {
	steps := t.Steps()
	all := make([]shift, len(steps))
	for i, s := range steps {
		all[i] = shiftOfStep(s, steps[s.A].Formula.Value(), steps[s.B].Formula.Value(), all[s.A], all[s.B])
	}
	if last := all[len(all)-1]; last.sign == 1 {
		return last.by
	}
	return exact.Number{}
}

// shiftOfStep takes the shifts of the operands, and their values if they are constants.
func shiftOfStep(s formula.Step, valueA, valueB exact.Number, a, b shift) shift {
	zero := exact.Int(0)
	power := func(sign, n int) int { return max(sign, 1-2*(n&1)) }
	n, whole := s.Value.SmallInt()
	halfTurns, turns := a.by.Div(exact.Pi).SmallInt()
	is := func(ops ...formula.Op) bool { return slices.Contains(ops, s.Op) }
	switch {
	case is(formula.OpConstant):
		return shift{1, zero}
	case is(formula.OpX):
		return shift{1, exact.Int(1)}
	case a.sign == 0:
	case is(formula.OpAdd) && a.sign == b.sign:
		return shift{a.sign, a.by.Add(b.by)}
	case is(formula.OpSub) && a.sign == b.sign:
		return shift{a.sign, a.by.Sub(b.by)}
	case is(formula.OpNeg):
		return shift{a.sign, a.by.Neg()}
	case is(formula.OpMul) && valueA.Defined():
		return shift{b.sign, b.by.Mul(valueA)}
	case is(formula.OpMul) && valueB.Defined():
		return shift{a.sign, a.by.Mul(valueB)}
	case is(formula.OpDiv) && valueB.Defined():
		return shift{a.sign, a.by.Div(valueB)}
	case is(formula.OpSin, formula.OpCos) && a.sign == 1 && turns:
		return shift{power(-1, halfTurns), zero}
	case !a.by.IsZero():
	case is(formula.OpMul, formula.OpDiv) && b.by.IsZero():
		return shift{a.sign * b.sign, zero}
	case is(formula.OpPow) && whole:
		return shift{power(a.sign, n), zero}
	case is(formula.OpSin, formula.OpAtan, formula.OpTanh): // odd functions
		return a
	case is(formula.OpCos) || is(formula.OpPow, formula.OpExp, formula.OpLog) && a.sign == 1:
		return shift{1, zero}
	}
	return shift{}
}
