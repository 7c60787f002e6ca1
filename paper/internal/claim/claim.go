// Package claim holds a verified claim in the form in which it is printed.
package claim

import (
	"fmt"
	"math/big"
	"regexp"
	"strings"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/paper/internal/decimal"
)

// ObservablePrefix starts the name of the claim on an observable's mean.
const ObservablePrefix = "observable."

// printedDigits is more than ergocert's own claims have, so those are printed as they stand.
const printedDigits = 20

var validName = regexp.MustCompile(`^[a-z]\w*(\.\w+)?$`)

// Claim says that a quantity lies in [Lo, Hi], which contains the interval that was verified.
type Claim struct {
	Name   string // ASCII letters, digits, "_" and "."
	Lo, Hi decimal.Number
	Width  decimal.Number // at least that of the verified interval
}

// New rounds a verified claim outward.
func New(name string, verified certificates.Claim) (Claim, error) {
	if !validName.MatchString(name) {
		return Claim{}, fmt.Errorf("%q is not the name of a claim", name)
	}
	lo, hi, err := verified.Rats()
	if err != nil {
		return Claim{}, fmt.Errorf("claim %s: %w", name, err)
	}
	width := decimal.Up(new(big.Rat).Sub(hi, lo), 2)
	return Claim{name, decimal.Down(lo, printedDigits), decimal.Up(hi, printedDigits), width}, nil
}

// IsEnclosure reports whether both ends matter. Any other claim is an upper bound, or a count.
func (c Claim) IsEnclosure() bool {
	return c.Name == "dimension" || strings.HasPrefix(c.Name, "lyapunov.") || strings.HasPrefix(c.Name, ObservablePrefix)
}

// String writes the claim as "[lo, hi]", as "≤ hi", or as its one value.
func (c Claim) String() string {
	switch {
	case c.IsEnclosure():
		return "[" + c.Lo.String() + ", " + c.Hi.String() + "]"
	case c.Lo == c.Hi:
		return c.Hi.String()
	}
	return "≤ " + c.Hi.String()
}

// LaTeX writes an enclosure as an interval, and any other claim as its upper end, for math mode.
func (c Claim) LaTeX() string {
	if c.IsEnclosure() {
		return "[" + c.Lo.LaTeX() + `,\allowbreak\,` + c.Hi.LaTeX() + "]"
	}
	return c.Hi.LaTeX()
}
