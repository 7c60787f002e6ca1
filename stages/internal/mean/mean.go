// Package mean encloses the mean of a function under the physical measure. The proofs are Lemmas M1
// and M2 of docs/mathematics/dimension.md.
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

// Mean is the mean of a function under a stored measure, and a bound on its distance from the true mean.
type Mean struct {
	Stored    interval.Interval
	Error     float64
	Cancelled float64 // about what another arithmetic may lose where the function's terms cancel
}

// Enclosure contains the true mean.
func (m Mean) Enclosure() interval.Interval { return m.Stored.Widen(m.Error) }

// Marginal is what is known of the invariant density f.
type Marginal struct {
	Blurred bool // the constants of the formulas are ranges, which no tile can be sharper than

	system    *dynamics.System
	density   *density.Density
	l1Error   float64 // ε
	supF      float64 // at least sup f
	supStored float64 // at least sup|f̃|
	massError float64 // at least |1 − m̃|
}

// NewMarginal takes f̃, and bounds on ‖f − f̃‖ and on Var f.
func NewMarginal(system *dynamics.System, d *density.Density, l1Error, variation float64) *Marginal {
	return &Marginal{false, system, d, l1Error, interval.MulUp(variation, 0.5), d.Sup(), d.Mass(0, 1).Shift(-1).Mag()}
}

// Mean encloses ∫φf, for a function of x alone.
func (m *Marginal) Mean(ctx context.Context, phi Function) (Mean, error) {
	tiles, err := m.tile(ctx, phi)
	if err != nil {
		return Mean{}, err
	}
	integrals, cancelled := make([]interval.Interval, len(tiles)), 0.0
	for i, t := range tiles {
		if !t.integral.IsFinite() {
			return Mean{}, t.failure()
		}
		if integrals[i] = t.integral; t.cancels {
			cancelled += float64(4 * t.integral.Width())
		}
	}
	result := Mean{m.sum(integrals), m.densityError(tiles), cancelled}
	if m.Blurred { // the enclosures of moving ends can cost a nearly flat function more than its whole range
		values := tiles[0].values
		for _, t := range tiles {
			values = interval.Hull(values, t.values)
		}
		if values = m.sum([]interval.Interval{values.Widen(values.Rad() / 2)}); values.Width() < result.Stored.Width() {
			return Mean{Stored: values}, nil
		}
	}
	return result, nil
}

// sum adds up the shares of an integral.
func (m *Marginal) sum(shares []interval.Interval) interval.Interval {
	total := interval.Sum(shares)
	if frame := m.system.Frame; frame.X.Varies() || frame.Y.Varies() { // room for the verifier, which rescales in another way
		return total.Widen(4 * total.Rad())
	}
	return total
}

// failure explains a tile without a finite integral.
func (t tile) failure() error {
	x := t.x.Mid()
	// A stretch without values, and not one point, is looked for.
	lacksValue := func(offset float64) bool {
		return math.IsNaN(t.Formula.Float(t.Core().Lo+float64(offset*t.Core().Width()), 0.5))
	}
	for i := 1.0; i < 1023; i++ {
		if lacksValue(i/1024) && lacksValue((i+1)/1024) {
			return fmt.Errorf("it is undefined %s", t.Near(t.Core().Lo+float64(i/1024*t.Core().Width())))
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
