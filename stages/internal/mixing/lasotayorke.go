package mixing

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/parallel"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// Lemma D2. Leaves tile [0,1], and runs of leaves form groups J. With S_J = max S and V_J = Σ V over
// the leaves of J, Var Lʳg ≤ A·Var g + B·‖g‖ for A = max (S_J + V_J) and B = max V_J/|J|.

const (
	baseLeaves   = 1024     // at most
	leafDepth    = 8        // halvings of a base leaf
	leafOffset   = 0.381966 // keeps the leaves' ends off simple fractions, where cuts tend to lie
	leafChunk    = 16
	leafChunks   = baseLeaves/leafChunk + 1
	shortestLeaf = 0x1p-36
	// partBudget limits the parts of Lemma D1 that one iterate may visit.
	partBudget = 4_000_000
)

// Leaf is an interval of the witness, with its group.
type Leaf struct {
	Lo, Hi float64
	Group  int
	weight
}

// Inequality says that Var Lʳg ≤ A·Var g + B·‖g‖ with r = Iterate. Leaves is its witness.
type Inequality struct {
	Iterate int
	A, B    float64
	Leaves  []Leaf
	densest float64 // the middle of the group that sets B
}

// Inequalities rise by their iterate. The first has the iterate 1, and the last has A < 1.
type Inequalities []Inequality

// Main returns the inequality of the largest iterate.
func (list Inequalities) Main() Inequality { return list[len(list)-1] }

var errBudget = errors.New("the budget of parts is spent")

// weighLeaves tiles [0,1] with leaves for the iterate r, and returns them with the work that they took. It returns no
// leaves if one of them cannot be bounded, and errBudget if that is for want of budget. The budget is shared equally among
// the chunks, but one that was busy for the last iterate gets more; work holds what each took then, and is updated.
func weighLeaves(ctx context.Context, shared weigher, base, r int, work *[leafChunks]int) ([]Leaf, int, error) {
	edge := func(i int) float64 { return min(max((float64(i)-leafOffset)/float64(base), 0), 1) }
	found, exhausted := make([][]Leaf, leafChunks), make([]bool, leafChunks)
	err := parallel.Chunks(ctx, base+1, leafChunk*base/baseLeaves, func(index, lo, hi int) error {
		w, budget := shared, max(2*partBudget/leafChunks, 5*work[index])
		w.budget, w.steps = budget, map[part]weight{}
		for i := lo; i < hi; i++ {
			found[index] = w.refine(found[index], Leaf{Lo: edge(i), Hi: edge(i + 1), weight: w.leaf(edge(i), edge(i+1), r)}, r, leafDepth)
		}
		work[index], exhausted[index] = budget-w.budget, w.budget < 0
		return nil
	})
	leaves, spent := slices.Concat(found...), 0
	for _, parts := range work {
		spent += parts
	}
	if slices.ContainsFunc(leaves, func(l Leaf) bool { return !(l.total() < math.Inf(1)) }) {
		if leaves = nil; err == nil && slices.Contains(exhausted, true) {
			err = errBudget
		}
	}
	return leaves, spent, err
}

// refine appends the leaf, or its refined halves where halving sharpens the bounds.
func (w *weigher) refine(leaves []Leaf, leaf Leaf, r, depth int) []Leaf {
	// Either of these may keep A from 1, at any depth: many cuts in one leaf, or a slope close to 1.
	crowded := leaf.total() > 0.5 && leaf.variation > 2.5*leaf.sup
	tight := 0.5 < leaf.sup && leaf.sup < 1 && leaf.variation > (1-leaf.sup)/8
	if !crowded && !tight && (depth <= 0 || leaf.variation < 0.01) || leaf.Hi-leaf.Lo < shortestLeaf || w.budget < 0 || w.withinCut(leaf) {
		return append(leaves, leaf)
	}
	mid := float64((leaf.Lo + leaf.Hi) / 2)
	left := Leaf{Lo: leaf.Lo, Hi: mid, weight: w.leaf(leaf.Lo, mid, r)}
	right := Leaf{Lo: mid, Hi: leaf.Hi, weight: w.leaf(mid, leaf.Hi, r)}
	sharper := left.variation+right.variation < 0.9*leaf.variation
	lighter := leaf.total() > 0.25 && max(left.total(), right.total()) < 0.97*leaf.total()
	gains := depth > 0 && (sharper || lighter) || tight && max(left.variation, right.variation) < 0.7*leaf.variation
	if !gains && !crowded {
		return append(leaves, leaf)
	}
	refined := w.refine(w.refine(leaves, left, r, depth-1), right, r, depth-1)
	if !gains && !(heaviest(refined[len(leaves):]).total() < 0.97*leaf.total()) { // the cuts could not be parted
		return append(leaves, leaf)
	}
	return refined
}

// withinCut reports whether the leaf lies among the places of a cut that moves with a range. Each half would hold that cut too.
func (w *weigher) withinCut(leaf Leaf) bool {
	cut := w.system.Locate(leaf.Lo).Hi.At
	return cut.Lo <= leaf.Lo && leaf.Hi <= cut.Hi
}

// heaviest returns the leaf whose S + V is the smallest A that any grouping of the leaves can have.
func heaviest(leaves []Leaf) Leaf {
	return slices.MaxFunc(leaves, func(a, b Leaf) int { return cmp.Compare(a.total(), b.total()) })
}

// group finds, by dynamic programming, the grouping with A about at most limit that has the least B.
// The limit must be at least the S + V of every leaf.
func group(leaves []Leaf, r int, limit float64) Inequality {
	const longest = 0.3 // longer groups gain next to nothing
	best, start := make([]float64, len(leaves)+1), make([]int, len(leaves)+1)
	for end := 1; end <= len(leaves); end++ {
		best[end], start[end] = math.Inf(1), end-1
		var sup, variation float64
		for first := end - 1; first >= 0; first-- {
			if leaves[first].sup > sup {
				sup = leaves[first].sup
			}
			variation += leaves[first].variation
			length := leaves[end-1].Hi - leaves[first].Lo
			if sup+variation > limit || length > longest {
				break
			}
			if best[first] < best[end] && variation < best[end]*length {
				best[end], start[end] = max(best[first], variation/length), first
			}
		}
	}
	var firsts []int
	for end := len(leaves); end > 0; end = start[end] {
		firsts = append(firsts, start[end])
	}
	slices.Reverse(firsts)

	result := Inequality{Iterate: r, Leaves: slices.Clone(leaves)}
	for number, first := range firsts {
		end := len(leaves)
		if number+1 < len(firsts) {
			end = firsts[number+1]
		}
		result.addGroup(result.Leaves[first:end], number)
	}
	return result
}

// addGroup numbers a group and takes it into A and B (Lemma D2).
func (q *Inequality) addGroup(members []Leaf, number int) {
	var total weight
	for i := range members {
		members[i].Group = number
		total = weight{max(total.sup, members[i].sup), interval.AddUp(total.variation, members[i].variation)}
	}
	length := interval.SubDown(members[len(members)-1].Hi, members[0].Lo)
	q.A = max(q.A, interval.AddUp(total.sup, total.variation))
	if b := interval.DivUp(total.variation, length); !(b <= q.B) {
		q.B, q.densest = b, members[0].Lo+float64(length/2)
	}
}

// withSlack returns somewhat worse constants. A coarse matrix is chosen for those, so that it serves any sound bound nearby.
func (q Inequality) withSlack() Inequality {
	room := 0.04 * q.A
	if q.A < 1 {
		room = min(room, (1-q.A)/6)
	}
	q.A, q.B = interval.AddUp(q.A, room), interval.MulUp(q.B, 1.05)
	return q
}

// Variation bounds Var f, for an inequality with A < 1.
func (q Inequality) Variation() float64 { return interval.DivUp(q.B, interval.SubDown(1, q.A)) }

// Blame says where and why the variation is as large as it is, for a message.
func (q Inequality) Blame(axis problem.Axis) string {
	if worst := heaviest(q.Leaves); worst.sup > 0.99 {
		return fmt.Sprintf("T^%d stretches by only %.9g near x = %s", q.Iterate, 1/worst.sup, axis.Place((worst.Lo+worst.Hi)/2))
	}
	return fmt.Sprintf("the branches of T^%d crowd together near x = %s", q.Iterate, axis.Place(q.densest))
}
