// Package critical is the extension for critical points whose orbits land on a repelling periodic point. It follows
// docs/mathematics/induced.md.
//
// A critical point of order k folds an even density into the spike s^(1/k − 1), and T carries that spike along the orbit. If the
// orbit is finite, so is the number of spikes, and a density can be divided by them. What is left has bounded variation.
package critical

import (
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/charts"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

// Is reports whether T′ may tend to 0 at the tip of a chart.
func Is(c *charts.Chart) bool { return !c.IsRegular() && !c.Order.Ball().Hi().AtMost(1) }

// Orbit returns the charts that the tip of a critical one goes through, if it ends in a cycle that repels.
func Orbit(c *charts.Chart) (orbit []*charts.Chart, err error) {
	at := c.Next
	for ; at != nil && !slices.Contains(orbit, at); at = at.Next {
		orbit = append(orbit, at)
	}
	if at == nil {
		return nil, proof.Fail("critical-point", "the orbit of the critical point %s is not proved to land on a periodic point within %d steps",
			c.Place, charts.MaxOrbit)
	}
	multiplier := ball.Exact(1)
	for _, on := range orbit[slices.Index(orbit, at):] {
		multiplier = multiplier.Mul(on.Multiplier().Ball())
	}
	if !multiplier.Mig().Above(1) {
		return nil, proof.Fail("critical-point", "the orbit of the critical point %s lands on the periodic point %s, which is not proved to repel",
			c.Place, at.Place)
	}
	return orbit, nil
}
