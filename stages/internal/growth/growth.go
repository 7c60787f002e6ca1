// Package growth finds the witnesses of the growth rates: for each claim, the leading eigenvalue and eigenfunction of an
// operator with a weight of its own (docs/mathematics/growth.md). Nothing here is proved.
package growth

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

const (
	usualWidth, leastWidth = 1e-10, 1e-12 // that is aimed at
	// The residual at a point is much larger than the misfit in L¹, which the search lowers.
	firstShare, secondShare = 1e-3, 1e-5
)

// Run finds a witness for each growth rate that is asked for and whose hypotheses the verifier proves.
func Run(ctx context.Context, in *stage.Input) (*stage.Output, error) { return RunWith(ctx, in, nil) }

// RunWith is Run for a map whose operators are given, unless kernels is nil.
func RunWith(ctx context.Context, in *stage.Input, kernels Kernels) (*stage.Output, error) {
	asked := in.Problem.Questions().Growth()
	if len(asked) == 0 {
		return nil, nil
	}
	s := &search{
		in: in, kernels: kernels, asked: asked,
		obstacles: map[string]string{}, best: map[string][]witness{}, widths: map[string]float64{}, sharpness: map[string]float64{},
	}
	if err := s.findLaps(); err != nil {
		return nil, err
	}
	found, err := in.Ask(ctx, nil)
	if err != nil {
		return nil, err
	}
	var open []string
	for _, claim := range asked {
		if cause := found.Unproved[claim]; cause == draft.NoWitness {
			open = append(open, claim)
		} else if cause != "" {
			s.obstacles[claim] = cause
		}
	}
	return s.run(ctx, open)
}

type search struct {
	in        *stage.Input
	problem   *problem.Problem // at the centre of its ranges
	laps      *dynamics.System // of that
	kernels   Kernels          // in the place of the laps, or nil
	asked     []string
	obstacles map[string]string    // why a claim is withheld
	best      map[string][]witness // so far, by claim
	widths    map[string]float64   // that those give
	sharpness map[string]float64   // of the ends of the claims that must stay wide
}

// findLaps also explains a map that has none, over its whole ranges.
func (s *search) findLaps() (err error) {
	if s.kernels != nil {
		return nil
	}
	if s.problem, s.laps = s.in.Problem, s.in.System; s.laps == nil {
		s.laps, err = dynamics.Laps(s.problem)
	}
	if err != nil || !s.in.HasRanges() {
		return err
	}
	if s.problem, err = s.problem.WithRadii(func(problem.Range) string { return "" }); err != nil {
		return err
	}
	s.laps, err = dynamics.Laps(s.problem)
	return err
}

// wanted is the width to aim at. It is vain to go far below the radius of a range.
func (s *search) wanted() float64 {
	width := max(cmp.Or(s.in.Problem.Width, usualWidth), leastWidth)
	for _, r := range s.in.Problem.Ranges {
		width = max(width, min(r.Radius.Hi, 1e-4))
	}
	return width
}

// run tries once more, with a finer mesh, for the claims that come out too wide.
func (s *search) run(ctx context.Context, open []string) (out *stage.Output, err error) {
	for _, share := range []float64{firstShare, secondShare} {
		if len(open) == 0 {
			break
		}
		tried := maps.Clone(s.best)
		progress := s.in.Progress("eigenfunctions for the growth rates", len(open))
		for _, claim := range open {
			if tried[claim], err = s.witnesses(ctx, claim, s.wanted()*share, share == secondShare); err != nil {
				return nil, err
			}
			progress.Add(1)
		}
		progress.Done()
		out = s.output(tried)
		found, err := s.in.Ask(ctx, out)
		if err != nil {
			return nil, err
		}
		for _, claim := range open {
			if !s.keep(claim, tried[claim], found) {
				out = nil
			}
		}
		open = slices.DeleteFunc(open, func(claim string) bool { return s.settled(claim, found) })
	}
	if out == nil {
		out = s.output(s.best)
	}
	out.Sharpness = s.sharpness
	return out, nil
}

// keep takes the witnesses of a claim if they are the best so far, and reports whether they are.
func (s *search) keep(claim string, tried []witness, found *draft.Findings) bool {
	enclosure, proved := found.Enclosures[claim]
	if _, has := s.best[claim]; !proved && !has {
		s.obstacles[claim] = found.Unproved[claim]
	}
	if !proved || !(enclosure.Width() < cmp.Or(s.widths[claim], math.Inf(1))) {
		return false
	}
	delete(s.obstacles, claim)
	s.best[claim], s.widths[claim] = tried, enclosure.Width()
	return true
}

// settled reports whether a claim is narrow enough, or wide for a cause that no witness removes.
func (s *search) settled(claim string, found *draft.Findings) bool {
	enclosure, proved := found.Enclosures[claim]
	if s.in.HasRanges() {
		return proved && enclosure.Width() <= 1000*s.wanted()
	}
	if proved && enclosure.Budget.Size(draft.Eigenfunction) == 0 {
		s.sharpness[claim] = max(s.wanted(), 100*s.quantity(claim).least)
		return true
	}
	return proved && enclosure.Width() <= s.wanted()
}

// output withholds the claims that have an obstacle and no witness. That is a failure if [statistics] asks for the claim, and
// for the escape rate if nothing else is left.
func (s *search) output(witnesses map[string][]witness) *stage.Output {
	out := stage.NewOutput(tables(s.asked, witnesses)...)
	for _, claim := range s.asked {
		switch cause := s.obstacles[claim]; {
		case witnesses[claim] != nil:
			out.Aims[claim] = s.wanted()
		case cause == "":
		case claim == claims.RepellerDimension || claim == claims.EscapeRate && len(s.obstacles) < len(s.asked):
			out.Withheld[claim] = cause
		default:
			out.Miss(claim, cause)
		}
	}
	return out
}
