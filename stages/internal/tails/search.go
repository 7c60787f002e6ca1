package tails

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/internal/ranges"
	"github.com/ergocert/ergocert/stages/internal/spectra"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/stages/internal/stationary"
)

const (
	// A tail starts where its branches are about 2^−depth long.
	usualDepth, mostDepth = 12, 17
	// blurFactor is the residual that is aimed at, for each unit of the radius of a range.
	blurFactor = 4096
	// leastWidth is the least that many digits aim at, which keeps the proof within its default budget.
	leastWidth = 1e-100
	// goodAmplification is a factor from residual to error for which no larger matrix is tried.
	goodAmplification = 250
)

// Map has the verifier find the pieces and the tails. If the density may jump inside a tail, which the verifier's sum does not
// follow, it asks for shorter ones.
func Map(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	withDepth := func(depth int) *stage.Output {
		out := stage.NewOutput()
		out.Settings["tail_depth"] = int64(depth)
		return out
	}
	out := withDepth(usualDepth)
	found, err := in.Ask(ctx, out)
	if err != nil {
		return nil, err
	}
	if depth := depthFor(found.Branches); depth > usualDepth {
		deeper := withDepth(depth)
		if _, err := in.Ask(ctx, deeper); !stage.Refused(err) {
			return deeper, err
		}
	}
	return out, nil
}

// depthFor returns a depth that leaves out of the tails all the jumps that count and can be left out.
func depthFor(b *draft.Branches) (depth int) {
	_, jumps := orbits(b, nil)
	for _, t := range b.Tails {
		for _, j := range jumps {
			u, n := t.Side*(j.x-t.Point), t.First
			if !(nearest < u && u < t.Cut(n)) {
				continue
			}
			for n < t.First+512 && t.Cut(n) > u {
				n++
			}
			length := t.Cut(n) - t.Cut(n+1)
			if _, exponent := math.Frexp(length); j.size*length > 1e-14 && 1-exponent <= mostDepth {
				depth = max(depth, 1-exponent)
			}
		}
	}
	return depth
}

// Mixing finds the size of a coarse matrix that shows mixing.
func Mixing(ctx context.Context, in *stage.Input) (best *stage.Output, err error) {
	defer in.Progress("mixing rate", 1).Done()
	least := math.Inf(1)
	for _, size := range []struct{ cells, powers int64 }{{512, 16}, {1024, 48}, {2048, 96}} {
		out := stage.NewOutput()
		out.Settings["coarse_cells"], out.Settings["powers"] = size.cells, size.powers
		var found *draft.Findings
		if found, err = in.Ask(ctx, out); stage.Refused(err) && in.HasRanges() { // a finer matrix suffers more from them
			return nil, errors.New("the map changes too much for its coarse matrix to show mixing")
		} else if stage.Refused(err) {
			continue
		} else if err != nil {
			return nil, err
		}
		amplification := found.Amplify(1e-13) / 1e-13
		gains := amplification < least/1.5
		if amplification < least {
			best, least = out, amplification
		}
		if !gains || in.HasRanges() || least < goodAmplification*float64(size.powers)/16 {
			break
		}
	}
	if best == nil {
		return nil, fmt.Errorf("T is not ergodic, has a period, or mixes too slowly for a map with infinitely many branches: %w", err)
	}
	return best, nil
}

// Density finds the invariant density.
func Density(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	in.Kernel = newOperator(in.Found.Branches, bySlope)
	if ask := in.Ask; in.HasRanges() {
		// The verifier takes the ranges as they are, for balls, and no halving removes what they add to the residual.
		widest := slices.MaxFunc(in.Problem.Ranges, func(a, b problem.Range) int { return cmp.Compare(a.Radius.Hi, b.Radius.Hi) })
		in.Ask = func(ctx context.Context, out *stage.Output) (*draft.Findings, error) {
			out.Aims[claims.DensityResidual] = blurFactor * widest.Radius.Hi
			return ask(ctx, out)
		}
	}
	return stationary.Density(ctx, in)
}

// Means withholds what is not proved for a map with infinitely many branches. The other means need no witness.
func Means(_ context.Context, in *stage.Input) (*stage.Output, error) {
	const aboutG = "nothing is proved about G if T has infinitely many branches"
	out := stage.NewOutput()
	for _, o := range in.Problem.Observables {
		if o.HasY {
			out.Withheld[claims.Observable(o.Name)] = "it depends on y, and " + aboutG
		}
	}
	ranges.WithholdVariances(in, out)
	if in.Problem.Questions().Fibre {
		out.Withheld[claims.StableExponent], out.Withheld[claims.Dimension] = aboutG, aboutG
	}
	return out, nil
}

// PreciseDensity finds the witness for a density of many digits, if the width that is wanted needs one and the map allows it.
func PreciseDensity(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	const ofFloats = 64 // about the factor from the error of the density to the width of the exponent
	if width := in.Problem.Width; in.HasRanges() || width == 0 || width >= ofFloats*in.FloatError() {
		return nil, nil
	}
	out, err := spectra.Density(ctx, in, max(in.Problem.Width, leastWidth))
	if err != nil {
		out = stage.NewOutput()
		out.Notef("With infinitely many branches, many digits are proved only for maps like 1/x mod 1: %v.", err)
	}
	return out, ctx.Err()
}
