package digits

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/digits"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/multi"
	"github.com/ergocert/ergocert/stages/internal/parallel"
)

const (
	widestTile   = 0x1p-8
	mostHalvings = 1024 // of one cell, beside those towards a singular end
)

var errRough = errors.New("it is too rough to integrate to many digits")

// segment is an interval on which a function is one formula.
type segment struct {
	dynamics.Segment
	ends    [2]digits.End
	program *multi.Program
}

// function holds segments that tile [0,1] in order.
type function []segment

func (m *Measure) compile(parts []dynamics.Segment) (phi function, err error) {
	for _, part := range parts {
		s := segment{Segment: part}
		if s.ends, err = m.density.Ends(part.Piece, part.Formula); err != nil {
			return nil, err
		}
		if s.program, err = m.density.Compile(part.Formula); err != nil {
			return nil, err
		}
		phi = append(phi, s)
	}
	return phi, nil
}

// tile holds about the range of φ on an interval.
type tile struct{ length, lo, hi float64 }

// survey holds the integrals of φ times each of some functions.
type survey struct {
	integrals []multi.Real
	tiles     []tile
	atEnds    float64 // at least the verifier's bound on ∫|φ| over its tiles at the ends
	doubt     float64 // of each integral
}

func (s *survey) add(other survey) {
	for k, integral := range other.integrals {
		s.integrals[k] = s.integrals[k].Add(integral)
	}
	s.tiles, s.atEnds, s.doubt = append(s.tiles, other.tiles...), s.atEnds+other.atEnds, s.doubt+other.doubt
}

// integrator integrates over the part of a cell in a segment.
type integrator struct {
	*Measure
	*segment
	g              *digits.Functions
	frame          *multi.Frame
	cell, halvings int
	tolerance      float64
}

// integrate finds ∫φ·g for each of the functions, to well within goal.
func (m *Measure) integrate(ctx context.Context, phi function, g *digits.Functions, goal float64) (survey, error) {
	total := survey{integrals: make([]multi.Real, g.Count())}
	tolerance := goal / float64(16*(len(g.Cells)+256+m.bits*len(phi)))
	for i := range phi {
		s := &phi[i]
		lo, hi := s.ends[0].At, s.ends[1].At
		first, last := g.Locate(lo), g.Locate(hi)
		found := make([]survey, last-first+1)
		err := parallel.Chunks(ctx, len(found), 4, func(_, from, to int) error {
			for k := from; k < to; k++ {
				part := integrator{m, s, g, s.program.NewFrame(), first + k, mostHalvings, tolerance}
				found[k].integrals = make([]multi.Real, g.Count())
				if err := part.cover(&found[k], later(lo, g.Cells[first+k].Lo), later(hi.Neg(), g.Cells[first+k].Hi.Neg()).Neg()); err != nil {
					return err
				}
			}
			return nil
		})
		if err != nil {
			return total, err
		}
		for _, next := range found {
			total.add(next)
		}
		total.atEnds += m.atEnd(s, 0) + m.atEnd(s, 1)
	}
	if !(total.atEnds <= math.MaxFloat64) {
		return total, errRough
	}
	return total, nil
}

func later(a, b multi.Real) multi.Real {
	if multi.Compare(&a, &b) < 0 {
		return b
	}
	return a
}

// finest is somewhat more than the length of the verifier's tile at an end.
func (m *Measure) finest() float64 { return math.Ldexp(1, 14-m.bits) }

// atEnd bounds ∫|φ| over that tile.
func (m *Measure) atEnd(s *segment, which int) float64 {
	end := [2]dynamics.End{s.Lo, s.Hi}[which]
	if values := s.Enclose(s.Formula, end.At.Widen(0x1p-45), dynamics.Unit); values.IsFinite() {
		return float64(values.Mag() * m.finest())
	}
	if end.Exact == nil {
		return math.Inf(1)
	}
	if germ, ok := s.Formula.Germ(*end.Exact, 1-2*which, m.finest(), dynamics.Unit); ok {
		return float64(4 * germ.AbsIntegral(m.finest()))
	}
	return math.Inf(1)
}

// cover adds the integrals from lo to hi.
func (t *integrator) cover(total *survey, lo, hi multi.Real) error {
	width := hi.Sub(lo).Float()
	beside := t.ends[0].Singular && lo.Sub(t.ends[0].At).Float() < 0.9*width || t.ends[1].Singular && t.ends[1].At.Sub(hi).Float() < 0.9*width
	if width <= 0 || beside && width < t.finest() {
		return nil
	}
	if !beside && width <= widestTile {
		whole := t.tile(digits.NewSpan(lo, hi))
		if whole.doubt <= t.tolerance || width < t.finest() && whole.doubt <= math.MaxFloat64 {
			total.add(whole)
			return nil
		}
		if t.halvings--; t.halvings < 0 || width < t.finest() {
			return errRough
		}
	}
	middle := lo.Add(hi).Ldexp(-1)
	if err := t.cover(total, lo, middle); err != nil {
		return err
	}
	return t.cover(total, middle, hi)
}

// tile takes rules of rising order until two agree, or the order is too high to pay.
func (t *integrator) tile(x digits.Span) (result survey) {
	terms := 0
	for k := range t.g.Count() {
		terms = max(terms, t.g.On(k, t.cell).Len())
	}
	most := digits.Bits(t.tolerance/x.Width)/4 + 6
	first, _ := slices.BinarySearch(orders[:], min(terms/2, most/2))
	result = t.byRule(x, first)
	for i := first + 1; i < len(orders) && (i == first+1 || orders[i-1] <= most && result.doubt > t.tolerance); i++ {
		next := t.byRule(x, i)
		for k, integral := range next.integrals {
			next.doubt = max(next.doubt, integral.Sub(result.integrals[k]).Size()-float64(64*t.g.Epsilon()*integral.Size()))
		}
		result = next
	}
	return result
}

func (t *integrator) byRule(x digits.Span, order int) survey {
	result, r := survey{integrals: make([]multi.Real, t.g.Count())}, t.rules[order]()
	lo, hi, width := math.Inf(1), math.Inf(-1), x.Hi.Sub(x.Lo)
	for i, node := range r.nodes {
		point := x.Point(node)
		value, s := t.frame.At(point)[0], t.g.Cells[t.cell].Local(point)
		lo, hi = min(lo, value.Float()), max(hi, value.Float())
		value = value.Mul(r.weights[i]).Mul(width)
		for k := range result.integrals {
			result.integrals[k] = result.integrals[k].Add(t.g.On(k, t.cell).Powers(s).Mul(value))
		}
	}
	beyond := float64((hi - lo) / 8) // the range of a model reaches further
	result.tiles = []tile{{x.Width, lo - beyond, hi + beyond}}
	return result
}

// levels returns the cut-off levels of Lemma M1, beyond each of which φ lies on about the given length, and ∫dist(φ,[a,b]).
func (s *survey) levels(length float64) (a, b, outside float64) {
	level := func(key func(tile) float64) float64 {
		slices.SortStableFunc(s.tiles, func(p, q tile) int { return cmp.Compare(key(p), key(q)) })
		left := length
		for _, t := range s.tiles {
			if left -= t.length; left < 0 {
				return key(t)
			}
		}
		return 0
	}
	a = level(func(t tile) float64 { return t.lo })
	b = max(a, -level(func(t tile) float64 { return -t.hi }))
	for _, t := range s.tiles {
		outside += float64(t.length * max(a-t.lo, t.hi-b, 0))
	}
	return a, b, outside + s.atEnds
}
