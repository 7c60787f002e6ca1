package dynamics

import (
	"fmt"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// largestW is the value of 1/|T′| from which a point counts as critical.
const largestW = 1e6

// complete fills in the rest of a smooth part of a branch, and proves H1, or what takes its place, by prove.
func (p *Piece) complete(wraps bool, prove func(*Piece) error) error {
	p.DT = p.T.DX()
	p.DDT = p.DT.DX()
	p.Increasing = p.DT.Float(p.Core().Mid(), 0) > 0
	p.W = formula.Div(formula.Constant(exact.Int(1)), p.DT)
	if !p.Increasing {
		p.W = formula.Neg(p.W)
	}
	p.DW = p.W.DX()
	if p.G != nil {
		p.GX, p.GY = p.G.DX(), p.G.DY()
	}
	var hasLo, hasHi bool
	p.Lo.Image, hasLo = p.Lo.limit(p.T, 1)
	p.Hi.Image, hasHi = p.Hi.limit(p.T, -1)
	if at, unbounded := p.unboundedEnd(p.T); unbounded {
		return p.diagnosePole(at, wraps)
	}
	if err := prove(p); err != nil {
		return err
	}
	if !hasLo || !hasHi {
		at := p.Lo.At
		if hasLo {
			at = p.Hi.At
		}
		if err := p.diagnoseArctangent(at.Mid()); err != nil {
			return err
		}
		return &HypothesisError{"T may be unbounded", "it has no finite limit that can be proved " + p.Near(at.Mid()),
			"T must be bounded, with at worst a power law such as x^(3/4) at a branch end"}
	}
	p.tabulate()
	return nil
}

// proveMonotone proves H1, and sets MaxW.
func (p *Piece) proveMonotone() error {
	if box, ok := p.boundW(); !ok {
		return p.diagnoseSlope(box)
	}
	return nil
}

// smoothOn reports whether T is proved to be twice differentiable on a box.
func (p *Piece) smoothOn(b Box) bool {
	return defined(p.Enclose(p.T, b.X, b.Y)) && defined(p.Enclose(p.DT, b.X, b.Y)) && defined(p.Enclose(p.DDT, b.X, b.Y))
}

// boundW proves H1 and sets MaxW, or returns the box at which it gave up.
func (p *Piece) boundW() (Box, bool) {
	var bound float64
	wBelow := func(limit float64) (Box, bool) {
		return p.Cover(false, func(b Box) bool {
			w := p.Enclose(p.W, b.X, b.Y)
			holds := w.Hi < limit && p.Sign(p.W, b.X, b.Y) > 0 && p.smoothOn(b)
			if holds {
				bound = max(bound, w.Hi)
			}
			return holds
		})
	}
	if _, ok := wBelow(1); ok {
		p.MaxW = 1
		return Box{}, true
	}
	if box, ok := wBelow(largestW); !ok {
		return box, false
	}
	sharp := p.Supremum(p.W, p.Hull(), func(attained float64) float64 { return 1.01 * attained })
	p.MaxW = max(min(bound, sharp), interval.Up(1))
	return Box{}, true
}

// proveInsideInterval proves H2. A map of one monotone piece cannot expand unless it is meant to wrap round.
func (p *Piece) proveInsideInterval(only bool) error {
	axis := p.frame.X
	for _, end := range []End{p.Lo, p.Hi} {
		if exact.AtLeast(end.Image, exact.Int(0)) && exact.AtLeast(exact.Int(1), end.Image) {
			continue
		}
		low, _ := exact.Compare(end.Image, exact.Int(0))
		if high, _ := exact.Compare(end.Image, exact.Int(1)); low >= 0 && high <= 0 {
			return p.undecidedEnd(end)
		}
		advice := "A map with a hole has no invariant density: change the parameters, or give domains that tile an interval which T keeps"
		if only {
			advice = "If T is meant to wrap round the interval, set wrap = true on the branch"
		}
		advice += ". " + offerOpen
		image := end.Image.Enclosure().Mid()
		where := fmt.Sprintf("T leaves %s, and tends to %.12g %s", axis, axis.At(image), p.Near(end.At.Mid()))
		return overshoot{&HypothesisError{"mass escapes", where, advice}, beyond(axis, image)}
	}
	return nil
}
