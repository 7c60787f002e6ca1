package problem

import (
	"bytes"
	"fmt"
	"regexp"
)

var variableX = regexp.MustCompile(`\bx\b`)

// branchText is a branch as it is stored.
type branchText struct {
	lo, hi, t string
	moduloOne bool
}

func (b branchText) String() string {
	return fmt.Sprintf("\n[[branch]]\ndomain = [%s, %s]\nT = %s\n", quote(b.lo), quote(b.hi), quote(b.t))
}

// Pinned returns the problem in which T, on one branch, takes a value at one end by its very form, and that T as a user would
// write it. The value is level times the length of the interval above its start. T gains a linear term that is 0 at the
// other end, and is 0 everywhere if T had that value already.
func (p *Problem) Pinned(branch int, upper bool, level int) (_ *Problem, t string, err error) {
	old, axis := p.Branches[branch].stored, p.Frame.X
	end, other := old.lo, old.hi
	if upper {
		end, other = other, end
	}
	value := fmt.Sprintf("%d*(%s) - %d*(%s)", level, axis.hi, level-1, axis.lo)
	if level == 0 || level == 1 {
		value = []string{axis.lo, axis.hi}[level]
	}
	pinned := old
	pinned.t = fmt.Sprintf("%s + (%s - (%s))*(x - (%s))/(%s - (%[4]s))", old.t, value, variableX.ReplaceAllLiteralString(old.t, "("+end+")"), other, end)
	if t = pinned.t; old.moduloOne {
		t += " mod 1"
	}
	changed, err := Parse(p.Name, bytes.Replace(p.stored, []byte(old.String()), []byte(pinned.String()), 1), nil)
	return changed, t, err
}
