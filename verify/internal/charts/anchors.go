// Package charts gives a map coordinates that keep their digits beside each of its special points. It follows
// docs/mathematics/induced.md.
//
// Floats near 1 are 10⁻¹⁶ apart, and a density with the spike (1 − x)^(−¾) has the mass 10⁻⁴ in the last of those gaps. So the
// interval is cut at exact points, the anchors, into arcs; each arc is halved into two charts; and a point of a chart is given
// by its distance s from the anchor, as a share of the chart's length. The end s = 0 of a chart is its tip.
package charts

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// The limits on the number of arcs, and on the steps for which the orbit of an end is followed.
const (
	maxArcs  = 128
	MaxOrbit = 16
)

// arc is an open interval inside one piece, with the limits of T at its two ends.
type arc struct {
	piece      *dynamics.Piece
	end, image [2]exact.Number
}

// Arcs tile [0,1] in order. Any cuts are sound.
type Arcs []arc

// Cut returns the pieces of a map, cut along each orbit of an end that is proved to close.
func Cut(ctx context.Context, s *dynamics.System) (arcs Arcs, err error) {
	if len(s.Pieces) > maxArcs {
		return nil, tooMany()
	}
	lo := exact.Int(0)
	for _, p := range s.Pieces {
		if p.Flat {
			return nil, proof.Fail("critical-point", "T is constant on %s", p.Place(p.Hull()))
		}
		hi := exact.Unknown(p.Hi.At.Ball())
		if p.Hi.Exact != nil {
			hi = *p.Hi.Exact
		}
		arcs, lo = append(arcs, arc{p, [2]exact.Number{lo, hi}, [2]exact.Number{p.Lo.Image, p.Hi.Image}}), hi
	}
	for _, a := range slices.Clone(arcs) {
		if err := work.Spend(ctx, MaxOrbit*work.GermStep*(a.piece.T.Size()+len(arcs))); err != nil {
			return nil, err
		}
		arcs = arcs.alongOrbit(a.end[0], 1).alongOrbit(a.end[1], -1)
	}
	return arcs, nil
}

func tooMany() error {
	return proof.Fail("charts", "the ends of the pieces and their orbits cut the interval into more than %d arcs", maxArcs)
}

// alongOrbit returns the arcs cut along the orbit of one side of a point, if that comes back to itself.
func (arcs Arcs) alongOrbit(x exact.Number, side int) Arcs {
	type visit struct {
		at   exact.Number
		side int
	}
	var visits []visit
	for cut := arcs; len(visits) <= MaxOrbit && len(cut) <= maxArcs; {
		if slices.ContainsFunc(visits, func(v visit) bool { return v.side == side && equal(v.at, x) }) {
			return cut
		}
		if i := slices.IndexFunc(cut, func(a arc) bool { return between(a.end, x) }); i >= 0 {
			cut = cut.split(i, x, cut[i].piece.T.Exact(x))
		}
		end := (1 - side) / 2
		i := slices.IndexFunc(cut, func(a arc) bool { return equal(a.end[end], x) })
		if i < 0 {
			break
		}
		visits, x, side = append(visits, visit{x, side}), cut[i].image[end], side*direction(cut[i].piece)
	}
	return arcs
}

// PulledBack returns the arcs cut at every preimage of a point.
func (arcs Arcs) PulledBack(t exact.Number) Arcs {
	for i := len(arcs) - 1; i >= 0; i-- {
		if between(arcs[i].image, t) {
			arcs = arcs.split(i, exact.Unknown(arcs[i].piece.Preimage(dynamics.SpanOf(t.Ball())).Ball()), t)
		}
	}
	return arcs
}

// split returns a copy, with arc i cut at a point x inside it.
func (arcs Arcs) split(i int, x, image exact.Number) Arcs {
	left, right := arcs[i], arcs[i]
	left.end[1], left.image[1], right.end[0], right.image[0] = x, image, x, image
	return slices.Concat(arcs[:i], Arcs{left, right}, arcs[i+1:])
}

func equal(a, b exact.Number) bool {
	sign, decided := exact.Compare(a, b)
	return decided && sign == 0
}

// between reports whether x is proved to lie strictly between two numbers.
func between(ends [2]exact.Number, x exact.Number) bool {
	first, _ := exact.Compare(x, ends[0])
	second, _ := exact.Compare(x, ends[1])
	return first*second < 0
}

func direction(p *dynamics.Piece) int {
	if p.Increasing {
		return 1
	}
	return -1
}
