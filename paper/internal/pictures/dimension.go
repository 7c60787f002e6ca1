package pictures

import (
	"math"
	"slices"
	"strconv"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/paper/internal/figure"
)

// digitsInFigure is as many as fit beside a bar.
const digitsInFigure = 32

func (r Run) dimension() []sketch {
	proved, present := r.Claims[claims.Dimension]
	if !present {
		return nil
	}
	values := []figure.Value{{Label: "proved here", Text: proved.Shortened(digitsInFigure).String(), Lo: proved.Lo.Float(), Hi: proved.Hi.Float()}}
	whole, hasWhole := r.Claims[claims.AttractorDimension]
	if hasWhole {
		values = append(values, figure.Value{Label: "the attractor itself", Text: whole.Shortened(digitsInFigure).String(), Lo: whole.Lo.Float(), Hi: whole.Hi.Float()})
	}
	values = append(values, r.Published...)
	caption := "The proved enclosure of the dimension. A bar too short to see is drawn wider."
	if len(r.Published) > 0 {
		caption = "The proved and the published enclosure of the dimension. A bar too short to see is drawn wider."
	}
	if hasWhole {
		caption += " No measure on the attractor has a greater dimension than the attractor itself."
	}
	if estimate := r.Estimate; !math.IsNaN(estimate) {
		text := strconv.FormatFloat(estimate, 'f', -1, 64)
		values = append(values, figure.Value{Label: "estimate here", Text: text, Lo: estimate, Hi: estimate, Standing: figure.Estimated})
		caption += " A ring is an estimate of the correlation dimension, which is not proved and need not equal the dimension."
	}
	slices.SortStableFunc(values, func(a, b figure.Value) int { return int(a.Standing - b.Standing) })
	return []sketch{{name: "dimension", caption: caption, draw: func() figure.Figure { return figure.Dimensions(values) }}}
}

// correlation draws a table that the verifier does not vouch for, so one that is absent or malformed gives no figure.
func (r Run) correlation() []sketch {
	table, err := r.Files.Table(certificates.Dimension, "correlation")
	if err != nil {
		return nil
	}
	radius, errRadius := table.Floats("radius")
	sum, errSum := table.Floats("sum")
	if errRadius != nil || errSum != nil {
		return nil
	}
	drawing, drawable := figure.Correlation(radius, sum, r.Estimate)
	if !drawable {
		return nil
	}
	const caption = "The share of the pairs of points of one floating-point orbit that lie within r of each other. " +
		"The slope of the fitted line estimates the correlation dimension."
	return []sketch{{name: "correlation", caption: caption, estimate: true, draw: func() figure.Figure { return drawing }}}
}
