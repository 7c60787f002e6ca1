package problem

import "github.com/ergocert/ergocert/stages/internal/formula"

func (r *reader) readObservables() error {
	r.pastMap = true
	table, err := r.section("observables")
	if err != nil {
		return err
	}
	for _, name := range table.keys() {
		definition := table.fields[name]
		if err := requireName(name, definition); err != nil {
			return err
		}
		o, err := r.readObservable(name, definition)
		if err != nil {
			return err
		}
		r.Observables, r.needsPlane = append(r.Observables, o), r.needsPlane || o.HasY
		r.write(name, definition.text)
	}
	return nil
}

// readObservable reads a formula, once for each branch if it contains T or T'.
func (r *reader) readObservable(name string, definition *value) (Observable, error) {
	o := Observable{Name: name}
	for i, b := range r.Branches {
		usesMap := false
		e, shape, err := r.formula(definition, name, formula.Scope{X: true, Y: r.HasFibre(), Map: func(word string) *formula.Expr {
			if word == "T" && r.parameters.fields[word] != nil {
				return nil
			}
			switch usesMap = true; {
			case word == "T'":
				return b.T.DX()
			case b.Mod1:
				return b.T.Wrapped(r.Frame.X.affine())
			}
			return b.T
		}})
		if i == 0 {
			o.Formula, o.HasY = e, shape.HasY
		}
		if err != nil || !usesMap {
			return o, err
		}
		if o.ByBranch, r.copies = append(o.ByBranch, e), r.copies+1; r.copies > maxCopies {
			return o, errorAt(definition.line, "the observables that contain T, times the branches, are more than the limit of %d", maxCopies)
		}
	}
	return o, nil
}
