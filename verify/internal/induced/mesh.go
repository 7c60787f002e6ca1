package induced

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/charts"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// maxCells limits the coarse mesh, whose matrix is inverted in full.
const maxCells = 3000

// cell is a cell of the coarse mesh.
type cell struct {
	*chart
	span  dynamics.Span
	size  ball.Ball // ∫ρ dx
	links []link    // tile the cell in the order of s; some may be empty
}

// link is the part of a cell that T sends into another.
type link struct {
	to   int
	size ball.Ball
	weights
}

// mesh holds the cells of each chart in turn, from its tip on.
type mesh struct {
	atlas
	cells []*cell
	first []int // the cells of chart i are those from first[i] up to first[i+1]
}

func (m *mesh) of(c *chart) []*cell { return m.cells[m.first[c.Index]:m.first[c.Index+1]] }

// lingers reports whether the cell is at a neutral tip. The matrix leaves such a cell out.
func (c *cell) lingers() bool { return c.neutral != nil && c.span.Lo == 0 }

// rowsOf returns where the rows of each chart start in a table, and last its length. Each chart must have some, in order.
func (a atlas) rowsOf(table string, index []int32) (first []int, err error) {
	first = []int{0}
	for _, c := range a {
		to := first[c.Index]
		for to < len(index) && int(index[to]) == c.Index {
			to++
		}
		if first = append(first, to); to == first[c.Index] || c.Index == len(a)-1 && to < len(index) {
			return nil, proof.Fail("chart", "the table %s does not hold the %d charts of the map in order", table, len(a))
		}
	}
	return first, nil
}

// readMesh reads the coarse mesh, and links its cells.
func readMesh(ctx context.Context, s *core.Stage, a atlas) (m *mesh, err error) {
	table := s.Table("coarse", maxCells)
	index, lo, hi := core.Column(s, table.Ints, "chart"), core.Column(s, table.Floats, "lo"), core.Column(s, table.Floats, "hi")
	if s.Err() != nil {
		return nil, s.Err()
	}
	m = &mesh{atlas: a}
	if m.first, err = a.rowsOf("coarse", index); err != nil {
		return nil, err
	}
	for i, c := range a {
		spans, err := proof.Tiling("mesh", lo[m.first[i]:m.first[i+1]], hi[m.first[i]:m.first[i+1]])
		if err != nil {
			return nil, err
		}
		for _, span := range spans {
			m.cells = append(m.cells, &cell{chart: c, span: span, size: c.size(span)})
		}
	}
	return m, proof.Chunks(ctx, len(a), 1, func(i, _, _ int) error {
		for _, p := range a[i].Passages {
			if err := m.link(ctx, p); err != nil {
				return err
			}
		}
		// Lemma I7 counts what enters a cell that lingers only from those that do not.
		if c := m.of(a[i])[0]; c.lingers() && slices.ContainsFunc(c.links, func(l link) bool { return m.cells[l.to] != c && m.cells[l.to].lingers() }) {
			return proof.Fail("mesh", "the first cell beside %s is so long that T may send it into that of another neutral point", c.Place)
		}
		return nil
	})
}

// link adds the links of a passage, from the preimages of the edges that it reaches.
func (m *mesh) link(ctx context.Context, p *charts.Passage) error {
	type target struct {
		index      int
		start, end dynamics.Span // contain the ends of its preimage
	}
	from, targets := m.atlas[p.From.Index], []target{}
	var lower dynamics.Span // the cells that are met are neighbours, so each shares an edge with the last
	for i, c := range m.of(m.atlas[p.To.Index]) {
		if !c.span.Misses(p.Hull) {
			if len(targets) == 0 {
				lower = p.Preimage(c.span.Lo)
			}
			t := target{m.first[p.To.Index] + i, lower, p.Preimage(c.span.Hi)}
			if lower = t.end; !p.Rises() {
				t.start, t.end = t.end, t.start
			}
			targets = append(targets, t)
		}
	}
	if !p.Rises() {
		slices.Reverse(targets)
	}
	for _, c := range m.of(from) {
		upTo := func(s dynamics.Span) ball.Ball {
			return from.measure(dynamics.Span{Lo: min(max(s.Lo, c.span.Lo), c.span.Hi), Hi: min(max(s.Hi, c.span.Lo), c.span.Hi)})
		}
		for _, t := range targets {
			if part := c.span.Meet(t.start.Join(t.end)); part.Lo < part.Hi {
				c.links = append(c.links, link{t.index, upTo(t.end).Sub(upTo(t.start)), m.weights(ctx, p, part)})
			}
		}
	}
	return work.Spend(ctx, 10*len(targets)*from.Cost())
}
