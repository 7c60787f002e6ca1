package dynamics

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/problem"
)

// Lemma H6. A segment is cut where a switch of a formula reaches a level. Wherever the cuts lie, a switch is resolved on
// a part only once it is proved to stay on one side there.

// Part is a function on a segment.
type Part struct {
	*Segment
	Formula *formula.Expr
}

// Parts returns segments that tile [0,1], each with a formula that equals e there. They end at the exact cuts of the map,
// and at the kinks and jumps of e that can be found. For an open map they tile each piece.
func (s *System) Parts(ctx context.Context, e *formula.Expr) []Part {
	return s.Observable(ctx, problem.Observable{Formula: e})
}

// Observable is Parts for a formula that may differ from branch to branch. The ends of a branch are exact cuts.
func (s *System) Observable(ctx context.Context, o problem.Observable) (parts []Part) {
	allowance := effort.Allow(ctx, effort.ForMap)
	for first, last := 0, 0; last < len(s.Pieces); last++ {
		if s.Pieces[last].Hi.Exact == nil && !s.Open {
			continue
		}
		whole := resolved{Segment{s.Pieces[first].Lo, s.Pieces[last].Hi, &s.Frame}, []*formula.Expr{o.On(s.Pieces[first].Branch)}, 3, false}
		split, ok := whole.split(allowance)
		if first = last + 1; !ok {
			split = []resolved{whole}
		}
		for _, r := range split {
			parts = append(parts, Part{&r.Segment, r.formulas[0]})
		}
	}
	return parts
}

// resolved is a segment with exact ends, and formulas on it.
type resolved struct {
	Segment
	formulas []*formula.Expr
	format   int  // of the run, which fixes the rules for the sign of a switch
	sparing  bool // Problem.SpareTiedKinks
}

// split returns the parts of r in order, or false if there are too many.
func (r resolved) split(allowance *effort.Allowance) (parts []resolved, ok bool) {
	type task struct {
		resolved
		unresolved []formula.Switch
	}
	for stack := []task{{resolved: r}}; len(stack) > 0; {
		if len(parts)+len(stack) > problem.MaxPieces {
			return nil, false
		}
		t := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		sw, found := t.firstSwitch(t.unresolved)
		if !found {
			parts = append(parts, t.resolved)
		} else if side, stuck := t.sideOf(sw, allowance); stuck == nil {
			stack = append(stack, task{t.onSide(sw, side), t.unresolved})
		} else if cut, found := t.rootNear(sw, stuck.X.Mid(), allowance); found && !t.spares(sw, t.unresolved) {
			left, right := t, t
			left.Hi, right.Lo = cut, cut
			stack = append(stack, right, left)
		} else {
			stack = append(stack, task{t.resolved, append(slices.Clip(t.unresolved), sw)})
		}
	}
	return parts, true
}

// spares reports whether the next switch is to stay uncut. Soundness does not depend on that.
func (r resolved) spares(sw formula.Switch, skip []formula.Switch) bool {
	if !r.sparing || sw.AllIntegers {
		return false
	}
	_, inT := r.formulas[0].FirstSwitch(skip)
	crossing, _ := r.Lo.Crossing()
	return !inT && (crossing == nil || !formula.Same(crossing, sw.Argument)) && sw.Argument.Ball(r.Lo.At.Ball(), ball.Ball{}).HasZero()
}

func (r resolved) firstSwitch(skip []formula.Switch) (formula.Switch, bool) {
	for _, e := range r.formulas {
		if sw, found := e.FirstSwitch(skip); found {
			return sw, true
		}
	}
	return formula.Switch{}, false
}

func (r resolved) onSide(sw formula.Switch, side int) resolved {
	r.formulas = slices.Clone(r.formulas)
	for i, e := range r.formulas {
		r.formulas[i] = e.OnSide(sw, side)
	}
	return r
}

// sideOf proves that a switch lies strictly on one side on the whole segment, or returns where it cannot.
func (r resolved) sideOf(sw formula.Switch, allowance *effort.Allowance) (side int, stuck *Box) {
	g, chosen, above := sw.Argument, false, map[int]func(Span) int{}
	sign := func(level int, x Span) int {
		if above[level] == nil {
			above[level] = r.comparer(g, exact.Int(int64(level)))
		}
		return above[level](x)
	}
	stuck = r.tile(g, allowance, func(x Span, _ ball.Ball) (holds bool) {
		if sw.AllIntegers {
			if !chosen {
				side = effort.Floor(g, x.Mid())
			}
			holds = sign(side, x) > 0 && sign(side+1, x) < 0
		} else {
			here := sign(0, x)
			if !chosen {
				side = min(here, 0)
			}
			holds = here == 2*side+1
		}
		chosen = chosen || holds
		return holds
	})
	return side, stuck
}

// comparer returns a function that gives the strict sign of g − level on x ∩ segment, or 0. Beside an end at which g is
// level, the sign of g′ tells it.
func (r resolved) comparer(g *formula.Expr, level exact.Number) func(x Span) int {
	excess, slope := formula.Sub(g, formula.Constant(level)), g.DX()
	roots := map[int]Span{}
	for side, end := range map[int]End{1: r.Lo, -1: r.Hi} {
		if crossing, value := end.Crossing(); crossing != nil && value.Sub(level).IsZero() && formula.Same(crossing, g) {
			roots[side] = end.At
		}
	}
	return func(x Span) int {
		for _, side := range []int{1, -1} {
			if root, found := roots[side]; found {
				if direction := direction(g, slope, Span{min(x.Lo, root.Lo), max(x.Hi, root.Hi)}); direction != 0 {
					return side * direction
				}
			}
		}
		if r.format < 3 {
			return r.signInFormat2(excess, x)
		}
		return r.Sign(excess, x, ball.Ball{})
	}
}

// signInFormat2 is Sign without two rules at a singular end: the limits of a logarithm, and the flatness of exp(−1/u). They
// would cut a G at kinks that format 2 leaves uncut, and a witness serves only the pieces that it was made for.
func (s *Segment) signInFormat2(e *formula.Expr, x Span) int {
	var y ball.Ball
	x, meets := s.Clip(x)
	if !meets || e.Ball(x.Ball(), y).IsFinite() {
		return s.Sign(e, x, y)
	}
	g, steps := s.endGerm(e, x, y), e.Steps()
	isFlat := func(step formula.Step) bool {
		return step.Op == formula.OpExp && !steps[step.A].Formula.Ball(x.Ball(), y).IsFinite()
	}
	if g.Limit().IsZero() && slices.ContainsFunc(steps, isFlat) {
		return 0
	}
	return g.Sign(g.u.Hi)
}

// direction is 1 or −1 if g is proved to rise or to fall strictly on all of x, and otherwise 0.
func direction(g, slope *formula.Expr, x Span) int {
	if !g.Ball(x.Ball(), ball.Ball{}).IsFinite() {
		return 0
	}
	return slope.Ball(x.Ball(), ball.Ball{}).Sign()
}

// rootNear returns a point of the segment near x at which the switch is at a level: an exact one, or the only one in a
// bracket on which the switch is strictly monotone and crosses the level.
func (s *Segment) rootNear(sw formula.Switch, x float64, allowance *effort.Allowance) (End, bool) {
	g, level := sw.Argument, exact.Int(0)
	if g.JumpsInX() || !allowance.Germs(g, effort.GermsOfASign) {
		return End{}, false
	}
	if sw.AllIntegers {
		level = exact.Int(int64(effort.Round(g, x)))
	}
	rootAt := func(at exact.Number) End {
		end := exactEnd(at)
		end.known = []formula.Equation{{Part: g, Value: level}}
		return end
	}
	for guess := range effort.RootsNear(g, level, x, s.frame.X) {
		if s.holds(guess) && g.Exact(guess).Sub(level).IsZero() {
			return rootAt(guess), true
		}
	}
	sign := func(x float64) int { return g.Ball(ball.Exact(x), ball.Ball{}).Sub(level.Ball()).Sign() }
	slope, core := g.DX(), s.Core()
	for lo, hi := range effort.Brackets(g, x) {
		if bracket := (Span{lo, hi}); core.Lo < lo && hi < core.Hi && sign(lo)*sign(hi) < 0 && direction(g, slope, bracket) != 0 {
			end := rootAt(exact.Unknown(bracket.Ball()))
			end.known = append(end.known, end.known[0].Inner(*end.Exact))
			return end, true
		}
	}
	return End{}, false
}
