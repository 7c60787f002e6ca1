package ulam1d

import (
	"math"
	"sort"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

const (
	tableDegree     = 5
	tableTruncation = 0x1p-53 // a segment is halved while the terms that it drops exceed this
	shortestSegment = 0x1p-32
	maxSegments     = 1 << 14
)

// segment approximates φ on the dyadic interval that ends at hi, by a polynomial in s = (t − mid)·scale.
type segment struct {
	hi, mid, scale float64
	polynomial     [tableDegree + 1]float64
	err            float64 // bounds the distance from φ, the rounding of at included; +Inf without a polynomial
}

func (g *segment) at(t float64) float64 {
	s, c := float64((t-g.mid)*g.scale), &g.polynomial
	return c[0] + float64(s*(c[1]+float64(s*(c[2]+float64(s*(c[3]+float64(s*(c[4]+float64(s*c[5])))))))))
}

// inverse evaluates the inverse branch φ of a piece, continued by constants beyond the image.
type inverse struct {
	piece    *dynamics.Piece
	image    interval.Interval
	segments []segment // they tile [0,1]
}

// newInverse tabulates φ on segments no shorter than shortest. Points outside them are bracketed singly.
func newInverse(p *dynamics.Piece, shortest float64) *inverse {
	table := &inverse{piece: p, image: p.ImageHull()}
	table.fill(0, 1, shortest)
	return table
}

// fill appends segments for [lo, hi] (Lemma A8).
func (table *inverse) fill(lo, hi, shortest float64) {
	g := segment{hi: hi, mid: float64((lo + hi) / 2), scale: 2 / (hi - lo), err: math.Inf(1)}
	if hi-lo >= shortest && hi > table.image.Lo && lo < table.image.Hi && len(table.segments) < maxSegments {
		model := table.piece.InverseModel(lo, hi)
		var dropped, kept float64
		for j, c := range model.C[1:] {
			if j < tableDegree {
				kept = interval.AddUp(kept, math.Abs(c))
			} else {
				dropped = interval.AddUp(dropped, math.Abs(c))
			}
		}
		if !model.IsFinite() || dropped > tableTruncation {
			table.fill(lo, g.mid, shortest)
			table.fill(g.mid, hi, shortest)
			return
		}
		copy(g.polynomial[:], model.C[:])
		rounding := interval.MulUp(0x1p-53, interval.AddUp(math.Abs(model.C[0]), interval.MulUp(17, kept)))
		g.err = interval.AddUp(interval.AddUp(model.Rem, dropped), rounding)
	}
	table.segments = append(table.segments, g)
}

// apply sets each x[i] near T_b⁻¹(t[i]), and returns a bound on the distances.
func (table *inverse) apply(x, t []float64) (err float64) {
	for i := 0; i < len(t); {
		k := sort.Search(len(table.segments)-1, func(k int) bool { return t[i] <= table.segments[k].hi })
		g := &table.segments[k]
		lo := float64(2*g.mid) - g.hi
		if g.err > 1 || t[i] < lo || t[i] > g.hi {
			bracket := table.piece.Preimage(interval.Point(t[i]))
			x[i], err = bracket.Mid(), max(err, bracket.Rad())
			i++
			continue
		}
		err = max(err, g.err)
		for ; i < len(t) && t[i] >= lo && t[i] <= g.hi; i++ {
			x[i] = g.at(t[i])
		}
	}
	return err
}
