package fit

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/parallel"
	"github.com/ergocert/ergocert/stages/internal/taylor"
)

// Lemma D7. Lf̃(t) = Σ f̃(φ t)·w(φ t) over the pieces, φ being the inverse of T on the piece. The mesh is
// cut at enclosures of the images of mesh points and of ends of pieces. Between those, each φ stays in
// one cell, so Lf̃ − f̃ has a Taylor model p ± e, and its mean size is at most √(mean of p²) + e. On the
// enclosures themselves, and where no model is found, the ranges of the terms are summed.

// Residual is a bound on ‖Lf̃ − f̃‖.
type Residual struct {
	Total float64
	Fit   float64 // about the part of Total that a finer mesh would remove
}

func (r Residual) plus(other Residual) Residual {
	return Residual{interval.AddUp(r.Total, other.Total), r.Fit + other.Fit}
}

// pushedMesh is the mesh as one piece carries it forward. Between knots[j] and knots[j+1], which
// enclose increasing points, the preimage lies in the cell cells[j].
type pushedMesh struct {
	*dynamics.Piece
	knots []interval.Interval
	cells []int
}

func push(d *density.Density, p *dynamics.Piece) pushedMesh {
	m := pushedMesh{Piece: p, knots: []interval.Interval{p.Image(p.Lo.At)}}
	core := p.Core()
	for i := d.Locate(core.Lo); ; i++ {
		m.cells = append(m.cells, i)
		if d.Edges[i+1] >= core.Hi {
			break
		}
		m.knots = append(m.knots, p.Image(interval.Point(d.Edges[i+1])))
	}
	m.knots = append(m.knots, p.Image(p.Hi.At))
	if !p.Increasing {
		slices.Reverse(m.knots)
		slices.Reverse(m.cells)
	}
	return m
}

// misses reports whether s is proved to meet the image in at most a point.
func (m *pushedMesh) misses(s interval.Interval) bool {
	return s.Hi <= m.knots[0].Lo || s.Lo >= m.knots[len(m.knots)-1].Hi
}

// source returns the cell that holds all of φ(s), if s is proved to lie between two knots.
func (m *pushedMesh) source(s interval.Interval) (int, bool) {
	j := sort.Search(len(m.cells)-1, func(j int) bool { return s.Hi <= m.knots[j+1].Lo })
	return m.cells[j], m.knots[j].Hi <= s.Lo && s.Hi <= m.knots[j+1].Lo
}

// residualBounder holds what the bound on each interval needs.
type residualBounder struct {
	*density.Density
	meshes []pushedMesh
	// An interval S is not halved for a remainder below perLength·|S| + perInterval.
	perLength, perInterval float64
}

// BoundResidual bounds ‖Lf̃ − f̃‖, working hard enough that its own truncations are small beside goal.
func BoundResidual(ctx context.Context, system *dynamics.System, d *density.Density, goal float64) (Residual, error) {
	b := residualBounder{Density: d}
	cuts := slices.Clone(d.Edges)
	for _, p := range system.Pieces {
		mesh := push(d, p)
		b.meshes = append(b.meshes, mesh)
		for _, knot := range mesh.knots {
			cuts = append(cuts, knot.Lo, knot.Hi)
		}
	}
	slices.Sort(cuts)
	cuts = slices.Compact(cuts)
	b.perLength = max(goal/32, 5e-15)
	b.perInterval = b.perLength / float64(4*len(cuts))

	const chunk = 64
	sums := make([]Residual, (len(cuts)-1+chunk-1)/chunk)
	err := parallel.Chunks(ctx, len(cuts)-1, chunk, func(index, lo, hi int) error {
		for i := lo; i < hi; i++ {
			s, budget := interval.Interval{Lo: cuts[i], Hi: cuts[i+1]}, halvingBudget
			sums[index] = sums[index].plus(b.refined(s, b.direct(s), &budget))
		}
		return nil
	})
	var total Residual
	for _, sum := range sums {
		total = total.plus(sum)
	}
	return total, err
}

const (
	halvingBudget = 2000 // for one interval between cuts
	closeModel    = 1e-9 // a remainder that rounding could explain
	// roughTolerance is about what the rounding of x costs an interval beside a singular point.
	roughTolerance = 0x1p-53
)

// attempt is a bound on one interval, and whether it came from a close model.
type attempt struct {
	Residual
	modelled bool
}

func (a attempt) excess() float64 { return a.Total - a.Fit }

// refined improves the bound on s by halving, for as long as that pays.
func (b *residualBounder) refined(s interval.Interval, whole attempt, budget *int) Residual {
	tolerance := float64(b.perLength*s.Width()) + b.perInterval
	if !whole.modelled {
		tolerance += roughTolerance
	}
	if *budget == 0 || s.Width() < 0x1p-46*s.Hi || whole.excess() <= tolerance {
		return whole.Residual
	}
	*budget--
	left, right := dynamics.Halves(s)
	first, second := b.direct(left), b.direct(right)
	if whole.modelled && first.modelled && second.modelled && first.excess()+second.excess() > 0.7*whole.excess() {
		return first.plus(second.Residual) // what is left is rounding
	}
	return b.refined(left, first, budget).plus(b.refined(right, second, budget))
}

// direct bounds the integral of |Lf̃ − f̃| over s, an interval in one cell, without halving it.
func (b *residualBounder) direct(s interval.Interval) attempt {
	var best attempt
	best.Total = math.Inf(1)
	if s.Width() > 0x1p-48*s.Hi {
		if model := b.model(s); model.IsFinite() {
			mean := model.MeanAbs()
			best = attempt{Residual{interval.MulUp(s.Width(), mean), float64(s.Width() * (mean - model.Rem))}, model.Rem < closeModel}
		}
	}
	if !best.modelled {
		if total := interval.MulUp(s.Width(), b.ranges(s).Mag()); !(total >= best.Total) {
			best.Residual = Residual{Total: total}
		}
	}
	return best
}

// model is a Taylor model of Lf̃ − f̃ on s, or undefined.
func (b *residualBounder) model(s interval.Interval) taylor.Model {
	sum := b.Model(b.Locate(s.Lo), taylor.Variable(s.Lo, s.Hi)).Neg()
	for i := range b.meshes {
		mesh := &b.meshes[i]
		if mesh.misses(s) {
			continue
		}
		term := b.termModel(mesh, s)
		if !term.IsFinite() {
			return term
		}
		sum = sum.Add(term)
	}
	return sum
}

// termModel is a Taylor model of one piece's term on s, or undefined. Where φ has no model, a narrow range will do.
func (b *residualBounder) termModel(mesh *pushedMesh, s interval.Interval) taylor.Model {
	if cell, ok := mesh.source(s); ok {
		if x := mesh.InverseModel(s.Lo, s.Hi); x.IsFinite() {
			return b.Model(cell, x).Mul(mesh.W.Taylor(x))
		}
	}
	if term := b.termRange(mesh, s); term.Width() < closeModel {
		return taylor.Constant(term)
	}
	return taylor.Constant(interval.Undefined())
}

// ranges contains the values of Lf̃ − f̃ on s.
func (b *residualBounder) ranges(s interval.Interval) interval.Interval {
	sum := b.RangeIn(b.Locate(s.Lo), s).Neg()
	for i := range b.meshes {
		mesh := &b.meshes[i]
		if !mesh.misses(s) {
			sum = sum.Add(b.termRange(mesh, s))
		}
	}
	return sum
}

// termRange contains the values of one piece's term on s.
func (b *residualBounder) termRange(mesh *pushedMesh, s interval.Interval) interval.Interval {
	x := mesh.Preimage(s)
	w := mesh.Enclose(mesh.W, x, dynamics.Unit)
	if !w.IsFinite() {
		w = interval.Interval{Hi: mesh.MaxW} // H1
	}
	term := b.Range(x).Mul(w)
	if image := mesh.ImageCore(); s.Lo < image.Lo || s.Hi > image.Hi {
		return interval.Hull(term, interval.Point(0))
	}
	return term
}
