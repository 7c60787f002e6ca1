// Package drift estimates how far the transfer operator moves over the ranges of the parameters, as the verifier will
// bound it by Lemma U3 of docs/mathematics/ranges.md. It samples and takes differences, and leaves a margin; nothing
// here is proved.
package drift

import (
	"errors"
	"fmt"
	"math"

	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// The room for the verifier. Its enclosures are wider than the truth by a share that comes from its tiles, and by a
// multiple of the blur.
const (
	operatorRoom  = 1.25
	grossRoom     = 1.015
	cancelledRoom = 0.97
	blurRoom      = 12
	// Past so many pieces, the verifier looks for no cancellation between them.
	mostCancelling = 64
)

// Box is a map whose parameters have ranges.
type Box struct {
	Centre *dynamics.System
	// Wider is T over ranges that are wider if they can be, so that its enclosures contain the verifier's.
	Wider *dynamics.System
	Drift float64 // d, with ‖(L − L₀)g‖ ≤ d·Var g
	Blur  float64 // about the most by which the ranges move an end, T, or T′ relative to its size

	whole  *dynamics.System
	ranges []motion
}

// New surveys the ranges of a problem, whose system is given.
func New(p *problem.Problem, whole *dynamics.System) (*Box, error) {
	if err := requireSmooth(whole); err != nil {
		return nil, err
	}
	centre, err := p.Centre()
	if err != nil {
		return nil, err
	}
	b := &Box{Wider: wider(p, whole), whole: whole}
	b.Blur = max(blurOf(whole), blurOf(b.Wider)/2)
	if b.Centre, err = dynamics.New(centre); err != nil {
		return nil, err
	}
	one := &density.Density{Edges: []float64{0, 1}, Coefficients: [][]float64{{1}}}
	for _, r := range p.Ranges {
		m, err := newMotion(p, r, whole)
		if err != nil {
			return nil, err
		}
		gross, fastest := m.gross(whole, one)
		b.ranges, b.Drift = append(b.ranges, m), b.Drift+float64(m.radius*b.blurred(operatorRoom*(fastest+float64(gross/2))))
	}
	if !(b.Drift < math.Inf(1)) {
		return nil, errors.New("the derivative of T by a parameter is not finite")
	}
	return b, nil
}

func wider(p *problem.Problem, whole *dynamics.System) *dynamics.System {
	factors := []float64{2, 1.25}
	if p.Frame.X.Varies() {
		factors = []float64{8, 2, 1.25} // the two sides differ most in how they rescale an interval that varies
	}
	for _, factor := range factors {
		widened, _, err := p.WithRadii(func(r problem.Range) string { return fmt.Sprintf("%.3e", factor*r.Radius.Hi) })
		if system := baseOf(widened, err); system != nil && len(system.Pieces) == len(whole.Pieces) {
			return system
		}
	}
	return whole
}

// Scale is about the error that the ranges cause in any case. If they do not move T, it is a small share of their width.
func (b *Box) Scale() float64 {
	least := 1.0
	for _, m := range b.ranges {
		least = min(least, m.radius)
	}
	return max(b.Drift, least/1000)
}

// Moved estimates the verifier's bound on ‖(L − L₀)g‖, from above.
func (b *Box) Moved(g *density.Density) (total float64) {
	for _, m := range b.ranges {
		gross, _ := m.gross(b.whole, g)
		rate := b.blurred(grossRoom * gross)
		if len(b.whole.Pieces) <= mostCancelling {
			rate -= float64(max(cancelledRoom-float64(blurRoom*b.Blur), 0) * m.cancelled(b.whole, g))
		}
		total += float64(m.radius * rate)
	}
	return total
}

// blurred adds to a rate what enclosures over the ranges add.
func (b *Box) blurred(rate float64) float64 {
	return float64(rate) + float64(blurRoom*b.Blur*(float64(rate)+1))
}

func blurOf(s *dynamics.System) (blur float64) {
	for _, p := range s.Pieces {
		blur = max(blur, p.Lo.At.Rad()/p.Core().Width(), p.Hi.At.Rad()/p.Core().Width())
		for _, share := range []float64{0.2, 0.5, 0.8} {
			x := interval.Point(between(p.Core().Lo, p.Core().Hi, share))
			slope := p.DT.Interval(x, dynamics.Unit)
			if here := max(p.T.Interval(x, dynamics.Unit).Rad(), slope.Rad()/slope.Mag()); here > blur {
				blur = here
			}
		}
	}
	return blur
}
