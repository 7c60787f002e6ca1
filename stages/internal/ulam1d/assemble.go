// Package ulam1d assembles the Ulam matrix of an iterate of T on a fine grid, with a proved error, and
// finds its fixed point. The proof is Lemma A8 of docs/mathematics/stage-arithmetic.md.
package ulam1d

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sort"
	"sync"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/parallel"
)

const (
	maxPreimages = 1 << 28 // 2 GiB
	branchCost   = 1 << 8  // in preimages: what a branch of Tⁿ counts for, however short its image
	chunk        = 4095    // cells whose preimages are found together; their edges fill 32 KiB
)

// run holds, for one branch of Tⁿ, the preimages of the consecutive edges from first on. The part of the
// branch that maps into cell first + i lies between points[i] and points[i+1].
type run struct {
	first  int
	points []float64
}

// Matrix is the Ulam matrix: the entry from cell j to cell i is the share of j that the runs map into i.
type Matrix struct {
	cells      grid.Grid
	runs       [][]run // by chunk of target cells
	pointError float64 // bounds the error of every point
}

// Assemble returns the matrix of T^iterate on the grid with the given number of cells.
func Assemble(ctx context.Context, system *dynamics.System, iterate, cells int) (*Matrix, error) {
	return assemble(ctx, system, iterate, grid.Grid(cells), max(shortestSegment, 1/float64(cells)))
}

// assemble is Assemble with a shortest segment for the tables; above 1, every point is bracketed singly.
func assemble(ctx context.Context, system *dynamics.System, iterate int, cells grid.Grid, shortest float64) (*Matrix, error) {
	if spare(system, dynamics.Unit, iterate, cells, maxPreimages) < 0 {
		return nil, fmt.Errorf("the Ulam matrix of T^%d on %d cells needs more than %d preimages; lower grid.iterate or grid.density", iterate, cells, maxPreimages)
	}
	tables := make([]*inverse, len(system.Pieces))
	if err := parallel.Chunks(ctx, len(tables), 1, func(i, _, _ int) error {
		tables[i] = newInverse(system.Pieces[i], shortest)
		return nil
	}); err != nil {
		return nil, err
	}
	m := &Matrix{cells: cells, runs: make([][]run, (int(cells)+chunk-1)/chunk)}
	errs := make([]float64, len(m.runs))
	scratch := sync.Pool{New: func() any { return new(make([]layer, iterate)) }}
	err := parallel.Chunks(ctx, int(cells), chunk, func(index, lo, hi int) error {
		layers := scratch.Get().(*[]layer)
		defer scratch.Put(layers)
		edges := (*layers)[iterate-1][:hi-lo+1]
		for i := range edges {
			edges[i] = cells.Edge(lo + i)
		}
		p := puller{tables: tables, layers: *layers}
		p.pull(run{lo, edges}, 0, iterate)
		m.runs[index], errs[index] = p.runs, p.worst
		return nil
	})
	m.pointError = slices.Max(errs)
	return m, err
}

// spare takes from room about the number of preimages that the branches of T^steps over x need, and returns
// what is left. It stops once that is negative.
func spare(system *dynamics.System, x interval.Interval, steps int, cells grid.Grid, room int) int {
	if steps == 0 {
		return room - branchCost - int(x.Width()*float64(cells))
	}
	for _, p := range system.Meeting(x) {
		if part, _ := p.Clip(x); room >= 0 && part.Width() > 0x1p-44 {
			room = spare(system, p.Image(part), steps-1, cells, room)
		}
	}
	return room
}

// layer has room for the preimages of a chunk's edges.
type layer [chunk + 1]float64

// puller follows one chunk of edges back through every branch.
type puller struct {
	tables []*inverse
	layers []layer // entry i holds the points that have i + 1 steps left
	runs   []run
	worst  float64
}

// pull takes points that are within err of a monotone sequence back by some steps.
func (p *puller) pull(r run, err float64, steps int) {
	if steps == 0 {
		p.runs, p.worst = append(p.runs, r), max(p.worst, err)
		return
	}
	for _, table := range p.tables {
		from, to := meeting(r.points, table.image.Widen(err))
		if to-from < 2 {
			continue
		}
		var points []float64
		if steps > 1 {
			points = p.layers[steps-2][:to-from]
		} else {
			points = make([]float64, to-from)
		}
		added := table.apply(points, r.points[from:to])
		p.pull(run{r.first + from, points}, interval.AddUp(interval.MulUp(err, table.piece.MaxW), added), steps-1)
	}
}

// meeting returns the range of the nearly monotone points whose gaps may meet the image.
func meeting(points []float64, image interval.Interval) (from, to int) {
	n := len(points)
	before := func(t float64) bool { return t < image.Lo }
	after := func(t float64) bool { return t > image.Hi }
	switch first, last := points[0], points[n-1]; {
	case before(first) && before(last) || after(first) && after(last):
		return 0, 0
	case after(first) || before(last):
		before, after = after, before
	}
	// A point is dropped only if a point nearer to the image is proved to lie outside it too.
	if before(points[0]) {
		from = sort.Search(n, func(i int) bool { return !before(points[i]) }) - 1
	}
	if to = n; after(points[n-1]) {
		to = sort.Search(n, func(i int) bool { return after(points[i]) }) + 1
	}
	return from, to
}

// EntryError bounds the error of every entry: each run that adds to it has two uncertain ends.
func (m *Matrix) EntryError() float64 {
	most := 0
	for _, runs := range m.runs {
		most = max(most, len(runs))
	}
	narrowest := interval.SubDown(interval.DivDown(1, float64(m.cells)), 0x1p-53)
	return interval.DivUp(interval.MulUp(float64(2*most), m.pointError), narrowest)
}

// FixedPoint iterates the cell masses start until they settle, and returns masses ≥ 0 of sum about 1.
// It is a search: Lemma D8 certifies its result.
func (m *Matrix) FixedPoint(ctx context.Context, start []float64) ([]float64, error) {
	const maxSteps = 300
	masses, next := slices.Clone(start), make([]float64, len(start))
	below := make([]float64, len(start))
	before := math.Inf(1)
	for range maxSteps {
		for i := 1; i < len(below); i++ {
			below[i] = below[i-1] + masses[i-1]
		}
		err := parallel.Chunks(ctx, len(masses), chunk, func(index, lo, hi int) error {
			clear(next[lo:hi])
			for _, r := range m.runs[index] {
				r.carry(next, masses, below)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
		var total, change float64
		for _, mass := range next {
			total += mass
		}
		for i, mass := range next {
			change += math.Abs(mass/total - masses[i])
		}
		// Where T has a period the masses swing, and only their averages settle.
		swinging := change > 0.98*before
		for i, mass := range next {
			if mass /= total; swinging {
				mass = (mass + masses[i]) / 2
			}
			masses[i] = mass
		}
		before = change
		if change <= float64(len(masses))*0x1p-48 { // a little above the rounding of the points
			break
		}
	}
	return masses, nil
}

// carry adds to next the mass between consecutive points; below holds the partial sums of masses.
func (r run) carry(next, masses, below []float64) {
	size, previous := float64(len(masses)), 0.0
	for i, x := range r.points {
		place := float64(x * size)
		cell := min(max(int(place), 0), len(masses)-1)
		upTo := below[cell] + float64(masses[cell]*(place-float64(cell)))
		if i > 0 {
			next[r.first+i-1] += math.Abs(upTo - previous)
		}
		previous = upTo
	}
}
