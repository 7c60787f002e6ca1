package density

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/system"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// Lemma D7. Lf̃(t) = Σ f̃(φt)·w(φt), over the pieces whose image holds t. On an interval S where each φ
// stays in one cell, Lf̃ − f̃ has a Taylor model; on any other S its range is enclosed.

const (
	maxTerms    = 1 << 24 // intervals × pieces
	maxHalvings = 4000    // of one interval between cuts
	chunk       = 64
)

// window says that for t in image, φ(t) lies in the given cell of the mesh.
type window struct {
	image system.Span
	cell  int
}

// inverse is a piece with its windows, in the order of their images.
type inverse struct {
	*system.Piece
	windows []window
}

func (d *Density) newInverse(p *system.Piece) inverse {
	result := inverse{Piece: p}
	if core := p.Core(); core.Lo < core.Hi {
		d.parts(core, func(i int, part system.Span) {
			from, to := p.Image(system.Point(part.Lo)), p.Image(system.Point(part.Hi))
			if !p.Increasing {
				from, to = to, from
			}
			if from.Hi < to.Lo {
				result.windows = append(result.windows, window{system.Span{Lo: from.Hi, Hi: to.Lo}, i})
			}
		})
	}
	if !p.Increasing {
		slices.Reverse(result.windows)
	}
	return result
}

// misses reports whether s is proved to meet the image in at most a point.
func (p inverse) misses(s system.Span) bool {
	image := p.ImageHull()
	return s.Hi <= image.Lo || image.Hi <= s.Lo
}

// cellOf returns the cell that holds φ(s), if s lies in a window.
func (p inverse) cellOf(s system.Span) (int, bool) {
	k := sort.Search(len(p.windows), func(k int) bool { return s.Hi <= p.windows[k].image.Hi })
	if k == len(p.windows) || s.Lo < p.windows[k].image.Lo {
		return 0, false
	}
	return p.windows[k].cell, true
}

// model is Lemma P2: a model of φ on an s that lies in the image, or an undefined one.
func (p inverse) model(s system.Span) taylor.Model {
	t := taylor.Variable(s.Lo, s.Hi)
	// The guess ψ starts from φ's first three terms, and is improved by Newton's method.
	x := p.InverseFloat(t.Mid[0])
	slope := p.DT.Float(x)
	step := t.Mid[1] / slope
	psi := taylor.Model{Mid: [taylor.Terms]float64{x, step, -p.DDT.Float(x) * step * step / (2 * slope)}}
	miss := p.T.Taylor(psi).Sub(t)
	for i := 0; i < 3 && miss.Range().Rad > 1.25*miss.Rad+0x1p-58; i++ {
		if miss.Rad = 0; !p.Increasing {
			miss = miss.Neg()
		}
		psi = taylor.Model{Mid: psi.Sub(miss.Mul(p.W.Taylor(psi))).Mid}
		miss = p.T.Taylor(psi).Sub(t)
	}
	values, core := psi.Range(), p.Core()
	if !(core.Lo <= values.Lo() && values.Hi() <= core.Hi && miss.IsFinite()) {
		return taylor.Constant(ball.Undefined())
	}
	e := miss.Range().Mag()
	psi.Rad = ball.Exact(e).Mul(ball.Exact(p.weight(system.SpanOf(values.Widen(e))).Mag())).Hi()
	return psi
}

// weight contains w on x ∩ piece.
func (p inverse) weight(x system.Span) ball.Ball {
	if w := p.Enclose(p.W, x, ball.Ball{}); w.Mag() <= 1 {
		return w
	}
	return ball.Between(0, p.MaxW)
}

// residualProver halves an interval S while its doubt exceeds tolerance·(|S| + floor).
type residualProver struct {
	*Density
	inverses         []inverse
	tolerance, floor float64
}

// estimate is a bound on ∫_S|Lf̃ − f̃|, and the part of it that halving S might remove.
type estimate struct {
	bound, doubt float64
	modelled     bool // by a model whose radius rounding could explain
}

// Residual bounds ‖Lf̃ − f̃‖. The claim that it should prove sets the effort, and nothing else.
func (d *Density) Residual(ctx context.Context, s *system.System, claim float64) (float64, error) {
	r := residualProver{Density: d, tolerance: max(claim/64, 4e-15)}
	cuts := []float64{1}
	for _, cell := range d.Mesh {
		cuts = append(cuts, cell.Lo)
	}
	for _, p := range s.Pieces {
		r.inverses = append(r.inverses, d.newInverse(p))
		cuts = append(cuts, p.ImageHull().Lo, p.ImageHull().Hi)
		for _, w := range r.inverses[p.Index].windows {
			cuts = append(cuts, w.image.Lo, w.image.Hi)
		}
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	if len(cuts)*len(s.Pieces) > maxTerms {
		return 0, proof.Fail("residual-size", "%d intervals for %d pieces are past the limit of %d terms", len(cuts), len(s.Pieces), maxTerms)
	}
	r.floor = 0.25 / float64(len(cuts))
	sums := make([]ball.Ball, proof.Count(len(cuts)-1, chunk))
	err := proof.Chunks(ctx, len(cuts)-1, chunk, func(index, lo, hi int) error {
		for i := lo; i < hi; i++ {
			span, halvings := system.Span{Lo: cuts[i], Hi: cuts[i+1]}, maxHalvings
			sums[index] = sums[index].Add(r.refine(span, r.estimate(span), &halvings))
		}
		return nil
	})
	return ball.Sum(sums).Hi(), err
}

func (r *residualProver) refine(s system.Span, whole estimate, halvings *int) ball.Ball {
	left, right, _ := s.Halves()
	if *halvings == 0 || s.Hi-s.Lo < 0x1p-46*s.Hi || whole.doubt <= r.tolerance*(s.Hi-s.Lo+r.floor) || !whole.modelled && whole.doubt <= 0x1p-54 {
		return ball.Exact(whole.bound)
	}
	*halvings--
	first, second := r.estimate(left), r.estimate(right)
	if whole.modelled && first.modelled && second.modelled && first.doubt+second.doubt > 0.7*whole.doubt {
		return ball.Exact(first.bound).Add(ball.Exact(second.bound)) // the doubt that is left is rounding
	}
	return r.refine(left, first, halvings).Add(r.refine(right, second, halvings))
}

// estimate bounds the integral over an s that lies in one cell of the mesh.
func (r *residualProver) estimate(s system.Span) estimate {
	best := estimate{bound: math.Inf(1)}
	if s.Hi-s.Lo > 0x1p-48*s.Hi {
		if model := r.byModel(s); model.IsFinite() {
			best = estimate{s.Length().Mul(ball.Exact(model.MeanAbs())).Hi(), (s.Hi - s.Lo) * model.Rad, model.Rad < 1e-9}
		}
	}
	if !best.modelled {
		if bound := s.Length().Mul(r.byRanges(s)).Mag(); !(bound >= best.bound) {
			return estimate{bound, bound, false}
		}
	}
	return best
}

// byModel is a model of Lf̃ − f̃ on s, or an undefined one.
func (r *residualProver) byModel(s system.Span) taylor.Model {
	sum := r.Model(r.cellAfter(s.Lo), s).Neg()
	for _, p := range r.inverses {
		if p.misses(s) {
			continue
		}
		cell, known := p.cellOf(s)
		if !known || !sum.IsFinite() {
			return taylor.Constant(ball.Undefined())
		}
		x := p.model(s)
		sum = sum.Add(r.compose(cell, x).Mul(p.W.Taylor(x)))
	}
	return sum
}

// byRanges contains Lf̃ − f̃ almost everywhere on s.
func (r *residualProver) byRanges(s system.Span) ball.Ball {
	sum := r.values(s).Neg()
	for _, p := range r.inverses {
		if p.misses(s) {
			continue
		}
		x := p.Preimage(s)
		term := r.values(x).Mul(p.weight(x))
		if image := p.ImageCore(); !(image.Lo <= s.Lo && s.Hi <= image.Hi) {
			term = ball.Hull(term, ball.Exact(0))
		}
		sum = sum.Add(term)
	}
	return sum
}
