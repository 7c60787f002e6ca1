// Package growth proves the claims that are read off a growth rate: the escape rate, the topological entropy, pressures, and the
// dimensions of a repeller and of the attractor. It needs no density and no mixing. It follows docs/mathematics/growth.md.
//
// Give each piece a weight ω ≥ 0, let Lg(t) be the sum of ω(x)·g(x) over the preimages x of t, and let Λ be the rate at which
// Lⁿ1 grows. L keeps inequalities. So if some positive u has Lu ≤ μu, then Lⁿu ≤ μⁿu, and Λ ≤ μ; and likewise from below.
// For the tent map 3·min(x, 1 − x) with ω = ⅓, the constant u = 1 has Lu = ⅔u, and so the escape rate is log(3/2).
package growth

import (
	"context"
	"errors"
	"math/big"
	"slices"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/transfer"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// The limits on the tables.
const (
	maxWitnesses = 1 << 10
	maxRows      = 1 << 20
)

// Prover proves the claims of draft.Questions.Growth.
type Prover struct {
	*core.Proved
	Tails Tails // nil unless the map has infinitely many branches
}

// witness is a guess at the eigenvalue and the eigenfunction of the operator of a claim, for one s.
type witness struct {
	claim   string
	s, rate float64
	g       *piecewise.Function
}

// Prove encloses each quantity that is not withheld, by all its witnesses.
func (p Prover) Prove(ctx context.Context, s *core.Stage) error {
	laps, quantities := p.Quantities(ctx, s)
	witnesses, err := read(s, p.Problem.Questions().Growth(), quantities)
	if err != nil {
		return err
	}
	for _, q := range quantities {
		work.Doing(ctx, q.Claim)
		found, failure := core.Finding{Name: q.Claim, Detail: q.detail, Form: q.form}, q.Obstacle
		if failure == nil {
			found.Proved, failure = q.enclose(ctx, laps, witnesses, s.Aim(q.Claim))
			found.Budget = q.budget(p.Problem)
		}
		if s.Record(found, failure); failure == nil {
			p.Hypotheses, p.Trusted = appendNew(p.Hypotheses, q.hypotheses), appendNew(p.Trusted, q.trusted)
		}
	}
	return s.Err()
}

func appendNew(sentences, more []string) []string {
	for _, sentence := range more {
		if !slices.Contains(sentences, sentence) {
			sentences = append(sentences, sentence)
		}
	}
	return sentences
}

// enclose intersects what the witnesses of a quantity prove.
func (q *Quantity) enclose(ctx context.Context, laps *dynamics.System, witnesses []witness, aim float64) (limits formula.Limits, err error) {
	if q.Weight == nil {
		return q.form, nil
	}
	err = errors.New(draft.NoWitness)
	for _, w := range witnesses {
		if w.claim != q.Claim {
			continue
		}
		logRate, failed := q.logRate(ctx, laps, w, aim)
		if failed != nil {
			return limits, failed
		}
		limits, err = limits.Within(q.Limits(new(big.Rat).SetFloat64(w.s), logRate)), nil
	}
	switch {
	case err != nil:
		return limits, err
	case limits.Lo == nil && limits.Hi == nil:
		return limits, proof.Fail("growth-inequality", "no witness of %s bounds its growth rate from either side%s", q.Claim, suspect(laps))
	}
	if limits = limits.Within(q.form); limits.Lo == nil || limits.Hi == nil {
		return limits, proof.Fail("growth-inequality", "the witnesses of %s bound its growth rate from one side only%s", q.Claim, suspect(laps))
	}
	return limits, nil
}

func (q *Quantity) logRate(ctx context.Context, laps *dynamics.System, w witness, aim float64) (formula.Limits, error) {
	l := q.Operator(ctx, laps, exact.FromFloat(w.s))
	m, ok := meshOf(exactEdges(ctx, l, w.g.Mesh))
	if !ok || len(m) != len(w.g.Mesh) {
		return formula.Limits{}, proof.Fail(draft.Fault, "the exact edges of a mesh are out of order")
	}
	doomed := make([]bool, len(m))
	if q.ofSurvivors {
		var err error
		if doomed, err = doomedCells(ctx, l, m); err != nil {
			return formula.Limits{}, err
		}
	}
	e := &guess{l: l, g: w.g, rate: w.rate, mesh: m}
	if q.sums != nil {
		sums, err := q.sums(exact.FromFloat(w.s), e, newGuide(e, aim).tolerance*e.rate)
		if err != nil {
			return formula.Limits{}, err
		}
		for _, sum := range sums {
			e.tails = append(e.tails, tail{sum, m.image(sum.Piece)})
		}
	}
	return e.logRate(ctx, doomed, aim)
}

// Operator returns the operator of the quantity for a number s.
func (q *Quantity) Operator(ctx context.Context, laps *dynamics.System, s exact.Number) transfer.Operator {
	l := operator(laps, func(p *dynamics.Piece) *formula.Expr { return q.Weight(p, s) })
	if q.mayJump {
		return smoothTerms(ctx, l)
	}
	return l
}

// operator has a term for each piece that is not flat. Almost no point has a preimage in the others.
func operator(laps *dynamics.System, weight func(*dynamics.Piece) *formula.Expr) (l transfer.Operator) {
	for _, p := range laps.Pieces {
		if !p.Flat {
			l = append(l, transfer.Term{Piece: p, Weight: weight(p), Limits: ball.Undefined(), Gain: ball.Unbounded()})
		}
	}
	return l
}

// read returns the witnesses. Each must serve one of the quantities, and names it by its place among the claims that are asked.
func read(s *core.Stage, asked []string, quantities []Quantity) (witnesses []witness, err error) {
	if len(quantities) == 0 || !s.Offers("growth_rates") {
		return nil, nil
	}
	rates, functions := s.Table("growth_rates", maxWitnesses), s.Table("growth", maxRows)
	places, exponents, guesses := core.Column(s, rates.Ints, "claim"), core.Column(s, rates.Floats, "s"), core.Column(s, rates.Floats, "rate")
	owners, rows := core.Column(s, functions.Ints, "witness"), s.Polynomials(functions, 1)
	if s.Err() != nil {
		return nil, s.Err()
	}
	from := 0
	for i, place := range places {
		serves := func(q Quantity) bool { return q.Claim == asked[place] && (q.Weight != nil || q.Obstacle != nil) }
		if place < 0 || int(place) >= len(asked) || !slices.ContainsFunc(quantities, serves) {
			return nil, proof.Fail("growth-claim", "witness %d is for no claim that the run makes and that needs one", i)
		}
		to := from
		for to < len(owners) && int(owners[to]) == i {
			to++
		}
		g, err := piecewise.New(rows.Slice(from, to))
		if err != nil {
			return nil, err
		}
		witnesses, from = append(witnesses, witness{asked[place], exponents[i], guesses[i], g}), to
	}
	if from != len(owners) {
		return nil, proof.Fail("growth-order", "row %d of the table growth does not follow the order of the witnesses", from)
	}
	return witnesses, nil
}
