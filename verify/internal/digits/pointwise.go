package digits

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

// Lemma L5. Unlike Lemma X8 it bounds the residual at every point, and can leave nothing out. So the tiles cover [0,1], and a term that has no
// model on a tile is enclosed by its range.

// eigenResidual is r = Lg − λg.
type eigenResidual struct {
	*pusher
	g      *function
	lambda multi.Model
	guide  *eigenGuide
}

// tradeResidual shows that |Lg − λg| gives way to a constant. It is at most a sum of bumps, one on each tile. The
// goal sets the effort and nothing else.
func (c *pusher) tradeResidual(ctx context.Context, g *function, lambda multi.Model, goal float64) (trade, error) {
	r := &eigenResidual{pusher: c, g: g, lambda: lambda}
	var err error
	if r.guide, err = newEigenGuide(ctx, c, g, goal); err != nil {
		return trade{}, err
	}
	var tiles []span
	for _, cell := range g.mesh {
		for _, cut := range r.guide.cutsIn(cell.span) {
			if cut.Rad() == 0 && increasing(cell.lo, cut, cell.hi) {
				tiles, cell.lo = append(tiles, span{cell.lo, cut}), cut
			}
		}
		tiles = append(tiles, cell.span)
	}
	shares, err := proof.Each(ctx, len(tiles), r.guide.chunk(len(tiles)), func(i int) (sum trade) {
		job := halving.Job[span, bump]{Halves: span.halves, Budget: r.guide.budget(), Bound: func(t span) (bump, bool) { return r.tile(ctx, t) }}
		for _, b := range job.Cover(ctx, nil, tiles[i]) {
			sum = sum.add(c.flatten(ctx, b, r.guide.unit))
		}
		return sum
	})
	var total trade
	for _, share := range shares {
		total = total.add(share)
	}
	return total, err
}

// tile returns a bump that is at least |r| on t, and whether halving might lower it.
func (r *eigenResidual) tile(ctx context.Context, t span) (_ bump, loose bool) {
	length := t.length()
	slack := r.guide.slack(length)
	sum := r.g.at(ctx, r.g.mesh.place(t), slack).Mul(r.lambda).Neg()
	doubt := sum.Rad()
	for k, l := range r.laps {
		if lower, upper := l.byImage(l.images); atMost(t.hi, lower) || atMost(upper, t.lo) {
			continue
		}
		term, improvable := r.term(ctx, k, t, slack)
		if sum = sum.Add(term); improvable {
			doubt += term.Rad()
		}
	}
	height := sum.Mag()
	if !negligible(height, slack) {
		height = sum.Sup()
	}
	return bump{t, height}, r.guide.halves(sum, height, doubt, length)
}

// term is a model on t of what one piece adds to Lg.
func (r *eigenResidual) term(ctx context.Context, k int, t span, slack float64) (_ multi.Model, improvable bool) {
	l, line := r.laps[k], t.line()
	if !l.Weight.HasX() { // g is then constant on its cells, as a rule
		if term := r.termByRange(ctx, k, t); term.Rad() <= slack {
			return term, false
		}
	}
	guess, source, wanted := r.guide.guess(ctx, k, line)
	if wanted > 0 {
		if phi, proved := l.invert(ctx, line, guess, r.g.mesh[source].span); proved && phi.weight.Defined() {
			there := place{cell: source, s: r.g.mesh[source].local(phi.x)}
			return r.g.at(ctx, there, slackFor(slack, phi.weight)).Mul(phi.weight), true
		}
	}
	return r.termByRange(ctx, k, t), wanted > 0
}

// termByRange is term as a ball. Where t may leave the image of the piece, the term may also be 0.
func (r *eigenResidual) termByRange(ctx context.Context, k int, t span) multi.Model {
	l := r.laps[k]
	x := r.preimage(ctx, l, t, r.guide.outside(k, t.lo, -1), r.guide.outside(k, t.hi, 1))
	weights := []multi.Model{r.Ball(l.Weights(x.inFloats())), l.slopes.At(ctx, x.ball())[1]}
	term := r.g.rangeOn(ctx, x).Mul(slices.MinFunc(weights, byRadius))
	if lower, upper := l.byImage(l.images); !atMost(lower, t.lo) || !atMost(t.hi, upper) {
		return r.Int(0).Widen(term.Mag())
	}
	return term
}
