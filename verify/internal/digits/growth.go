package digits

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/growth"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/transfer"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// eigenpair is a guess at the eigenvalue λ and the eigenfunction g of an operator whose weight depends on s. All are exact.
type eigenpair struct {
	s, lambda multi.Model
	g         *function
}

// NarrowGrowth narrows each claim of package growth that has a witness of many digits. That package proves the hypotheses, and
// turns bounds on a growth rate Λ into a claim.
func (v *Prover) NarrowGrowth(ctx context.Context, s *core.Stage) error {
	asked := v.Problem.Questions().Growth()
	offered := func(claim string) bool { return s.Offers(growthName("rate", slices.Index(asked, claim))) }
	if !slices.ContainsFunc(asked, offered) {
		return nil
	}
	laps, quantities := growth.Prover{Proved: v.Proved}.Quantities(ctx, s)
	for _, q := range quantities {
		if !offered(q.Claim) || q.Weight == nil || v.Found(q.Claim) == nil {
			continue // a witness that is not used fails the run
		}
		work.Doing(ctx, q.Claim+" to many digits")
		place := slices.Index(asked, q.Claim)
		n := Numbers{multi.New(s.Setting(growthName("precision", place), multi.MaxBits, 0))}
		goal := math.Ldexp(1, -s.Setting(growthName("aim", place), multi.MaxBits, 0))
		pair, err := n.readEigenpair(ctx, s, place)
		if err != nil {
			return err
		}
		exponent := pair.s.Coefficient(0)
		delta, err := n.rateError(ctx, q.Operator(ctx, laps, exact.FromRat(exponent)), pair, goal)
		if err != nil {
			return err
		}
		if !q.FloatsOnly {
			s.Narrow(q.Claim, q.Limits(exponent, Limits(pair.lambda.Widen(delta).Log())), draft.Of(draft.Eigenfunction, delta.Float()))
		}
	}
	return s.Err()
}

// growthName names a table or a setting of the claim with this place among those that are asked for.
func growthName(part string, place int) string {
	return fmt.Sprintf("precise_growth_%d_%s", place, part)
}

func (n Numbers) readEigenpair(ctx context.Context, s *core.Stage, place int) (pair eigenpair, err error) {
	functions, err := n.readFrom(ctx, s, growthName("mesh", place), growthName("terms", place))
	if err != nil {
		return pair, err
	}
	table := s.Table(growthName("rate", place), 2)
	numbers := readParts(s, table, "c", len(table.Columns))
	if s.Err() != nil {
		return pair, s.Err()
	}
	if pair.g = functions[0]; pair.g == nil || len(functions) != 1 || table.Rows() != 2 {
		return pair, proof.Fail("precise-functions", "a growth rate of many digits needs the function 0 and no other, and the two numbers s and λ")
	}
	if pair.s, err = n.polynomial(numbers, 0, 1); err == nil {
		pair.lambda, err = n.polynomial(numbers, 1, 2)
	}
	return pair, err
}

// rateError returns a δ for which Lemma L4 gives |Λ − λ| ≤ δ. The goal sets the effort and nothing else.
func (n Numbers) rateError(ctx context.Context, l transfer.Operator, pair eigenpair, goal float64) (ball.Upper, error) {
	if slices.ContainsFunc(l, func(term transfer.Term) bool { return term.Weight.HasY() }) {
		return ball.Unbounded(), proof.Fail("precise-weight", "many digits need a weight that does not depend on y")
	}
	mu := muBelow(pair.lambda)
	p := &pusher{Numbers: n, mu: ball.AtLeast(mu)}
	for _, b := range n.branches(ctx, l) {
		p.laps = append(p.laps, n.lapOf(ctx, b))
	}
	constant, err := p.tradeConstant(ctx, pair.g)
	if err != nil {
		return ball.Unbounded(), err
	}
	residual, err := p.tradeResidual(ctx, pair.g, pair.lambda, goal)
	if err != nil {
		return ball.Unbounded(), err
	}
	delta, area := residual.factor.Mul(constant.factor), residual.area.Add(residual.factor.Mul(constant.area))
	if !(mu > 0 && pair.lambda.Widen(delta).Range().Lo().Above(mu)) {
		return delta, proof.Fail("precise-residual", "the residual of the eigenfunction of many digits is too large: relative to that function it is %s", proof.Size(delta))
	}
	if !less(n.Int(0).Widen(area.Div(p.mu)), pair.g.mass) {
		return delta, proof.Fail("precise-component", "the eigenfunction of many digits is not proved to outweigh the bumps that cover its residual")
	}
	return delta, nil
}
