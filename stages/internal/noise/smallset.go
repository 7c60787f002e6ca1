package noise

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

const (
	// The cells are a power of two in number, and at least so many of them lie in the spread of the noise.
	cellsInSpread        = 16
	leastLevel, maxLevel = 8, 22
	maxTaps              = 1 << 16
	// One try may take so many steps times cells, which is a few seconds, but at least leastSteps steps.
	stepsTimesCells      = 1 << 28
	leastSteps, maxSteps = 400, 1 << 20
	// Finer cells are tried for an amplifier above the first of these, and one above the second is of no use.
	largeAmplifier, uselessAmplifier = 1e3, 1e11

	orbitLength = 1 << 16
	mostMoves   = 4 // of the small set, out of a part that orbits leave for ever
)

// SmallSet finds an interval that the noise often covers, and cells on which the verifier proves that all orbits come to it.
func SmallSet(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	defer in.Progress("small set", 1).Done()
	n := lawOf(in.Problem.Noise)
	level := max(int(math.Ceil(math.Log2(cellsInSpread/n.spread()))), 1)
	if level > maxLevel {
		return nil, fmt.Errorf("the noise is too small: it needs more than 2^%d cells; make it at least %.2g times as large",
			maxLevel, 1.06*cellsInSpread/n.spread()/(1<<maxLevel))
	}
	for level < leastLevel && n.reach.Width()*float64(int(4)<<level) < maxTaps {
		level++
	}
	target := busiest(in.Centre, n, 0.382)
	for moves := 0; ; moves++ {
		out, amplifier, err := try(ctx, in, n, target, level)
		if err != nil && !stage.Refused(err) {
			return nil, err
		}
		if err != nil && n.sigma == 0 && moves < mostMoves && !in.HasRanges() {
			other, found, err := otherWell(ctx, in.System, n, target, level)
			if err != nil {
				return nil, err
			} else if found {
				target = other
				continue
			}
		}
		return sharpen(ctx, in, n, target, level, attempt{out, amplifier, err})
	}
}

// attempt is a witness with its amplifier, or with the verifier's refusal.
type attempt struct {
	out       *stage.Output
	amplifier float64
	err       error
}

// sharpen tries finer cells while the amplifier is large and they lower it. Within a cell the proof takes the worst case,
// which counts where the noise alone must carry orbits a long way.
func sharpen(ctx context.Context, in *stage.Input, n law, target interval.Interval, level int, best attempt) (*stage.Output, error) {
	for level += 2; best.amplifier > largeAmplifier && affordable(n, level); level += 2 {
		out, amplifier, err := try(ctx, in, n, target, level)
		if err != nil && !stage.Refused(err) {
			return nil, err
		}
		if amplifier < best.amplifier/2 {
			best = attempt{out, amplifier, err}
		} else if best.err == nil {
			break
		}
	}
	if best.err == nil && best.amplifier > uselessAmplifier {
		best.err = fmt.Errorf("the bound on the time in which orbits reach %s is %.1g steps", place(in.System, target), best.amplifier)
	}
	if best.err != nil && (best.out != nil || slow(best.err)) {
		return nil, fmt.Errorf("with this noise the map mixes too slowly for a proof, or has several stationary densities: %w. "+
			"Larger noise mixes faster", best.err)
	}
	return best.out, best.err
}

// slow reports whether the verifier has refused a witness for the time that orbits take.
func slow(err error) bool {
	refusal, ok := errors.AsType[stage.Refusal](err)
	return ok && refusal.Check == "noise-ergodicity"
}

// stepCost is the work of one step at a level, in cells of uniform noise.
func stepCost(n law, level int) float64 {
	cells := float64(int(1) << level)
	if n.sigma > 0 {
		return cells * max(1, n.reach.Width()*cells/16)
	}
	return cells
}

func affordable(n law, level int) bool {
	cells := float64(int(1) << level)
	taps := n.reach.Width() * cells
	return level <= maxLevel && taps < maxTaps/2 && taps*cells <= stepsTimesCells && leastSteps*stepCost(n, level) <= stepsTimesCells
}

// try has the verifier prove an amplifier. That is +Inf if it refuses.
func try(ctx context.Context, in *stage.Input, n law, target interval.Interval, level int) (_ *stage.Output, amplifier float64, err error) {
	cells := float64(int(1) << level)
	first := min(math.Round(target.Lo*cells), cells-1)
	out := stage.NewOutput()
	out.Settings["noise_level"], out.Settings["small_set_first"] = int64(level), int64(first)+1
	out.Settings["small_set_cells"] = int64(max(math.Round(target.Hi*cells)-first, 1))
	out.Settings["noise_steps"] = int64(min(max(stepsTimesCells/stepCost(n, level), leastSteps), maxSteps, 16*cells))
	found, err := in.Ask(ctx, out)
	if err != nil {
		return nil, math.Inf(1), err
	}
	return out, found.Amplify(1), nil
}

// busiest follows a noisy orbit from x, and returns the interval that the noise covers most often along it.
func busiest(s *dynamics.System, n law, x float64) interval.Interval {
	spread := n.spread()
	if spread >= 1 {
		return dynamics.Unit
	}
	random, aims := rand.New(rand.NewPCG(19, 83)), make([]float64, orbitLength)
	for i := range aims {
		y := image(s, x)
		x, aims[i] = n.fold(y+n.draw(random)), n.fold(y+n.reach.Mid())
	}
	aims = aims[orbitLength/4:]
	slices.Sort(aims)
	var crowd []float64
	for from, to := 0, 0; to < len(aims); to++ {
		for aims[to]-aims[from] > 0.75*spread {
			from++
		}
		if to+1-from > len(crowd) {
			crowd = aims[from : to+1]
		}
	}
	target, _ := interval.Intersect(interval.Point(crowd[len(crowd)/2]).Widen(spread/2), dynamics.Unit)
	return target
}

// image is about T(x), or its limit at an end.
func image(s *dynamics.System, x float64) float64 {
	p := s.Locate(x)
	if y := p.T.Float(x, 0); p.ImageHull().Contains(y) {
		return y
	}
	return p.Image(interval.Point(x)).Mid()
}
