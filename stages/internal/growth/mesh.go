package growth

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

const (
	roughEdges, mostEdges = 128, 4096 // along the orbits
	mostCells             = 6000
	cellsForPoles         = 1200 // beside those along the orbits; the poles of a critical point that survives would take any number
	baseCells             = 16
	narrow                = 0x1p-47 // no two edges are nearer
	// An orbit is followed in exact numbers while their texts are no longer than these.
	longestFraction, longestNumber = 600, 160
)

// solve finds the eigenfunction: first roughly, since the eigenvalue says how far along the orbits it jumps.
func (q *quantity) solve(ctx context.Context, w weight, goal float64) (*eigen, error) {
	e := &eigen{ctx: ctx, s: q.s, slope: -1}
	if e.operator = func(s float64) transfer.Operator { return q.operator(w, s) }; len(q.pieces) == 0 {
		e.seeds = grid.Edges{0, 1}
		return e, nil
	}
	e.hasPoles = q.hasPoles
	for seeds, tries := q.seeds(e.operator(e.s), 0, 0, roughEdges+4*len(q.pieces)), 0; ; tries++ {
		if err := e.moveTo(seeds); err != nil {
			return nil, err
		}
		if err := e.settle(q.root, 1e-6, e.restart); err != nil || !(e.rate > 0) && tries > 0 {
			return e, err
		}
		seeds = q.seeds(e.operator(e.s), e.rate, goal/100, mostEdges)
		if slices.Equal(seeds, e.seeds) || tries > 0 && 8*len(seeds) < 9*len(e.seeds) || tries == 3 {
			break
		}
	}
	if q.slow(e) {
		return e, nil
	}
	if q.hasPoles {
		e.MaxCells = min(e.MaxCells, e.Cells()+cellsForPoles)
	}
	solve := func(tolerance float64) error {
		if e.only = e.notDoomed(); e.spent > patience {
			e.MaxCells = e.Cells()
		}
		return e.settle(q.root, tolerance, e.iterate)
	}
	if _, err := e.Refine(ctx, goal, solve, &e.g); err != nil {
		return nil, err
	}
	return e, e.polish()
}

func (e *eigen) moveTo(seeds grid.Edges) (err error) {
	e.seeds, e.op = seeds, e.operator(e.s)
	e.Mesh, err = collocation.NewMesh(e.ctx, e.op, seeds)
	e.MaxCells = min(e.MaxCells, mostCells)
	return err
}

// seeds returns a mesh with edges along the orbits of the ends, as far as the product of ω/λ exceeds least. It follows them
// exactly while it can: one that returns to itself must be seen to, and the verifier puts its own exact points in these places.
func (q *quantity) seeds(op transfer.Operator, rate, least float64, most int) grid.Edges {
	type seed struct {
		x, size float64
		exact   *exact.Number
	}
	exactly := func(n exact.Number, size float64) seed {
		_, rational := n.Rat()
		if length := len(n.String()); !n.IsExact() || n.Enclosure().Width() > narrow || length > longestFraction || !rational && length > longestNumber {
			return seed{n.Enclosure().Mid(), size, nil}
		}
		return seed{n.Enclosure().Mid(), size, &n}
	}
	var front []seed
	for _, term := range op {
		front = append(front, exactly(term.Lo.Image, 1), exactly(term.Hi.Image, 1))
	}
	for _, jump := range q.jumps {
		front = append(front, exactly(jump, 1))
	}
	edges := grid.Edges{0, 1}
	for most = min(most, collocation.MostCells(op)/2); len(front) > 0 && len(edges) < most; front = front[1:] {
		s := front[0]
		if !(s.size > least && edges.Insert(s.x, narrow)) {
			continue
		}
		term, survives := op.Holding(s.x)
		if !survives {
			continue
		}
		next := seed{term.T.Float(s.x, 0), min(s.size*term.Weight.Float(s.x, 0)/rate, 1e100), nil}
		if s.exact != nil {
			if image, ok := term.T.Exact(*s.exact); ok {
				next = exactly(image, next.size)
			}
		}
		front = append(front, next)
	}
	for i := 1; i < baseCells; i++ {
		edges.Insert(float64(i)/baseCells, narrow)
	}
	return edges
}

// settle finds the eigenfunction by a method. For a root it moves s by the secant rule until the eigenvalue is 1, or s is 0.
func (e *eigen) settle(root bool, tolerance float64, method func(tolerance float64) error) error {
	tolerance = max(tolerance, noise)
	var step, before float64
	for range 24 {
		if err := method(tolerance); err != nil || !root || !(e.rate > 0) {
			return err
		}
		miss := approx.Log(e.rate)
		if slope := (miss - before) / step; step != 0 && math.Abs(miss-before) > 300*tolerance && slope < 0 {
			e.slope = slope
		}
		if step, before = max(min(-miss/e.slope, 4+e.s), -e.s), miss; math.Abs(miss) <= tolerance || step == 0 {
			break
		}
		e.s += step
		if err := e.Reweigh(e.ctx, e.operator(e.s)); err != nil {
			return err
		}
	}
	return nil
}
