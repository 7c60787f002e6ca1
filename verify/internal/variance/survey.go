package variance

import (
	"cmp"
	"context"
	"fmt"
	"math/big"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

const (
	cutOff       = 0x1p-128 // u₀: within this distance of a singular end, φ° is 0
	cutOffFourth = 0x1p-32  // its fourth root
)

// At the distance u from a singular end, φ may grow like u^(−1/4) and φ′ like u⁻⁴ (Lemma V5).
var valueGrowth, slopeGrowth = exact.FromRat(big.NewRat(1, 4)), exact.Int(4)

// survey describes φ°, which is φ with the value 0 within u₀ of each singular end.
type survey struct {
	tiles     []mean.Tile // cover [0,1]; each has a Length, and finite Values of φ°
	values    ball.Ball   // contains those of φ°
	variation ball.Upper  // Var φ°
	tails     ball.Upper  // ΣM_end: the sum of the sizes of φ at its singular ends
}

// surveyor collects the tiles of a survey.
type surveyor struct {
	survey
	ctx   context.Context
	guide surveyEffort
}

func newSurvey(ctx context.Context, phi mean.Function) (survey, error) {
	s := &surveyor{ctx: ctx}
	for _, p := range phi {
		if err := s.addPart(p); err != nil {
			return survey{}, err
		}
	}
	s.values = mean.Values(s.tiles)
	s.variation = s.variation.Add(s.values.Mag().Times(2 * float64(len(phi))))
	return s.survey, nil
}

// addPart covers a segment.
func (s *surveyor) addPart(p dynamics.Part) error {
	x, reachLo, reachHi := p.Hull(), germReach(p.Lo.At.Width()), germReach(p.Hi.At.Width())
	rest := dynamics.Outer(ball.AtLeast(x.Lo).Add(ball.AtLeast(reachLo)), ball.AtMost(x.Hi).Sub(ball.AtLeast(reachHi))) // beyond both reaches
	if !s.stretch(p, dynamics.Span{Lo: x.Lo, Hi: rest.Lo}).isFinite() {
		if x.Lo = rest.Lo; !s.addLayers(p.Formula, p.Lo, 1, reachLo) {
			return tooRough(p, p.Lo.At)
		}
	}
	if !s.stretch(p, dynamics.Span{Lo: rest.Hi, Hi: x.Hi}).isFinite() {
		if x.Hi = rest.Hi; !s.addLayers(p.Formula, p.Hi, -1, reachHi) {
			return tooRough(p, p.Hi.At)
		}
	}
	if x.Lo > x.Hi {
		return nil
	}
	return s.cover(p, x)
}

func tooRough(p dynamics.Part, x dynamics.Span) error {
	if p.Formula.JumpsInX() {
		return fmt.Errorf("the observable may jump for x in %s, where it was not split: a jump must be a plain crossing, and the limit is %d "+
			"parts between two exact cuts of the map", p.Place(x), problem.MaxPieces)
	}
	return fmt.Errorf("the observable and its derivative are not proved to be bounded, nor to grow as slowly as Lemma V5 asks, for x in %s. "+
		"At the distance u from a singular point the observable may grow like u^(-1/4), and its derivative like u^(-4); such a point must be "+
		"the end of a branch, or a zero of the argument of abs", p.Place(x))
}

// addLayers covers the points within reach of a singular end, by tiles that double in length from u₀ on. It also bounds
// M_end, the size of φ and φ′ nearer than u₀ in units of their allowed growth. It reports whether all is finite.
func (s *surveyor) addLayers(phi *formula.Expr, end dynamics.End, side int, reach float64) bool {
	_ = work.Spend(s.ctx, work.GermStep*(phi.DX().Size()+layersCost)) // the next tile notices
	reach = max(reach, cutOff)
	values, slopes := end.Germ(phi, side, reach), end.Germ(phi.DX(), side, reach)
	size := values.Damped(valueGrowth, cutOff).Div(ball.Exact(cutOffFourth)).Mag().Max(slopes.Damped(slopeGrowth, cutOff).Mag())
	s.tails = s.tails.Add(size)
	finite := s.tails.IsFinite() && s.add(stretch{length: ball.AtMost(cutOff)})
	for u := cutOff; u < reach && finite; u *= 2 {
		far := min(2*u, reach)
		finite = s.add(stretch{ball.AtMost(u), values.Range(u, far), slopes.Range(u, far)})
	}
	return finite
}

// cover adds tiles for x.
func (s *surveyor) cover(p dynamics.Part, x dynamics.Span) error {
	job := halving.Job[dynamics.Span, stretch]{
		Bound: func(x dynamics.Span) (_ stretch, loose bool) {
			whole := s.stretch(p, x)
			return whole, s.guide.mayHalve(whole)
		},
		Halves: dynamics.Span.Halves, TooLong: tooLong, Compare: s.guide.compare,
	}
	leaves, stuck := job.Prove(s.ctx, nil, x, stretch.isFinite)
	if stuck != nil {
		return cmp.Or(s.ctx.Err(), tooRough(p, *stuck))
	}
	for _, leaf := range leaves {
		s.add(leaf)
	}
	return s.ctx.Err()
}

// stretch holds enclosures of φ and φ′ on an interval. If both are finite, φ is Lipschitz there.
type stretch struct {
	length         ball.Upper
	values, slopes ball.Ball
}

func (t stretch) isFinite() bool { return t.values.IsFinite() && t.slopes.IsFinite() }

func (t stretch) variation() ball.Upper { return t.length.Mul(t.slopes.Mag()) }

func (s *surveyor) add(t stretch) (finite bool) {
	s.tiles, s.variation = append(s.tiles, mean.Tile{Length: t.length, Values: t.values}), s.variation.Add(t.variation())
	return t.isFinite()
}

// stretch encloses φ and φ′ on x ∩ segment.
func (s *surveyor) stretch(p dynamics.Part, x dynamics.Span) stretch {
	enclose := func(e *formula.Expr) ball.Ball {
		model := e.Taylor(taylor.Variable(x.Lo, x.Hi))
		values, cost := mean.Both(model.Range(), p.Enclose(e, x, ball.Ball{})), work.ModelFactor*e.Cost()
		if isRough(model) && !isNegligible(values) {
			values, cost = mean.Both(values, p.ByGerm(e, x)), cost+4*work.GermStep*e.Size()
		}
		_ = work.Spend(s.ctx, cost) // the next tile notices
		return values
	}
	return stretch{x.Length().Hi(), enclose(p.Formula), enclose(p.Formula.DX())}
}
