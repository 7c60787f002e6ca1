package dynamics

import (
	"cmp"
	"math"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// An interval is covered by stretches on which the argument of a switch either meets no level or is strictly
// monotone. On one of the second kind it crosses, once each, the levels between those at the stretch's ends.

// crossingFinder cuts an interval into the parts on which the argument of a switch lies strictly between two levels.
type crossingFinder struct {
	formula.Switch
	room  int // how many more cuts it may make
	parts []levelPart
}

type levelPart struct {
	*Piece
	level int64 // the one below the argument
}

type stretch struct {
	x         interval.Interval
	direction int   // the sign of the argument's slope, or 0 if it meets no level
	level     int64 // the one below the argument, if it meets none
}

// touchZone is how far from a level that is touched, and not crossed, rounding may stop the cover.
const touchZone = 0x1p-20

func (f *crossingFinder) find(p *Piece) error {
	stretches, stuck, ok := f.cover(p)
	if !ok {
		return f.cutAtTouch(p, stuck)
	}
	start, level := p.Lo, stretches[0].level
	for i, s := range stretches {
		if s.direction == 0 {
			continue
		}
		var last int64
		var err error
		if level, last, err = f.levelsAtEnds(p, stretches, i); err != nil {
			return err
		}
		for ; (last-level)*int64(s.direction) > 0; level += int64(s.direction) {
			crossed := root{f.Argument, exact.Int(level + int64(max(s.direction, 0))), s.direction, s.x}
			crossed.within, _ = interval.Intersect(s.x, p.Core())
			cut := p.endAt(crossed, crossed.bracket(s.x))
			if err := f.add(p, start, cut, level); err != nil {
				return err
			}
			if start = cut; !f.spend() {
				return p.tooMany()
			}
		}
	}
	return f.add(p, start, p.Hi, level)
}

func (f *crossingFinder) spend() bool {
	f.room--
	return f.room >= 0
}

func (f *crossingFinder) add(p *Piece, lo, hi End, level int64) error {
	part, err := p.between(lo, hi)
	f.parts = append(f.parts, levelPart{part, level})
	return err
}

// cover returns the stretches in order, with neighbours of one direction joined, or the place where it gave up.
func (f *crossingFinder) cover(p *Piece) (stretches []stretch, stuck interval.Interval, ok bool) {
	box, ok := p.Cover(false, func(b Box) bool {
		level, settled := f.levelOn(p, b.X)
		s := stretch{x: b.X, level: level}
		if !settled {
			if s.direction = p.Sign(f.Argument.DX(), b.X, Unit); s.direction == 0 || !(p.Enclose(f.Argument, b.X, Unit).Mag() < largestLevel) {
				return false
			}
		}
		if last := len(stretches) - 1; last >= 0 && stretches[last].direction == s.direction {
			stretches[last].x.Hi = b.X.Hi
		} else {
			stretches = append(stretches, s)
		}
		return true
	})
	return stretches, box.X, ok
}

// nearestLevel is the level nearest to some values, and false if they may reach another.
func (f *crossingFinder) nearestLevel(values interval.Interval) (int64, bool) {
	if !f.Integers {
		return 0, true
	}
	if !(values.Width() < 0.5 && values.Mag() < largestLevel) {
		return 0, false
	}
	return int64(math.Round(values.Mid())), true
}

// levelOn returns the level below the argument on x ∩ piece, and whether it is proved to meet none there.
func (f *crossingFinder) levelOn(p *Piece, x interval.Interval) (int64, bool) {
	nearest, ok := f.nearestLevel(p.Enclose(f.Argument, x, Unit))
	if !ok {
		return 0, false
	}
	sign := p.Sign(formula.Sub(f.Argument, formula.Constant(exact.Int(nearest))), x, Unit)
	return nearest + int64(min(sign, 0)), sign != 0
}

// levelsAtEnds returns the levels below the argument at the two ends of a monotone stretch.
func (f *crossingFinder) levelsAtEnds(p *Piece, stretches []stretch, i int) (first, last int64, err error) {
	at := func(neighbour int, end *End, side int) (int64, bool) {
		if 0 <= neighbour && neighbour < len(stretches) {
			return stretches[neighbour].level, stretches[neighbour].direction == 0
		}
		value, found := end.limit(f.Argument, side)
		nearest, near := f.nearestLevel(value.Enclosure())
		sign, decided := exact.Compare(value, exact.Int(nearest))
		return nearest + int64(min(cmp.Or(sign, side*stretches[i].direction), 0)), found && near && decided
	}
	first, ok := at(i-1, &p.Lo, 1)
	if !ok {
		return 0, 0, p.undecidedSwitch(stretches[i].x.Lo)
	}
	if last, ok = at(i+1, &p.Hi, -1); !ok {
		return 0, 0, p.undecidedSwitch(stretches[i].x.Hi)
	}
	return first, last, nil
}

// cutAtTouch cuts at a simple point where the argument has a level and a slope 0, so that germs serve on both sides.
func (f *crossingFinder) cutAtTouch(p *Piece, stuck interval.Interval) error {
	level, near := f.nearestLevel(f.Argument.Interval(interval.Point(stuck.Mid()), Unit))
	point, found := p.simpleRoot(f.Argument, exact.Int(level), clampUnit(stuck.Widen(touchZone)))
	cut := exactEnd(point)
	left, errLeft := p.between(p.Lo, cut)
	right, errRight := p.between(cut, p.Hi)
	switch {
	case !found || !near || errLeft != nil || errRight != nil:
		return p.diagnoseSwitch(f.Switch, stuck.Mid())
	case !f.spend():
		return p.tooMany()
	}
	if err := f.find(left); err != nil {
		return err
	}
	return f.find(right)
}

// bracket narrows an interval that holds the root, by bisection from each side.
func (r *root) bracket(x interval.Interval) interval.Interval {
	narrow := func(proved, open, side float64) float64 {
		for range 120 {
			mid := float64((proved + open) / 2)
			miss := r.formula.Interval(interval.Point(mid), Unit).Sub(r.level.Enclosure())
			if miss.Scale(side*float64(r.direction)).Lo > 0 {
				proved = mid
			} else {
				open = mid
			}
		}
		return proved
	}
	return interval.Interval{Lo: narrow(x.Lo, x.Hi, -1), Hi: narrow(x.Hi, x.Lo, 1)}
}
