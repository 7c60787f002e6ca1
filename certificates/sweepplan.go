package certificates

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"sync"
)

// The fixed names in the folder of a sweep, and its limits. docs/sweeps.md has the layout.
const (
	SweepPlanPath  = "sweep.json"
	SweepTablePath = "sweep.csv"
	MaxSweepCount  = 10_000
	maxHalvings    = 4
)

// SweepPlan is the content of SweepPlanPath.
type SweepPlan struct {
	Name      string `json:"name"`
	Parameter string `json:"parameter"` // as the user spelt it
	From      string `json:"from"`
	To        string `json:"to"`
	Count     int    `json:"count"`
	Problem   string `json:"problem"`         // the hash of the problem before the parameter is varied
	Cover     bool   `json:"cover,omitempty"` // Count closed parts of the range, and not Count values
}

// Part is the values from Lo to Hi, ends included, that one run of a sweep is about. Outside a cover Lo equals Hi.
type Part struct {
	Path     string // of the run, slash-separated
	Index    int    // the place in the plan of this part, or of the one that it was cut from
	Lo, Hi   *big.Rat
	halvings int
}

// Parts returns the parts before any is halved, from From to To.
func (p SweepPlan) Parts() ([]Part, error) {
	from, to := ParseRational(p.From), ParseRational(p.To)
	switch {
	case from == nil || to == nil:
		return nil, errors.New("FROM and TO must be decimals or fractions")
	case p.Count < 1 || p.Count > MaxSweepCount:
		return nil, fmt.Errorf("COUNT must be from 1 to %d", MaxSweepCount)
	case p.Cover && from.Cmp(to) == 0:
		return nil, errors.New("FROM equals TO, so there is no range to cover")
	case !p.Cover && (p.Count == 1) != (from.Cmp(to) == 0):
		return nil, errors.New("COUNT counts both ends, so it is 1 exactly when FROM equals TO")
	}
	steps, span := max(p.Count-1, 1), 0
	if p.Cover {
		steps, span = p.Count, 1
	}
	length := new(big.Rat).Sub(to, from)
	at := func(i int) *big.Rat {
		value := big.NewRat(int64(i), int64(steps))
		return value.Add(from, value.Mul(value, length))
	}
	parts := make([]Part, p.Count)
	for i := range parts {
		parts[i] = Part{Path: fmt.Sprintf("runs/%04d", i), Index: i, Lo: at(i), Hi: at(i + span)}
		if length.Sign() < 0 {
			parts[i].Lo, parts[i].Hi = parts[i].Hi, parts[i].Lo
		}
	}
	return parts, nil
}

// IsRange reports whether the part has more than one value.
func (p Part) IsRange() bool { return p.Lo.Cmp(p.Hi) != 0 }

// Centre returns the value in the middle.
func (p Part) Centre() *big.Rat {
	sum := new(big.Rat).Add(p.Lo, p.Hi)
	return sum.Mul(sum, big.NewRat(1, 2))
}

// String returns the value, or "LO to HI".
func (p Part) String() string {
	if p.IsRange() {
		return FormatRational(p.Lo) + " to " + FormatRational(p.Hi)
	}
	return FormatRational(p.Lo)
}

// Halves returns the lower and the upper half, or nothing if the part may not be halved.
func (p Part) Halves() []Part {
	if !p.IsRange() || p.halvings == maxHalvings {
		return nil
	}
	stem := p.Path
	if p.halvings == 0 {
		stem += "-"
	}
	return []Part{{stem + "0", p.Index, p.Lo, p.Centre(), p.halvings + 1}, {stem + "1", p.Index, p.Centre(), p.Hi, p.halvings + 1}}
}

// WasHalved reports whether some smaller part of p has a run, which hasRun tells by its path.
func (p Part) WasHalved(hasRun func(path string) bool) bool {
	for _, half := range p.Halves() {
		if hasRun(half.Path) || half.WasHalved(hasRun) {
			return true
		}
	}
	return false
}

// rationalPattern admits no leading zero, which package big would take for octal. It is slow to compile.
var rationalPattern = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^-?(0|[1-9]\d{0,999})(\.\d{1,1000}|/[1-9]\d{0,999})?$`)
})

// ParseRational reads a plain decimal or a fraction of whole numbers. It returns nil for anything else.
func ParseRational(text string) *big.Rat {
	if !rationalPattern().MatchString(text) {
		return nil
	}
	value, _ := new(big.Rat).SetString(text)
	return value
}

// FormatRational writes a decimal where that is exact, and otherwise a fraction.
func FormatRational(value *big.Rat) string {
	if decimals, exact := value.FloatPrec(); exact {
		return value.FloatString(decimals)
	}
	return value.String()
}
