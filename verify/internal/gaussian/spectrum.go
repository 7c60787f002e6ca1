package gaussian

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/eigen"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/sequence"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemma O7: in the waves ρ_j·e_j, P is a finite matrix up to a tail that falls like a Gaussian.

const maxFrequencies = 1 << 9

// ProveSpectrum encloses the eigenvalues that statistics.eigenvalues asks for.
func (p Prover) ProveSpectrum(ctx context.Context, s *core.Stage) error {
	count := p.Problem.Statistics.Eigenvalues
	if !p.applies() || count == 0 || len(p.Problem.Ranges) > 0 || !eigen.Offered(s) {
		return nil
	}
	work.Doing(ctx, "the matrix of the noise")
	frequencies := s.Setting("frequencies", maxFrequencies, 0)
	if s.Err() != nil {
		return s.Err()
	}
	a, err := New(p.System, p.Problem.Noise).waves(frequencies).operator(ctx)
	if err != nil {
		return err
	}
	return eigen.Prove(ctx, s, a, count, ", for the map with its noise, on the integrable functions")
}

// waves are the first functions e_j: cos(πkx) if the noise is reflected, and otherwise 1, cos(2πx), sin(2πx), cos(4πx), ….
type waves struct {
	*Operator
	all        []wave
	next, tail ball.Upper // at least each further ρ_j, and their sum
}

type wave struct {
	rate, damping ball.Ball // ω, and ρ = exp(−ω²σ²/4)
	sine          bool
}

func (w wave) at(x taylor.Model) taylor.Model {
	phase := x.Mul(taylor.Constant(w.rate))
	if w.sine {
		return phase.Sin()
	}
	return phase.Cos()
}

// waves returns those with k below a number of frequencies.
func (o *Operator) waves(frequencies int) waves {
	w, kinds := waves{Operator: o}, []bool{false, true}[:3-o.mirrors]
	rate := func(k int) ball.Ball { return ball.Pi.Mul(ball.Exact(float64(k * 2 / o.mirrors))) }
	exponent := func(k, l int) ball.Ball { return rate(k).Mul(rate(l)).Mul(o.sigma.Ball().Sqr()).Mul(ball.Exact(-0.25)) }
	w.all = append(w.all, wave{damping: ball.Exact(1)})
	for k := 1; k < frequencies; k++ {
		for _, sine := range kinds {
			w.all = append(w.all, wave{rate(k), exponent(k, k).Exp(), sine})
		}
	}
	// From there on, ρ falls at least by the factor exp(exponent(frequencies, 2)) with each k.
	w.next = exponent(frequencies, frequencies).Exp().Hi()
	w.tail = w.next.Times(float64(len(kinds))).Div(exponent(frequencies, 2).Exp().Hi().Complement())
	return w
}

// operator holds P. Its entry (j, k) is c_j·ρ_j·ρ_k·∫e_j(Tx)·e_k(x) dx, where c_j is 2, but c_0 is 1. No integral exceeds 1.
func (w waves) operator(ctx context.Context) (a sequence.Operator, err error) {
	integrals, err := w.integrals(ctx)
	if err != nil {
		return a, err
	}
	precision, factors, total := multi.New(matrixBits), make([]ball.Ball, len(w.all)), w.tail.Times(2)
	for j, row := range w.all {
		factors[j] = row.damping.Mul(ball.Exact(float64(min(j+1, 2))))
		total = total.Add(factors[j].Mag())
	}
	for k, column := range w.all {
		entries := make([]multi.Model, len(w.all))
		for j := range entries {
			entries[j] = precision.Ball(integrals[k*len(w.all)+j].Mul(factors[j]).Mul(column.damping))
		}
		a.Columns = append(a.Columns, sequence.NewVector(precision, entries, w.tail.Times(2).Mul(column.damping.Mag())))
	}
	a.Rest = w.next.Mul(total)
	return a, nil
}

// stretch is a model of T on a span inside a piece.
type stretch struct {
	x dynamics.Span
	t taylor.Model
}

// integrals encloses ∫e_j(Tx)·e_k(x) dx, by columns.
func (w waves) integrals(ctx context.Context) ([]ball.Ball, error) {
	var stretches []stretch
	var rims ball.Upper
	for _, p := range w.system.Pieces {
		job := halving.Job[dynamics.Span, stretch]{
			Halves: dynamics.Span.Halves, Budget: w.budget(),
			TooLong: func(x dynamics.Span) bool { return w.tooLong(x, p.Image(x)) },
			Bound: func(x dynamics.Span) (_ stretch, loose bool) {
				t := p.T.Taylor(taylor.Variable(x.Lo, x.Hi))
				if values := p.Image(x).Ball(); !(t.Rad < values.Rad) {
					t = taylor.Constant(values)
				}
				_ = work.Spend(ctx, stretchCost(len(w.all), p.T)) // for all that is done with it; the driver notices
				return stretch{x, t}, w.roughStretch(x, t)
			},
		}
		if x := p.Core(); x.Lo < x.Hi {
			stretches = job.Cover(ctx, stretches, x)
		}
		rims = rims.Add(p.Lo.At.Length().Hi()).Add(p.Hi.At.Length().Hi())
	}
	size := len(stretches)/matrixShares + 1
	shares := make([][]ball.Ball, proof.Count(len(stretches), size))
	err := proof.Chunks(ctx, len(stretches), size, func(index, lo, hi int) error {
		shares[index] = make([]ball.Ball, len(w.all)*len(w.all))
		for i := lo; i < hi && ctx.Err() == nil; i++ {
			w.integrate(stretches[i], shares[index])
		}
		return nil
	})
	sums := make([]ball.Ball, len(w.all)*len(w.all))
	for i := range sums {
		sums[i] = sums[i].Widen(rims)
		for _, share := range shares {
			if err == nil {
				sums[i] = sums[i].Add(share[i])
			}
		}
	}
	return sums, err
}

// integrate adds the integrals over a stretch. Each is the dot product of the polynomial of e_j∘T with the moments of e_k.
func (w waves) integrate(s stretch, sums []ball.Ball) {
	rows, sizes, line, length := make([]taylor.Model, len(w.all)), make([]ball.Upper, len(w.all)), taylor.Variable(s.x.Lo, s.x.Hi), s.x.Length()
	for j, row := range w.all {
		rows[j] = row.at(s.t)
		sizes[j] = rows[j].Range().Mag() // at least the sum of the sizes of the coefficients
	}
	rounding, longest := proof.Gamma(taylor.Terms), length.Hi()
	for k, column := range w.all {
		var moments [taylor.Terms]float64
		spread, model := ball.AtMost(0), column.at(line)
		for i := range moments {
			moment := model.Moment(i).Mul(length)
			moments[i], spread = moment.Mid, spread.Max(moment.Radius().Add(rounding.Mul(moment.Mag())))
		}
		for j := range rows {
			dot := 0.0
			for i, c := range &rows[j].Mid {
				dot += float64(c * moments[i])
			}
			sum := &sums[k*len(rows)+j]
			*sum = sum.Add(ball.Exact(dot)).Widen(sizes[j].Mul(spread).Add(longest.Times(rows[j].Rad)).Add(ball.AtMost(0x1p-1000)))
		}
	}
}
