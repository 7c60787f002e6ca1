package stages

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/mean"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/stages/internal/variance"
)

// This file brings the claims to the width that accuracy.width asks for, and says why one is wider than is wanted or useful.

const (
	mostRounds = 6
	// A claim is uselessly wide if it is wider than both these shares: of its number, and of the scale of its quantity.
	uselessShare, uselessOfScale = 1e-2, 1e-5
	// mostNamed is the number of claims that a note names.
	mostNamed = 4
)

// firstAccuracy returns the accuracy of the density that the search starts with.
func firstAccuracy(p *problem.Problem) float64 {
	if p.Width == 0 {
		return p.Accuracy
	}
	accuracy := min(p.Width/8, 1e-4)
	if len(p.Statistics.Variance) > 0 { // a variance amplifies the error once more
		accuracy /= 32
	}
	if p.AccuracyGiven {
		return min(accuracy, p.Accuracy)
	}
	return accuracy
}

// findAll finds every stage. If a width is asked for, it goes round again with a sharper density while that narrows a claim
// that is too wide.
func (s *search) findAll(ctx context.Context) error {
	var last round
	for count := 1; ; count++ {
		for _, name := range s.stages() {
			if _, err := s.find(ctx, name); err != nil {
				return err
			}
		}
		this, factor := round{widths(s.Earlier[certificates.Dimension].Claims), s.Found.Enclosures[claims.DensityError].Bound()}, 1.0
		for name, width := range this.widths {
			if 0 < s.Problem.Width && s.Problem.Width < width && s.followsAccuracy(name) {
				factor = max(factor, this.factorFor(name, s.Problem.Width, last))
			}
		}
		if factor == 1 || count == mostRounds {
			return nil
		}
		last, s.Accuracy = this, max(min(s.Accuracy, this.l1Error)/factor, 1e-300)
		if s.Log != nil {
			fmt.Fprintf(s.Log, "A claim is wider than accuracy.width; trying the accuracy %.2g for the density\n", s.Accuracy)
		}
		s.forgetDensity()
	}
}

// round is what one pass through the stages has reached.
type round struct {
	widths  map[string]float64
	l1Error float64
}

// factorFor returns by how much the density's error must fall for a claim to get the wanted width, or 1 if that seems vain. A
// width goes as a power of that error, which is less than 1 for a singular observable; the last two rounds show which.
func (r round) factorFor(name string, wanted float64, last round) float64 {
	const leastPower, tellingFall, longestStep = 1.0 / 32, 1e10, 1e80
	power := 1.0
	if before, tried := last.widths[name]; tried {
		fall := last.l1Error / r.l1Error
		switch power = approx.Log(before/r.widths[name]) / approx.Log(fall); {
		case !(fall > 2), fall >= tellingFall && !(power >= leastPower):
			return 1
		case !(power >= leastPower):
			return tellingFall
		}
	}
	return min(approx.Pow(2*r.widths[name]/wanted, 1/min(power, 1)), longestStep)
}

// forgetDensity drops the density and all that was built on it. What was proved about the operator stays.
func (s *search) forgetDensity() {
	maps.DeleteFunc(s.parts, func(f draft.Feature, _ *stage.Output) bool { return !f.Lasts() })
	clear(s.Earlier)
	s.PlaneFailure, s.limit = nil, ""
}

// widths returns the widths of the intervals among some claims, and about that of the Kaplan-Yorke number where it rests on
// the exponents alone.
func widths(made map[string]certificates.Claim) map[string]float64 {
	all := map[string]float64{}
	for name, claim := range made {
		all[name] = widthOf(claim)
	}
	unstable, errUnstable := stage.Interval(made, claims.UnstableExponent)
	stable, errStable := stage.Interval(made, claims.StableExponent)
	if _, narrowed := made[claims.Dimension]; errUnstable == nil && errStable == nil && !narrowed && unstable.Lo < stable.Mag() {
		size := max(stable.Mig(), 1e-9)
		all[claims.LyapunovDimension] = 1.02 * (all[claims.UnstableExponent] + float64(unstable.Mag()/size*all[claims.StableExponent])) / size
	}
	return all
}

// proved returns the verifier's enclosure for a claim. The Kaplan-Yorke number has none, and is as good as its worse exponent.
func (s *search) proved(name string) (claim string, _ draft.Enclosure) {
	if all := s.Found.Enclosures; name == claims.LyapunovDimension {
		if name = claims.StableExponent; all[claims.UnstableExponent].Width() > all[name].Width() {
			name = claims.UnstableExponent
		}
	}
	return name, s.Found.Enclosures[name]
}

// largestSource returns the source of most of the width of a claim.
func (s *search) largestSource(name string) draft.Source {
	_, proved := s.proved(name)
	budget := append(draft.Budget{{Source: draft.Integration}}, proved.Budget...)
	return slices.MaxFunc(budget, func(a, b draft.Term) int { return cmp.Compare(a.Size, b.Size) }).Source
}

// inFloatsOnly reports whether the run has many digits, and a claim has gained none of them.
func (s *search) inFloatsOnly(name string) bool {
	name, _ = s.proved(name)
	gained := stage.Join(s.parts[draft.DigitsOfMeans], s.parts[draft.DigitsOfSquares], s.parts[draft.DigitsOfGrowth]).Sharper
	_, manyDigits := s.Found.Enclosures[claims.FloatError]
	return manyDigits && !slices.Contains(gained, name)
}

// densityFallsShort reports whether the density is less accurate than was wanted.
func (s *search) densityFallsShort() bool {
	return s.Found.Enclosures[claims.DensityError].Bound() > s.Accuracy
}

// restsOnDensity reports whether a claim is one that the error of the density reaches.
func (s *search) restsOnDensity(name string) bool {
	asked := s.Problem.Questions()
	return name == claims.LyapunovDimension || slices.Contains(asked.OfMeasure(), name) || ofVariance(name)
}

// ofVariance reports whether a claim is a variance or a correlation.
func ofVariance(name string) bool {
	observable, lag := claims.Subject(name)
	return lag >= 0 || name == claims.Variance(observable)
}

// followsAccuracy reports whether a sharper density can be had, and may narrow a claim. Many digits reach every mean of a
// function of x in the end, if not at first.
func (s *search) followsAccuracy(name string) bool {
	if s.Kind == draft.Bare || !s.restsOnDensity(name) {
		return false
	}
	ofX := s.Kind != draft.Expanding || slices.ContainsFunc(mean.Wanted(&s.Input), func(m mean.Named) bool { return m.Claim == name && !m.HasY() })
	return s.lever(s.largestSource(name)) == draft.Accuracy && (ofX || !s.inFloatsOnly(name)) && !s.densityFallsShort()
}

// obstacle says what keeps a claim from being narrower.
func (s *search) obstacle(name string) string {
	switch source := s.largestSource(name); {
	case source == draft.OrbitBoxes:
		return fmt.Sprintf("most of that is the %s, which narrower ranges lessen only so far; a single value of each parameter needs no such boxes", source.Cause)
	case s.HasRanges() && !strings.HasPrefix(source.Cause, draft.NoLowerBound):
		return "most of that comes from the ranges, and shrinks with them"
	case source.Setting != draft.Accuracy && source.Setting != "":
		return fmt.Sprintf("most of that is the %s, which a larger %s lessens", source.Cause, s.lever(source))
	case s.restsOnDensity(name) && s.inFloatsOnly(name):
		return fmt.Sprintf("it is held in 64-bit floats, and most of that is the %s", source.Cause)
	case source.Setting == draft.Accuracy && s.densityFallsShort() && s.limit != "" && s.Problem.Width > 0:
		// Without a width the stage measure has a note on its limit, and a run that resumes after it does not know that limit.
		return fmt.Sprintf("most of that is the %s, and the density is limited by %s", source.Cause, s.limit)
	default:
		return "most of that is the " + source.Cause
	}
}

// scale is about how large the quantity of a claim could be: the size of an observable for its mean, and the square of its
// spread for a variance or a correlation.
func (s *search) scale(name string) float64 {
	observable, _ := claims.Subject(name)
	if observable == "" || s.System == nil || !s.restsOnDensity(name) {
		return 1
	}
	if name == claims.Observable(observable) {
		return s.spread(observable, 0)
	}
	centre, _ := s.Found.Enclosures[claims.Observable(observable)].Middle().Float64()
	spread := s.spread(observable, centre)
	return spread * spread
}

// spread is about how far an observable strays from a centre. It is 1 if only rounding tells them apart, which gives no scale.
func (s *search) spread(observable string, centre float64) float64 {
	size, noise := variance.Profile(s.System.Observables[observable], centre)
	if size <= 16*noise {
		return 1
	}
	return size
}

// notesOnWidths names the claims that are wider than accuracy.width, or too wide to be of use, with one note for each cause.
func (s *search) notesOnWidths(made map[string]certificates.Claim) (notes []string) {
	all, byCause := widths(made), map[string][]string{}
	for _, name := range slices.SortedFunc(maps.Keys(all), claims.Compare) {
		wanted := s.Problem.Width
		if value, err := stage.Interval(made, name); wanted == 0 && err == nil {
			if wanted = uselessShare * value.Mag(); all[name] > wanted {
				wanted = max(wanted, uselessOfScale*s.scale(name))
			}
		}
		if wanted > 0 && all[name] > wanted {
			byCause[s.obstacle(name)] = append(byCause[s.obstacle(name)], name)
		}
	}
	opening := "Too wide to say much"
	if s.Problem.Width > 0 {
		opening = fmt.Sprintf("The width %.3g was not reached", s.Problem.Width)
	}
	for _, cause := range slices.Sorted(maps.Keys(byCause)) {
		names := byCause[cause]
		widest := slices.MaxFunc(names, func(a, b string) int { return cmp.Compare(all[a], all[b]) })
		subject := fmt.Sprintf("%s has the width %.2g", widest, all[widest])
		if others := slices.DeleteFunc(names, func(name string) bool { return name == widest }); len(others) > mostNamed {
			subject += fmt.Sprintf(" (so it is with %s and %d more)", strings.Join(others[:mostNamed], ", "), len(others)-mostNamed)
		} else if len(others) > 0 {
			subject += fmt.Sprintf(" (so it is with %s)", strings.Join(others, ", "))
		}
		notes = append(notes, fmt.Sprintf("%s: %s; %s.", opening, subject, cause))
	}
	return notes
}

// notesOnAccuracy says so if accuracy.density was not reached, and why.
func (s *search) notesOnAccuracy(made map[string]certificates.Claim) []string {
	p, reached := s.Problem, made[claims.DensityError]
	if reached.Hi == "" || widthOf(reached) <= p.Accuracy || !p.AccuracyGiven && (s.HasRanges() || p.Width > 0) {
		return nil
	}
	return []string{fmt.Sprintf("The accuracy %.3g was not reached: density.l1_error is %s, limited by %s. The residual is %s, and the bound on the error multiplies it by about %.0f.",
		p.Accuracy, reached.Hi, cmp.Or(s.limit, "a misfit that further refinement did not remove"), made[claims.DensityResidual].Hi, s.amplification())}
}
