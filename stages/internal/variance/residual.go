package variance

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/parallel"
)

// samples are the places, as shares of an interval, at which a residual is evaluated.
var samples = [...]float64{0.01, 0.17, 0.41, 0.62, 0.86, 0.99}

// residuals estimates, from above, the verifier's bounds on the residuals of a witness.
type residuals struct {
	poisson float64 // ‖r_0‖ + ‖r‖
	chain   float64 // the sum of ‖r_k‖ over k ≥ 1
}

// residuals samples each residual between the points where it may jump. With closed, the chain is followed by a 0.
func (s *search) residuals(ctx context.Context, w witness, closed bool) (total residuals, err error) {
	cuts := s.cuts(w.solution.Edges)
	const chunk = 128
	sums := make([]residuals, (len(cuts)-1+chunk-1)/chunk)
	err = parallel.Chunks(ctx, len(cuts)-1, chunk, func(index, lo, hi int) error {
		for i := lo; i < hi; i++ {
			var worst residuals
			width := cuts[i+1] - cuts[i]
			for _, share := range samples {
				r := s.residualsAt(w, closed, cuts[i]+float64(share*width))
				worst = residuals{max(worst.poisson, r.poisson), max(worst.chain, r.chain)}
			}
			sums[index].add(2*width, worst)
		}
		return nil
	})
	for _, sum := range sums {
		total.add(1, sum)
	}
	// The verifier rounds x, which costs in proportion to the variations, and it rounds the sum of a term for each piece.
	sizes := residuals{poisson: float64(2*w.chain[0].Variation()) + w.solution.Variation() + float64(math.Abs(s.centre)*s.Density.Variation())}
	for _, g := range w.chain {
		sizes.chain += g.Variation()
	}
	total.add(float64(0x1p-52*float64(8+len(s.System.Pieces))), sizes)
	return total, err
}

func (r *residuals) add(factor float64, other residuals) {
	r.poisson += float64(factor * other.poisson)
	r.chain += float64(factor * other.chain)
}

// cuts returns the edges of the mesh with their images, the edges of f̃ and the ends of the segments, in order.
func (s *search) cuts(edges []float64) []float64 {
	cuts := slices.Concat(edges, s.Density.Edges)
	for _, part := range s.phi[1:] {
		cuts = append(cuts, part.Lo.At.Mid())
	}
	for _, p := range s.System.Pieces {
		cuts = append(cuts, p.ImageHull().Lo, p.ImageHull().Hi)
		first, _ := slices.BinarySearch(edges, p.Core().Lo)
		last, _ := slices.BinarySearch(edges, p.Core().Hi)
		for _, x := range edges[first:last] {
			cuts = append(cuts, p.Image(interval.Point(x)).Mid())
		}
	}
	slices.Sort(cuts)
	return slices.Compact(cuts)
}

// residualsAt returns the sizes of the residuals at t.
func (s *search) residualsAt(w witness, closed bool, t float64) residuals {
	pushed := make([]float64, len(w.chain)+1) // Lg̃_0, Lg̃_1, … and then Lh̃
	for _, p := range s.System.Pieces {
		if !p.ImageHull().Contains(t) {
			continue
		}
		x := p.InverseFloat(t)
		if from, weight := placeIn(w.solution, x), p.W.Float(x, 0); weight > 0 {
			for k, g := range w.chain {
				pushed[k] += float64(weight * from.value(g))
			}
			pushed[len(w.chain)] += float64(weight * from.value(w.solution))
		}
	}
	here := placeIn(w.solution, t)
	source := here.value(w.chain[0])
	r := residuals{poisson: math.Abs(float64((s.observed(t)-s.centre)*valueAt(s.Density, t)) - source)}
	r.poisson += math.Abs(pushed[len(w.chain)] - here.value(w.solution) + source)
	for k, g := range w.chain[1:] {
		r.chain += math.Abs(pushed[k] - here.value(g))
	}
	if closed {
		r.chain += math.Abs(pushed[len(w.chain)-1])
	}
	return r
}
