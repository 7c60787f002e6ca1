package ranges

import (
	"fmt"
	"strings"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
)

// roughness says why a map fails the hypotheses of Lemmas U1 to U3, if it sees a reason.
func roughness(s *dynamics.System) error {
	for _, p := range s.Pieces {
		var constants []exact.Number
		for _, step := range p.T.Steps() {
			if step.Op == formula.OpConstant || step.Op == formula.OpPow {
				constants = append(constants, step.Value)
			}
		}
		for _, end := range []dynamics.End{p.Lo, p.Hi} {
			if end.Exact != nil {
				constants = append(constants, *end.Exact)
			}
		}
		for _, c := range constants {
			if !c.IsExact() || strings.Contains(c.String(), "abs(") {
				return fmt.Errorf("a constant of branch %d is not proved to depend smoothly on the parameters: the argument of abs, sign, floor, "+
					"min or max may pass a kink, or the constant is too long to be kept exact", p.Branch)
			}
		}
	}
	return nil
}
