package growth

import (
	"context"
	"fmt"
	"math/big"
	"slices"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Quantity is a number that follows from the growth rate Λ of an operator, whose weight may depend on a number s. It does not
// matter in what arithmetic Λ is bounded.
type Quantity struct {
	Claim    string
	Obstacle error // the hypothesis that is not proved; the rest is then unset

	// Weight returns ω. If it contains y, a bound on Λ must hold for every choice of y at each x. It is nil if the hypotheses
	// alone give the quantity.
	Weight func(p *dynamics.Piece, s exact.Number) *formula.Expr
	// Limits turns limits on log Λ into limits on the quantity. In both an end may be nil.
	Limits func(s *big.Rat, logRate formula.Limits) formula.Limits
	// FloatsOnly says that the lower end also needs what Lemma K2 gives: a bound on Λ that holds with the weight set to 0
	// wherever it is not proved to stay above 0.
	FloatsOnly bool

	sums                func(s exact.Number, e *guess, tolerance float64) ([]Sum, error) // the terms of any tails; nil without them
	mayJump             bool                                                             // the weight may have kinks and jumps inside a piece
	ofSurvivors         bool                                                             // Λ may be taken over any set that holds the points that survive long enough (Lemma K3)
	form                formula.Limits                                                   // what is known without a witness
	loss                string                                                           // why the enclosure must stay wide, if it must
	detail              string
	hypotheses, trusted []string
}

// Quantities proves the hypotheses of the claims that are asked for and not withheld. The laps are nil if that fails for all.
func (p Prover) Quantities(ctx context.Context, s *core.Stage) (laps *dynamics.System, quantities []Quantity) {
	names := slices.DeleteFunc(p.Problem.Questions().Growth(), s.Withholds)
	if len(names) == 0 {
		return nil, nil
	}
	work.Doing(ctx, "the hypotheses of the growth rates")
	var err error
	if laps = p.System; laps == nil {
		laps, err = dynamics.Laps(ctx, p.Problem)
	}
	rates := &ratesOf{laps: laps}
	for _, name := range names {
		q, obstacle := Quantity{}, err
		switch {
		case err != nil:
		case p.Tails != nil:
			q, obstacle = p.withTails(ctx, name)
		case name == claims.AttractorDimension:
			q, obstacle = p.attractor(ctx, s, laps)
		default:
			q, obstacle = rates.quantity(ctx, p.Problem, name)
		}
		if obstacle != nil {
			q = Quantity{Obstacle: proof.Fail("growth-hypotheses", "%v", obstacle)}
		} else if p.System == nil {
			q.hypotheses = slices.Insert(q.hypotheses, 0, shape(laps))
		}
		q.Claim = name
		quantities = append(quantities, q)
	}
	return laps, quantities
}

func shape(laps *dynamics.System) string {
	if laps.Open {
		return fmt.Sprintf("The points that survive one step form intervals, %d in all, on each of which T is twice differentiable and monotone.", len(laps.Pieces))
	}
	return fmt.Sprintf("T maps its interval into itself, and is twice differentiable and monotone on each of its %d pieces.", len(laps.Pieces))
}

// root is Lemma K4. Products of a along orbits shrink like θⁿ, and the limits are those of log Λ for the weight aˢ. It bounds
// the exponent at which Λ falls to 1.
func root(s *big.Rat, logRate formula.Limits, theta ball.Upper) (limits formula.Limits) {
	slope := formula.LimitsOf(theta.Point().Log().Neg()).Lo // log Λ falls at least so fast with s
	if s.Sign() < 0 || slope == nil || slope.Sign() <= 0 {
		return limits
	}
	end := func(logRate *big.Rat, outward int) *big.Rat {
		if logRate == nil {
			return nil
		}
		shift := new(big.Rat)
		if logRate.Sign() == outward {
			shift.Quo(logRate, slope)
		}
		return shift.Add(shift, s)
	}
	return formula.Limits{Lo: end(logRate.Lo, -1), Hi: end(logRate.Hi, 1)}
}

// plus adds a number to both ends.
func plus(l formula.Limits, term *big.Rat) formula.Limits {
	add := func(end *big.Rat) *big.Rat {
		if end == nil {
			return nil
		}
		return new(big.Rat).Add(end, term)
	}
	return formula.Limits{Lo: add(l.Lo), Hi: add(l.Hi)}
}

func between(lo, hi int64) formula.Limits {
	return formula.Limits{Lo: big.NewRat(lo, 1), Hi: big.NewRat(hi, 1)}
}
