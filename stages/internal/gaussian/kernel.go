package gaussian

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/parallel"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// Kernel is the map followed by the noise, for the searches of package collocation.
type Kernel struct {
	laps *dynamics.System
	comb *comb[float]
}

// NewKernel returns the kernel, or why the noise is too small or too large.
func NewKernel(laps *dynamics.System, noise *problem.Noise) (*Kernel, error) {
	s, err := shapeFor(noise, floats.bits)
	if err != nil {
		return nil, err
	}
	c, err := newComb(floats, s, noise)
	return &Kernel{laps, c}, err
}

// evenEdges returns 2ᵏ equal cells, none longer than this.
func evenEdges(longest float64) grid.Edges {
	_, exponent := math.Frexp(longest)
	edges := make(grid.Edges, 1<<max(1-exponent, 0)+1)
	for i := range edges {
		edges[i] = float64(i) / float64(len(edges)-1)
	}
	return edges
}

// Edges returns a first mesh, whose cells are about as long as σ.
func (k *Kernel) Edges(float64, ...float64) grid.Edges {
	return evenEdges(min(3*k.comb.sigma.Float(), 0.25))
}

// Jitter is about the rounding error of a value, which is that of T in units of σ.
func (k *Kernel) Jitter() float64 { return 0x1p-52 * (4 + 1/k.comb.sigma.Float()) }

// On returns the operator on a mesh.
func (k *Kernel) On(ctx context.Context, edges grid.Edges) (func(ctx context.Context, dst, src collocation.Function) error, error) {
	nodes, err := quadrature(ctx, floats, k.laps, k.comb.sigma.Float(), edges)
	if err != nil {
		return nil, err
	}
	images, err := k.comb.bells(ctx, len(nodes), func(i int) float { return nodes[i].image })
	if err != nil {
		return nil, err
	}
	fit, err := fitter(ctx, k.comb, edges)
	return func(ctx context.Context, dst, src collocation.Function) error {
		z, err := k.comb.push(ctx, images, func(i int) float {
			n := &nodes[i]
			return n.weight.Mul(float(src.On(n.cell).At(edges.Local(n.cell, float64(n.x)))))
		})
		if err != nil {
			return err
		}
		return fit(ctx, dst, z)
	}, err
}

// fitter returns a function that sets the series on each cell to interpolate the function with some heights.
func fitter(ctx context.Context, c *comb[float], edges grid.Edges) (func(context.Context, collocation.Function, []float) error, error) {
	const count = collocation.NodeCount
	at := collocation.NodesOf(count).At
	bells, err := c.bells(ctx, count*edges.Cells(), func(i int) float {
		return float(edges[i/count] + float64(edges.Width(i/count)*(at[i%count]+1)/2))
	})
	return func(ctx context.Context, dst collocation.Function, z []float) error {
		return parallel.Each(ctx, edges.Cells(), 32, func(i int) {
			var values collocation.Series
			for k := range values {
				values[k] = c.gather(z, &bells[i*count+k]).Float()
			}
			*dst.On(i) = collocation.Interpolate(&values)
		})
	}, err
}
