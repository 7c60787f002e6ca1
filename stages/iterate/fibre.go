package iterate

import (
	"cmp"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/plane"
)

// For a signed measure ν on a fibre, |ν| = ∫|D|, where D(y) = ν[0,y] − ν[0,1]·1[y ≥ ½]. That is the
// distribution function of ν with one more atom, at ½, which cancels the mass of ν. Between atoms and
// edges of rows D is linear.

// atom is a point mass on a fibre.
type atom struct {
	at   float64
	mass interval.Interval
}

// fibreDistance bounds |Σ atoms − σ|, where σ is the fibre of the measure over one column. It reorders
// the atoms.
func fibreDistance(atoms []atom, measure *plane.Measure, column int) float64 {
	width := interval.Point(measure.Columns.Width(column))
	balance := measure.ColumnDensity(column)
	for _, a := range atoms {
		balance = balance.Sub(a.mass)
	}
	s := sweep{atoms: append(atoms, atom{0.5, balance})}
	slices.SortStableFunc(s.atoms, func(a, b atom) int { return cmp.Compare(a.at, b.at) })

	masses := measure.MassesOf(column)
	for i, row := range measure.RowsOf(column) {
		y := measure.Rows.Cell(int(row))
		s.climb(y.Lo, interval.Point(0))
		s.climb(y.Hi, interval.Point(masses[i]).Div(width.Scale(y.Hi-y.Lo)))
	}
	s.climb(1, interval.Point(0))
	return s.integral
}

// sweep integrates |D| up a fibre.
type sweep struct {
	atoms    []atom // those not yet passed, in order
	y        float64
	d        interval.Interval // contains D(y)
	integral float64           // at least the integral of |D| up to y
}

// climb goes on to the height top, through a stretch on which σ has one density.
func (s *sweep) climb(top float64, density interval.Interval) {
	for len(s.atoms) > 0 && s.atoms[0].at < top {
		s.slide(s.atoms[0].at, density)
		s.d, s.atoms = s.d.Add(s.atoms[0].mass), s.atoms[1:]
	}
	s.slide(top, density)
}

// slide goes on to the height y, with no atom on the way.
func (s *sweep) slide(y float64, density interval.Interval) {
	if y == s.y {
		return
	}
	length, from := interval.Point(y).Shift(-s.y), s.d
	mean := from.Mag()
	if density.Hi > 0 {
		s.d = from.Sub(density.Mul(length))
		mean = meanSize(from, s.d)
	}
	s.y, s.integral = y, interval.AddUp(s.integral, interval.MulUp(length.Hi, mean))
}

// meanSize bounds the mean absolute value of a decreasing linear function with the given end values.
// The trapezium always serves, by convexity; a certain change of sign gives two triangles.
func meanSize(from, to interval.Interval) float64 {
	a, b := from.Mag(), to.Mag()
	size := interval.AddUp(a, b)
	if from.Lo > 0 && to.Hi < 0 {
		squares := interval.AddUp(interval.MulUp(a, a), interval.MulUp(b, b))
		size = min(size, interval.DivUp(squares, interval.SubDown(from.Lo, to.Hi)))
	}
	return interval.MulUp(size, 0.5)
}
