package effort

import (
	"cmp"
	"math"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

// Spread collects a few values of a function.
type Spread struct{ values []float64 }

// Sample looks at e from lo to hi.
func (s *Spread) Sample(e *formula.Expr, lo, hi float64) {
	for _, share := range []float64{0.03, 0.29, 0.53, 0.71, 0.97} {
		if value := e.Float(lo + float64(share*(hi-lo))); math.Abs(value) < math.MaxFloat64 {
			s.values = append(s.values, value)
		}
	}
}

// Tolerance returns an error for each unit of length that is small beside the one that the density's error causes, or
// beside the width that is aimed at, or is at the level of rounding.
func (s *Spread) Tolerance(densityError ball.Upper, aim float64) float64 {
	tolerance := max(aim/4096, 0x1p-60)
	if len(s.values) == 0 {
		return tolerance
	}
	lo, hi := slices.Min(s.values), slices.Max(s.values)
	return max(tolerance, densityError.Float()*(hi-lo)/128, 0x1p-47*max(-lo, hi))
}

// Tiling steers the tiles of Lemma M1.
type Tiling struct {
	Tolerance float64
	halving.Budget
	vainGerms int
}

const tilingHalvings = 1 << 18

// NewTiling aims at an error of tolerance for each unit of length.
func NewTiling(tolerance float64) *Tiling {
	return &Tiling{Tolerance: tolerance, Budget: halving.Budget{Halvings: new(tilingHalvings)}}
}

// TooLong reports whether a tile is too long for its range to follow the function.
func TooLong(width float64) bool { return width > 0x1p-8 }

// Rough reports whether a tile with this model should also be bounded by ranges and germs, which count as 8 halvings.
func (t *Tiling) Rough(model taylor.Model, share ball.Ball) bool {
	rough := !share.IsFinite() || model.Rad > 0x1p-10*(1+math.Abs(model.Mid[0]))
	if rough {
		*t.Halvings -= 8
	}
	return rough
}

// Loose reports whether to halve a tile with this share of the integral.
func (t *Tiling) Loose(width float64, share ball.Ball) bool {
	enough := float64(t.Tolerance*max(width, 0x1p-10)) + float64(0x1p-47*share.Mag().Float())
	if width < 0x1p-10 { // beside a singular point, the rounding of x costs each tile about this
		enough += 0x1p-52
	}
	if used := tilingHalvings - *t.Halvings; share.Rad > 0x1p-10*width && used > tilingHalvings/4 {
		// An endless oscillation must leave some halvings for the rest of the interval.
		enough = max(enough, math.Ldexp(t.Tolerance, min(used>>13-18, 2)))
	}
	return !(share.IsFinite() && share.Rad <= enough || width < 0x1p-200)
}

// Blurred reports whether the radius of a tile's share is little more than the one that e has at a single point.
func Blurred(e *formula.Expr, lo, hi float64, density ball.Upper, share ball.Ball) bool {
	return share.IsFinite() && share.Rad <= 1.5*(hi-lo)*density.Float()*e.Ball(ball.Exact((lo+hi)/2), ball.Ball{}).Rad
}

// Noisy reports whether rounding costs e so many digits at x that a germ is worth trying, as for (1 − cos x)/x² near 0.
func (t *Tiling) Noisy(e *formula.Expr, x float64) bool {
	if t.vainGerms >= 1024 {
		return false
	}
	value := e.Ball(ball.Exact(x), ball.Ball{})
	return !(value.Rad <= 1e-12*(1+math.Abs(value.Mid)))
}

// Cancels reports whether a germ encloses e on x so much better than plain evaluation that terms must cancel.
func (t *Tiling) Cancels(e *formula.Expr, x, byGerm ball.Ball) bool {
	cancels := byGerm.IsFinite() && !(e.Ball(x, ball.Ball{}).Rad < 64*byGerm.Rad)
	if !cancels {
		t.vainGerms++
	}
	return cancels
}

// OnlyRounding reports whether a tile in which terms cancel is so short, beside its gap from an end, that halving it is vain.
func OnlyRounding(width, gap float64) bool { return width <= gap/16 }

// Plateau is a height that a function stays below on an interval of some length.
type Plateau struct{ Height, Length ball.Upper }

// Level returns a height that the plateaus exceed on about the length norm/(2·sup). It reorders them.
func Level(plateaus []Plateau, norm, sup ball.Upper) (height float64) {
	length := norm.Float() / (2 * sup.Float())
	slices.SortFunc(plateaus, func(s, t Plateau) int { return cmp.Compare(t.Height.Float(), s.Height.Float()) })
	for _, p := range plateaus {
		if height, length = p.Height.Float(), length-p.Length.Float(); length <= 0 {
			break
		}
	}
	return height
}
