package problem

import (
	"errors"
	"fmt"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
)

// formula reads v, and leaves its text in the strict spelling.
func (r *reader) formula(v *value, what string, scope formula.Scope) (*formula.Expr, formula.Shape, error) {
	if err := requireText(v, what); err != nil {
		return nil, formula.Shape{}, err
	}
	if plusMinus.MatchString(v.text) {
		return nil, formula.Shape{}, errorAt(v.line, "%s = %.80q: only a parameter can be a range; give it a name in [parameters]", what, v.text)
	}
	text, err := respell(v.text, r.declares)
	if err != nil {
		return nil, formula.Shape{}, errorAt(v.line, "%s = %.80q: %v", what, v.text, err)
	}
	v.text, scope.Lookup = text, r.lookup
	if !r.pastMap {
		r.noteDecimals(text)
	}
	e, shape, err := formula.Parse(text, scope)
	r.constants += shape.Constants
	switch {
	case err != nil && !errors.As(err, new(*Error)):
		err = errorAt(v.line, "%s = %.80q: %v%s", what, text, err, adviseOnFormula(err, what, scope))
	case err == nil && r.constants > maxConstants:
		err = errorAt(v.line, "with this formula the problem's constants pass the limit of %d bytes; use fewer, or shorter ones", maxConstants)
	}
	return e, shape, err
}

// adviseOnFormula adds what to do about a remainder, or about a y that stands where only x may.
func adviseOnFormula(err error, what string, scope formula.Scope) string {
	const fractionalPart = "for the fractional part of a term a, write a - floor(a)"
	switch remainder := errors.Is(err, formula.ErrRemainder); {
	case remainder && what == "T":
		return `; to take all of T modulo 1, end it with "mod 1", as in 2*x mod 1; on a longer interval, set wrap = true; ` + fractionalPart
	case remainder && what == "G":
		return "; G must contract each fibre with no jump in y, so y cannot wrap round. Leave the remainder out, and a range of y " +
			"that G keeps is found for you; for the fractional part of a term a in x alone, write a - floor(a)"
	case remainder:
		return "; " + fractionalPart
	case !scope.X || !errors.As(err, new(*formula.StrayVariableError)):
		return ""
	case what != "T":
		return ", as the map has no G"
	}
	return "; with a T that depends on y, the map is no skew product F(x,y) = (T(x), G(x,y)), which the method needs. " +
		"If it is y that expands and moves by itself, swap x and y in every formula"
}

// declares reports whether [parameters] has a key in exactly this spelling.
func (r *reader) declares(typed string) bool {
	definition := r.parameters.fields[respellName(typed)]
	return definition != nil && definition.key == typed
}

func (r *reader) constant(v *value, what string) (exact.Number, error) {
	e, _, err := r.formula(v, what, formula.Scope{})
	if err != nil {
		return exact.Number{}, err
	}
	n, _ := e.Value()
	return n, nil
}

func (r *reader) wholeNumber(v *value, what string, least, most int) (int, error) {
	n, err := r.constant(v, what)
	if err != nil {
		return 0, err
	}
	count, ok := n.SmallInt()
	if !ok || count < least || count > most {
		return 0, errorAt(v.line, "%s must be a whole number from %d to %d, not %.40s", what, least, most, v.text)
	}
	return count, nil
}

// lookup returns a parameter's value, which it reads on first use.
func (r *reader) lookup(name string) (exact.Number, error) {
	defer func() {
		if r.varies[name] {
			r.rangeUses++
		}
	}()
	if n, ok := r.Parameters[name]; ok {
		return n, nil
	}
	definition := r.parameters.fields[name]
	if definition == nil {
		return exact.Number{}, fmt.Errorf("%w %q; %s", formula.ErrUnknownName, name, adviseOnName(name, r.parameters.keys()))
	}
	if slices.Contains(r.resolving, name) {
		return exact.Number{}, fmt.Errorf("the parameter %s is defined in terms of itself", name)
	}
	r.resolving = append(r.resolving, name)
	n, err := r.definition(name, definition)
	r.Parameters[name] = n
	return n, err
}
