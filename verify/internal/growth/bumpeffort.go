package growth

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/transfer"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// This file chooses the edges of the step function h. A step that L carries into a much wider cell would fill all of it, so the
// mesh follows each tall and narrow part of the residual until it is low or wide. No proof rests on it.

// bump is an interval over which h will have about this height.
type bump struct {
	dynamics.Span
	height float64
}

const (
	mostEdges = 1 << 17
	wideBump  = 0x1p-8
)

// bumpEdges returns sorted edges for h.
func (g guide) bumpEdges(ctx context.Context, leaves []leaf) []float64 {
	least := max(g.level(leaves), g.tolerance) * g.size
	var bumps []bump
	var exact []dynamics.Span
	for _, l := range leaves {
		if l.lo.exact != nil {
			exact = append(exact, l.lo.at)
		}
		next := bump{l.hull(), min(l.residual.Mag().Float()/g.rate, math.MaxFloat64)}
		if last := len(bumps) - 1; last >= 0 && bumps[last].Hi >= next.Lo && next.height < 2*bumps[last].height && bumps[last].height < 2*next.height {
			bumps[last].Hi = next.Hi
		} else if next.height > 4*least && g.size > 0 {
			bumps = append(bumps, next)
		}
	}
	if g.size == 0 { // h is then the whole function, and jumps along the orbits of the ends
		least = 1e-14
		for _, term := range g.l {
			hull, core := term.ImageHull(), term.ImageCore()
			bumps = append(bumps, bump{dynamics.Span{Lo: hull.Lo, Hi: core.Lo}, 1}, bump{dynamics.Span{Lo: core.Hi, Hi: hull.Hi}, 1})
		}
	}
	return follow(ctx, g.l, exact, bumps, func(term transfer.Term, b bump) (height float64, counts bool) {
		height = b.height * weightsOn(term, b.Span).Mag().Float() / g.rate
		return height, height > least
	})
}

// aroundCriticalValues returns the ends of neighbourhoods of many sizes round each critical value, and of their images.
func aroundCriticalValues(ctx context.Context, l transfer.Operator) []float64 {
	var bumps []bump
	for _, term := range l {
		for _, end := range []dynamics.End{term.Lo, term.Hi} {
			for radius := 0x1p-48; !term.MaxW.Below(2) && radius < wideBump/2; radius *= 4 {
				value := dynamics.SpanOf(end.Image.Ball())
				bumps = append(bumps, bump{dynamics.Span{Lo: value.Lo - radius, Hi: value.Hi + radius}, 1})
			}
		}
	}
	return follow(ctx, l, nil, bumps, func(_ transfer.Term, b bump) (height float64, counts bool) {
		return b.height * 0.875, b.height > 0x1p-12
	})
}

// carrier returns the height of the image of a bump, and whether that is to be followed.
type carrier func(transfer.Term, bump) (height float64, counts bool)

// follow returns the sorted ends of the bumps and of their images. It follows the tallest first, to their ends, and leaves one
// that lies in another which is about as tall, and not much wider.
func follow(ctx context.Context, l transfer.Operator, exact []dynamics.Span, bumps []bump, carry carrier) []float64 {
	slices.SortStableFunc(bumps, func(a, b bump) int { return cmp.Compare(a.height, b.height) })
	var edges []float64
	for followed := (shelves{}); len(bumps) > 0 && len(edges) < min(mostEdges, maxLinks/4/len(l)); {
		b := bumps[len(bumps)-1]
		if bumps = bumps[:len(bumps)-1]; !followed.add(b) {
			continue
		}
		if edges = append(edges, b.Lo, b.Hi); b.Width() > wideBump {
			continue
		}
		first := sort.Search(len(l), func(i int) bool { return l[i].Hi.At.Hi >= b.Lo })
		for _, term := range l[first:] {
			if term.Lo.At.Lo > b.Hi || work.Spend(ctx, term.InverseCost()+weightCost(term)) != nil {
				break
			}
			if height, counts := carry(term, b); counts && !term.Hull().Misses(b.Span) {
				// Rounding outward lets images that nearly agree meet. It may cost only a share of what the step has gained.
				grain := min(max(1-height/b.height, 0x1p-8), 1) / 4
				bumps = append(bumps, bump{clearOf(exact, outward(roomyImage(term, b.Span), grain)), height})
			}
		}
	}
	return dynamics.Unit.Cuts(edges)
}

// shelves holds bumps by about their width and their place.
type shelves map[shelf][]bump

type shelf struct {
	exponent int     // the width is below 2 to this power
	place    float64 // of the left end, in such units
}

// add reports whether a bump is new.
func (s shelves) add(b bump) bool {
	_, own := math.Frexp(max(b.Width(), 0x1p-200))
	on := func(exponent int, shift float64) shelf {
		return shelf{exponent, math.Floor(math.Ldexp(b.Lo, -exponent)) + shift}
	}
	covers := func(other bump) bool { return other.Holds(b.Span) && 2*other.height >= b.height }
	for exponent := own; exponent <= own+2; exponent++ {
		if slices.ContainsFunc(s[on(exponent, 0)], covers) || slices.ContainsFunc(s[on(exponent, -1)], covers) {
			return false
		}
	}
	s[on(own, 0)] = append(s[on(own, 0)], b)
	return true
}

// roomyImage leaves room for the rounding at the edges inside a span, whose enclosures may reach past those of its ends.
func roomyImage(term transfer.Term, s dynamics.Span) dynamics.Span {
	image, room := term.Image(s), min(term.Image(dynamics.Point(s.Mid())).Width(), 0x1p-48)
	return dynamics.Span{Lo: image.Lo - room, Hi: image.Hi + room}
}

// clearOf moves an end of a span outward if it lies in the enclosure of an exact edge, where no float can be an edge.
func clearOf(exact []dynamics.Span, s dynamics.Span) dynamics.Span {
	for _, end := range []float64{s.Lo, s.Hi} {
		if i := sort.Search(len(exact), func(i int) bool { return exact[i].Hi >= end }); i < len(exact) && exact[i].Lo <= end {
			s = s.Join(dynamics.Span{Lo: math.Nextafter(exact[i].Lo, -1), Hi: math.Nextafter(exact[i].Hi, 2)})
		}
	}
	return s
}

func outward(s dynamics.Span, grain float64) dynamics.Span {
	if !(s.Width() > 0x1p-200) {
		return s
	}
	_, exponent := math.Frexp(s.Width() * grain)
	unit := math.Ldexp(1, exponent-1)
	return dynamics.Span{Lo: float64(math.Floor(s.Lo/unit) * unit), Hi: float64(math.Ceil(s.Hi/unit) * unit)}
}
