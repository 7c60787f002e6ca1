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

// disc is a closed disc of complex numbers, with an exact centre.
type disc struct {
	re, im multi.Model
	radius ball.Upper
}

// sizes contains |z| on the disc.
func (d disc) sizes() ball.Ball {
	square := d.re.Range().Sqr().Add(d.im.Range().Sqr())
	return ball.Between(square.Lo().Sqrt(), square.Hi().Sqrt()).Widen(d.radius)
}

// around contains the numbers within the radius of one.
func (d disc) around(part multi.Model) formula.Limits {
	lo, hi := part.Widen(d.radius).Bounds()
	return formula.Limits{Lo: lo, Hi: hi}
}

// spectrum is what Lemma E4 proves. The discs lie outside a circle round 0, and hold all the eigenvalues that are not inside it.
// Some of them that meet none of the others hold as many as they are.
type spectrum struct {
	discs []disc
	rest  float64 // the radius of the circle
}

// eigenvalue encloses the two parts of one.
type eigenvalue struct {
	re, im formula.Limits
	budget draft.Budget
	remark string // for the sentence
}

// ranked encloses the first eigenvalues by falling size (Lemma E5). A ring is a set of discs whose sizes are proved to exceed
// those of all later ones.
func (s spectrum) ranked(count int) (values []eigenvalue) {
	order := slices.SortedStableFunc(slices.Values(s.discs), func(a, b disc) int {
		return cmp.Compare(b.sizes().Hi().Float(), a.sizes().Hi().Float())
	})
	first, least := 0, order[0].sizes().Lo()
	for last, d := range order {
		if least = least.Min(d.sizes().Lo()); last+1 == len(order) || order[last+1].sizes().Hi().Sub(least).Below(0) {
			values, first = append(values, ring(order[first:last+1])...), last+1
		}
	}
	inside := formula.LimitsOf(ball.Closed(-s.rest, s.rest))
	for len(values) < count {
		values = append(values, eigenvalue{inside, inside, draft.Of(draft.Unseparated, 1), "; it counts as 0 if there are fewer others"})
	}
	return values[:count]
}

// ring encloses the eigenvalues of a ring, in their order.
func ring(discs []disc) (values []eigenvalue) {
	re, height, radius := discs[0].around(discs[0].re), discs[0].around(size(discs[0].im)), discs[0].radius
	for _, d := range discs[1:] {
		re, height, radius = re.Hull(d.around(d.re)), height.Hull(d.around(size(d.im))), radius.Max(d.radius)
	}
	if re.Lo == nil || re.Hi == nil || height.Lo == nil || height.Hi == nil {
		return make([]eigenvalue, len(discs)) // which proves nothing
	}
	upper, lower := height, formula.Limits{Lo: new(big.Rat).Neg(height.Hi), Hi: new(big.Rat).Neg(height.Lo)}
	switch {
	case len(discs) == 1: // it is its own conjugate
		upper = formula.LimitsOf(ball.Exact(0))
	case height.Lo.Sign() <= 0: // some may be real
		upper = upper.Hull(lower)
		lower = upper
	}
	budget, remark := draft.Of(draft.Truncation, 1), ""
	if width, _ := new(big.Rat).Sub(re.Hi, re.Lo).Float64(); width > 16*radius.Float() {
		budget, remark = draft.Of(draft.EqualSizes, 1), list(discs, radius)
	}
	for i := range discs {
		values = append(values, eigenvalue{re, []formula.Limits{upper, lower}[i%2], budget, remark})
	}
	return values
}

// list words the discs of a ring. Twelve decimals of a centre are off by less than 1e-12, and the radius is rounded up.
func list(discs []disc, radius ball.Upper) string {
	var words []string
	for _, d := range discs {
		words = append(words, strings.TrimSuffix(fmt.Sprintf("%.12f%+.12fi", d.re.Near(0), d.im.Near(0)), "+0.000000000000i"))
	}
	return fmt.Sprintf("; it is within %.2g of one of %s, whose sizes are not told apart", radius.Add(ball.AtMost(1e-12)).Times(1.1).Float(), strings.Join(words, ", "))
}

// size is |a|, for an exact number.
func size(a multi.Model) multi.Model {
	if a.Near(0) < 0 {
		return a.Neg()
	}
	return a
}
