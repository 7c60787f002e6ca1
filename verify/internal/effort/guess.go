package effort

import (
	"iter"
	"math"
	"math/big"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// Branch is T on a piece, roughly.
type Branch struct {
	T, DT, DDT, W *formula.Expr
	Lo, Hi        float64 // the ends
	From, To      float64 // their images
	Increasing    bool
	Starts        []float64 // what Tabulate returned, or nil
}

// Tabulate returns about the preimages of evenly spaced points from From to To, from which Inverse can start.
func (b Branch) Tabulate(pieces int) []float64 {
	starts := make([]float64, max(1024/pieces, 2)+1)
	for i := range starts {
		starts[i] = b.Inverse(b.From + (b.To-b.From)*float64(i)/float64(len(starts)-1))
	}
	return starts
}

// Inverse returns a float from Lo to Hi that T maps to about t, or the end whose image is nearest to t.
func (b Branch) Inverse(t float64) float64 {
	lo, hi := b.Lo, b.Hi
	share := (t - b.From) / (b.To - b.From)
	if !(share > 0) {
		return lo
	}
	x := min(lo+float64(share*(hi-lo)), hi)
	if place := float64(share * float64(len(b.Starts)-1)); 0 < place && place < float64(len(b.Starts)-1) {
		i := int(place)
		x = b.Starts[i] + float64((place-float64(i))*(b.Starts[i+1]-b.Starts[i]))
	}
	// Newton's method, with bisection whenever it leaves the bracket.
	for i := 0; i < 100 && share < 1; i++ {
		excess := b.T.Float(x) - t
		if (excess > 0) == b.Increasing {
			hi = x
		} else {
			lo = x
		}
		next := x - excess/b.DT.Float(x)
		if math.Abs(excess) <= 0x1p-40 && math.Abs(next-x) <= 0x1p-40*min(x-b.Lo, b.Hi-x) {
			return min(max(next, lo), hi)
		}
		if !(lo < next && next < hi) {
			mid := (lo + hi) / 2
			if i >= 16 { // beside 0 the root may be many binades away
				mid = math.Float64frombits((math.Float64bits(math.Abs(lo)) + math.Float64bits(hi)) / 2)
			}
			if !(lo < mid && mid < hi) || next == x && math.Abs(excess) <= 0x1p-50 {
				break
			}
			next = mid
		}
		x = next
	}
	return x
}

// InverseSeries offers polynomials ψ with T(ψ) ever nearer to the line t, while that pays. It starts from three terms,
// and goes on by Newton's method. The function try returns a model of T(ψ) − t.
func (b Branch) InverseSeries(t taylor.Model, try func(psi [taylor.Terms]float64) taylor.Model) {
	x := b.Inverse(t.Mid[0])
	slope := b.DT.Float(x)
	step := t.Mid[1] / slope
	psi := taylor.Model{Mid: [taylor.Terms]float64{x, step, -b.DDT.Float(x) * step * step / (2 * slope)}}
	miss := try(psi.Mid)
	for i := 0; i < 3 && miss.Range().Rad > float64(1.25*miss.Rad)+0x1p-58; i++ {
		if miss.Rad = 0; !b.Increasing {
			miss = miss.Neg()
		}
		psi = taylor.Model{Mid: psi.Sub(miss.Mul(b.W.Taylor(psi))).Mid}
		miss = try(psi.Mid)
	}
}

// NarrowAgain reports whether a bracket that has shrunk from the width before should be narrowed once more.
func NarrowAgain(width, before float64) bool { return 0x1p-49 < width && width < before/2 }

// ReachAgain reports whether to repeat Lemma P2 for a model, gap away from an end, whose error has shrunk from before.
func ReachAgain(reach, before ball.Upper, gap float64) bool {
	return before.Float() > gap/16 && reach.Float() < before.Float()/2
}

// Brackets yields ever wider intervals round x, in which to look for a root of g − level. If g has ranges, x is about
// the least of the root's places.
func Brackets(g *formula.Expr, x float64) iter.Seq2[float64, float64] {
	return func(yield func(lo, hi float64) bool) {
		for zone := 2 * g.Ball(ball.Exact(x), ball.Ball{}).Rad / math.Abs(g.DX().Float(x)); 0x1p-44 < zone && zone < 0.25; zone *= 1.25 {
			if !yield(x-float64(zone/32), x+float64(1.03*zone)) {
				return
			}
		}
		for radius := 0x1p-52; radius < 0x1p-19 && yield(x-radius, x+radius); {
			radius *= 4
		}
	}
}

// Floor guesses the integer below g(x).
func Floor(g *formula.Expr, x float64) int { return whole(math.Floor(g.Float(x))) }

// Round guesses the integer nearest to g(x).
func Round(g *formula.Expr, x float64) int { return whole(math.Round(g.Float(x))) }

func whole(x float64) int {
	if math.Abs(x) < 1<<30 {
		return int(x)
	}
	return 0
}

// RootsNear is Roots for the neighbourhood of x, where the sign of g − level could not be decided. A double root may lie
// as far from there as the square root of the rounding.
func RootsNear(g *formula.Expr, level exact.Number, x float64, axis formula.Axis) iter.Seq[exact.Number] {
	return func(yield func(exact.Number) bool) {
		for _, radius := range []float64{0x1p-46, 0x1p-20} {
			for guess := range Roots(g, level, x-radius, x+radius, axis) {
				if !yield(guess) {
					return
				}
			}
		}
	}
}

// Roots yields numbers from about lo to about hi at which g may equal level: the roots of g if it is of degree 1 or 2,
// and the simplest fraction, or fraction of π, in the user's coordinate.
func Roots(g *formula.Expr, level exact.Number, lo, hi float64, axis formula.Axis) iter.Seq[exact.Number] {
	return func(yield func(exact.Number) bool) {
		offer := func(guess exact.Number) bool {
			return !(guess.Ball().Hi().Float() >= lo && guess.Ball().Lo().Float() <= hi) || yield(guess)
		}
		origin, slope := exact.Int(0), g.DX()
		if b := slope.Value(); b.Defined() && !offer(level.Sub(g.Exact(origin)).Div(b)) {
			return
		}
		from, to := axis.At(exact.FromFloat(lo)).Ball().Lo(), axis.At(exact.FromFloat(hi)).Ball().Hi()
		if !(from.Float() <= to.Float()) || !offer(axis.Share(exact.FromRat(Simplest(from.Float(), to.Float())))) {
			return
		}
		if a := slope.DX().Value(); a.Defined() && !a.IsZero() { // g = c + bx + ax²/2
			b, c := slope.Exact(origin), g.Exact(origin).Sub(level)
			root := b.Mul(b).Sub(a.Add(a).Mul(c)).Pow(exact.Half)
			if !offer(root.Sub(b).Div(a)) || !offer(root.Neg().Sub(b).Div(a)) {
				return
			}
		}
		if turns := Simplest(from.Float()/math.Pi, to.Float()/math.Pi); turns.Denom().BitLen() <= 10 {
			offer(axis.Share(exact.Pi.Mul(exact.FromRat(turns))))
		}
	}
}

// Simplest returns the fraction with the least denominator from lo to hi, which are finite.
func Simplest(lo, hi float64) *big.Rat {
	switch {
	case hi < 0:
		return new(big.Rat).Neg(Simplest(-hi, -lo))
	case lo <= 0:
		return new(big.Rat)
	}
	return simplestBetween(new(big.Rat).SetFloat64(lo), new(big.Rat).SetFloat64(hi))
}

// simplestBetween follows the continued fractions of 0 ≤ lo ≤ hi until they part. It overwrites both.
func simplestBetween(lo, hi *big.Rat) *big.Rat {
	if lo.IsInt() {
		return lo
	}
	floor := new(big.Rat).SetInt(new(big.Int).Div(lo.Num(), lo.Denom()))
	if next := new(big.Rat).Add(floor, big.NewRat(1, 1)); next.Cmp(hi) <= 0 {
		return next
	}
	rest := simplestBetween(hi.Inv(hi.Sub(hi, floor)), lo.Inv(lo.Sub(lo, floor)))
	return floor.Add(floor, rest.Inv(rest))
}
