package growth

import (
	"context"
	"errors"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// A map with infinitely many branches has further terms, each of which sums all the branches of a tail (Lemma J9 of
// docs/mathematics/tails.md). No other map needs this file.

// Tails is what such a map has beside its pieces.
type Tails interface {
	// Weight returns exp(φ − s) on each piece.
	Weight(ctx context.Context, phi problem.Observable) (func(p *dynamics.Piece, s exact.Number) *formula.Expr, error)
	// Sums returns the terms for that weight. On each cell, g is the polynomial of that row; the tolerance sets the effort.
	Sums(ctx context.Context, phi problem.Observable, s exact.Number, g *piecewise.Function, cells []dynamics.Span, tolerance float64) ([]Sum, error)
}

// Sum is the term Σ ω(x_n)·g(x_n), where the x_n are one point of each branch of a tail, with the phase θ, and a piece takes θ to t.
type Sum struct {
	*dynamics.Piece
	Model  func(theta taylor.Model) taylor.Model // of the term; it holds wherever θ lies in the piece
	Values func(theta dynamics.Span) ball.Ball   // contains the term on θ ∩ piece
	Layers []Layer                               // share out the branches
}

// Layer is some branches, which lie in a span, with a bound on the sum of ω(x_n) over them.
type Layer struct {
	dynamics.Span
	Weight ball.Upper
}

// withTails returns the quantity of a claim for a map that has tails.
func (p Prover) withTails(ctx context.Context, name string) (q Quantity, err error) {
	asked := p.Problem.Statistics.Pressure
	i := slices.IndexFunc(asked, func(o problem.Observable) bool { return claims.Pressure(o.Name) == name })
	switch {
	case name == claims.Entropy:
		return q, errors.New("T has infinitely many branches, for which only pressures are proved; if they are full, the entropy is infinite")
	case i < 0:
		return q, errors.New("T has infinitely many branches, for which only pressures are proved")
	}
	q = pressure(asked[i])
	q.Weight, err = p.Tails.Weight(ctx, asked[i])
	q.sums = func(s exact.Number, e *guess, tolerance float64) ([]Sum, error) {
		var cells []dynamics.Span
		for _, c := range e.mesh {
			cells = append(cells, c.hull())
		}
		return p.Tails.Sums(ctx, asked[i], s, e.g, cells, tolerance)
	}
	return q, err
}

// tail is a Sum, with the mesh as its piece carries it forward, which shows where the piece's image ends.
type tail struct {
	Sum
	image
}

// addSums adds the terms of the tails to a model of the residual on a cell.
func (e *guess) addSums(ctx context.Context, sum taylor.Model, c cell) taylor.Model {
	for _, t := range e.tails {
		from, reached := t.sources(c)
		if !reached {
			continue
		}
		carried := t.Values(t.Preimage(c.hull()))
		if !from.covered {
			carried = ball.Hull(carried, ball.Exact(0))
		}
		model := taylor.Constant(carried)
		if from.covered && worthAModel(carried) {
			if sharper := t.Model(t.InverseModel(c.hull())); sharper.IsFinite() && !(carried.Rad < sharper.Rad) {
				model = sharper
			}
		}
		if sum = sum.Add(model); work.Spend(ctx, 2*piecewise.ModelCost+work.ModelFactor*t.InverseCost()) != nil {
			return taylor.Constant(ball.Undefined())
		}
	}
	return sum
}

// linkSums adds the links of the tails to the rows of a mesh.
func (e *guess) linkSums(rows []row, fine mesh) {
	for _, t := range e.tails {
		var links []link
		for _, l := range t.Layers {
			first := sort.Search(len(fine)-1, func(i int) bool { return fine[i].hull().Hi > l.Lo })
			last := sort.Search(len(fine)-1, func(i int) bool { return fine[i+1].hull().Lo >= l.Hi })
			links = append(links, link{sources{first: min(first, last), last: max(first, last)}, l.Weight})
		}
		for i := range rows {
			if _, reached := t.sources(rows[i].cell); reached {
				rows[i].links = append(rows[i].links, links...)
			}
		}
	}
}
