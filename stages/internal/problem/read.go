package problem

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/stages/internal/formula"
)

// reader fills a Problem from a document, section by section, and writes the strict form as it goes.
type reader struct {
	*Problem
	root       *value
	parameters *value
	resolving  []string // the parameters whose values wait for one another
	constants  int      // the bytes that count towards maxConstants
	copies     int      // counts towards maxCopies
	head       string   // the strict form of the keys open and holes
	out        strings.Builder
	pastMap    bool // the parameters, the branches and the fibre have been read

	varies    map[string]bool // the parameters that are ranges or depend on one
	rangeUses int             // how often one of those has been looked up
	narrowest bool            // whether each range stands for its centre
}

func (r *reader) read() (*Problem, error) {
	if err := requireTable(r.root, "the file", "name", "fibre", "open", "holes", "parameters", "branch", "noise", "observables", "accuracy", "grid", "statistics", "metadata"); err != nil {
		return nil, err
	}
	for _, section := range []func() error{
		r.readName, r.readParameters, r.readOpen, r.readBranches, r.readFibre, r.readHoles, r.readNoise, r.readObservables,
		r.readAccuracy, r.readGrid, r.readStatistics, r.readMetadata, r.store, r.conjugate,
	} {
		if err := section(); err != nil {
			return nil, err
		}
	}
	return r.Problem, nil
}

// store completes the strict form, which must keep the limits of docs/format.md.
func (r *reader) store() error {
	text := "name = " + quote(r.Name) + "\n"
	if y := r.Frame.Y; !y.IsUnit() {
		text += fibreLine(y.lo, y.hi)
	}
	text += r.head + r.out.String()
	switch {
	case len(text) > MaxBytes:
		return errorAt(0, "the problem is larger than the limit of %d bytes", MaxBytes)
	case strings.Count(text, "=")+strings.Count(text, "[")+strings.Count(text, "{") > maxMarks:
		return errorAt(0, "the problem has more than %d of the characters =, [ and {, those in its name and metadata included", maxMarks)
	}
	r.stored = []byte(text)
	return nil
}

// requirePlace refuses a key of the whole map that has been found inside a table.
func requirePlace(key string, v *value) error {
	if key == "fibre" || key == "open" || key == "holes" {
		return errorAt(v.line, "%s is for the whole map; put it at the top of the file, before any [table]", key)
	}
	return nil
}

// truth reads true or false. A key that is absent is false.
func truth(v *value, what string) (bool, error) {
	if v == nil {
		return false, nil
	}
	text := strings.ToLower(plain(v.text))
	if text != "true" && text != "false" {
		return false, errorAt(v.line, "%s must be true or false", what)
	}
	return text == "true", nil
}

// requireTable checks that v is a table, and that it has only the keys listed, if any are.
func requireTable(v *value, what string, keys ...string) error {
	if v.fields == nil {
		return errorAt(v.line, "%s must be a table", what)
	}
	for _, key := range v.keys() {
		if len(keys) > 0 && !slices.Contains(keys, key) {
			return cmp.Or(requirePlace(key, v.fields[key]), errorAt(v.fields[key].line, "unknown key %q in %s; %s", key, what, suggest(key, keys)))
		}
	}
	return nil
}

// section returns a table of the file, empty if it is absent, and starts it in the strict form.
func (r *reader) section(name string, keys ...string) (*value, error) {
	table := r.root.fields[name]
	if table == nil {
		return newTable(0), nil
	}
	if len(table.fields) > maxNames {
		return nil, errorAt(table.line, "[%s] has more than %d entries", name, maxNames)
	}
	if len(table.fields) > 0 {
		fmt.Fprintf(&r.out, "\n[%s]\n", name)
	}
	return table, requireTable(table, "["+name+"]", keys...)
}

func (r *reader) write(key, text string) { fmt.Fprintf(&r.out, "%s = %s\n", key, quote(text)) }

func requireText(v *value, what string) error {
	if v.fields != nil || v.items != nil {
		return cmp.Or(requirePlace(v.key, v), errorAt(v.line, "%s must be a single value", what))
	}
	if v.text == "true" {
		return requirePlace(v.key, v)
	}
	return nil
}

func (r *reader) readName() error {
	if name := r.root.fields["name"]; name != nil {
		if err := requireText(name, "name"); err != nil {
			return err
		}
		r.Name = name.text
	}
	return nil
}

func requireName(name string, v *value) error {
	if !validName.MatchString(name) {
		return errorAt(v.line, "the name %q must consist of letters, digits and _, and not start with a digit", name)
	}
	return nil
}

func (r *reader) readParameters() (err error) {
	if r.parameters, err = r.section("parameters"); err != nil {
		return err
	}
	for _, name := range r.parameters.keys() {
		definition := r.parameters.fields[name]
		if err := requireName(name, definition); err != nil {
			return err
		}
		if formula.IsReserved(name) {
			return errorAt(definition.line, "%q is built in, and cannot be a parameter", name)
		}
		if _, err := r.lookup(name); err != nil {
			return err
		}
		r.write(name, definition.text)
		r.definitions = append(r.definitions, [2]string{name, definition.text})
	}
	return nil
}

func (r *reader) readAccuracy() error {
	table, err := r.section("accuracy", "density", "width")
	if err != nil {
		return err
	}
	for _, key := range []string{"density", "width"} {
		wanted := table.fields[key]
		if wanted == nil {
			continue
		}
		n, err := r.constant(wanted, "accuracy."+key)
		if err != nil {
			return err
		}
		if !(n.Enclosure().Lo > 0) {
			return errorAt(wanted.line, "accuracy.%s must be positive, not %s", key, wanted.text)
		}
		if r.write(key, wanted.text); key == "width" {
			r.Width = n.Enclosure().Lo
		} else {
			r.Accuracy, r.AccuracyGiven = n.Enclosure().Hi, true
		}
	}
	return nil
}

func (r *reader) readGrid() error {
	keys := map[string]struct {
		into    *int
		limit   int
		ofPlane bool
	}{
		"iterate": {&r.Grid.Iterate, 16, false}, "density": {&r.Grid.Density, 1 << 24, false},
		"x": {&r.Grid.X, 1 << 22, true}, "y": {&r.Grid.Y, 1 << 22, true}, "steps": {&r.Grid.Steps, 1000, true},
	}
	table, err := r.section("grid", slices.Sorted(maps.Keys(keys))...)
	if err != nil {
		return err
	}
	for _, name := range table.keys() {
		key, given := keys[name], table.fields[name]
		count, err := r.wholeNumber(given, "grid."+name, 1, key.limit)
		if err != nil {
			return err
		}
		if key.ofPlane && !r.HasFibre() {
			return errorAt(given.line, "grid.%s concerns the square, but the map has no G", name)
		}
		*key.into, r.needsPlane = count, r.needsPlane || key.ofPlane
		fmt.Fprintf(&r.out, "%s = %d\n", name, count)
	}
	return nil
}

func (r *reader) readMetadata() error {
	table, err := r.section("metadata", "title", "authors", "licence", "license", "description")
	if err != nil {
		return err
	}
	if american := table.fields["license"]; american != nil {
		if table.fields["licence"] != nil {
			return errorAt(american.line, "give licence or license, not both")
		}
		table.fields["licence"] = american
		delete(table.fields, "license")
	}
	for _, key := range table.keys() {
		entries := []*value{table.fields[key]}
		if key == "authors" && entries[0].items != nil {
			entries = entries[0].items
		}
		quoted := make([]string, len(entries))
		for i, entry := range entries {
			if err := requireText(entry, "metadata."+key); err != nil {
				return err
			}
			quoted[i] = quote(entry.text)
		}
		text := strings.Join(quoted, ", ")
		if key == "authors" {
			text = "[" + text + "]"
		}
		fmt.Fprintf(&r.out, "%s = %s\n", key, text)
	}
	return nil
}
