package collocation

import (
	"context"
	"math"
	"slices"
)

const (
	maxRounds = 400
	// noise is the relative misfit that rounding alone produces.
	noise = 0x1p-50
)

// Limit names what kept a search from its goal.
type Limit string

// The limits of a search; Reached means that none did.
const (
	Reached  Limit = ""
	Rounding Limit = "the rounding of 64-bit floats"
	MeshSize Limit = "the limit on the size of a mesh"
	Stalled  Limit = "a misfit that further refinement did not remove"
)

// Refinement is a search on meshes that grow finer.
type Refinement struct {
	Goal   float64 // for the sum of the misfits
	Rounds int     // the most meshes after the first
	// Solve solves on the present mesh. It returns the misfit of each cell that refinement can improve, and that of all.
	Solve func() (each []float64, total float64, err error)
	// Full reports whether the mesh may grow no more.
	Full func() bool
	// Improve refines the cells whose misfit counts, and reports whether there were any.
	Improve func(misfits []float64) (bool, error)
}

// Run refines until the goal or a limit is met. The last mesh is left solved.
func (r Refinement) Run() (Limit, error) {
	for round := 0; ; round++ {
		misfits, total, err := r.Solve()
		switch {
		case err != nil || total <= r.Goal:
			return Reached, err
		case r.Full():
			return MeshSize, nil
		case round == r.Rounds:
			return Stalled, nil
		}
		if changed, err := r.Improve(misfits); !changed || err != nil {
			return Stalled, err
		}
	}
}

// Refine halves cells until the misfits of the functions sum to at most goal, or a limit is met. On each mesh it
// calls solve, which must bring the functions within about tolerance of their equations, and it carries them to the next.
func (m *Mesh) Refine(ctx context.Context, goal float64, solve func(tolerance float64) error, functions ...*Function) (Limit, error) {
	estimate := 1e-3
	limit, err := Refinement{
		Goal: max(goal, m.floor), Rounds: maxRounds,
		Solve: func() (each []float64, _ float64, err error) {
			err = solve(estimate / 30)
			each, estimate = m.misfits(functions)
			return each, estimate, err
		},
		Full: func() bool { return m.Cells() >= m.MaxCells },
		Improve: func(misfits []float64) (bool, error) {
			worst := slices.Max(misfits)
			if !(worst > 0) {
				return false, nil
			}
			threshold := max(worst/16, min(worst, goal/float64(2*len(misfits))))
			return true, m.split(ctx, func(cell int) bool { return misfits[cell] >= threshold }, functions)
		},
	}.Run()
	if err != nil {
		return limit, err
	}
	if limit == Stalled || limit == Reached && goal < m.floor {
		limit = Rounding
	}
	return limit, solve(goal / 100)
}

// misfits estimates the L¹ residual that the degree leaves in the functions: on each cell that halving can improve, and in all.
func (m *Mesh) misfits(functions []*Function) (each []float64, total float64) {
	each = make([]float64, m.Cells())
	for i := range each {
		var misfit, size float64
		for _, u := range functions {
			misfit, size = misfit+u.On(i).Misfit(), size+max(math.Abs(u.On(i)[0]), 0.25)
		}
		total += float64(misfit * m.Width(i))
		if m.Width(i) >= 2*narrow && misfit > noise*size && misfit > m.jitter(i, functions) {
			each[i] = misfit * m.Width(i)
		}
	}
	return each, total
}

// jitter is about the misfit that the rounding of the preimages produces in a cell, where a weight is steep.
func (m *Mesh) jitter(cell int, functions []*Function) (sum float64) {
	for _, l := range m.Links[cell] {
		if l.Node != NodeCount/2 {
			continue
		}
		shift := float64(math.Abs(m.op[l.Term].Weight.DX().Float(l.X, 0)) * l.X * 0x1p-52)
		for _, u := range functions {
			if shift < 1e-9 {
				sum += float64(shift * math.Abs(u.On(int(l.Cell))[0]))
			}
		}
	}
	return sum
}

// split halves the marked cells while there is room, and carries the functions over.
func (m *Mesh) split(ctx context.Context, marked func(cell int) bool, functions []*Function) error {
	room := m.MaxCells - m.Cells()
	edges, links, carried := []float64{0}, [][]Link{}, make([]Function, len(functions))
	for i := range m.Cells() {
		halved := room > 0 && marked(i)
		if halved {
			room--
			edges, links = append(edges, float64((m.Edges[i]+m.Edges[i+1])/2), m.Edges[i+1]), append(links, nil, nil)
		} else {
			edges, links = append(edges, m.Edges[i+1]), append(links, m.Links[i])
		}
		for j, u := range functions {
			if whole := u.On(i); halved {
				carried[j] = append(append(carried[j], whole.half(-1)[:]...), whole.half(1)[:]...)
			} else {
				carried[j] = append(carried[j], whole[:]...)
			}
		}
	}
	for j, u := range functions {
		*u = carried[j]
	}
	return m.link(ctx, edges, links)
}

// half returns the series on the left (−1) or right (1) half of its cell.
func (c *Series) half(side float64) *Series {
	return new(Fit(func(s float64) float64 { return c.At((s + side) / 2) }))
}
