package induced

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

const (
	firstCoarse, mostCoarse = 64, 3000
	// Each coarse mesh has about growth times the cells of the last, and none of those is cut into more than mostParts.
	growth, mostParts = 1.7, 3
	// One finer mesh is tried if more than this share of an error comes back, unless it would be large.
	goodGain, largeMesh = 0.6, 1000
	// lingerEdge ends the first cell of a neutral chart whose order is at most 1.
	lingerEdge = 0x1p-22
)

// coarse holds the edges of the coarse mesh on each chart.
type coarse [][]float64

// Amplifier finds a coarse mesh that is fine enough, by shrinking the cells that the verifier finds most costly.
func Amplifier(ctx context.Context, in *stage.Input) (best *stage.Output, err error) {
	defer in.Progress("amplifier", 1).Done()
	a := in.Found.Atlas
	for edges := firstCoarseMesh(a); ; {
		out := stage.NewOutput(edges.table())
		_, err = in.Ask(ctx, out)
		if err != nil && !stage.Refused(err) {
			return nil, err
		}
		costs, gain := a.Costs()
		if err == nil && (gain <= goodGain || best != nil || len(costs) > largeMesh) {
			return out, nil
		} else if err == nil {
			best = out
		}
		if !(slices.Max(append(costs, 0)) > 0) || len(costs) > mostCoarse*9/10 {
			break
		}
		finer := edges.refined(a, costs)
		if finer.cells() == edges.cells() {
			break
		}
		edges = finer
	}
	if best != nil {
		return best, nil
	}
	return nil, fmt.Errorf("T is not proved to have only one invariant density: it may have several, or a sink, or orbits may spread too slowly. "+
		"On the last coarse mesh, %w", err)
}

// scale is a coordinate of a chart in which cells of one size cost about the same: log s on a neutral chart, and otherwise the mass of
// the spike.
type scale struct {
	to, from func(float64) float64
	inwards  float64 // how fast the logarithm of the size of a cell may grow towards the tip
}

func scaleOf(c draft.Chart) scale {
	if c.Order > 0 {
		return scale{math.Log, math.Exp, c.Order}
	}
	power := 1 - max(c.Spike, 0)
	return scale{func(s float64) float64 { return math.Pow(s, power) }, func(u float64) float64 { return math.Pow(u, 1/power) }, 16}
}

func firstCoarseMesh(a *draft.Atlas) (all coarse) {
	for _, c := range a.Charts {
		count, edges := max(math.Ceil(firstCoarse*math.Abs(c.Reach)), 4), []float64{0}
		if c.Order > 0 {
			for s := math.Pow(lingerEdge, 1/max(c.Order, 1)); s < 1-0.5/count; s += min(float64(s/12), 1/count) {
				edges = append(edges, s)
			}
		} else {
			for i := 1.0; i < count; i++ {
				edges = append(edges, scaleOf(c).from(i/count))
			}
		}
		all = append(all, append(edges, 1))
	}
	return all
}

func (m coarse) cells() int { return len(slices.Concat(m...)) - len(m) }

// refined returns the mesh with the lowest level of cost that is not too large.
func (m coarse) refined(a *draft.Atlas, costs []float64) coarse {
	for level := slices.Max(costs) / 64; level < slices.Max(costs); level *= 1.05 {
		finer, left := make(coarse, len(m)), costs
		for i, edges := range m {
			if a.Charts[i].Order > 0 { // the first cell stays
				finer[i] = append([]float64{0}, retile(scaleOf(a.Charts[i]), edges[1:], left[1:], level)...)
			} else {
				finer[i] = retile(scaleOf(a.Charts[i]), edges, left, level)
			}
			left = left[len(edges)-1:]
		}
		if float64(finer.cells()) <= min(growth*float64(m.cells()), mostCoarse) {
			return finer
		}
	}
	return m
}

// retile shrinks the cells that cost more than a level. Their sizes change smoothly, as a large cell that goes to small ones is costly.
func retile(in scale, edges, costs []float64, level float64) []float64 {
	n := len(edges) - 1
	widths, sizes, total := make([]float64, n), make([]float64, n), 0.0
	for k := range n {
		widths[k] = in.to(edges[k+1]) - in.to(edges[k])
		if sizes[k] = widths[k] / min(max(costs[k]/level, 1), mostParts); k > 0 {
			sizes[k] = min(sizes[k], sizes[k-1]*math.Exp(max(in.inwards, 1)*widths[k]))
		}
	}
	for k := n - 1; k >= 0; k-- {
		if k < n-1 {
			sizes[k] = min(sizes[k], sizes[k+1]*math.Exp(in.inwards*widths[k]))
		}
		total += widths[k] / sizes[k]
	}
	step, finer := total/math.Round(total), []float64{edges[0]}
	due := step // in cells, from the start of the old cell to the next edge
	for k := range n {
		for ; due < widths[k]/sizes[k] && len(finer) < int(math.Round(total)); due += step {
			finer = append(finer, in.from(in.to(edges[k])+float64(due*sizes[k])))
		}
		due -= widths[k] / sizes[k]
	}
	return append(finer, 1)
}

func (m coarse) table() certificates.Table {
	var index []int32
	var lo, hi []float64
	for i, edges := range m {
		index = append(index, slices.Repeat([]int32{int32(i)}, len(edges)-1)...)
		lo, hi = append(lo, edges[:len(edges)-1]...), append(hi, edges[1:]...)
	}
	return certificates.Table{Name: "coarse", Meaning: "the cells of the Ulam matrix, in the coordinates of the charts", Columns: []certificates.Column{
		{Name: "chart", Meaning: "number of the chart", Int32: index},
		{Name: "lo", Meaning: "lower end of the cell", Float64: lo},
		{Name: "hi", Meaning: "upper end of the cell", Float64: hi},
	}}
}
