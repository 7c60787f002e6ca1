package system

import (
	"fmt"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

// proveExpanding proves H1, and sets MaxW. A continuous T′ with |T′| > 1 has one
// sign, which the order of the images of the ends has shown.
func (p *Piece) proveExpanding(work *budget) error {
	if err := p.proveDefined("T is defined and twice differentiable", work, p.T, p.DT, p.DDT); err != nil {
		return fmt.Errorf("H1: %w", err)
	}
	bound, err := p.proveBelow("|T′| stays above 1", p.W, 1, work)
	if err != nil {
		return fmt.Errorf("H1: %w", err)
	}
	p.MaxW = p.sharpen(p.W, bound, work)
	return nil
}

// proveStaysInInterval proves H2.
func (p *Piece) proveStaysInInterval() error {
	lower, upper := p.imageEnds()
	for _, margin := range []exact.Number{lower, exact.Int(1).Sub(upper)} {
		if sign, decided := margin.Sign(); !decided || sign < 0 {
			return fmt.Errorf("H2: cannot prove that the image %v of %v lies in [0,1]",
				Span{lower.Ball().Mid, upper.Ball().Mid}, p.Hull())
		}
	}
	return nil
}

// proveFibre proves H3 and H4 on a piece, and raises Lambda and Kappa to cover it.
func (s *System) proveFibre(p *Piece, work *budget) error {
	lambda, err := p.proveContracting(work)
	if err != nil {
		return fmt.Errorf("H3: %w", err)
	}
	for _, y := range []int64{0, 1} {
		curve := p.G.AtY(exact.Int(y))
		for _, margin := range []*formula.Expr{curve, formula.Sub(formula.Constant(exact.Int(1)), curve)} {
			holds := func(x Span, _ ball.Ball) bool {
				proved := p.nonNegative(margin, x)
				if !proved {
					work.spend(7 * failureCost * margin.Size()) // it has tried three germs and an exact value
				}
				return proved
			}
			if err := p.cover(fmt.Sprintf("G(x,%d) lies in [0,1]", y), margin, work, holds); err != nil {
				return fmt.Errorf("H4: %w", err)
			}
		}
	}
	offset := formula.Sub(p.G.AtY(exact.Half), formula.Constant(exact.Half))
	s.Lambda = max(s.Lambda, p.sharpen(p.GY, lambda, work))
	s.Kappa = max(s.Kappa, p.sharpen(offset, 0.5, work))
	return nil
}

// proveContracting proves H3, and returns a bound of |∂G/∂y|. The sign is the
// same on all boxes, since boxes that touch share a point.
func (p *Piece) proveContracting(work *budget) (float64, error) {
	if err := p.proveDefined("G is defined", work, p.G); err != nil {
		return 0, err
	}
	signed := func(x Span, y ball.Ball) bool { return p.Sign(p.GY, x, y) != 0 }
	if err := p.cover("∂G/∂y is not 0", p.GY, work, signed); err != nil {
		return 0, err
	}
	return p.proveBelow("|∂G/∂y| stays below 1", p.GY, 1, work)
}
