package collocation

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/stages/internal/krylov"
)

// Plain steps go on while every window of them shrinks the change by the factor gain.
const (
	window = 6
	gain   = 0.4
)

// Solve improves u towards the solution of u − Lu + ∫u = g, until the residual is about tolerance or stops falling.
// So where L keeps mass, for g of mean 0 it finds the u of mean 0 with u − Lu = g, and for g = 1 the invariant density.
// T need not mix.
func (m *Mesh) Solve(ctx context.Context, u, g Function, tolerance float64) error {
	next, before := m.Zero(), math.Inf(1)
	tolerance = max(tolerance, m.floor/2)
	for count := 0; ; count++ {
		change, size, err := m.step(ctx, next, u, g)
		copy(u, next)
		if err != nil || change <= tolerance {
			return err
		}
		if count%window > 0 {
			continue
		}
		if change < gain*before {
			before = change
			continue
		}
		if !(change > noise*size) {
			return nil
		}
		if err := m.correct(ctx, u, g, max(tolerance, noise/16*size)); err != nil {
			return err
		}
		// A last plain step shows the misfit of every cell, however little it weighs in the residual.
		_, _, err = m.step(ctx, next, u, g)
		copy(u, next)
		return err
	}
}

// step sets next to g + Lu − ∫u, and returns about the L¹ norms of next − u and of u.
func (m *Mesh) step(ctx context.Context, next, u, g Function) (change, size float64, err error) {
	err = m.Apply(ctx, next, u)
	mass := m.Integral(u)
	for i := range m.Cells() {
		old, source, sum := u.On(i), *g.On(i), next.On(i)
		source[0] -= mass
		moved := 0.0
		for j := range sum {
			sum[j] += source[j]
			moved += math.Abs(sum[j] - old[j])
		}
		change, size = change+float64(moved*m.Width(i)), size+float64(math.Abs(old[0])*m.Width(i))
	}
	return change, size, err
}

// correct is Correct, for a u that is held in floats.
func (m *Mesh) correct(ctx context.Context, u, g Function, tolerance float64) error {
	return m.Correct(ctx, tolerance, func(misses Function) error {
		_, _, err := m.step(ctx, misses, u, g)
		krylov.AddScaled(misses, -1, u)
		return err
	}, func(change Function) { krylov.AddScaled(u, 1, change) })
}
