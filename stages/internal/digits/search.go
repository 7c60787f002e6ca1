package digits

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/multi"
)

// Exponents is the limit that LeastAccuracy sets.
const Exponents collocation.Limit = "the range of the 64-bit floats that hold the bounds on errors, which ends near 1e-250"

const (
	// LeastAccuracy leaves the verifier room for its guard bits, and for the amplification.
	LeastAccuracy = 1e-250
	// mostWork limits terms × pieces × limbs, over all functions. That keeps the search within 2 GB, and the proof within
	// the verifier's default budget.
	mostWork = 12_000_000
	// cellWork is the least number of terms for which a cell counts, which keeps the cells within the format's limit.
	cellWork   = 16
	mostRounds = 120
)

// Search looks for functions on one mesh, whose residuals sum to about Goal.
type Search struct {
	Starts    []End // where the functions may fail to be analytic, beside the images of the ends of the pieces
	Functions int
	Goal      float64
	Improve   func(*Mesh) error // solves for the functions on the present mesh
}

func (s *System) room(functions int) int {
	return s.mostWork / (len(s.branches) * s.Limbs() * (functions + 1) / 2)
}

// firstMesh plans twice, since the share of a cell depends on their number. A quarter of the goal is kept for the features
// that are each too small for the plan.
func (s *System) firstMesh(search Search) (cells []*cell, share float64, ok bool) {
	share = search.Goal / 64
	if cells, ok = s.plan(search.Starts, share, s.room(search.Functions)); !ok || len(cells) <= 64 {
		return cells, share, ok
	}
	share = 0.75 * search.Goal / float64(len(cells))
	cells, ok = s.plan(search.Starts, share, s.room(search.Functions))
	return cells, share, ok
}

// Admits reports whether the first mesh of a search is within the limit on its size.
func (s *System) Admits(search Search) bool {
	_, _, ok := s.firstMesh(search)
	return ok
}

// Run returns the mesh with its functions, which is nil if even the first is too large.
func (s *System) Run(ctx context.Context, search Search) (*Mesh, collocation.Limit, error) {
	cells, share, ok := s.firstMesh(search)
	if !ok {
		return nil, collocation.MeshSize, nil
	}
	m := s.newMesh(cells, search.Functions, share)
	limit, err := collocation.Refinement{
		Goal: search.Goal, Rounds: mostRounds,
		Solve: func() (each []float64, total float64, err error) {
			if err = m.link(ctx); err == nil {
				err = search.Improve(m)
			}
			m.share = min(m.share, search.Goal/float64(len(m.cells)))
			each, total = m.misfits()
			return each, total, err
		},
		Full:    func() bool { return 3*max(m.terms, cellWork*len(m.cells)) > 2*s.room(search.Functions) },
		Improve: func(misfits []float64) (bool, error) { return m.refine(misfits), nil },
	}.Run()
	if err != nil {
		return nil, limit, err
	}
	return m, limit, nil
}

// misfits estimates the error on each cell from the last terms of its series, and returns their sum too.
func (m *Mesh) misfits() (each []float64, total float64) {
	for _, c := range m.cells {
		tail := 0.0
		for _, series := range c.series {
			tail += series.At(c.terms-1).Size() + float64(series.At(c.terms-2).Size()/8)
		}
		each = append(each, float64(tail/4*c.Width))
		total += each[len(each)-1]
	}
	return each, total
}

// refine adds terms to the cells whose misfit counts, or halves them. It reports whether it changed any. The worst cells
// spoil the others, so those wait which are better by about what a halving gains.
func (m *Mesh) refine(misfits []float64) (changed bool) {
	var cells []*cell
	worst := slices.Max(misfits)
	for i, c := range m.cells {
		threshold := max(m.share, math.Ldexp(worst, -max(c.terms-12, 12)))
		switch most := c.mostTerms(m.share); {
		case !(misfits[i] > threshold) || c.Width < 64*m.Epsilon() || misfits[i] < 16*m.Epsilon()*c.Width:
			cells = append(cells, c)
			continue
		case c.terms < most:
			c.terms, c.links = min(c.terms+c.terms/2+2, most), nil
			for k, series := range c.series {
				c.series[k] = series.Resized(c.terms)
			}
			cells = append(cells, c)
		default:
			cells = append(cells, m.part(c, c.Lo, c.middle), m.part(c, c.middle, c.Hi))
		}
		changed = true
	}
	m.cells = cells
	return changed
}

// part returns a new cell within another, with its functions.
func (m *Mesh) part(whole *cell, lo, hi multi.Real) *cell {
	c := newCell(lo, hi)
	c.terms = min(whole.terms, c.mostTerms(m.share))
	for k, series := range whole.series {
		c.series = append(c.series, m.Series(c.terms))
		m.correct(c, c.series[k], m.atNodes(c, func(x multi.Real) multi.Real { return series.Chebyshev(whole.Local(x)) }))
	}
	return c
}

// Functions returns the functions in powers, without the terms and the bits that do not count. Each has its mass put back,
// unless masses is nil.
func (m *Mesh) Functions(masses func(function int) float64) *Functions {
	f := &Functions{System: m.System, series: make([][]multi.Series, len(m.cells[0].series))}
	for k := range f.series {
		for _, c := range m.cells {
			terms, dropped := c.terms, 0.0
			for ; terms > 1; terms-- {
				if dropped += c.series[k].At(terms - 1).Size(); dropped*c.Width > m.share/float64(4*len(f.series)) {
					break
				}
			}
			c.series[k] = c.series[k].Resized(terms)
		}
		var shift multi.Real
		if masses != nil {
			shift = m.Float(masses(k)).Sub(m.mass(k))
		}
		for _, c := range m.cells {
			c.series[k].Add(0, shift)
			f.series[k] = append(f.series[k], c.series[k].InPowers())
		}
	}
	for _, c := range m.cells {
		f.Cells = append(f.Cells, c.Span)
	}
	f.grain = math.Ldexp(m.share, -12) / float64(len(f.series))
	return f
}
