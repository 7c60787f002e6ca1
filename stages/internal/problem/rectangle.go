package problem

import (
	"fmt"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// readEnds reads the two ends of a domain or of the fibre.
func (r *reader) readEnds(ends *value, what string) (lo, hi exact.Number, err error) {
	if len(ends.items) != 2 {
		return lo, hi, errorAt(ends.line, `a %s is two numbers, as in ["0", "1/2"]; a decimal comma would split one in two`, what)
	}
	if lo, err = r.constant(ends.items[0], what); err != nil {
		return lo, hi, err
	}
	if hi, err = r.constant(ends.items[1], what); err != nil {
		return lo, hi, err
	}
	if sign, _ := exact.Compare(lo, hi); sign >= 0 {
		err = errorAt(ends.line, "the %s is empty: %s is not below %s", what, ends.items[0].text, ends.items[1].text)
	}
	return lo, hi, err
}

// requireTiling checks that sorted branches meet end to end, or in an open map do not overlap.
func (r *reader) requireTiling(branches []typedBranch) error {
	for i, b := range branches[1:] {
		before := branches[i]
		line, start, reached := b.domain().line, b.domain().items[0].text, before.domain().items[1].text
		var cause string
		switch sign, decided := exact.Compare(b.Lo, before.Hi); {
		case !decided:
			cause = fmt.Sprintf("cannot decide whether %s equals %s, where the domain should start; write the two alike", start, reached)
		case sign > 0 && !r.Open:
			cause = fmt.Sprintf("there is a gap between domains: no branch covers (%s, %s); if orbits are to escape there, put open = true at the top of the file", reached, start)
		case sign < 0:
			cause = fmt.Sprintf("the domains overlap: this one starts at %s, and the one on line %d ends at %s", start, before.domain().line, reached)
		default:
			continue
		}
		return errorAt(line, "%s", r.withDecimals(cause, b.Lo.Sub(before.Hi).Enclosure().Mid()))
	}
	return nil
}

// axis makes the axis between two ends, which were read from these values.
func (r *reader) axis(lo, hi exact.Number, from, to *value) (Axis, error) {
	a := Axis{Origin: lo, Length: hi.Sub(lo), lo: from.text, hi: to.text}
	if a.IsUnit() {
		return unitAxis, nil
	}
	if length := a.Length.Enclosure(); !(length.Lo > 1e-100 && length.Hi < 1e100) {
		return a, errorAt(to.line, "the length of %s must lie between 1e-100 and 1e100", a)
	}
	return a, nil
}

// readFibre reads the range of y. The strict form has it on its second line, before any table.
func (r *reader) readFibre() error {
	ends := r.root.fields["fibre"]
	if r.FibreGiven = ends != nil; !r.FibreGiven {
		return nil
	}
	if !r.HasFibre() {
		return errorAt(ends.line, "fibre is the range of y, but the map has no G")
	}
	lo, hi, err := r.readEnds(ends, "fibre")
	if err != nil {
		return err
	}
	r.Frame.Y, err = r.axis(lo, hi, ends.items[0], ends.items[1])
	return err
}

func fibreLine(lo, hi string) string { return fmt.Sprintf("fibre = [%s, %s]\n", quote(lo), quote(hi)) }

// WithFibre returns the problem with y between two constant formulas. Its fibre must not have been given.
func (p *Problem) WithFibre(lo, hi string) (*Problem, error) {
	with, err := parse(p.Name, slices.Concat([]byte(fibreLine(lo, hi)), p.stored), nil, false)
	if err != nil {
		return nil, err
	}
	changed := *p // what the strict form drops, such as a warning, stays
	changed.Frame, changed.Branches, changed.Observables, changed.FibreGiven = with.Frame, with.Branches, with.Observables, true
	changed.stored = with.stored
	return &changed, nil
}

// conjugate takes the branches and the observables from the user's rectangle to the unit square.
func (r *reader) conjugate() error {
	if r.Frame.X.IsUnit() && r.Frame.Y.IsUnit() {
		return nil
	}
	x, y := r.Frame.X.affine(), r.Frame.Y.affine()
	for i := range r.Branches {
		b := &r.Branches[i]
		b.Lo, b.Hi = r.Frame.X.ToUnit(b.Lo), r.Frame.X.ToUnit(b.Hi)
		domain := interval.Hull(b.Lo.Enclosure(), b.Hi.Enclosure())
		if b.T = b.T.Rescaled(x, y, x, domain); b.G != nil {
			b.G = b.G.Rescaled(x, y, y, domain)
		}
	}
	r.Branches[0].Lo, r.Branches[len(r.Branches)-1].Hi = exact.Int(0), exact.Int(1)
	for i, observable := range r.Observables {
		r.Observables[i].Formula = observable.Formula.Rescaled(x, y, unitAxis.affine(), interval.New(0, 1))
		for j, e := range observable.ByBranch {
			observable.ByBranch[j] = e.Rescaled(x, y, unitAxis.affine(), interval.Hull(r.Branches[j].Lo.Enclosure(), r.Branches[j].Hi.Enclosure()))
		}
	}
	return nil
}

func (a Axis) affine() formula.Affine { return formula.Affine{Origin: a.Origin, Length: a.Length} }
