// Package problem reads the stored problem.toml, in the strict form of
// docs/format.md.
package problem

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

// Problem is a map with what was asked about it. Its formulas and ends are those of the conjugate map of the unit square
// (Lemma H5), and Frame leads back to the user's coordinates.
type Problem struct {
	Name        string
	Format      int
	Text        []string // the parameters and formulas as they are stored, a line each
	Frame       Frame
	Branches    []Branch // in order; their domains tile [0,1], but may leave gaps if the map is open
	Open        bool     // what leaves the interval, or lies in a gap or a hole, escapes
	Holes       []Hole
	Noise       *Noise       // nil if there is none
	Observables []Observable // sorted by name
	Statistics  Statistics
	Grid        Grid

	// With ranges, all of the above holds for every value in them, and Centre is the problem at their centres.
	Ranges []Range
	Centre *Problem

	// SpareTiedKinks asks for no cut at a kink of G alone, if its switch may also be 0 at the left end of the part.
	SpareTiedKinks bool

	needsPlane bool
	content    []byte
}

// Sparing returns the problem with SpareTiedKinks set, at its centre too.
func (p *Problem) Sparing() *Problem {
	spared := *p
	if spared.SpareTiedKinks = true; p.Centre != nil {
		spared.Centre = p.Centre.Sparing()
	}
	return &spared
}

// Frame is the rectangle on which the user's map acts.
type Frame struct{ X, Y formula.Axis }

// Branch is the map on the open interval from Lo to Hi.
type Branch struct {
	Lo, Hi exact.Number
	T, G   *formula.Expr // G is nil on all branches or on none
	Mod1   bool
	Slope  *formula.Expr // T′ as it stands in the observables; nil if it stands in none
}

// Observable is a function whose mean is claimed.
type Observable struct {
	Name     string
	Formula  *formula.Expr   // on the first branch, and on all unless ByBranch is set
	ByBranch []*formula.Expr // for an observable that contains T or T', its formula in x and y on each branch
}

// On returns the formula on a branch.
func (o Observable) On(branch int) *formula.Expr {
	if o.ByBranch == nil {
		return o.Formula
	}
	return o.ByBranch[branch]
}

// Grid holds the settings that the problem fixes. One that it leaves open is 0.
type Grid struct{ Iterate, Density, X, Y, Steps int }

// HasFibre reports whether the map has a G.
func (p *Problem) HasFibre() bool { return p.Branches[0].G != nil }

// NeedsPlane reports whether the stages cells, ulam and iterate are required.
func (p *Problem) NeedsPlane() bool { return p.needsPlane }

// conjugate moves the problem to the unit square.
func (p *Problem) conjugate() {
	x, y := p.Frame.X, p.Frame.Y
	if x.IsUnit() && y.IsUnit() {
		return
	}
	p.conjugateSurroundings()
	last, reached := x.Start, exact.Int(0) // an end, and its share
	for i := range p.Branches {
		b := &p.Branches[i]
		if !b.Lo.Sub(last).IsZero() && p.Open {
			reached = x.Share(b.Lo)
		}
		if last, b.Lo, b.Hi = b.Hi, reached, x.Share(b.Hi); i == len(p.Branches)-1 {
			b.Hi = exact.Int(1)
		}
		domain := ball.Hull(b.Lo.Ball(), b.Hi.Ball())
		if b.Slope != nil {
			b.Slope = b.Slope.Rescaled(x, y, formula.UnitAxis, domain)
		}
		if reached, b.T = b.Hi, b.T.Rescaled(x, y, x, domain); b.G != nil {
			b.G = b.G.Rescaled(x, y, y, domain)
		}
	}
	for i, o := range p.Observables {
		p.Observables[i].Formula = o.Formula.Rescaled(x, y, formula.UnitAxis, ball.Closed(0, 1))
		for j, e := range o.ByBranch {
			o.ByBranch[j] = e.Rescaled(x, y, formula.UnitAxis, ball.Hull(p.Branches[j].Lo.Ball(), p.Branches[j].Hi.Ball()))
		}
	}
}
