package variance

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/taylor"
)

// The tiles are a little coarser than the verifier's, and turn to germs sooner, so that its bounds are the smaller.
const (
	widestTile  = 0x1p-9
	leastReach  = 0x1p-43
	maxHalvings = 1 << 14
	cutOff      = 0x1p-128 // u₀ of Lemma V5
)

// tile is what is known of φ on an interval.
type tile struct {
	length, variation float64
	values            interval.Interval
}

func (t tile) isFinite() bool { return t.values.IsFinite() && t.variation <= math.MaxFloat64 }

// survey describes ψ, which is φ cut off at its singular ends.
type survey struct {
	tiles     []tile
	variation float64 // about Var ψ
	tails     float64 // ΣS of Lemma V5
	rough     float64 // about ∫|φ| within germReach of the singular ends
	singular  []singularEnd
	halvings  int
}

// singularEnd has its segment on the side ±1.
type singularEnd struct{ at, side float64 }

func tooRough(part dynamics.Segment, x float64) error {
	return fmt.Errorf("the observable or its derivative cannot be bounded %s. At the distance u from a singular point, "+
		"the observable may grow like u^(-1/4) and its derivative like u^(-4); such a point must be the end of a branch, or a zero of the argument of abs", part.Near(x))
}

func newSurvey(phi []dynamics.Segment) (*survey, error) {
	s := &survey{}
	for _, part := range phi {
		if err := s.addSegment(part); err != nil {
			return nil, err
		}
	}
	sup := 0.0
	for _, t := range s.tiles {
		s.variation, sup = s.variation+t.variation, max(sup, t.values.Mag())
	}
	s.variation += float64(2 * float64(len(phi)) * sup)
	return s, nil
}

func (s *survey) addSegment(part dynamics.Segment) error {
	x := part.Hull()
	if reach := germReach(part.Lo); !tileOf(part, interval.New(x.Lo, x.Lo+reach)).isFinite() {
		if x.Lo += reach; !s.addLayers(part.Formula, part.Lo, 1) {
			return tooRough(part, part.Lo.At.Mid())
		}
	}
	if reach := germReach(part.Hi); !tileOf(part, interval.New(x.Hi-reach, x.Hi)).isFinite() {
		if x.Hi -= reach; !s.addLayers(part.Formula, part.Hi, -1) {
			return tooRough(part, part.Hi.At.Mid())
		}
	}
	if x.Lo >= x.Hi {
		return nil
	}
	return s.cover(part, x, tileOf(part, x))
}

// germReach is the distance from a singular end within which the tiles are layers.
func germReach(end dynamics.End) float64 {
	_, exponent := math.Frexp(max(64*end.At.Width(), leastReach/2))
	return math.Ldexp(1, exponent)
}

// addLayers adds the layers of a singular end, and its tail. It reports whether Lemma V5 admits the singularity.
func (s *survey) addLayers(phi *formula.Expr, end dynamics.End, side int) bool {
	reach := germReach(end)
	values, hasValues := end.Germ(phi, side, reach)
	slopes, hasSlopes := end.Germ(phi.DX(), side, reach)
	if !hasValues || !hasSlopes || !atLeast(values.Power, -1, 4) || !atLeast(slopes.Power, -4, 1) {
		return false
	}
	for u := reach / 2; u >= cutOff; u /= 2 {
		s.tiles = append(s.tiles, tile{u, float64(u * slopes.Range(u, 2*u).Mag()), values.Range(u, 2*u)})
	}
	size := values.Range(cutOff, cutOff).Mag() + float64(2*values.Constant.Enclosure().Mag())
	s.tails += max(size, float64(slopes.Range(cutOff, cutOff).Mag()*(cutOff*cutOff*cutOff*cutOff)))
	s.singular = append(s.singular, singularEnd{end.At.Mid(), float64(side)})
	s.rough += values.AbsIntegral(reach)
	return true
}

func atLeast(power exact.Number, numerator, denominator int64) bool {
	sign, decided := exact.Compare(power, exact.FromRat(big.NewRat(numerator, denominator)))
	return decided && sign >= 0
}

// cover adds tiles for x. It halves x while that narrows the bounds.
func (s *survey) cover(part dynamics.Segment, x interval.Interval, whole tile) error {
	if x.Width() < leastReach/4 || s.halvings > maxHalvings && whole.isFinite() && x.Width() <= widestTile {
		if s.tiles = append(s.tiles, whole); !whole.isFinite() {
			return tooRough(part, x.Mid())
		}
		return nil
	}
	leftHalf, rightHalf := dynamics.Halves(x)
	left, right := tileOf(part, leftHalf), tileOf(part, rightHalf)
	if x.Width() <= widestTile && whole.isFinite() {
		if !(left.variation+right.variation < 0.7*whole.variation || interval.Hull(left.values, right.values).Width() < 0.8*whole.values.Width()) {
			s.tiles = append(s.tiles, whole)
			return nil
		}
		s.halvings++
	}
	if err := s.cover(part, leftHalf, left); err != nil {
		return err
	}
	return s.cover(part, rightHalf, right)
}

func tileOf(part dynamics.Segment, x interval.Interval) tile {
	return tile{x.Width(), float64(x.Width() * enclose(part, part.Formula.DX(), x).Mag()), enclose(part, part.Formula, x)}
}

func enclose(part dynamics.Segment, e *formula.Expr, x interval.Interval) interval.Interval {
	values := part.Sharpen(e, x, dynamics.Unit)
	if model := e.Taylor(taylor.Variable(x.Lo, x.Hi)); model.IsFinite() && !(values.Width() <= model.Range().Width()) {
		return model.Range()
	}
	return values
}

// pairing holds the levels [a,b] of Lemma V6, and its D.
type pairing struct {
	levels  interval.Interval
	outside float64
}

// pairing chooses the levels for an error e with ‖e‖ ≤ norm and sup|e| ≤ height.
func (s *survey) pairing(norm, height float64) pairing {
	level := func(top func(tile) float64) (value float64) {
		length := norm / (2 * height)
		for _, t := range slices.SortedStableFunc(slices.Values(s.tiles), func(a, b tile) int { return cmp.Compare(top(b), top(a)) }) {
			if value, length = top(t), length-t.length; length <= 0 {
				break
			}
		}
		return value
	}
	a := -level(func(t tile) float64 { return -t.values.Lo })
	p := pairing{levels: interval.New(a, max(a, level(func(t tile) float64 { return t.values.Hi })))}
	for _, t := range s.tiles {
		p.outside += float64(height * t.length * max(p.levels.Lo-t.values.Lo, t.values.Hi-p.levels.Hi, 0))
	}
	return p
}
