package drift

import (
	"errors"
	"math"

	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

const (
	// leastStep is the least step of a difference, as a share of the parameter, that rounding does not spoil.
	leastStep = 1e-8
	// nearestShare is how near to an end a piece is sampled, as a share of its length.
	nearestShare = 1e-11
	// endRoom is more than the rounding by which the verifier's enclosure of an end differs.
	endRoom = 1e-12
	levels  = 1024 // the samples of t
)

// motion is the map at two values of one parameter, step below and above the centre.
type motion struct {
	below, above []*dynamics.Piece
	step, radius float64
}

func newMotion(p *problem.Problem, r problem.Range, whole *dynamics.System) (motion, error) {
	at := func(nudge float64) []*dynamics.Piece {
		if system := baseOf(p.Nudged(r.Name, nudge)); system != nil {
			return system.Pieces
		}
		return nil
	}
	inside := r.Radius.Hi / 2
	for _, step := range []float64{max(inside, float64(leastStep*r.Centre.Mag())), inside} {
		if m := (motion{at(-step), at(step), step, r.Radius.Hi}); len(m.below) == len(whole.Pieces) && len(m.above) == len(m.below) {
			return m, nil
		}
	}
	return motion{}, errors.New("the number of pieces changes with " + r.Name)
}

// baseOf returns the system of T alone, or nil if there is no problem or no system.
func baseOf(p *problem.Problem, err error) *dynamics.System {
	if err != nil {
		return nil
	}
	system, _ := dynamics.NewBase(p)
	return system
}

func between(lo, hi, share float64) float64 { return lo + float64(share*(hi-lo)) }

// velocity returns v = (∂T/∂p)/T′ on a piece at x, or at the end beyond which x lies, and the speed of the point that
// stays at the same share of the piece. Following that point keeps the difference clear of a singular end.
func (m motion) velocity(piece int, x float64) (v, speed float64) {
	below, above := m.below[piece], m.above[piece]
	lo, hi := between(below.Lo.At.Mid(), above.Lo.At.Mid(), 0.5), between(below.Hi.At.Mid(), above.Hi.At.Mid(), 0.5)
	share := min(max((x-lo)/(hi-lo), nearestShare), 1-nearestShare)
	from, to := between(below.Lo.At.Mid(), below.Hi.At.Mid(), share), between(above.Lo.At.Mid(), above.Hi.At.Mid(), share)
	slope := between(below.DT.Float(from, 0), above.DT.Float(to, 0), 0.5)
	speed = (to - from) / (2 * m.step)
	return (above.T.Float(to, 0)-below.T.Float(from, 0))/float64(2*m.step*slope) - speed, speed
}

// polynomial returns g and g′ at x, by the polynomial of a cell.
func polynomial(g *density.Density, cell int, x float64) (value, slope float64) {
	scale := 2 / (g.Edges[cell+1] - g.Edges[cell])
	s := float64((x-g.Edges[cell])*scale) - 1
	for j := len(g.Coefficients[cell]) - 1; j >= 0; j-- {
		value, slope = float64(value*s)+g.Coefficients[cell][j], float64(slope*s)+value
	}
	return value, slope * scale
}

// gross estimates X(g) and sup|v|. Like the verifier, it counts each piece over the whole enclosures of its ends.
func (m motion) gross(whole *dynamics.System, g *density.Density) (total, fastest float64) {
	for i, p := range whole.Pieces {
		hull := p.Hull()
		for side, end := range []dynamics.End{p.Lo, p.Hi} {
			if end.At.Lo < end.At.Hi {
				end.At = end.At.Widen(endRoom)
			}
			hull.Lo, hull.Hi = max(min(hull.Lo, end.At.Lo), 0), min(max(hull.Hi, end.At.Hi), 1)
			v, speed := m.velocity(i, float64(2*side-1)*2)
			total += float64(math.Abs(v+speed) * highest(g, hull.Lo, hull.Hi, end.At.Lo, end.At.Hi))
		}
		last, started := 0.0, false
		sample(g, hull.Lo, hull.Hi, func(x, value float64) {
			v, _ := m.velocity(i, x)
			if started {
				total += math.Abs(float64(v*value) - last)
			}
			last, started, fastest = float64(v*value), true, max(fastest, math.Abs(v))
		})
	}
	return total, fastest
}

// highest estimates sup|g| from just below lo to just above hi, within the bounds least and most.
func highest(g *density.Density, least, most, lo, hi float64) (sup float64) {
	sample(g, max(lo-endRoom, least), min(hi+endRoom, most), func(_, value float64) { sup = max(sup, math.Abs(value)) })
	return sup
}

// sample visits points from lo to hi in order, with the values of g. It takes both sides of each edge, and crowds the
// points towards the edges, as the turns of a polynomial do.
func sample(g *density.Density, lo, hi float64, visit func(x, value float64)) {
	for cell := g.Locate(lo); cell < g.Cells() && g.Edges[cell] < hi; cell++ {
		from, to := max(lo, g.Edges[cell]), min(hi, g.Edges[cell+1])
		count := 4*len(g.Coefficients[cell]) + int(512*(to-from))
		for k := 0; k <= count && from < to; k++ {
			s := float64(k) / float64(count)
			x := between(from, to, float64(s*s)*(3-float64(2*s)))
			value, _ := polynomial(g, cell, x)
			visit(x, value)
		}
	}
}

// cancelled estimates C(g).
func (m motion) cancelled(whole *dynamics.System, g *density.Density) (total float64) {
	for k := range levels {
		t := float64((float64(k) + 0.5) / levels)
		var positive, negative float64
		for i, p := range whole.Pieces {
			if image := p.ImageCore(); image.Lo < t-0.5/levels && t+0.5/levels < image.Hi {
				if term := m.term(p, i, g, p.InverseFloat(t)); term > 0 {
					positive += term
				} else if term < 0 {
					negative -= term
				}
			}
		}
		total += float64(2 * min(positive, negative) / levels)
	}
	return total
}

// term is (vg)′·w at x.
func (m motion) term(p *dynamics.Piece, piece int, g *density.Density, x float64) float64 {
	reach := float64(min(x-p.Core().Lo, p.Core().Hi-x, 1e-3) / 2)
	before, _ := m.velocity(piece, x-reach)
	after, _ := m.velocity(piece, x+reach)
	value, slope := polynomial(g, g.Locate(x), x)
	return (float64((after-before)/(2*reach)*value) + float64(between(before, after, 0.5)*slope)) * p.W.Float(x, 0)
}
