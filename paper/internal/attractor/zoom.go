package attractor

import (
	"cmp"
	"slices"
)

// View is a part of the unit square.
type View struct{ X, Y Span }

// Whole is the unit square.
var Whole = View{unit, unit}

const (
	zoomPlaces = 13  // the lines on which a zoom is tried
	legible    = 150 // strands are told apart if the view's height holds at most this many gaps between them
)

// Zoom returns the part of a view that shows the most gaps which the view itself is too coarse to show. If no part
// shows one, ok is false.
func (a *Attractor) Zoom(view View) (best View, ok bool) {
	most := 0
	for _, factor := range []float64{8, 16, 32, 64} {
		width, height := view.X.Length()/factor, view.Y.Length()/factor
		toBeat := most + most/2 // a deeper zoom must show clearly more
		for i := range zoomPlaces {
			// From the middle outward, so that the middle wins a tie.
			offset := float64((i+1)/2*(1-i%2*2)) / (zoomPlaces + 1)
			x := view.X.Lo + float64((0.47+float64(0.9*offset))*view.X.Length())
			runs := Merge(a.Strands(x, 0, view.Y, height/legible/4), height/legible)
			if count, y := crowded(runs, float64(0.7*height), view.Y); count > toBeat {
				best, ok, most, toBeat = View{around(x, width, view.X), around(y, height, view.Y)}, true, count, count
			}
		}
	}
	return best, ok
}

// Merge sorts the strands, and joins those that are closer than gap.
func Merge(strands []Span, gap float64) (runs []Span) {
	slices.SortFunc(strands, func(a, b Span) int { return cmp.Compare(a.Lo, b.Lo) })
	for _, s := range strands {
		if last := len(runs) - 1; last >= 0 && s.Lo-runs[last].Hi < gap {
			runs[last] = runs[last].join(s)
		} else {
			runs = append(runs, s)
		}
	}
	return runs
}

// crowded finds the runs in the view that fit into the given height with the most gaps between them that are new: too
// narrow to see in the view. It returns the number of those gaps, and the middle of the runs.
func crowded(runs []Span, height float64, view Span) (most int, middle float64) {
	runs = slices.DeleteFunc(runs, func(s Span) bool { return s.Hi < view.Lo || s.Lo > view.Hi })
	for first, bottom := range runs {
		gaps := 0
		for last := first + 1; last < len(runs) && runs[last].Hi-bottom.Lo <= height; last++ {
			if runs[last].Lo-runs[last-1].Hi < view.Length()/legible {
				gaps++
			}
			if gaps > most {
				most, middle = gaps, (bottom.Lo+runs[last].Hi)/2
			}
		}
	}
	return most, middle
}

// around returns the span of that length round middle, moved to lie within bounds.
func around(middle, length float64, bounds Span) Span {
	lo := min(max(middle-float64(length/2), bounds.Lo), bounds.Hi-length)
	return Span{lo, lo + length}
}
