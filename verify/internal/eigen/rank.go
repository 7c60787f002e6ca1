package eigen

import (
	"cmp"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/multi"
)

// point is an exact complex number.
type point struct{ re, im multi.Model }

// discs is what Lemma E4 proves. They lie outside a circle round 0, and hold all the eigenvalues that are not inside it. Some of
// them that meet none of the others hold as many as they are.
type discs struct {
	centres []point
	radius  ball.Upper
	rest    float64 // the radius of the circle
}

// sizes contains |z| on the disc round a centre.
func (d discs) sizes(c point) ball.Ball {
	square := c.re.Range().Sqr().Add(c.im.Range().Sqr())
	return ball.Between(square.Lo().Sqrt(), square.Hi().Sqrt()).Widen(d.radius)
}

// eigenvalue encloses the two parts of one.
type eigenvalue struct {
	re, im formula.Limits
	budget draft.Budget
	remark string // for the sentence
}

// ranked encloses the first eigenvalues by falling size (Lemma E5). A ring is a set of discs whose sizes are proved to exceed
// those of all later ones.
func (d discs) ranked(count int) (values []eigenvalue) {
	order := slices.SortedStableFunc(slices.Values(d.centres), func(a, b point) int {
		return cmp.Compare(d.sizes(b).Hi().Float(), d.sizes(a).Hi().Float())
	})
	for first, last, least := 0, 0, ball.AtLeast(0); last < len(order); last++ {
		if here := d.sizes(order[last]).Lo(); first == last {
			least = here
		} else {
			least = least.Min(here)
		}
		if last+1 == len(order) || d.sizes(order[last+1]).Hi().Sub(least).Below(0) {
			values, first = append(values, d.ring(order[first:last+1])...), last+1
		}
	}
	inside := formula.LimitsOf(ball.Closed(-d.rest, d.rest))
	for len(values) < count {
		values = append(values, eigenvalue{inside, inside, draft.Of(draft.Unseparated, 1), "; it counts as 0 if there are fewer others"})
	}
	return values[:count]
}

// ring encloses the eigenvalues of a ring, in their order.
func (d discs) ring(centres []point) (values []eigenvalue) {
	around := func(part multi.Model) formula.Limits {
		lo, hi := part.Widen(d.radius).Bounds()
		return formula.Limits{Lo: lo, Hi: hi}
	}
	re, height := around(centres[0].re), around(size(centres[0].im))
	for _, c := range centres[1:] {
		re, height = re.Hull(around(c.re)), height.Hull(around(size(c.im)))
	}
	if re.Lo == nil || re.Hi == nil || height.Lo == nil || height.Hi == nil {
		return make([]eigenvalue, len(centres)) // which proves nothing
	}
	upper, lower := height, formula.Limits{Lo: new(big.Rat).Neg(height.Hi), Hi: new(big.Rat).Neg(height.Lo)}
	switch {
	case len(centres) == 1: // it is its own conjugate
		upper = formula.LimitsOf(ball.Exact(0))
	case height.Lo.Sign() <= 0: // some may be real
		upper = upper.Hull(lower)
		lower = upper
	}
	budget, remark := draft.Of(draft.Truncation, 1), ""
	if width, _ := new(big.Rat).Sub(re.Hi, re.Lo).Float64(); width > 16*d.radius.Float() {
		budget, remark = draft.Of(draft.EqualSizes, 1), d.list(centres)
	}
	for i := range centres {
		values = append(values, eigenvalue{re, []formula.Limits{upper, lower}[i%2], budget, remark})
	}
	return values
}

// list words the discs of a ring. Twelve decimals of a centre are off by less than 1e-12, and the radius is rounded up.
func (d discs) list(centres []point) string {
	var words []string
	for _, c := range centres {
		words = append(words, fmt.Sprintf("%.12f%+.12fi", c.re.Near(0), c.im.Near(0)))
	}
	return fmt.Sprintf("; it is within %.2g of one of %s, whose sizes are not told apart", d.radius.Add(ball.AtMost(1e-12)).Times(1.1).Float(), strings.Join(words, ", "))
}

// size is |a|, for an exact number.
func size(a multi.Model) multi.Model {
	if a.Near(0) < 0 {
		return a.Neg()
	}
	return a
}
