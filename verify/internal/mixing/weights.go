package mixing

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemma D1 bounds the supremum S_r(I) and the variation V_r(I) of 1/|(Tʳ)′| on an interval I, by following I through the
// pieces. Let s and v be the supremum and the variation of w = 1/|T′| on the part I_b of I in a piece, and d the sum of the
// limits of w at those ends of the piece that are cuts in I. Then, over the pieces,
//
//	S_r(I) = max s·S_(r−1)(T I_b),   V_r(I) = Σ s·V_(r−1)(T I_b) + (v + d)·S_(r−1)(T I_b).

// maxParts limits the parts I_b that the whole witness may take.
const maxParts = 1 << 24

// weight bounds the supremum and the variation of 1/|(Tʳ)′| on an interval: (S_r, V_r), or for one step (s, v).
type weight struct{ sup, variation ball.Upper }

// joined is the weight of a union of adjacent intervals.
func joined(parts []weight) (total weight) {
	for _, part := range parts {
		total = weight{total.sup.Max(part.sup), total.variation.Add(part.variation)}
	}
	return total
}

// end is an end of an interval. It is exact if value is not nil and gives a defined number; else it is loose.
type end struct {
	at    dynamics.Span
	value func() exact.Number
}

func exactEnd(n exact.Number) end {
	return end{dynamics.SpanOf(n.Ball()).Meet(dynamics.Unit), func() exact.Number { return n }}
}

// undecided is the order of two points that cannot be told apart.
const undecided = 2

// order returns the sign of e − the end of a piece, or undecided.
func (e end) order(other *dynamics.End) int {
	switch {
	case e.at.Hi < other.At.Lo:
		return -1
	case e.at.Lo > other.At.Hi:
		return 1
	case e.value != nil:
		if n := e.value(); n.Defined() {
			if sign, decided := other.Compare(n); decided {
				return sign
			}
		}
	}
	return undecided
}

// image maps an end that lies in the piece or, if inside is false, perhaps just outside it.
func (e end) image(p *dynamics.Piece, inside bool) end {
	image := end{at: p.Image(e.at)}
	if inside && e.value != nil {
		image.value = func() exact.Number {
			if n := e.value(); n.Defined() {
				return p.T.Exact(n)
			}
			return exact.Number{}
		}
	}
	return image
}

type weigher struct {
	ctx    context.Context
	system *dynamics.System
	images [][2]end        // of the two ends of each piece
	drops  [][2]ball.Upper // at least the limits of w there; 0 at 0 and 1, which are not cuts
	shapes []func() shape  // each is proved when it is first needed; nil to do without
	parts  atomic.Int64
	detail float64 // a part is halved until it is no longer than 1/detail
	beyond *beyond // nil unless the map has tails
}

func newWeigher(ctx context.Context, s *dynamics.System) *weigher {
	w := &weigher{ctx: ctx, system: s}
	for _, p := range s.Pieces {
		w.shapes = append(w.shapes, sync.OnceValue(func() shape { return newShape(ctx, p) }))
		w.images = append(w.images, [2]end{exactEnd(p.Lo.Image), exactEnd(p.Hi.Image)})
		w.drops = append(w.drops, [2]ball.Upper{WeightNear(p, p.Lo.At), WeightNear(p, p.Hi.At)})
	}
	if first := s.Pieces[0]; first.Lo.Exact != nil && first.Lo.Exact.IsZero() {
		w.drops[0][0] = ball.AtMost(0)
	}
	if last := s.Pieces[len(s.Pieces)-1]; last.Hi.Exact != nil && last.Hi.Exact.Sub(exact.Int(1)).IsZero() {
		w.drops[last.Index][1] = ball.AtMost(0)
	}
	return w
}

// leaves returns (S_r, V_r) of each leaf.
func (w *weigher) leaves(leaves []dynamics.Span, r int) ([]weight, error) {
	leafEnd := func(x float64) end {
		if x == 0 || x == 1 {
			return exactEnd(exact.FromFloat(x))
		}
		return end{at: dynamics.Point(x)}
	}
	weights := make([]weight, len(leaves))
	return weights, proof.Chunks(w.ctx, len(leaves), 16, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			weights[i] = w.over(leafEnd(leaves[i].Lo), leafEnd(leaves[i].Hi), r)
		}
		if w.parts.Load() > maxParts {
			return proof.Fail("partition-size", "the leaves meet more than %d branches of the iterates", maxParts)
		}
		return nil
	})
}

// take counts a part, and reports whether the limits allow it.
func (w *weigher) take(p *dynamics.Piece) bool {
	return w.parts.Add(1) <= maxParts && work.Spend(w.ctx, 500+2*p.T.Cost()+p.W.Cost()+p.DW.Cost()+p.DDT.Cost()) == nil
}

// over is (S_r, V_r) of the interval from lo to hi, for r ≥ 1.
func (w *weigher) over(lo, hi end, r int) (total weight) {
	if w.beyond != nil {
		total = w.beyond.overTails(dynamics.Span{Lo: lo.at.Lo, Hi: hi.at.Hi}, r)
	}
	for _, p := range w.system.Meeting(dynamics.Span{Lo: lo.at.Lo, Hi: hi.at.Hi}) {
		loToHi, hiToLo := lo.order(&p.Hi), hi.order(&p.Lo)
		if loToHi == 0 || loToHi == 1 || hiToLo <= 0 { // I lies on one side of the piece
			continue
		}
		if !w.take(p) {
			return weight{ball.Unbounded(), ball.Unbounded()}
		}
		// I_b ends at the piece's ends, unless an end of I is proved to come first.
		x, images, drops := p.Hull(), w.images[p.Index], w.drops[p.Index]
		order := [2]int{lo.order(&p.Lo), hi.order(&p.Hi)}
		if order[0] == 0 || order[0] == 1 {
			drops[0] = ball.AtMost(0)
		}
		if order[1] <= 0 {
			drops[1] = ball.AtMost(0)
		}
		if order[0] == 1 {
			if x.Lo = max(x.Lo, lo.at.Lo); r > 1 {
				images[0] = lo.image(p, loToHi == -1)
			}
		}
		if order[1] == -1 {
			if x.Hi = min(x.Hi, hi.at.Hi); r > 1 {
				images[1] = hi.image(p, hiToLo == 1)
			}
		}
		var here, rest weight
		if w.beyond != nil && order[0] != 1 && order[1] != -1 {
			here, rest = w.beyond.whole(p, r)
		} else if here, rest = w.step(p, x), (weight{sup: ball.AtMost(1)}); r > 1 && p.Increasing {
			rest = w.over(images[0], images[1], r-1)
		} else if r > 1 {
			rest = w.over(images[1], images[0], r-1)
		}
		total.sup = total.sup.Max(here.sup.Mul(rest.sup))
		total.variation = total.variation.Add(here.sup.Mul(rest.variation)).Add(here.variation.Add(drops[0]).Add(drops[1]).Mul(rest.sup))
	}
	return total
}

// step returns s and v on x ∩ piece, in the detail that is asked for.
func (w *weigher) step(p *dynamics.Piece, x dynamics.Span) weight {
	job := halving.Job[dynamics.Span, weight]{
		Bound: func(x dynamics.Span) (_ weight, loose bool) { return w.weigh(p, x) },
		Halves: func(x dynamics.Span) (left, right dynamics.Span, ok bool) {
			left, right, ok = x.Halves()
			return left, right, ok && w.take(p)
		},
		TooLong: func(x dynamics.Span) bool { return (x.Hi-x.Lo)*w.detail > 1 },
		Budget:  halving.Budget{Depth: effort.WeightDepth},
	}
	leaves, stuck := job.Prove(w.ctx, make([]weight, 0, 4), x, func(leaf weight) bool { return leaf.variation.IsFinite() })
	if stuck != nil {
		return weight{p.MaxW, ball.Unbounded()}
	}
	return joined(leaves)
}

// weigh returns s and v on x ∩ piece, and whether v is not bounded or the enclosure of w is loose.
func (w *weigher) weigh(p *dynamics.Piece, x dynamics.Span) (_ weight, loose bool) {
	var y ball.Ball
	values := p.W.Ball(x.Ball(), y)
	if effort.WideWeight(values.Rad) && w.shapes != nil {
		if byShape := w.shapes[p.Index]().weigh(p, x); byShape.variation.IsFinite() {
			return byShape, false
		}
	}
	if !values.IsFinite() || p.W.MayJump() { // a germ may help
		values = p.Enclose(p.W, x, y)
	}
	variation := p.AbsIntegral(p.DW, x, y)
	worthASign := effort.WideWeight(values.Rad) || values.Radius().Times(2).Beats(variation) // one that fails has tried a germ
	monotone := worthASign && p.Sign(p.DDT, x, y) != 0
	if effort.WideWeight(values.Rad) {
		ends := atEnds(p, x) // a monotone w lies between them
		if monotone && ends.IsFinite() {
			values = ends
		}
		loose = effort.LooseWeight(values.Rad, ends.Rad)
	}
	if monotone {
		variation = variation.Or(values.Radius().Times(2))
	}
	return weight{p.MaxW.Or(values.Hi()), variation}, loose || effort.LooseVariation(variation, values.Rad)
}
