package growth

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

// attractor is Theorems K5 and K6: with the weight |∂G/∂y|ˢ, the dimension is 1 + the s at which Λ = 1.
func (p Prover) attractor(ctx context.Context, s *core.Stage, laps *dynamics.System) (q Quantity, err error) {
	if laps.Open {
		return q, errors.New("the map is open, and the attractor is defined for one that keeps its rectangle")
	}
	for _, piece := range laps.Pieces {
		if err := p.proveLipschitz(ctx, laps, piece); err != nil {
			return q, fmt.Errorf("piece %d: %w", piece.Index+1, err)
		}
		if !piece.G.AffineInY() {
			q.loss = "range of ∂G/∂y over a fibre, as G is not affine in y"
			q.detail = "; as G is not affine in y, the two ends come from the least and the greatest |∂G/∂y| on each fibre"
		}
	}
	q.hypotheses = []string{"G contracts the fibres uniformly, and the images of horizontal lines have bounded slopes."}
	fibre := s.Fibre()
	apart := laps.ProveDisjointImages(ctx, fibre) == nil
	if apart {
		q.hypotheses = append(q.hypotheses, "Over each x, the parts of the attractor that come from different pieces are a uniform distance apart.")
	} else {
		q.loss = draft.NoLowerBound + "the images of the pieces are not proved to be disjoint"
		q.detail = "; only the upper end is informative, as the images of the pieces are not proved to be disjoint"
	}
	if q.form = between(0, 2); p.Kind == draft.Expanding {
		q.form = between(1, 2) // the attractor lies over all the support of the density
	}
	q.Weight = func(p *dynamics.Piece, s exact.Number) *formula.Expr { return p.GY.AbsPower(s) }
	q.Limits = func(s *big.Rat, logRate formula.Limits) formula.Limits {
		across := root(s, logRate, laps.Lambda)
		if across.Lo != nil && (!apart || across.Lo.Sign() < 0) {
			across.Lo = new(big.Rat) // the attractor still lies over a set of positive length
		}
		return plus(across, big.NewRat(1, 1))
	}
	return q, nil
}

// proveLipschitz proves A1 and A2 of Theorem K5 on a piece.
func (p Prover) proveLipschitz(ctx context.Context, laps *dynamics.System, piece *dynamics.Piece) error {
	if !piece.MaxW.Mul(laps.Lambda).Below(1) && p.Kind != draft.Expanding {
		return errors.New("it is proved neither that an iterate of T expands, nor that |T′| stays above the greatest |∂G/∂y|")
	}
	return piece.ProveBounded(ctx, "(∂G/∂x)/T′ is bounded", formula.Mul(piece.GX, piece.W))
}
