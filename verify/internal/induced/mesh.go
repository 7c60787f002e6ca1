package induced

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/charts"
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

// newMesh tiles each chart, and links the cells.
func newMesh(ctx context.Context, a atlas, fineness int) (*mesh, error) {
	m := &mesh{atlas: a, first: []int{0}}
	for i, edges := range a.chooseEdges(fineness) {
		spans, err := proof.Tiling("coarse-mesh", edges[:len(edges)-1], edges[1:])
		if err != nil {
			return nil, err
		}
		for _, span := range spans {
			m.cells = append(m.cells, &cell{chart: a[i], span: span, size: a[i].size(span)})
		}
		m.first = append(m.first, len(m.cells))
	}
	if len(m.cells) > maxCells {
		return nil, proof.Fail("coarse-mesh", "the coarse mesh has %d cells, past the limit of %d", len(m.cells), maxCells)
	}
	return m, proof.Chunks(ctx, len(a), 1, func(i, _, _ int) error {
		for _, p := range a[i].Passages {
			if err := m.link(ctx, p); err != nil {
				return err
			}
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
	for i, c := range m.of(m.atlas[p.To.Index]) {
		if !c.span.Misses(p.Hull) {
			t := target{m.first[p.To.Index] + i, p.Preimage(c.span.Lo), p.Preimage(c.span.Hi)}
			if !p.Rises() {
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
