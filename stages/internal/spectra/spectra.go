// Package spectra finds the witness for the eigenvalues and the linear response of an analytic map: a space of functions, complex
// regions that the inverse branches contract, and the size of a matrix. It works in floats, whatever the width that is wanted.
package spectra

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/internal/eigen"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

const (
	usualWidth = 1e-12
	// usualLoss is the logarithm of the factor by which a width is first expected to exceed the tail of the matrix.
	usualLoss = 16
	// usualRoom is the logarithm of the factor by which the far columns are first made smaller than the eigenvalues.
	usualRoom = 4
	// A matrix with more rows than large is slow to enclose. It gets only leastRoom, and grows only for a width that is asked for.
	large, leastRoom = 512, 1.5
	// floatRoom is the room past which it is the verifier's floats that are too coarse, and a larger matrix is of no use.
	floatRoom = 36
	// mostInFloats limits the size of the eigenproblem.
	mostInFloats = 400
	mostDepth    = 3
	mostTries    = 10
)

var errRanges = errors.New("it is proved for single values of the parameters, and not over ranges")

// search is the state between two questions to the verifier.
type search struct {
	planner
	in                     *stage.Input
	eigenvalues, responses []string // the claims that are still sought
	width                  float64
	withheld               *stage.Output

	plan     plan
	spectrum *eigen.Spectrum
	inFloats int // the degrees of that spectrum
	enlarged int // how often a refusal has made the matrix larger
	attempt  int // as in eigen.Tables
}

// Run is the search of draft.Spectrum.
func Run(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	s, asked := &search{in: in, withheld: stage.NewOutput()}, in.Problem.Questions()
	for k := 1; k <= asked.Eigenvalues; k++ {
		re, im := claims.Eigenvalue(k)
		s.eigenvalues = append(s.eigenvalues, re, im)
	}
	for _, parameter := range asked.Response {
		for _, mean := range asked.Means() {
			s.responses = append(s.responses, claims.Response(parameter, mean))
		}
	}
	if in.HasRanges() {
		for _, name := range slices.Concat(s.eigenvalues, s.responses) {
			s.withheld.Withheld[name] = errRanges.Error()
		}
		return s.withheld, nil
	}
	if in.Kind == draft.Countable {
		s.giveUp(&s.responses, errors.New("ergocert has no proof of a response for a map with infinitely many branches"))
	}
	if len(s.eigenvalues)+len(s.responses) == 0 {
		return s.withheld, nil
	}
	out, err := s.run(ctx)
	if err == nil || ctx.Err() != nil || errors.As(err, new(fault)) {
		return out, err
	}
	s.giveUp(&s.eigenvalues, err)
	s.giveUp(&s.responses, err)
	return s.withheld, nil
}

// fault is an error of the verifier that is no refusal.
type fault struct{ error }

func (f fault) Unwrap() error { return f.error }

func (s *search) giveUp(names *[]string, reason error) {
	for _, name := range *names {
		s.withheld.Miss(name, reason.Error())
	}
	*names = nil
}

// run asks the verifier until the claims are narrow enough, or get no narrower.
func (s *search) run(ctx context.Context) (best *stage.Output, err error) {
	if s.class, err = classOf(s.in); err != nil {
		return nil, err
	}
	s.width = cmp.Or(s.in.Problem.Width, min(usualWidth, s.in.Problem.Accuracy))
	s.need, s.deepest = need{crude: usualRoom + float64(len(s.eigenvalues)/4), fine: usualLoss - math.Log(s.width)}, mostDepth
	reached := math.Inf(1)
	for try := 0; try < mostTries && len(s.eigenvalues)+len(s.responses) > 0; try++ {
		var out *stage.Output
		var found *draft.Findings
		if out, err = s.witness(ctx); err != nil {
			break
		}
		if found, err = s.in.Ask(ctx, out); err != nil {
			if !stage.Refused(err) {
				return nil, fault{err}
			}
			if best != nil || !s.mend(err) {
				break
			}
			continue
		}
		widest := s.widest(found)
		if !(widest < reached/4) {
			break
		}
		asked := s.in.Problem.Width > 0 || s.in.Problem.AccuracyGiven
		if best, reached = out, widest; widest <= 0.9*s.width || s.degrees() == s.mostDegrees() || s.rows() > large && !asked {
			break
		}
		s.fine = max(s.fine, float64(float64(s.degrees())*s.plan.fine)) + float64(float64(1+try)*math.Log(widest/s.width)) + 4
	}
	if best != nil {
		return best, nil
	}
	return nil, err
}

// widest returns the largest width that a larger matrix would lessen.
func (s *search) widest(found *draft.Findings) (widest float64) {
	for _, name := range slices.Concat(s.eigenvalues, s.responses) {
		if e, proved := found.Enclosures[name]; proved && e.Budget.Size(draft.Truncation) > 0 {
			widest = max(widest, e.Width())
		}
	}
	return widest
}

// mend changes the search after a refusal, and reports whether another try may help.
func (s *search) mend(refusal error) bool {
	failed := func(checks ...string) bool {
		return slices.ContainsFunc(checks, func(check string) bool { return strings.Contains(refusal.Error(), "check spectrum-"+check) })
	}
	switch {
	case failed("lift", "closed", "holomorphic", "image", "tail"):
		s.deepest, s.plan = 0.8*s.plan.far.outer, plan{}
	case !failed("rest", "discs"):
		return false
	case s.rows() > large:
		s.giveUp(&s.eigenvalues, fmt.Errorf("T expands so weakly, or so unevenly, that a matrix of %d rows is not enough: %w", s.rows(), refusal))
	case s.enlarged < 2 && s.crude < floatRoom && s.degrees() < s.mostDegrees():
		s.crude, s.fine, s.enlarged = 2*s.crude, s.fine+usualLoss, s.enlarged+1
	case s.attempt < 3:
		s.attempt++
	default:
		s.giveUp(&s.eigenvalues, refusal)
	}
	return true
}

func (s *search) mostDegrees() int {
	return min(mostFunctions/s.plan.perDegree(), int((mostBits-32)*math.Ln2/(s.plan.weight+min(s.plan.fine, s.fine/s.plan.degrees(s.need)))))
}

func (s *search) degrees() int {
	return min(max(int(s.plan.degrees(s.need))+1, s.inFloats), s.mostDegrees())
}

func (s *search) rows() int { return s.plan.perDegree() * s.degrees() }

// witness makes the plan and the spectrum, unless they are there.
func (s *search) witness(ctx context.Context) (out *stage.Output, err error) {
	count := len(s.eigenvalues) / 2
	if s.plan == (plan{}) {
		if s.plan, err = s.find(ctx); err != nil {
			return nil, err
		}
		s.spectrum, s.inFloats = nil, 0
	}
	p := s.plan
	if s.spectrum == nil && count > 0 {
		s.inFloats = min(max(int(p.degrees(need{s.crude, min(s.fine, 30)})), 2*count), mostInFloats/p.perDegree(), s.mostDegrees())
		matrix := p.matrix(s.branches, p.weight, s.inFloats)
		if matrix == nil {
			return nil, errors.New("an inverse branch of T cannot be followed round the complex region that was found")
		}
		if s.spectrum, err = eigen.Find(matrix); err != nil {
			return nil, err
		}
		_, radius := s.spectrum.Split(count, 0)
		if s.crude = max(s.crude, usualRoom-math.Log(radius)); s.rows() > large {
			s.crude = leastRoom - math.Log(radius)
		}
	}
	degrees := max(s.degrees(), s.inFloats)
	out = stage.Join(s.withheld, p.output(s.need, degrees))
	if count > 0 {
		tables, err := s.spectrum.Tables(count, s.attempt)
		out.Tables = append(out.Tables, tables...)
		return out, err
	}
	return out, nil
}

// Density returns a witness from which the verifier encloses the invariant density to about an accuracy, or why there is none.
func Density(ctx context.Context, in *stage.Input, accuracy float64) (_ *stage.Output, err error) {
	s := &search{in: in, withheld: stage.NewOutput()}
	if in.HasRanges() {
		return nil, errRanges
	}
	if s.class, err = classOf(in); err != nil {
		return nil, err
	}
	s.need, s.deepest = need{crude: usualRoom, fine: usualLoss - math.Log(accuracy)}, mostDepth
	return s.witness(ctx)
}

// output returns the plan as docs/format.md lays it out.
func (p plan) output(n need, degrees int) *stage.Output {
	column := func(name, meaning string, values ...float64) certificates.Column {
		return certificates.Column{Name: name, Meaning: meaning, Float64: values}
	}
	basis := []certificates.Column{column("weight", "the basis functions of the degree d are divided by its d-th power", math.Exp(p.weight))}
	if !p.circle {
		basis = append(basis, column("centre", "of the interval of the Chebyshev polynomials", p.centre), column("half", "the length of that interval, over 2", p.half))
	}
	out := stage.NewOutput(
		certificates.Table{Name: "spectrum_basis", Meaning: "the basis in which the transfer operator is a matrix", Columns: basis},
		certificates.Table{Name: "spectrum_regions", Meaning: "complex regions round the unit interval", Columns: []certificates.Column{
			column("outer", "the ratio of a region on which the inverse branches are holomorphic", math.Exp(p.near.outer), math.Exp(p.far.outer)),
			column("inner", "the ratio of a region that holds its images", math.Exp(p.near.inner), math.Exp(p.far.inner)),
		}},
	)
	out.Settings["spectrum_space"], out.Settings["spectrum_degrees"] = int64(p.perDegree()), int64(degrees)
	out.Settings["spectrum_precision"] = int64(min(p.bits(n, float64(degrees)), mostBits))
	return out
}
