package cells

import (
	"context"
	"errors"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/plane"
)

// Lemma Q1 asks for a set U with a cell in every column and F(U) ⊂ U. The search keeps the rows of each
// column as runs. Since G is monotone in y (H3), the image of X × [y₀,y₁] lies in the box
// T(X) × hull(G(X,y₀), G(X,y₁)). The cells that each box meets are added until none is new, so every
// cell's image has been taken once when the search ends.

// Room for the verifier, whose boxes differ. Soundness does not rest on it.
const (
	touch        = 0x1p-40  // a column this close to a piece counts as meeting it
	columnMargin = 1.0 / 64 // widening of a box, in columns
	rowMargin    = 1.0 / 16 // and in rows
)

const (
	burnIn      = 2000 // steps of the orbit that finds the attractor
	heightDepth = 10   // halvings of a column on which G has no plain enclosure
)

var errTooMany = errors.New("too many cells")

// search is a cell set on its way to being closed under F.
type search struct {
	system        *dynamics.System
	columns, rows grid.Grid
	heights       []*formula.Frame // G on each piece
	sets          []rowSet         // by column
	waiting       []int32          // the columns that may have rows whose images have not been taken
	isWaiting     []bool
	count, limit  int
}

// cover returns a cell set that satisfies Lemma Q1, or errTooMany if it finds more than limit cells.
func cover(ctx context.Context, system *dynamics.System, columns, rows grid.Grid, limit int) (*plane.Cells, error) {
	s := &search{
		system: system, columns: columns, rows: rows, limit: limit,
		sets: make([]rowSet, columns), isWaiting: make([]bool, columns),
	}
	for _, piece := range system.Pieces {
		s.heights = append(s.heights, formula.NewProgram(piece.G).NewFrame())
	}
	x, y := pointNearAttractor(system)
	seed := run{lo: int32(rows.Locate(y)), hi: int32(rows.Locate(y)) + 1}
	s.add(columns.Locate(x), seed)
	if err := s.close(ctx); err != nil {
		return nil, err
	}
	for column := range s.sets { // a map that is not onto leaves columns empty
		if len(s.sets[column].kept) == 0 {
			s.add(column, seed)
		}
	}
	if err := s.close(ctx); err != nil {
		return nil, err
	}
	return s.cells(), nil
}

// pointNearAttractor follows an orbit. Any point would do, at the price of a few more cells.
func pointNearAttractor(system *dynamics.System) (x, y float64) {
	x, y = 0.3183, 0.5
	for range burnIn {
		piece := system.Locate(x)
		nextX, nextY := piece.T.Float(x, y), piece.G.Float(x, y)
		if !dynamics.Unit.Contains(nextX) || !dynamics.Unit.Contains(nextY) {
			break
		}
		x, y = nextX, nextY
	}
	return x, y
}

// add puts a run of one column into the set.
func (s *search) add(column int, r run) {
	set := &s.sets[column]
	if set.holds(r) {
		return
	}
	if set.inbox = append(set.inbox, r); len(set.inbox) > len(set.kept) {
		s.count += set.merge()
	}
	if !s.isWaiting[column] {
		s.isWaiting[column] = true
		s.waiting = append(s.waiting, int32(column))
	}
}

// close adds images until the set is mapped into itself. A column waits only when it has gained a
// row, so the limit on cells also limits the work.
func (s *search) close(ctx context.Context) error {
	for len(s.waiting) > 0 {
		column := int(s.waiting[0])
		s.waiting, s.isWaiting[column] = s.waiting[1:], false
		set := &s.sets[column]
		if s.count += set.merge(); s.count > s.limit {
			return errTooMany
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		fresh := union(set.fresh)
		set.fresh = nil
		x := s.columns.Cell(column).Widen(touch)
		for _, piece := range s.system.Meeting(x) {
			s.addImages(piece, x, fresh)
		}
	}
	return nil
}

// addImages adds every cell that meets the image of (x ∩ piece) × run, for each of the runs.
func (s *search) addImages(piece *dynamics.Piece, x interval.Interval, runs []run) {
	x, _ = piece.Clip(x)
	first, last := s.columns.Span(piece.Image(x).Widen(columnMargin / float64(s.columns)))
	frame := s.heights[piece.Index]
	frame.SetX(x)
	height := func(edge int32) interval.Interval {
		y := interval.Point(s.rows.Edge(int(edge)))
		if plain := frame.Eval(y)[0]; plain.IsFinite() {
			return plain
		}
		return encloseHeight(piece, x, y, heightDepth)
	}
	for _, r := range runs {
		bottom, top := s.rows.Span(interval.Hull(height(r.lo), height(r.hi)).Widen(rowMargin / float64(s.rows)))
		for column := first; column <= last; column++ {
			s.add(column, run{int32(bottom), int32(top) + 1})
		}
	}
}

// encloseHeight contains G on (x ∩ piece) × y, and is finite: by H4, [0,1] serves when all else fails.
func encloseHeight(piece *dynamics.Piece, x, y interval.Interval, depth int) interval.Interval {
	if height := piece.Enclose(piece.G, x, y); height.IsFinite() {
		return height
	}
	if depth == 0 {
		return dynamics.Unit
	}
	left, right := x.Halves()
	return interval.Hull(encloseHeight(piece, left, y, depth-1), encloseHeight(piece, right, y, depth-1))
}

// cells lists the set, cell by cell.
func (s *search) cells() *plane.Cells {
	cells := &plane.Cells{Columns: s.columns, Rows: s.rows, Start: make([]int32, 1, s.columns+1), Row: make([]int32, 0, s.count)}
	for column := range s.sets {
		for _, r := range s.sets[column].kept {
			for row := r.lo; row < r.hi; row++ {
				cells.Row = append(cells.Row, row)
			}
		}
		cells.Start = append(cells.Start, int32(len(cells.Row)))
	}
	return cells
}
