package noise

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

const (
	// The cells are a power of two in number, and at least so many of them lie in the spread of the noise.
	cellsInSpread        = 16
	leastLevel, maxLevel = 8, 22
	maxTaps              = 1 << 16
	// One try of each target may take, in all, so many steps times cells, which is a few seconds, but at least leastSteps steps.
	stepsTimesCells      = 1 << 26
	leastSteps, maxSteps = 400, 1 << 20
	// Above the first of these amplifiers other targets and finer cells are tried, and above the second the map is refused.
	largeAmplifier, uselessAmplifier = 1e3, 1e11

	mostTargets = 3
)

// SmallSet finds an interval that the noise often covers, and cells on which the verifier proves that all orbits come to it.
func SmallSet(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	defer in.Progress("small set", 1).Done()
	n := lawOf(in.Problem.Noise)
	_, level := math.Frexp(min(max(cellsInSpread/n.spread(), 1), math.MaxFloat64))
	if level > maxLevel {
		return nil, fmt.Errorf("the noise is too small: it needs more than 2^%d cells; make it at least %.2g times as large",
			maxLevel, 1.06*cellsInSpread/n.spread()/(1<<maxLevel))
	}
	for level < leastLevel && n.reach.Width()*float64(int(4)<<level) < maxTaps {
		level++
	}
	if n.sigma > 0 && leastSteps*n.stepCost(level) > stepsTimesCells { // a step then costs a quarter
		level--
	}
	targets, err := explore(ctx, in, n, level)
	if err != nil {
		return nil, err
	}
	best, err := (&trials{in, n, stepsTimesCells / float64(len(targets))}).best(ctx, targets, level)
	if err == nil && best.amplifier > uselessAmplifier {
		err = best.verdict(in.System, n)
	}
	return best.out, err
}

// explore returns the interval that an orbit visits most. That may lie in a part that orbits leave for ever, or in the
// shallower of two wells. So it goes on with any orbit that keeps away from the targets so far.
func explore(ctx context.Context, in *stage.Input, n law, level int) ([]target, error) {
	targets := []target{busiest(in.Centre, n, 0.382)}
	for len(targets) < mostTargets {
		x, found := stray(in.Centre, n, targets)
		if !found {
			break
		}
		next := busiest(in.Centre, n, x)
		if err := refuseTwoWells(ctx, in.System, n, level, targets, next); err != nil {
			return nil, err
		}
		targets = append(targets, next)
	}
	return targets, nil
}

// attempt is a witness with its amplifier. That is +Inf if the verifier refuses it.
type attempt struct {
	target    target
	level     int
	out       *stage.Output
	amplifier float64
	refusal   stage.Refusal
}

// poor reports whether the amplifier is large, and well above what its target allows.
func (a attempt) poor() bool { return a.amplifier > max(largeAmplifier, 4*a.target.amplifier) }

// verdict says why an attempt is of no use.
func (a attempt) verdict(s *dynamics.System, n law) error {
	cause := fmt.Sprintf("the bound on the time in which orbits reach %s is %.1g steps", place(s, a.target.Interval), a.amplifier)
	switch {
	case a.refusal.Check == "noise-ergodicity":
		cause = a.refusal.Cause
	case a.refusal.Err != nil:
		return a.refusal
	}
	alternative := ", or has more than one stationary density"
	if n.sigma > 0 { // which reaches every point
		alternative = ""
	}
	return fmt.Errorf("with this noise the map mixes too slowly for a proof%s: %s. Larger noise mixes faster", alternative, cause)
}

// trials asks the verifier for amplifiers.
type trials struct {
	in *stage.Input
	law
	allowance float64 // of steps times cells, for one try
}

// best returns the best attempt, on the cells of a level or on finer ones.
func (t *trials) best(ctx context.Context, targets []target, level int) (best attempt, err error) {
	var attempts []attempt
	for _, on := range targets {
		if best, err = t.try(ctx, on, level); err != nil || !best.poor() {
			return best, err
		}
		attempts = append(attempts, best)
	}
	slices.SortStableFunc(attempts, func(a, b attempt) int { return cmp.Compare(a.amplifier, b.amplifier) })
	for _, a := range attempts { // where all are refused, only finer cells tell which is in the deepest well
		if best, err = t.sharpen(ctx, a); err != nil || best.amplifier <= uselessAmplifier {
			break
		}
	}
	return best, err
}

// sharpen tries finer cells while the amplifier is large and they lower it. Within a cell the proof takes the worst case,
// which counts where the noise alone must carry orbits a long way.
func (t *trials) sharpen(ctx context.Context, best attempt) (attempt, error) {
	for level := best.level + 2; best.poor() && t.affords(level); level += 2 {
		next, err := t.try(ctx, best.target, level)
		if err != nil || next.amplifier > best.amplifier/2 {
			return best, err
		}
		best = next
	}
	return best, nil
}

// stepCost is the work of one step at a level, in cells of uniform noise.
func (n law) stepCost(level int) float64 {
	cells := float64(int(1) << level)
	if n.sigma > 0 {
		return cells * max(1, n.reach.Width()*cells/8)
	}
	return cells
}

func (t *trials) affords(level int) bool {
	cells := float64(int(1) << level)
	taps := t.reach.Width() * cells
	return level <= maxLevel && taps < maxTaps/2 && taps*cells <= 4*t.allowance && leastSteps*t.stepCost(level) <= t.allowance
}

// try has the verifier prove an amplifier.
func (t *trials) try(ctx context.Context, on target, level int) (attempt, error) {
	cells := float64(int(1) << level)
	first := min(math.Round(on.Lo*cells), cells-1)
	out := stage.NewOutput()
	out.Settings["noise_level"], out.Settings["small_set_first"] = int64(level), int64(first)+1
	out.Settings["small_set_cells"] = int64(max(math.Round(on.Hi*cells)-first, 1))
	out.Settings["noise_steps"] = int64(min(max(t.allowance/t.stepCost(level), leastSteps), maxSteps))
	tried := attempt{target: on, level: level, out: out, amplifier: math.Inf(1)}
	found, err := t.in.Ask(ctx, out)
	if err == nil {
		tried.amplifier = found.Amplify(1)
	} else if errors.As(err, &tried.refusal) {
		err = nil
	}
	return tried, err
}
