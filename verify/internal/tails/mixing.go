package tails

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/mixing"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/transfer"
)

// Lemma J6. The coarse matrix is that of a simpler operator L̂, in which each tail spreads its mass evenly over the phases.

// bounds returns what the Lasota-Yorke inequality needs of a tail.
func (t *Tail) bounds() mixing.Tail {
	kappa := t.distortion(t.length.Hi)
	return mixing.Tail{Hull: t.Hull(), Outer: t.Outer, Distortion: kappa, Sup: t.longest(t.length.Hi).Mul(kappa.Exp())}
}

// drift returns a δ for which ‖(L − L̂)g‖ ≤ δ·Var g.
func (m *Map) drift() ball.Upper {
	var sup, bend ball.Upper
	for _, t := range m.Tails {
		b := t.bounds()
		sup, bend = sup.Max(b.Sup), bend.Add(b.Distortion.Times(t.length.Hi))
	}
	return sup.Add(bend.Times(0.5)).Times(0.5)
}

// overlaps is transfer.Overlaps for L̂, with one entry for each pair of cells.
func (m *Map) overlaps(ctx context.Context, mesh []dynamics.Span) ([][]transfer.Overlap, error) {
	rows, err := transfer.Overlaps(ctx, m.System, mesh)
	if err != nil {
		return nil, err
	}
	for _, t := range m.Tails {
		phases, err := transfer.Overlaps(ctx, t.Outer, mesh)
		if err != nil {
			return nil, err
		}
		for i, row := range phases {
			share := ball.Exact(0)
			for _, o := range row {
				share = share.Add(o.Length)
			}
			for j, outer := range piecewise.Parts(mesh, t.Hull()) {
				inside := ball.Between(outer.Meet(t.Core()).Length().Lo().Max(ball.AtLeast(0)), outer.Length().Hi())
				rows[i] = append(rows[i], transfer.Overlap{From: j, Length: inside.Mul(share)})
			}
		}
	}
	for i, row := range rows {
		rows[i] = merged(row)
	}
	return rows, nil
}

func merged(row []transfer.Overlap) (sums []transfer.Overlap) {
	slices.SortStableFunc(row, func(a, b transfer.Overlap) int { return a.From - b.From })
	for _, o := range row {
		if last := len(sums) - 1; last >= 0 && sums[last].From == o.From {
			sums[last].Length = sums[last].Length.Add(o.Length)
		} else {
			sums = append(sums, o)
		}
	}
	return sums
}
