package problem

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/pelletier/go-toml/v2"

	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

// MaxPieces is the most pieces that a map may have, after mod1 splitting.
const MaxPieces = 1024

const (
	maxFileSize = 1 << 20
	maxNames    = 256 // of parameters, and of observables
	// maxStructure limits the characters that can open a key, a table or an array.
	// The TOML reader takes quadratic time in their number.
	maxStructure = 1 << 15
)

// table is a TOML table. Decoding into a struct would ignore the case of keys.
type table = map[string]any

// reader keeps the first error. After it, the values read mean nothing.
type reader struct {
	err        error
	scope      formula.Scope
	parameters table
	values     map[string]exact.Number // undefined while a parameter is being read
}

// Parse reads a stored problem.
func Parse(content []byte) (*Problem, error) {
	if len(content) > maxFileSize {
		return nil, fmt.Errorf("the problem is longer than %d bytes", maxFileSize)
	}
	if bytes.Count(content, []byte("="))+bytes.Count(content, []byte("["))+bytes.Count(content, []byte("{")) > maxStructure {
		return nil, fmt.Errorf("the problem has more than %d of the characters =, [ and {", maxStructure)
	}
	var file table
	if err := toml.Unmarshal(content, &file); err != nil {
		return nil, fmt.Errorf("the problem is not TOML: %w", err)
	}
	r := &reader{values: map[string]exact.Number{}}
	r.scope.Parameter = r.parameter
	r.allow("the problem", file, "name", "parameters", "branch", "observables", "accuracy", "grid", "metadata")
	p := &Problem{Name: required[string](r, "name", file["name"])}

	r.parameters = optional[table](r, "parameters", file["parameters"])
	for _, name := range r.names("parameters", r.parameters) {
		if formula.IsReserved(name) {
			r.failf("parameters: the name %s is reserved", name)
		} else if _, err := r.parameter(name); err != nil {
			r.failf("%w", err)
		}
	}
	if p.Branches = r.branches(required[[]any](r, "branch", file["branch"])); r.err != nil {
		return nil, r.err
	}
	observables := optional[table](r, "observables", file["observables"])
	for _, name := range r.names("observables", observables) {
		o := Observable{name, r.formula("observables."+name, observables[name])}
		if o.Formula.HasY() && !p.HasFibre() {
			r.failf("observables.%s contains y, but the map has no G", name)
		}
		p.Observables = append(p.Observables, o)
	}
	p.Grid = r.grid(optional[table](r, "grid", file["grid"]))
	r.unusedTables(file)
	if r.err != nil {
		return nil, r.err
	}
	return p, nil
}

func (r *reader) branches(entries []any) []Branch {
	if len(entries) == 0 || len(entries) > MaxPieces {
		r.failf("the problem must have from 1 to %d branches", MaxPieces)
		return nil
	}
	branches := make([]Branch, len(entries))
	reached := exact.Int(0)
	for i, entry := range entries {
		where := fmt.Sprintf("branch %d", i+1)
		t := required[table](r, where, entry)
		r.allow(where, t, "domain", "T", "G", "mod1")
		domain := required[[]any](r, where+": domain", t["domain"])
		if len(domain) != 2 {
			r.failf("%s: domain must have two ends", where)
			return nil
		}
		if !r.constant(where+": domain", domain[0]).Sub(reached).IsZero() {
			r.failf("%s: the domains must tile [0,1] in order, but this one is not proved to start at %.40s", where, reached)
		}
		b := Branch{Lo: reached, Hi: r.constant(where+": domain", domain[1])}
		if order, _ := exact.Compare(b.Lo, b.Hi); order >= 0 {
			r.failf("%s: the domain is not proved to end after it starts", where)
		}
		b.Mod1 = optional[bool](r, where+": mod1", t["mod1"])
		if b.T = r.formula(where+": T", t["T"]); b.T.HasY() {
			r.failf("%s: T contains y", where)
		}
		if t["G"] != nil {
			b.G = r.formula(where+": G", t["G"])
		}
		if branches[i], reached = b, b.Hi; (b.G == nil) != (branches[0].G == nil) {
			r.failf("%s: G must be on all branches or on none", where)
		}
	}
	if !reached.Sub(exact.Int(1)).IsZero() {
		r.failf("the last domain is not proved to end at 1")
	}
	return branches
}

func (r *reader) grid(t table) Grid {
	r.allow("grid", t, "iterate", "density", "x", "y", "steps")
	setting := func(key string, limit int64) int {
		n := optional[int64](r, "grid."+key, t[key])
		if t[key] != nil && (n < 1 || n > limit) {
			r.failf("grid.%s must be from 1 to %d", key, limit)
		}
		return int(n)
	}
	return Grid{setting("iterate", 16), setting("density", 1<<24), setting("x", 1<<22), setting("y", 1<<22), setting("steps", 1000)}
}

// unusedTables checks the form of the tables on which no claim rests.
func (r *reader) unusedTables(file table) {
	accuracy := optional[table](r, "accuracy", file["accuracy"])
	if r.allow("accuracy", accuracy, "density"); accuracy["density"] != nil {
		r.constant("accuracy.density", accuracy["density"])
	}
	metadata := optional[table](r, "metadata", file["metadata"])
	r.allow("metadata", metadata, "title", "licence", "description", "authors")
	for _, key := range []string{"title", "licence", "description"} {
		optional[string](r, "metadata."+key, metadata[key])
	}
	for _, author := range optional[[]any](r, "metadata.authors", metadata["authors"]) {
		required[string](r, "metadata.authors", author)
	}
}

// parameter returns the value of a parameter, which it reads on first use.
func (r *reader) parameter(name string) (exact.Number, error) {
	value, started := r.values[name]
	switch {
	case r.parameters[name] == nil:
		return value, fmt.Errorf("unknown name %.40q", name)
	case !started:
		r.values[name] = exact.Number{}
		value = r.constant("parameters."+name, r.parameters[name])
		r.values[name] = value
	case !value.Defined():
		return value, errors.New(name + " depends on itself")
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

func (r *reader) allow(where string, t table, keys ...string) {
	for _, key := range slices.Sorted(maps.Keys(t)) {
		if !slices.Contains(keys, key) {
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
