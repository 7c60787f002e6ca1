package fibres

import (
	"math"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// witness lays the weights out as docs/format.md says, with the bounds of the functions that they serve.
func witness(ys []float64, weights []*density.Density, served []*Function, goal float64) *stage.Output {
	var index []int32
	var rho, slope, swing, rim []float64
	for _, f := range served {
		index, rho, slope = append(index, int32(f.Index)), append(rho, f.Rho), append(slope, f.Slope)
		swing, rim = append(swing, f.Swing), append(rim, f.Rim)
	}
	nodes := certificates.Table{Name: "fibre_nodes", Meaning: "the points of each fibre that carry the weights", Columns: []certificates.Column{
		{Name: "y", Meaning: "the node", Float64: ys},
	}}
	bounds := certificates.Table{Name: "fibre_bounds", Meaning: "the functions that the weights serve, with bounds for the verifier to prove", Columns: []certificates.Column{
		{Name: "function", Meaning: "0 for log|dG/dy|, and from 1 the observables in the order of their names", Int32: index},
		{Name: "rho", Meaning: "the sum of the semi-axes of an ellipse of complex 2y - 1 with foci -1 and 1", Float64: rho},
		{Name: "slope", Meaning: "bound on the derivative in y", Float64: slope},
		{Name: "swing", Meaning: "bound on the change of the function over each disc of the ellipse", Float64: swing},
		{Name: "rim", Meaning: "the distance from the ends of a segment within which those bounds need not hold", Float64: rim},
	}}
	out := stage.NewOutput(nodes, certificates.Table{
		Name: "fibre_weights", Meaning: "the weight of each node in turn, a polynomial on each cell of one mesh", Columns: density.Columns(weights...),
	}, bounds)
	_, exponent := math.Frexp(goal / 16)
	out.Settings["fibre_bits"] = int64(min(max(1-exponent, 1), 64))
	return out
}
