package tails

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/digits"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/spectra"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemma J10. For a map like Gauss's, package spectra encloses the density itself to many digits, as one polynomial. That is
// integrated against the parts of a function, and against each term that is a function of u alone or of the digit alone.

// ProvePreciseDensity encloses the density to many digits, if the run has the witness.
func (p *Prover) ProvePreciseDensity(ctx context.Context, s *core.Stage) error {
	v := spectra.Prover{Proved: p.Proved}
	if p.precise = nil; !v.Offered(s) {
		return nil
	}
	f, err := v.Density(ctx, s)
	if err == nil {
		p.precise = &f
	}
	return err
}

// NarrowMeans narrows the means that are proved, by that density. Where it finds no enclosure, that in floats must do.
func (p *Prover) NarrowMeans(ctx context.Context, s *core.Stage) error {
	narrow := func(claim string, o problem.Observable) {
		if p.precise == nil || p.Found(claim) == nil {
			return
		}
		work.Doing(ctx, claim+" to many digits")
		if phi, err := p.Map.observable(ctx, o, asParts); err == nil {
			s.Narrow(claim, digits.Limits(phi.preciseMean(ctx, p.precise)), draft.Of(draft.Truncation, 1))
		}
	}
	var slopes problem.Observable
	for _, b := range p.Problem.Branches {
		slopes.ByBranch = append(slopes.ByBranch, b.T.DX().WithoutStairs().LogAbs())
	}
	for _, o := range p.Problem.Observables {
		narrow(claims.Observable(o.Name), o)
	}
	narrow(claims.UnstableExponent, slopes)
	return s.Err()
}

// preciseMean holds ∫φf, or is undefined.
func (phi function) preciseMean(ctx context.Context, f *spectra.Series) multi.Model {
	total, parts := f.Numbers().Int(0), slices.Clone(phi.parts)
	for _, t := range phi.terms {
		switch place, factor, found := t.alone(); {
		case !found || place == ofPhase:
			return multi.Model{}
		case place == ofDigit:
			total = total.Add(t.ofDigits(ctx, factor, f))
		default:
			u := formula.Mul(formula.Constant(exact.Int(int64(t.Side))), formula.Sub(formula.X(), formula.Constant(t.Point)))
			parts = append(parts, dynamics.Part{Segment: &t.Segment, Formula: factor.At(u, nil)})
		}
	}
	// If the work is stopped, the shares that it has not reached are undefined, and so is their sum.
	shares, _ := proof.Each(ctx, len(parts), 1, func(i int) multi.Model {
		part := dynamics.Part{Segment: parts[i].Segment, Formula: byFactors(parts[i].Formula)}
		if share, err := f.Integral(ctx, part); err == nil {
			return share
		}
		return multi.Model{}
	})
	for _, share := range shares {
		total = total.Add(share)
	}
	return total
}

// byFactors returns a formula that equals e wherever that is defined, and takes logarithms factor by factor, lest a product overflow.
func byFactors(e *formula.Expr) *formula.Expr {
	return e.Replace(func(part *formula.Expr) *formula.Expr {
		if op, a, _ := part.Last(); op == formula.OpLog {
			return a.LogAbs()
		}
		return nil
	})
}

// digitSum is the sum over a tail of B(n) times the mass of the branch n.
type digitSum struct {
	digits.Numbers
	b, cuts   *digits.Program // B(n); and the u at which S is n, and n + 1
	scale     multi.Model     // at least the length of the tail
	primitive []multi.Model   // the mass within u of the point is about Σ primitive[j]·(u/scale)ʲ⁺¹
	miss      ball.Upper      // at least the distance of the density from the slope of that
}

// ofDigits holds the integral of B(n)·f over the tail, or is undefined.
func (t *Tail) ofDigits(ctx context.Context, b *formula.Expr, f *spectra.Series) multi.Model {
	chain := unwind(t.S, formula.X(), t.signOf)
	cut, n := chain[len(chain)-1], f.Numbers()
	if !formula.Same(cut.part, formula.X()) {
		return multi.Model{}
	}
	s := digitSum{Numbers: n, b: n.Compile(ctx, b), cuts: n.Compile(ctx, cut.value, cut.value.At(formula.Add(formula.X(), one), nil)), scale: n.Float(t.reach)}
	near := f.At(n.Float(0, float64(t.Side)*t.reach).Add(n.Of(ctx, t.Point)))
	for j := range near.Terms() {
		s.primitive = append(s.primitive, near.Mid().Term(j).Mul(s.scale).Div(n.Int(j+1)))
	}
	s.miss = f.Error.Add(near.Radius())

	var blocks []block
	from := float64(t.First)
	rest := t.beyond(from, b)
	for ; from < lastPreciseDigit && !negligible(rest, f.Error); rest = t.beyond(from, b) {
		blocks = append(blocks, t.blockAfter(from))
		from = blocks[len(blocks)-1].to
	}
	// A share is undefined if the work stops before it, or if near is undefined, since miss is then unbounded.
	shares, _ := proof.Each(ctx, len(blocks), 1, func(i int) (sum multi.Model) {
		job := halving.Job[block, multi.Model]{Halves: block.halves, Budget: preciseBudget(), Bound: func(b block) (_ multi.Model, loose bool) {
			share := s.block(ctx, b)
			return share, loosePrecise(share, f.Error)
		}}
		sum = n.Int(0)
		for _, share := range job.Cover(ctx, nil, blocks[i]) {
			sum = sum.Add(share)
		}
		return sum
	})
	total := n.Int(0).Widen(rest.Mul(f.Sup.Add(f.Error)))
	for _, share := range shares {
		total = total.Add(share)
	}
	return total
}

// beyond bounds ∫|B(n)| over the branches from a digit on.
func (t *Tail) beyond(from float64, b *formula.Expr) ball.Upper {
	length, found := t.cut(from)
	if g := germ(t.inDistance(one, b), length.Hi); found && g.Defined() {
		return g.AbsIntegral(0, length.Hi)
	}
	return ball.Unbounded()
}

// block holds the terms for the digits of a block.
func (s *digitSum) block(ctx context.Context, b block) multi.Model {
	half := s.Float(0.5)
	n, count := multi.Line(s.Float(b.from).Sub(half), s.Float(b.to).Sub(half)), s.Float(b.to).Sub(s.Float(b.from))
	cuts, factor := s.cuts.At(ctx, n), s.b.At(ctx, n)[0]
	terms := factor.Mul(s.mass(cuts[0]).Sub(s.mass(cuts[1])))
	if !terms.Defined() || work.Spend(ctx, preciseCost(terms, len(s.primitive))) != nil {
		return multi.Model{}
	}
	// The means of the powers are those of newMidpoints.
	mean, square, means := s.Int(0).Widen(terms.Radius()), count.PowInt(-2), []multi.Model{}
	for i := 0; i < terms.Terms(); i += 2 {
		term, next := s.Int(1), s.Int(1).Div(s.Int(i+1))
		for j := 2; j <= i; j += 2 {
			term = term.Mul(square).Mul(s.Int((i - j + 2) * (i - j + 1))).Div(s.Int(j * (j + 1)))
			next = next.Sub(term.Mul(means[(i-j)/2]))
		}
		mean, means = mean.Add(terms.Mid().Term(i).Mul(next)), append(means, next)
	}
	return mean.Mul(count).Widen(factor.Mag().Mul(cuts[0].Mag()).Mul(s.miss))
}

// mass is the primitive at u.
func (s *digitSum) mass(u multi.Model) multi.Model {
	sum, v := s.Int(0), u.Div(s.scale)
	for _, coefficient := range slices.Backward(s.primitive) {
		sum = sum.Add(coefficient).Mul(v)
	}
	return sum
}
