package problem

import (
	"fmt"
	"regexp"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
)

// typedBranch is a branch with the table that it was read from.
type typedBranch struct {
	Branch
	*value
	moduloOne bool // it says mod 1, and not only wrap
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
		if branches[i] = branch; (branch.G == nil) != (branches[0].G == nil) {
			return errorAt(table.line, "only one of this branch and the one on line %d has a G; give G on all branches or on none", branches[0].line)
		}
	}
	slices.SortStableFunc(branches, func(a, b typedBranch) int {
		sign, _ := exact.Compare(a.Lo, b.Lo)
		return sign
	})
	if err := r.requireTiling(branches); err != nil {
		return err
	}
	first, last := branches[0], branches[len(branches)-1]
	var err error
	if r.Frame.X, err = r.axis(first.Lo, last.Hi, first.domain().items[0], last.domain().items[1]); err != nil {
		return err
	}
	for _, b := range branches {
		b.stored = branchText{b.domain().items[0].text, b.domain().items[1].text, b.fields["T"].text, b.moduloOne}
		r.Branches = append(r.Branches, b.Branch)
		if err := r.writeBranch(b); err != nil {
			return err
		}
	}
	return nil
}

func (r *reader) readBranch(table *value) (b typedBranch, err error) {
	b.value = table
	if err := requireTable(table, "[[branch]]", "domain", "T", "G", "mod1", "wrap"); err != nil {
		return b, err
	}
	for _, key := range []string{"domain", "T"} {
		if table.fields[key] == nil {
			return b, errorAt(table.line, "this branch has no %s", key)
		}
	}
	if b.Lo, b.Hi, err = r.readEnds(b.domain(), "domain"); err != nil {
		return b, err
	}
	if err := b.readWrap(); err != nil {
		return b, err
	}
	if b.T, _, err = r.formula(table.fields["T"], "T", formula.Scope{X: true}); err != nil {
		return b, err
	}
	if g := table.fields["G"]; g != nil {
		var shape formula.Shape
		b.G, shape, err = r.formula(g, "G", formula.Scope{X: true, Y: true})
		r.needsPlane = r.needsPlane || !shape.AffineInY
	}
	return b, err
}

// modulo matches the end of a formula that is taken modulo 1.
var modulo = regexp.MustCompile(`\s*(?:\bmod\s+1|\(\s*mod\s+1\s*\))$`)

// readWrap reads the keys mod1 and wrap, and takes "mod 1" off the end of T.
func (b *typedBranch) readWrap() error {
	t := b.fields["T"]
	if text := plain(t.text); modulo.MatchString(text) {
		t.text, b.Mod1, b.moduloOne = modulo.ReplaceAllString(text, ""), true, true
	}
	var denied *value
	for _, key := range []string{"mod1", "wrap"} {
		flag := b.fields[key]
		if flag == nil {
			continue
		}
		switch set, err := truth(flag, key); {
		case err != nil:
			return err
		case set:
			b.Mod1, b.moduloOne = true, b.moduloOne || key == "mod1"
		default:
			denied = flag
		}
	}
	if b.Mod1 && denied != nil {
		return errorAt(denied.line, "%s is false, but this branch is also said to wrap round; keep one of the two", denied.key)
	}
	return nil
}

func (r *reader) writeBranch(b typedBranch) error {
	r.out.WriteString(b.stored.String())
	if b.G != nil {
		r.write("G", b.fields["G"].text)
	}
	switch x := r.Frame.X; {
	case b.moduloOne && !x.hasLengthOne():
		cause := fmt.Sprintf("mod 1 needs domains of total length 1, but they tile %s; to take T modulo that length, set wrap = true in its place", x)
		return errorAt(b.line, "%s", r.withDecimals(cause, x.Length.Enclosure().Mid()-1))
	case b.moduloOne || b.Mod1 && x.IsUnit():
		r.out.WriteString("mod1 = true\n")
	case b.Mod1:
		r.out.WriteString("wrap = true\n")
	}
	return nil
}
