// Package mixing proves the Lasota-Yorke inequalities (Lemmas D1 and D2), bounds the powers of the coarse
// matrix (D3), and derives the decay of correlations (D4 to D6). It follows docs/mathematics/density.md.
package mixing

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

const maxIterate = 64

// Inequality says that Var Lʳg ≤ A·Var g + B·‖g‖ with r = Iterate.
type Inequality struct {
	Iterate int
	A, B    ball.Upper
}

// Partition is the witness of Lemma D2: a row for each leaf.
type Partition struct {
	Iterate, Group []int32
	Lo, Hi         []float64

	Detail float64 // if not 0, w is enclosed on intervals no longer than 1/Detail, which is sharper and slower
}

// Inequalities returns one inequality for each iterate of the witness, in order. The first has the
// iterate 1, and the last has A < 1.
func (w Partition) Inequalities(ctx context.Context, s *dynamics.System) ([]Inequality, error) {
	var all []Inequality
	weigher := newWeigher(ctx, s)
	weigher.detail = w.Detail
	for from, to := 0, 0; from < len(w.Iterate); from = to {
		r := int(w.Iterate[from])
		if len(all) == 0 && r != 1 || len(all) > 0 && r < all[len(all)-1].Iterate || r > maxIterate {
			return nil, proof.Fail("partition-iterate", "row %d has the iterate %d; the iterates must rise from 1 to at most %d", from, r, maxIterate)
		}
		for to < len(w.Iterate) && w.Iterate[to] == w.Iterate[from] {
			to++
		}
		leaves, err := proof.Tiling("partition", w.Lo[from:to], w.Hi[from:to])
		if err != nil {
			return nil, err
		}
		weights, err := weigher.leaves(leaves, r)
		if err != nil {
			return nil, err
		}
		all = append(all, inequality(r, leaves, weights, w.Group[from:to]))
	}
	if last := all[len(all)-1]; !last.A.Below(1) {
		return nil, proof.Fail("lasota-yorke", "A < 1 is not proved for the iterate %d: A is %s", last.Iterate, proof.Size(last.A))
	}
	return all, nil
}

// inequality is Lemma D2, with a group J for each run of equal labels: A = max (S_J + V_J), B = max V_J/|J|. Here S_J and V_J
// bound the supremum and the variation of 1/|(Tʳ)′| on J.
func inequality(r int, leaves []dynamics.Span, weights []weight, labels []int32) Inequality {
	q := Inequality{Iterate: r}
	for from, to := 0, 0; from < len(leaves); from = to {
		for to < len(leaves) && labels[to] == labels[from] {
			to++
		}
		group := joined(weights[from:to])
		q.A = q.A.Max(group.sup.Add(group.variation))
		q.B = q.B.Max(group.variation.Div(dynamics.Span{Lo: leaves[from].Lo, Hi: leaves[to-1].Hi}.Length().Lo()))
	}
	return q
}

// Variation bounds Var f by B/(1 − A).
func (q Inequality) Variation() ball.Upper { return q.B.Div(q.A.Complement()) }

// After bounds k·n and Aᵏ: the steps of L in k rounds of the inequality, and what those leave of a variation. A negative k
// counts as 0.
func (q Inequality) After(k int) (steps, shrink ball.Upper) {
	k = max(k, 0)
	return ball.AtMost(float64(k)).Times(float64(q.Iterate)), q.A.Point().PowInt(k).Hi()
}
