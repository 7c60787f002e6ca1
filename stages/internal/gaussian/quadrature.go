package gaussian

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/parallel"
)

// mostTiles limits the tiles of a quadrature, and so its memory.
const mostTiles = 1 << 19

var errTooSteep = errors.New("T varies by too many times noise.sigma, so that the image of the density needs too many tiles")

// node is a point of a quadrature, with its weight, its image under T, and the cell that holds it.
type node[R any] struct {
	x, weight, image R
	cell             int
}

// legendre returns the rule of Gauss with n nodes on [−1,1], by Newton's method.
func legendre[R number[R]](a arithmetic[R], n int) []node[R] {
	rule, one := make([]node[R], n), a.of(1)
	for i := range (n + 1) / 2 {
		x, slope := a.of(math.Cos(math.Pi*(float64(i)+0.75)/(float64(n)+0.5))), one
		for good := 4; good < 4*a.bits; good *= 2 {
			before, value := one, x
			for k := 2; k <= n; k++ {
				before, value = value, x.Mul(value).Mul(a.int(2*k-1)).Sub(before.Mul(a.int(k-1))).Div(a.int(k))
			}
			slope = before.Sub(x.Mul(value)).Mul(a.int(n)).Div(one.Sub(x).Mul(one.Add(x)))
			x = x.Sub(value.Div(slope))
		}
		weight := a.of(2).Div(one.Sub(x).Mul(one.Add(x)).Mul(slope).Mul(slope))
		rule[i], rule[n-1-i] = node[R]{x: a.of(0).Sub(x), weight: weight}, node[R]{x: x, weight: weight}
	}
	return rule
}

// quadrature returns nodes that integrate a polynomial on each cell, times any function of T that is as smooth as the noise.
func quadrature[R number[R]](ctx context.Context, a arithmetic[R], laps *dynamics.System, sigma float64, edges grid.Edges) ([]node[R], error) {
	rule := legendre(a, a.bits/5+6)
	var all []node[R]
	for _, piece := range laps.Pieces {
		lo, hi, newT, err := a.piece(piece)
		if err != nil {
			return nil, err
		}
		if rise := piece.Hi.Image.Enclosure().Mid() - piece.Lo.Image.Enclosure().Mid(); math.Abs(rise)/sigma+float64(len(all)/len(rule)) > mostTiles {
			return nil, errTooSteep
		}
		first := edges.Locate(piece.Lo.At.Lo)
		parts, err := parallel.Collect(ctx, edges.Locate(piece.Hi.At.Hi)+1-first, 8, func(from, to int) ([]node[R], error) {
			t := &tiler[R]{arithmetic: a, rule: rule, t: newT(), sigma: sigma}
			for t.cell = first + from; t.cell < first+to; t.cell++ {
				left, right := a.of(edges[t.cell]), a.of(edges[t.cell+1])
				if lo.Sub(left).Float() > 0 {
					left = lo
				}
				if hi.Sub(right).Float() < 0 {
					right = hi
				}
				if t.spare = 16 * a.bits; right.Sub(left).Float() > 0 {
					t.cover(left, right, t.place(left, right))
				}
			}
			return t.nodes, nil
		})
		if err != nil {
			return nil, err
		}
		all = append(all, slices.Concat(parts...)...)
	}
	return all, nil
}

// tiler halves a cell until the rule integrates a test function of T.
type tiler[R number[R]] struct {
	arithmetic[R]
	rule, nodes []node[R]
	t           func(R) R
	sigma       float64
	cell        int
	spare       int // the halvings that are left for singular points
}

// place moves the rule to a tile. It leaves out a node at which T has no value, as it may have when rounded to an end.
func (t *tiler[R]) place(lo, hi R) []node[R] {
	half, nodes := hi.Sub(lo).Mul(t.of(0.5)), make([]node[R], 0, len(t.rule))
	for _, n := range t.rule {
		x := lo.Add(half).Add(half.Mul(n.x))
		if image := t.t(x); math.Abs(image.Float()) < 1<<30 {
			nodes = append(nodes, node[R]{x, half.Mul(n.weight), image, t.cell})
		}
	}
	return nodes
}

func (t *tiler[R]) cover(lo, hi R, whole []node[R]) {
	length, middle := hi.Sub(lo).Float(), lo.Add(hi).Mul(t.of(0.5))
	if len(whole) == 0 || length < math.Ldexp(1, 3-t.bits) || t.spare == 0 {
		t.nodes = append(t.nodes, whole...)
		return
	}
	left, right := t.place(lo, middle), t.place(middle, hi)
	if math.Abs(whole[0].image.Sub(whole[len(whole)-1].image).Float()) < 3*t.sigma {
		centre := whole[len(whole)/2].image
		miss := t.test(whole, centre).Sub(t.test(left, centre)).Sub(t.test(right, centre)).Float()
		rounding := length * (8 + (1+math.Abs(centre.Float()))/(4*t.sigma))
		if math.Abs(miss) <= math.Ldexp(max(rounding, 0x1p-6), -t.bits) {
			t.nodes = append(t.nodes, whole...)
			return
		}
		t.spare--
	}
	t.cover(lo, middle, left)
	t.cover(middle, hi, right)
}

// test integrates (1 + u)/(1 + u²), where u is the distance of T from a centre, in units of 4σ.
func (t *tiler[R]) test(nodes []node[R], centre R) R {
	sum, one, rate := t.of(0), t.of(1), t.of(0.25/t.sigma)
	for _, n := range nodes {
		u := n.image.Sub(centre).Mul(rate)
		sum = sum.Add(n.weight.Mul(one.Add(u)).Div(one.Add(u.Mul(u))))
	}
	return sum
}
