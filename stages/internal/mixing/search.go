package mixing

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
)

// cheapParts is the work past which no further iterate is tried, once one gives a good A.
const cheapParts = 60_000

// iterates are the iterates tried, in order.
var iterates = []int{1, 2, 3, 4, 5, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 40, 48, 56, 64}

// Options are the lists of inequalities from which a witness may be chosen.
type Options struct {
	lists []Inequalities
	Drift float64 // d of Lemma U4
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
	shared := newWeigher(system)
	var options []Inequalities
	var lower Inequalities // for the iterates 1, 2, 4, 8, …, which bridge the steps between multiples of n
	var last []Leaf
	var busy [leafChunks]int
	bestA, bestVariation, reached := math.Inf(1), math.Inf(1), 0
	for _, r := range iterates {
		leaves, work, err := weighLeaves(ctx, shared, base, r, &busy)
		if err != nil {
			return Options{}, err
		}
		if leaves == nil {
			break
		}
		least, variation := heaviest(leaves).total(), math.Inf(1)
		bestA, reached, last = min(bestA, least), r, leaves
		for _, limit := range limits(least) {
			q := group(leaves, r, limit)
			options, variation = append(options, append(slices.Clip(lower), q)), min(variation, q.Variation())
		}
		if r&(r-1) == 0 {
			lower = append(lower, group(leaves, r, float64(least*1.3)+0.1))
		}
		// The work of the later steps grows as the square of the variation, so a large one deserves a longer search.
		bestVariation = min(bestVariation, variation)
		cheap := cheapParts * max(1, bestVariation/1000)
		// Where a point of infinite slope is periodic, high iterates outgrow the leaves, and A only rises.
		outgrown := len(options) > 0 && least > max(0.75, 2*bestA) || float64(work) > cheap/4 && variation > 1.5*bestVariation
		if outgrown || least < 0.04 || least < 0.5 && float64(work) > cheap || work > partBudget/3 {
			break
		}
	}
	if len(options) == 0 {
		return Options{}, noInequality(system, reached, last)
	}
	return Options{lists: options}, nil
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

// noInequality says why the leaves of the last iterate that was reached do not give A < 1.
func noInequality(system *dynamics.System, reached int, leaves []Leaf) error {
	if reached == 0 {
		return &dynamics.HypothesisError{
			Hypothesis: "1/|T′| cannot be proved to have bounded variation",
			Where:      "the integral of |T″|/T′² cannot be bounded at the end of a branch",
			Advice:     "Write each singularity as a power of the distance to the end",
		}
	}
	worst := heaviest(leaves)
	cause := fmt.Sprintf("T^%d may stretch by as little as %.4g", reached, 1/worst.sup)
	if worst.sup < 0.2 {
		cause = fmt.Sprintf("the ends of the branches of T^%d crowd together", reached)
	}
	return &dynamics.HypothesisError{
		Hypothesis: "T expands too weakly",
		Where: fmt.Sprintf("no iterate up to %d has a Lasota-Yorke constant A below 1; near x = %s, %s",
			reached, system.Frame.X.Place((worst.Lo+worst.Hi)/2), cause),
		Advice: "An iterate must stretch everywhere, and more than threefold where its branches end; try parameters with stronger expansion",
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
