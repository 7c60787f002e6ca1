package gaussian

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/digits"
	"github.com/ergocert/ergocert/stages/internal/multi"
	"github.com/ergocert/ergocert/stages/internal/parallel"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

const (
	// mostTerms is what the format allows a polynomial of many digits.
	mostTerms = 128
	// mostWork limits bits⁴/σ, which keeps the search and the proof within about two minutes of one core.
	mostWork, mostBits = 1.5e12, 640
)

// Digits finds a stationary density of many digits, if the accuracy needs one.
func Digits(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	if !in.Problem.Noise.Gaussian {
		return nil, nil
	}
	sigma := in.Problem.Noise.Sigma.Enclosure().Mid()
	return digits.DensityBy(ctx, in, func(ctx context.Context, residual float64) (*digits.Functions, collocation.Limit, error) {
		bits, limit := digits.Bits(residual*min(sigma, 1))+4, collocation.Reached
		if most := min(int(math.Sqrt(math.Sqrt(mostWork*sigma))), mostBits); bits > most {
			bits, limit = max(most, floats.bits), collocation.MeshSize
		}
		a, precision := wide(bits)
		c, z, err := stationary(ctx, a, in.System, in.Problem.Noise)
		if err != nil {
			return nil, limit, err
		}
		// Past some 400 bits the cells must be shorter than σ, for the sake of the degree.
		edges, grain := evenEdges(sigma*min(1, math.Exp2(float64(400-bits)/mostTerms))), math.Ldexp(1, -bits)
		cells, series := make([]digits.Span, edges.Cells()), make([]multi.Series, edges.Cells())
		err = parallel.Each(ctx, len(cells), 4, func(i int) {
			cells[i] = digits.NewSpan(a.of(edges[i]), a.of(edges[i+1]))
			terms := c.taylor(z, edges.Cell(i).Mid(), edges.Width(i)/2, grain)
			series[i] = precision.Series(len(terms))
			for j, term := range terms {
				series[i].Add(j, term)
			}
		})
		return digits.NewFunction(precision, cells, series, grain/float64(16*len(cells))), limit, err
	})
}

// taylor returns the coefficients of s ↦ f(centre + half·s), for the function with these heights, as far as they exceed grain.
func (c *comb[R]) taylor(z []R, centre, half, grain float64) []R {
	nearest, past := c.nearest(c.of(centre))
	terms, ratio := c.vector(mostTerms), c.of(half).Div(c.sigma)
	shares, reach := make([]R, mostTerms), len(c.falls)+int(ratio.Div(c.step).Float())+1
	for n := range shares {
		shares[n] = ratio.Mul(c.of(-2)).Div(c.int(n + 1))
	}
	for k := -reach; k <= reach; k++ {
		d := past.Sub(c.step.Mul(c.int(k)))
		before, term := c.of(0), c.bellAt(d).Mul(c.falls[0]).Mul(z[c.onCircle(nearest+k)])
		for n := range terms { // from the differential equation of exp(−(d + ratio·s)²)
			terms[n] = terms[n].Add(term)
			before, term = term, d.Mul(term).Add(ratio.Mul(before)).Mul(shares[n])
			if n > 16 && math.Abs(term.Float())+math.Abs(before.Float()) < grain/4096 {
				break
			}
		}
	}
	for len(terms) > 1 && math.Abs(terms[len(terms)-1].Float()) < grain {
		terms = terms[:len(terms)-1]
	}
	return terms
}
