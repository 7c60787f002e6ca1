package gaussian

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/digits"
	"github.com/ergocert/ergocert/verify/internal/eigen"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/sequence"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemma O9: in the waves ρ_j·e_j, P is a finite matrix up to a tail that falls like a Gaussian.

// The limits on the matrix.
const maxFrequencies, maxMatrixSize = 1 << 9, 1 << 17

// ProveSpectrum encloses the eigenvalues that statistics.eigenvalues asks for.
func (p Prover) ProveSpectrum(ctx context.Context, s *core.Stage) error {
	count := p.Problem.Statistics.Eigenvalues
	if !p.applies() || count == 0 || len(p.Problem.Ranges) > 0 || !eigen.Offered(s) {
		return nil
	}
	work.Doing(ctx, "the matrix of the noise")
	first, _ := claims.Eigenvalue(1)
	frequencies := s.Setting("frequencies", maxFrequencies, 0)
	if s.Err() != nil {
		return s.Err()
	}
	a, err := New(p.System, p.Problem.Noise).matrix(ctx, frequencies, s.Aim(first))
	if err != nil {
		return err
	}
	return eigen.Prove(ctx, s, a, count, ", for the map with its noise, on the integrable functions")
}

// wave is e_j: cos(πkx) if the noise is reflected, and otherwise one of 1, cos(2πx), sin(2πx), cos(4πx), ….
type wave struct {
	rate, damping multi.Model // ω, and ρ = exp(−ω²σ²/4)
	sine          bool
}

// at returns e and e′/ω.
func (w wave) at(x multi.Model) (value, slope multi.Model) {
	sin, cos := x.Mul(w.rate).SinCos()
	if w.sine {
		return sin, cos
	}
	return cos, sin.Neg()
}

// waves returns those with k below a number of frequencies.
func (o *Operator) waves(ctx context.Context, n digits.Numbers, frequencies int) (all []wave) {
	pi, sigma := n.Pi(), n.Of(ctx, o.sigma)
	for k := range frequencies {
		rate := pi.Mul(n.Int(2 * k / o.mirrors))
		damping := rate.Mul(sigma).PowInt(2).Ldexp(-2).Neg().Exp()
		if all = append(all, wave{rate, damping, false}); k > 0 && o.mirrors == 1 {
			all = append(all, wave{rate, damping, true})
		}
	}
	return all
}

// beyond bounds each ρ_j of the further waves, and their sum.
func (o *Operator) beyond(frequencies int) (each, sum ball.Upper) {
	step := ball.Pi.Div(ball.Exact(float64(o.mirrors))).Mul(o.sigma.Ball()).Sqr().Lo()
	fall := func(times int) ball.Upper {
		return step.Mul(ball.AtLeast(float64(times))).Neg().Max(ball.AtMost(-600)).Exp()
	}
	each = fall(frequencies * frequencies)
	return each, each.Times(float64(3 - o.mirrors)).Div(fall(2 * frequencies).Complement())
}

// matrix holds P. Its column k is ρ_k times the Fourier coefficients of the image of e_k, under noise of half the variance.
func (o *Operator) matrix(ctx context.Context, frequencies int, aim float64) (a sequence.Operator, err error) {
	next, tail := o.beyond(frequencies)
	n, goal := o.forMatrix(aim)
	waves, half := o.waves(ctx, n, frequencies), *o
	half.sigma = o.sigma.Div(exact.Int(2).Pow(exact.Half))
	zero, err := half.newExpansion(ctx, n, goal)
	if err != nil {
		return a, err
	}
	if zero.cells*len(waves) > maxMatrixSize {
		return a, proof.Fail("gaussian-matrix", "%d waves on %d cells are past the limit of %d for their product", len(waves), zero.cells, maxMatrixSize)
	}
	images, slacks := make([]sequence.Vector, len(waves)), make([]ball.Upper, len(waves))
	err = proof.Chunks(ctx, len(waves), 1, func(k, _, _ int) error {
		e, err := half.newExpansion(ctx, n, columnGoal(goal, waves[k]))
		if err == nil {
			err = e.add(ctx, term{of: waves[k].everywhere(n)})
			images[k], slacks[k] = e.vector(waves[k].damping), e.slack
		}
		return err
	})
	if err != nil {
		return a, err
	}
	longest := slices.MaxFunc(images, func(u, v sequence.Vector) int { return u.Len() - v.Len() }).Len()
	transform, err := zero.transform(ctx, waves, longest/zero.cells)
	if err != nil {
		return a, err
	}
	if a, err = transform.Mul(ctx, sequence.Operator{Columns: images}); err != nil {
		return a, err
	}
	total := tail
	for k, w := range waves {
		lost := slacks[k].Times(float64(len(waves))).Add(tail).Times(2)
		a.Columns[k], total = a.Columns[k].Widen(lost.Mul(w.damping.Mag())), total.Add(w.damping.Mag())
	}
	a.Rest = next.Mul(total).Times(2)
	return a, nil
}

// everywhere returns e as a function.
func (w wave) everywhere(n digits.Numbers) (f function) {
	g := grid{n, 1 << w.depth(), w.depth()}
	for i := range g.cells {
		x := g.cell(i)
		value, _ := w.at(multi.Line(x.lo, x.hi))
		f.cells, f.polynomials = append(f.cells, x), append(f.polynomials, value)
	}
	return f
}

// vector holds factor·a_(b,n)/2ⁿ for the cells of [0,1], by n and then by b; any other cells are their mirror images. The power
// of two keeps the entries small.
func (e *expansion) vector(factor multi.Model) sequence.Vector {
	var entries []multi.Model
	for b, series := range e.coefficients[:e.cells] {
		for len(entries) < len(series)*e.cells {
			entries = append(entries, e.Int(0))
		}
		for n, a := range series {
			entries[n*e.cells+b] = a.Mul(factor).Ldexp(-n)
		}
	}
	return sequence.NewVector(e.Precision, entries, ball.Upper{})
}

// transform takes such a vector, with n below a number of orders, to the Fourier coefficients of the function that it expands.
// Those of hⁿ/n!·∂ⁿK(c, ·)/∂yⁿ are c_j·exp(−ω²σ²/2)·hⁿ/n!·e_j⁽ⁿ⁾(c).
func (e *expansion) transform(ctx context.Context, waves []wave, orders int) (sequence.Operator, error) {
	columns := make([]sequence.Vector, orders*e.cells)
	return sequence.Operator{Columns: columns}, proof.Chunks(ctx, e.cells, 1, func(b, _, _ int) error {
		values, slopes := make([]multi.Model, len(waves)), make([]multi.Model, len(waves))
		for j, w := range waves {
			size := w.rate.Mul(e.sigma.Mid()).PowInt(2).Ldexp(-1).Neg().Exp().Ldexp(min(j, 1))
			value, slope := w.at(e.cell(b).middle())
			values[j], slopes[j] = value.Mul(size), slope.Mul(size)
		}
		for n := range orders {
			columns[n*e.cells+b] = sequence.NewVector(e.Precision, values, ball.Upper{})
			share := e.Int(n + 1).PowInt(-1).Ldexp(-e.depth) // 2h/(n + 1)
			for j, w := range waves {
				step := w.rate.Mul(share)
				values[j], slopes[j] = slopes[j].Mul(step), values[j].Mul(step).Neg()
			}
		}
		return work.Spend(ctx, 4*orders*len(waves)*scalingCost(values[0]))
	})
}
