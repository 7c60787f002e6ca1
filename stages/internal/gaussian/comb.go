// Package gaussian searches for the witnesses of a map with Gaussian noise. It proves nothing.
//
// The noise is the sum of two Gaussians of half its variance. The first spreads the image of each node of a quadrature over
// evenly spaced points, the teeth of a comb; the second gathers a value from the teeth. Between them the integral is a plain
// sum over the teeth, which for Gaussians is exact to any precision. So one step costs a few dozen products for each node.
package gaussian

import (
	"context"
	"fmt"
	"math"

	"github.com/ergocert/ergocert/stages/internal/parallel"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// The sizes of noise that can be searched for, as shares of the interval.
const leastSigma, mostSigma = 2e-5, 100

// shape is what combs must have in common for their heights to mean the same.
type shape struct {
	teeth   int // on the circle
	mirrors int // the length of the circle: 1, or 2 if the noise is reflected
}

// shapeFor returns a comb that is fine enough for so many bits.
func shapeFor(noise *problem.Noise, bits int) (shape, error) {
	s, sigma := shape{mirrors: 1}, noise.Sigma.Enclosure().Mid()
	if !(leastSigma <= sigma && sigma <= mostSigma) {
		return s, fmt.Errorf("noise.sigma is %.3g times the length of the interval; it must be between %g and %d times that", sigma, leastSigma, mostSigma)
	}
	if noise.Boundary == problem.Reflect {
		s.mirrors = 2
	}
	s.teeth = s.mirrors * int(math.Ceil(math.Sqrt(2*math.Ln2*float64(bits+2))/(math.Pi*sigma)))
	return s, nil
}

// comb describes functions Σ z_j·exp(−(t − t_j)²/σ²)·δ/(σ√π) by their heights z_j, where t_j = j·δ runs round the circle.
// The mean of the heights is the mass on [0,1].
type comb[R number[R]] struct {
	arithmetic[R]
	shape
	sigma, step R   // step is δ/σ
	density     R   // 1/δ
	falls       []R // exp(−(k·step)²)·step/√π, as far as that counts
}

func newComb[R number[R]](a arithmetic[R], s shape, noise *problem.Noise) (c *comb[R], err error) {
	c = &comb[R]{arithmetic: a, shape: s, density: a.int(s.teeth / s.mirrors)}
	if c.sigma, err = a.constant(noise.Sigma); err != nil {
		return nil, err
	}
	c.step = a.of(1).Div(c.density.Mul(c.sigma))
	for k := range int(math.Sqrt(math.Ln2*float64(a.bits+2))/c.step.Float()) + 2 {
		c.falls = append(c.falls, c.bellAt(c.step.Mul(a.int(k))).Mul(c.step).Div(a.rootOfPi))
	}
	return c, nil
}

// bellAt is exp(−d²).
func (c *comb[R]) bellAt(d R) R { return c.exp(c.of(0).Sub(d.Mul(d))) }

func (c *comb[R]) onCircle(tooth int) int { return (tooth%c.teeth + c.teeth) % c.teeth }

// nearest returns the tooth that is nearest to t, and how far past it t lies, in units of σ.
func (c *comb[R]) nearest(t R) (tooth int, past R) {
	place := t.Mul(c.density)
	whole := math.Round(place.Float())
	return c.onCircle(int(whole)), place.Sub(c.of(whole)).Mul(c.step)
}

// bell is the Gaussian round a point. At the tooth k places on, it is peak·upᵏ·falls[k]; going back, down stands for up.
type bell[R any] struct {
	tooth          int
	peak, up, down R
}

func (c *comb[R]) bell(t R) bell[R] {
	tooth, past := c.nearest(t)
	up := c.exp(past.Add(past).Mul(c.step))
	return bell[R]{tooth, c.bellAt(past), up, c.of(1).Div(up)}
}

// gather returns the value of a function at the centre of a bell.
func (c *comb[R]) gather(z []R, b *bell[R]) R {
	last := len(c.falls) - 1
	ahead, behind := c.onCircle(b.tooth+last), c.onCircle(b.tooth-last)
	right, left := c.of(0), c.of(0)
	for k := last; k > 0; k-- { // by Horner's rule
		right, left = right.Add(z[ahead].Mul(c.falls[k])).Mul(b.up), left.Add(z[behind].Mul(c.falls[k])).Mul(b.down)
		ahead, behind = c.before(ahead), c.after(behind)
	}
	return right.Add(left).Add(z[b.tooth].Mul(c.falls[0])).Mul(b.peak)
}

// spread adds a mass at the centre of a bell.
func (c *comb[R]) spread(z []R, b *bell[R], mass R) {
	right := mass.Mul(b.peak).Mul(c.density)
	left, ahead, behind := right, b.tooth, b.tooth
	z[b.tooth] = z[b.tooth].Add(right.Mul(c.falls[0]))
	for _, fall := range c.falls[1:] {
		right, left, ahead, behind = right.Mul(b.up), left.Mul(b.down), c.after(ahead), c.before(behind)
		z[ahead] = z[ahead].Add(right.Mul(fall))
		z[behind] = z[behind].Add(left.Mul(fall))
	}
}

func (s shape) after(tooth int) int {
	if tooth+1 == s.teeth {
		return 0
	}
	return tooth + 1
}

func (s shape) before(tooth int) int {
	if tooth == 0 {
		return s.teeth - 1
	}
	return tooth - 1
}

// push returns the heights of the noisy image of some masses, given the bells round their images.
func (c *comb[R]) push(ctx context.Context, images []bell[R], mass func(i int) R) ([]R, error) {
	const shares = 8
	parts, err := parallel.Collect(ctx, len(images), len(images)/shares+1, func(lo, hi int) ([]R, error) {
		z := c.vector(c.teeth)
		for i := lo; i < hi; i++ {
			c.spread(z, &images[i], mass(i))
		}
		return z, nil
	})
	z := c.vector(c.teeth)
	for _, part := range parts {
		for j, height := range part {
			if z[j] = z[j].Add(height); c.mirrors == 2 {
				z[c.onCircle(-j)] = z[c.onCircle(-j)].Add(height)
			}
		}
	}
	return z, err
}

// bells returns those round n points.
func (c *comb[R]) bells(ctx context.Context, n int, point func(i int) R) ([]bell[R], error) {
	all := make([]bell[R], n)
	return all, parallel.Each(ctx, n, 256, func(i int) { all[i] = c.bell(point(i)) })
}

func (c *comb[R]) mass(z []R) R {
	sum := c.of(0)
	for _, height := range z {
		sum = sum.Add(height)
	}
	return sum.Div(c.int(c.teeth))
}
