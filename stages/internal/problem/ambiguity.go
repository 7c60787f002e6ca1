package problem

import (
	"fmt"
	"regexp"
	"strings"
)

const (
	raised   = `⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹`
	lowered  = `₀-₉`
	vulgar   = `¼-¾⅐-⅞`
	nameRune = `A-Za-zα-ω_`
)

// ambiguities are the spellings that have two readings, or none. The first group of a pattern is what to show.
var ambiguities = []struct {
	pattern *regexp.Regexp
	reason  string
}{
	{regexp.MustCompile(`(\d* *[` + raised + `]+ *[⁄∕/] *[` + lowered + raised + `]+|\d*[` + raised + `]+⁄\d*)`),
		"may be a mixed fraction or a power; write (3 + 1/2) or 3^(1/2)"},
	{regexp.MustCompile(`(\d+ *[` + vulgar + `]|\d+ +\d+⁄\d+)`),
		"may be a mixed fraction or a product; write (3 + 1/2) or 3*1/2"},
	{regexp.MustCompile(`([\^/√] *[-+]? *[\w.α-ω]+⁄[\w.α-ω]*|\d+⁄\d+ *[\^` + raised + `])`),
		"has a fraction slash that may bind first or last; write / with parentheses"},
	{regexp.MustCompile(`(.?[` + raised + `]+ *(?:[\d.^]+| [` + raised + `]+))`),
		"mixes superscripts with other digits or powers; write the power as in x^(2.5)"},
	{regexp.MustCompile(`((?:^|[^` + nameRune + lowered + `])[` + lowered + `]+|[` + lowered + `]+[\w.α-ω]+)`),
		"has a subscript that does not end a name"},
	{regexp.MustCompile(`^(\d{4}-\d\d-\d\d)(?:$|[T ]\d\d:)`),
		"is a date; for a difference, put blanks round each minus sign"},
}

// raisedPoint finds a dot between digits that is not set off by blanks, with the numbers on both sides.
var raisedPoint = regexp.MustCompile(`([\w.α-ω]*\d)(?: ?[·⋅∙]|[·⋅∙] )(\d[\d.]*)([\^` + raised + `]?)`)

func ambiguous(spelling, reason string) error {
	return fmt.Errorf("%.40q %s", strings.TrimSpace(spelling), reason)
}

// requireOneReading refuses a formula with a spelling whose meaning would have to be guessed.
func requireOneReading(text string) error {
	for _, a := range ambiguities {
		if match := a.pattern.FindStringSubmatch(text); match != nil {
			return ambiguous(match[1], a.reason)
		}
	}
	for from := 0; ; {
		at := raisedPoint.FindStringSubmatchIndex(text[from:])
		if at == nil {
			return nil
		}
		part := func(group int) string { return text[from+at[2*group] : from+at[2*group+1]] }
		left, right := part(1), part(2)
		scientific := right == "10" && part(3) != "" && strings.Trim(left, "0") != ""
		if !validName.MatchString(respellName(left)) && !strings.Contains(left+right, ".") && !scientific {
			return ambiguous(part(0), `may be a decimal or a product; write it with "." or with "*"`)
		}
		from += at[4] // the number on the right may be on the left of the next dot
	}
}
