package collocation

import (
	"context"

	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/parallel"
)

// Linker gives a Kernel its method On, if the operator at a point is a finite sum of values with weights.
type Linker struct {
	At    func(t float64, yield func(x, weight float64))
	known map[[2]float64][]Link // by the ends of each cell of the last mesh
}

// On is that of Kernel.
func (l *Linker) On(ctx context.Context, edges grid.Edges) (Apply, error) {
	m, links := &Mesh{Edges: edges}, make([][]Link, edges.Cells())
	err := parallel.Each(ctx, len(links), 1, func(i int) {
		if links[i] = l.known[[2]float64(edges[i:])]; links[i] != nil {
			return
		}
		links[i] = []Link{}
		for k, s := range NodesOf(NodeCount).At {
			l.At(m.point(i, s), func(x, weight float64) {
				if weight > 0 {
					links[i] = append(links[i], Link{X: x, Weight: weight, Node: uint8(k)})
				}
			})
		}
	})
	if err != nil {
		return nil, err
	}
	l.known = map[[2]float64][]Link{}
	for i := range links {
		l.known[[2]float64(edges[i:])] = links[i]
	}
	err = m.link(ctx, edges, links)
	return m.Apply, err
}
