// Package tails is the extension for maps with infinitely many branches. It follows docs/mathematics/tails.md.
//
// The branches are those of a digit n = floor(S(x)), where S tends to infinity at a point. The first few dozen are ordinary
// pieces. All the rest, beside that point, are a tail, on which T = U(θ): the phase θ runs from 0 to 1 across each branch,
// and U is an ordinary map. For the Gauss map θ = 1/x − n, and U(θ) = θ.
//
// A tail adds to Lg what U's own transfer operator makes of one function of θ, the sum of g over all the branches. That sum
// has a Taylor model (Lemma J3), so the tail is one more term in each residual and in each mean.
package tails

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/problem"
)

const maxTails = 16

// Map is a map whose pieces and tails tile [0,1].
type Map struct {
	System *dynamics.System // the pieces, for which H1 and H2 are proved
	Tails  []*Tail          // in order
}

// builder collects the tails of a map.
type builder struct {
	ctx       context.Context
	allowance *effort.Allowance
	axis      formula.Axis // of the user's x
	longest   float64      // for the effort: about the longest branch that a tail is to have
	tails     []*Tail
}

// New finds the pieces and the tails of T, and proves their hypotheses. A tail starts where its branches are about 2^−depth
// long, which is a matter of effort.
func New(ctx context.Context, p *problem.Problem, depth int) (*Map, error) {
	b := &builder{ctx: ctx, axis: p.Frame.X, allowance: effort.Allow(ctx, effort.ForMap), longest: 1 / float64(int64(1)<<depth)}
	parts := make([][]dynamics.Part, len(p.Branches))
	for i, branch := range p.Branches {
		t := branch.T.WithoutStairs()
		if branch.Mod1 {
			t = t.Wrapped(formula.UnitAxis)
		}
		var err error
		if parts[i], err = b.addBranch(dynamics.Part{Segment: new(dynamics.Domain(branch, &p.Frame)), Formula: t}, i); err != nil {
			return nil, fmt.Errorf("branch %d: %w", i+1, err)
		}
	}
	for _, t := range b.tails {
		t.noteSlope(b.allowance, p.Branches[t.Branch].Slope)
	}
	if len(b.tails) == 0 {
		return nil, errors.New("no argument of floor, and no wrapped T, is proved to tend to infinity like a power or a logarithm at an exact point")
	}
	system, err := dynamics.FromParts(ctx, p, parts)
	return &Map{system, b.tails}, err
}

// addBranch cuts a branch where the argument of a floor may have a pole, takes off the tails, and splits the rest into parts on
// which T has neither a kink nor a jump.
func (b *builder) addBranch(branch dynamics.Part, index int) (parts []dynamics.Part, err error) {
	arguments := floorArguments(branch.Formula)
	between, err := branch.Split(b.allowance, slices.Concat(arguments, poles(arguments))...)
	if err != nil {
		return nil, err
	}
	if len(arguments) == 0 {
		between = [][]dynamics.Part{{branch}}
	}
	for _, resolved := range between {
		segments, err := b.withoutTails(*resolved[0].Segment, resolved[:len(arguments)], branch.Formula, index)
		if err != nil {
			return nil, err
		}
		for _, segment := range segments {
			split, err := segment.Split(b.allowance, branch.Formula)
			if err != nil {
				return nil, err
			}
			for _, part := range split {
				part[0].Lo, part[0].Hi = explained(part[0].Lo), explained(part[0].Hi)
				parts = append(parts, part[0])
			}
		}
	}
	return parts, nil
}

// withoutTails adds a tail at each end of a segment at which one of the arguments tends to infinity. It returns segments that
// tile the rest.
func (b *builder) withoutTails(rest dynamics.Segment, arguments []dynamics.Part, t *formula.Expr, index int) (all []dynamics.Segment, err error) {
	var cuts [2][]dynamics.End
	whole := rest
	for i, end := range []*dynamics.End{&rest.Lo, &rest.Hi} {
		for _, argument := range arguments {
			d, piles := digitAt(*end, 1-2*i, argument.Formula)
			if !piles {
				continue
			}
			tail, err := b.newTail(rest, d, t)
			if err == nil && len(b.tails) == maxTails {
				err = fmt.Errorf("a map may have at most %d tails", maxTails)
			}
			if err != nil {
				return nil, fmt.Errorf("the branches that pile up at x = %.9g: %w", b.axis.At(d.Point).Ball().Mid, err)
			}
			tail.Branch, b.tails = index, append(b.tails, tail)
			*end = tail.cutEnd()
			for next, found := *end, true; found; next, found = b.cutBefore(rest, tail, len(cuts[i]), whole.Hull().Width()) {
				*end, cuts[i] = next, append(cuts[i], next)
			}
			break
		}
	}
	slices.Reverse(cuts[1])
	ends := slices.Concat(cuts[0][:max(len(cuts[0])-1, 0)], []dynamics.End{rest.Lo, rest.Hi}, cuts[1][min(len(cuts[1]), 1):])
	for i := range len(ends) - 1 {
		rest.Lo, rest.Hi = ends[i], ends[i+1]
		all = append(all, rest)
	}
	return all, nil
}

// cutBefore returns a point inside a segment at which the digit changes, so many branches before a tail, if that is easily found.
// It spares Split the search.
func (b *builder) cutBefore(within dynamics.Segment, t *Tail, branches int, width float64) (dynamics.End, bool) {
	n := t.First - branches
	cut, found := within.IntegerNear(t.argument, t.about(t.guessCut(float64(n), width)), b.allowance)
	return cut, found && t.isLevel(cut, n) && branches < problem.MaxPieces
}

// floorArguments returns the arguments of the innermost floors of e, each once.
func floorArguments(e *formula.Expr) (arguments []*formula.Expr) {
	isFloor := func(s formula.Step) bool { return s.Op == formula.OpFloor }
	for _, step := range e.Steps() {
		if _, a, _ := step.Formula.Last(); isFloor(step) && !a.HasY() && !slices.ContainsFunc(a.Steps(), isFloor) {
			arguments = append(arguments, a)
		}
	}
	return arguments
}

// explained adds to the equation that holds at an end those that follow from it, so that T's value there can be found.
func explained(end dynamics.End) dynamics.End {
	g, level := end.Crossing()
	if g == nil {
		return end
	}
	var equations []formula.Equation
	for _, l := range unwind(g, formula.Constant(level), func(e *formula.Expr) int { return e.Ball(end.At.Ball(), anyPhase).Sign() }) {
		if value := l.value.Value(); value.Defined() {
			equations = append(equations, formula.Equation{Part: l.part, Value: value})
		}
	}
	return end.Knowing(equations)
}
