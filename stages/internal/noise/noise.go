// Package noise finds the witnesses for a map with additive noise (docs/mathematics/noise.md): a small set, and the
// stationary density. Nothing here is proved.
package noise

import (
	"context"
	"fmt"
	"math"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/gaussian"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/internal/ranges"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// farthest is the verifier's limit on the values of T and the noise, in lengths of the interval.
const farthest = 1 << 10

// Prepare sets the laps of the map, over its ranges and at their centre, and the operator P at that centre.
func Prepare(in *stage.Input) (err error) {
	centre := in.Problem
	if in.System, err = dynamics.Laps(centre); err != nil {
		return err
	}
	if err := fits(in.System, lawOf(centre.Noise)); err != nil {
		return err
	}
	if in.Centre = in.System; in.HasRanges() {
		if centre, err = centre.WithRadii(func(problem.Range) string { return "" }); err != nil {
			return err
		}
		if in.Centre, err = dynamics.Laps(centre); err != nil {
			return err
		}
	}
	if centre.Noise.Gaussian {
		in.Kernel, err = gaussian.NewKernel(in.Centre, centre.Noise)
	} else {
		in.Kernel = &uniform{system: in.Centre, law: lawOf(centre.Noise)}
	}
	return err
}

// fits refuses sizes that are out of range, and noise that plainly leaves an interval without a boundary.
func fits(s *dynamics.System, n law) error {
	x := s.Frame.X
	if n.reach.Mag() > farthest {
		return fmt.Errorf("the noise reaches farther than %d lengths of the interval; check its size in [noise]", farthest)
	}
	for _, p := range s.Pieces {
		if !(p.ImageHull().Mag() <= farthest) {
			return fmt.Errorf("T goes farther than %d lengths from the interval, for x in %s", farthest, place(s, p.Hull()))
		}
		if to := p.ImageHull().Add(n.reach); n.boundary == problem.Unstated && (to.Lo < -1e-12 || to.Hi > 1+1e-12) {
			return fmt.Errorf(`T with the noise leaves the interval %s: it takes %s to %s; add boundary = "wrap" or boundary = "reflect" to [noise]`,
				x, place(s, p.Hull()), place(s, to))
		}
	}
	return nil
}

// place writes an interval in the user's coordinate.
func place(s *dynamics.System, x interval.Interval) string {
	digits := min(max(4, 2-int(approx.Log(x.Width()+1e-12)/math.Ln10)), 12)
	return fmt.Sprintf("[%.*g, %.*g]", digits, s.Frame.X.At(x.Lo), digits, s.Frame.X.At(x.Hi))
}

// Means withholds what a map with noise does not have. The other means need no witness.
func Means(_ context.Context, in *stage.Input) (*stage.Output, error) {
	out := stage.NewOutput()
	for _, p := range in.System.Pieces {
		if p.Flat {
			out.Withheld[claims.Exponent] = fmt.Sprintf("T is constant on %s, where log|T′| is −∞; so is the exponent, unless orbits leave that interval for ever",
				place(in.System, p.Hull()))
		}
	}
	ranges.WithholdVariances(in, out)
	return out, nil
}
