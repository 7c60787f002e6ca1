package problem

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Frame is the user's rectangle. The stages work on the unit square, and return to it for claims and messages.
type Frame struct{ X, Y Axis }

// Axis is the interval [Origin, Origin + Length], which is the image of [0,1] under u ↦ Origin + Length·u.
type Axis struct {
	Origin, Length exact.Number
	lo, hi         string // the ends, as the user wrote them
}

var unitAxis = Axis{Length: exact.Int(1), lo: "0", hi: "1"}

// IsUnit reports whether the axis is [0,1].
func (a Axis) IsUnit() bool { return a.Origin.IsZero() && a.hasLengthOne() }

func (a Axis) hasLengthOne() bool {
	length, whole := a.Length.SmallInt()
	return whole && length == 1
}

// ToUnit is the point of [0,1] that has the user's coordinate n.
func (a Axis) ToUnit(n exact.Number) exact.Number { return n.Sub(a.Origin).Div(a.Length) }

// Place writes the user's coordinate of u for a message, to about a millionth of the axis.
func (a Axis) Place(u float64) string {
	length, digits := a.Length.Enclosure().Mid(), 6
	for size := math.Abs(a.At(0)); size > 2*length && digits < 16; size /= 10 {
		digits++
	}
	at := a.At(u)
	if math.Abs(at) < 1e-8*length {
		at = 0
	}
	return strconv.FormatFloat(at, 'g', digits, 64)
}

// String is the interval, as in "[-1,1]".
func (a Axis) String() string { return "[" + a.lo + "," + a.hi + "]" }

// Ends returns the two ends, as the user wrote them.
func (a Axis) Ends() [2]string { return [2]string{a.lo, a.hi} }

// At approximates the user's coordinate of the point u of [0,1].
func (a Axis) At(u float64) float64 {
	return a.Origin.Enclosure().Mid() + float64(a.Length.Enclosure().Mid()*u)
}

// Stretch bounds Length·bound from above, for a bound ≥ 0.
func (a Axis) Stretch(bound float64) float64 {
	if a.IsUnit() {
		return bound
	}
	return interval.MulUp(bound, a.Length.Enclosure().Hi)
}

// Shrink bounds bound/Length from above, for a bound ≥ 0.
func (a Axis) Shrink(bound float64) float64 {
	if a.IsUnit() {
		return bound
	}
	return interval.Point(bound).Div(a.Length.Enclosure()).Hi
}

// Meaning adds the change of coordinates, if there is one, to the meaning of a table.
func (f Frame) Meaning(meaning string) string {
	var changes []string
	for i, axis := range []Axis{f.X, f.Y} {
		if !axis.IsUnit() {
			changes = append(changes, fmt.Sprintf("%c in %s is (%s)·(1 − %c) + (%s)·%[4]c", "xy"[i], axis, axis.lo, "uv"[i], axis.hi))
		}
	}
	if changes == nil {
		return meaning
	}
	return meaning + "; in coordinates rescaled to [0,1], where the problem's " + strings.Join(changes, " and ")
}
