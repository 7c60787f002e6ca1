package tails

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/mean"
)

// Branches describes the map to the search. No proof uses it.
func (p *Prover) Branches() *draft.Branches {
	m, ofDigit := p.Map, p.ofDigit
	b := m.describe(function{})
	b.HoldsDigit = func(name string) bool { _, holds := ofDigit[name]; return holds }
	b.With = func(ctx context.Context, name string) *draft.Branches {
		for _, o := range p.Problem.Observables {
			if o.Name == name && !o.Formula.HasY() {
				if phi, err := m.observable(ctx, o, asTerms); err == nil {
					return m.describe(phi)
				}
			}
		}
		return nil
	}
	return b
}

func (m *Map) describe(phi function) *draft.Branches {
	b := &draft.Branches{Preimages: preimages(m.System, phi), Image: m.image, Ends: ends(m.System)}
	for _, t := range m.Tails {
		b.Ends = append(b.Ends, ends(t.Outer)...)
		b.Tails = append(b.Tails, draft.Tail{
			Point: t.about(0), Side: float64(t.Side), First: float64(t.First), Phases: preimages(t.Outer, function{}),
			Branch: func(n float64) func(float64) draft.Preimage { return t.inverse(n, phi.on(t)) },
			Cut:    func(n float64) float64 { return t.guessCut(n, t.reach) },
		})
	}
	return b
}

func valueAt(phi mean.Function, x float64) float64 {
	for i, p := range phi {
		if x < p.Hi.At.Mid() || i == len(phi)-1 {
			return p.Formula.Float(x)
		}
	}
	return 0
}

func ends(s *dynamics.System) (images []float64) {
	for _, p := range s.Pieces {
		images = append(images, p.Lo.Image.Ball().Mid, p.Hi.Image.Ball().Mid)
	}
	return images
}

func preimages(s *dynamics.System, phi function) func(t float64) []draft.Preimage {
	return func(t float64) (all []draft.Preimage) {
		for _, p := range s.Pieces {
			if p.ImageHull().Holds(dynamics.Point(t)) {
				x := p.InverseFloat(t)
				all = append(all, draft.Preimage{X: x, Weight: p.W.Float(x), Value: valueAt(phi.byPiece[p], x)})
			}
		}
		return all
	}
}

func (m *Map) image(x float64) (_, weight float64) {
	s, weight := m.System, 1.0
	for _, t := range m.Tails {
		if u := math.Abs(x - t.about(0)); t.Hull().Holds(dynamics.Point(x)) {
			n := math.Floor(t.S.Float(u))
			s, x, weight = t.Outer, (t.H.Float(u)-t.Y.Float(n))/t.Step.Float(n), math.Abs(t.Step.Float(n)/t.H.DX().Float(u))
			break
		}
	}
	if pieces := s.Meeting(dynamics.Point(x)); len(pieces) > 0 {
		return pieces[0].T.Float(x), weight * pieces[0].W.Float(x)
	}
	return 0, 0
}

func (t *Tail) inverse(n float64, terms []term) func(phase float64) draft.Preimage {
	u, y, step := dynamics.Span{Lo: t.guessCut(n+1, t.reach), Hi: t.guessCut(n, t.reach)}, t.Y.Float(n), t.Step.Float(n)
	return func(phase float64) draft.Preimage {
		at := u.Hi - float64(phase*u.Width())
		if u.Width() > 0x1p-26*u.Hi {
			at = t.invert(y+float64(phase*step), u, y+step, y)
		}
		p := draft.Preimage{X: t.about(at), Weight: math.Abs(step / t.H.DX().Float(at))}
		for _, term := range terms {
			p.Value += float64(term.product[ofDistance].Float(at) * term.product[ofDigit].Float(n) * valueAt(term.c, phase))
		}
		return p
	}
}
