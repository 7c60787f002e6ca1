package noise

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/parallel"
)

const (
	mostPoints = 1 << 14 // that the seeds add to the first mesh
	narrowest  = 0x1p-46
	// mostTerms limits the cells times the windows that reach each, which sets the memory of the search.
	mostTerms = 1 << 19
)

// uniform is the collocation.Kernel of uniform noise. Pg(t) is a sum of differences of the primitive of g, at the preimages
// of the ends of the windows that reach t (Lemma N4).
type uniform struct {
	system *dynamics.System
	law
	known map[interval.Interval][]collocation.Link // of the cells of the last mesh
}

// Jitter is that of collocation.Kernel: a primitive is rounded, and divided by the width of the noise.
func (u *uniform) Jitter() float64 { return 0x1p-50 / min(u.reach.Width(), 1) }

// MostCells limits the mesh where T or the noise covers the interval many times.
func (u *uniform) MostCells() int {
	windows := 0.0
	for _, p := range u.system.Pieces {
		windows += p.ImageHull().Width() + u.reach.Width()
	}
	return int(mostTerms / max(windows, 1))
}

// seed is a point y beside which the mass that T sends below y is not smooth, but has a term of this order.
type seed struct{ y, order float64 }

// Edges is that of collocation.Kernel. The density is not smooth where a window ends at the image of the end of a piece,
// nor at the further images of such points, which get one order smoother at each step. The mesh has an edge at each, and is
// graded towards those that come from a critical value. No cell is so long that a window could fit between its nodes.
func (u *uniform) Edges(goal float64, jumps ...float64) grid.Edges {
	count := max(math.Ceil(0.5/u.reach.Width()), 8)
	var points []float64
	for i := 1.0; i < count; i++ {
		points = append(points, i/count)
	}
	front, bits := u.seeds(jumps), -approx.Log(max(goal, u.Jitter()))/math.Ln2
	most := len(points) + min(u.MostCells()/2, mostPoints)
	for i := 0; i < len(front) && len(points) < most; i++ {
		s := front[i]
		for _, t := range []float64{u.fold(s.y + u.reach.Lo), u.fold(s.y + u.reach.Hi)} {
			points = append(points, t)
			for level := 1; s.order != math.Floor(s.order) && float64(level+6) < bits/(s.order+1); level++ {
				step := math.Ldexp(min(u.reach.Width(), 0.125), -level)
				points = append(points, t-step, t+step)
			}
			if s.order+1 < bits/6 {
				front = append(front, seed{image(u.system, t), s.order + 1})
			}
		}
	}
	slices.Sort(points)
	edges := grid.Edges{0}
	for _, t := range points {
		if t-edges[len(edges)-1] > narrowest && 1-t > narrowest {
			edges = append(edges, t)
		}
	}
	return append(edges, 1)
}

func (u *uniform) seeds(jumps []float64) (seeds []seed) {
	for _, p := range u.system.Pieces {
		for _, end := range []dynamics.End{p.Lo, p.Hi} {
			s := seed{end.Image.Enclosure().Mid(), 1}
			if slope := p.DT.Interval(end.At, dynamics.Unit); p.Flat {
				s.order = 0
			} else if math.IsInf(p.MaxW, 1) && !(slope.Mig() > 1e-6) {
				s.order = 0.5
			}
			if !slices.Contains(seeds, s) {
				seeds = append(seeds, s)
			}
		}
	}
	for _, x := range jumps {
		seeds = append(seeds, seed{image(u.system, x), 1})
	}
	return seeds
}

// On is that of collocation.Kernel.
func (u *uniform) On(ctx context.Context, edges grid.Edges) (collocation.Apply, error) {
	links := make([][]collocation.Link, edges.Cells())
	err := parallel.Each(ctx, len(links), 32, func(i int) {
		if links[i] = u.known[edges.Cell(i)]; links[i] == nil {
			links[i] = u.links(edges.Cell(i))
		}
		collocation.Place(edges, links[i])
	})
	var matrix collocation.Matrix
	u.known = make(map[interval.Interval][]collocation.Link, len(links))
	for i := range links {
		u.known[edges.Cell(i)] = links[i]
		matrix.Append(edges.Width(i), collocation.NodeCount, links[i])
	}
	primitive := matrix.Zero()
	return func(ctx context.Context, dst, src collocation.Function) error {
		collocation.Integrate(edges, primitive, src)
		return matrix.Apply(ctx, dst, primitive)
	}, err
}

// links returns the preimages of both ends of each window that reaches a node of a cell.
func (u *uniform) links(cell interval.Interval) []collocation.Link {
	links := []collocation.Link{}
	var others []collocation.Link // of the lower ends, which are gathered faster if they stand together
	for _, p := range u.system.Pieces {
		weight, reached := 1/u.reach.Width(), p.ImageHull().Add(u.reach)
		if !p.Increasing {
			weight = -weight
		}
		for m := int(math.Floor(reached.Lo)); float64(m) < reached.Hi; m++ {
			for k, s := range collocation.NodesOf(collocation.NodeCount).At {
				t := cell.Lo + float64(cell.Width()*(s+1)/2)
				if m%u.period() != 0 {
					t = float64(m+1) - t
				} else {
					t += float64(m)
				}
				if reached.Contains(t) {
					links = append(links, collocation.Link{X: preimage(p, t-u.reach.Lo), Weight: weight, Node: uint8(k)})
					others = append(others, collocation.Link{X: preimage(p, t-u.reach.Hi), Weight: -weight, Node: uint8(k)})
				}
			}
			links, others = append(links, others...), others[:0]
		}
	}
	return slices.Clone(links)
}

// preimage is InverseFloat, for a piece that may be flat.
func preimage(p *dynamics.Piece, y float64) float64 {
	switch {
	case !p.Flat:
		return p.InverseFloat(y)
	case y < p.Lo.Image.Enclosure().Mid():
		return p.Core().Lo
	}
	return p.Core().Hi
}
