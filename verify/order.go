package verify

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/digits"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/fibres"
	"github.com/ergocert/ergocert/verify/internal/plane"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/ranges"
	"github.com/ergocert/ergocert/verify/internal/resolvent"
	"github.com/ergocert/ergocert/verify/internal/variance"
)

// step is a part of the proof of a stage.
type step = func(context.Context, *core.Stage) error

// The three functions below give the proof of each stage. They are the only places where the extensions join the core.

// formatOneSteps is for a run that is all in format 1. Its only extension is the plane.
func formatOneSteps(p *core.Proved) map[certificates.Stage][]step {
	cells := &plane.Prover{Proved: p}
	measure := []step{p.ReadDensity, p.ProveLasotaYorke, p.ProveMixing, p.ProveDensity}
	if p.Problem.Grid.Density > 0 {
		measure = append(measure, cells.ProveStepDensity)
	}
	return map[certificates.Stage][]step{
		certificates.Measure:   measure,
		certificates.Cells:     {cells.ProveCells},
		certificates.Ulam:      {cells.ProveUlam},
		certificates.Iterate:   {cells.ProveIterate},
		certificates.Dimension: {p.ProveObservables, p.ProveDimension, p.DeriveLyapunovDimension},
	}
}

// steps is for format 2. A step of an extension does nothing unless the problem asks for it, or the run has its witness.
func steps(p *core.Proved) map[certificates.Stage][]step {
	cells := &plane.Prover{Proved: p}
	many := &digits.Prover{Proved: p}
	return map[certificates.Stage][]step{
		certificates.Measure: {
			p.ReadDensity,
			p.ProveLasotaYorke,
			p.ProveMixing,
			resolvent.Prover{Proved: p}.Prove,
			many.ProveDensity,
			cells.ProveStepDensity,
		},
		certificates.Cells:   {cells.ProveCells},
		certificates.Ulam:    {cells.ProveUlam},
		certificates.Iterate: {cells.ProveIterate},
		certificates.Dimension: {
			(&fibres.Prover{Proved: p}).Prove,
			many.NarrowMeans,
			p.ProveObservables,
			many.NarrowStatistics,
			variance.Prover{Proved: p}.Prove,
			p.ProveDimension,
			p.DeriveLyapunovDimension,
		},
	}
}

// rangeSteps is steps for a problem with ranges, which no other extension of the stage dimension serves.
func rangeSteps(p *core.Proved) map[certificates.Stage][]step {
	box := &ranges.Prover{Proved: p}
	return map[certificates.Stage][]step{
		certificates.Measure: {
			box.ProveDrift,
			p.ReadDensity,
			p.ProveLasotaYorke,
			box.ProveMixing,
			box.Perturb(func(centre *core.Proved) step { return resolvent.Prover{Proved: centre}.Prove }),
			box.ProveDensity,
			(&plane.Prover{Proved: p}).ProveStepDensity,
		},
		certificates.Dimension: {box.LeaveOut, box.ProveOrbits, p.ProveObservables, p.ProveDimension, p.DeriveLyapunovDimension},
	}
}

// prove reads the problem, proves the standing hypotheses, and then each stage. It also returns how far it came.
func prove(ctx context.Context, run *certificates.Run) (proved *core.Proved, stage string, err error) {
	format := certificates.FormatVersion
	if first, present := run.Certificate(certificates.Measure); present {
		format = first.Format
	}
	p, err := problem.Parse(run.Problem(), format)
	if err != nil {
		return nil, "problem", failure("problem", "problem", err)
	}
	required := []certificates.Stage{certificates.Measure, certificates.Dimension}
	if p.NeedsPlane() {
		required = certificates.Order()
	}
	if !slices.Equal(run.Stages(), required) {
		return nil, "files", failure("files", "stages", fmt.Errorf("the problem needs the stages %v, but the run has %v", required, run.Stages()))
	}
	err = proof.Guard(func() error {
		s, err := dynamics.New(ctx, p)
		proved = core.New(run, p, s)
		return err
	})
	if err != nil {
		return nil, "problem", failure("problem", "hypotheses", err)
	}
	choose := formatOneSteps
	if len(p.Ranges) > 0 {
		choose = rangeSteps
	} else if slices.ContainsFunc(required, func(name certificates.Stage) bool { c, _ := run.Certificate(name); return c.Format > 1 }) {
		choose = steps
	}
	proofs := choose(proved)
	for _, name := range required {
		stage = string(name)
		if err := proveStage(ctx, proved.Open(name), proofs[name]); err != nil {
			return nil, stage, failure(stage, "files", err)
		}
	}
	return proved, stage, nil
}

func proveStage(ctx context.Context, s *core.Stage, steps []step) (err error) {
	for _, prove := range steps {
		if err = cmp.Or(proof.Guard(func() error { return prove(ctx, s) }), ctx.Err()); err != nil || s.Err() != nil {
			break
		}
	}
	return s.Finish(err)
}
