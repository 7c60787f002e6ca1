package noise

import (
	"fmt"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// Advise adds to the refusal of a map without noise what can be proved for it, if it has a critical point or a sink.
func Advise(p *problem.Problem, refusal error) error {
	if p.Noise != nil || p.Open {
		return refusal
	}
	s, err := dynamics.Laps(p)
	if err != nil || !slices.ContainsFunc(s.Pieces, func(p *dynamics.Piece) bool { return math.IsInf(p.MaxW, 1) }) && !s.HasSink() {
		return refusal
	}
	boundary, withoutG := problem.Reflect, ""
	if slices.ContainsFunc(p.Branches, func(b problem.Branch) bool { return b.Mod1 }) {
		boundary = problem.Wrap
	}
	if p.HasFibre() {
		withoutG = "leave G out and "
	}
	return fmt.Errorf("%w. Two things can be proved for this map as it is. For its topological entropy, add entropy = true to [statistics]. "+
		`For its means and its exponent under noise, %sadd [noise] with uniform = ["-%.1g", "%.1[3]g"] and boundary = %q, or with noise of another size`,
		refusal, withoutG, p.Frame.X.Length.Enclosure().Mid()/50, boundary)
}
