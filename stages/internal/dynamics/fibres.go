package dynamics

import (
	"fmt"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// proveFibres proves H3 and H4, and sets λ and κ.
func (s *System) proveFibres() error {
	half := exact.FromFloat(0.5)
	goal := func(attained float64) float64 { return attained + float64(0.005*max(min(attained, 1-attained), 0.01)) }
	for _, p := range s.Pieces {
		contraction, err := p.proveContracting()
		if err != nil {
			return err
		}
		if err := p.proveKeeps(Unit); err != nil {
			return err
		}
		s.Contraction = max(s.Contraction, min(contraction, p.Supremum(p.GY, p.Hull(), goal)))
		s.Offset = max(s.Offset, min(0.5, p.Supremum(formula.Sub(p.G.AtY(half), formula.Constant(half)), p.Hull(), goal)))
	}
	return nil
}

// proveContracting proves H3, and returns a bound below 1 on |∂G/∂y|.
func (p *Piece) proveContracting() (float64, error) {
	if box, ok := p.Cover(true, func(b Box) bool { return defined(p.Enclose(p.G, b.X, b.Y)) }); !ok {
		return 0, p.orLimit(box, "that G is defined", &HypothesisError{"G is not defined", "its formula cannot be enclosed " + p.NearBox(box), checkDomains})
	}
	bound := 0.0
	box, ok := p.Cover(p.GY.HasY(), func(b Box) bool {
		slope := p.Enclose(p.GY, b.X, b.Y)
		if !slope.IsFinite() || slope.Mag() >= 1 {
			return false
		}
		bound = max(bound, slope.Mag())
		return true
	})
	if !ok {
		return 0, p.orLimit(box, "that |∂G/∂y| < 1", p.diagnoseContraction(box))
	}
	// Boxes that touch share points, so strict signs on all of them are one sign.
	if box, ok := p.Cover(p.GY.HasY(), func(b Box) bool { return p.Sign(p.GY, b.X, b.Y) != 0 }); !ok {
		return 0, p.orLimit(box, "that ∂G/∂y ≠ 0", &HypothesisError{"G is not strictly monotone in y", "∂G/∂y may vanish " + p.NearBox(box),
			"∂G/∂y may tend to 0 only at the end of a branch; to study T alone, leave G out"})
	}
	return bound, nil
}

func (p *Piece) diagnoseContraction(box Box) error {
	const hypothesis = "the fibres are not contracted"
	switch slope := math.Abs(p.GY.Float(box.X.Mid(), box.Y.Mid())); {
	case !(slope > 0.99 && slope < math.Inf(1)):
		return &HypothesisError{hypothesis, "∂G/∂y cannot be bounded " + p.NearBox(box), "G must be Lipschitz in y, with no jump or infinite slope"}
	case slope > 1 && p.MaxW > 1 && p.Enclose(p.W, p.Hull(), Unit).Lo > 1:
		return &HypothesisError{hypothesis, fmt.Sprintf("|∂G/∂y| is about %.6g %s, where T contracts", slope, p.NearBox(box)),
			"The coordinate that expands must be x: swap x and y, and so T and G"}
	default:
		return &HypothesisError{hypothesis, fmt.Sprintf("|∂G/∂y| is about %.6g %s", slope, p.NearBox(box)),
			"The method needs |∂G/∂y| < 1 everywhere: scale down the dependence of G on y, or give a fibre on which it contracts"}
	}
}

// proveKeeps proves that G maps a range of y into itself, given H3. For [0,1] that is H4.
func (p *Piece) proveKeeps(fibre interval.Interval) error {
	bottom, top := formula.Constant(exact.FromFloat(fibre.Lo)), formula.Constant(exact.FromFloat(fibre.Hi))
	for _, y := range []float64{fibre.Lo, fibre.Hi} {
		curve := p.G.AtY(exact.FromFloat(y))
		aboveFloor, belowCeiling := p.nonNegative(formula.Sub(curve, bottom)), p.nonNegative(formula.Sub(top, curve))
		box, ok := p.Cover(false, func(b Box) bool { return aboveFloor(b.X) && belowCeiling(b.X) })
		if ok {
			continue
		}
		x, axis := box.X.Mid(), p.frame.Y
		where := fmt.Sprintf("G(x,%s) cannot be proved to stay in %s %s", axis.Place(y), axis, p.Near(x))
		if value := axis.At(curve.Float(x, 0)); !math.IsNaN(value) {
			where += fmt.Sprintf(", where it is about %.9g", value)
		}
		refusal := &HypothesisError{"the map leaves its rectangle", where,
			`Give y a range that G keeps with room to spare, as fibre = ["-2", "2"] at the top of the file`}
		if by := p.sampledOvershoot(curve); by > 0 {
			return overshoot{refusal, by}
		}
		return p.orLimit(box, "that G keeps the fibre", refusal)
	}
	return nil
}

// Keeps reports whether G is proved to map a range of y inside [0,1] into itself.
func (s *System) Keeps(fibre interval.Interval) bool {
	return !slices.ContainsFunc(s.Pieces, func(p *Piece) bool { return p.proveKeeps(fibre) != nil })
}
