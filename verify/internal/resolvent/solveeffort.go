package resolvent

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/work"
)

// The linear systems u − ΠLu = h, in plain floats and in cell masses. They are solved by the generalised conjugate
// residual method, with Gauss-Seidel sweeps to find each direction. Nothing here is trusted.

const (
	damping        = 0.9 // keeps the sweeps from cycling on a map with a period
	sweeps         = 4   // up and down, for one direction
	mostDirections = 50
	mostRestarts   = 8
	loosest        = 1e-3  // tolerance; a looser one would spoil the norms
	invariance     = 1e-3  // of the tolerance, for the invariant masses
	negligible     = 1e-11 // a share that is only the rounding of an edge
)

type flow struct {
	from  int32
	share float64
}

// equations is I − P, by rows.
type equations struct {
	operator  *stepOperator
	flows     []flow // P without its diagonal
	starts    []int32
	leaving   []float64 // 1 less the diagonal
	invariant []float64 // masses of sum 1
	tolerance float64
}

func newEquations(ctx context.Context, o *stepOperator, limit float64) *equations {
	e := &equations{operator: o, starts: []int32{0}, leaving: make([]float64, len(o.mesh)), tolerance: min(linearShare*limit, loosest)}
	for i, row := range o.rows {
		e.leaving[i]++
		for _, term := range row {
			if share := term.Length.Mid / o.widths[term.From].Mid; term.From == i {
				e.leaving[i] -= share
			} else if share > negligible {
				e.flows = append(e.flows, flow{int32(term.From), share})
			}
		}
		e.starts = append(e.starts, int32(len(e.flows)))
	}
	s := e.solver()
	for i, width := range o.widths {
		s.masses[i] = width.Mid
	}
	s.solve(ctx, invariance*e.tolerance)
	e.invariant = s.masses
	scale(e.invariant, 1/sum(e.invariant))
	return e
}

// inflow is what the other cells send to cell i.
func (e *equations) inflow(i int, masses []float64) (total float64) {
	for _, f := range e.flows[e.starts[i]:e.starts[i+1]] {
		total += float64(f.share * masses[f.from])
	}
	return total
}

// direction sets step to a rough solution for the residual, and effect to (I − P)·step.
func (e *equations) direction(step, effect, residual []float64) {
	clear(step)
	relax := func(i int) {
		step[i] = float64((1-damping)*step[i]) + float64((residual[i]+e.inflow(i, step))*(damping/max(e.leaving[i], 1e-6)))
	}
	for range sweeps {
		for i := range step {
			relax(i)
		}
		for i := len(step) - 1; i >= 0; i-- {
			relax(i)
		}
	}
	for i := range effect {
		effect[i] = float64(e.leaving[i]*step[i]) - e.inflow(i, step)
	}
}

// solver keeps its solution from one test point to the next.
type solver struct {
	*equations
	masses, target, residual []float64
	steps, effects           [][]float64 // the effects are orthonormal
}

func (e *equations) solver() *solver {
	n := len(e.leaving)
	return &solver{equations: e, masses: make([]float64, n), target: make([]float64, n), residual: make([]float64, n)}
}

// propose returns the values of a step function u, of mean about 0, with u − ΠLu about h_a.
func (s *solver) propose(ctx context.Context, a float64) []float64 {
	for i, cell := range s.operator.mesh {
		s.target[i] = max(min(a, cell.Hi)-cell.Lo, 0) - float64(a*(cell.Hi-cell.Lo))
	}
	s.solve(ctx, s.tolerance)
	add(s.masses, -sum(s.masses), s.invariant)
	u := slices.Clone(s.masses)
	for i, width := range s.operator.widths {
		u[i] /= width.Mid
	}
	return u
}

// solve improves the masses until the residual is within tolerance in L¹, or stops falling.
func (s *solver) solve(ctx context.Context, tolerance float64) {
	n, before := len(s.masses), math.Inf(1)
	for range mostRestarts {
		for i := range s.residual {
			s.residual[i] = s.target[i] - float64(s.leaving[i]*s.masses[i]) + s.inflow(i, s.masses)
		}
		size := dot(s.residual, s.residual)
		if !(size < 0.8*before) {
			return
		}
		before = size
		for k := range mostDirections {
			if !(norm(s.residual) > tolerance) || work.Spend(ctx, (2*sweeps+1)*(3*n+len(s.flows))+(2*k+5)*n) != nil {
				return
			}
			if k == len(s.steps) {
				s.steps, s.effects = append(s.steps, make([]float64, n)), append(s.effects, make([]float64, n))
			}
			step, effect := s.steps[k], s.effects[k]
			s.direction(step, effect, s.residual)
			for j := range k {
				along := dot(effect, s.effects[j])
				add(effect, -along, s.effects[j])
				add(step, -along, s.steps[j])
			}
			length := math.Sqrt(dot(effect, effect))
			if !(length > 0) {
				return
			}
			scale(step, 1/length)
			scale(effect, 1/length)
			along := dot(s.residual, effect)
			add(s.masses, along, step)
			add(s.residual, -along, effect)
		}
	}
}

func dot(a, b []float64) float64 {
	var even, odd float64
	for ; len(a) > 1 && len(b) > 1; a, b = a[2:], b[2:] {
		even, odd = even+float64(a[0]*b[0]), odd+float64(a[1]*b[1])
	}
	if len(a) == 1 {
		even += float64(a[0] * b[0])
	}
	return even + odd
}

func add(to []float64, factor float64, v []float64) {
	for i, term := range v[:len(to)] {
		to[i] += float64(factor * term)
	}
}

func scale(v []float64, factor float64) {
	for i := range v {
		v[i] *= factor
	}
}

func sum(v []float64) (total float64) {
	for _, term := range v {
		total += term
	}
	return total
}

func norm(v []float64) (total float64) {
	for _, term := range v {
		total += math.Abs(term)
	}
	return total
}
