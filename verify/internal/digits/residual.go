package digits

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/transfer"
)

// Lemma X8. At a point t, Lg is the sum over the pieces b of g times a weight, both taken at the preimage T_b⁻¹t. On each
// of some disjoint tiles S, any of these terms may be modelled. What is left out is paid for by its length: that of the t
// in no tile, and that of the x in no preimage T_b⁻¹(S) that was modelled.

const (
	chunk    = 32
	maxTerms = 1 << 24 // intervals × pieces
)

// line is the residual L·from − to + plus, of functions on one mesh. Plus may be nil.
type line struct{ from, to, plus *function }

// branch is a term of the operator, with its ends and its formulas at the precision.
type branch struct {
	transfer.Term
	lo, hi multi.Model
	t      *Program
	slopes *Program // w = 1/|T′|, and the weight of the term
}

func (n Numbers) branches(ctx context.Context, l transfer.Operator) (all []*branch) {
	for _, p := range l {
		all = append(all, &branch{p, n.End(ctx, p.Lo), n.End(ctx, p.Hi), n.Compile(ctx, p.T), n.Compile(ctx, p.W, p.Weight)})
	}
	return all
}

// inverse is what Lemma X7 proves of the inverse of T on a tile S.
type inverse struct {
	x, weight multi.Model // hold the preimage of t, and the weight there
	length    multi.Model // holds the length of the preimage of S
}

// invert checks a guess at the preimage of the line t, by how nearly T takes it back to t (Lemma X7). It reports whether t
// is proved to lie in the image of the piece, with its preimage in the span.
func (b *branch) invert(ctx context.Context, t, guess multi.Model, within span) (inverse, bool) {
	psi := guess.Mid()
	miss := b.t.At(ctx, psi)[0].Sub(t).Mag()
	reach := guessReach(psi, t, miss)
	around := psi.Widen(ball.AtMost(reach))
	first, last := around.Ends()
	if !b.Increasing {
		first, last = last, first
	}
	direction := psi.Slope().Sign()
	if direction == 0 || direction > 0 != b.Increasing || !less(b.lo, first) || !less(last, b.hi) || !less(within.lo, first) || !less(last, within.hi) {
		return inverse{}, false
	}
	slopes := b.slopes.At(ctx, around)
	w, weight := slopes[0], slopes[1]
	if !miss.Mul(w.Mag()).AtMost(reach) {
		return inverse{}, false
	}
	return inverse{around, weight, last.Sub(first)}, true
}

// account is what some tiles contribute.
type account struct {
	bounds           []ball.Upper // for each line, on the integral of the size of the terms that were modelled
	covered, reached multi.Model  // hold the lengths of the tiles, and of their preimages
	doubt            float64      // about the part of the bounds that halving might remove
}

func (a *account) add(b account) {
	for i, bound := range b.bounds {
		a.bounds[i] = a.bounds[i].Add(bound)
	}
	a.covered, a.reached = a.covered.Add(b.covered), a.reached.Add(b.reached)
}

type residualProver struct {
	Numbers
	mesh     mesh
	branches []*branch
	lines    []line
	guide    *residualGuide
}

func (r *residualProver) empty() account {
	return account{bounds: make([]ball.Upper, len(r.lines)), covered: r.mesh[0].lo, reached: r.mesh[0].lo}
}

// newResidualProver has no guide yet.
func (n Numbers) newResidualProver(branches []*branch, lines []line) (*residualProver, error) {
	r := &residualProver{Numbers: n, mesh: lines[0].from.mesh, branches: branches, lines: lines}
	if terms := (2*len(r.mesh) + 2*len(branches)) * len(branches); terms > maxTerms {
		return nil, proof.Fail("residual-size", "%d cells for %d pieces are past the limit of %d terms", len(r.mesh), len(branches), maxTerms)
	}
	return r, nil
}

// residuals bounds the L¹ norm of each line. The goal, which their sum should meet, sets the effort and nothing else.
func (n Numbers) residuals(ctx context.Context, branches []*branch, lines []line, goal float64) ([]ball.Upper, error) {
	r, err := n.newResidualProver(branches, lines)
	if err != nil {
		return nil, err
	}
	if r.guide, err = newResidualGuide(ctx, r, goal); err != nil {
		return nil, err
	}
	cuts := slices.SortedFunc(slices.Values(r.guide.cuts), multi.Compare)
	accounts := make([]account, proof.Count(len(cuts)-1, chunk))
	err = proof.Chunks(ctx, len(cuts)-1, chunk, func(index, lo, hi int) error {
		accounts[index] = r.empty()
		for i := lo; i < hi; i++ {
			for _, leaf := range r.cover(ctx, span{cuts[i].Mid(), cuts[i+1].Mid()}) {
				accounts[index].add(leaf)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	total := r.empty()
	for _, a := range accounts {
		total.add(a)
	}
	return r.bounds(total), nil
}

// bounds adds to the account of all the tiles what they leave out.
func (r *residualProver) bounds(total account) []ball.Upper {
	uncovered, unreached := r.Int(1).Sub(total.covered).Mag(), r.Int(1).Sub(total.reached).Mag()
	var gain ball.Upper
	for _, b := range r.branches {
		gain = gain.Max(b.Gain)
	}
	bounds := make([]ball.Upper, len(r.lines))
	for i, l := range r.lines {
		sum := total.bounds[i].Add(unreached.Mul(gain).Mul(l.from.sup)).Add(uncovered.Mul(l.to.sup))
		if l.plus != nil {
			sum = sum.Add(uncovered.Mul(l.plus.sup))
		}
		bounds[i] = sum
	}
	return bounds
}

// cover returns the accounts of tiles within s. That of a tile which is left out is empty.
func (r *residualProver) cover(ctx context.Context, s span) []account {
	job := halving.Job[span, account]{Halves: span.halves, Budget: r.guide.budget(), Bound: func(s span) (_ account, loose bool) {
		length := s.length()
		if length.Sign() <= 0 || r.guide.drops(length) || ctx.Err() != nil {
			return r.empty(), false
		}
		whole := r.tile(ctx, s, length)
		return whole, r.guide.loose(whole.doubt, length)
	}}
	return job.Cover(ctx, nil, s)
}

func (r *residualProver) tile(ctx context.Context, s span, length multi.Model) account {
	result, here, t, slack := r.empty(), r.mesh.place(s), s.line(), r.guide.slack(length)
	sums := make([]multi.Model, len(r.lines))
	for i, l := range r.lines {
		if sums[i] = l.to.at(ctx, here, slack).Neg(); l.plus != nil {
			sums[i] = sums[i].Add(l.plus.at(ctx, here, slack))
		}
	}
	for k, b := range r.branches {
		guess, source, wanted := r.guide.guess(ctx, k, t)
		if wanted == 0 {
			continue
		}
		phi, proved := b.invert(ctx, t, guess, r.mesh[source].span)
		if !proved {
			result.doubt += wanted
			continue
		}
		there := place{cell: source, s: r.mesh[source].local(phi.x)}
		for i, l := range r.lines {
			sums[i] = sums[i].Add(l.from.at(ctx, there, slackFor(slack, phi.weight)).Mul(phi.weight))
		}
		result.reached, result.doubt = result.reached.Add(phi.length), result.doubt+float64(phi.length.Rad()*r.guide.sup/2)
	}
	for i, sum := range sums {
		result.bounds[i] = meanAbs(sum, slack).Mul(length.Mag())
		result.doubt += doubtOf(sum, result.bounds[i], length)
	}
	result.covered = length
	return result
}

// meanAbs is at least the mean of |a|. The slack sets the effort.
func meanAbs(a multi.Model, slack float64) ball.Upper {
	if negligible(a.Mag(), slack) {
		return a.Mag()
	}
	return a.MeanAbs()
}
