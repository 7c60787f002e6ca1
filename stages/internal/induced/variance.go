package induced

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// mostLags limits the chain, each link of which costs the verifier as much as the density.
const mostLags = 17

// Variances finds, for each observable, the solution h of h − Lh = g and the chain g, Lg, …, where g is the centred observable
// times the density. It withholds what it cannot have.
func Variances(ctx context.Context, in *stage.Input) (*stage.Output, error) {
	out, a, lags := stage.NewOutput(), in.Found.Atlas, in.Problem.Statistics.Lags
	var functions []*density.Density
	var observable, function, chart []int32
	count := int32(0)
	for _, name := range in.Problem.Questions().Variance {
		if reason := lingering(a); reason != "" {
			out.Miss(claims.Variance(name), reason)
			continue
		}
		phi, jumps, err := a.Observable(ctx, name)
		if err != nil {
			out.Miss(claims.Variance(name), err.Error())
			continue
		}
		witness, err := poisson(ctx, a, goalsFor(a, 100*in.Accuracy), phi, jumps, min(max(lags, 1), mostLags))
		if err != nil {
			return nil, err
		}
		for k, onCharts := range witness {
			for i, f := range onCharts {
				for range f.Cells() {
					observable, function, chart = append(observable, count), append(function, int32(k)), append(chart, int32(i))
				}
			}
			functions = append(functions, onCharts...)
		}
		for k := mostLags; k < lags; k++ {
			out.Miss(claims.Correlation(name, k), fmt.Sprintf("for a map with a critical point the last lag is %d", mostLags-1))
		}
		count++
	}
	if count > 0 {
		out.Tables = append(out.Tables, certificates.Table{
			Name: "chart_variance", Meaning: "guesses at the solution of Poisson's equation and at the images of its source, on the charts",
			Columns: slices.Concat([]certificates.Column{
				{Name: "observable", Meaning: "place among the variances that are claimed", Int32: observable},
				{Name: "function", Meaning: "0 for the solution, and k + 1 for the k-th image of the source", Int32: function},
				{Name: "chart", Meaning: "number of the chart", Int32: chart},
			}, density.Columns(functions...)),
		})
	}
	return out, nil
}

// lingering says why a map with a neutral point gets no variance, and is empty for any other.
func lingering(a *draft.Atlas) (reason string) {
	const slow = "beside a neutral fixed point correlations decay only as a power, and ergocert has no bound on their sum"
	for _, c := range a.Charts {
		if c.Order > 0 && c.Order >= c.Feed/2 { // Feed is only a lower bound: less may arrive
			return slow + ". At this order there is as a rule no central limit theorem with the factor √n, unless very little arrives " +
				"at the point, or the observable has its mean there"
		} else if c.Order > 0 {
			reason = slow
		}
	}
	return reason
}

// poisson returns h and the chain, each on all the charts. The observable φ is centred.
func poisson(ctx context.Context, a *draft.Atlas, g goals, phi func(chart int, s float64) float64, jumps []draft.Step, links int) (all [][]*density.Density, err error) {
	m, size := newMesh(a, g, jumps...), 0x1p-500
	for _, c := range m.all() {
		size = max(size, math.Abs(phi(c.chart, c.point(0))))
	}
	var source []collocation.Series // g, over the size of φ
	_, err = m.refine(ctx, g, func() error {
		for _, c := range m.all() {
			if c.f = (collocation.Series{}); !c.empty {
				c.f[0] = 1
			}
		}
		shape, err := m.solveDensity(ctx)
		if err != nil {
			return err
		}
		source = nil
		for _, c := range m.all() {
			product := collocation.Fit(func(local float64) float64 { return c.f.At(local) * phi(c.chart, c.point(local)) / size })
			source = append(source, product)
		}
		return m.solvePoisson(ctx, shape, source)
	})
	if err != nil {
		return nil, err
	}
	all = append(all, m.polynomials(size))
	for range links {
		for i, c := range m.all() {
			c.f = source[i]
		}
		all, source = append(all, m.polynomials(size)), m.image()
	}
	return all, nil
}

// solvePoisson solves f − Lf = source, with the mass 0.
func (m *mesh) solvePoisson(ctx context.Context, shape []float64, source []collocation.Series) error {
	for _, c := range m.all() {
		c.f = collocation.Series{}
	}
	m.sweep(source)
	return m.solve(ctx, shape, m.masses(), source)
}

// image returns Lf.
func (m *mesh) image() (all []collocation.Series) {
	for _, c := range m.all() {
		var values collocation.Series
		for k, preimages := range c.preimages {
			for _, p := range preimages {
				values[k] += sum([]sample{m.cells[p.Chart][m.locate(p.Chart, p.S)].sample(p.S, p.Weight)})
			}
		}
		all = append(all, collocation.Interpolate(&values))
	}
	return all
}
