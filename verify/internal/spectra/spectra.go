// Package spectra is the extension for the eigenvalues and the linear response of analytic maps. It follows
// docs/mathematics/spectra.md.
//
// If the inverse branches map a complex region round the interval well inside itself, the transfer operator makes analytic
// functions more analytic. In Chebyshev polynomials, or in Fourier modes on the circle, it is then a finite matrix up to a
// geometric tail. This package encloses that matrix, and package eigen does the rest.
package spectra

import (
	"context"
	"errors"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/digits"
	"github.com/ergocert/ergocert/verify/internal/eigen"
	"github.com/ergocert/ergocert/verify/internal/holomorphic"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// The tables of the witness, and their limits.
const (
	basisTable, regionsTable = "spectrum_basis", "spectrum_regions"

	maxSize    = 1024
	maxRegions = 4
)

// The values of the setting spectrum_space.
const (
	onInterval = 1
	onCircle   = 2
)

// Prover adds eigenvalues and responses to what the core proves, if the run has the witness.
type Prover struct{ *core.Proved }

// Offered reports whether a stage has the witness for an operator, and the problem allows one.
func (v Prover) Offered(s *core.Stage) bool {
	return s.Format >= 3 && s.Offers(basisTable) && len(v.Problem.Ranges) == 0
}

// Prove encloses the transfer operator, and from it what the problem asks for.
func (v Prover) Prove(ctx context.Context, s *core.Stage) error {
	asked := v.Problem.Statistics
	if !v.Offered(s) || asked.Eigenvalues == 0 && len(asked.Response) == 0 {
		return nil
	}
	o, err := v.operator(ctx, s)
	if err != nil {
		return err
	}
	v.Hypotheses = append(v.Hypotheses, "The inverse branches of T are holomorphic on a complex region, and map it well inside itself. So the transfer operator has a discrete spectrum on "+o.space()+".")
	if eigen.Offered(s) {
		if err := eigen.Prove(ctx, s, o.matrix, asked.Eigenvalues, ", on "+o.space()); err != nil {
			return err
		}
	}
	if o.tail != nil {
		return nil
	}
	return v.proveResponses(ctx, s, o)
}

// Density holds the invariant density, from the witness that a stage offers.
func (v Prover) Density(ctx context.Context, s *core.Stage) (Series, error) {
	o, err := v.operator(ctx, s)
	if err != nil {
		return Series{}, err
	}
	f, err := eigen.Stationary(ctx, o.matrix, o.mass())
	if err != nil {
		return Series{}, err
	}
	return o.series(f.Density), nil
}

func (v Prover) operator(ctx context.Context, s *core.Stage) (*operator, error) {
	work.Doing(ctx, "the matrix of the transfer operator on analytic functions")
	o, err := read(s)
	if err != nil {
		return nil, err
	}
	if err := v.findBranches(ctx, o); err != nil {
		return nil, proof.Fail("spectrum-class", "%v", err)
	}
	return o, o.enclose(ctx)
}

func (v Prover) findBranches(ctx context.Context, o *operator) (err error) {
	switch circle := o.basis == (fourier{}); {
	case v.Kind == draft.Countable && !circle:
		o.branches, o.tail, err = moebiusBranches(v.Problem, o.numbers.Bits())
	case v.Kind != draft.Expanding:
		err = errors.New("a map with infinitely many branches is not analytic on the circle")
	case circle:
		o.branches, err = circleBranches(ctx, v.Problem)
	default:
		o.branches, err = fullBranches(v.System)
	}
	return err
}

func read(s *core.Stage) (*operator, error) {
	o, table := &operator{basis: fourier{}}, s.Table(basisTable, 1)
	first := func(column string) float64 { return append(core.Column(s, table.Floats, column), 0)[0] }
	if s.Setting("spectrum_space", onCircle, 0) == onInterval {
		o.basis = chebyshev{first("centre"), first("half")}
	}
	o.weight, o.degrees = first("weight"), s.Setting("spectrum_degrees", maxSize/o.perDegree(), 0)
	o.numbers = digits.Numbers{Precision: multi.New(s.Setting("spectrum_precision", multi.MaxBits, 0))}
	table = s.Table(regionsTable, maxRegions)
	outer, inner := core.Column(s, table.Floats, "outer"), core.Column(s, table.Floats, "inner")
	if s.Err() != nil {
		return nil, s.Err()
	}
	if !o.within(holomorphic.Real(ball.Closed(0, 1)), o.weight) {
		return nil, proof.Fail("spectrum-weight", "the weight %v must be the ratio of a region that holds the interval", o.weight)
	}
	for i := range outer {
		if !(outer[i] > o.weight && inner[i] > 1) {
			return nil, proof.Fail("spectrum-ratios", "the outer ratio %v must exceed the weight %v, and the inner ratio %v must exceed 1", outer[i], o.weight, inner[i])
		}
		o.regions = append(o.regions, region{outer: outer[i], inner: inner[i]})
	}
	return o, nil
}
