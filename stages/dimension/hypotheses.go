package dimension

import (
	"fmt"
	"math"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

const (
	pairBudget   = 200_000 // pairs of intervals tried for S3, over all pairs of pieces, beyond the first of each
	shortestPair = 0x1p-30
)

// obstacle returns the reason why Theorem M3 does not apply, or "" if S1, S2 and S3 are proved.
// S2 is proved with the stable exponent: fibreSlope is the bound that it found.
func obstacle(system *dynamics.System, fibreSlope float64) string {
	if reason := overlap(system); reason != "" {
		return reason
	}
	for _, p := range system.Pieces {
		gxx, gyy := p.GX.DX(), p.GY.DY()
		box, ok := p.Cover(true, func(b dynamics.Box) bool {
			return p.Enclose(p.GX, b.X, b.Y).IsFinite() && !math.IsNaN(p.Enclose(gxx, b.X, b.Y).Lo) && !math.IsNaN(p.Enclose(gyy, b.X, b.Y).Lo)
		})
		if !ok {
			return fmt.Sprintf("the dimension theorem needs G smooth with a bounded ∂G/∂x, which cannot be proved near x = %.6f on branch %d", box.X.Mid(), p.Branch)
		}
	}
	if !(fibreSlope < math.Inf(1)) {
		return "the dimension theorem needs log|∂G/∂y| uniformly continuous in y, and its y-derivative cannot be bounded"
	}
	return ""
}

// strip is the part of a piece over an interval, with a box that contains its image under F.
type strip struct {
	piece  *dynamics.Piece
	curves [2]*formula.Expr // G(x,0) and G(x,1)
	x      interval.Interval
	image  dynamics.Box
}

func (s strip) over(x interval.Interval) strip {
	s.x, s.image = x, dynamics.Box{X: s.piece.Image(x), Y: dynamics.Unit}
	bottom, top := s.piece.Enclose(s.curves[0], x, dynamics.Unit), s.piece.Enclose(s.curves[1], x, dynamics.Unit)
	if bottom.IsFinite() && top.IsFinite() {
		s.image.Y = interval.Hull(bottom, top)
	}
	return s
}

// overlap proves S3, or says where it fails.
func overlap(system *dynamics.System) string {
	strips := make([]strip, len(system.Pieces))
	for i, p := range system.Pieces {
		strips[i] = strip{piece: p, curves: [2]*formula.Expr{p.G.AtY(exact.Int(0)), p.G.AtY(exact.Int(1))}}.over(p.Hull())
	}
	budget := pairBudget
	for i, a := range strips {
		for _, b := range strips[:i] {
			if apart(a.image.Y, b.image.Y) || below(a.piece, b.piece) || below(b.piece, a.piece) {
				continue
			}
			if at, ok := separate(a, b, &budget); !ok {
				return fmt.Sprintf("the dimension theorem needs disjoint branch images, but those of (%.6g, %.6g) and (%.6g, %.6g) overlap or touch near (%.4f, %.4f)",
					b.piece.Lo.At.Mid(), b.piece.Hi.At.Mid(), a.piece.Lo.At.Mid(), a.piece.Hi.At.Mid(), at.X.Mid(), at.Y.Mid())
			}
		}
	}
	return ""
}

func apart(a, b interval.Interval) bool { return a.Hi < b.Lo || b.Hi < a.Lo }

// below reports whether the open image of a under T is proved to lie left of that of b.
func below(a, b *dynamics.Piece) bool {
	_, top := a.ByImage()
	bottom, _ := b.ByImage()
	sign, decided := exact.Compare(top.Image, bottom.Image)
	return decided && sign <= 0
}

// separate halves two strips until their images are apart, or returns a place where they may meet.
func separate(a, b strip, budget *int) (dynamics.Box, bool) {
	if apart(a.image.X, b.image.X) || apart(a.image.Y, b.image.Y) {
		return dynamics.Box{}, true
	}
	if a.image.X.Width() < b.image.X.Width() {
		a, b = b, a
	}
	if *budget--; *budget < 0 || a.image.X.Width() < shortestPair || a.x.Width() < 0x1p-50 {
		common, _ := interval.Intersect(a.image.Y, b.image.Y)
		return dynamics.Box{X: b.image.X, Y: common}, false
	}
	left, right := dynamics.Halves(a.x)
	if at, ok := separate(a.over(left), b, budget); !ok {
		return at, false
	}
	return separate(a.over(right), b, budget)
}
