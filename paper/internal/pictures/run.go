package pictures

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/paper/internal/attractor"
	"github.com/ergocert/ergocert/paper/internal/claim"
	"github.com/ergocert/ergocert/paper/internal/figure"
)

// Run is what the figures of a verified run are drawn from.
type Run struct {
	Files     *certificates.Run
	Claims    claim.Set
	Frame     publication.Frame
	Pieces    []publication.Piece
	Estimate  float64        // of the correlation dimension; NaN if there is none
	Published []figure.Value // other people's values of the dimension
}

// Pictures returns every figure for which the run has the data.
func (r Run) Pictures(ctx context.Context) ([]Picture, error) {
	density, errDensity := r.storedDensity()
	plane, errPlane := r.plane()
	if err := errors.Join(errDensity, errPlane); err != nil {
		return nil, err
	}
	return encode(ctx, slices.Concat(r.graph(), r.attractor(density), r.density(density), plane, r.dimension(), r.autocovariances(), r.correlation()))
}

func (r Run) hasFibre() bool { return len(r.Pieces) > 0 && r.Pieces[0].G != nil }

func (r Run) graph() []sketch {
	if len(r.Pieces) == 0 {
		return nil
	}
	caption := "The map T, and the diagonal."
	if r.hasFibre() {
		caption = "(a) The map T, and the diagonal. (b) The image of the rectangle under F."
	}
	return []sketch{{name: "map", caption: caption, draw: func() figure.Figure { return figure.Map(r.Frame, r.Pieces) }}}
}

func (r Run) attractor(density figure.Piecewise) []sketch {
	if !r.hasFibre() {
		return nil
	}
	const caption = "The attractor, traced from the formulas at the resolution of each panel, over the support of the density. " +
		"Where it has strands to tell apart, each further panel enlarges the box in the one before."
	draw := func() figure.Figure { return figure.Attractor(r.Frame, attractor.New(r.Pieces, density.At)) }
	return []sketch{{name: "attractor", caption: caption, draw: draw}}
}

func (r Run) storedDensity() (f figure.Piecewise, err error) {
	table, err := r.Files.Table(certificates.Measure, "density")
	if err != nil {
		return f, err
	}
	for j := 0; ; j++ {
		column, err := table.Floats("c" + strconv.Itoa(j))
		if err != nil { // j is past the degree
			break
		}
		f.Coefficients = append(f.Coefficients, column)
	}
	if f.Lo, err = table.Floats("lo"); err == nil {
		f.Hi, err = table.Floats("hi")
	}
	return f, err
}

func (r Run) density(f figure.Piecewise) []sketch {
	caption := fmt.Sprintf("The invariant density of T. The stored piecewise polynomial is within %s of it in L¹.", r.Claims[claims.OfFloats(claims.DensityError, r.Claims)].Hi)
	return []sketch{{name: "density", caption: caption, draw: func() figure.Figure { return figure.Density(r.Frame.X, f) }}}
}

func (r Run) autocovariances() (sketches []sketch) {
	_, all := r.Claims.Split()
	files := fileNames{}
	for _, series := range all {
		var samples []figure.Sample
		for _, c := range series.Claims {
			samples = append(samples, sample(c, float64(c.Lag()), float64(c.Lag())))
		}
		sketches = append(sketches, sketch{
			name: files.take("autocovariance." + series.Observable),
			caption: fmt.Sprintf("The proved enclosures of the correlations of %s. Below, their absolute values: a dot is proved positive and a ring "+
				"negative, a bar from the floor may be 0, and the line is the width of the enclosures.", series.Observable),
			draw: func() figure.Figure { return figure.Autocovariance(series.Observable, samples) },
		})
	}
	return sketches
}

func (r Run) plane() ([]sketch, error) {
	certificate, present := r.Files.Certificate(certificates.Cells)
	distance, bounded := r.Claims[claims.WassersteinError]
	if !present || !bounded {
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
		name: "measure", draw: func() figure.Figure { return figure.Measure(r.Frame, cells, mass) },
		caption: fmt.Sprintf("The stored measure, within %s of the physical measure in the Wasserstein distance. %s, and where they overlap the densest shows.",
			distance.Hi, panels),
	}, {
		name: "cells", draw: func() figure.Figure { return figure.CellSet(r.Frame, cells) },
		caption: fmt.Sprintf("The %d cells of the %d × %d grid that are proved to contain the attractor. %s.", len(row), cells.Columns, cells.Rows, panels),
	}}, nil
}
