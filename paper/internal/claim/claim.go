// Package claim holds a verified claim in the forms in which it is printed. Its kind, its meaning and its notation
// are those of the package claims.
package claim

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/paper/internal/decimal"
)

// allDigits is as many significant digits as a claim can have.
const allDigits = 400

// Claim says that a quantity lies in [Lo, Hi]. Its name has only ASCII letters, digits, "_" and ".".
type Claim struct {
	claims.Entry
	Lo, Hi decimal.Number
	Width  decimal.Number // rounded up
	stated certificates.Claim
}

// New keeps every digit of a verified claim.
func New(name string, verified certificates.Claim) (Claim, error) {
	entry, known := claims.Lookup(name)
	if !known {
		return Claim{}, fmt.Errorf("%q is not the name of a claim", name)
	}
	lo, hi, err := verified.Rats()
	if err != nil {
		return Claim{}, fmt.Errorf("claim %s: %w", name, err)
	}
	return Claim{entry, decimal.Down(lo, allDigits), decimal.Up(hi, allDigits), decimal.Up(new(big.Rat).Sub(hi, lo), 2), verified}, nil
}

// Shortened rounds the ends outward to at most that many significant digits.
func (c Claim) Shortened(digits int) Claim {
	c.Lo, c.Hi = decimal.Down(c.Lo.Rat(), digits), decimal.Up(c.Hi.Rat(), digits)
	c.stated = c.plain()
	return c
}

// IsEnclosure reports whether both ends matter. Any other claim is an upper bound, or a count.
func (c Claim) IsEnclosure() bool { return c.Kind == claims.Enclosure }

// IsCorrelation reports whether the claim is one of a series over the lags.
func (c Claim) IsCorrelation() bool { return c.Lag() >= 0 }

// Lag is that of a correlation, and −1 for any other claim.
func (c Claim) Lag() int {
	_, lag := claims.Subject(c.Name)
	return lag
}

// plain returns the ends in one spelling, without trailing zeros.
func (c Claim) plain() certificates.Claim {
	return certificates.Claim{Lo: c.Lo.String(), Hi: c.Hi.String()}
}

// String writes the claim's value as the verifier does. Only a bound needs its symbol.
func (c Claim) String() string {
	relation := claims.Relation(c.Name, c.stated)
	if c.Kind == claims.Bound {
		return relation
	}
	_, value, _ := strings.Cut(relation, " ")
	return value
}

// LaTeX writes the claim's value without a symbol, for math mode.
func (c Claim) LaTeX() string {
	_, value, _ := strings.Cut(claims.Relation(c.Name, c.plain()), " ")
	return decimal.LaTeX(value)
}

// Set is the claims of a run, by name.
type Set map[string]Claim

// NewSet applies New to each claim.
func NewSet(verified map[string]certificates.Claim) (set Set, err error) {
	set = Set{}
	for name, stated := range verified {
		if set[name], err = New(name, stated); err != nil {
			return nil, err
		}
	}
	return set, nil
}

// Sorted returns the claims in the order of their proofs.
func (s Set) Sorted() []Claim {
	return slices.SortedFunc(maps.Values(s), func(a, b Claim) int { return claims.Compare(a.Name, b.Name) })
}

// Abridged reports whether some enclosure is so narrow that it is not written as its two ends.
func (s Set) Abridged() bool {
	return slices.ContainsFunc(s.Sorted(), func(c Claim) bool { return strings.Index(c.String(), "[") > 0 })
}

// Series is the correlations of one observable, by increasing lag.
type Series struct {
	Observable string
	Claims     []Claim
}

// Split returns the claims that stand alone, and the correlations, both in order.
func (s Set) Split() (single []Claim, series []Series) {
	for _, c := range s.Sorted() {
		observable, lag := claims.Subject(c.Name)
		if lag < 0 {
			single = append(single, c)
			continue
		}
		if len(series) == 0 || series[len(series)-1].Observable != observable {
			series = append(series, Series{Observable: observable})
		}
		last := &series[len(series)-1]
		last.Claims = append(last.Claims, c)
	}
	return single, series
}
