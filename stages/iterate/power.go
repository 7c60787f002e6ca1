package iterate

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/plane"
)

// Lemma Q4. Let the rows of P̃ sum to at most σ, let at most p entries lead into one cell, and let
// γ = p·2⁻⁵³/(1 − p·2⁻⁵³). The computed iterates v_k are within E_k of v_0·P̃ᵏ in L¹, where E_0 = 0 and
//
//	E_(k+1) = σ·(E_k + γ·‖v_k‖₁) + (number of entries)·2⁻¹⁰⁷⁴.

// power returns the non-negative masses start after steps products with the matrix, and a bound on
// their L¹ distance from the exact result. It calls advance after each product.
func power(ctx context.Context, matrix *plane.Matrix, start []float64, steps int, advance func(int)) ([]float64, float64, error) {
	sigma, gamma := roundingConstants(matrix, len(start))
	underflow := interval.MulUp(float64(len(matrix.Source)), math.SmallestNonzeroFloat64)
	masses, next, rounding := slices.Clone(start), make([]float64, len(start)), 0.0
	for range steps {
		if err := ctx.Err(); err != nil {
			return nil, 0, err
		}
		norm := 0.0
		for _, mass := range masses {
			norm = interval.AddUp(norm, mass)
		}
		rounding = interval.AddUp(interval.MulUp(sigma, interval.AddUp(rounding, interval.MulUp(gamma, norm))), underflow)

		clear(next)
		for k, probability := range matrix.Probability {
			next[matrix.Target[k]] += float64(masses[matrix.Source[k]] * probability)
		}
		masses, next = next, masses
		advance(1)
	}
	return masses, rounding, nil
}

// roundingConstants bounds σ and γ.
func roundingConstants(matrix *plane.Matrix, cells int) (sigma, gamma float64) {
	sums, arrivals := make([]float64, cells), make([]int32, cells)
	for k, source := range matrix.Source {
		sums[source] = interval.AddUp(sums[source], matrix.Probability[k])
		arrivals[matrix.Target[k]]++
	}
	return slices.Max(sums), interval.SumError(int(slices.Max(arrivals)))
}
