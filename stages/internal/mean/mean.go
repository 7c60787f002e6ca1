// Package mean is the second proof of the means under the physical measure, and of the dimension. It follows Lemmas M1,
// M2 and M4 of docs/mathematics/dimension.md.
package mean

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Lemma M1. With ε ≥ ‖f − f̃‖, H ≥ ‖f − f̃‖∞ and m̃ the mass of f̃, for any a ≤ b,
//
//	|∫φf − ∫φf̃| ≤ ½(b − a)·ε + ½|a + b|·|1 − m̃| + H·∫dist(φ, [a,b]).

// Function is given by a formula on each of some segments, which tile [0,1].
type Function []dynamics.Segment

// HasY reports whether the function depends on y.
func (phi Function) HasY() bool {
	return slices.ContainsFunc(phi, func(s dynamics.Segment) bool { return s.Formula.HasY() })
}

// Marginal is what is known of the invariant density f.
type Marginal struct {
	system    *dynamics.System
	density   *density.Density
	l1Error   float64 // ε
	supF      float64 // at least sup f
	supStored float64 // at least sup|f̃|
	massError float64 // at least |1 − m̃|
}

// NewMarginal takes f̃, and bounds on ‖f − f̃‖ and on Var f.
func NewMarginal(system *dynamics.System, d *density.Density, l1Error, variation float64) *Marginal {
	return &Marginal{system, d, l1Error, interval.MulUp(variation, 0.5), d.Sup(), d.Mass(0, 1).Shift(-1).Mag()}
}

// Mean encloses ∫φf, for a function of x alone.
func (m *Marginal) Mean(ctx context.Context, phi Function) (interval.Interval, error) {
	tiles, err := m.tile(ctx, phi)
	if err != nil {
		return interval.Undefined(), err
	}
	integrals := make([]interval.Interval, len(tiles))
	for i, t := range tiles {
		if integrals[i] = t.integral; !t.integral.IsFinite() {
			return interval.Undefined(), t.failure()
		}
	}
	return interval.Sum(integrals).Widen(m.densityError(tiles)), nil
}

// failure explains a tile without a finite integral.
func (t tile) failure() error {
	x := t.x.Mid()
	if t.Formula.Overflows(x) {
		return fmt.Errorf("it, or an exponential inside a function such as atan, is too large for 64-bit floats %s", t.Near(x))
	}
	// A stretch without values, and not one point, is looked for.
	lacksValue := func(offset float64) bool {
		return math.IsNaN(t.Formula.Float(t.Core().Along(offset), 0.5))
	}
	for i := 1.0; i < 1023; i++ {
		if lacksValue(i/1024) && lacksValue((i+1)/1024) {
			return fmt.Errorf("it is undefined %s", t.Near(t.Core().Along(i/1024)))
		}
	}
	if t.Lo.At.Widen(0x1p-20).Contains(x) || t.Hi.At.Widen(0x1p-20).Contains(x) {
		return fmt.Errorf("it is undefined, or not provably integrable, %s; write it there as a logarithm or a power above -1 of the distance", t.Near(x))
	}
	return fmt.Errorf("it is undefined, or not provably integrable, %s; write a singularity at c with abs(x - c), or end a branch there", t.Near(x))
}

// densityError is the right side of Lemma M1.
func (m *Marginal) densityError(tiles []tile) float64 {
	height := interval.AddUp(m.supF, m.supStored)
	ignored := m.l1Error / (2 * height)
	a := level(tiles, ignored, func(t tile) float64 { return t.values.Lo })
	b := max(a, -level(tiles, ignored, func(t tile) float64 { return -t.values.Hi }))

	outside := 0.0
	for _, t := range tiles {
		if t.values.IsFinite() {
			excess := max(interval.SubUp(a, t.values.Lo), interval.SubUp(t.values.Hi, b), 0)
			outside = interval.AddUp(outside, interval.MulUp(t.x.Width(), excess))
		} else {
			outside = interval.AddUp(outside, interval.AddUp(t.absIntegral, interval.MulUp(t.x.Width(), max(a, -b, 0))))
		}
	}
	clamped := interval.AddUp(
		interval.MulUp(interval.SubUp(b, a), m.l1Error),
		interval.MulUp(interval.Point(a).Shift(b).Mag(), m.massError))
	return interval.AddUp(interval.MulUp(clamped, 0.5), interval.MulUp(height, outside))
}

// level returns the key below which the tiles with finite values have about the given length in all.
func level(tiles []tile, length float64, key func(tile) float64) float64 {
	sorted := slices.DeleteFunc(slices.Clone(tiles), func(t tile) bool { return !t.values.IsFinite() })
	slices.SortStableFunc(sorted, func(s, t tile) int { return cmp.Compare(key(s), key(t)) })
	for _, t := range sorted {
		if length -= t.x.Width(); length < 0 {
			return key(t)
		}
	}
	return 0
}
