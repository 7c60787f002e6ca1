package dynamics

import (
	"fmt"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

// proveMonotone proves H1, with w below the limit, and sets MaxW. A continuous T′ that is never 0 has one sign, which the
// order of the images of the ends has shown.
func (p *Piece) proveMonotone(limit float64, allowance *effort.Allowance) error {
	if err := p.proveSmooth(allowance); err != nil {
		return err
	}
	return p.boundW(limit, allowance)
}

func (p *Piece) proveSmooth(allowance *effort.Allowance) error {
	if err := p.proveDefined("T is defined and twice differentiable", allowance, p.T, p.DT, p.DDT); err != nil {
		return fmt.Errorf("H1: %w", err)
	}
	return nil
}

// boundW proves that w is below the limit, and then sets MaxW.
func (p *Piece) boundW(limit float64, allowance *effort.Allowance) error {
	bound, err := p.proveBelow(fmt.Sprintf("|T′| stays above %.3g", 1/limit), p.W, limit, allowance)
	if err != nil {
		return fmt.Errorf("H1: %w", err)
	}
	p.MaxW = p.sharpen(p.W, bound, allowance)
	return nil
}

// proveStaysInInterval proves H2.
func (p *Piece) proveStaysInInterval() error {
	lower, upper := p.imageEnds()
	for _, margin := range []exact.Number{lower, exact.Int(1).Sub(upper)} {
		if !margin.NonNegative() && !p.overflows {
			return fmt.Errorf("H2: cannot prove that the image %s of %s lies in the interval %s",
				p.Place(Span{lower.Ball().Mid, upper.Ball().Mid}), p.Place(p.Hull()), p.Place(Unit))
		}
	}
	return nil
}

// proveFibre proves H3 and H4 on a piece, and raises Lambda and Kappa to cover it.
func (s *System) proveFibre(p *Piece, allowance *effort.Allowance) error {
	lambda, err := p.proveContracting(allowance)
	if err != nil {
		return fmt.Errorf("H3: %w", err)
	}
	if err := p.proveKeeps(Unit, allowance); err != nil {
		return fmt.Errorf("H4: %w", err)
	}
	offset := formula.Sub(p.G.AtY(exact.Half), formula.Constant(exact.Half))
	s.Lambda = s.Lambda.Max(p.sharpen(p.GY, lambda, allowance))
	s.Kappa = s.Kappa.Max(p.sharpen(offset, ball.AtMost(0.5), allowance))
	return nil
}

// proveKeeps proves that G maps piece × fibre into the fibre, given H3.
func (p *Piece) proveKeeps(fibre Span, allowance *effort.Allowance) error {
	bottom, top := exact.FromFloat(fibre.Lo), exact.FromFloat(fibre.Hi)
	for _, y := range []exact.Number{bottom, top} {
		curve := p.G.AtY(y)
		statement := fmt.Sprintf("G(x,%.9g) lies in %s", p.frame.Y.At(y).Ball().Mid, place(p.frame.Y, fibre))
		for _, margin := range []*formula.Expr{formula.Sub(curve, formula.Constant(bottom)), formula.Sub(formula.Constant(top), curve)} {
			holds := func(x Span, _ ball.Ball) bool {
				proved := p.nonNegative(margin, x)
				if !proved {
					allowance.Germs(margin, effort.GermsOfASign)
				}
				return proved
			}
			if err := p.cover(statement, margin, allowance, holds); err != nil {
				return err
			}
		}
	}
	return nil
}

// proveContracting proves H3, and returns a bound of |∂G/∂y|. The sign is the
// same on all boxes, since boxes that touch share a point.
func (p *Piece) proveContracting(allowance *effort.Allowance) (ball.Upper, error) {
	if err := p.proveDefined("G is defined", allowance, p.G); err != nil {
		return ball.Unbounded(), err
	}
	signed := func(x Span, y ball.Ball) bool { return p.Sign(p.GY, x, y) != 0 }
	if err := p.cover("∂G/∂y is not 0", p.GY, allowance, signed); err != nil {
		return ball.Unbounded(), err
	}
	return p.proveBelow("|∂G/∂y| stays below 1", p.GY, 1, allowance)
}
