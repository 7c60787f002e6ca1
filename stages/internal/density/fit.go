package density

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/parallel"
)

// Nothing in this file is proved: it searches for f̃, by collocation and power iteration, and halves
// the cells where the fit is poor.

const (
	// MaxCells is the largest mesh that the search makes.
	MaxCells = 30_000
	// maxTerms limits cells × pieces, which sets the memory of the search and the time of the proof.
	maxTerms  = 400_000
	baseCells = 16
	maxRounds = 150
	maxSweeps = 2000
	// noise is the relative misfit that rounding alone produces.
	noise    = 0x1p-50
	narrow   = 0x1p-47
	fitChunk = 128
)

// Limit names what kept a search from its goal.
type Limit string

// The limits of a search; Reached means that none did.
const (
	Reached  Limit = ""
	Rounding Limit = "the rounding of 64-bit floats"
	MeshSize Limit = "the limit on the size of the mesh"
)

// term is one preimage of a node: it adds weight × (the density at x) to that node's value.
type term struct {
	x, weight, s float64
	cell         int32
	node         uint8
}

type fitCell struct {
	lo, hi float64
	series series
	terms  []term // nil until they are found
}

// Fit is a search for the invariant density, which can be continued towards a smaller goal.
type Fit struct {
	system   *dynamics.System
	cells    []fitCell
	maxCells int
}

// NewFit starts from the uniform density.
func NewFit(system *dynamics.System) *Fit {
	f := &Fit{system: system, maxCells: min(MaxCells, maxTerms/len(system.Pieces))}
	edges := seedEdges(system, f.maxCells/2)
	for i := range len(edges) - 1 {
		f.cells = append(f.cells, fitCell{lo: edges[i], hi: edges[i+1], series: series{1}})
	}
	return f
}

// seedEdges returns a first mesh, with about at most limit edges along the orbits of the ends of the
// pieces. The density can jump only there, by amounts that shrink with the product of w.
func seedEdges(system *dynamics.System, limit int) []float64 {
	type seed struct{ x, size float64 }
	var front []seed
	for _, p := range system.Pieces {
		front = append(front, seed{p.Lo.Image.Enclosure().Mid(), 1}, seed{p.Hi.Image.Enclosure().Mid(), 1})
	}
	edges := []float64{0, 1}
	insert := func(x float64) bool {
		at, _ := slices.BinarySearch(edges, x)
		if at == 0 || at == len(edges) || x-edges[at-1] < narrow || edges[at]-x < narrow {
			return false
		}
		edges = slices.Insert(edges, at, x)
		return true
	}
	for ; len(front) > 0 && len(edges) < limit; front = front[1:] {
		if s := front[0]; s.size > 0x1p-53 && insert(s.x) {
			p := system.Locate(s.x)
			if next := (seed{p.T.Float(s.x, 0), s.size * p.W.Float(s.x, 0)}); !math.IsNaN(next.x) {
				front = append(front, next)
			}
		}
	}
	for i := 1; i < baseCells; i++ {
		insert(float64(i) / baseCells)
	}
	return edges
}

// Refine halves cells until the estimated residual is at most goal, or a limit is met.
func (f *Fit) Refine(ctx context.Context, goal float64) (Limit, error) {
	estimate := 1e-3
	for round := 0; ; round++ {
		if err := f.link(ctx); err != nil {
			return Reached, err
		}
		if err := f.settle(ctx, estimate/30, 60); err != nil {
			return Reached, err
		}
		var errors []float64
		errors, estimate = f.errors()
		worst, limit := slices.Max(errors), Reached
		switch {
		case estimate <= goal:
		case worst == 0 || round == maxRounds:
			limit = Rounding
		case len(f.cells) >= f.maxCells:
			limit = MeshSize
		default:
			f.split(errors, max(worst/8, min(worst, goal/float64(2*len(errors)))))
			continue
		}
		return limit, f.settle(ctx, goal/100, maxSweeps)
	}
}

// errors estimates the residual: on each cell that halving can improve, and in all.
func (f *Fit) errors() (each []float64, total float64) {
	each = make([]float64, len(f.cells))
	for i := range f.cells {
		c := &f.cells[i]
		misfit := float64(c.series.misfit() * (c.hi - c.lo))
		total += misfit
		if c.hi-c.lo >= 2*narrow && c.series.misfit() > noise*max(math.Abs(c.series[0]), 0.25) {
			each[i] = misfit
		}
	}
	return each, total
}

func (f *Fit) split(errors []float64, threshold float64) {
	room := f.maxCells - len(f.cells)
	var cells []fitCell
	for i, c := range f.cells {
		if errors[i] < threshold || room == 0 {
			cells = append(cells, c)
			continue
		}
		room--
		mid := float64((c.lo + c.hi) / 2)
		var left, right series
		for k, s := range nodes {
			left[k], right[k] = c.series.at((s-1)/2), c.series.at((s+1)/2)
		}
		cells = append(cells, fitCell{lo: c.lo, hi: mid, series: interpolate(&left)}, fitCell{lo: mid, hi: c.hi, series: interpolate(&right)})
	}
	f.cells = cells
}

func (f *Fit) edges() []float64 {
	edges := make([]float64, 1, len(f.cells)+1)
	for i := range f.cells {
		edges = append(edges, f.cells[i].hi)
	}
	return edges
}

// link finds the preimages of new cells' nodes, and places every preimage in the mesh.
func (f *Fit) link(ctx context.Context) error {
	edges := f.edges()
	return parallel.Chunks(ctx, len(f.cells), fitChunk, func(_, lo, hi int) error {
		source := 0
		for i := lo; i < hi; i++ {
			c := &f.cells[i]
			if c.terms == nil {
				c.terms = f.preimages(c.lo, c.hi)
			}
			for k := range c.terms {
				t := &c.terms[k]
				if t.x < edges[source] || t.x >= edges[source+1] {
					source = locate(edges, t.x)
				}
				t.cell, t.s = int32(source), float64(2*(t.x-edges[source]))/(edges[source+1]-edges[source])-1
			}
		}
		return nil
	})
}

func (f *Fit) preimages(lo, hi float64) []term {
	terms := []term{}
	for _, p := range f.system.Pieces {
		image := p.ImageHull()
		for k, s := range nodes {
			if t := lo + float64((hi-lo)*(s+1)/2); image.Contains(t) {
				x := p.InverseFloat(t)
				if weight := p.W.Float(x, 0); weight > 0 {
					terms = append(terms, term{x: x, weight: weight, node: uint8(k)})
				}
			}
		}
	}
	return terms
}

// settle applies L until a sweep changes the density by at most tolerance, or stops gaining.
func (f *Fit) settle(ctx context.Context, tolerance float64, sweeps int) error {
	next, masses := make([]series, len(f.cells)), make([]interval.Interval, len(f.cells))
	least, stalled := math.Inf(1), 0
	for range sweeps {
		err := parallel.Chunks(ctx, len(f.cells), fitChunk, func(_, lo, hi int) error {
			for i := lo; i < hi; i++ {
				var values series
				c := &f.cells[i]
				for _, t := range c.terms {
					values[t.node] += float64(t.weight * f.cells[t.cell].series.at(t.s))
				}
				next[i] = interpolate(&values)
				masses[i] = interval.Point(next[i].mean() * (c.hi - c.lo))
			}
			return nil
		})
		if err != nil {
			return err
		}
		mass, change := interval.Sum(masses).Mid(), 0.0
		for i := range f.cells {
			c, moved := &f.cells[i], 0.0
			for j, coefficient := range next[i] {
				coefficient /= mass
				moved += math.Abs(coefficient - c.series[j])
				c.series[j] = coefficient
			}
			change += float64(moved * (c.hi - c.lo))
		}
		if stalled++; change < 0.99*least {
			least, stalled = change, 0
		}
		if change <= tolerance || stalled > 4 && change < 1e-14 || stalled > 50 {
			break
		}
	}
	return nil
}

// Density returns the present fit. Terms that are negligible beside goal are left out.
func (f *Fit) Density(goal float64) *Density {
	d := &Density{Edges: f.edges(), Coefficients: make([][]float64, len(f.cells))}
	for i := range f.cells {
		c := &f.cells[i]
		share := goal / float64(50*len(f.cells))
		d.Coefficients[i] = c.series.monomials(max(0x1p-54, share/(c.hi-c.lo)))
	}
	mass := d.Mass(0, 1).Mid() // the terms left out had a little
	for _, polynomial := range d.Coefficients {
		for j := range polynomial {
			polynomial[j] /= mass
		}
	}
	return d
}
