package gallery

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/paper/internal/claim"
	"github.com/ergocert/ergocert/paper/internal/figure"
)

// Run is what the figures of a verified run are drawn from.
type Run struct {
	Files     *certificates.Run
	Claims    map[string]claim.Claim
	Curves    []figure.Curve
	Published []figure.Value // other people's values of the dimension
}

// Pictures returns every figure for which the run has the data.
func (r Run) Pictures(ctx context.Context) ([]Picture, error) {
	var sketches []sketch
	for _, part := range []func() ([]sketch, error){r.graph, r.density, r.plane, r.dimension, r.correlation} {
		more, err := part()
		if err != nil {
			return nil, err
		}
		sketches = append(sketches, more...)
	}
	return encode(ctx, sketches)
}

func (r Run) graph() ([]sketch, error) {
	if len(r.Curves) == 0 {
		return nil, nil
	}
	caption := "The map T, and the diagonal."
	if len(r.Curves[0].Top) > 0 {
		caption = "(a) The map T, and the diagonal. (b) The image of the square under F."
	}
	return []sketch{{name: "map", caption: caption, figure: figure.Map(r.Curves)}}, nil
}

func (r Run) density() ([]sketch, error) {
	table, err := r.Files.Table(certificates.Measure, "density")
	if err != nil {
		return nil, err
	}
	lo, errLo := table.Floats("lo")
	hi, errHi := table.Floats("hi")
	if err := errors.Join(errLo, errHi); err != nil {
		return nil, err
	}
	var coefficients [][]float64
	for j := 0; ; j++ {
		column, err := table.Floats("c" + strconv.Itoa(j))
		if err != nil { // j is past the degree
			break
		}
		coefficients = append(coefficients, column)
	}
	caption := fmt.Sprintf("The invariant density of T. The stored piecewise polynomial, drawn here, is within %s of it in L¹.",
		r.Claims["density.l1_error"].Hi)
	return []sketch{{name: "density", caption: caption, figure: figure.Density(lo, hi, coefficients)}}, nil
}

func (r Run) plane() ([]sketch, error) {
	certificate, present := r.Files.Certificate(certificates.Cells)
	if !present {
		return nil, nil
	}
	set, errSet := r.Files.Table(certificates.Cells, "cells")
	measure, errMeasure := r.Files.Table(certificates.Iterate, "measure")
	if err := errors.Join(errSet, errMeasure); err != nil {
		return nil, err
	}
	column, errColumn := set.Ints("column")
	row, errRow := set.Ints("row")
	mass, errMass := measure.Floats("mass")
	if err := errors.Join(errColumn, errRow, errMass); err != nil {
		return nil, err
	}
	cells := figure.Cells{Columns: int(certificate.Settings["columns"]), Rows: int(certificate.Settings["rows"]), Column: column, Row: row}
	const panels = "Each panel after (a) enlarges the box in the one before. Cells too thin to see are drawn thicker"
	return []sketch{{
		name: "measure", figure: figure.Measure(cells, mass),
		caption: fmt.Sprintf("The stored measure, within %s of the physical measure in the Wasserstein distance. %s, and where they overlap the densest shows.",
			r.Claims["measure.wasserstein_error"].Hi, panels),
	}, {
		name: "cells", figure: figure.CellSet(cells),
		caption: fmt.Sprintf("The %d cells of the %d × %d grid that are proved to contain the attractor. %s.", len(row), cells.Columns, cells.Rows, panels),
	}}, nil
}

// correlationDimension returns the run's estimate, if it has one that a measure on the square could have.
func (r Run) correlationDimension() (float64, bool) {
	certificate, _ := r.Files.Certificate(certificates.Dimension)
	estimate, err := strconv.ParseFloat(certificate.Remarks.Estimates["correlation_dimension"], 64)
	return estimate, err == nil && estimate >= 0 && estimate <= 3
}

func (r Run) dimension() ([]sketch, error) {
	proved, present := r.Claims["dimension"]
	if !present {
		return nil, nil
	}
	values := []figure.Value{{Label: "proved here", Text: proved.String(), Lo: proved.Lo.Float(), Hi: proved.Hi.Float()}}
	values = append(values, r.Published...)
	caption := "The proved enclosure of the dimension. A bar too short to see is drawn wider."
	if len(r.Published) > 0 {
		caption = "The proved and the published enclosure of the dimension. A bar too short to see is drawn wider."
	}
	if estimate, present := r.correlationDimension(); present {
		text := strconv.FormatFloat(estimate, 'f', -1, 64)
		values = append(values, figure.Value{Label: "estimate here", Text: text, Lo: estimate, Hi: estimate, Standing: figure.Estimated})
		caption += " A ring is an estimate of the correlation dimension, which is not proved and need not equal the dimension."
	}
	slices.SortStableFunc(values, func(a, b figure.Value) int { return int(a.Standing - b.Standing) })
	return []sketch{{name: "dimension", caption: caption, figure: figure.Dimensions(values)}}, nil
}

// correlation draws a table that the verifier does not vouch for, so one that is absent or malformed gives no figure
// and no error.
func (r Run) correlation() ([]sketch, error) {
	slope, present := r.correlationDimension()
	table, err := r.Files.Table(certificates.Dimension, "correlation")
	if !present || err != nil {
		return nil, nil //nolint:nilerr // see above
	}
	radius, errRadius := table.Floats("radius")
	sum, errSum := table.Floats("sum")
	if errRadius != nil || errSum != nil {
		return nil, nil //nolint:nilerr // see above
	}
	drawing, drawable := figure.Correlation(radius, sum, slope)
	if !drawable {
		return nil, nil
	}
	const caption = "The share of the pairs of points of one floating-point orbit that lie within r of each other. " +
		"The slope of the fitted line estimates the correlation dimension."
	return []sketch{{name: "correlation", caption: caption, estimate: true, figure: drawing}}, nil
}
