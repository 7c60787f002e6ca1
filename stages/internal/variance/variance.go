// Package variance finds the witnesses of docs/mathematics/variance.md: for each observable φ with the mean c, the solution h
// of h − Lh = g = (φ − c)·f, and the chain g, Lg, L²g, ….
package variance

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/plane"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

const (
	maxRows         = 1 << 19 // of the table
	maxTerms        = 1 << 22 // rows × pieces, which sets the time of the proof
	maxCorrelations = 4096    // for which a certificate has room
)

// Run finds a witness for each variance that the problem asks for. It withholds one that has none, or that the verifier
// cannot prove from it.
func Run(ctx context.Context, in *stage.Input) (*stage.Output, error) { return RunWith(ctx, in, nil) }

// Image returns Lg for an observable with this mean, if its witness is to start there and not at g; and otherwise nil.
type Image func(observable string, f *density.Density, centre float64) func(t float64) float64

// RunWith is Run for a map with such observables. The Image may be nil.
func RunWith(ctx context.Context, in *stage.Input, image Image) (*stage.Output, error) {
	wanted := in.Problem.Statistics
	if len(wanted.Variance) == 0 || in.HasRanges() {
		return nil, nil
	}
	stored, err := plane.LoadDensity(in)
	if err != nil {
		return nil, err
	}
	progress := in.Progress("variances", len(wanted.Variance))
	defer progress.Done()
	remarks, witnesses := stage.NewOutput(), make([]witness, len(wanted.Variance))
	rows := min(maxRows, maxTerms/len(in.System.Pieces))
	for i, name := range wanted.Variance {
		if witnesses[i], err = find(ctx, in, stored, image, name, rows/(len(witnesses)-i), remarks); err != nil {
			remarks.Miss(claims.Variance(name), err.Error())
		} else {
			rows -= len(witnesses[i]) * witnesses[i][0].Cells()
		}
		progress.Add(1)
	}
	for ctx.Err() == nil && len(remarks.Missing) < len(witnesses) {
		out, missing := stage.Join(remarks, stage.NewOutput(table(witnesses))), len(remarks.Missing)
		found, err := in.Ask(ctx, out)
		for i, name := range wanted.Variance {
			cause := fmt.Sprint(err)
			if err == nil {
				cause = found.Unproved[claims.Variance(name)]
			}
			if witnesses[i] != nil && cause != "" {
				witnesses[i] = nil
				remarks.Miss(claims.Variance(name), cause)
			}
		}
		if len(remarks.Missing) == missing {
			return out, nil
		}
	}
	return remarks, nil
}

// find returns the witness of one observable, in at most so many rows.
func find(ctx context.Context, in *stage.Input, stored *density.Density, image Image, name string, rows int, remarks *stage.Output) (witness, error) {
	wanted := in.Problem.Statistics
	if most := maxCorrelations / len(wanted.Variance); wanted.Lags > most {
		return nil, fmt.Errorf("a certificate has room for %d correlations; with %d observables, statistics.correlations may be at most %d",
			maxCorrelations, len(wanted.Variance), most-1)
	}
	average, proved := in.Found.Enclosures[claims.Observable(name)]
	if !proved {
		return nil, fmt.Errorf("it needs %s, which is withheld", claims.Observable(name))
	}
	s := &search{System: in.System, Density: stored, kernel: in.Kernel, phi: in.System.Observables[name]}
	s.centre, _ = average.Middle().Float64()
	doubt := float64(average.Width() / 2)
	if image != nil {
		if s.image = image(name, stored, s.centre); s.image != nil {
			s.scale = 1
			return s.run(ctx, max(doubt/64, 0x1p-47*max(math.Abs(s.centre), 1)), wanted.Lags-2, rows)
		}
	}
	if offset, _ := s.phi[0].Formula.ConstantTerm(); math.Abs(offset.Enclosure().Mid()) > 16*max(math.Abs(s.centre-offset.Enclosure().Mid()), 1) {
		// A constant changes no variance, but its rounding would hide the rest.
		s.phi, s.centre, doubt = less(s.phi, offset), s.centre-offset.Enclosure().Mid(), 0
	}
	size, noise := Profile(s.phi, s.centre)
	// The error of the density spoils the equation by about this much, so a far smaller residual would gain nothing.
	carried := doubt + float64(size*in.FloatError()) + 0x1p-200
	_, exponent := math.Frexp(max(2*size, carried))
	s.scale = math.Ldexp(1, exponent)
	// Beside a singular end the rounding of x is magnified, on each of some fifty scales.
	noise += float64(0x1p-47 * size * float64(len(SingularEnds(s.phi))))
	w, err := s.run(ctx, max(carried/64, noise), wanted.Lags-1, rows)
	if err == nil && s.cutShort {
		remarks.Notef("The correlations of %s are wide, since their witness is too large past the lag %d; ask for at most that in statistics.correlations.",
			name, len(s.chain)-1)
	}
	return w, err
}

// less is φ − offset, with the constants cancelled exactly.
func less(phi []dynamics.Segment, offset exact.Number) []dynamics.Segment {
	phi = slices.Clone(phi)
	for i := range phi {
		term, rest := phi[i].Formula.ConstantTerm()
		phi[i].Formula = formula.Add(rest, formula.Constant(term.Sub(offset)))
	}
	return phi
}
