package stages

import (
	"context"
	"errors"
	"fmt"

	"slices"
	"strconv"
	"strings"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// The narrower ranges that are tried shrink by narrowing each time, down to leastShare of the first.
const (
	narrowing  = 4
	leastShare = 0x1p-30
)

// adviseOnRanges explains why a problem with ranges failed, and says what works. It finds that out by trying.
func adviseOnRanges(ctx context.Context, p *problem.Problem, cause error) error {
	try := func(share float64) (settings string, err error) {
		narrower, list, err := p.WithRadii(func(r problem.Range) string { return radiusText(r.Radius.Hi * share) })
		if err == nil {
			err = rehearse(ctx, narrower)
		}
		return "--set '" + strings.Join(list, "' --set '") + "'", err
	}
	least, err := try(leastShare)
	if err != nil {
		centre, err := p.Centre()
		if err == nil {
			err = rehearse(ctx, centre)
		}
		if err != nil {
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

// rehearse runs the stages of a problem in memory.
func rehearse(ctx context.Context, p *problem.Problem) error {
	system, err := dynamics.New(p)
	if err != nil {
		return err
	}
	var tables []certificates.Table
	in := &stage.Input{Problem: p, System: system, Earlier: map[certificates.Stage]*certificates.Certificate{}}
	in.Table = func(_ certificates.Stage, name string) (*certificates.Table, error) {
		return &tables[slices.IndexFunc(tables, func(t certificates.Table) bool { return t.Name == name })], nil
	}
	plan, _ := planStages(p, "")
	for _, name := range plan {
		out, err := runners[name](ctx, in)
		if err != nil {
			return err
		}
		if in.Earlier[name], err = certificateOf(name, out); err != nil {
			return err
		}
		tables = append(tables, out.Tables...)
	}
	return nil
}
