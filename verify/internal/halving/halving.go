// Package halving is the verifier's adaptive driver. It bounds something on a region, and where the bound is poor it
// bounds the two halves instead, and so on. The regions at which it stops are the leaves.
//
// A proof needs one fact of it: the leaves tile the region (Lemma B8). That is so by induction, since a region is either a
// leaf or is replaced by both of its halves. It does not depend on the effort, the budget or the context, which only choose
// where to stop.
//
// For example, to bound ∫|g| over a span, let Bound give |x|·sup|g| on a span x, and add up what Cover returns.
package halving

import "context"

// Job is a bound of type B to be found on regions of type R: spans, boxes, or spans of many digits.
type Job[R, B any] struct {
	// Bound returns what is proved on a region. The effort adds whether that is so loose that halving is worth a try.
	Bound func(R) (bound B, loose bool)
	// Halves returns two regions that tile the given one, in the order in which to visit them, or false.
	Halves func(R) (first, second R, ok bool)

	// The rest is effort, and each field may be left out.

	// TooLong reports whether to halve a region without even bounding it. The budget does not count that.
	TooLong func(R) bool
	// Compare looks at the bounds of both halves of a loose region before the driver goes on.
	Compare func(region R, whole, first, second B) Choice
	Budget
}

// Budget limits the halving of loose regions. So does the end of the context, which is how the work budget ends.
type Budget struct {
	Halvings *int // how many are left, for all the jobs that share them; nil for no limit
	Depth    int  // how many may lead to one leaf; 0 for no limit
}

// Choice is what to do once the halves of a region have been bounded.
type Choice int

// The choices.
const (
	GoOn       Choice = iota // treat each half as the region was treated
	KeepWhole                // the region is a leaf
	KeepHalves               // its halves are leaves
)

// Cover appends the bounds on leaves that tile the region.
func (j *Job[R, B]) Cover(ctx context.Context, leaves []B, region R) []B {
	leaves, _ = j.Prove(ctx, leaves, region, func(B) bool { return true })
	return leaves
}

// Prove is Cover with bounds that all hold. If it finds no such leaves, it returns the region at which it got stuck, and
// what it has appended is of no use.
func (j *Job[R, B]) Prove(ctx context.Context, leaves []B, region R, holds func(B) bool) (_ []B, stuck *R) {
	return j.descend(ctx, leaves, &node[R, B]{region: region}, holds)
}

// node is a region, with its bound once that has been found.
type node[R, B any] struct {
	region         R
	depth          int
	bound          B
	bounded, loose bool
}

func (j *Job[R, B]) descend(ctx context.Context, leaves []B, n *node[R, B], holds func(B) bool) (_ []B, stuck *R) {
	if first, second, halved := j.split(ctx, n); halved {
		count := len(leaves)
		if leaves, stuck = j.descend(ctx, leaves, &first, holds); stuck == nil {
			leaves, stuck = j.descend(ctx, leaves, &second, holds)
		}
		if stuck == nil || !n.bounded || !holds(n.bound) {
			return leaves, stuck
		}
		leaves = leaves[:count] // the halves have failed, but the whole will do
	}
	if j.bound(n); !holds(n.bound) {
		return leaves, new(n.region)
	}
	return append(leaves, n.bound), nil
}

// split returns the halves of a node, if the effort wants them and the budget allows them.
func (j *Job[R, B]) split(ctx context.Context, n *node[R, B]) (first, second node[R, B], halved bool) {
	if !n.bounded && j.TooLong != nil && j.TooLong(n.region) && ctx.Err() == nil {
		if first.region, second.region, halved = j.Halves(n.region); halved {
			return first, second, true
		}
	}
	if j.bound(n); !n.loose || j.Depth > 0 && n.depth >= j.Depth || j.Halvings != nil && *j.Halvings <= 0 || ctx.Err() != nil {
		return first, second, false
	}
	first.depth, second.depth = n.depth+1, n.depth+1
	if first.region, second.region, halved = j.Halves(n.region); !halved {
		return first, second, false
	}
	if j.Halvings != nil {
		*j.Halvings--
	}
	if j.Compare == nil {
		return first, second, true
	}
	j.bound(&first)
	j.bound(&second)
	choice := j.Compare(n.region, n.bound, first.bound, second.bound)
	if choice == KeepHalves {
		first.loose, second.loose = false, false
	}
	return first, second, choice != KeepWhole
}

func (j *Job[R, B]) bound(n *node[R, B]) {
	if !n.bounded {
		n.bound, n.loose = j.Bound(n.region)
		n.bounded = true
	}
}
