package growth

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/transfer"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// This file chooses the meshes, and when to halve. No proof rests on it.

// guide steers the proof from one witness.
type guide struct {
	l         transfer.Operator
	rate      float64
	size      float64 // about that of g, where it is not 0
	tolerance float64 // for the residual, as a share of λ·g
	widest    float64 // of a leaf; a weight is taken at its largest on one
}

func newGuide(e *guess, aim float64) guide {
	g := guide{l: e.l, rate: math.Abs(e.rate), size: math.Abs(e.g.Mass.Mid), tolerance: max(cmp.Or(aim, 1e-10)/64, 0x1p-47), widest: 0x1p-7}
	if len(e.l) > 16 {
		g.widest = 0x1p-4
	}
	return g
}

// cutsFor returns the sorted ends of the enclosures of the images of the edges.
func cutsFor(all []image) (cuts []float64) {
	for _, im := range all {
		for _, edge := range im.edges {
			cuts = append(cuts, edge.at.Lo, edge.at.Hi)
		}
	}
	return dynamics.Unit.Cuts(cuts)
}

func (g guide) tooLong(c cell) bool { return c.hull().Width() > g.widest }

func (guide) budget() halving.Budget { return halving.Budget{Halvings: new(512)} }

// loose allows a narrow leaf a larger residual, which L flattens.
func (g guide) loose(l leaf) bool {
	width := l.hull().Width()
	allowed := g.tolerance * g.rate * max(math.Abs(l.g.Mid), g.size/64) * max(1, math.Sqrt(0x1p-7/width))
	return !(l.residual.Rad <= max(allowed, math.Abs(l.residual.Mid)/2)) && width > 0x1p-70
}

// compare stops where neither half is much better than the whole: what is left is rounding, or the effect of ranges. But each
// half may hold a jump of a weight, so a large residual must also be there on a short interval.
func (g guide) compare(bound func(cell) leaf) func(c cell, whole, first, second leaf) halving.Choice {
	return func(c cell, whole, first, second leaf) halving.Choice {
		radius, t := whole.residual.Rad, c.hull()
		if !(min(first.residual.Rad, second.residual.Rad) > 0.7*radius) {
			return halving.GoOn
		}
		from := t.Lo + float64(0.382*t.Width())
		if to := from + float64(t.Width()/64); radius > 1e-7*g.rate*g.size && from < to && c.holds(from) && c.holds(to) &&
			bound(cell{floatPoint(from), floatPoint(to)}).residual.Rad < radius/4 {
			return halving.GoOn
		}
		return halving.KeepHalves
	}
}

// weightCost is about the operations in one call of weightsOn.
func weightCost(term transfer.Term) int {
	if term.Weight.HasY() {
		return fibreParts * term.Weight.Cost()
	}
	return term.Weight.Cost()
}

func worthAModel(term ball.Ball) bool {
	return !(term.Rad <= max(0x1p-46*math.Abs(term.Mid), 0x1p-500))
}

// level returns about the least share by which a bound must differ from λ.
func (g guide) level(leaves []leaf) float64 {
	mass := 0.0
	for _, l := range leaves {
		if size := l.residual.Mag(); size.IsFinite() {
			mass += float64(size.Float() * l.hull().Width())
		}
	}
	if share := mass / (g.rate * g.size); share > 0x1p-48 {
		return min(share, 0.5)
	}
	return 0x1p-48
}

// The longest texts of exact numbers that an orbit is followed through.
const longestFraction, longestNumber = 600, 160

// followEnds offers the exact points of the orbits of the ends of the pieces, and follows those that are taken.
func followEnds(ctx context.Context, l transfer.Operator, take func(point) bool) {
	var front []exact.Number
	widest := 0x1p-46 // of an enclosure; one that grows along an orbit soon costs more than the sliver that it saves
	for _, term := range l {
		front, widest = append(front, term.Lo.Image, term.Hi.Image), max(widest, 16*term.Lo.Image.Ball().Rad, 16*term.Hi.Image.Ball().Rad)
	}
	for count := 0; len(front) > 0 && count < 1<<13; front, count = front[1:], count+1 {
		n := front[0]
		_, rational := n.Rat()
		if size := len(n.String()); !n.Ball().Radius().AtMost(widest) || size > longestFraction || !rational && size > longestNumber {
			continue
		}
		at := point{dynamics.SpanOf(n.Ball()), &n}
		if !take(at) {
			continue
		}
		term := l[sort.Search(len(l)-1, func(b int) bool { return at.at.Mid() < l[b].Hi.At.Lo })]
		if term.Core().Holds(at.at) && work.Spend(ctx, 20*work.GermStep*term.T.Size()) == nil {
			front = append(front, term.T.Exact(n))
		}
	}
}

// exactEdges returns the edges of a stored mesh, with an exact point of an orbit in the place of each float that stands for one.
func exactEdges(ctx context.Context, l transfer.Operator, cells []dynamics.Span) []point {
	edges := []point{floatPoint(0)}
	for _, c := range cells {
		edges = append(edges, floatPoint(c.Hi))
	}
	followEnds(ctx, l, func(p point) bool {
		mid := p.at.Mid()
		i := sort.Search(len(cells), func(i int) bool { return mid < cells[i].Mid() })
		fits := 0 < i && i < len(cells) && edges[i].exact == nil && math.Abs(cells[i].Lo-mid) <= 0x1p-47+p.at.Width() &&
			edges[i-1].at.Hi < p.at.Lo && p.at.Hi < edges[i+1].at.Lo
		if fits {
			edges[i] = p
		}
		return fits
	})
	return edges
}

// surveyMeshes yields ever finer meshes for Lemma K3. They have the exact orbits of the ends, and the later ones are graded
// along the orbits of the critical values.
func surveyMeshes(ctx context.Context, l transfer.Operator) iter.Seq[[]point] {
	return func(yield func([]point) bool) {
		edges := []point{floatPoint(0), floatPoint(1)}
		insert := func(p point) bool {
			i := sort.Search(len(edges), func(i int) bool { return p.at.Hi < edges[i].at.Lo })
			fits := 0 < i && i < len(edges) && edges[i-1].at.Hi < p.at.Lo && len(edges)*len(l) < maxLinks/16
			if fits {
				edges = slices.Insert(edges, i, p)
			}
			return fits
		}
		taken := 0
		followEnds(ctx, l, func(p point) bool { taken++; return taken <= 64+4*len(l) && insert(p) })
		for cells := 16; cells <= 4096; cells *= 16 {
			for i := 1; i < cells; i++ {
				insert(floatPoint(float64(i) / float64(cells)))
			}
			if cells == 256 {
				for _, f := range aroundCriticalValues(ctx, l) {
					insert(floatPoint(f))
				}
			}
			if !yield(slices.Clone(edges)) {
				return
			}
		}
	}
}

// suffices reports whether a finer mesh would add nothing.
func (v *survivors) suffices() bool {
	return v.none || v.critical == nil && v.rough == nil && v.theta.Below(0.95)
}

const surveySteps = 256

// sharpTheta reports whether the bound after so many steps is about as good as any.
func sharpTheta(theta ball.Upper, steps int) bool { return steps > 24 && theta.Below(0.9) }

// typical returns a whole number near the values of φ on a piece.
func typical(phi *formula.Expr, p *dynamics.Piece) exact.Number {
	if value := exact.FromFloat(math.Round(phi.Float(p.Hull().Mid()))); value.Defined() {
		return value
	}
	return exact.Int(0)
}

// suspect ends the message on a rate that is not bounded. Beside a sink, the images of an interval shrink, so no v has Lv ≥ μv.
func suspect(laps *dynamics.System) string {
	if slices.ContainsFunc(laps.Pieces, func(p *dynamics.Piece) bool { return !p.MaxW.Below(1) }) {
		return "; T is not proved to expand, and a rate that a sink or a neutral orbit sets may have no witness"
	}
	return ""
}

// budget names the cause of most of the width.
func (q *Quantity) budget(p *problem.Problem) draft.Budget {
	switch {
	case q.loss != "":
		return draft.Of(draft.Source{Cause: q.loss}, 1)
	case len(p.Ranges) > 0:
		return draft.Of(draft.Ranges, 1)
	}
	return draft.Of(draft.Eigenfunction, 1)
}
