package ulam1d

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"sync"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/parallel"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

const (
	maxPreimages = 1 << 28 // 2 GiB
	branchCost   = 1 << 8  // in preimages: what a branch of Tⁿ counts for, however short its image
	chunk        = 4095    // cells whose preimages are found together; their edges fill 32 KiB
)

// Assemble returns the matrix of L^iterate on a grid. It tabulates the inverse branches, which pays on a fine grid.
func Assemble(ctx context.Context, op transfer.Operator, iterate int, cells grid.Grid) (*Matrix, error) {
	if spare(op, dynamics.Unit, iterate, cells, maxPreimages) < 0 {
		return nil, fmt.Errorf("the Ulam matrix of T^%d on %d cells needs more than %d preimages; lower grid.iterate or grid.density", iterate, cells, maxPreimages)
	}
	return assemble(ctx, op, iterate, cells, max(shortestSegment, 1/float64(cells)))
}

// OneStep returns the matrix of L on any partition. It brackets each preimage singly.
func OneStep(ctx context.Context, op transfer.Operator, cells grid.Partition) (*Matrix, error) {
	return assemble(ctx, op, 1, cells, math.Inf(1))
}

// assemble tabulates the inverse branches on segments no shorter than shortest.
func assemble(ctx context.Context, op transfer.Operator, iterate int, cells grid.Partition, shortest float64) (*Matrix, error) {
	if slices.ContainsFunc(op, func(term transfer.Term) bool { return term.Weight != term.W }) {
		return nil, errors.New("an Ulam matrix is made of lengths, and needs the weight 1/|T′|")
	}
	tables := make([]*inverse, len(op))
	if err := parallel.Each(ctx, len(op), 1, func(i int) { tables[i] = newInverse(op[i].Piece, shortest) }); err != nil {
		return nil, err
	}
	scratch := sync.Pool{New: func() any { return new(make([]layer, iterate)) }}
	pullers, err := parallel.Collect(ctx, cells.Cells(), chunk, func(lo, hi int) (puller, error) {
		layers := scratch.Get().(*[]layer)
		defer scratch.Put(layers)
		edges := (*layers)[iterate-1][:hi-lo+1]
		for i := range edges {
			edges[i] = cells.Edge(lo + i)
		}
		p := puller{tables: tables, layers: *layers}
		p.pull(run{lo, edges}, 0, iterate)
		return p, nil
	})
	m := &Matrix{cells: cells}
	for _, p := range pullers {
		m.runs, m.pointError = append(m.runs, p.runs), max(m.pointError, p.worst)
	}
	return m, err
}

// spare takes from room about the number of preimages that the branches of T^steps over x need, and returns
// what is left. It stops once that is negative.
func spare(op transfer.Operator, x interval.Interval, steps int, cells grid.Grid, room int) int {
	if steps == 0 {
		return room - branchCost - int(x.Width()*float64(cells))
	}
	for _, term := range op {
		if part, meets := term.Clip(x); meets && room >= 0 && part.Width() > 0x1p-44 {
			room = spare(op, term.Image(part), steps-1, cells, room)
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
