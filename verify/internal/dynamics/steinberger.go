package dynamics

import (
	"context"
	"fmt"
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/exact"
)

// ProveDimensionHypotheses proves S1 to S3 of Theorem M3, for a map with a G.
func (s *System) ProveDimensionHypotheses(ctx context.Context, fibre Span) error {
	allowance := effort.Allow(ctx, effort.ForMap)
	for i, p := range s.Pieces {
		if err := p.proveDefined("G is twice differentiable", allowance, p.GX.DX(), p.GY.DY()); err != nil {
			return fmt.Errorf("piece %d: S1: %w", i+1, err)
		}
		if _, err := p.proveBelow("∂G/∂x is bounded", p.GX, math.MaxFloat64, allowance); err != nil {
			return fmt.Errorf("piece %d: S1: %w", i+1, err)
		}
		if _, err := p.proveBelow("∂/∂y log|∂G/∂y| is bounded", p.GY.LogAbs().DY(), math.MaxFloat64, allowance); err != nil {
			return fmt.Errorf("piece %d: S2: %w", i+1, err)
		}
	}
	return s.ProveDisjointImages(ctx, fibre)
}

// ProveDisjointImages proves S3 over the given part of [0,1], and that G keeps that part.
func (s *System) ProveDisjointImages(ctx context.Context, fibre Span) error {
	if !(0 <= fibre.Lo && fibre.Lo < fibre.Hi && fibre.Hi <= 1) {
		return fmt.Errorf("S3: %v is not an interval in [0,1]", fibre)
	}
	allowance := effort.Allow(ctx, effort.ForMap)
	strips := make([]*strip, len(s.Pieces))
	for i, p := range s.Pieces {
		if fibre != Unit {
			if err := p.proveKeeps(fibre, allowance); err != nil {
				return fmt.Errorf("piece %d: S3: %w", i+1, err)
			}
		}
		strips[i] = newStrip(p, Box{p.Hull(), fibre}, allowance)
		for _, earlier := range strips[:i] {
			if err := proveApart(earlier, strips[i], allowance); err != nil {
				return fmt.Errorf("pieces %d and %d: S3: %w", earlier.piece.Index+1, i+1, err)
			}
		}
	}
	return nil
}

// strip is (x ∩ piece) × y, with a box that contains its image.
type strip struct {
	Box
	piece  *Piece
	image  Box
	halves []*strip // made on first use
}

func newStrip(p *Piece, b Box, allowance *effort.Allowance) *strip {
	allowance.Germs(p.T, 1)
	allowance.Germs(p.G, 1)
	// By H3, G(x,y) lies between its values at the ends of y, which G keeps.
	bottom, top := b.Y.narrow(p.enclose(p.G, b.X, ball.Exact(b.Y.Lo), 0)), b.Y.narrow(p.enclose(p.G, b.X, ball.Exact(b.Y.Hi), 0))
	return &strip{Box: b, piece: p, image: Box{p.Image(b.X), bottom.Join(top)}}
}

func apart(a, b Span) bool { return a.Hi < b.Lo || b.Hi < a.Lo }

// proveApart proves that the strips over two whole pieces have disjoint images.
func proveApart(a, b *strip, allowance *effort.Allowance) error {
	for _, pair := range [][2]*Piece{{a.piece, b.piece}, {b.piece, a.piece}} {
		_, end := pair[0].imageEnds()
		start, _ := pair[1].imageEnds()
		if !start.Ball().Sub(end.Ball()).Hi().Below(0) && allowance.Comparison(true) {
			if order, decided := exact.Compare(end, start); decided && order <= 0 {
				return nil // the open images under T do not meet
			}
		}
	}
	return separate(a, b, allowance)
}

// separate halves the strip with the longer image until the images are apart.
func separate(a, b *strip, allowance *effort.Allowance) error {
	if apart(a.image.X, b.image.X) || apart(a.image.Y, b.image.Y) {
		return nil
	}
	if a.image.X.Hi-a.image.X.Lo < b.image.X.Hi-b.image.X.Lo {
		a, b = b, a
	}
	left, right, ok := a.Halves(false)
	if !ok || effort.TooNarrow(a.X.Hi-a.X.Lo) || !allowance.Comparison(false) {
		return fmt.Errorf("cannot prove that the images are disjoint over x in %s, where they lie within y in %s and %s",
			a.piece.Place(a.image.X), place(a.piece.frame.Y, a.image.Y), place(a.piece.frame.Y, b.image.Y))
	}
	if a.halves == nil {
		a.halves = []*strip{newStrip(a.piece, left, allowance), newStrip(a.piece, right, allowance)}
	}
	if err := separate(a.halves[0], b, allowance); err != nil {
		return err
	}
	return separate(a.halves[1], b, allowance)
}
