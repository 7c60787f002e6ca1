package fibres

import (
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/density"
)

// weights is the stored measure μ̂.
type weights struct {
	nodes, edges []float64
	polynomials  [][][]float64 // by cell, then by node, then by power of s
}

// stored returns the weights, less terms whose L¹ norms sum to at most about loss.
func (s *search) stored(loss float64) *weights {
	w := &weights{nodes: s.nodes, edges: slices.Clone(s.mesh.Edges)}
	count := len(s.nodes)
	for i := range s.mesh.Cells() {
		negligible := loss / float64(4*count) * (1 + 1/(float64(s.mesh.Cells())*s.mesh.Width(i)))
		polynomials := make([][]float64, count)
		for j := range polynomials {
			polynomials[j] = s.weights[i*count+j].Monomials(negligible)
		}
		w.polynomials = append(w.polynomials, polynomials)
	}
	return w
}

// restrict returns f̃ on an interval inside one of its cells.
func restrict(f *density.Density, lo, hi float64) collocation.Series {
	cell := f.Locate(lo)
	width := f.Edges[cell+1] - f.Edges[cell]
	reach := (hi - lo) / width
	centre := float64(2*(lo-f.Edges[cell]))/width + reach - 1
	var values collocation.Series
	for k, s := range localNodes {
		values[k] = horner(f.Coefficients[cell], centre+float64(reach*s))
	}
	return collocation.Interpolate(&values)
}

// localNodes are the nodes of collocation on [−1,1].
var localNodes = func() (nodes collocation.Series) {
	for k := range nodes {
		nodes[k] = approx.Cos(math.Pi * float64(2*k+1) / (2 * collocation.NodeCount))
	}
	return nodes
}()

func horner(polynomial []float64, s float64) (sum float64) {
	for _, c := range slices.Backward(polynomial) {
		sum = float64(sum*s) + c
	}
	return sum
}
