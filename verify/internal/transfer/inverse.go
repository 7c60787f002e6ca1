package transfer

import (
	"slices"
	"sort"

	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
)

// window says that for t in image, φ(t) lies in the given cell of the mesh.
type window struct {
	image dynamics.Span
	cell  int
}

// inverse is a piece with its windows, in the order of their images.
type inverse struct {
	*dynamics.Piece
	windows []window
}

// invert returns the inverses of the pieces, and the sorted points from 0 to 1 at which to cut t. Those include the mesh.
func invert(s *dynamics.System, shape Shape) (inverses []inverse, cuts []float64) {
	cutAt := func(span dynamics.Span) { cuts = append(cuts, span.Lo, span.Hi) }
	for _, span := range slices.Concat(shape.Mesh, shape.Breaks) {
		cutAt(span)
	}
	for _, p := range s.Pieces {
		inverses = append(inverses, newInverse(p, shape.Mesh))
		cutAt(p.ImageHull())
		for _, w := range inverses[p.Index].windows {
			cutAt(w.image)
		}
	}
	cuts = slices.DeleteFunc(cuts, func(t float64) bool { return !(0 <= t && t <= 1) })
	slices.Sort(cuts)
	return inverses, slices.Compact(cuts)
}

func newInverse(p *dynamics.Piece, mesh []dynamics.Span) inverse {
	result := inverse{Piece: p}
	for cell, part := range piecewise.Parts(mesh, p.Core()) {
		from, to := p.Image(dynamics.Point(part.Lo)), p.Image(dynamics.Point(part.Hi))
		if !p.Increasing {
			from, to = to, from
		}
		if from.Hi < to.Lo {
			result.windows = append(result.windows, window{dynamics.Span{Lo: from.Hi, Hi: to.Lo}, cell})
		}
	}
	if !p.Increasing {
		slices.Reverse(result.windows)
	}
	return result
}

// misses reports whether s is proved to meet the image in at most a point.
func (p inverse) misses(s dynamics.Span) bool {
	image := p.ImageHull()
	return s.Hi <= image.Lo || image.Hi <= s.Lo
}

// cellOf returns the cell that holds φ(s), if s lies in a window.
func (p inverse) cellOf(s dynamics.Span) (int, bool) {
	k := sort.Search(len(p.windows), func(k int) bool { return s.Hi <= p.windows[k].image.Hi })
	if k == len(p.windows) || s.Lo < p.windows[k].image.Lo {
		return 0, false
	}
	return p.windows[k].cell, true
}
