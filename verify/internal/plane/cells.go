// Package plane proves the claims about the square: the cell set, the Ulam matrix on it, the
// distance of the stored measure from the physical one, and means under it. It follows docs/mathematics/plane.md.
package plane

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

const columnChunk = 64

// Cells is a set U of cells, strictly sorted by column and then row, with a cell in every column.
type Cells struct {
	Columns, Rows proof.Grid
	Column, Row   []int32
	start         []int // the cells of column c are those from start[c] up to start[c+1]
}

// NewCells checks the order and the range of the stored indices.
func NewCells(columns, rows proof.Grid, column, row []int32) (*Cells, error) {
	u := &Cells{Columns: columns, Rows: rows, Column: column, Row: row}
	for i, c := range column {
		if c < 0 || int(c) >= int(columns) || row[i] < 0 || int(row[i]) >= int(rows) {
			return nil, proof.Fail("cell-index", "cell %d is (%d, %d), outside the grid of %d × %d", i, c, row[i], columns, rows)
		}
		if i > 0 && (c < column[i-1] || c == column[i-1] && row[i] <= row[i-1]) {
			return nil, proof.Fail("cell-order", "cell %d does not come after cell %d", i, i-1)
		}
		if int(c) == len(u.start) {
			u.start = append(u.start, i)
		}
	}
	if len(u.start) != int(columns) {
		return nil, proof.Fail("empty-column", "column %d has no cell", len(u.start))
	}
	u.start = append(u.start, len(column))
	return u, nil
}

// rowOf returns the vertical side of the cell with index i.
func (u *Cells) rowOf(i int) dynamics.Span { return u.Rows.Cell(int(u.Row[i])) }

// share encloses the mass of each cell of column c in the column measure of a density, whose integral
// over a span mass encloses.
func (u *Cells) share(c int, mass func(lo, hi float64) ball.Ball) ball.Ball {
	x := u.Columns.Cell(c)
	return mass(x.Lo, x.Hi).Abs().Div(ball.Exact(float64(u.start[c+1] - u.start[c])))
}

// holds reports whether U covers the box x × y, cut down to the square.
func (u *Cells) holds(x dynamics.Span, y ball.Ball) bool {
	if !y.IsFinite() {
		return false
	}
	first, last := u.Columns.Span(x.Lo, x.Hi)
	low, high := u.Rows.Span(y.Ends())
	for c := first; c <= last; c++ {
		rows := u.Row[u.start[c]:u.start[c+1]]
		at, _ := slices.BinarySearch(rows, int32(low))
		// The rows rise strictly from rows[at] ≥ low, so this one equality shows that none is missing.
		if at += high - low; at >= len(rows) || int(rows[at]) != high {
			return false
		}
	}
	return true
}

// ProveInvariant proves F(U) ⊂ U, which with NewCells is the hypothesis of Lemma Q1.
func (u *Cells) ProveInvariant(ctx context.Context, s *dynamics.System) error {
	heights := programs(s, func(p *dynamics.Piece) []*formula.Expr { return []*formula.Expr{p.G} })
	return proof.Chunks(ctx, int(u.Columns), columnChunk, func(_, lo, hi int) error {
		frames := heights.frames()
		for c := lo; c < hi; c++ {
			for _, p := range s.Meeting(u.Columns.Cell(c)) {
				x, _ := p.Clip(u.Columns.Cell(c))
				if x.Lo == x.Hi { // the column only touches the open piece
					continue
				}
				if err := work.Spend(ctx, (u.start[c+1]-u.start[c]+2)*(100+p.G.Cost())); err != nil {
					return err
				}
				image, height := p.Image(x), frames.at(p, x)
				for i := u.start[c]; i < u.start[c+1]; i++ {
					if !u.holds(image, height.Eval(u.rowOf(i).Ball())[0]) && !u.mapsInside(ctx, p, x, u.rowOf(i), coverDepth) {
						return proof.Fail("cover", "F(U) ⊂ U is not proved: cell (%d, %d) may leave the set over x in %s",
							c, u.Row[i], p.Place(image))
					}
				}
			}
		}
		return nil
	})
}

// mapsInside reports whether F((x ∩ piece) × y) is proved to lie in U, by quartering.
func (u *Cells) mapsInside(ctx context.Context, p *dynamics.Piece, x, y dynamics.Span, depth int) bool {
	if u.holds(p.Image(x), p.Enclose(p.G, x, y.Ball())) {
		return true
	}
	left, right, _ := x.Halves()
	below, above, _ := y.Halves()
	return depth > 0 && work.Spend(ctx, 4*(2*p.T.Cost()+p.G.Cost())) == nil &&
		u.mapsInside(ctx, p, left, below, depth-1) && u.mapsInside(ctx, p, left, above, depth-1) &&
		u.mapsInside(ctx, p, right, below, depth-1) && u.mapsInside(ctx, p, right, above, depth-1)
}
