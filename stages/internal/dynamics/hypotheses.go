package dynamics

import (
	"fmt"
	"math"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

const leavesSquare = "the map leaves the square"

// largestW is the value of 1/|T′| from which a point counts as critical.
const largestW = 1e6

// near names a place on the piece, for a message.
func (p *Piece) near(x float64) string {
	return fmt.Sprintf("near x = %.6g (branch %d)", math.Round(x*1e9)/1e9, p.Branch)
}

// proveMonotone proves H1, and sets MaxW.
func (p *Piece) proveMonotone() error {
	var bound float64
	wBelow := func(limit float64) (Box, bool) {
		return p.Cover(false, func(b Box) bool {
			w := p.Enclose(p.W, b.X, b.Y)
			holds := w.Hi < limit && p.Sign(p.W, b.X, b.Y) > 0 &&
				defined(p.Enclose(p.T, b.X, b.Y)) && defined(p.Enclose(p.DT, b.X, b.Y)) && defined(p.Enclose(p.DDT, b.X, b.Y))
			if holds {
				bound = max(bound, w.Hi)
			}
			return holds
		})
	}
	if _, ok := wBelow(1); ok {
		p.MaxW = 1
		return nil
	}
	if box, ok := wBelow(largestW); !ok {
		return p.diagnoseSlope(box.X.Mid())
	}
	sharp := p.Supremum(p.W, p.Hull(), func(attained float64) float64 { return 1.01 * attained })
	p.MaxW = max(min(bound, sharp), interval.Up(1))
	return nil
}

// diagnoseSlope explains why H1 could not be proved at stuck. Its samples only word the message.
func (p *Piece) diagnoseSlope(stuck float64) error {
	const samples = 4096
	core := p.Core()
	flattest, least := stuck, math.Abs(p.DT.Float(stuck, 0))
	previous := 0.0
	for i := 0; i <= samples; i++ {
		x := core.Lo + float64(core.Width()*float64(i)/samples)
		slope := p.DT.Float(x, 0)
		inside := i > 0 && i < samples
		if inside && math.IsNaN(slope+p.T.Float(x, 0)) {
			return &HypothesisError{"T is not defined", "its formula or its derivative has no real value " + p.near(x),
				"Check signs under powers, sqrt and log, and end a branch at each singular point"}
		}
		if inside && slope*previous < 0 {
			return &HypothesisError{"T is not monotone", "T′ changes sign " + p.near(x),
				"End a branch at the turning point; if T′ is 0 there, it is a critical point and the map is not expanding"}
		}
		if inside && slope != 0 {
			previous = slope
		}
		if math.Abs(slope) < least || math.IsNaN(least) {
			flattest, least = x, math.Abs(slope)
		}
	}
	const advice = "The method needs |T′| > 1 everywhere: change the parameters, or give an iterate or a first-return map that expands"
	switch {
	case least < 1e-3:
		return &HypothesisError{"T is not expanding", "it has a critical point, T′ = 0, " + p.near(flattest), advice}
	case math.Abs(least-1) < 1e-6:
		return &HypothesisError{"T is not expanding", "it has a neutral point, |T′| = 1, " + p.near(flattest), advice}
	case least < 1:
		return &HypothesisError{"T is not expanding", fmt.Sprintf("|T′| is about %.6g %s", least, p.near(flattest)), advice}
	}
	return &HypothesisError{"T is not provably smooth and expanding", "T′ and T″ cannot be enclosed " + p.near(stuck),
		"End a branch at each kink or singular point, and write a singularity as a power of the distance to the end"}
}

// proveInsideInterval proves H2.
func (p *Piece) proveInsideInterval() error {
	for _, end := range []End{p.Lo, p.Hi} {
		low, decidedLow := exact.Compare(end.Image, exact.Int(0))
		high, decidedHigh := exact.Compare(end.Image, exact.Int(1))
		where := fmt.Sprintf("T tends to %.12g %s", end.Image.Enclosure().Mid(), p.near(end.At.Mid()))
		if !decidedLow || !decidedHigh {
			return &HypothesisError{"the map may leave the square", where + ", and the tie cannot be decided exactly",
				"Write the formula so that its value there simplifies exactly"}
		}
		if low < 0 || high > 0 {
			return &HypothesisError{leavesSquare, where + ", outside [0,1]", "Change the parameters, or set mod1 = true on the branch"}
		}
	}
	return nil
}

// proveFibres proves H3 and H4, and sets λ and κ.
func (s *System) proveFibres() error {
	half := exact.FromFloat(0.5)
	goal := func(attained float64) float64 { return attained + float64(0.005*max(min(attained, 1-attained), 0.01)) }
	for _, p := range s.Pieces {
		contraction, err := p.proveContracting()
		if err != nil {
			return err
		}
		if err := p.proveFibresInside(); err != nil {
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
		return 0, &HypothesisError{"G is not defined", "its formula cannot be enclosed " + p.nearBox(box),
			"Check signs under powers, sqrt and log, and end a branch at each singular point"}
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
		return 0, &HypothesisError{"the fibres are not contracted",
			fmt.Sprintf("|∂G/∂y| is about %.6g %s", math.Abs(p.GY.Float(box.X.Mid(), box.Y.Mid())), p.nearBox(box)),
			"The method needs |∂G/∂y| < 1 everywhere: scale down the dependence of G on y"}
	}
	// Boxes that touch share points, so strict signs on all of them are one sign.
	if box, ok := p.Cover(p.GY.HasY(), func(b Box) bool { return p.Sign(p.GY, b.X, b.Y) != 0 }); !ok {
		return 0, &HypothesisError{"G is not strictly monotone in y", "∂G/∂y may vanish " + p.nearBox(box),
			"∂G/∂y may tend to 0 only at the end of a branch; to study T alone, leave G out"}
	}
	return bound, nil
}

// proveFibresInside proves H4.
func (p *Piece) proveFibresInside() error {
	for y := range int64(2) {
		curve := p.G.AtY(exact.Int(y))
		aboveFloor, belowCeiling := p.nonNegative(curve), p.nonNegative(formula.Sub(formula.Constant(exact.Int(1)), curve))
		box, ok := p.Cover(false, func(b Box) bool { return aboveFloor(b.X) && belowCeiling(b.X) })
		if !ok {
			x := box.X.Mid()
			return &HypothesisError{leavesSquare,
				fmt.Sprintf("G(x,%d) is about %.9g %s, and cannot be proved to stay in [0,1]", y, curve.Float(x, 0), p.near(x)),
				"Shift or scale G so that it maps [0,1] into [0,1]"}
		}
	}
	return nil
}

func (p *Piece) nearBox(b Box) string {
	return fmt.Sprintf("%s, y = %.3g", p.near(b.X.Mid()), math.Round(b.Y.Mid()*1e6)/1e6)
}
