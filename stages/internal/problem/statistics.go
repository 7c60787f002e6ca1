package problem

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/internal/draft"
)

const (
	maxLag         = 1000
	maxEigenvalues = 64
)

// Statistics holds the table [statistics]. Its lists are sorted.
type Statistics struct {
	Variance, Pressure []string // names of observables in x alone
	Lags               int      // correlations are wanted at the lags 0 to Lags − 1; 0 if none are
	Entropy, Attractor bool
	Eigenvalues        int
	Response           []string // names of parameters
}

// Questions returns what the problem asks for.
func (p *Problem) Questions() draft.Questions {
	s := p.Statistics
	return draft.Questions{
		Open: p.Open, Noise: p.Noise != nil, Fibre: p.HasFibre(), Entropy: s.Entropy, Attractor: s.Attractor, Eigenvalues: s.Eigenvalues,
		Observables: p.observableNames(), Variance: s.Variance, Pressure: s.Pressure, Response: s.Response,
	}
}

func (p *Problem) observableNames() (names []string) {
	for _, observable := range p.Observables {
		names = append(names, observable.Name)
	}
	return names
}

func (r *reader) readStatistics() error {
	keys := []string{"variance", "correlations", "entropy", "attractor", "pressure", "eigenvalues", "response"}
	table, err := r.section("statistics", keys...)
	for _, key := range keys {
		if err == nil && table.fields[key] != nil {
			err = r.readStatistic(key, table.fields[key])
		}
	}
	if err == nil && r.Noise != nil && len(r.Questions().Growth()) > 0 {
		return errorAt(table.line, "entropy and pressure belong to the map without noise; ask for them in a problem that has no [noise]")
	}
	return err
}

func (r *reader) readStatistic(key string, given *value) (err error) {
	s, what := &r.Statistics, "statistics."+key
	var stored any
	switch key {
	case "variance":
		s.Variance, stored, err = r.readObservableList(given, key)
	case "pressure":
		s.Pressure, stored, err = r.readObservableList(given, key)
	case "response":
		s.Response, stored, err = readList(given, key, "parameter", r.parameters.keys())
	case "correlations":
		if s.Variance == nil {
			return errorAt(given.line, `correlations are given for the observables that variance lists; add variance = ["NAME"]`)
		}
		s.Lags, err = r.wholeNumber(given, what, 0, maxLag)
		stored, s.Lags = s.Lags, s.Lags+1
	case "eigenvalues":
		s.Eigenvalues, err = r.wholeNumber(given, what, 1, maxEigenvalues)
		stored = s.Eigenvalues
	case "entropy":
		s.Entropy, err = truth(given, what)
		stored = s.Entropy
	case "attractor":
		if s.Attractor, err = truth(given, what); s.Attractor && !r.HasFibre() {
			return errorAt(given.line, "statistics.attractor is the dimension of the attractor of F(x,y) = (T(x), G(x,y)), but the map has no G")
		}
		stored = s.Attractor
	}
	fmt.Fprintf(&r.out, "%s = %v\n", key, stored)
	return err
}

func (r *reader) readObservableList(list *value, key string) (names []string, stored string, err error) {
	names, stored, err = readList(list, key, "observable", r.observableNames())
	for _, o := range r.Observables {
		if o.HasY && slices.Contains(names, o.Name) {
			return nil, "", errorAt(list.line, "the observable %q contains y; a %s can be proved only for an observable in x alone", o.Name, key)
		}
	}
	return names, stored, err
}

// readList reads distinct names of observables or of parameters. It returns them sorted, and in the strict form.
func readList(list *value, key, noun string, known []string) (names []string, stored string, err error) {
	entries := list.items
	if entries == nil {
		entries = []*value{list}
	}
	if len(entries) == 0 {
		return nil, "", errorAt(list.line, "statistics.%s names no %s; name one, or leave the key out", key, noun)
	}
	for _, entry := range entries {
		if err := requireText(entry, "each entry of statistics."+key); err != nil {
			return nil, "", err
		}
		name := respellName(entry.text)
		switch {
		case !slices.Contains(known, name):
			return nil, "", errorAt(list.line, "statistics.%s names %q, which is not in [%ss]; %s", key, name, noun, suggest(name, known))
		case slices.Contains(names, name):
			return nil, "", errorAt(list.line, "statistics.%s names %q twice", key, name)
		}
		names = append(names, name)
	}
	slices.Sort(names)
	return names, `["` + strings.Join(names, `", "`) + `"]`, nil
}
