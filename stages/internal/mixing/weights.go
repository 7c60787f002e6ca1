package mixing

import (
	"math"
	"sync"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Lemma D1. For an interval I let S_r ≥ sup W_r and V_r ≥ Var W_r, where W_r = 1/|(Tʳ)′| drops to 0
// at the cuts of Tʳ. Over the parts I_b of I in the pieces, with s ≥ sup w and v ≥ Var w on I_b, and
// d the limits of w at the cuts in I,
//
//	S_r(I) = max s·S_(r−1)(T I_b),   V_r(I) = Σ s·V_(r−1)(T I_b) + (v + d)·S_(r−1)(T I_b).

// weight is a pair (S, V).
type weight struct{ sup, variation float64 }

func (w weight) total() float64 { return w.sup + w.variation }

// weigher evaluates Lemma D1 within a budget of parts visited.
type weigher struct {
	system   *dynamics.System
	ends     [][2]pieceEnd    // by piece: low end, high end
	profiles []func() profile // by piece; each is made when it is first needed
	budget   int
	steps    map[part]weight // the results of oneStep so far for parts that reach an end; nil to keep none
}

// part is x ∩ piece.
type part struct {
	piece *dynamics.Piece
	x     interval.Interval
}

// pieceEnd is what Lemma D1 needs of an end of a piece.
type pieceEnd struct {
	image dynamics.Point
	drop  float64 // at least the limit of w
}

func newWeigher(system *dynamics.System) weigher {
	w := weigher{system: system, ends: make([][2]pieceEnd, len(system.Pieces))}
	for i, p := range system.Pieces {
		w.profiles = append(w.profiles, sync.OnceValue(func() profile { return newProfile(p) }))
		for side, end := range []dynamics.End{p.Lo, p.Hi} {
			w.ends[i][side] = pieceEnd{dynamics.Exactly(end.Image), supWeight(p, p.Enclose(p.W, end.At.Widen(0x1p-50), dynamics.Unit))}
		}
	}
	return w
}

// supWeight is the top of an enclosure of w, or the bound that H1 gives.
func supWeight(p *dynamics.Piece, w interval.Interval) float64 {
	if w.Hi < p.MaxW {
		return w.Hi
	}
	return p.MaxW
}

// leaf returns (S_r, V_r) on [lo, hi]. They are infinite once the budget is spent.
func (w *weigher) leaf(lo, hi float64, r int) weight {
	end := func(x float64) dynamics.Point {
		if x == 0 || x == 1 {
			return dynamics.Exactly(exact.FromFloat(x))
		}
		return dynamics.Loose(interval.Point(x))
	}
	return w.over(end(lo), end(hi), r)
}

func (w *weigher) over(lo, hi dynamics.Point, r int) weight {
	var total weight
	for _, p := range w.system.Meeting(interval.Hull(lo.At, hi.At)) {
		// Orders of I's ends against the piece's: lo–Lo, lo–Hi, hi–Lo, hi–Hi.
		ll, llKnown := p.Compare(lo, &p.Lo)
		lh, lhKnown := p.Compare(lo, &p.Hi)
		hl, hlKnown := p.Compare(hi, &p.Lo)
		hh, hhKnown := p.Compare(hi, &p.Hi)
		if lhKnown && lh >= 0 || hlKnown && hl <= 0 {
			continue
		}
		if w.budget--; w.budget < 0 {
			return weight{math.Inf(1), math.Inf(1)}
		}
		x, drops := p.Hull(), 0.0
		from, to := w.ends[p.Index][0].image, w.ends[p.Index][1].image
		switch {
		case llKnown && ll > 0:
			x.Lo, from = max(x.Lo, lo.At.Lo), imageOf(p, lo, lhKnown, r)
		case p.Index > 0 && (!llKnown || ll < 0):
			drops = w.ends[p.Index][0].drop
		}
		switch {
		case hhKnown && hh < 0:
			x.Hi, to = min(x.Hi, hi.At.Hi), imageOf(p, hi, hlKnown, r)
		case p.Index < len(w.ends)-1 && (!hhKnown || hh > 0):
			drops = interval.AddUp(drops, w.ends[p.Index][1].drop)
		}
		rest := weight{sup: 1}
		if r > 1 {
			if !p.Increasing {
				from, to = to, from
			}
			rest = w.over(from, to, r-1)
		}
		step := w.step(p, x)
		total.sup = max(total.sup, interval.MulUp(step.sup, rest.sup))
		total.variation = interval.AddUp(total.variation, interval.AddUp(
			interval.MulUp(step.sup, rest.variation), interval.MulUp(interval.AddUp(step.variation, drops), rest.sup)))
	}
	return total
}

// imageOf maps an end of I; it stays exact only if it is proved to lie inside the piece.
func imageOf(p *dynamics.Piece, x dynamics.Point, inside bool, r int) dynamics.Point {
	switch {
	case r == 1:
		return dynamics.Point{} // not needed
	case inside:
		return p.Map(x)
	}
	return dynamics.Loose(p.Image(x.At))
}

// step is oneStep. Parts that reach an end of the piece recur often, and may need germs, so it keeps those.
func (w *weigher) step(p *dynamics.Piece, x interval.Interval) weight {
	if hull := p.Hull(); w.steps == nil || x.Lo > hull.Lo && x.Hi < hull.Hi {
		return w.oneStep(p, x)
	}
	step, known := w.steps[part{p, x}]
	if !known {
		step = w.oneStep(p, x)
		w.steps[part{p, x}] = step
	}
	return step
}

// narrowWeight is a width of an enclosure of w that is not worth improving.
const narrowWeight = 0.02

// oneStep returns (s, v) on x ∩ piece, halving x until both are bounded and not far too large.
func (w *weigher) oneStep(p *dynamics.Piece, x interval.Interval) weight {
	values, variation := p.W.Interval(x, dynamics.Unit), math.Inf(1)
	if slope := p.DW.Interval(x, dynamics.Unit); slope.IsFinite() {
		variation = interval.MulUp(slope.Mag(), x.Width())
	}
	if !(values.Width() <= narrowWeight) {
		if step, ok := w.profiles[p.Index]().weigh(p, x); ok {
			return weight{step.sup, min(step.variation, variation)}
		}
	}
	if !values.IsFinite() || variation == math.Inf(1) {
		values, variation = p.Enclose(p.W, x, dynamics.Unit), p.AbsIntegral(p.DW, x, dynamics.Unit)
	}
	wide := !(values.Width() <= narrowWeight) // the germ of a sum of powers, above all, is far too wide
	monotone, loose := (wide || values.Width() < variation) && p.Sign(p.DDT, x, dynamics.Unit) != 0, false
	if wide {
		ends := atEnds(p, x)
		if monotone && ends.IsFinite() {
			values = ends
		}
		loose = values.Width() > float64(2*ends.Width())+narrowWeight && x.Width() > 0x1p-24
	}
	if monotone && values.Width() < variation {
		variation = values.Width()
	}
	if !loose && (variation < math.Inf(1) || x.Width() < 0x1p-12) {
		return weight{supWeight(p, values), variation}
	}
	left, right := x.Halves()
	a, b := w.oneStep(p, left), w.oneStep(p, right)
	return weight{max(a.sup, b.sup), interval.AddUp(a.variation, b.variation)}
}
