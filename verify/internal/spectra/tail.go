package spectra

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/holomorphic"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/sequence"
)

// tail is the branches pole + scale/(y + j) for j = 0, 1, …, where y = sign·z + offset. Their weights are |scale|/(y + j)²
// (Lemma E11).
type tail struct {
	pole, scale, offset exact.Number
	sign                int
}

// least is at most the real part of y on a region.
func (t *tail) least(c chebyshev, ratio float64) ball.Lower {
	long, _ := c.axes(ratio)
	return t.offset.Ball().Add(ball.Exact(float64(t.sign) * c.centre)).Sub(long).Lo()
}

// weight bounds the sum of the weights where Re y is at least a number. It says nothing unless that is above 1.
func (t *tail) weight(least ball.Lower) ball.Upper {
	return t.scale.Ball().Mag().Div(least.Sub(ball.AtMost(1)))
}

// bound proves that the branches map a region into its stated image, and bounds the sum of the sizes of their weights there.
func (t *tail) bound(c chebyshev, r region) (ball.Upper, error) {
	_, short := c.axes(r.outer)
	least := t.least(c, r.outer)
	reach := ball.AtMost(1).Div(least)
	inverse := holomorphic.Box{Re: ball.UpTo(reach), Im: ball.Exact(0).Widen(short.Hi().Mul(reach).Mul(reach))}
	if !least.Above(1) || !c.within(inverse.Mul(holomorphic.Real(t.scale.Ball())).Add(holomorphic.Real(t.pole.Ball())), r.inner) {
		return ball.Unbounded(), proof.Fail("spectrum-tail", "the branches next to the pole are not proved to map the region of ratio %v into that of ratio %v", r.outer, r.inner)
	}
	return t.weight(least), nil
}

// sampleTail holds what the tail adds to the image of each basis function, at the nodes, once bound has passed. The function is a
// polynomial in v = base/(y + j) up to a radius; the sum over j of each power is a polynomial in base/y, up to another.
func (o *operator) sampleTail(ctx context.Context, c chebyshev) (sequence.Operator, error) {
	t, n, p := o.tail, o.numbers, o.numbers.Precision
	least := t.least(c, 1)
	base, scale, offset := p.Float(least.Float()), n.Of(ctx, t.scale), n.Of(ctx, t.offset)
	size := n.Of(ctx, t.scale.Abs())
	var series, sums, powers sequence.Operator
	var lacks, errors []ball.Upper // of each sum, and of each column at one node
	bernoulli := scaledBernoulli(p)
	for k, value := range c.values(n.Of(ctx, t.pole).Add(p.Float(0, 1).Mul(scale.Div(base))), o.size()) {
		value = value.Mul(o.shrink[k]).Mul(size)
		terms, lack := make([]multi.Model, value.Terms()), value.Radius().Div(least.Sub(ball.AtMost(1)))
		for m := range terms {
			if m == len(lacks) {
				sum, rest := hurwitz(m, base, bernoulli)
				sums.Columns, lacks = append(sums.Columns, sum), append(lacks, rest)
			}
			terms[m] = value.Term(m)
			lack = lack.Add(terms[m].Mag().Mul(lacks[m]))
		}
		series.Columns, errors = append(series.Columns, sequence.NewVector(p, terms, ball.Upper{})), append(errors, lack)
	}
	summed, err := sums.Mul(ctx, series)
	if err != nil {
		return summed, err
	}
	ratios, power := make([]multi.Model, o.size()), slices.Repeat([]multi.Model{p.Int(1)}, o.size())
	for l, z := range o.nodes {
		ratios[l] = base.Div(z.Mul(p.Int(t.sign)).Add(offset))
	}
	for _, sum := range sums.Columns {
		for len(powers.Columns) < sum.Len() {
			powers.Columns = append(powers.Columns, sequence.NewVector(p, power, ball.Upper{}))
			for l := range power {
				power[l] = power[l].Mul(ratios[l])
			}
		}
	}
	sampled, err := powers.Mul(ctx, summed)
	for k := range sampled.Columns {
		sampled.Columns[k] = sampled.Columns[k].Widen(errors[k].Times(float64(o.size())))
	}
	return sampled, err
}

// scaledBernoulli holds 32ⁱ·B_2i/(2i)! for i = 1, 2, …, by the recurrence for the series of the cotangent.
func scaledBernoulli(p *multi.Precision) []multi.Model {
	numbers := []multi.Model{p.Int(32).Div(p.Int(12))}
	for i := 2; i <= bernoulliCount(p); i++ {
		sum := p.Int(0)
		for j, number := range numbers {
			sum = sum.Sub(number.Mul(numbers[i-2-j]))
		}
		numbers = append(numbers, sum.Div(p.Int(2*i+1)))
	}
	return numbers
}

// hurwitz holds the coefficients of a polynomial in base/y that is within lack of Σ_j baseᵐ/(y + j)ᵐ⁺², for every y ≥ base > 0.
// It is the Euler-Maclaurin formula, whose error is at most the first term that is left out.
func hurwitz(m int, base multi.Model, bernoulli []multi.Model) (_ sequence.Vector, lack ball.Upper) {
	p, inverse := base.Precision(), base.PowInt(-1)
	square := inverse.Mul(inverse)
	terms := append(slices.Repeat([]multi.Model{p.Int(0)}, m+1), inverse.Div(p.Int(m+1)), square.Ldexp(-1))
	factor := square.Mul(inverse).Mul(p.Int(m + 2)).Ldexp(-5) // (m + 2)(m + 3)…(m + 2i)/(32ⁱ·base²ⁱ⁺¹)
	for i := 1; ; i++ {
		term := bernoulli[i-1].Mul(factor)
		if i == len(bernoulli) || lastTerm(term, m+2*i, base) {
			return sequence.NewVector(p, terms, ball.Upper{}), term.Mag()
		}
		terms = append(terms, term, p.Int(0))
		factor = factor.Mul(square).Mul(p.Int((m + 2*i + 1) * (m + 2*i + 2))).Ldexp(-5)
	}
}
