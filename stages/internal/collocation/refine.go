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
	MeshSize Limit = "the limit on the size of the mesh"
)

// Refine halves cells until the misfits of the functions sum to at most goal, or a limit is met. On each mesh it
// calls solve, which must bring the functions within about tolerance of their equations, and it carries them to the next.
func (m *Mesh) Refine(ctx context.Context, goal float64, solve func(tolerance float64) error, functions ...*Function) (Limit, error) {
	estimate := 1e-3
	for round := 0; ; round++ {
		if err := solve(estimate / 30); err != nil {
			return Reached, err
		}
		var errors []float64
		errors, estimate = m.Misfits(functions...)
		worst, limit := slices.Max(errors), Reached
		switch {
		case estimate <= goal:
		case !(worst > 0) || round == maxRounds:
			limit = Rounding
		case m.Cells() >= m.MaxCells:
			limit = MeshSize
		default:
			threshold := max(worst/16, min(worst, goal/float64(2*len(errors))))
			if err := m.Split(ctx, func(cell int) bool { return errors[cell] >= threshold }, functions...); err != nil {
				return Reached, err
			}
			continue
		}
		return limit, solve(goal / 100)
	}
}

// Misfits estimates the L¹ residual that the degree leaves in the functions: on each cell that halving can improve, and in all.
func (m *Mesh) Misfits(functions ...*Function) (each []float64, total float64) {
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

// jitter is about the misfit that the rounding of the preimages produces in a cell, where w is steep.
func (m *Mesh) jitter(cell int, functions []*Function) (sum float64) {
	for _, l := range m.Links[cell] {
		if l.Node != NodeCount/2 {
			continue
		}
		shift := float64(math.Abs(m.system.Pieces[l.Piece].DW.Float(l.X, 0)) * l.X * 0x1p-52)
		for _, u := range functions {
			if shift < 1e-9 {
				sum += float64(shift * math.Abs(u.On(int(l.Cell))[0]))
			}
		}
	}
	return sum
}

// Split halves the marked cells while there is room, and carries the functions over.
func (m *Mesh) Split(ctx context.Context, marked func(cell int) bool, functions ...*Function) error {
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
	m.Edges, m.Links = edges, links
	return m.link(ctx)
}

// half returns the series on the left (−1) or right (1) half of its cell.
func (c *Series) half(side float64) *Series {
	var values Series
	for k, s := range nodes {
		values[k] = c.At((s + side) / 2)
	}
	return new(Interpolate(&values))
}
