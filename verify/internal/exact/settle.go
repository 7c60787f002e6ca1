package exact

import (
	"math"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
)

// The limits on clearing denominators.
const (
	maxSettledText = 1024
	maxCleared     = 4 // the groups that are multiplied out, and the power of each
)

// settled returns the integer n if a − n is 0 once its denominators are cleared, and otherwise a.
func (a Number) settled() Number {
	n := math.Round(a.enclosure.Mid)
	if len(a.text) > maxSettledText || a.firstGroup() == nil || !a.enclosure.Sub(ball.Exact(n)).HasZero() {
		return a
	}
	rest := a.add(FromFloat(-n))
	for range maxCleared {
		if g := rest.firstGroup(); g != nil {
			rest = rest.cleared(g)
		}
	}
	if rest.IsZero() {
		return FromFloat(n)
	}
	return a
}

// firstGroup returns a group of which a holds an integer power, or nil.
func (a Number) firstGroup() *atom {
	for _, t := range a.terms {
		for _, f := range t.factors {
			if _, whole := f.exponent.SmallInt(); whole && f.base.kind == group {
				return f.base
			}
		}
	}
	return nil
}

// cleared returns a·gᵏ, for the least k ≥ 0 that leaves no negative integer power of g, with the powers
// multiplied out. If k > 0 then g ≠ 0, so the result is 0 only if a is.
func (a Number) cleared(g *atom) Number {
	powers, others, k := make([]int, len(a.terms)), make([][]factor, len(a.terms)), 0
	for i, t := range a.terms {
		others[i] = slices.DeleteFunc(slices.Clone(t.factors), func(f factor) bool {
			n, whole := f.exponent.SmallInt()
			if whole = whole && f.base.text == g.text; whole {
				powers[i], k = n, max(k, -n)
			}
			return whole
		})
	}
	if k+max(slices.Max(powers), 0) > maxCleared {
		return a
	}
	total := Int(0)
	for i, t := range a.terms {
		part := sum(product(t.coefficient, others[i]))
		for range powers[i] + k {
			part = part.mul(*g.value)
		}
		total = total.add(part)
	}
	return total
}
