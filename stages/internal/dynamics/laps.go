package dynamics

import (
	"math"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// Laps is New for a map that need not expand (Lemma L1). On each piece T is twice differentiable, and either T′ is nowhere 0
// or the piece is Flat. Towards an end T′ may tend to 0, and MaxW is then +Inf.
//
// Of an open map it keeps just the points that survive one step (Lemma L2). With noise an image may leave [0,1]. Otherwise
// H2 is proved, and so are H3 and H4 if there is a G.
func Laps(p *problem.Problem) (*System, error) { return build(p, proveLaps) }

func proveLaps(p *problem.Problem) (*System, error) {
	s := &System{Frame: p.Frame, Open: p.Open, Observables: map[string][]Segment{}}
	for i, branch := range p.Branches {
		domains, err := outsideHoles(branch, p)
		if err != nil {
			return nil, err
		}
		for _, domain := range domains {
			if err := s.addLaps(domain, i+1, p); err != nil {
				return nil, err
			}
		}
	}
	for i, piece := range s.Pieces {
		piece.Index = i
	}
	return s, nil
}

// addLaps adds the pieces of the branch with this number.
func (s *System) addLaps(branch problem.Branch, number int, p *problem.Problem) error {
	parts, err := smoothParts(branch, number, &s.Frame, maxPieces-len(s.Pieces))
	if err != nil {
		return err
	}
	for _, part := range parts {
		laps, prove := part.laps(maxPieces - len(s.Pieces))
		for _, lap := range laps {
			pieces, err := lap.piecesOfLap(branch.Mod1, p, prove, len(p.Branches)*len(parts)*len(laps) == 1)
			if err != nil {
				return err
			}
			if s.Pieces = append(s.Pieces, pieces...); len(s.Pieces) > maxPieces {
				return lap.tooMany()
			}
		}
	}
	return nil
}

// laps cuts a smooth part at the zeros of the factors of T′, and returns what remains to be proved of each lap.
func (p *Piece) laps(room int) (laps []*Piece, prove func(*Piece) error) {
	slope := p.T.DX()
	if value, ok := slope.Exact(exact.Parameter("x", p.Hull())); slope.IsZero() || ok && equalsZero(value) {
		return []*Piece{p}, (*Piece).proveFlat
	}
	laps = p.cutAtTangencies(slope)
	for _, factor := range slope.Factors() {
		finder := &crossingFinder{Switch: formula.Switch{Argument: factor}, room: room - len(laps)}
		for _, lap := range laps {
			if err := finder.find(lap); err != nil {
				return []*Piece{p}, func(p *Piece) error { return p.proveWithoutCuts(finder.room < 0) }
			}
		}
		laps = nil
		for _, part := range finder.parts {
			laps = append(laps, part.Piece)
		}
	}
	return laps, (*Piece).proveLap
}

func equalsZero(n exact.Number) bool {
	sign, decided := exact.Compare(n, exact.Int(0))
	return decided && sign == 0
}

// cutAtTangencies cuts at the simple points where T′ and T″ are both 0. Halving approaches such a point too slowly to find
// it, if terms cancel there.
func (p *Piece) cutAtTangencies(slope *formula.Expr) (parts []*Piece) {
	const samples = 256
	size := func(x float64) float64 { return math.Abs(slope.Float(x, 0)) }
	core := p.Core()
	step := float64(core.Width() / samples)
	for i := 1; i < samples; i++ {
		x := core.Lo + float64(float64(i)*step)
		if here := size(x); !(here < size(x-step) && here <= size(x+step)) {
			continue
		}
		x = leastNear(size, x, step/2, core)
		for _, radius := range []float64{0x1p-22, 0x1p-9} {
			at, found := p.simpleRoot(slope, exact.Int(0), interval.Point(x).Widen(radius))
			if !found || !equals(slope.DX(), at, exact.Int(0)) {
				continue
			}
			left, errLeft := p.between(p.Lo, exactEnd(at))
			if right, errRight := p.between(exactEnd(at), p.Hi); errLeft == nil && errRight == nil {
				parts, p = append(parts, left), right
			}
		}
	}
	return append(parts, p)
}

func (p *Piece) proveSmooth() error {
	if box, ok := p.Cover(false, p.smoothOn); !ok {
		return p.diagnoseSmoothness(box)
	}
	return nil
}

func (p *Piece) proveFlat() error {
	p.Flat, p.Increasing, p.MaxW, p.Hi.Image = true, true, math.Inf(1), p.Lo.Image
	return p.proveSmooth()
}

// proveLap is for a piece on which no factor of T′ that contains x is 0. A constant one is not 0 if T′ has a sign somewhere.
func (p *Piece) proveLap() error {
	if p.MaxW = math.Inf(1); p.tryBoundW() {
		return nil
	}
	if err := p.proveSmooth(); err != nil {
		return err
	}
	if middle := p.Core().Mid(); p.Sign(p.DT, interval.Point(middle), Unit) != p.direction() {
		return p.undecidedSlope(middle)
	}
	return nil
}

// tryBoundW is boundW, unless an end seems to be a critical point.
func (p *Piece) tryBoundW() bool {
	for _, at := range []interval.Interval{p.Lo.At, p.Hi.At} {
		if slope := p.DT.Interval(at, Unit); slope.IsFinite() && slope.ContainsZero() {
			return false
		}
	}
	_, ok := p.boundW()
	return ok
}

// proveWithoutCuts is for a part whose critical points could not be located. It may have none.
func (p *Piece) proveWithoutCuts(outOfRoom bool) error {
	box, ok := p.boundW()
	switch {
	case ok:
		return nil
	case outOfRoom:
		return p.tooMany()
	}
	if err := p.proveSmooth(); err != nil {
		return err
	}
	return p.undecidedSlope(box.X.Mid())
}

// piecesOfLap wraps a lap, or clips it, or proves that it needs neither. It may be the only lap of the map.
func (p *Piece) piecesOfLap(wraps bool, of *problem.Problem, prove func(*Piece) error, only bool) (pieces []*Piece, err error) {
	if of.Open && !wraps {
		p = p.withoutPoles()
	}
	if err := p.complete(wraps, prove); err != nil {
		return nil, err
	}
	switch {
	case wraps:
		pieces, err = p.wrapped()
	case of.Open:
		pieces, err = p.clipped()
	case of.Noise != nil:
		pieces, p.overflows = []*Piece{p}, true
	default:
		pieces, err = []*Piece{p}, p.proveInsideInterval(only)
	}
	for _, piece := range pieces {
		if !p.Flat && p.MaxW > 1 && piece.Hull() != p.Hull() {
			piece.tryBoundW() // if it fails, the bound of the whole lap stays
		}
	}
	return pieces, err
}
