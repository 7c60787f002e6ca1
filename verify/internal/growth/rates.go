package growth

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/transfer"
)

// ratesOf gives the quantities of a map of the interval: Theorems K7 and K8.
type ratesOf struct {
	laps      *dynamics.System
	survivors *survivors // of an open map; found on first use
}

func (r *ratesOf) quantity(ctx context.Context, p *problem.Problem, name string) (q Quantity, err error) {
	if r.survivors == nil {
		if r.survivors, err = survey(ctx, r.laps); err != nil {
			return q, err
		}
	}
	if name == claims.Entropy {
		return r.entropy(), nil
	}
	for _, piece := range r.laps.Pieces {
		if piece.Flat && !escapesAtOnce(p, piece.Lo.Image) {
			return q, fmt.Errorf("T is constant on %s, and its value there is not proved to escape at once", piece.Place(piece.Hull()))
		}
	}
	switch {
	case name == claims.RepellerDimension:
		return r.repeller()
	case r.survivors.none:
		value := "−∞"
		if name == claims.EscapeRate {
			value = "infinite"
		}
		return q, errors.New("it is " + value + ", since all but finitely many points escape within a fixed number of steps")
	case name == claims.EscapeRate:
		return r.escape(), nil
	}
	asked := p.Statistics.Pressure
	return r.boundedPressure(ctx, asked[slices.IndexFunc(asked, func(o problem.Observable) bool { return claims.Pressure(o.Name) == name })])
}

// escapesAtOnce reports whether a point is proved to lie in a hole, or to be sent out of the interval by each branch whose closed
// domain may hold it. The pieces cannot tell: they leave out single points that survive, such as one between two holes that touch.
func escapesAtOnce(p *problem.Problem, at exact.Number) bool {
	less := func(a, b exact.Number) bool { sign, decided := exact.Compare(a, b); return decided && sign < 0 }
	holds := func(h problem.Hole) bool { return less(h.Lo, at) && less(at, h.Hi) }
	mayKeep := func(b problem.Branch) bool {
		image := b.T.Ball(at.Ball(), ball.Ball{})
		leaves := !b.Mod1 && (image.Hi().Below(0) || image.Lo().Above(1))
		return !leaves && !less(at, b.Lo) && !less(b.Hi, at)
	}
	return slices.ContainsFunc(p.Holes, holds) || !slices.ContainsFunc(p.Branches, mayKeep)
}

const nothingSurvives = "All but finitely many points escape within a fixed number of steps."

func (r *ratesOf) entropy() Quantity {
	if r.survivors.none {
		return Quantity{form: between(0, 0)}
	}
	zero := new(big.Rat)
	return Quantity{
		ofSurvivors: true,
		form:        formula.Limits{Lo: zero, Hi: formula.LimitsOf(ball.Exact(float64(len(r.laps.Pieces))).Log()).Hi},
		Weight:      func(*dynamics.Piece, exact.Number) *formula.Expr { return formula.Constant(exact.Int(1)) },
		Limits: func(_ *big.Rat, logRate formula.Limits) formula.Limits {
			return logRate.Hull(formula.Limits{Lo: logRate.Lo, Hi: zero})
		},
		trusted: []string{"The growth rate of the number of laps is the topological entropy (Misiurewicz and Szlenk, 1980). Only that name of the claim rests on this."},
	}
}

func (r *ratesOf) escape() Quantity {
	q := Quantity{
		ofSurvivors: true,
		form:        formula.Limits{Lo: new(big.Rat)},
		Weight:      func(p *dynamics.Piece, _ exact.Number) *formula.Expr { return p.W },
		Limits:      func(_ *big.Rat, logRate formula.Limits) formula.Limits { return logRate.Neg() },
	}
	if r.survivors.critical != nil { // Lⁿ1 is unbounded, and Lemma K1 can hold only from below
		q.loss = draft.NoLowerBound + r.survivors.critical.Error()
		q.detail = "; only the upper end is informative, as a critical point is not proved to escape"
	}
	return q
}

func (r *ratesOf) repeller() (Quantity, error) {
	switch v := r.survivors; {
	case v.none:
		return Quantity{form: between(0, 0), hypotheses: []string{nothingSurvives}}, nil
	case v.critical != nil:
		return Quantity{}, v.critical
	case !v.theta.Below(1):
		return Quantity{}, errors.New("no iterate of T is proved to expand at all the points that survive")
	case v.rough != nil:
		return Quantity{}, v.rough
	}
	return Quantity{
		ofSurvivors: true,
		FloatsOnly:  r.survivors.steep,
		form:        between(0, 1),
		Weight:      func(p *dynamics.Piece, s exact.Number) *formula.Expr { return p.W.AbsPower(s) },
		Limits:      func(s *big.Rat, logRate formula.Limits) formula.Limits { return root(s, logRate, r.survivors.theta) },
		hypotheses:  []string{"Near the points that survive for ever, 1/|T′| has bounded variation, and an iterate of T expands."},
		trusted: []string{
			"The Hausdorff dimension of the points that survive for ever is at least the zero of the pressure of −s·log|T′| (Bowen's formula; for piecewise monotone maps, Raith, 1989). The upper end of dimension.repeller does not rest on this.",
		},
	}, nil
}

// pressure takes the weight exp(φ − s), where s only keeps it within the range of floats.
func pressure(phi problem.Observable) Quantity {
	return Quantity{
		Weight: func(p *dynamics.Piece, s exact.Number) *formula.Expr {
			return formula.Sub(phi.On(p.Branch), formula.Constant(s)).Exponential()
		},
		Limits: func(s *big.Rat, logRate formula.Limits) formula.Limits { return plus(logRate, s) },
	}
}

// boundedPressure first proves the weight bounded. Lemma K1 would fail without that, but could not say why.
func (r *ratesOf) boundedPressure(ctx context.Context, phi problem.Observable) (Quantity, error) {
	q := pressure(phi)
	q.mayJump = true
	scaled := operator(r.laps, func(p *dynamics.Piece) *formula.Expr { return q.Weight(p, typical(phi.On(p.Branch), p)) })
	for _, term := range smoothTerms(ctx, scaled) {
		if err := term.ProveBounded(ctx, "the observable is defined and bounded above", term.Weight); err != nil {
			return Quantity{}, err
		}
	}
	return q, nil
}

// smoothTerms returns the same operator, with a term for each part of a piece on which the weight is smooth.
func smoothTerms(ctx context.Context, l transfer.Operator) (split transfer.Operator) {
	for _, term := range l {
		pieces, weights := []*dynamics.Piece{term.Piece}, []*formula.Expr{term.Weight}
		if len(split) < problem.MaxPieces {
			pieces, weights = term.SplitFor(ctx, term.Weight)
		}
		for i := range pieces {
			term.Piece, term.Weight = pieces[i], weights[i]
			split = append(split, term)
		}
	}
	return split
}
