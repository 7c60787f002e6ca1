package gaussian

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/krylov"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// chain is the map followed by the noise, acting on the heights of a comb.
type chain[R number[R]] struct {
	*comb[R]
	weights        []R
	points, images []bell[R] // round the nodes of a quadrature, and round their images
}

func newChain[R number[R]](ctx context.Context, a arithmetic[R], s shape, laps *dynamics.System, noise *problem.Noise) (c *chain[R], err error) {
	c = &chain[R]{}
	if c.comb, err = newComb(a, s, noise); err != nil {
		return nil, err
	}
	nodes, err := quadrature(ctx, a, laps, c.sigma.Float(), evenEdges(2*c.sigma.Float()))
	if err != nil {
		return nil, err
	}
	for _, n := range nodes {
		c.weights = append(c.weights, n.weight)
	}
	if c.points, err = c.bells(ctx, len(nodes), func(i int) R { return nodes[i].x }); err != nil {
		return nil, err
	}
	c.images, err = c.bells(ctx, len(nodes), func(i int) R { return nodes[i].image })
	return c, err
}

// step returns the heights of the image of a function, which is given by its heights on a comb of the same shape.
func (c *chain[R]) step(ctx context.Context, z []R) ([]R, error) {
	return c.push(ctx, c.images, func(i int) R { return c.weights[i].Mul(c.gather(z, &c.points[i])) })
}

// solve returns the u with u − Pu + ∫u = g, to a share of the size of g. So for g = 1 it finds the stationary density, and for a
// g of mean 0 the u of mean 0 with u − Pu = g.
func solve(ctx context.Context, c *chain[float], g []float, share float64) ([]float, error) {
	b, x := convert[float64](g), make([]float64, len(g))
	size := krylov.Normalise(b)
	_, err := krylov.Solve(ctx, func(dst, src []float64) error {
		u := convert[float](src)
		pushed, err := c.step(ctx, u)
		mass := c.mass(u)
		for j := range dst {
			dst[j] = float64(u[j] - pushed[j] + mass)
		}
		return err
	}, x, b, share)
	for j := range x {
		x[j] *= size
	}
	return convert[float](x), err
}

func convert[To, From ~float64](from []From) []To {
	to := make([]To, len(from))
	for i, f := range from {
		to[i] = To(f)
	}
	return to
}

// stationary returns a comb, and the heights of the stationary density.
func stationary[R number[R]](ctx context.Context, a arithmetic[R], laps *dynamics.System, noise *problem.Noise) (*comb[R], []R, error) {
	s, err := shapeFor(noise, a.bits)
	if err != nil {
		return nil, nil, err
	}
	rough, err := newChain(ctx, floats, s, laps, noise)
	if err != nil {
		return nil, nil, err
	}
	c, inFloats := any(rough).(*chain[R])
	if !inFloats {
		if c, err = newChain(ctx, a, s, laps, noise); err != nil {
			return nil, nil, err
		}
	}
	z, err := c.refine(ctx, rough, math.Ldexp(4, -a.bits))
	return c.comb, z, err
}

// refine takes each residual in the arithmetic of c, and solves for the correction in floats, until the residual is below the
// goal or stops falling.
func (c *chain[R]) refine(ctx context.Context, rough *chain[float], goal float64) ([]R, error) {
	z := c.vector(c.teeth)
	for before := math.Inf(1); ; {
		pushed, err := c.step(ctx, z)
		if err != nil {
			return nil, err
		}
		misses, size, shift := make([]float, len(z)), 0.0, c.of(1).Sub(c.mass(z))
		for j := range z {
			misses[j] = float(pushed[j].Sub(z[j]).Add(shift).Float())
			size += math.Abs(float64(misses[j])) / float64(len(z))
		}
		if !(goal < size && size < before/4) {
			return z, nil
		}
		change, err := solve(ctx, rough, misses, max(goal/size/8, 1e-12))
		if err != nil {
			return nil, err
		}
		for j := range z {
			z[j] = z[j].Add(c.of(float64(change[j])))
		}
		before = size
	}
}
