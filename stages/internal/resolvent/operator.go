package resolvent

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/krylov"
)

// damping keeps the sweeps from cycling on a map with a period.
const damping = 0.9

// share says that the mean of Lu on a cell has the term factor·u[source].
type share struct {
	source int32
	factor float64
}

// loss is a term of Lemma R1: averaging on the cell target loses weight × the size of u on the cell source, or × its
// jump at the left edge of that cell.
type loss struct {
	source, target int32
	jump           bool
	weight         float64
}

// operator is πL on the step functions of a mesh, in plain floats.
type operator struct {
	edges, roots []float64 // roots are those of the widths
	rows         [][]share // without the diagonal
	leaving      []float64 // 1 less the diagonal
	losses       []loss
	density      []float64 // the invariant step density
}

func newOperator(ctx context.Context, system *dynamics.System, edges []float64) (*operator, error) {
	cells := len(edges) - 1
	o := &operator{edges: edges, rows: make([][]share, cells), leaving: slices.Repeat([]float64{1}, cells)}
	for i := range cells {
		o.roots = append(o.roots, math.Sqrt(o.width(i)))
	}
	for _, p := range system.Pieces {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		o.addShares(p)
		o.addLosses(p)
	}
	o.density = slices.Repeat([]float64{1}, cells)
	err := o.solve(ctx, o.density, make([]float64, cells), 1e-9)
	mass := o.integral(o.density)
	for i := range o.density {
		o.density[i] /= mass
	}
	return o, err
}

func (o *operator) width(i int) float64 { return o.edges[i+1] - o.edges[i] }

func (o *operator) locate(x float64) int {
	return sort.Search(len(o.rows)-1, func(i int) bool { return x < o.edges[i+1] })
}

func (o *operator) addShares(p *dynamics.Piece) {
	image := p.ImageHull()
	first := o.locate(image.Lo)
	from := p.InverseFloat(o.edges[first])
	for i := first; i < len(o.rows) && o.edges[i] < image.Hi; i++ {
		to := p.InverseFloat(o.edges[i+1])
		lo, hi := min(from, to), max(from, to)
		for j := o.locate(lo); j < len(o.rows) && o.edges[j] < hi; j++ {
			if factor := (min(hi, o.edges[j+1]) - max(lo, o.edges[j])) / o.width(i); j == i {
				o.leaving[i] -= factor
			} else {
				o.rows[i] = append(o.rows[i], share{int32(j), factor})
			}
		}
		from = to
	}
}

func (o *operator) addLosses(p *dynamics.Piece) {
	core := p.Core()
	at := func(x float64) (image, weight float64) {
		image, weight = p.T.Float(x, 0), p.W.Float(x, 0)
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
	lo := core.Lo
	from, before := at(lo)
	for j := o.locate(lo); lo < core.Hi; j++ {
		hi := min(o.edges[j+1], core.Hi)
		_, middle := at(float64((lo + hi) / 2))
		to, after := at(hi)
		o.addLoss(j, lo > core.Lo, before, from, from)
		o.addLoss(j, false, math.Abs(middle-before)+math.Abs(after-middle), min(from, to), max(from, to))
		if hi == core.Hi {
			o.addLoss(j, false, after, to, to)
		}
		lo, from, before = hi, to, after
	}
}

// addLoss adds the term for a variation of the given size that T sends into [lo, hi].
func (o *operator) addLoss(source int, jump bool, size, lo, hi float64) {
	worst := loss{source: int32(source), jump: jump}
	for i := o.locate(lo); size > 0 && i < len(o.rows) && o.edges[i] < hi; i++ {
		t := min(max(float64((o.edges[i]+o.edges[i+1])/2), lo), hi)
		if weight := 2 * size * (t - o.edges[i]) * (o.edges[i+1] - t) / o.width(i); weight > worst.weight {
			worst.target, worst.weight = int32(i), weight
		}
	}
	if worst.weight > 0 {
		o.losses = append(o.losses, worst)
	}
}

func (o *operator) integral(u []float64) (sum float64) {
	for i, value := range u {
		sum += float64(value * o.width(i))
	}
	return sum
}

// excess is h − u + πLu on a cell.
func (o *operator) excess(i int, u, h []float64) float64 {
	sum := h[i] - float64(o.leaving[i]*u[i])
	for _, s := range o.rows[i] {
		sum += float64(s.factor * u[s.source])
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

// solve improves u towards u − πLu = h, by GMRES on the fixed points of relax, in the norm of L².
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
