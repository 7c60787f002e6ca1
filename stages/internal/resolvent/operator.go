package resolvent

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/krylov"
	"github.com/ergocert/ergocert/stages/internal/transfer"
	"github.com/ergocert/ergocert/stages/internal/ulam1d"
)

// damping keeps the sweeps from cycling on a map with a period.
const damping = 0.9

// loss is a term of Lemma R1: averaging on the cell target loses weight × the size of u on the cell source, or × its
// jump at the left edge of that cell.
type loss struct {
	source, target int32
	jump           bool
	weight         float64
}

// operator is ΠL on the step functions of a mesh, in plain floats.
type operator struct {
	grid.Edges
	roots   []float64        // of the widths
	rows    [][]ulam1d.Entry // without the diagonal, and scaled to act on means in place of masses
	leaving []float64        // 1 less the diagonal
	losses  []loss
	density []float64 // the invariant step density
}

func newOperator(ctx context.Context, system *dynamics.System, edges grid.Edges) (*operator, error) {
	op := transfer.OfDensities(system)
	matrix, err := ulam1d.OneStep(ctx, op, edges)
	if err != nil {
		return nil, err
	}
	cells := edges.Cells()
	o := &operator{Edges: edges, rows: make([][]ulam1d.Entry, cells), leaving: slices.Repeat([]float64{1}, cells)}
	for i, row := range matrix.Rows() {
		o.roots = append(o.roots, math.Sqrt(o.Width(i)))
		for _, e := range row {
			if j := int(e.Source); j == i {
				o.leaving[i] -= e.Share
			} else {
				o.rows[i] = append(o.rows[i], ulam1d.Entry{Source: e.Source, Share: e.Share * o.Width(j) / o.Width(i)})
			}
		}
	}
	for _, term := range op {
		o.addLosses(term)
	}
	o.density = slices.Repeat([]float64{1}, cells)
	err = o.solve(ctx, o.density, make([]float64, cells), 1e-9)
	mass := o.integral(o.density)
	for i := range o.density {
		o.density[i] /= mass
	}
	return o, err
}

func (o *operator) addLosses(p transfer.Term) {
	core := p.Core()
	at := func(x float64) (image, weight float64) {
		image, weight = p.T.Float(x, 0), p.Weight.Float(x, 0)
		switch x {
		case core.Lo:
			image = p.Lo.Image.Enclosure().Mid()
		case core.Hi:
			image = p.Hi.Image.Enclosure().Mid()
		}
		if !(weight >= 0) { // at an end of infinite slope
			weight = 0
		}
		return image, weight
	}
	from, before := at(core.Lo)
	for j, x := range grid.Parts(o.Edges, core) {
		_, middle := at(x.Mid())
		to, after := at(x.Hi)
		o.addLoss(j, x.Lo > core.Lo, before, from, from)
		o.addLoss(j, false, math.Abs(middle-before)+math.Abs(after-middle), min(from, to), max(from, to))
		if x.Hi == core.Hi {
			o.addLoss(j, false, after, to, to)
		}
		from, before = to, after
	}
}

// addLoss adds the term for a variation of the given size that T sends into [lo, hi].
func (o *operator) addLoss(source int, jump bool, size, lo, hi float64) {
	worst := loss{source: int32(source), jump: jump}
	for i := o.Locate(lo); size > 0 && i < len(o.rows) && o.Edges[i] < hi; i++ {
		t := min(max(float64((o.Edges[i]+o.Edges[i+1])/2), lo), hi)
		if weight := 2 * size * (t - o.Edges[i]) * (o.Edges[i+1] - t) / o.Width(i); weight > worst.weight {
			worst.target, worst.weight = int32(i), weight
		}
	}
	if worst.weight > 0 {
		o.losses = append(o.losses, worst)
	}
}

func (o *operator) integral(u []float64) (sum float64) {
	for i, value := range u {
		sum += float64(value * o.Width(i))
	}
	return sum
}

// excess is h − u + ΠLu on a cell.
func (o *operator) excess(i int, u, h []float64) float64 {
	sum := h[i] - float64(o.leaving[i]*u[i])
	for _, s := range o.rows[i] {
		sum += float64(s.Share * u[s.Source])
	}
	return sum
}

// relax makes damped Gauss-Seidel sweeps, up and down, so that mass which drifts either way is followed to the end.
func (o *operator) relax(u, h []float64) {
	for range 2 {
		for i := range u {
			u[i] += damping * o.excess(i, u, h) / max(o.leaving[i], 1e-6)
		}
		for i := len(u) - 1; i >= 0; i-- {
			u[i] += damping * o.excess(i, u, h) / max(o.leaving[i], 1e-6)
		}
	}
}

// solve improves u towards u − ΠLu = h, by GMRES on the fixed points of relax, in the norm of L².
func (o *operator) solve(ctx context.Context, u, h []float64, tolerance float64) error {
	target, zero := make([]float64, len(u)), make([]float64, len(u))
	o.relax(target, h)
	for i, root := range o.roots {
		u[i], target[i] = u[i]*root, target[i]*root
	}
	_, err := krylov.Solve(ctx, func(dst, src []float64) error {
		for i, root := range o.roots {
			dst[i] = src[i] / root
		}
		o.relax(dst, zero)
		for i, root := range o.roots {
			dst[i] = src[i] - float64(dst[i]*root)
		}
		return nil
	}, u, target, tolerance)
	for i, root := range o.roots {
		u[i] /= root
	}
	return err
}
