package comparison

import (
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/parallel"
)

// branch is an interval of monotonicity of Tⁿ, between the points that lo and hi enclose.
type branch struct {
	path   []*dynamics.Piece
	lo, hi interval.Interval
}

// branchesOf returns the branches of Tⁿ. It is for the paper's map, where none is short enough to be missed.
func branchesOf(system *dynamics.System, n int) []branch {
	branches := []branch{{lo: interval.Point(0), hi: interval.Point(1)}}
	for range n {
		var longer []branch
		for _, p := range system.Pieces {
			for _, b := range branches {
				lo, hi := p.Preimage(b.lo), p.Preimage(b.hi)
				if !p.Increasing {
					lo, hi = hi, lo
				}
				if lo.Hi < hi.Lo {
					longer = append(longer, branch{append([]*dynamics.Piece{p}, b.path...), lo, hi})
				}
			}
		}
		branches = longer
	}
	return branches
}

// derivatives encloses, over x ∩ branch and all y, the derivatives of Fⁿ = (Tⁿ, Gⁿ).
type derivatives struct {
	weight, distortion interval.Interval // W = 1/|(Tⁿ)′| and W′, whose size is |(Tⁿ)″|/((Tⁿ)′)²
	gx, gy             interval.Interval
}

func (b branch) derivatives(x interval.Interval) derivatives {
	d := derivatives{weight: interval.Point(1), gy: interval.Point(1)}
	y, sign := dynamics.Unit, 1.0
	for _, p := range b.path {
		hull := p.Hull() // a point just outside the branch stands for its end
		x = interval.Interval{Lo: min(max(x.Lo, hull.Lo), hull.Hi), Hi: max(min(x.Hi, hull.Hi), hull.Lo)}
		w, gy := p.Enclose(p.W, x, y), p.Enclose(p.GY, x, y)
		d.distortion = d.distortion.Mul(w).Add(p.Enclose(p.DW, x, y).Scale(sign))
		d.gx = p.Enclose(p.GX, x, y).Div(d.weight).Scale(sign).Add(gy.Mul(d.gx))
		d.weight, d.gy = d.weight.Mul(w), d.gy.Mul(gy)
		x, y = p.Image(x), p.Enclose(p.G, x, y)
		if !p.Increasing {
			sign = -sign
		}
	}
	return d
}

// supremum encloses the supremum of a positive quantity over the branches, less a margin at each cut.
func supremum(branches []branch, margin, tolerance float64, quantity func(derivatives) interval.Interval) interval.Interval {
	type part struct {
		branch
		x interval.Interval
	}
	var open []part
	for _, b := range branches {
		x := interval.Hull(b.lo, b.hi)
		if x.Lo > 0 {
			x.Lo = interval.AddDown(x.Lo, margin)
		}
		if x.Hi < 1 {
			x.Hi = interval.SubUp(x.Hi, margin)
		}
		open = append(open, part{b, x})
	}
	var sup interval.Interval
	for ; len(open) > 0; open = open[1:] {
		p := open[0]
		if centre := quantity(p.derivatives(interval.Point(p.x.Mid()))); centre.IsFinite() {
			sup.Lo = max(sup.Lo, centre.Lo)
		}
		if top := quantity(p.derivatives(p.x)).Hi; top <= sup.Lo*(1+tolerance) || p.x.Width() < 0x1p-40 {
			sup.Hi = max(sup.Hi, top)
			continue
		}
		left, right := p.x.Halves()
		open = append(open, part{p.branch, left}, part{p.branch, right})
	}
	return sup
}

// distortionAbove bounds the integral of |W′| over the part of x where it is at least level.
func (b branch) distortionAbove(x interval.Interval, level float64) float64 {
	d := b.derivatives(x)
	switch {
	case d.distortion.Mag() < level:
		return 0
	case d.distortion.Mig() >= level || x.Width() < 0x1p-36 && !d.distortion.ContainsZero(): // W is monotone
		return b.derivatives(interval.Point(x.Lo)).weight.Sub(b.derivatives(interval.Point(x.Hi)).weight).Mag()
	case x.Width() < 0x1p-36:
		return math.Inf(1)
	}
	left, right := x.Halves()
	return interval.AddUp(b.distortionAbove(left, level), b.distortionAbove(right, level))
}

// coverSize counts the cells that meet the interval image under Fⁿ of a strip, over the strips that Tⁿ
// maps onto one column each.
func coverSize(ctx context.Context, branches []branch, columns, rows grid.Grid) (int, error) {
	images := make([]interval.Interval, len(branches))
	for i, b := range branches {
		images[i] = interval.Hull(b.lo, b.hi)
		for _, p := range b.path {
			images[i] = p.Image(images[i])
		}
	}
	counts := make([]int, columns)
	err := parallel.Each(ctx, int(columns), 256, func(column int) {
		var marked []int
		var pulled pullBacks
		for i, b := range branches {
			if first, last := columns.Span(images[i]); first <= column && column <= last {
				low, high := rows.Span(pulled.stripImage(b.path, columns.Cell(column)))
				for row := low; row <= high; row++ {
					marked = append(marked, row)
				}
			}
		}
		slices.Sort(marked)
		counts[column] = len(slices.Compact(marked))
	})
	total := 0
	for _, count := range counts {
		total += count
	}
	return total, err
}

// pullBacks remembers the preimages of one column, which branches share if their paths end alike.
type pullBacks []pullBack

type pullBack struct {
	piece *dynamics.Piece
	t, x  interval.Interval
}

func (known *pullBacks) preimage(p *dynamics.Piece, t interval.Interval) interval.Interval {
	for _, earlier := range *known {
		if earlier.piece == p && earlier.t == t {
			return earlier.x
		}
	}
	x := p.Preimage(t)
	*known = append(*known, pullBack{p, t, x})
	return x
}

// stripImage contains the heights in the image of the strip that a path maps onto x.
func (known *pullBacks) stripImage(path []*dynamics.Piece, x interval.Interval) interval.Interval {
	xs, y := make([]interval.Interval, len(path)), dynamics.Unit
	for k, p := range slices.Backward(path) {
		x = known.preimage(p, x)
		xs[k] = x
	}
	for k, p := range path {
		y = p.Enclose(p.G, xs[k], y)
	}
	return y
}
