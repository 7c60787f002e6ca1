package ulam

import (
	"cmp"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/plane"
)

// Lemma Q3. If 0 ≤ l_j ≤ P_j for all j, the stored row P̃ is within Σ|P̃_j − l_j| + 1 − Σl_j of the
// exact row P. So a part of the cell that cannot be placed is simply left out.

// negligible is the share below which no entry is stored: an image that only touches a cell gives such.
const negligible = 0x1p-32

// part is what one rectangle of a cell sends to one target.
type part struct {
	target          int32
	lower, estimate float64 // shares of the cell
}

// row collects the parts of one cell, from rectangles with disjoint interiors.
type row struct {
	y        interval.Interval
	parts    []part
	halvings int // left in the budget
}

// retract takes back the parts from mark on, for a rectangle that is to be halved.
func (r *row) retract(mark int) {
	r.parts = r.parts[:mark]
	r.halvings--
}

// store appends the row to the matrix, scaled to sum to 1, and returns the bound of Lemma Q3.
func (r *row) store(source int32, matrix *plane.Matrix) float64 {
	parts, total := r.byTarget(), 0.0
	for i := range parts {
		if parts[i].estimate < negligible {
			parts[i].estimate = 0
		}
		total += parts[i].estimate
	}
	if total == 0 { // the cell is all slivers
		parts, total = []part{{target: source, estimate: 1}}, 1
	}
	distance, placed := 0.0, 0.0
	for _, p := range parts {
		probability := p.estimate / total
		distance = interval.AddUp(distance, interval.SubUp(max(probability, p.lower), min(probability, p.lower)))
		placed = interval.AddDown(placed, p.lower)
		if probability > 0 {
			matrix.Source = append(matrix.Source, source)
			matrix.Target = append(matrix.Target, p.target)
			matrix.Probability = append(matrix.Probability, probability)
		}
	}
	return interval.AddUp(distance, interval.SubUp(1, placed))
}

// byTarget sorts the parts and adds up those of each target, in place.
func (r *row) byTarget() []part {
	slices.SortStableFunc(r.parts, func(a, b part) int { return cmp.Compare(a.target, b.target) })
	sums := r.parts[:0]
	for _, p := range r.parts {
		if last := len(sums) - 1; last >= 0 && sums[last].target == p.target {
			sums[last].lower = interval.AddDown(sums[last].lower, p.lower)
			sums[last].estimate += p.estimate
		} else {
			sums = append(sums, p)
		}
	}
	return sums
}
