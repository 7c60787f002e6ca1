package problem

import (
	"fmt"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
)

// typedBranch is a branch with the table that it was read from.
type typedBranch struct {
	Branch
	*value
}

func (b typedBranch) domain() *value { return b.fields["domain"] }

func (r *reader) readBranches() error {
	list := r.root.fields["branch"]
	if list != nil && list.fields != nil { // one branch, in single brackets
		list = &value{items: []*value{list}}
	}
	if list == nil || len(list.items) == 0 {
		return errorAt(0, "the problem has no [[branch]]")
	}
	if len(list.items) > maxBranches {
		return errorAt(list.line, "there are more than %d branches", maxBranches)
	}
	branches := make([]typedBranch, len(list.items))
	for i, table := range list.items {
		branch, err := r.readBranch(table)
		if err != nil {
			return err
		}
		if branches[i] = (typedBranch{branch, table}); (branch.G == nil) != (branches[0].G == nil) {
			return errorAt(table.line, "only one of this branch and the one on line %d has a G; give G on all branches or on none", branches[0].line)
		}
	}
	slices.SortStableFunc(branches, func(a, b typedBranch) int {
		sign, _ := exact.Compare(a.Lo, b.Lo)
		return sign
	})
	if err := requireTiling(branches); err != nil {
		return err
	}
	for _, b := range branches {
		r.Branches = append(r.Branches, b.Branch)
		fmt.Fprintf(&r.out, "\n[[branch]]\ndomain = [%s, %s]\n", quote(b.domain().items[0].text), quote(b.domain().items[1].text))
		r.write("T", b.fields["T"].text)
		if b.G != nil {
			r.write("G", b.fields["G"].text)
		}
		if b.Mod1 {
			r.out.WriteString("mod1 = true\n")
		}
	}
	return nil
}

func (r *reader) readBranch(table *value) (b Branch, err error) {
	if err := requireTable(table, "[[branch]]", "domain", "T", "G", "mod1"); err != nil {
		return b, err
	}
	for _, key := range []string{"domain", "T"} {
		if table.fields[key] == nil {
			return b, errorAt(table.line, "this branch has no %s", key)
		}
	}
	if b.Lo, b.Hi, err = r.readDomain(table.fields["domain"]); err != nil {
		return b, err
	}
	if b.T, _, err = r.formula(table.fields["T"], "T", formula.Scope{X: true}); err != nil {
		return b, err
	}
	if g := table.fields["G"]; g != nil {
		var shape formula.Shape
		if b.G, shape, err = r.formula(g, "G", formula.Scope{X: true, Y: true}); err != nil {
			return b, err
		}
		r.needsPlane = r.needsPlane || !shape.AffineInY
	}
	if flag := table.fields["mod1"]; flag != nil {
		word := strings.ToLower(strings.TrimSpace(flag.text))
		if b.Mod1 = word == "true"; !b.Mod1 && word != "false" {
			return b, errorAt(flag.line, "mod1 must be true or false")
		}
	}
	return b, nil
}

func (r *reader) readDomain(domain *value) (lo, hi exact.Number, err error) {
	if len(domain.items) != 2 {
		return lo, hi, errorAt(domain.line, `a domain is two numbers, as in ["0", "1/2"]; a decimal comma would split one in two`)
	}
	if lo, err = r.constant(domain.items[0], "domain"); err != nil {
		return lo, hi, err
	}
	if hi, err = r.constant(domain.items[1], "domain"); err != nil {
		return lo, hi, err
	}
	if sign, _ := exact.Compare(lo, hi); sign >= 0 {
		err = errorAt(domain.line, "the domain is empty: %s is not below %s", domain.items[0].text, domain.items[1].text)
	}
	return lo, hi, err
}

// requireTiling checks that sorted branches meet end to end, from 0 to 1.
func requireTiling(branches []typedBranch) error {
	reached, text := exact.Int(0), "0"
	for i, b := range branches {
		line, start := b.domain().line, b.domain().items[0].text
		switch sign, decided := exact.Compare(b.Lo, reached); {
		case !decided:
			return errorAt(line, "cannot decide whether %s equals %s, where the domain should start; write the two alike", start, text)
		case sign > 0:
			return errorAt(line, "there is a gap between domains: no branch covers (%s, %s)", text, start)
		case sign < 0 && i == 0:
			return errorAt(line, "the domain starts at %s, outside [0,1]", start)
		case sign < 0:
			return errorAt(line, "the domains overlap: this one starts at %s, and the one on line %d ends at %s", start, branches[i-1].domain().line, text)
		}
		reached, text = b.Hi, b.domain().items[1].text
	}
	line := branches[len(branches)-1].domain().line
	switch sign, decided := exact.Compare(reached, exact.Int(1)); {
	case sign < 0:
		return errorAt(line, "there is a gap after the last domain: no branch covers (%s, 1)", text)
	case sign > 0 || !decided:
		return errorAt(line, "the last domain ends at %s; it must end at 1", text)
	}
	return nil
}
