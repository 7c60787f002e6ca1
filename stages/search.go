package stages

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/cells"
	"github.com/ergocert/ergocert/stages/dimension"
	"github.com/ergocert/ergocert/stages/internal/digits"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/fibres"
	"github.com/ergocert/ergocert/stages/internal/gaussian"
	"github.com/ergocert/ergocert/stages/internal/growth"
	"github.com/ergocert/ergocert/stages/internal/induced"
	"github.com/ergocert/ergocert/stages/internal/mean"
	"github.com/ergocert/ergocert/stages/internal/mixing"
	"github.com/ergocert/ergocert/stages/internal/noise"
	"github.com/ergocert/ergocert/stages/internal/plane"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/internal/ranges"
	"github.com/ergocert/ergocert/stages/internal/resolvent"
	"github.com/ergocert/ergocert/stages/internal/spectra"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/stages/internal/stationary"
	"github.com/ergocert/ergocert/stages/internal/tails"
	"github.com/ergocert/ergocert/stages/internal/variance"
	"github.com/ergocert/ergocert/stages/iterate"
	"github.com/ergocert/ergocert/stages/measure"
	"github.com/ergocert/ergocert/stages/ulam"
	"github.com/ergocert/ergocert/verify"
)

// feature is the search for the witness of one part of the proof. Its Output is nil if the problem needs none.
type feature struct {
	search func(context.Context, *stage.Input) (*stage.Output, error)
	// sharpens names what the feature adds, if it only narrows claims. The run then does without it if it must.
	sharpens string
}

// features has a row for each of the features in package draft, which gives their order.
var features = map[draft.Feature]feature{
	draft.Class:           {search: storeKind},
	draft.Drift:           {search: ranges.Drift},
	draft.Mixing:          {search: mixing.Run},
	draft.Resolvent:       {search: resolvent.Run},
	draft.Density:         {search: measure.Run},
	draft.StepDensity:     {search: plane.StepDensity},
	draft.DigitsOfDensity: {search: digits.Density, sharpens: "many digits"},
	draft.Cells:           {search: cells.Run},
	draft.Ulam:            {search: ulam.Run},
	draft.Iterate:         {search: iterate.Run},
	draft.Means:           {search: mean.Run},
	draft.MeansByCells:    {search: plane.Means},
	draft.MeansByOrbits:   {search: ranges.Means},
	draft.MeansByWeights:  {search: fibres.Run, sharpens: "weights along the fibres"},
	draft.Variance:        {search: variance.Run},
	draft.Dimension:       {search: dimension.Run},
	draft.DigitsOfMeans:   {search: digits.Means},
	draft.DigitsOfSquares: {search: digits.Variances, sharpens: "many digits of the variances"},
	draft.DigitsOfGrowth:  {search: digits.Growth, sharpens: "many digits of the growth rates"},

	draft.SmallSet:     {search: noise.SmallSet},
	draft.NoisyDensity: {search: stationary.Density},
	draft.NoisyMeans:   {search: noise.Means},

	draft.GaussianDigits:   {search: gaussian.Digits, sharpens: "many digits"},
	draft.GaussianRanges:   {search: gaussian.Ranges, sharpens: "the change of the density over the ranges"},
	draft.GaussianResponse: {search: gaussian.Response},
	draft.GaussianSpectrum: {search: gaussian.Spectrum},

	draft.Tails:            {search: tails.Map},
	draft.TailMixing:       {search: tails.Mixing},
	draft.TailDensity:      {search: tails.Density},
	draft.TailDigits:       {search: tails.PreciseDensity, sharpens: "many digits"},
	draft.TailPreciseMeans: {search: noWitness},
	draft.TailMeans:        {search: tails.Means},
	draft.TailPressure:     {search: tails.Pressures},
	draft.TailVariance:     {search: tails.Variances},

	draft.Growth:           {search: growth.Run},
	draft.Spectrum:         {search: spectra.Run},
	draft.Charts:           {search: noWitness},
	draft.InducedAmplifier: {search: induced.Amplifier},
	draft.InducedDensity:   {search: induced.Density},
	draft.InducedMeans:     {search: induced.Means},
	draft.InducedVariance:  {search: induced.Variances},

	draft.Unanswered: {search: withholdUnanswered},
}

// noWitness is the search of a feature that needs none.
func noWitness(context.Context, *stage.Input) (*stage.Output, error) { return nil, nil }

// search finds the stages of one problem in memory, with the verifier in the loop.
type search struct {
	stage.Input
	prove    draft.Prove
	conclude func(context.Context, *certificates.Run) (*verify.Result, error)

	parts  map[draft.Feature]*stage.Output // what each feature has found; one that is here is not searched again
	tables map[certificates.Stage][]certificates.Table
	limit  string // what kept the density from being sharper
}

// newSearch proves the standing hypotheses, on both sides. If without is not nil, it says why no density is to be claimed.
func newSearch(ctx context.Context, p *problem.Problem, without error, budget int, log io.Writer) (s *search, err error) {
	s = &search{parts: map[draft.Feature]*stage.Output{}, tables: map[certificates.Stage][]certificates.Table{}}
	s.Input = stage.Input{
		Problem: p, NoDensity: without, Accuracy: firstAccuracy(p), Log: log, Table: s.table,
		Earlier: map[certificates.Stage]*certificates.Certificate{}, Found: &draft.Findings{},
	}
	start := func() (err error) {
		s.prove, s.conclude, err = verify.Draft(ctx, draft.Request{Problem: p.Stored(), Kind: s.Kind, Budget: budget, Progress: log})
		return err
	}
	if err = s.chooseKind(); err == nil {
		err = start()
	} else if s.Kind == draft.Expanding && dynamics.MayInduce(err) {
		err = s.tryInducing(ctx, start, err)
	}
	return s, blameProblem(ctx, blameDensity(refusal(err)))
}

// unprovable marks a failure that the problem causes, and that would recur on any machine.
type unprovable struct{ error }

func (e unprovable) Unwrap() error { return e.error }

// blameProblem marks the error of a search. One that was cut short may have settled for less, so its result does not count.
func blameProblem(ctx context.Context, err error) error {
	if ctx.Err() != nil || err == nil {
		return ctx.Err()
	}
	return unprovable{err}
}

// refusal marks the verifier's refusal of a witness, which a search may answer with another. A fault of the verifier is none:
// if two of its enclosures contradict each other, the one that would be left may be the false one.
func refusal(err error) error {
	if failed, ok := errors.AsType[*verify.Failure](err); ok && failed.Check != draft.Fault {
		return stage.Refusal{Check: failed.Check, Cause: fmt.Sprintf("the verifier's check %s fails: %s", failed.Check, failed.Cause), Err: err}
	}
	return err
}

func (s *search) table(of certificates.Stage, name string) (*certificates.Table, error) {
	if table := (&stage.Output{Tables: s.tables[of]}).Table(name); table != nil {
		return table, nil
	}
	return nil, fmt.Errorf("the stage %s has no table %s", of, name)
}

func ofPlane(name certificates.Stage) bool {
	return name != certificates.Measure && name != certificates.Dimension
}

// leavesOut reports whether a stage is one of the plane that has failed, or follows one that has.
func (s *search) leavesOut(name certificates.Stage) bool {
	return ofPlane(name) && s.PlaneFailure != nil && s.Earlier[name] == nil
}

// find searches for a stage and has it proved, unless that has been done. The earlier stages must have been. It returns no
// certificate for a stage of the plane that cannot be had; the stage dimension then withholds its claims.
func (s *search) find(ctx context.Context, name certificates.Stage) (*certificates.Certificate, error) {
	if s.Earlier[name] != nil || s.leavesOut(name) {
		return s.Earlier[name], nil
	}
	s.Draft = stage.NewOutput()
	for _, f := range s.Kind.Features(name) {
		if _, found := s.parts[f]; !found {
			part, err := s.findPart(ctx, name, f)
			if name == certificates.Measure {
				err = blameDensity(err)
			}
			if err = blameProblem(ctx, err); err != nil {
				err = fmt.Errorf("stage %s: %w", name, err)
				if ofPlane(name) && ctx.Err() == nil {
					s.PlaneFailure, err = err, nil
				}
				return nil, err
			}
			s.parts[f] = part
		}
		s.Draft = stage.Join(s.Draft, s.parts[f])
		s.tables[name] = s.Draft.Tables
	}
	s.limit = cmp.Or(s.Draft.Limit, s.limit)
	certificate, err := s.certificateOf(name)
	if err != nil {
		return nil, unprovable{fmt.Errorf("stage %s: %w", name, err)}
	}
	s.Earlier[name] = certificate
	return certificate, nil
}

// findPart runs the search of a feature, and leaves the verifier with what it returns.
func (s *search) findPart(ctx context.Context, name certificates.Stage, f draft.Feature) (*stage.Output, error) {
	var proved *stage.Output
	var found *draft.Findings
	in := s.Input
	in.Ask = func(ctx context.Context, part *stage.Output) (_ *draft.Findings, err error) {
		all := stage.Join(s.Draft, part)
		found, err = s.ask(ctx, f, witnessOf(name, all), all)
		proved = part
		return found, err
	}
	part, err := features[f].search(ctx, &in)
	if err == nil && (found == nil || part != proved) {
		_, err = in.Ask(ctx, part)
	}
	if stage.Refused(err) && features[f].sharpens != "" {
		part = stage.NewOutput()
		part.Notef("The run does without %s, since %v.", features[f].sharpens, err)
		_, err = in.Ask(ctx, part)
	}
	if err == nil {
		s.Found = found
	}
	return part, err
}

func (s *search) ask(ctx context.Context, f draft.Feature, witness *certificates.Certificate, tables *stage.Output) (*draft.Findings, error) {
	found, err := s.prove(ctx, f, draft.Witness{Certificate: witness, Table: func(name string) (*certificates.Table, error) {
		if table := tables.Table(name); table != nil {
			return table, nil
		}
		return nil, fmt.Errorf("there is no table %s", name)
	}})
	return found, refusal(err)
}

// adopt takes the stages of a run that the search has not found itself, and has them proved.
func (s *search) adopt(ctx context.Context, run *certificates.Run) (err error) {
	for _, name := range run.Stages() {
		if s.Earlier[name] != nil {
			continue
		}
		s.Earlier[name], _ = run.Certificate(name)
		for file := range s.Earlier[name].Files {
			table, err := run.Table(name, strings.TrimSuffix(path.Base(file), path.Ext(file)))
			if err != nil {
				return err
			}
			s.tables[name] = append(s.tables[name], *table)
		}
		all := s.Kind.Features(name)
		if s.Found, err = s.ask(ctx, all[len(all)-1], s.Earlier[name], &stage.Output{Tables: s.tables[name]}); err != nil {
			return err
		}
	}
	return nil
}
