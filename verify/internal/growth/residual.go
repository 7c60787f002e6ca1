package growth

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/transfer"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// maxLinks limits cells × terms, for each mesh.
const maxLinks = 1 << 22

// leaf is a cell with what is proved on it, almost everywhere.
type leaf struct {
	cell
	doomed   bool         // it lies outside the set X of Lemma K1, and nothing is proved on it
	g        ball.Ball    // contains g
	residual ball.Ball    // contains Lg − λg
	weights  []ball.Upper // for each term, at least ω at the preimages
}

// guess says that Lg is about λg. On cell i of the mesh, g is the polynomial of row i.
type guess struct {
	l      transfer.Operator
	g      *piecewise.Function
	rate   float64 // λ
	mesh   mesh
	images []image // of the mesh, for each term
	tails  []tail
}

// images carries a mesh forward by each term.
func images(ctx context.Context, l transfer.Operator, m mesh) ([]image, error) {
	if len(m)*len(l) > maxLinks {
		return nil, proof.Fail("growth-size", "%d cells for %d pieces are past the limit of %d in all", len(m), len(l), maxLinks)
	}
	return proof.Each(ctx, len(l), 1, func(b int) image {
		im := m.image(l[b].Piece)
		_ = work.Spend(ctx, 100*len(m)+len(im.edges)*l[b].InverseCost()) // Each reports the end of the budget
		return im
	})
}

// leaves tiles [0,1] in order, and encloses the residual on all but the cells that are doomed (Lemma K2).
func (e *guess) leaves(ctx context.Context, doomed []bool, guide guide) ([]leaf, error) {
	cuts := cutsFor(e.images)
	if len(cuts)*len(e.l) > maxLinks {
		return nil, proof.Fail("growth-size", "%d cuts for %d pieces are past the limit of %d in all", len(cuts), len(e.l), maxLinks)
	}
	each, err := proof.Each(ctx, len(e.mesh), 8, func(i int) (leaves []leaf) {
		if doomed[i] {
			return []leaf{{cell: e.mesh[i], doomed: true}}
		}
		bound := func(c cell) leaf { return e.bound(ctx, c, i) }
		job := halving.Job[cell, leaf]{
			Bound:  func(c cell) (_ leaf, loose bool) { l := bound(c); return l, guide.loose(l) },
			Halves: cell.halves, TooLong: guide.tooLong, Compare: guide.compare(bound), Budget: guide.budget(),
		}
		for _, part := range e.mesh[i].cut(cuts) {
			leaves = job.Cover(ctx, leaves, part)
		}
		return leaves
	})
	return slices.Concat(each...), err
}

// bound returns the leaf of a part of the cell own.
func (e *guess) bound(ctx context.Context, c cell, own int) leaf {
	t, weights := c.hull(), make([]ball.Upper, len(e.l))
	g := e.g.Model(own, t)
	sum := e.addSums(ctx, g.Mul(taylor.Constant(ball.Exact(-e.rate))), c)
	for b, term := range e.l {
		from, reached := e.images[b].sources(c)
		if !reached {
			continue
		}
		x := term.Preimage(t)
		weight := weightsOn(term, x)
		carried := e.values(from, x).Mul(weight)
		if weights[b] = weight.Mag(); !from.covered {
			carried = ball.Hull(carried, ball.Exact(0))
		}
		model, cost := taylor.Constant(carried), (2+from.last-from.first)*piecewise.ModelCost+3*term.InverseCost()+weightCost(term)
		if from.covered && from.first == from.last && !term.Weight.HasY() && worthAModel(carried) {
			x := term.InverseModel(t)
			if sharper := e.g.Compose(from.first, x).Mul(term.Weight.Taylor(x)); sharper.IsFinite() && !(carried.Rad < sharper.Rad) {
				model = sharper
			}
			cost += work.ModelFactor * (term.InverseCost() + term.Weight.Cost())
		}
		if sum = sum.Add(model); work.Spend(ctx, cost) != nil {
			return leaf{cell: c, g: ball.Undefined(), residual: ball.Undefined()}
		}
	}
	return leaf{cell: c, g: g.Range(), residual: sum.Range(), weights: weights}
}

// values contains g at the points of x that lie in the sources.
func (e *guess) values(from sources, x dynamics.Span) ball.Ball {
	on := func(i int) ball.Ball { return e.g.Model(i, x.Meet(e.mesh[i].hull())).Range() }
	hull := on(from.first)
	for i := from.first + 1; i <= from.last; i++ {
		hull = ball.Hull(hull, on(i))
	}
	return hull
}

// fibreParts is the number of parts of [0,1] on which a weight that contains y is enclosed.
const fibreParts = 32

// weightsOn contains ω on x ∩ piece, for every y in [0,1].
func weightsOn(term transfer.Term, x dynamics.Span) ball.Ball {
	if !term.Weight.HasY() {
		return term.Weights(x)
	}
	hull := term.Enclose(term.Weight, x, ball.Exact(0))
	for _, y := range proof.Grid(fibreParts).Mesh() {
		hull = ball.Hull(hull, term.Enclose(term.Weight, x, y.Ball()))
	}
	return hull
}
