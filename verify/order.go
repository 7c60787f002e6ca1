package verify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/digits"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/fibres"
	"github.com/ergocert/ergocert/verify/internal/gaussian"
	"github.com/ergocert/ergocert/verify/internal/growth"
	"github.com/ergocert/ergocert/verify/internal/induced"
	"github.com/ergocert/ergocert/verify/internal/noise"
	"github.com/ergocert/ergocert/verify/internal/plane"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/ranges"
	"github.com/ergocert/ergocert/verify/internal/resolvent"
	"github.com/ergocert/ergocert/verify/internal/spectra"
	"github.com/ergocert/ergocert/verify/internal/tails"
	"github.com/ergocert/ergocert/verify/internal/variance"
)

// step is the proof of a feature. It does nothing unless the problem asks for the feature, or the run has its witness.
type step = func(context.Context, *core.Stage) error

// prover is the proof of one run.
type prover struct {
	*core.Proved
	countable *tails.Prover
	charted   *induced.Prover
	steps     map[draft.Feature]step
}

// newProver reads the problem and proves the standing hypotheses.
func newProver(ctx context.Context, text []byte, format int, kind draft.Kind) (*prover, error) {
	parsed, err := problem.Parse(text, format)
	if err != nil {
		return nil, failure("problem", "problem", err)
	}
	return proverOf(ctx, parsed, kind)
}

// proverOf proves the standing hypotheses of an expanding map; the steps of the other kinds prove their own. It is the only
// place where the extensions join the core.
func proverOf(ctx context.Context, parsed *problem.Problem, kind draft.Kind) (*prover, error) {
	if kind < 0 || kind > draft.LastKind {
		return nil, failure("measure", "kind", fmt.Errorf("this verifier does not know the kind of system %d", kind))
	}
	var system *dynamics.System
	if kind == draft.Expanding && !parsed.Open {
		if err := proof.Guard(func() (err error) { system, err = dynamics.New(ctx, parsed); return err }); err != nil {
			return nil, failure("problem", "hypotheses", err)
		}
	}
	p := core.New(parsed, system)
	p.Kind = kind
	box, cells, many := &ranges.Prover{Proved: p}, &plane.Prover{Proved: p}, &digits.Prover{Proved: p}
	countable := &tails.Prover{Proved: p}
	charted := &induced.Prover{Proved: p}
	return &prover{p, countable, charted, map[draft.Feature]step{
		draft.Class:           p.RequireKind,
		draft.Drift:           box.ProveDrift,
		draft.Mixing:          p.ProveMixing,
		draft.Resolvent:       resolvent.Prover{Proved: p}.Prove,
		draft.Density:         p.ProveDensity,
		draft.StepDensity:     cells.ProveStepDensity,
		draft.DigitsOfDensity: many.ProveDensity,
		draft.Cells:           cells.ProveCells,
		draft.Ulam:            cells.ProveUlam,
		draft.Iterate:         cells.ProveIterate,
		draft.Means:           p.ProveMeans,
		draft.MeansByCells:    cells.ProveMeans,
		draft.MeansByOrbits:   box.ProveMeans,
		draft.MeansByWeights:  fibres.Prover{Proved: p}.Prove,
		draft.Variance:        variance.Prover{Proved: p}.Prove,
		draft.Dimension:       p.ProveDimension,
		draft.DigitsOfMeans:   many.NarrowMeans,
		draft.DigitsOfSquares: many.NarrowStatistics,
		draft.DigitsOfGrowth:  many.NarrowGrowth,

		draft.SmallSet:     noise.Prover{Proved: p}.Prove,
		draft.NoisyDensity: p.ProveDensity,
		draft.NoisyMeans:   p.ProveMeans,

		draft.GaussianDigits:   gaussian.Prover{Proved: p}.ProveDigits(many),
		draft.GaussianRanges:   gaussian.Prover{Proved: p}.NarrowRanges,
		draft.GaussianResponse: gaussian.Prover{Proved: p}.ProveResponse,
		draft.GaussianSpectrum: gaussian.Prover{Proved: p}.ProveSpectrum,
		draft.Charts:           charted.ProveCharts,
		draft.InducedAmplifier: charted.ProveAmplifier,
		draft.InducedDensity:   charted.ProveDensity,
		draft.InducedMeans:     p.ProveMeans,
		draft.InducedVariance:  charted.ProveVariances,

		draft.Tails:            countable.ProveMap,
		draft.TailMixing:       countable.ProveMixing,
		draft.TailDensity:      p.ProveDensity,
		draft.TailDigits:       countable.ProvePreciseDensity,
		draft.TailPreciseMeans: countable.NarrowMeans,
		draft.TailMeans:        countable.ProveMeans,
		draft.TailVariance:     variance.Prover{Proved: p, Other: countable.ProveVariance}.Prove,
		draft.TailPressure:     growth.Prover{Proved: p, Tails: countable}.Prove,

		draft.Growth:     growth.Prover{Proved: p}.Prove,
		draft.Spectrum:   spectra.Prover{Proved: p}.Prove,
		draft.Unanswered: p.RequireAnswers,
	}}, nil
}

// prove proves a run. It also returns how far it came.
func prove(ctx context.Context, run *certificates.Run) (_ *Result, reached string, err error) {
	format, kind := certificates.FormatVersion, draft.Expanding
	if first, present := run.Certificate(certificates.Measure); present {
		if format = first.Format; format >= 3 {
			kind = draft.KindOf(first)
		}
	}
	p, err := newProver(ctx, run.Problem(), format, kind)
	if err != nil {
		return nil, "problem", err
	}
	result, reached, err := p.proveStages(ctx, run)
	if failed, ok := errors.AsType[*Failure](err); !ok || failed.Check == draft.Fault || format != 2 || !p.System.HasFibre() {
		return result, reached, err // a second proof must not hide a fault of the verifier
	}
	// Format 2 has no cut at a kink of G behind a tie that its writer could not decide. The run does not say which those
	// were, and a witness serves only the pieces that it was made for. A proof on either set of pieces is complete.
	if spared, failed := proverOf(ctx, p.Problem.Sparing(), kind); failed == nil && len(spared.System.Pieces) < len(p.System.Pieces) {
		if result, _, failed = spared.proveStages(ctx, run); failed == nil {
			return result, "", nil
		}
	}
	return nil, reached, err
}

// proveStages proves each feature of each stage, and then that the stage's claims hold what was found.
func (p *prover) proveStages(ctx context.Context, run *certificates.Run) (_ *Result, reached string, err error) {
	if err := p.requireStages(run); err != nil {
		return nil, "files", err
	}
	for _, stage := range run.Stages() {
		certificate, _ := run.Certificate(stage)
		s := p.Open(certificate, func(name string, maxRows int) (*certificates.Table, error) {
			return run.TableWithin(stage, name, maxRows)
		})
		for _, feature := range p.Kind.Features(stage) {
			if err := p.take(ctx, feature, s); err != nil {
				return nil, string(stage), err
			}
		}
		if err := p.Accept(certificate); err != nil {
			return nil, string(stage), failure(string(stage), "files", err)
		}
	}
	return p.result(run), "", nil
}

// requireStages checks that a run has the stages that its problem needs. From format 3 on, those of the plane may stop
// early; the stage dimension must then withhold the claims of the rest.
func (p *prover) requireStages(run *certificates.Run) error {
	required := p.Kind.Stages(p.Problem.NeedsPlane())
	present := run.Stages()
	if last, ends := run.Certificate(certificates.Dimension); ends && last.Format >= 3 && 1 < len(present) && len(present) < len(required) {
		required = append(required[:len(present)-1], certificates.Dimension)
	}
	if !slices.Equal(present, required) {
		return failure("files", "stages", fmt.Errorf("the problem needs the stages %v, but the run has %v", required, present))
	}
	return nil
}

// take runs the step of a feature.
func (p *prover) take(ctx context.Context, feature draft.Feature, s *core.Stage) error {
	err := proof.Guard(func() error { return p.steps[feature](ctx, s) })
	return failure(string(s.Stage), "files", cmp.Or(s.Err(), err, ctx.Err()))
}

// result states the theorem, once the claims of all the stages are accepted.
func (p *prover) result(run *certificates.Run) *Result {
	p.DeriveLyapunovDimension()
	noise.StateSign(p.Proved)
	variance.StateCentralLimit(p.Proved)
	result := &Result{
		Name: p.Problem.Name, Map: p.Problem.Text, Checksum: run.Checksum(certificates.SumsPath), Claims: p.Claims,
		Hypotheses: append(hypotheses(p.Proved), p.Hypotheses...), Trusted: append(trusted(p.Proved), p.Trusted...),
	}
	for _, statement := range p.Statements {
		result.Statements = append(result.Statements, Statement(statement))
	}
	if len(p.Withheld) > 0 {
		result.Withheld = p.Withheld
	}
	return result
}
