package mixing

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
)

// cheapParts is the work past which no further iterate is tried, once one gives a good A.
const cheapParts = 60_000

// iterates are the iterates tried first, in order.
var iterates = []int{1, 2, 3, 4, 5, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 40, 48, 56, 64}

// Options are the lists of inequalities from which a witness may be chosen.
type Options struct {
	lists []Inequalities
	Drift float64 // δ_box of Lemma U4
}

// Search tries rising iterates of T. If none has A < 1, the error is a *dynamics.HypothesisError that says why.
func Search(ctx context.Context, system *dynamics.System) (Options, error) {
	return search(ctx, system, baseLeaves, cheapParts)
}

// SearchBlurred is Search for a map that is known only to within about blur. A cut counts in each leaf that its enclosure
// meets, so the leaves are longer. The search is brief too, since it takes many runs to cover a range.
func SearchBlurred(ctx context.Context, system *dynamics.System, blur float64) (Options, error) {
	base := baseLeaves
	for base > baseLeaves/leafChunk && float64(base)*blur > 1.0/16 {
		base /= 2
	}
	return search(ctx, system, base, cheapParts/8)
}

func search(ctx context.Context, system *dynamics.System, base int, cheapParts float64) (Options, error) {
	s := &searcher{weigher: newWeigher(system), base: base, cheapParts: cheapParts, bestA: math.Inf(1), bestVariation: math.Inf(1)}
	err := s.try(ctx, iterates, s.enough)
	if err == nil && len(s.options) == 0 && s.overBudget > 0 {
		// Where T contracts along a part of a cycle, A is small only at the multiples of its period, which the list may skip.
		var skipped []int
		for r := 1; r < s.overBudget; r++ {
			if !slices.Contains(iterates, r) {
				skipped = append(skipped, r)
			}
		}
		err = s.try(ctx, skipped, func(least, _ float64, _ int) bool { return least < 0.5 })
	}
	if err == nil && len(s.options) == 0 {
		err = s.failure()
	}
	return Options{lists: s.options}, err
}

// searcher holds what the iterates have given so far.
type searcher struct {
	weigher    weigher
	base       int // leaves to start from
	cheapParts float64

	options              []Inequalities
	lower                Inequalities // for the iterates 1, 2, 4, 8, …, which bridge the steps between multiples of n
	bestA, bestVariation float64
	reached              int  // the highest iterate that was weighed
	worst                Leaf // its heaviest leaf
	overBudget           int  // an iterate that is too much work, or 0
}

// try weighs rising iterates, until it has enough or the work is too much.
func (s *searcher) try(ctx context.Context, iterates []int, enough func(least, variation float64, work int) bool) error {
	var busy [leafChunks]int
	for _, r := range iterates {
		leaves, work, err := weighLeaves(ctx, s.weigher, s.base, r, &busy)
		if errors.Is(err, errBudget) {
			s.overBudget = r
			return nil
		}
		if err != nil || leaves == nil {
			return err
		}
		if least, variation := s.add(leaves, r); enough(least, variation, work) {
			break
		}
		if work > partBudget/3 {
			s.overBudget = r + 1
			break
		}
	}
	return nil
}

// enough reports whether a higher iterate would not pay, after one with these results.
func (s *searcher) enough(least, variation float64, work int) bool {
	// The work of the later steps grows as the square of the variation, so a large one deserves a longer search.
	cheap := s.cheapParts * max(1, s.bestVariation/1000)
	// Where a point of infinite slope is periodic, high iterates outgrow the leaves, and A only rises.
	outgrown := len(s.options) > 0 && least > max(0.75, 2*s.bestA) || float64(work) > cheap/4 && variation > 1.5*s.bestVariation
	return outgrown || least < 0.04 || least < 0.5 && float64(work) > cheap
}

// add takes in the leaves of an iterate, and returns the least A and the least B/(1 − A) that they give.
func (s *searcher) add(leaves []Leaf, r int) (least, variation float64) {
	worst := heaviest(leaves)
	if r > s.reached {
		s.reached, s.worst = r, worst
	}
	least, variation = worst.total(), math.Inf(1)
	below := slices.DeleteFunc(slices.Clone(s.lower), func(q Inequality) bool { return q.Iterate > r })
	for _, limit := range limits(least) {
		q := group(leaves, r, limit)
		s.options, variation = append(s.options, append(slices.Clip(below), q)), min(variation, q.Variation())
	}
	if r&(r-1) == 0 {
		s.lower = append(s.lower, group(leaves, r, float64(least*1.3)+0.1))
	}
	s.bestA, s.bestVariation = min(s.bestA, least), min(s.bestVariation, variation)
	return least, variation
}

// limits returns the values of A that are worth trying, when least is the smallest that can be had.
func limits(least float64) []float64 {
	values := slices.DeleteFunc([]float64{least * 1.1, least + 0.05, least + 0.15, (least + 1) / 2},
		func(limit float64) bool { return !(least < limit && limit < 0.98) })
	if 0.5 < least && least < 1-1e-6 {
		values = append(values, least+float64((1-least)/16))
	}
	return values
}

// failure says why no iterate gave A < 1, and which limit ended the search.
func (s *searcher) failure() error {
	if s.reached == 0 {
		return &dynamics.HypothesisError{
			Hypothesis: "1/|T′| cannot be proved to have bounded variation",
			Where:      "the integral of |T″|/T′² cannot be bounded at the end of a branch",
			Advice:     "Write each singularity as a power of the distance to the end; if singularities cancel, as in acos(cos(x)), write the branch without them",
		}
	}
	cause := fmt.Sprintf("T^%d may stretch by as little as %.4g", s.reached, 1/s.worst.sup)
	if s.worst.sup < 1.0/3 {
		cause = fmt.Sprintf("the ends of the branches of T^%d crowd together", s.reached)
	}
	limit := "the highest that a run can hold"
	if s.overBudget > 0 {
		limit = fmt.Sprintf("since a higher one has more branches than %d steps can follow", partBudget)
	} else if s.reached < iterates[len(iterates)-1] {
		limit = "since the variation of 1/|(Tⁿ)′| cannot be bounded for the next"
	}
	return &dynamics.HypothesisError{
		Hypothesis: "the search for a Lasota-Yorke inequality stopped at its limit",
		Where: fmt.Sprintf("it ends at the iterate %d, %s, and has found no constant A below 1; near x = %s, %s",
			s.reached, limit, s.weigher.system.Frame.X.Place((s.worst.Lo+s.worst.Hi)/2), cause),
		Advice: "An iterate within the limit must stretch everywhere, and more than threefold where its branches end; try parameters with stronger expansion",
	}
}

// ForResolvent returns the option that makes the bound of Lemma R4 about the least. That bound adds a few times
// B/(1 − A) to the steps that A takes to gain 15 digits.
func (o Options) ForResolvent() Inequalities {
	cost := func(list Inequalities) float64 {
		q := list.Main()
		return float64(8*q.Variation()) - float64(35*q.Iterate)/approx.Log(q.A)
	}
	best := o.lists[0]
	for _, option := range o.lists {
		if cost(option) < 0.97*cost(best) { // a low iterate is cheaper to verify
			best = option
		}
	}
	return best
}
