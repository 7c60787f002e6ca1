package problem

import (
	"bytes"
	"fmt"

	"github.com/pelletier/go-toml/v2"

	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

// MaxPieces is the most pieces that a map may have, after its branches are split.
const MaxPieces = 1024

// How Problem.Text says that a branch has mod1, or wrap.
const (
	ModuloOne    = ", modulo 1"
	ModuloLength = ", modulo the length of the interval"
)

const (
	maxFileSize = 1 << 20
	maxLag      = 1000
	maxCopies   = 4096 // of observables that contain T, one for each branch
	maxNames    = 256  // of parameters, and of observables
	// maxStructure limits the characters that can open a key, a table or an array.
	// The TOML reader takes quadratic time in their number.
	maxStructure = 1 << 15
)

// Parse reads a problem that is stored in the given version of the format.
func Parse(content []byte, format int) (*Problem, error) {
	p, err := parse(content, format, false, nil)
	if err != nil || len(p.Ranges) == 0 {
		return p, err
	}
	p.needsPlane = false
	if p.Centre, err = parse(content, format, true, nil); err != nil {
		return nil, fmt.Errorf("at the centre of the ranges: %w", err)
	}
	return p, nil
}

// parse takes each range for its centre if atCentre is true, and otherwise for a symbol. So it does the parameter of a family.
func parse(content []byte, format int, atCentre bool, family *Family) (*Problem, error) {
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
	r := &reader{Problem: &Problem{Format: format, content: content}, values: map[string]exact.Number{}, varies: map[string]bool{}, atCentre: atCentre, family: family}
	r.scope = formula.Scope{Parameter: r.parameter, Further: format >= 2}
	r.allow("the problem", file, "name", "fibre", "open", "holes", "noise", "parameters", "branch", "observables", "statistics", "accuracy", "grid", "metadata")
	r.Name = required[string](r, "name", file["name"])
	r.parameters = optional[table](r, "parameters", file["parameters"])
	for _, name := range r.names("parameters", r.parameters) {
		if formula.IsReserved(name) {
			r.failf("parameters: the name %s is reserved", name)
		}
		_, _ = r.parameter(name) // its error is in r.err
		r.say("%s = %s", name, r.parameters[name])
	}
	r.holes(file["open"], file["holes"])
	if r.branches(required[[]any](r, "branch", file["branch"])); r.err != nil {
		return nil, r.err
	}
	r.fibre(file["fibre"])
	r.noise(file["noise"])
	r.observables(optional[table](r, "observables", file["observables"]))
	r.Grid = r.grid(optional[table](r, "grid", file["grid"]))
	if r.unusedTables(file); r.err != nil {
		return nil, r.err
	}
	r.needsPlane = r.HasFibre() && (r.needsPlane || r.Grid.X > 0 || r.Grid.Y > 0 || r.Grid.Steps > 0)
	r.conjugate()
	if r.statistics(optional[table](r, "statistics", file["statistics"])); r.err != nil {
		return nil, r.err
	}
	return r.Problem, nil
}

func (r *reader) say(format string, arguments ...any) {
	r.Text = append(r.Text, fmt.Sprintf(format, arguments...))
}

// interval reads two constants in increasing order, and returns them with their text.
func (r *reader) interval(where string, value any) (lo, hi exact.Number, text string) {
	ends := required[[]any](r, where, value)
	if len(ends) != 2 {
		r.failf("%s must have two ends", where)
		return lo, hi, ""
	}
	lo, hi = r.constant(where, ends[0]), r.constant(where, ends[1])
	if order, _ := exact.Compare(lo, hi); order >= 0 {
		r.failf("%s is not proved to end after it starts", where)
	}
	return lo, hi, fmt.Sprintf("%s, %s", ends...)
}

func (r *reader) branches(entries []any) {
	if len(entries) == 0 || len(entries) > MaxPieces {
		r.failf("the problem must have from 1 to %d branches", MaxPieces)
		return
	}
	lengthOne := false
	for i, entry := range entries {
		where := fmt.Sprintf("branch %d", i+1)
		b, mod1 := r.branch(where, required[table](r, where, entry))
		if lengthOne = lengthOne || mod1; i > 0 && !r.follows(r.Branches[i-1].Hi, b.Lo) {
			r.failf("%s: the domains must tile an interval in order, but this one is not proved to start at %.40s", where, r.Branches[i-1].Hi)
		}
		if r.Branches = append(r.Branches, b); (b.G == nil) != (r.Branches[0].G == nil) {
			r.failf("%s: G must be on all branches or on none", where)
		}
	}
	start := r.Branches[0].Lo
	r.Frame.X = formula.Axis{Start: start, Length: r.Branches[len(entries)-1].Hi.Sub(start)}
	switch {
	case r.Format < 2 && !r.Frame.X.IsUnit():
		r.failf("in format 1 the domains must tile [0,1], but they are not proved to start at 0 and end at 1")
	case lengthOne && !r.Frame.X.Length.Sub(exact.Int(1)).IsZero():
		r.failf("mod1 needs an interval of length 1")
	}
}

// follows reports whether a domain may start at lo, after one that ends at reached.
func (r *reader) follows(reached, lo exact.Number) bool {
	if lo.Sub(reached).IsZero() {
		return true
	}
	order, _ := exact.Compare(reached, lo)
	return r.Open && order < 0
}

// branch also reports whether the branch asks for the length 1.
func (r *reader) branch(where string, t table) (b Branch, mod1 bool) {
	r.allow(where, t, "domain", "T", "G", "mod1", "wrap")
	var domain string
	b.Lo, b.Hi, domain = r.interval(where+": domain", t["domain"])
	if b.T = r.formula(where+": T", t["T"]); b.T.HasY() {
		r.failf("%s: T contains y", where)
	}
	line := fmt.Sprintf("on (%s): T = %s", domain, t["T"])
	mod1 = optional[bool](r, where+": mod1", t["mod1"])
	if b.Mod1 = optional[bool](r, where+": wrap", t["wrap"]) || mod1; mod1 {
		line += ModuloOne
	} else if b.Mod1 {
		line += ModuloLength
	}
	if t["G"] != nil {
		b.G, line = r.formula(where+": G", t["G"]), fmt.Sprintf("%s; G = %s", line, t["G"])
		r.needsPlane = r.needsPlane || !b.G.AffineInY()
	}
	r.say("%s", line)
	return b, mod1
}

func (r *reader) fibre(value any) {
	lo, hi, text := exact.Int(0), exact.Int(1), "0, 1"
	if value != nil {
		lo, hi, text = r.interval("fibre", value)
	}
	if r.Frame.Y = (formula.Axis{Start: lo, Length: hi.Sub(lo)}); r.HasFibre() {
		r.say("y in [%s]", text)
	} else if value != nil {
		r.failf("there is a fibre, but the map has no G")
	}
}

func (r *reader) observables(t table) {
	for _, name := range r.names("observables", t) {
		o := r.observable(name, t[name])
		if o.Formula.HasY() && !r.HasFibre() {
			r.failf("observables.%s contains y, but the map has no G", name)
		}
		r.Observables, r.needsPlane = append(r.Observables, o), r.needsPlane || o.Formula.HasY()
		r.say("observable %s = %s", name, t[name])
	}
}

// observable reads a formula, once for each branch if it contains T or T'.
func (r *reader) observable(name string, text any) (o Observable) {
	defer func() { r.scope.Map = nil }()
	for i, b := range r.Branches {
		usesMap := false
		r.scope.Map = func(word string) *formula.Expr {
			if r.Format < 3 || word == "T" && r.parameters[word] != nil {
				return nil
			}
			switch usesMap = true; {
			case word == "T'":
				r.Branches[i].Slope = b.T.DX()
				return b.T.DX()
			case b.Mod1:
				return b.T.Wrapped(r.Frame.X)
			}
			return b.T
		}
		e := r.formula("observables."+name, text)
		if !usesMap || r.err != nil {
			return Observable{Name: name, Formula: e}
		}
		if o.ByBranch, r.copies = append(o.ByBranch, e), r.copies+1; r.copies > maxCopies {
			r.failf("the observables that contain T, times the branches, are more than %d", maxCopies)
		}
	}
	return Observable{name, o.ByBranch[0], o.ByBranch}
}

func (r *reader) grid(t table) Grid {
	r.allow("grid", t, "iterate", "density", "x", "y", "steps")
	setting := func(key string, limit int64) int { return r.count("grid."+key, t[key], limit) }
	return Grid{setting("iterate", 16), setting("density", 1<<24), setting("x", 1<<22), setting("y", 1<<22), setting("steps", 1000)}
}

// unusedTables checks the form of the tables on which no claim rests.
func (r *reader) unusedTables(file table) {
	accuracy := optional[table](r, "accuracy", file["accuracy"])
	keys := []string{"density", "width"}
	r.allow("accuracy", accuracy, keys...)
	for _, key := range keys {
		if accuracy[key] != nil {
			r.constant("accuracy."+key, accuracy[key])
		}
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
