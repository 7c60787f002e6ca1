package fibres

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/parallel"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

const (
	maxSweeps  = 600 // on one mesh
	sweepChunk = 32
)

// search iterates the equations r_n = 0. Its unknowns are the moments Σ_j m_j·C_n(y_j), each times its β_n, so that the
// mesh is refined as Lemma F4 counts the residuals. The moment 0 is f̃, and stays as it is.
type search struct {
	mesh      *collocation.Mesh
	marginal  *density.Density
	fibreMaps []*formula.Program // G, by piece
	nodes     []float64
	chebyshev [][]float64 // C_n(y_j), by n and then j
	emphasis  []float64   // β_n; 1 for n = 0
	moments   []collocation.Function

	weights []collocation.Series // m_j, by cell and then j
	cells   map[[2]float64]*cell // by the two edges
}

// cell is what the search keeps of a cell from one mesh to the next.
type cell struct {
	heights []float64 // 2·G(x, y_j) − 1, by link and then j
	stale   float64   // about how far the moments lag behind those at the preimages
}

func newSearch(ctx context.Context, system *dynamics.System, marginal *density.Density, edges, emphasis []float64) (*search, error) {
	mesh, err := collocation.NewMesh(ctx, transfer.OfDensities(system), edges)
	if err != nil {
		return nil, err
	}
	s := &search{mesh: mesh, marginal: marginal, emphasis: emphasis}
	for _, p := range system.Pieces {
		s.fibreMaps = append(s.fibreMaps, formula.NewProgram(p.G))
	}
	zeros := collocation.NewNodes(len(emphasis))
	s.chebyshev = zeros.Values
	slices.Reverse(zeros.At)
	for n, values := range s.chebyshev {
		slices.Reverse(values)
		s.nodes = append(s.nodes, (1+zeros.At[n])/2)
		s.moments = append(s.moments, mesh.Zero())
	}
	return s, nil
}

// unknowns are the moments that the search solves for.
func (s *search) unknowns() []*collocation.Function {
	var unknowns []*collocation.Function
	for n := 1; n < len(s.moments); n++ {
		unknowns = append(unknowns, &s.moments[n])
	}
	return unknowns
}

// refine halves cells and solves until the misfit is at most goal, or a limit is met.
func (s *search) refine(ctx context.Context, goal float64) error {
	_, err := s.mesh.Refine(ctx, goal, func(tolerance float64) error { return s.settle(ctx, tolerance) }, s.unknowns()...)
	return err
}

// settle sweeps until the change is within tolerance, or stops falling.
func (s *search) settle(ctx context.Context, tolerance float64) error {
	const rounding = 1e-12 // could explain a change of this size
	cells, err := s.follow(ctx)
	least, stalled := math.Inf(1), 0
	for sweep := 0; err == nil && sweep < maxSweeps; sweep++ {
		var change float64
		change, err = s.sweep(ctx, cells, tolerance)
		if stalled++; change < 0.99*least {
			least, stalled = change, 0
		}
		if !(change > tolerance) || stalled > 3 && change < rounding || stalled > 50 {
			break
		}
	}
	return err
}

// follow brings the search up to date with the mesh, and returns its cells in order.
func (s *search) follow(ctx context.Context) ([]*cell, error) {
	cells, known := make([]*cell, s.mesh.Cells()), s.cells
	s.cells, s.moments[0] = map[[2]float64]*cell{}, s.mesh.Zero()
	s.weights = make([]collocation.Series, len(cells)*len(s.nodes))
	for i := range cells {
		edges := [2]float64(s.mesh.Edges[i:])
		if cells[i] = known[edges]; cells[i] == nil {
			cells[i] = &cell{stale: math.Inf(1)}
		}
		s.cells[edges] = cells[i]
	}
	return cells, parallel.Each(ctx, len(cells), sweepChunk, func(i int) {
		if cells[i].heights == nil {
			cells[i].heights = s.heights(s.mesh.Links[i])
		}
		*s.moments[0].On(i) = restrict(s.marginal, s.mesh.Cell(i))
		s.synthesise(i)
	})
}

// restrict returns f̃ on an interval inside one of its cells.
func restrict(f *density.Density, x interval.Interval) collocation.Series {
	cell := f.Locate(x.Lo)
	reach := x.Width() / f.Width(cell)
	centre := f.Local(cell, x.Lo) + reach
	return collocation.Fit(func(s float64) float64 { return f.Value(cell, centre+float64(reach*s)) })
}

func (s *search) heights(links []collocation.Link) []float64 {
	heights := make([]float64, 0, len(links)*len(s.nodes))
	var frame *formula.Frame
	for k, link := range links {
		if k == 0 || link.Term != links[k-1].Term {
			frame = s.fibreMaps[link.Term].NewFrame()
		}
		frame.SetXFloat(link.X)
		for _, y := range s.nodes {
			height := float64(2*frame.EvalFloat(y)[0]) - 1
			if math.IsNaN(height) { // only within rounding of a singular end
				height = 0
			}
			heights = append(heights, min(max(height, -1), 1))
		}
	}
	return heights
}

// synthesise sets the weights of a cell from its moments, by the discrete orthogonality of the C_n.
func (s *search) synthesise(i int) {
	count := len(s.nodes)
	weights := s.weights[i*count:][:count]
	clear(weights)
	for n := count - 1; n >= 0; n-- {
		moment, scale := s.moments[n].On(i), float64(min(n+1, 2))/float64(count)/s.emphasis[n]
		for j := range weights {
			factor := scale * s.chebyshev[n][j]
			for d, c := range moment[:collocation.Degree+1] {
				weights[j][d] += float64(factor * c)
			}
		}
	}
}

// sweep moves the measure one step forward, on the cells that lag by more than their share of tolerance. It returns
// about the L¹ size of the change, which is 0 if no cell did.
func (s *search) sweep(ctx context.Context, cells []*cell, tolerance float64) (change float64, err error) {
	moved, share := make([]float64, len(cells)), tolerance/float64(len(cells))
	err = parallel.Each(ctx, len(cells), sweepChunk, func(i int) {
		if width := s.mesh.Width(i); cells[i].stale*width > float64(tolerance*width)+share {
			moved[i], cells[i].stale = s.advance(i, cells[i].heights), 0
		}
	})
	if err != nil {
		return 0, err
	}
	for i := range cells {
		change += float64(moved[i] * s.mesh.Width(i))
	}
	return change, parallel.Each(ctx, len(cells), sweepChunk, func(i int) {
		for _, link := range s.mesh.Links[i] {
			cells[i].stale += float64(link.Weight*moved[link.Cell]) / collocation.NodeCount
		}
		if moved[i] > 0 {
			s.synthesise(i)
		}
	})
}

// advance sets the moments of a cell to those of Lμ̂, and returns about how far they moved.
func (s *search) advance(i int, heights []float64) (moved float64) {
	count := len(s.nodes)
	values, scratch := make([]collocation.Series, count), make([]float64, 2*count)
	for k, link := range s.mesh.Links[i] {
		// For each node, now and before hold its mass times C_n and C_(n−1) of its image.
		height, now, before := heights[k*count:][:count], scratch[:count], scratch[count:][:count]
		for j := range now {
			now[j] = link.Weight * s.weights[int(link.Cell)*count+j].At(link.S)
			before[j] = now[j] * height[j]
		}
		for n := 1; n < count; n++ {
			sum := 0.0
			for j, h := range height {
				before[j] = float64(2*h*now[j]) - before[j]
				sum += before[j]
			}
			now, before = before, now
			values[n][link.Node] += sum
		}
	}
	for n := 1; n < count; n++ {
		moment := s.moments[n].On(i)
		for d, c := range collocation.Interpolate(&values[n]) {
			c = float64(c * s.emphasis[n])
			moved += math.Abs(c - moment[d])
			moment[d] = c
		}
	}
	return moved
}

// stored returns the weight of each node, less terms whose L¹ norms sum to at most about loss.
func (s *search) stored(loss float64) (weights []*density.Density) {
	count, cells := len(s.nodes), s.mesh.Cells()
	for j := range count {
		weight := &density.Density{Edges: s.mesh.Edges}
		for i := range cells {
			negligible := loss / float64(4*count) * (1 + 1/(float64(cells)*s.mesh.Width(i)))
			weight.Coefficients = append(weight.Coefficients, s.weights[i*count+j].Monomials(negligible))
		}
		weights = append(weights, weight)
	}
	return weights
}
