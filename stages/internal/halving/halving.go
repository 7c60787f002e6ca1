// Package halving is the stages' adaptive driver: it halves a part until each half will do, within a budget. Whatever
// its callbacks decide, the parts that it yields make up the whole, so no bound rests on those decisions.
package halving

import (
	"iter"

	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Leaves halves whole, depth first, and yields in order each part that it halves no further, with whether that is
// settled. One is not if its halves are refused, or if the budget of halvings, which Leaves counts down, is spent.
func Leaves[T any](whole T, budget *int, settled func(T) bool, halves func(T) (first, second T, ok bool)) iter.Seq2[T, bool] {
	return func(yield func(T, bool) bool) {
		for stack := []T{whole}; len(stack) > 0; {
			part := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			done := settled(part)
			if !done && *budget > 0 {
				if first, second, ok := halves(part); ok {
					stack, *budget = append(stack, second, first), *budget-1
					continue
				}
			}
			if !yield(part, done) {
				return
			}
		}
	}
}

// tileBudget is the number of halvings for one call of Tiles.
const tileBudget = 2000

// Grade says how good an enclosure of an integral over one tile is.
type Grade struct {
	Excess   float64 // the part of its width that halving should shrink
	Modelled bool    // it comes from a Taylor model whose remainder rounding could explain
	Settled  bool    // it is sharp enough, or the tile is too short to halve
}

// Tiles covers x with tiles, and returns the enclosures that try gives on them. It halves a tile while that pays.
func Tiles[T any](x interval.Interval, try func(interval.Interval) (T, Grade)) (enclosures []T) {
	type tile struct {
		x         interval.Interval
		enclosure T
		Grade
	}
	on := func(x interval.Interval) tile {
		enclosure, grade := try(x)
		return tile{x, enclosure, grade}
	}
	halves := func(whole tile) (tile, tile, bool) {
		left, right := whole.x.Halves()
		a, b := on(left), on(right)
		if whole.Modelled && a.Modelled && b.Modelled && a.Excess+b.Excess > 0.7*whole.Excess {
			a.Settled, b.Settled = true, true // what is left is rounding
		}
		return a, b, true
	}
	for t := range Leaves(on(x), new(tileBudget), func(t tile) bool { return t.Settled }, halves) {
		enclosures = append(enclosures, t.enclosure)
	}
	return enclosures
}
