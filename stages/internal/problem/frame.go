package problem

import (
	"fmt"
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
func (a Axis) IsUnit() bool {
	length, whole := a.Length.SmallInt()
	return a.Origin.IsZero() && whole && length == 1
}

// String is the interval, as in "[-1,1]".
func (a Axis) String() string { return "[" + a.lo + "," + a.hi + "]" }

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
			changes = append(changes, fmt.Sprintf("%c in %s", "xy"[i], axis))
		}
	}
	if changes == nil {
		return meaning
	}
	return fmt.Sprintf("%s Coordinates are rescaled: the problem's %s is mapped onto [0,1] by the increasing affine map.",
		meaning, strings.Join(changes, ", and likewise its "))
}
