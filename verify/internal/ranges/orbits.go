package ranges

import (
	"context"
	"errors"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemma U6. Since μ is invariant, the mean of ψ = φ − φ(·,½) is that of ψ∘Fᵏ, which hardly depends on y. So the means of
// functions of y follow from a box round the k-th image of each column of a grid.

// The limits on the witness.
const maxColumns, maxSteps = 1 << 20, 64

const columnChunk = 512

// proveOrbits follows the columns, if the run has their settings, and encloses the means from their images.
func (p *Prover) proveOrbits(ctx context.Context, s *core.Stage) error {
	if _, offered := s.Settings["orbit_columns"]; !offered || !p.System.HasFibre() {
		return nil
	}
	work.Doing(ctx, "the images of the columns")
	grid, steps := proof.Grid(s.Setting("orbit_columns", maxColumns, 0)), s.Setting("orbit_steps", maxSteps, 0)
	if s.Err() != nil {
		return s.Err()
	}
	images := make([]dynamics.Box, grid)
	err := proof.Chunks(ctx, len(images), columnChunk, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			images[i] = dynamics.Box{X: grid.Cell(i), Y: dynamics.Unit}
			for range steps {
				images[i] = p.image(ctx, images[i])
			}
		}
		return nil
	})
	if err != nil {
		return err
	}
	return p.ProveAcross(ctx, s, func(ctx context.Context, _ string, phi mean.Function) (mean.Enclosure, error) {
		return p.across(ctx, phi, images)
	})
}

// image contains F(b). By H3, G(x,y) lies between its values at the ends of y, and by H4 in [0,1].
func (p *Prover) image(ctx context.Context, b dynamics.Box) dynamics.Box {
	image := dynamics.Box{X: dynamics.Span{Lo: 1, Hi: 0}, Y: dynamics.Span{Lo: 1, Hi: 0}}
	for _, piece := range p.System.Meeting(b.X) {
		if work.Spend(ctx, 2*piece.T.Cost()+2*piece.G.Cost()) != nil {
			return dynamics.Box{X: dynamics.Unit, Y: dynamics.Unit}
		}
		y := ball.Hull(piece.Enclose(piece.G, b.X, ball.Exact(b.Y.Lo)), piece.Enclose(piece.G, b.X, ball.Exact(b.Y.Hi)))
		if !y.IsFinite() {
			y = dynamics.Unit.Ball()
		}
		image = dynamics.Box{X: image.X.Join(piece.Image(b.X)), Y: image.Y.Join(dynamics.SpanOf(y).Meet(dynamics.Unit))}
	}
	return image
}

// across is a core.Across. It applies Lemma M1 to the mean of ψ∘Fᵏ over each fibre.
func (p *Prover) across(ctx context.Context, phi mean.Function, images []dynamics.Box) (mean.Enclosure, error) {
	none := mean.Enclosure{Ball: ball.Undefined()}
	parts := make([]rest, len(phi))
	for i, part := range phi {
		if err := part.ProveDefined(ctx, part.Formula); err != nil {
			return none, err
		}
		psi := formula.Sub(part.Formula, part.Formula.AtY(exact.Half))
		parts[i] = rest{part.Segment, psi, psi.DX(), part.Formula.DY()}
	}
	tiles, shares := make([]mean.Tile, len(images)), make([]ball.Ball, len(images))
	err := proof.Chunks(ctx, len(images), columnChunk, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			column, values := proof.Grid(len(images)).Cell(i), valuesOn(ctx, parts, images[i])
			if !values.IsFinite() {
				return errors.New("the function of y is not proved to be bounded on the images of the columns")
			}
			tiles[i], shares[i] = mean.Tile{Length: column.Length().Hi(), Values: values}, values.Mul(p.Density.Values(column)).Mul(column.Length())
		}
		return nil
	})
	if err != nil {
		return none, err
	}
	f := p.Marginal
	distance := mean.Distance{Norm: f.Error, Sup: mean.Height(f.Variation, f.Sup), Mass: f.Mass.Sub(ball.Exact(1))}
	stored, paired := ball.Sum(shares), distance.Pair(tiles)
	return mean.Enclosure{Ball: stored.Widen(paired), Budget: draft.Of(draft.OrbitBoxes, stored.Rad).And(draft.DensityError, paired.Float())}, nil
}

// rest is ψ on a segment, with its derivatives.
type rest struct {
	*dynamics.Segment
	psi, dx, dy *formula.Expr
}

// valuesOn contains ψ on a box, except over the ends of the segments.
func valuesOn(ctx context.Context, parts []rest, b dynamics.Box) ball.Ball {
	hull, first := ball.Undefined(), true
	for _, r := range parts {
		if _, meets := r.Clip(b.X); !meets {
			continue
		}
		if work.Spend(ctx, len(parts)+3*r.psi.Cost()+r.dx.Cost()+r.dy.Cost()) != nil {
			return ball.Undefined()
		}
		if first {
			hull, first = r.on(b), false
		} else {
			hull = ball.Hull(hull, r.on(b))
		}
	}
	return hull
}

// on contains ψ on (b.X ∩ segment) × b.Y, by the mean value theorem in x and in y.
func (r rest) on(b dynamics.Box) ball.Ball {
	x, y, half, middle := b.X.Ball(), b.Y.Ball(), ball.Exact(0.5), ball.Exact(b.X.Mid())
	values := r.Enclose(r.psi, b.X, y)
	if r.psi.Ball(x, y).IsFinite() {
		values = mean.Both(values, r.psi.Ball(middle, y).Add(x.Sub(middle).Mul(r.dx.Ball(x, y))))
	}
	return mean.Both(values, y.Sub(half).Mul(r.Enclose(r.dy, b.X, ball.Hull(y, half))))
}
