package problem

import (
	"slices"

	"github.com/ergocert/ergocert/internal/draft"
)

const maxEigenvalues = 64

// Statistics holds the table [statistics]. Its lists are sorted by name.
type Statistics struct {
	Variance, Pressure []Observable // of x alone
	Lags               int          // the correlations of those in Variance are claimed at the lags from 0 to Lags − 1
	Entropy, Attractor bool
	Eigenvalues        int
	Response           []string // names of parameters
}

// Questions returns what the problem asks for.
func (p *Problem) Questions() draft.Questions {
	names := func(observables []Observable) (names []string) {
		for _, o := range observables {
			names = append(names, o.Name)
		}
		return names
	}
	s := p.Statistics
	return draft.Questions{
		Open: p.Open, Noise: p.Noise != nil, Fibre: p.HasFibre(), Entropy: s.Entropy, Attractor: s.Attractor, Eigenvalues: s.Eigenvalues,
		Observables: names(p.Observables), Variance: names(s.Variance), Pressure: names(s.Pressure), Response: s.Response,
	}
}

func (r *reader) statistics(t table) {
	r.allow("statistics", t, "variance", "correlations", "entropy", "attractor", "pressure", "eigenvalues", "response")
	s := &r.Statistics
	s.Variance, s.Pressure = r.listed("statistics.variance", t["variance"]), r.listed("statistics.pressure", t["pressure"])
	if t["correlations"] != nil {
		lag := required[int64](r, "statistics.correlations", t["correlations"])
		if s.Lags = int(lag) + 1; lag < 0 || lag > maxLag || len(s.Variance) == 0 {
			r.failf("statistics.correlations must be from 0 to %d, and needs statistics.variance", maxLag)
		}
	}
	s.Entropy, s.Attractor = optional[bool](r, "statistics.entropy", t["entropy"]), optional[bool](r, "statistics.attractor", t["attractor"])
	if s.Attractor && !r.HasFibre() {
		r.failf("statistics.attractor needs a G")
	}
	if r.Noise != nil && len(r.Questions().Growth()) > 0 {
		r.failf("a map with noise has no holes, entropy or pressure")
	}
	s.Eigenvalues = r.count("statistics.eigenvalues", t["eigenvalues"], maxEigenvalues)
	names := optional[[]any](r, "statistics.response", t["response"])
	s.Response = slices.DeleteFunc(r.names("parameters", r.parameters), func(name string) bool { return !slices.Contains(names, any(name)) })
	if len(s.Response) != len(names) {
		r.failf("statistics.response must list distinct parameters")
	}
}

// listed reads a list of observables.
func (r *reader) listed(where string, value any) (observables []Observable) {
	names := optional[[]any](r, where, value)
	for _, o := range r.Observables {
		if slices.Contains(names, any(o.Name)) && !o.Formula.HasY() {
			observables = append(observables, o)
		}
	}
	if len(observables) != len(names) {
		r.failf("%s must list distinct observables of x alone", where)
	}
	return observables
}

// count reads a whole number from 1 to limit, and returns 0 if there is none.
func (r *reader) count(where string, value any, limit int64) int {
	n := optional[int64](r, where, value)
	if value != nil && (n < 1 || n > limit) {
		r.failf("%s must be from 1 to %d", where, limit)
	}
	return int(n)
}
