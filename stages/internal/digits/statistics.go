package digits

import (
	"context"
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/mean"
	"github.com/ergocert/ergocert/stages/internal/multi"
	"github.com/ergocert/ergocert/stages/internal/stage"
	"github.com/ergocert/ergocert/stages/internal/transfer"
	"github.com/ergocert/ergocert/stages/internal/variance"
)

// Means has the verifier narrow the means, which needs no further witness, and says which gain no digits.
func Means(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	if !hasDigits(in) {
		return nil, nil
	}
	defer in.Progress("means to many digits", 1).Done()
	out := stage.NewOutput()
	if err := sharpen(ctx, in, out); err != nil {
		return nil, err
	}
	for _, m := range mean.Wanted(in) {
		switch proved, made := in.Found.Enclosures[m.Claim]; {
		case !made || slices.Contains(out.Sharper, m.Claim) || proved.Width() <= in.Accuracy:
		case m.HasY():
			out.Notef("%s is the mean of a function of y, and many digits are only for functions of x.", m.Claim)
		default:
			out.Notef("%s has only the digits of 64-bit floats: it is too rough to integrate to many digits, or has a constant that is known to no more.", m.Claim)
		}
	}
	return out, nil
}

func hasDigits(in *stage.Input) bool {
	return in.Certificate(certificates.Measure).Settings[PrecisionSetting] > 0
}

// sharpen asks the verifier, and records which claims it has narrowed.
func sharpen(ctx context.Context, in *stage.Input, out *stage.Output) error {
	found, err := in.Ask(ctx, out)
	if err != nil {
		return err
	}
	for name, before := range in.Found.Enclosures {
		if found.Enclosures[name].Width() < before.Width()/2 {
			out.Sharper = append(out.Sharper, name)
		}
	}
	return nil
}

// statistic is an observable with its functions h̃, g̃_0, g̃_1, … in a search, which holds them divided by 2^exponent.
type statistic struct {
	index           int // in statistics.variance
	ends            [][2]End
	programs        []*multi.Program // of each segment
	mean            multi.Real
	first, exponent int
}

// Variances finds the witnesses of Lemma X10, for each observable that has a variance, a mean of many digits, and no singular end.
func Variances(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	wanted := in.Problem.Statistics
	if !hasDigits(in) || len(wanted.Variance) == 0 {
		return nil, nil
	}
	defer in.Progress("variances to many digits", 1).Done()
	f, err := loadDensity(in)
	if err != nil {
		return nil, err
	}
	var all []statistic
	out, count := stage.NewOutput(), 1+max(wanted.Lags, 1)
	search := Search{Goal: in.Found.Enclosures[claims.DensityError].Bound() / 32}
	for i, name := range wanted.Variance {
		average, phi := in.Found.Enclosures[claims.Observable(name)], in.System.Observables[name]
		_, made := in.Found.Enclosures[claims.Variance(name)]
		if !made || !slices.Contains(in.Draft.Sharper, claims.Observable(name)) {
			continue // the means have said why
		}
		s := statistic{index: i, mean: f.Rat(average.Middle()), first: search.Functions}
		if len(variance.SingularEnds(phi)) > 0 || s.compile(f.System, phi) != nil {
			out.Notef("%s has only the digits of 64-bit floats: the observable or its derivative is unbounded, or its terms cancel at an end.", claims.Variance(name))
			continue
		}
		size, _ := variance.Profile(phi, s.mean.Float())
		_, s.exponent = math.Frexp(max(2*size, 0x1p-20*s.mean.Size(), 0x1p-20))
		all, search.Functions = append(all, s), search.Functions+count
		for _, ends := range s.ends {
			search.Starts = append(search.Starts, ends[:]...)
		}
	}
	if len(all) == 0 {
		return out, nil
	}
	search.Improve = func(mesh *Mesh) (err error) {
		for i := 0; i < len(all) && err == nil; i++ {
			err = all[i].improve(ctx, mesh, f, count)
		}
		return err
	}
	mesh, limit, err := f.Run(ctx, search)
	if limit != collocation.Reached {
		out.Notef("The digits of the variances and correlations are limited by %s.", limit)
	}
	if mesh == nil {
		return out, err
	}
	out.Tables = mesh.Functions(func(int) float64 { return 0 }).Tables(
		"for each observable of statistics.variance, to many digits: the solution h of h - Lh = g = (observable - mean) f, and then g, Lg, …",
		func(k int) (number, exponent int) { return all[k/count].index*count + k%count, all[k/count].exponent })
	return out, sharpen(ctx, in, out)
}

// loadDensity reads the density of many digits, at a little less than the verifier's precision.
func loadDensity(in *stage.Input) (*Functions, error) {
	mesh, errMesh := in.Table(certificates.Measure, MeshTable)
	terms, errTerms := in.Table(certificates.Measure, TermsTable)
	system, err := NewSystem(transfer.OfDensities(in.System), multi.New(int(in.Certificate(certificates.Measure).Settings[PrecisionSetting])-6))
	if err := errors.Join(errMesh, errTerms, err); err != nil {
		return nil, err
	}
	return system.FromTables(mesh, terms)
}

func (s *statistic) compile(system *System, phi []dynamics.Segment) error {
	for _, part := range phi {
		ends, errEnds := system.Ends(part.Piece, part.Formula)
		program, err := system.Compile(part.Formula)
		if err := errors.Join(errEnds, err); err != nil {
			return err
		}
		s.ends, s.programs = append(s.ends, ends), append(s.programs, program)
	}
	return nil
}

// source returns (φ − c)·f̃/2^exponent, for one goroutine.
func (s *statistic) source(f *Functions) func(x multi.Real) multi.Real {
	frames := make([]*multi.Frame, len(s.programs))
	return func(x multi.Real) multi.Real {
		i := sort.Search(len(s.ends)-1, func(i int) bool { return multi.Compare(&x, &s.ends[i][1].At) < 0 })
		if frames[i] == nil {
			frames[i] = s.programs[i].NewFrame()
		}
		return frames[i].At(x)[0].Sub(s.mean).Mul(f.At(0, x)).Ldexp(-s.exponent)
	}
}

func (s *statistic) improve(ctx context.Context, mesh *Mesh, f *Functions, count int) error {
	err := mesh.Fit(ctx, s.first+1, func() func(multi.Real) multi.Real { return s.source(f) })
	for k := s.first + 2; k < s.first+count && err == nil; k++ {
		err = mesh.Push(ctx, k, k-1)
	}
	if err != nil {
		return err
	}
	return mesh.Solve(ctx, s.first, s.first+1, 0)
}
