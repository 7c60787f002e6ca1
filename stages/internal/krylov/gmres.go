// Package krylov solves linear systems for searches, with the same bits on every machine. No bound rests on it.
package krylov

import (
	"context"
	"math"
)

const (
	longestCycle = 250
	basisFloats  = 1 << 25 // 256 MiB
	maxCycles    = 40
	// A cycle that has gained briskGain ends at briskLength steps if its basis has briskFloats. A longer one would then cost
	// more than it saves.
	briskLength, briskGain, briskFloats = 16, 1e-3, 1 << 21
)

// Operator sets dst to A·src.
type Operator func(dst, src []float64) error

// Solve improves x towards A·x = b by restarted GMRES. It stops once the Euclidean norm of the residual is at most
// tolerance, or a whole cycle gains little, and returns that norm.
func Solve(ctx context.Context, apply Operator, x, b []float64, tolerance float64) (float64, error) {
	s := solver{apply: apply, basis: [][]float64{make([]float64, len(x))}}
	length, before := min(max(basisFloats/len(x), 8), longestCycle), math.Inf(1)
	for cycle := 0; ; cycle++ {
		residual := s.basis[0]
		if err := apply(residual, x); err != nil {
			return 0, err
		}
		for i := range residual {
			residual[i] = b[i] - residual[i]
		}
		norm := normalise(residual)
		if !(norm > tolerance && norm < 0.7*before) || cycle == maxCycles {
			return norm, nil
		}
		before = norm
		// Past twelve digits the recurrence parts from the true residual, so the cycle starts afresh.
		if err := s.cycle(ctx, x, norm, max(tolerance/2, 1e-12*norm), length); err != nil {
			return 0, err
		}
	}
}

type solver struct {
	apply Operator
	basis [][]float64 // orthonormal; the first is the direction of the residual
}

type rotation struct{ cos, sin float64 }

func (r rotation) of(a, b float64) (float64, float64) {
	return float64(r.cos*a) + float64(r.sin*b), float64(r.cos*b) - float64(r.sin*a)
}

// cycle adds to x the best correction from a Krylov space of at most the given length.
func (s *solver) cycle(ctx context.Context, x []float64, norm, tolerance float64, length int) error {
	var columns [][]float64 // of the Hessenberg matrix, rotated to a triangle
	var rotations []rotation
	target := []float64{norm}
	for j := 0; j < length && math.Abs(target[j]) > tolerance; j++ {
		if j == briskLength && j*len(x) >= briskFloats && math.Abs(target[j]) < briskGain*norm {
			break
		}
		if j+1 == len(s.basis) {
			s.basis = append(s.basis, make([]float64, len(x)))
		}
		next, column := s.basis[j+1], make([]float64, j+1)
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := s.apply(next, s.basis[j]); err != nil {
			return err
		}
		for i := range column {
			column[i] = Dot(next, s.basis[i])
			AddScaled(next, -column[i], s.basis[i])
		}
		below := normalise(next)
		for i, r := range rotations {
			column[i], column[i+1] = r.of(column[i], column[i+1])
		}
		pivot := math.Sqrt(float64(column[j]*column[j]) + float64(below*below))
		if !(pivot > 0) {
			break
		}
		r := rotation{column[j] / pivot, below / pivot}
		column[j], target = pivot, append(target, 0)
		target[j], target[j+1] = r.of(target[j], 0)
		columns, rotations = append(columns, column), append(rotations, r)
	}
	for j := len(columns) - 1; j >= 0; j-- {
		weight := target[j] / columns[j][j]
		AddScaled(target[:j], -weight, columns[j])
		AddScaled(x, weight, s.basis[j])
	}
	return nil
}

// Dot is the scalar product of two vectors of one length.
func Dot(a, b []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(a) >= 4 && len(b) >= 4; a, b = a[4:], b[4:] {
		s0 += float64(a[0] * b[0])
		s1 += float64(a[1] * b[1])
		s2 += float64(a[2] * b[2])
		s3 += float64(a[3] * b[3])
	}
	for i := range a {
		s0 += float64(a[i] * b[i])
	}
	return (s0 + s1) + (s2 + s3)
}

// AddScaled adds factor·v to sum.
func AddScaled(sum []float64, factor float64, v []float64) {
	for i, term := range v[:len(sum)] {
		sum[i] += float64(factor * term)
	}
}

// normalise scales v to norm 1, unless it is 0, and returns the norm that it had.
func normalise(v []float64) float64 {
	norm := math.Sqrt(Dot(v, v))
	if norm > 0 {
		for i := range v {
			v[i] /= norm
		}
	}
	return norm
}

// Normalise is normalise for a v whose squares may underflow.
func Normalise(v []float64) float64 {
	largest := 0x1p-1000
	for _, term := range v {
		largest = max(largest, math.Abs(term))
	}
	for i := range v {
		v[i] /= largest
	}
	return largest * normalise(v)
}
