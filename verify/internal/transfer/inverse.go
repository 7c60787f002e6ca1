package transfer

import (
	"slices"
	"sort"

	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
)

// window says that for t in image, T_b⁻¹(t) lies in the given cell of the mesh.
type window struct {
	image dynamics.Span
	cell  int
}

// inverse is a term with its windows, in the order of their images.
type inverse struct {
	Term
	windows []window
}

// invert returns the terms with their windows, and the sorted points from 0 to 1 at which to cut t. Those include the mesh.
func invert(l Operator, shape Shape) (inverses []inverse, cuts []float64) {
	cutAt := func(span dynamics.Span) { cuts = append(cuts, span.Lo, span.Hi) }
	for _, span := range slices.Concat(shape.Mesh, shape.Breaks) {
		cutAt(span)
	}
	for _, term := range l {
		p := newInverse(term, shape.Mesh)
		cutAt(p.ImageHull())
		for _, w := range p.windows {
			cutAt(w.image)
		}
		inverses = append(inverses, p)
	}
	return inverses, dynamics.Unit.Cuts(cuts)
}

func newInverse(term Term, mesh []dynamics.Span) inverse {
	result := inverse{Term: term}
	for cell, part := range piecewise.Parts(mesh, term.Core()) {
		if image := term.ImageInside(part); image.Lo < image.Hi {
			result.windows = append(result.windows, window{image, cell})
		}
	}
	if !term.Increasing {
		slices.Reverse(result.windows)
	}
	return result
}

// misses reports whether s is proved to meet the image in at most a point.
func (p inverse) misses(s dynamics.Span) bool { return p.ImageHull().Misses(s) }

// cellOf returns the cell that holds T_b⁻¹(s), if s lies in a window.
func (p inverse) cellOf(s dynamics.Span) (int, bool) {
	k := sort.Search(len(p.windows), func(k int) bool { return s.Hi <= p.windows[k].image.Hi })
	if k == len(p.windows) || s.Lo < p.windows[k].image.Lo {
		return 0, false
	}
	return p.windows[k].cell, true
}
