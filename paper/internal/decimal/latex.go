package decimal

import (
	"regexp"
	"strings"
)

// Break is the macro that stands between the groups of a long run of digits, and BreakDefinition is its body. The
// glue lets a line that holds only digits stretch to the margin.
const (
	Break           = `\ErgoBreak`
	BreakDefinition = `\allowbreak\mskip0mu plus3mu\relax`
)

var (
	powerOfTen = regexp.MustCompile(`e(-?\d+)`)
	longRun    = regexp.MustCompile(`\d{21,}`)
	group      = regexp.MustCompile(`\d{5}\B`)
)

// LaTeX writes a number, or a value of claims.Relation, for math mode. A line may break inside a long one.
func LaTeX(text string) string {
	text = powerOfTen.ReplaceAllString(strings.ReplaceAll(text, ", ", `,\allowbreak\,`), `\times10^{$1}`)
	return longRun.ReplaceAllStringFunc(text, func(run string) string { return group.ReplaceAllString(run, "${0}"+Break+" ") })
}
