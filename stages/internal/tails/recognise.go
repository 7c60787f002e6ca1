// Package tails searches for the witnesses of a map with infinitely many branches (docs/mathematics/tails.md). The verifier divides
// the map into pieces and tails, and hands over their inverse branches in floats. A tail then becomes a few hundred terms of the
// operator, by quadrature in the digit, and the searches for the density and the variances are the usual ones.
package tails

import (
	"math"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// Recognise reports whether a map seems to have infinitely many branches: the argument of a floor in T, or a T that is wrapped,
// grows without bound near a point.
func Recognise(p *problem.Problem) bool {
	if len(p.Ranges) > 0 { // the point may move with them
		centre, err := p.WithRadii(func(problem.Range) string { return "" })
		return err == nil && Recognise(centre)
	}
	for _, b := range p.Branches {
		domain := interval.Hull(b.Lo.Enclosure(), b.Hi.Enclosure())
		arguments := floorArguments(b.T)
		if b.Mod1 {
			arguments = append(arguments, b.T)
		}
		for _, argument := range arguments {
			if grows(argument, domain, domain, new(4096)) {
				return true
			}
		}
	}
	return false
}

func floorArguments(e *formula.Expr) (arguments []*formula.Expr) {
	for left := map[*formula.Expr]bool{}; ; {
		next, found := formula.NextSwitch(left, e)
		if !found {
			return arguments
		}
		if left[next.Node] = true; next.Integers {
			arguments = append(arguments, next.Argument)
		}
	}
}

// grows looks in x for a point at which e has no enclosure, and towards which it grows at least like a logarithm.
func grows(e *formula.Expr, x, domain interval.Interval, tries *int) bool {
	if *tries--; *tries < 0 || e.Interval(x, dynamics.Unit).IsFinite() {
		return false
	}
	middle := x.Mid()
	if x.Width() > 0x1p-48 {
		return grows(e, interval.New(x.Lo, middle), domain, tries) || grows(e, interval.New(middle, x.Hi), domain, tries)
	}
	for _, side := range []float64{1, -1} {
		at := func(u float64) float64 { return e.Float(middle+float64(side*u), 0) }
		if domain.Contains(middle+float64(side*0x1p-20)) && math.Abs(at(0x1p-40)-at(0x1p-30)) > max(math.Abs(at(0x1p-30)-at(0x1p-20))*0.9, 0.01) {
			return true
		}
	}
	return false
}
