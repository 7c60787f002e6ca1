package stages

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/noise"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/internal/ranges"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/stages/internal/tails"
	"github.com/ergocert/ergocert/verify"
)

// This file decides what kind of system a problem is, and withholds what no feature of that kind answers.

// chooseKind sets Kind, and for an expanding map proves the standing hypotheses. A map for which NoDensity is set is Bare.
func (s *search) chooseKind() (err error) {
	switch p := s.Problem; {
	case p.Noise != nil:
		s.Kind = draft.Noisy
		err = noise.Prepare(&s.Input)
	case p.Open:
		s.Kind, s.NoDensity = draft.Bare, errors.New("the map is open, and no invariant density is claimed for such a map")
	case s.NoDensity != nil:
		s.Kind = draft.Bare
	default:
		if s.System, err = dynamics.New(p); err != nil && tails.Recognise(p) {
			s.Kind = draft.Countable
			return nil
		} else if err != nil {
			return err
		}
		s.Centre, err = ranges.Centre(p, s.System)
	}
	return err
}

// tryInducing takes a map that does not expand, for the given reason, to be Induced if the verifier finds its charts. Otherwise
// that reason stands, unless the verifier knows a better one.
func (s *search) tryInducing(ctx context.Context, start func() error, reason error) error {
	s.Kind, s.System = draft.Induced, nil
	err := start()
	if err == nil {
		witness, _ := storeKind(ctx, &s.Input) // it never fails
		_, err = s.prove(ctx, draft.Charts, draft.Witness{Certificate: witnessOf(certificates.Measure, witness)})
	}
	failed, ok := errors.AsType[*verify.Failure](err)
	if !ok || failed.Check == draft.Fault {
		return err
	}
	return dynamics.NotInduced(reason, failed.Check, failed.Cause)
}

// noDensity marks a failure to prove a density, which leaves the growth rates to be tried.
type noDensity struct{ error }

func (e noDensity) Unwrap() error { return e.error }

// blameDensity marks an error, unless it is a fault of the verifier.
func blameDensity(err error) error {
	if failed, ok := errors.AsType[*verify.Failure](err); err == nil || ok && failed.Check == draft.Fault {
		return err
	}
	return noDensity{err}
}

// withOrWithoutDensity does a task, and if that fails for want of a density, does it again for the claims that need none.
// Those need finitely many branches.
func withOrWithoutDensity(p *problem.Problem, task func(without error) error) error {
	err := task(nil)
	if failed, ok := errors.AsType[noDensity](err); ok && !p.Open && len(p.Questions().Growth()) > 0 && !tails.Recognise(p) {
		return task(fmt.Errorf("no invariant density is proved, since %s", withoutAdvice(failed.error)))
	} else if ok {
		return noise.Advise(p, err)
	}
	return err
}

// storeKind is the search of draft.Class.
func storeKind(_ context.Context, in *stage.Input) (*stage.Output, error) {
	if in.Kind == draft.Expanding {
		return nil, nil
	}
	out := stage.NewOutput()
	out.Settings[draft.KindSetting] = int64(in.Kind)
	return out, nil
}

var kindNames = map[draft.Kind]string{
	draft.Expanding: "this map", draft.Noisy: "a map with noise",
	draft.Countable: "a map with infinitely many branches", draft.Induced: "a map with neutral or critical points",
}

// withholdUnanswered is the search of draft.Unanswered. What comes with a density unasked is no failure in a run without one.
func withholdUnanswered(_ context.Context, in *stage.Input) (*stage.Output, error) {
	out, asked := stage.NewOutput(), in.Problem.Questions()
	for _, name := range asked.All() {
		_, proved := in.Found.Enclosures[name]
		if proved || in.Found.Unproved[name] != "" || in.Draft.Withheld[name] != "" {
			continue
		}
		reason := cmp.Or(in.NoDensity, errors.New("ergocert has no proof of it for "+kindNames[in.Kind])).Error()
		if slices.Contains(asked.OfMeasure(), name) && (in.Kind == draft.Bare || name == claims.Dimension) {
			out.Withheld[name] = reason
		} else {
			out.Miss(name, reason)
		}
	}
	if grid := in.Problem.Grid; in.Kind != draft.Expanding && (grid.Density > 0 || grid.X > 0 || grid.Y > 0 || grid.Steps > 0) {
		out.Notef("[grid] is not used: its claims are made only for a map that expands, with finitely many branches, no hole and no noise.")
	}
	return out, nil
}
