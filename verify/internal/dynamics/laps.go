package dynamics

import (
	"context"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/problem"
)

// Laps returns the system of a map that need not expand (Lemma L1). On each piece T is twice differentiable, and either T′
// is nowhere 0 or the piece is Flat. Towards an end T′ may tend to 0, and MaxW is then unbounded.
//
// Of an open map it keeps just the points that survive one step (Lemma L2). With noise an image may leave [0,1]. Otherwise
// H2 is proved, and so are H3 and H4 if there is a G.
func Laps(ctx context.Context, p *problem.Problem) (*System, error) {
	return assemble(ctx, p, (*System).addLaps)
}

// addLaps adds the pieces of a branch.
func (s *System) addLaps(b problem.Branch, p *problem.Problem, allowance, splitting *effort.Allowance) error {
	if s.Open = p.Open; p.Noise != nil {
		b.T = b.T.Factored()
	}
	domains, err := outsideHoles(b, p)
	if err != nil {
		return err
	}
	for _, domain := range domains {
		parts, err := s.smoothParts(domain, p, splitting)
		if err != nil {
			return err
		}
		for _, part := range parts {
			for _, lap := range part.laps(splitting) {
				if err := s.addLap(lap, b.Mod1, p.Noise != nil, allowance); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

// lap is a smooth part of a branch, cut at the critical points that were found.
type lap struct {
	resolved
	signed bool // no factor of T′ that holds x is 0 anywhere on it
}

// laps cuts a smooth part at the zeros of the factors of T′, as Lemma H6 cuts at the kinks of their sizes.
func (r resolved) laps(splitting *effort.Allowance) (laps []lap) {
	slope := r.formulas[0].DX()
	if vanishes(slope, r.Hull()) {
		return []lap{{resolved: r}}
	}
	for _, segment := range r.cutAtTangencies(slope, splitting) {
		parts, ok := resolved{Segment: segment, formulas: slope.Sizes(), format: 3}.split(splitting)
		if !ok {
			return []lap{{resolved: r}}
		}
		for _, part := range parts {
			_, unresolved := part.firstSwitch(nil)
			part.formulas = r.formulas
			laps = append(laps, lap{part, !unresolved})
		}
	}
	return laps
}

// vanishes reports whether e is proved to be 0 on all of x.
func vanishes(e *formula.Expr, x Span) bool { return e.Exact(exact.Unknown(x.Ball())).IsZero() }

// cutAtTangencies returns segments that tile s. Any cuts are sound.
func (s Segment) cutAtTangencies(slope *formula.Expr, splitting *effort.Allowance) (segments []Segment) {
	if splitting.Germs(slope, effort.GermsOfASign) {
		for at := range effort.Tangencies(slope, s.Lo.At.Hi, s.Hi.At.Lo, s.frame.X) {
			if s.holds(at) {
				segments = append(segments, Segment{s.Lo, exactEnd(at), s.frame})
				s.Lo = exactEnd(at)
			}
		}
	}
	return append(segments, s)
}

// addLap adds the pieces of a lap.
func (s *System) addLap(l lap, wraps, noisy bool, allowance *effort.Allowance) error {
	clips := s.Open && !wraps
	if clips {
		l.trimPoles()
	}
	whole, err := l.prove(allowance)
	if err != nil {
		return err
	}
	whole.overflows = noisy && !wraps
	pieces, err := whole.wrapIf(wraps, problem.MaxPieces-len(s.Pieces))
	if err == nil && clips {
		pieces, err = whole.clip()
	}
	for _, piece := range pieces {
		if !piece.Flat && piece.Hull() != whole.Hull() && !piece.MaxW.Below(1) {
			piece.tryBoundW(allowance.Context())
		}
	}
	s.Pieces = append(s.Pieces, pieces...)
	return err
}

// prove returns the lap as a piece. If T′ has a constant factor 0, T has equal limits at the ends, and orient fails.
func (l lap) prove(allowance *effort.Allowance) (*Piece, error) {
	p := l.piece()
	p.MaxW = ball.Unbounded()
	if err := p.proveSmooth(allowance); err != nil {
		return nil, err
	}
	if p.Flat = vanishes(p.DT, p.Hull()) && p.Lo.Image.Defined(); p.Flat {
		undefined := formula.Constant(exact.Number{})
		p.Increasing, p.Hi.Image, p.W, p.DW = true, p.Lo.Image, undefined, undefined
		return p, nil
	}
	if err := p.orient(); err != nil {
		return nil, err
	}
	if !l.signed {
		return p, p.boundW(maxWeight, allowance)
	}
	p.tryBoundW(allowance.Context())
	return p, nil
}

// tryBoundW lowers MaxW, if it can.
func (p *Piece) tryBoundW(ctx context.Context) {
	before := p.MaxW
	if !effort.SeemsCritical(p.DT, p.Lo.At.Ball(), p.Hi.At.Ball()) && p.boundW(effort.LargestW, effort.Allow(ctx, effort.ForMap)) == nil {
		p.MaxW = p.MaxW.Or(before)
	}
}
