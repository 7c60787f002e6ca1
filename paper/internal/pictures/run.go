package pictures

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/paper/internal/attractor"
	"github.com/ergocert/ergocert/paper/internal/claim"
	"github.com/ergocert/ergocert/paper/internal/figure"
)

// Run is what the figures of a verified run are drawn from.
type Run struct {
	Files  *certificates.Run
	Claims claim.Set
	*publication.Material
	Estimate  float64        // of the correlation dimension; NaN if there is none
	Published []figure.Value // other people's values of the dimension
}

// Pictures returns every figure for which the run has the data.
func (r Run) Pictures(ctx context.Context) ([]Picture, error) {
	plane, err := r.plane()
	if err != nil {
		return nil, err
	}
	return encode(ctx, slices.Concat(r.graph(), r.attractor(), r.survivors(), r.density(), plane, r.dimension(), r.autocovariances(),
		r.eigenfunctions(), r.spectrum(), r.correlation()))
}

func (r Run) graph() []sketch {
	if len(r.Graph) == 0 {
		return nil
	}
	caption := "The map T, and the diagonal."
	switch {
	case r.Noise != nil && r.Noise.Gaussian:
		caption += " The band reaches two standard deviations of the noise to each side."
	case r.Noise != nil:
		caption += " The band holds all the points that the noise can lead to."
	case r.Escapes != nil:
		caption += " The points in the shaded strips escape."
	}
	if r.Graph[0].G != nil {
		caption = "(a) " + caption + " (b) The image of the rectangle under F."
	}
	return []sketch{{name: "map", caption: caption, draw: func() figure.Figure { return figure.Map(r.Material) }}}
}

func (r Run) attractor() []sketch {
	if !r.HasAttractor() {
		return nil
	}
	caption := "The attractor, traced from the formulas at the resolution of each panel"
	if r.Density != nil {
		caption += ", over the support of the density"
	}
	caption += ". Where it has strands to tell apart, each further panel enlarges the box in the one before."
	draw := func() figure.Figure { return figure.Attractor(r.Frame, attractor.New(r.Pieces, r.Support)) }
	return []sketch{{name: "attractor", caption: caption, draw: draw}}
}

func (r Run) density() []sketch {
	if r.Density == nil {
		return nil
	}
	subject := "The invariant density of T"
	if r.Noise != nil {
		subject = "The stationary density"
	}
	caption := fmt.Sprintf("%s. The stored function is within %s of it in L¹.", subject, r.Claims[claims.OfFloats(claims.DensityError, r.Claims)].Hi)
	if figure.HasPoles(r.Material) {
		caption += " In (a) it is cut off at the poles, which arrows mark. In (b) it is drawn on each side of them, on axes that make a power a straight line."
	}
	return []sketch{{name: "density", caption: caption, draw: func() figure.Figure { return figure.Density(r.Material) }}}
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
