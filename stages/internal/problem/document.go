package problem

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/pelletier/go-toml/v2/unstable"
)

// value is a TOML value with the line on which it is set. It is a table if fields is not nil, an array if
// items is not nil, and otherwise text.
type value struct {
	line   int
	key    string // as it was typed
	text   string
	items  []*value
	fields map[string]*value
}

func newTable(line int) *value { return &value{line: line, fields: map[string]*value{}} }

func (v *value) keys() []string { return slices.Sorted(maps.Keys(v.fields)) }

// document builds values from the expressions of a TOML parser.
type document struct {
	parser   unstable.Parser
	newlines []int // offsets
}

func readDocument(text string) (*value, error) {
	text, err := quoteBareWords(text)
	if err != nil {
		return nil, err
	}
	d := &document{}
	for offset, c := range []byte(text) {
		if c == '\n' {
			d.newlines = append(d.newlines, offset)
		}
	}
	d.parser.Reset([]byte(text))
	root := newTable(0)
	for table := root; d.parser.NextExpression(); {
		if expression := d.parser.Expression(); expression.Kind == unstable.KeyValue {
			err = d.assign(table, expression)
		} else {
			table, err = d.openTable(root, expression)
		}
		if err != nil {
			return nil, err
		}
	}
	if err := d.parser.Error(); err != nil {
		line := 0
		if syntax := new(*unstable.ParserError); errors.As(err, syntax) {
			line = d.lineAt(cap(d.parser.Data()) - cap((*syntax).Highlight))
		}
		return nil, errorAt(line, "this is not TOML: %v", err)
	}
	return root, nil
}

func (d *document) lineAt(offset int) int {
	before, _ := slices.BinarySearch(d.newlines, offset)
	return before + 1
}

// walk follows a dotted key from table, and returns the table that holds its last part.
func (d *document) walk(table *value, node *unstable.Node) (holder *value, typed string, line int, err error) {
	var key string
	for parts := node.Key(); parts.Next(); {
		typed = plain(string(parts.Node().Data))
		key, line = respellName(typed), d.lineAt(int(parts.Node().Raw.Offset))
		if parts.IsLast() {
			break
		}
		if table.fields[key] == nil {
			table.fields[key] = newTable(line)
		}
		if table = table.fields[key]; table.fields == nil {
			return nil, "", 0, errorAt(line, "%q is not a table", key)
		}
	}
	return table, typed, line, nil
}

func (d *document) openTable(root *value, header *unstable.Node) (*value, error) {
	holder, key, line, err := d.walk(root, header)
	if err != nil {
		return nil, err
	}
	key = respellName(key)
	table, earlier := newTable(line), holder.fields[key]
	switch {
	case header.Kind == unstable.ArrayTable && earlier == nil:
		holder.fields[key] = &value{line: line, items: []*value{table}}
	case header.Kind == unstable.ArrayTable && earlier.items != nil:
		earlier.items = append(earlier.items, table)
	case earlier == nil:
		holder.fields[key] = table
	case key == "branch":
		return nil, errorAt(line, "start each branch with [[branch]], in double brackets")
	default:
		return nil, errorAt(line, "%q is already set on line %d", key, earlier.line)
	}
	return table, nil
}

func (d *document) assign(table *value, pair *unstable.Node) error {
	holder, typed, line, err := d.walk(table, pair)
	if err != nil {
		return err
	}
	key := respellName(typed)
	if earlier := holder.fields[key]; earlier != nil {
		return errorAt(line, "%q is already set on line %d", key, earlier.line)
	}
	if holder.fields[key], err = d.value(pair.Value(), line); err == nil {
		holder.fields[key].key = typed
	}
	return err
}

func (d *document) value(node *unstable.Node, line int) (*value, error) {
	result := &value{line: line}
	switch node.Kind { //nolint:exhaustive // every other value was quoted, and is text
	case unstable.Array:
		result.items = []*value{}
		for children := node.Children(); children.Next(); {
			item, err := d.value(children.Node(), line)
			if err != nil {
				return nil, err
			}
			result.items = append(result.items, item)
		}
	case unstable.InlineTable:
		result = newTable(line)
		for children := node.Children(); children.Next(); {
			if err := d.assign(result, children.Node()); err != nil {
				return nil, err
			}
		}
	default:
		result.text = string(node.Data)
	}
	return result, nil
}

// override applies NAME=VALUE: to a parameter that the file defines, or to a key of [grid] or [accuracy].
func override(root *value, assignment string) error {
	name, text, found := strings.Cut(assignment, "=")
	if !found {
		return errorAt(0, "the setting %q is not of the form NAME=VALUE", assignment)
	}
	section, key, dotted := strings.Cut(respellName(name), ".")
	if parameters := root.fields["parameters"]; section == "open" && !dotted && (parameters == nil || parameters.fields[section] == nil) {
		root.fields[section] = &value{key: section, text: text}
		return nil
	}
	if !dotted {
		section, key = "parameters", section
	}
	if root.fields[section] == nil {
		root.fields[section] = newTable(0)
	}
	table := root.fields[section]
	if table.fields == nil || section == "parameters" && table.fields[key] == nil {
		return errorAt(0, "cannot set %q, which is not a parameter of this problem; %s", name, suggest(key, table.keys()))
	}
	table.fields[key] = &value{key: cmp.Or(table.fields[key], &value{}).key, text: text}
	return nil
}
