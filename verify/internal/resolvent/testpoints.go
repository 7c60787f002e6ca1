package resolvent

import (
	"context"
	"errors"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

var errGivenUp = errors.New("a residual is too large")

// solveTests returns the largest sizes of solutions for all the test points. Any finer mesh will do, so it halves the mesh
// as the effort asks. A residual past limit is of no use; at one on the last mesh it leaves the other points unsolved, and so
// their sizes unbounded.
func solveTests(ctx context.Context, s *dynamics.System, mesh []dynamics.Span, tests []float64, spacing, limit float64) (most sizes, err error) {
	for round := 0; ; round++ {
		wanted, last := patience(round, len(mesh), len(s.Pieces), spacing, limit)
		if most, err = solveOn(ctx, s, mesh, tests, wanted, limit); !errors.Is(err, errGivenUp) {
			return most, err
		}
		if last {
			return sizes{most.residual, ball.Unbounded(), ball.Unbounded()}, nil
		}
		mesh = halved(mesh)
	}
}

// solveOn has the effort propose a solution for each test point, and measures it. It gives up at a residual past wanted.
func solveOn(ctx context.Context, s *dynamics.System, mesh []dynamics.Span, tests []float64, wanted, limit float64) (most sizes, err error) {
	o, err := newStepOperator(ctx, s, mesh)
	if err != nil {
		return most, err
	}
	equations := newEquations(ctx, o, limit)
	found := make([]sizes, len(tests))
	err = proof.Chunks(ctx, len(tests), max(testsInARow, 1), func(_, lo, hi int) error {
		solver := equations.solver()
		for i := lo; i < hi; i++ {
			if found[i] = o.measure(tests[i], solver.propose(ctx, tests[i])); !found[i].residual.AtMost(wanted) {
				return errGivenUp
			}
			if err := work.Spend(ctx, 100*len(mesh)+15*o.entries); err != nil {
				return err
			}
		}
		return nil
	})
	for _, one := range found {
		if most = most.or(one); !one.residual.AtMost(wanted) {
			break // which of the later ones were measured depends on the scheduler
		}
	}
	return most, err
}

// halved returns a mesh that tiles [0,1] with all the edges of the given one, and more.
func halved(mesh []dynamics.Span) (finer []dynamics.Span) {
	for _, cell := range mesh {
		if left, right, ok := cell.Halves(); ok {
			finer = append(finer, left, right)
		} else {
			finer = append(finer, cell)
		}
	}
	return finer
}
