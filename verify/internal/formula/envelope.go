package formula

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
)

// Damped returns a ball that contains u^power times the value, for all 0 < u ≤ hi ≤ h and a positive power (Lemma G3). It
// is undefined if the formula may grow faster than u^(−power).
func (g Germ) Damped(power exact.Number, hi float64) ball.Ball {
	return g.c.Ball().Mul(powers(0, hi, power)).Add(powers(0, hi, g.p.Add(power)).Mul(g.i))
}
