package problem

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

// table is a TOML table. Decoding into a struct would ignore the case of keys.
type table = map[string]any

// reader keeps the first error. After it, the values read mean nothing.
type reader struct {
	*Problem
	err        error
	scope      formula.Scope
	parameters table
	values     map[string]exact.Number // undefined while a parameter is being read
	copies     int                     // counts towards maxCopies

	family    *Family         // nil unless one is being read
	atCentre  bool            // a range stands for its centre
	varies    map[string]bool // the parameters that are ranges or depend on one
	rangeUses int             // how often one of those has been looked up
}

// parameter returns the value of a parameter, which it reads on first use.
func (r *reader) parameter(name string) (exact.Number, error) {
	value, started := r.values[name]
	switch {
	case r.parameters[name] == nil:
		return value, fmt.Errorf("unknown name %.40q", name)
	case !started:
		r.values[name] = exact.Number{}
		if value = r.definition(name); r.family != nil && r.family.Name == name {
			value = r.family.vary(value)
		}
		r.values[name] = value
	case !value.Defined():
		return value, errors.New(name + " depends on itself")
	}
	if r.varies[name] {
		r.rangeUses++
	}
	return value, r.err
}

func (r *reader) formula(where string, value any) *formula.Expr {
	if text := required[string](r, where, value); r.err == nil {
		e, err := r.scope.Parse(text)
		if err == nil {
			return e
		}
		r.failf("%s: %w", where, err)
	}
	return formula.Constant(exact.Number{})
}

func (r *reader) constant(where string, value any) exact.Number {
	c := r.formula(where, value).Value()
	if !c.Defined() {
		r.failf("%s must not contain x or y", where)
	}
	return c
}

// names returns the keys of t in order, and refuses those that are not names.
func (r *reader) names(where string, t table) []string {
	names := slices.Sorted(maps.Keys(t))
	if len(names) > maxNames {
		r.failf("there are more than %d %s", maxNames, where)
		return nil
	}
	for _, name := range names {
		if !formula.IsName(name) {
			r.failf("%s: %.40q is not a name", where, name)
		}
	}
	return names
}

// firstFormat holds the keys that format 1 does not have.
var firstFormat = map[string]int{
	"fibre": 2, "wrap": 2, "statistics": 2,
	"width": 3, "open": 3, "holes": 3, "noise": 3, "entropy": 3, "attractor": 3, "pressure": 3, "eigenvalues": 3, "response": 3,
}

func (r *reader) allow(where string, t table, keys ...string) {
	for _, key := range slices.Sorted(maps.Keys(t)) {
		if !slices.Contains(keys, key) || r.Format < firstFormat[key] {
			r.failf("%s has the unknown key %.40q", where, key)
		}
	}
}

func (r *reader) failf(format string, arguments ...any) {
	if r.err == nil {
		r.err = fmt.Errorf(format, arguments...)
	}
}

func optional[T any](r *reader, where string, value any) T {
	typed, ok := value.(T)
	if !ok && value != nil {
		r.failf("%s has the wrong type", where)
	}
	return typed
}

func required[T any](r *reader, where string, value any) T {
	if value == nil {
		r.failf("%s is missing", where)
	}
	return optional[T](r, where, value)
}
