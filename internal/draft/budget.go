package draft

import "slices"

// Budget says where the width of an enclosure comes from. Only the proportions of its sizes count, and no proof rests on it.
type Budget []Term

// Term is a source of error, with its size.
type Term struct {
	Source Source
	Size   float64
}

// Source is a cause of error in words, with the key of the problem file that shrinks it, if one does.
type Source struct{ Cause, Setting string }

// Accuracy is the key that shrinks most errors.
const Accuracy = "accuracy.density"

// The sources of error.
var (
	Residual       = Source{"residual of the stored density, amplified", Accuracy}
	Ranges         = Source{"change of the map over the ranges, amplified", ""}
	StepDistance   = Source{"distance from the polynomial density", "grid.density"}
	DensityError   = Source{"error of the density", Accuracy}
	Integration    = Source{"integration against the stored functions, and rounding", Accuracy}
	FibreDistance  = Source{"distance of the fibres from their images", "grid.y"}
	RowThickness   = Source{"thickness of the images of the rows", "grid.y"}
	ColumnWidth    = Source{"variation of the map across a column", "grid.x"}
	ColumnMasses   = Source{"distance of the marginal from the polynomial density", "grid.x"}
	CellMeasure    = Source{"error of the measure along the fibres", "grid.y"}
	CellIntegral   = Source{"integration over the cells", "grid.x"}
	OrbitBoxes     = Source{"size of the boxes that follow the orbits", ""}
	WeightResidual = Source{"residual of the weights along the fibres", Accuracy}
	FewNodes       = Source{"part that the nodes in y leave out", Accuracy}
	Residuals      = Source{"residuals of the stored functions", Accuracy}
	Eigenfunction  = Source{"residual of the stored eigenfunction, above all beside its jumps", ""}
	CutOff         = Source{"cutting the observable off at its singular points", ""}
	Truncation     = Source{"part of the operator that its matrix leaves out", ""}
	Unseparated    = Source{"size of a disc round 0 in which the eigenvalues cannot be told apart, and may all be 0", ""}
	EqualSizes     = Source{"distance between eigenvalues that cannot be ranked, as their sizes may be equal", ""}
)

// Plus returns b with factor times another budget added, source by source.
func (b Budget) Plus(factor float64, other Budget) Budget {
	b = slices.Clone(b)
	for _, term := range other {
		i := slices.IndexFunc(b, func(t Term) bool { return t.Source == term.Source })
		if i < 0 {
			i, b = len(b), append(b, Term{Source: term.Source})
		}
		b[i].Size += float64(factor * term.Size)
	}
	return b
}

// Of returns the budget of one source.
func Of(source Source, size float64) Budget { return Budget{{source, size}} }

// And returns b with one more term.
func (b Budget) And(source Source, size float64) Budget { return b.Plus(1, Of(source, size)) }

// Scaled returns b with sizes in the same proportions that sum to total. It is empty if b has no size.
func (b Budget) Scaled(total float64) Budget {
	sum := 0.0
	for _, term := range b {
		sum += term.Size
	}
	if !(sum > 0 && total/sum >= 0) {
		return nil
	}
	return Budget{}.Plus(total/sum, b)
}

// Size returns the size of one source.
func (b Budget) Size(source Source) float64 {
	if i := slices.IndexFunc(b, func(t Term) bool { return t.Source == source }); i >= 0 {
		return b[i].Size
	}
	return 0
}
