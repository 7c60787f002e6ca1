package dimension

import (
	"cmp"
	"fmt"
	"math"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/mean"
)

const (
	pairBudget   = 200_000 // pairs of intervals tried for S3, over all pairs of pieces, beyond the first of each
	shortestPair = 0x1p-30
)

// obstacle returns the reason why Theorem M3 does not apply, or "" if S1, S2 and S3 are proved, with the range of y
// over which S3 holds.
func obstacle(system *dynamics.System) (interval.Interval, string) {
	fibre, reason := separatingFibre(system)
	return fibre, cmp.Or(reason, roughness(system))
}

// separatingFibre finds a range of y that G keeps, and over which the images of the pieces are disjoint.
func separatingFibre(system *dynamics.System) (interval.Interval, string) {
	reason := overlap(system, dynamics.Unit)
	if reason == "" {
		return dynamics.Unit, ""
	}
	least, found := system.LeastFibre()
	for _, margin := range []float64{1e-2, 1e-4, 1e-7} {
		// The witness takes half the margin, so that neither hypothesis holds only narrowly.
		around := func(share float64) interval.Interval {
			fibre, _ := interval.Intersect(least.Widen(float64(share*max(least.Width(), 1e-3))), dynamics.Unit)
			return fibre
		}
		if fibre := around(margin / 2); found && fibre != dynamics.Unit && system.Keeps(fibre) {
			if reason = overlap(system, around(margin)); reason == "" {
				return fibre, ""
			}
		}
	}
	return dynamics.Unit, reason
}

func fibreTable(fibre interval.Interval) certificates.Table {
	return certificates.Table{
		Name:    "fibre",
		Meaning: "a range of y that G maps into itself, and over which the images of the pieces are disjoint",
		Columns: []certificates.Column{
			{Name: "lo", Meaning: "its lower end", Float64: []float64{fibre.Lo}},
			{Name: "hi", Meaning: "its upper end", Float64: []float64{fibre.Hi}},
		},
	}
}

// roughness says why S1 or S2 is not proved, if one is not.
func roughness(system *dynamics.System) string {
	for _, p := range system.Pieces {
		gxx, gyy := p.GX.DX(), p.GY.DY()
		box, ok := p.Cover(true, func(b dynamics.Box) bool {
			return p.Enclose(p.GX, b.X, b.Y).IsFinite() && !math.IsNaN(p.Enclose(gxx, b.X, b.Y).Lo) && !math.IsNaN(p.Enclose(gyy, b.X, b.Y).Lo)
		})
		if !ok {
			return "the dimension theorem needs G twice differentiable with a bounded ∂G/∂x, which cannot be proved " + p.Near(box.X.Mid())
		}
	}
	if !(mean.Contraction(system).Steepness() < math.Inf(1)) {
		return "the dimension theorem needs log|∂G/∂y| uniformly continuous in y, and its y-derivative cannot be bounded"
	}
	return ""
}

// strip is the part of a piece over an interval, with a box that contains its image under F.
type strip struct {
	piece  *dynamics.Piece
	curves [2]*formula.Expr // G at the two ends of the fibre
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

// overlap proves S3 over a range of y, or says where it fails.
func overlap(system *dynamics.System, fibre interval.Interval) string {
	strips := make([]strip, len(system.Pieces))
	for i, p := range system.Pieces {
		strips[i] = strip{piece: p, curves: [2]*formula.Expr{p.G.AtY(exact.FromFloat(fibre.Lo)), p.G.AtY(exact.FromFloat(fibre.Hi))}}.over(p.Hull())
	}
	budget := pairBudget
	for i, a := range strips {
		for _, b := range strips[:i] {
			if apart(a.image.Y, b.image.Y) || below(a.piece, b.piece) || below(b.piece, a.piece) {
				continue
			}
			if at, ok := separate(a, b, &budget); !ok {
				x, y := system.Frame.X.Place, system.Frame.Y.Place
				fault := "overlap or touch"
				if budget < 0 {
					fault = fmt.Sprintf("are not parted within the limit of %d pairs of intervals, and may touch", pairBudget)
				}
				return fmt.Sprintf("the dimension theorem needs disjoint branch images, but those of (%s, %s) and (%s, %s) %s near (%s, %s)",
					x(b.piece.Lo.At.Mid()), x(b.piece.Hi.At.Mid()), x(a.piece.Lo.At.Mid()), x(a.piece.Hi.At.Mid()), fault, x(at.X.Mid()), y(at.Y.Mid()))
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
	left, right := a.x.Halves()
	if at, ok := separate(a.over(left), b, budget); !ok {
		return at, false
	}
	return separate(a.over(right), b, budget)
}
