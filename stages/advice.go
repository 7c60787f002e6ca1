package stages

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// The narrower ranges that are tried shrink by narrowing each time, down to leastShare of the first.
const (
	narrowing  = 4
	leastShare = 0x1p-30
)

// adviseOnRanges explains why a problem with ranges failed, and says what works. It finds that out by trying: rehearse
// proves the problem with further settings.
func adviseOnRanges(ctx context.Context, p *problem.Problem, cause error, rehearse func(settings []string) error) error {
	try := func(share float64) (advice string, err error) {
		settings := p.Radii(func(r problem.Range) string { return radiusText(r.Radius.Hi * share) })
		return "--set '" + strings.Join(settings, "' --set '") + "'", rehearse(settings)
	}
	least, err := try(leastShare)
	if err != nil {
		if err := rehearse(p.Radii(func(problem.Range) string { return "" })); err != nil {
			return fmt.Errorf("even at the centre of the ranges, %w", err)
		}
		return fmt.Errorf("the centre of the ranges can be proved, but no range round it, since the map's structure changes there; "+
			"move the range off that value, or leave the ± out. For the range, %w", cause)
	}
	for share := 1.0 / narrowing; share > leastShare && ctx.Err() == nil; share /= narrowing {
		if settings, err := try(share); err == nil {
			least = settings
			break
		}
	}
	return fmt.Errorf("the range is too wide, or reaches a change in the map's structure; %s works, and ergocert sweep --cover joins "+
		"narrow ranges into a wide one. For the range as it is, %s", least, withoutAdvice(cause))
}

// withoutAdvice drops the advice of a failed hypothesis, which is about the map and not about its ranges.
func withoutAdvice(cause error) string {
	if failed, ok := errors.AsType[*dynamics.HypothesisError](cause); ok {
		return failed.Hypothesis + ": " + failed.Where
	}
	return cause.Error()
}

// radiusText writes a radius with one digit.
func radiusText(radius float64) string {
	return strings.Replace(strconv.FormatFloat(radius, 'e', 0, 64), "e-0", "e-", 1)
}

// rehearse searches for a run and has the verifier prove it, in memory. It fails unless all that is asked for is proved.
func rehearse(ctx context.Context, p *problem.Problem, budget int) error {
	return withOrWithoutDensity(p, func(without error) error {
		s, err := newSearch(ctx, p, without, budget, nil)
		if err == nil {
			err = s.findAll(ctx)
		}
		if err != nil {
			return err
		}
		return missing(s.Earlier[certificates.Dimension])
	})
}
