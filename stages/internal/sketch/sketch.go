// Package sketch gives the figures of a report what they need of a map, in floating point. No claim rests on it.
package sketch

import (
	"cmp"
	"math"
	"slices"

	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// Pieces returns the formulas of the monotone pieces.
func Pieces(s *dynamics.System) (pieces []publication.Piece) {
	for _, p := range s.Pieces {
		core, image := p.Core(), p.ImageCore()
		piece := publication.Piece{
			Lo: core.Lo, Hi: core.Hi,
			T:     func(x float64) float64 { return p.T.Float(x, 0) },
			Slope: func(x float64) float64 { return p.DT.Float(x, 0) },
			Preimage: func(t float64) (float64, bool) {
				if !(image.Lo <= t && t <= image.Hi) {
					return 0, false
				}
				return p.InverseFloat(t), true
			},
		}
		if p.G != nil {
			piece.G = p.G.Float
		}
		pieces = append(pieces, piece)
	}
	return pieces
}

// The graph is searched for jumps at so many points, and a jump smaller than leastJump is drawn over.
const (
	samples   = 2048
	leastJump = 0.01
)

// Graph returns the stretches on which T is continuous, whatever else it does there. They have no Slope and no Preimage.
func Graph(p *problem.Problem) (stretches []publication.Piece) {
	for _, b := range p.Branches {
		piece := publication.Piece{T: func(x float64) float64 {
			t := b.T.Float(x, 0)
			if b.Mod1 {
				t -= math.Floor(t)
			}
			return t
		}}
		if b.G != nil {
			piece.G = b.G.Float
		}
		lo, hi := b.Lo.Enclosure().Mid(), b.Hi.Enclosure().Mid()
		count := int(math.Ceil((hi-lo)*samples)) + 1
		at := func(i int) float64 { return lo + float64((hi-lo)*min(max(float64(i)/float64(count), 1e-12), 1-1e-12)) }
		piece.Lo = lo
		for i := range count {
			if before, after, found := jump(piece.T, at(i), at(i+1)); found {
				piece.Hi = before
				stretches, piece.Lo = append(stretches, piece), after
			}
		}
		piece.Hi = hi
		stretches = append(stretches, piece)
	}
	return stretches
}

// jump follows the steeper half of an interval down to its two sides.
func jump(t func(float64) float64, lo, hi float64) (before, after float64, found bool) {
	left, right := t(lo), t(hi)
	for hi-lo > 1e-13 && math.Abs(right-left) > leastJump {
		middle := (lo + hi) / 2
		if value := t(middle); math.Abs(value-left) > math.Abs(right-value) {
			hi, right = middle, value
		} else {
			lo, left = middle, value
		}
	}
	return lo, hi, math.Abs(right-left) > leastJump
}

// The survivors are followed for so many steps, and gaps that no figure could show are closed.
const (
	steps    = 10
	leastGap = 1.0 / 8192
)

// Survivors returns, for n from 1 on, the intervals of the points that survive n steps of an open map.
func Survivors(s *dynamics.System) (sets [][]publication.Range) {
	last := []publication.Range{{Lo: 0, Hi: 1}}
	for range steps {
		var next []publication.Range
		for _, p := range s.Pieces {
			for _, r := range last {
				if t, meets := interval.Intersect(interval.New(r.Lo, r.Hi), p.ImageCore()); meets && t.Width() > 1e-14 {
					x := p.Preimage(t)
					next = append(next, publication.Range{Lo: x.Lo, Hi: x.Hi})
				}
			}
		}
		last = merged(next)
		sets = append(sets, last)
	}
	return sets
}

func merged(all []publication.Range) (apart []publication.Range) {
	slices.SortFunc(all, func(a, b publication.Range) int { return cmp.Compare(a.Lo, b.Lo) })
	for _, r := range all {
		if n := len(apart) - 1; n >= 0 && r.Lo-apart[n].Hi < leastGap {
			apart[n].Hi = max(apart[n].Hi, r.Hi)
		} else {
			apart = append(apart, r)
		}
	}
	return apart
}

// Escapes returns the gaps between the pieces of an open map: the points that do not survive one step.
func Escapes(survivors []publication.Range) (gaps []publication.Range) {
	reached := 0.0
	for _, r := range append(slices.Clone(survivors), publication.Range{Lo: 1}) {
		if r.Lo-reached >= leastGap {
			gaps = append(gaps, publication.Range{Lo: reached, Hi: r.Lo})
		}
		reached = r.Hi
	}
	return gaps
}

// Noise returns the band round T(x) that holds all of a uniform noise, or two standard deviations of a Gaussian one.
func Noise(n *problem.Noise) *publication.Noise {
	if n == nil {
		return nil
	}
	band := publication.Range{Lo: n.Lo.Enclosure().Mid(), Hi: n.Hi.Enclosure().Mid()}
	if sigma := n.Sigma.Enclosure().Mid(); n.Gaussian {
		band = publication.Range{Lo: -2 * sigma, Hi: 2 * sigma}
	}
	return &publication.Noise{Range: band, Gaussian: n.Gaussian, Wraps: n.Boundary == problem.Wrap}
}
