package problem

import (
	"strings"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
)

const maxRanges = 4

// Range is a parameter that is stored as "CENTRE ± RADIUS".
type Range struct {
	Name   string
	Value  exact.Number // an exact.Parameter, which stands for every value in the range
	Radius ball.Upper   // at least RADIUS
}

// definition reads the value of a parameter.
func (r *reader) definition(name string) exact.Number {
	where, uses := "parameters."+name, r.rangeUses
	text, _ := r.parameters[name].(string)
	centreText, radiusText, isRange := strings.Cut(text, " ± ")
	if !isRange || r.Format < 2 {
		value := r.constant(where, r.parameters[name])
		r.varies[name] = r.rangeUses > uses
		return value
	}
	centre, radius := r.constant(where, centreText), r.constant(where, radiusText)
	switch sign, _ := radius.Sign(); {
	case r.rangeUses > uses:
		r.failf("%s: the centre and the radius must not depend on another range", where)
	case sign <= 0:
		r.failf("%s: the radius is not proved to be positive", where)
	case !r.constant(where, "0 - "+radiusText).Add(radius).IsZero(): // a reader would take 4 ± 3 - 2 for 2 ± 3
		r.failf("%s: a radius that is a sum must stand in parentheses", where)
	case len(r.Ranges) == maxRanges:
		r.failf("there are more than %d ranges", maxRanges)
	}
	if r.atCentre {
		return centre
	}
	value := exact.Parameter(centre.Ball().Widen(radius.Ball().Hi()))
	r.Ranges, r.varies[name] = append(r.Ranges, Range{name, value, radius.Ball().Hi()}), true
	return value
}
