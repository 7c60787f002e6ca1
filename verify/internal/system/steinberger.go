package system

import (
	"fmt"
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
)

// ProveDimensionHypotheses proves S1 to S3 of Theorem M3, for a map with a fibre.
func (s *System) ProveDimensionHypotheses() error {
	work := newBudget()
	for i, p := range s.Pieces {
		if err := p.proveDefined("G is twice differentiable", work, p.GX.DX(), p.GY.DY()); err != nil {
			return fmt.Errorf("piece %d: S1: %w", i+1, err)
		}
		if _, err := p.proveBelow("∂G/∂x is bounded", p.GX, math.MaxFloat64, work); err != nil {
			return fmt.Errorf("piece %d: S1: %w", i+1, err)
		}
		if _, err := p.proveBelow("∂/∂y log|∂G/∂y| is bounded", p.GY.LogAbs().DY(), math.MaxFloat64, work); err != nil {
			return fmt.Errorf("piece %d: S2: %w", i+1, err)
		}
	}
	strips := make([]*strip, len(s.Pieces))
	for i, p := range s.Pieces {
		strips[i] = newStrip(p, p.Hull(), work)
		for _, earlier := range strips[:i] {
			if err := proveApart(earlier, strips[i], work); err != nil {
				return fmt.Errorf("pieces %d and %d: S3: %w", earlier.piece.Index+1, i+1, err)
			}
		}
	}
	return nil
}

// strip is (x ∩ piece) × [0,1], with a box that contains its image.
type strip struct {
	piece  *Piece
	x      Span
	image  box
	halves []*strip // made on first use
}

func newStrip(p *Piece, x Span, work *budget) *strip {
	work.spend(failureCost * (p.T.Size() + p.G.Size()))
	// By H3, G(x,y) lies between G(x,0) and G(x,1).
	bottom, top := Unit.narrow(p.enclose(p.G, x, ball.Exact(0), 0)), Unit.narrow(p.enclose(p.G, x, ball.Exact(1), 0))
	return &strip{piece: p, x: x, image: box{p.Image(x), Span{min(bottom.Lo, top.Lo), max(bottom.Hi, top.Hi)}}}
}

func apart(a, b Span) bool { return a.Hi < b.Lo || b.Hi < a.Lo }

// proveApart proves that the strips over two whole pieces have disjoint images.
func proveApart(a, b *strip, work *budget) error {
	for _, pair := range [][2]*Piece{{a.piece, b.piece}, {b.piece, a.piece}} {
		_, end := pair[0].imageEnds()
		start, _ := pair[1].imageEnds()
		if end.Ball().Lo() <= start.Ball().Hi() && work.spend(failureCost) {
			if order, decided := exact.Compare(end, start); decided && order <= 0 {
				return nil // the open images under T do not meet
			}
		}
	}
	return separate(a, b, work)
}

// separate halves the strip with the longer image until the images are apart.
func separate(a, b *strip, work *budget) error {
	if apart(a.image.x, b.image.x) || apart(a.image.y, b.image.y) {
		return nil
	}
	if a.image.x.Hi-a.image.x.Lo < b.image.x.Hi-b.image.x.Lo {
		a, b = b, a
	}
	left, right, ok := a.x.Halves()
	if !ok || a.x.Hi-a.x.Lo < smallest || !work.spend(1) {
		return fmt.Errorf("cannot prove that the images are disjoint over x in %v, where they lie within y in %v and %v",
			a.image.x, a.image.y, b.image.y)
	}
	if a.halves == nil {
		a.halves = []*strip{newStrip(a.piece, left, work), newStrip(a.piece, right, work)}
	}
	if err := separate(a.halves[0], b, work); err != nil {
		return err
	}
	return separate(a.halves[1], b, work)
}
