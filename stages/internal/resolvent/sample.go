package resolvent

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/parallel"
)

const (
	firstSamples = 12
	// apart is the largest distance between the solutions of neighbouring samples, as a share of the largest norm.
	apart = 0.4
)

// sample is the solution for one test point.
type sample struct {
	test     int
	u        []float64 // of mean 0
	norm     float64
	unsolved float64   // the residual of the linear system
	losses   []float64 // the bound of Lemma R1, by cell
	loss     float64   // their sum
}

// sampleTests solves for some of the test points, and for more where the solutions change quickly. It stops early at a sample
// that is not good.
func (o *operator) sampleTests(ctx context.Context, tests []float64, tolerance float64, good func(sample) bool) ([]sample, error) {
	zero := make([]float64, len(o.rows))
	samples := []sample{{u: zero}, {test: len(tests) - 1, u: zero}}
	var wanted []int
	for i := range firstSamples {
		wanted = append(wanted, (2*i+1)*len(tests)/(2*firstSamples))
	}
	for len(wanted) > 0 {
		found := make([]sample, len(wanted))
		if err := parallel.Chunks(ctx, len(wanted), 1, func(i, _, _ int) (err error) {
			found[i], err = o.sampleAt(ctx, tests[wanted[i]], tolerance)
			found[i].test = wanted[i]
			return err
		}); err != nil {
			return nil, err
		}
		samples, wanted = append(samples, found...), nil
		if slices.ContainsFunc(found, func(s sample) bool { return !good(s) }) {
			break
		}
		slices.SortFunc(samples, func(a, b sample) int { return a.test - b.test })
		norm := largest(samples).norm
		for i, right := range samples[1:] {
			if left := samples[i]; right.test-left.test > 1 && o.distance(left.u, right.u) > apart*norm {
				wanted = append(wanted, (left.test+right.test)/2)
			}
		}
	}
	return samples, nil
}

func (o *operator) sampleAt(ctx context.Context, a, tolerance float64) (sample, error) {
	cells := len(o.rows)
	s, h := sample{u: make([]float64, cells), losses: make([]float64, cells)}, make([]float64, cells)
	for i := range h {
		if h[i] = -a; o.Edges[i] < a {
			h[i]++
		}
	}
	err := o.solve(ctx, s.u, h, tolerance)
	mass := o.integral(s.u)
	for i := range s.u {
		s.u[i] -= float64(mass * o.density[i])
		s.norm += float64(math.Abs(s.u[i]) * o.Width(i))
	}
	for i := range s.u {
		s.unsolved += float64(math.Abs(o.excess(i, s.u, h)) * o.Width(i))
	}
	for _, l := range o.losses {
		size := s.u[l.source]
		if l.jump {
			size -= s.u[l.source-1]
		}
		lost := float64(l.weight * math.Abs(size))
		s.losses[l.target] += lost
		s.loss += lost
	}
	return s, err
}

func (o *operator) distance(u, v []float64) (sum float64) {
	for i := range u {
		sum += float64(math.Abs(u[i]-v[i]) * o.Width(i))
	}
	return sum
}

// largest returns the largest of each size.
func largest(samples []sample) (most sample) {
	for _, s := range samples {
		most.norm = max(most.norm, s.norm)
		most.unsolved, most.loss = max(most.unsolved, s.unsolved), max(most.loss, s.loss)
	}
	return most
}
