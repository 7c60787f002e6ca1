package problem

import (
	"fmt"
	"slices"
	"strings"
)

const maxLag = 1000

// Statistics holds the table [statistics].
type Statistics struct {
	Variance []string // names of observables in x alone, sorted
	Lags     int      // correlations are wanted at the lags 0 to Lags − 1; 0 if none are
}

func (r *reader) readStatistics() error {
	table, err := r.section("statistics", "variance", "correlations")
	if err != nil || len(table.fields) == 0 {
		return err
	}
	list := table.fields["variance"]
	if list == nil {
		return errorAt(table.fields["correlations"].line, `correlations are given for the observables that variance lists; add variance = ["NAME"]`)
	}
	if err := r.readVariance(list); err != nil {
		return err
	}
	given := table.fields["correlations"]
	if given == nil {
		return nil
	}
	lag, err := r.wholeNumber(given, "statistics.correlations", 0, maxLag)
	r.Statistics.Lags = lag + 1
	fmt.Fprintf(&r.out, "correlations = %d\n", lag)
	return err
}

func (r *reader) readVariance(list *value) error {
	entries := list.items
	if entries == nil {
		entries = []*value{list}
	}
	if len(entries) == 0 {
		return errorAt(list.line, "statistics.variance names no observable; name one, or leave [statistics] out")
	}
	var known, names []string
	for _, observable := range r.Observables {
		known = append(known, observable.Name)
	}
	for _, entry := range entries {
		if err := requireText(entry, "each entry of statistics.variance"); err != nil {
			return err
		}
		name := respellName(entry.text)
		switch index := slices.Index(known, name); {
		case index < 0:
			return errorAt(list.line, "statistics.variance names %q, which is not in [observables]; %s", name, suggest(name, known))
		case slices.Contains(names, name):
			return errorAt(list.line, "statistics.variance names %q twice", name)
		case r.Observables[index].HasY:
			return errorAt(list.line, "the observable %q contains y; a variance can be proved only for an observable in x alone", name)
		}
		names = append(names, name)
	}
	slices.Sort(names)
	r.Statistics.Variance = names
	fmt.Fprintf(&r.out, "variance = [\"%s\"]\n", strings.Join(names, `", "`))
	return nil
}
