package page

import (
	"strings"

	"github.com/ergocert/ergocert/paper/internal/table"
)

// widestStart is the most characters that are set aside for the start of a number; a longer one is broken.
const widestStart = 24

// alignedCell is a cell whose number is cut at its first blank, as "[0.5," and "0.75]", or "0.5" and "to 0.75". Every Start
// in a column is given the same Width, in characters, so that the second ends stand below each other.
type alignedCell struct {
	table.Cell
	Start, Rest string
	Width       int
}

func aligned(t table.Table) [][]alignedCell {
	rows, widths := make([][]alignedCell, len(t.Rows)), make([]int, len(t.Header))
	for i, row := range t.Rows {
		for j, cell := range row {
			cut := alignedCell{Cell: cell}
			if cell.Numeric && !strings.HasPrefix(cell.Text, "≤") {
				cut.Start, cut.Rest, _ = strings.Cut(cell.Text, " ")
			}
			rows[i], widths[j] = append(rows[i], cut), max(widths[j], min(len(cut.Start), widestStart))
		}
	}
	for _, row := range rows {
		for j := range row {
			row[j].Width = widths[j]
		}
	}
	return rows
}
