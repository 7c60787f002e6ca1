package mixing

import (
	"context"
	"sync"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

// Lemma J5 of docs/mathematics/tails.md extends Lemma D1 to a map with infinitely many branches. No other map needs this file.

// Tail is infinitely many branches. On each, T = U(θ), where the phase θ runs over (0,1) and ω = |dx/dθ|.
type Tail struct {
	Hull            dynamics.Span
	Outer           *dynamics.System // U
	Sup, Distortion ball.Upper       // s ≥ ω, and κ ≥ |d log ω/dθ|
}

// beyond is what a weigher needs for tails. There are many pieces then, most with one image, so it remembers their weights.
type beyond struct {
	tails  []Tail
	phases [][]func() weight // by tail and r: of 1/|(Tʳ⁻¹∘U)′| on (0,1)
	steps  map[*dynamics.Piece]func() weight
	images map[*dynamics.Piece][]func() weight // by r: (S_r, V_r) of the piece's image
}

// WithTails returns inequalities for a map that has pieces and tails. The first has the iterate 1, and the last has A < 1.
func WithTails(ctx context.Context, s *dynamics.System, tails []Tail) ([]Inequality, error) {
	edges := evenEdges()
	leaves, err := proof.Tiling("partition", edges[:len(edges)-1], edges[1:])
	if err != nil {
		return nil, err
	}
	w := newWeigher(ctx, s)
	w.addTails(tails)
	var all []Inequality
	var worst float64 // for a message
	for r, again := 1, true; again && r <= maxIterate; r, again = nextIterate(all) {
		weights, err := w.leaves(leaves, r)
		if err != nil {
			return nil, err
		}
		all = append(all, inequality(r, leaves, weights, groups(leaves, weights)))
		worst = flattest(leaves, weights)
	}
	all = all[:bestIterate(all)+1]
	if last := all[len(all)-1]; !last.A.Below(1) {
		return nil, proof.Fail("lasota-yorke", "no iterate of T up to T^%d is proved to expand enough: A is %s, and must be below 1. It expands least "+
			"near x = %.3g; a neutral or attracting periodic point has that effect, and is out of reach with infinitely many branches",
			last.Iterate, proof.Size(last.A), s.Frame.X.At(exact.FromFloat(worst)).Ball().Mid)
	}
	return all, nil
}

func (w *weigher) addTails(tails []Tail) {
	b := &beyond{tails: tails, steps: map[*dynamics.Piece]func() weight{}, images: map[*dynamics.Piece][]func() weight{}}
	w.beyond = b
	byImage := map[[2]string][]func() weight{}
	remember := func(of *weigher) {
		for _, p := range of.system.Pieces {
			lo, hi := p.Lo.Image, p.Hi.Image
			if !p.Increasing {
				lo, hi = hi, lo
			}
			key := [2]string{lo.String(), hi.String()}
			if byImage[key] == nil {
				byImage[key] = byIterate(func(r int) weight { return w.inParts(exactEnd(lo), exactEnd(hi), r) })
			}
			b.steps[p], b.images[p] = sync.OnceValue(func() weight { return of.step(p, p.Hull()) }), byImage[key]
		}
	}
	remember(w)
	for _, t := range tails {
		outer := newWeigher(w.ctx, t.Outer)
		outer.beyond = &beyond{steps: b.steps, images: b.images} // [0,1] holds each of U's pieces whole, and T follows U
		remember(outer)
		b.phases = append(b.phases, byIterate(func(r int) weight { return outer.over(exactEnd(exact.Int(0)), exactEnd(exact.Int(1)), r) }))
	}
}

// byIterate finds a weight for each r when it is first needed.
func byIterate(find func(r int) weight) (all []func() weight) {
	for r := range maxIterate + 1 {
		all = append(all, sync.OnceValue(func() weight { return find(r) }))
	}
	return all
}

// inParts is over, as the union of shorter intervals, which is sharper.
func (w *weigher) inParts(lo, hi end, r int) weight {
	if r == 0 {
		return weight{sup: ball.AtMost(1)}
	}
	var parts []weight
	for _, x := range innerPoints(lo.at.Hi, hi.at.Lo) {
		if next := (end{at: dynamics.Point(x)}); lo.at.Hi < x && x < hi.at.Lo {
			parts, lo = append(parts, w.over(lo, next, r)), next
		}
	}
	return joined(append(parts, w.over(lo, hi, r)))
}

// whole returns s and v of a whole piece, and (S_(r−1), V_(r−1)) of its image.
func (b *beyond) whole(p *dynamics.Piece, r int) (here, rest weight) {
	return b.steps[p](), b.images[p][r-1]()
}

// overTails is what the tails add to (S_r, V_r) of an interval inside x.
func (b *beyond) overTails(x dynamics.Span, r int) (total weight) {
	for i, t := range b.tails {
		if inside := x.Meet(t.Hull); !(inside.Lo > inside.Hi) {
			z := b.phases[i][r]()
			count := inside.Length().Mag().Mul(t.Distortion.Exp()).Add(t.Sup.Times(2)) // ≥ Σ sup ω, over the branches that x meets
			total = joined([]weight{total, {t.Sup.Mul(z.sup), count.Mul(z.variation.Add(t.Distortion.Add(ball.AtMost(2)).Mul(z.sup)))}})
		}
	}
	return total
}
