package ulam

import (
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// The work budget. What it leaves unplaced is counted in the row's error.
const (
	maxDepth      = 48   // halvings of a strip in x
	rowHalvings   = 2048 // halvings for one cell,
	stripHalvings = 16   // and more for each strip that it does not place at once
)

// rectangle is a part of a cell. Its side in x is known from the context.
type rectangle struct {
	row *row
	y   interval.Interval
}

// placeStrip shares out strip × cell among the rows of the target column, for each cell of the column.
func (a *assembler) placeStrip(s *strip, rows []row) {
	a.target = s.target
	a.orbit.setStrip(s)
	across, crossing := a.shareOfColumn(s.x[0]), a.queues[0][:0]
	for i := range rows {
		r := &rows[i]
		if first, last := a.cells.Rows.Span(a.orbit.height(r.y).Widen(blur)); first == last {
			a.credit(r, first, across, across)
		} else {
			r.halvings += stripHalvings
			crossing = append(crossing, rectangle{r, r.y})
		}
	}
	a.queues[0] = crossing
	a.placeCrossings(s.x[0], 0)
}

// placeCrossings shares out x × y for each rectangle in the queue of this depth. Those that need x
// halved are passed on together, so that each half is prepared once.
func (a *assembler) placeCrossings(x interval.Interval, depth int) {
	if len(a.queues[depth]) == 0 {
		return
	}
	a.orbit.setX(x)
	a.queues[depth+1] = a.queues[depth+1][:0]
	left, right, divisible := halves(x)
	across := a.shareOfColumn(x)
	for _, r := range a.queues[depth] {
		a.placeRectangle(r, across, depth, divisible && depth < maxDepth)
	}
	if len(a.queues[depth+1]) > 0 {
		a.placeCrossings(left, depth+1)
		a.placeCrossings(right, depth+1)
	}
}

// placeRectangle shares out one rectangle by Lemma Q2 if that leaves little unplaced. Otherwise it
// halves the rectangle in y, or queues it to be halved in x.
func (a *assembler) placeRectangle(r rectangle, across float64, depth int, canHalveX bool) {
	weight := across // at most the rectangle's share of its cell
	if r.y != r.row.y {
		weight = interval.MulDown(across, interval.DivDown(interval.SubDown(r.y.Hi, r.y.Lo), r.row.y.Width()))
	}
	height, model := a.orbit.model(r.y)
	if height = height.Widen(blur); model.finite {
		height, _ = interval.Intersect(height, model.values())
	}
	first, last := a.cells.Rows.Span(height)
	if first == last {
		a.credit(r.row, first, weight, weight)
		return
	}
	mark, placed := len(r.row.parts), 0.0
	if model.finite {
		placed = a.shareOut(r.row, &model, weight, first, last)
	} else {
		a.credit(r.row, a.cells.Rows.Locate(height.Mid()), 0, weight)
	}
	if weight-placed <= a.tolerance || r.row.halvings == 0 || model.finite && model.sharp() {
		return
	}
	bottom, top, canHalveY := halves(r.y)
	switch {
	case canHalveY && model.finite && model.halveY():
		r.row.retract(mark)
		a.placeRectangle(rectangle{r.row, bottom}, across, depth, canHalveX)
		a.placeRectangle(rectangle{r.row, top}, across, depth, canHalveX)
	case canHalveX:
		r.row.retract(mark)
		a.queues[depth+1] = append(a.queues[depth+1], r)
	}
}

// shareOut credits each row from first to last, which together hold the image, with its share by
// Lemma Q2. It returns the sum of the lower bounds.
func (a *assembler) shareOut(r *row, model *linear, weight float64, first, last int) (placed float64) {
	under := interval.Point(0) // the share below the row
	for index := first; index <= last; index++ {
		upTo := interval.Point(1)
		if index < last {
			upTo = model.below(a.cells.Rows.Edge(index + 1))
		}
		lower := interval.MulDown(weight, max(interval.SubDown(upTo.Lo, under.Hi), 0))
		a.credit(r, index, lower, max(float64(weight*(upTo.Mid()-under.Mid())), lower))
		placed += lower
		under = upTo
	}
	return placed
}

// credit notes that at least lower, and about estimate, of r's cell goes to a row of the target column.
func (a *assembler) credit(r *row, index int, lower, estimate float64) {
	target, found := a.cells.Find(a.target, index)
	if !found { // nothing leaves the cell set, so a loose model named this row
		lower = 0
	}
	r.parts = append(r.parts, part{target, lower, estimate})
}

// shareOfColumn is at most the share of the column that x takes.
func (a *assembler) shareOfColumn(x interval.Interval) float64 {
	return interval.DivDown(interval.SubDown(x.Hi, x.Lo), a.width)
}

// halves cuts x in two, and reports whether both parts have a length.
func halves(x interval.Interval) (lower, upper interval.Interval, ok bool) {
	lower, upper = x.Halves()
	return lower, upper, lower.Lo < lower.Hi && upper.Lo < upper.Hi
}
