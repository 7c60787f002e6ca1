// Package problem reads the stored problem.toml, in the strict form of
// docs/format.md.
package problem

import (
	"slices"

	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

// Problem is a map with the observables and the grids that were asked for.
type Problem struct {
	Name        string
	Branches    []Branch     // in order; their domains tile [0,1]
	Observables []Observable // sorted by name
	Grid        Grid
}

// Branch is the map on the open interval from Lo to Hi.
type Branch struct {
	Lo, Hi exact.Number
	T, G   *formula.Expr // G is nil on all branches or on none
	Mod1   bool
}

// Observable is a function whose mean is claimed.
type Observable struct {
	Name    string
	Formula *formula.Expr
}

// Grid holds the settings that the problem fixes. One that it leaves open is 0.
type Grid struct{ Iterate, Density, X, Y, Steps int }

// HasFibre reports whether the map has a G.
func (p *Problem) HasFibre() bool { return p.Branches[0].G != nil }

// NeedsPlane reports whether the stages cells, ulam and iterate are required.
func (p *Problem) NeedsPlane() bool {
	return p.HasFibre() && (p.Grid.X > 0 || p.Grid.Y > 0 || p.Grid.Steps > 0 ||
		slices.ContainsFunc(p.Branches, func(b Branch) bool { return !b.G.AffineInY() }) ||
		slices.ContainsFunc(p.Observables, func(o Observable) bool { return o.Formula.HasY() }))
}
