package problem

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

const maxRanges = 4

// Range is a parameter that is given as CENTRE ± RADIUS. In the problem's formulas it is an exact.Parameter.
type Range struct {
	Name, CentreText string
	Centre, Radius   interval.Interval
}

var (
	plusMinus = regexp.MustCompile(`±|\+/-`)
	// sumOutside matches a sum or a difference, once all that is in parentheses has been taken out.
	sumOutside, parenthesised = regexp.MustCompile(`[\w.] *[+-]`), regexp.MustCompile(`\([^()]*\)`)
	exponentSign              = regexp.MustCompile(`(\b\d+\.?\d*|\.\d+)[eE][+-]`)
)

// definition reads the value of a parameter, and leaves its text in the strict form.
func (r *reader) definition(name string, v *value) (exact.Number, error) {
	text := likeSigns.Replace(plain(v.text))
	parts, uses := plusMinus.Split(text, -1), r.rangeUses
	if len(parts) == 1 {
		if strings.Contains(text, "+-") {
			r.Warnings = append(r.Warnings, fmt.Sprintf(`in %s = %.80q, "+-" adds a negative number; for a range write "±" or "+/-"`, name, text))
		}
		n, err := r.constant(v, name)
		r.varies[name] = r.rangeUses > uses
		return n, err
	}
	refuse := func(cause string) (exact.Number, error) {
		return exact.Number{}, errorAt(v.line, "%s = %.80q: %s", name, text, cause)
	}
	if len(parts) > 2 || strings.Count(parts[0], "(") != strings.Count(parts[0], ")") || strings.TrimSpace(parts[0]) == "" || strings.TrimSpace(parts[1]) == "" {
		return refuse("write a range as CENTRE ± RADIUS, with nothing round it; another parameter can then use it in a formula")
	}
	if share, found := strings.CutSuffix(strings.TrimSpace(parts[1]), "%"); found {
		centre := strings.TrimSpace(parts[0])
		return refuse(fmt.Sprintf("a radius is a distance from the centre, and not a percentage; for that share of the centre write %q",
			fmt.Sprintf("%s ± abs(%[1]s)*%s/100", centre, strings.TrimSpace(share))))
	}
	centreText, radiusText := &value{line: v.line, text: parts[0]}, &value{line: v.line, text: parts[1]}
	centre, err := r.constant(centreText, "the centre of "+name)
	if err != nil {
		return centre, err
	}
	radius, err := r.constant(radiusText, "the radius of "+name)
	values := centre.Enclosure().Widen(radius.Enclosure().Hi)
	switch {
	case err != nil:
		return radius, err
	case isSum(radiusText.text):
		return refuse("this does not show where the radius ends; write it in parentheses, or put the sum before the ±")
	case r.rangeUses > uses:
		return refuse("the centre and the radius of a range must not depend on another range")
	case !(radius.Enclosure().Lo > 0):
		return refuse("the radius must be positive; for a single value, leave the ± out")
	case !values.IsFinite():
		return refuse("the range is too large for 64-bit floats")
	case len(r.Ranges) == maxRanges:
		return refuse(fmt.Sprintf("at most %d parameters can be ranges", maxRanges))
	}
	if r.narrowest {
		values = centre.Enclosure()
	}
	v.text, r.varies[name] = centreText.text+" ± "+radiusText.text, true
	r.Ranges = append(r.Ranges, Range{name, centreText.text, centre.Enclosure(), radius.Enclosure()})
	return exact.Parameter(name, values), nil
}

// isSum reports whether the outermost operation of a strict formula is + or −.
func isSum(text string) bool {
	text = exponentSign.ReplaceAllString(text, "1")
	for parenthesised.MatchString(text) {
		text = parenthesised.ReplaceAllString(text, "1")
	}
	return sumOutside.MatchString(text)
}

// Varies reports whether an end of the axis depends on a range.
func (a Axis) Varies() bool { return a.Origin.HasParameter() || a.Length.HasParameter() }

// Radii returns the settings that give each range another radius. An empty radius leaves the centre alone.
func (p *Problem) Radii(radius func(Range) string) (settings []string) {
	for _, r := range p.Ranges {
		settings = append(settings, strings.TrimSuffix(r.Name+"="+r.CentreText+" ± "+radius(r), " ± "))
	}
	slices.Sort(settings)
	return settings
}

// WithRadii returns the problem with those settings.
func (p *Problem) WithRadii(radius func(Range) string) (*Problem, error) {
	return parse(p.Name, p.stored, p.Radii(radius), false)
}

// Shifted returns the problem in which a parameter with one value has a further term, such as "+ 1/8".
func (p *Problem) Shifted(name, term string) (*Problem, error) {
	i := slices.IndexFunc(p.definitions, func(d [2]string) bool { return d[0] == name })
	return parse(p.Name, p.stored, []string{fmt.Sprintf("%s=(%s) %s", name, p.definitions[i][1], term)}, false)
}

// Narrowest returns the problem in which each range is still a symbol, but one for its centre only. So no tie is found that
// holds at that value alone.
func (p *Problem) Narrowest() (*Problem, error) { return parse(p.Name, p.stored, nil, true) }
