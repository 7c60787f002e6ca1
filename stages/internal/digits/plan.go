package digits

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/multi"
)

// A solution can fail to be analytic only along the orbits of the ends of the pieces, and of the observable's segments.
// The first mesh has an edge at each such point while its mass counts, and halves its cells towards the singular ones.

const (
	leastTerms, mostTerms = 3, collocation.MostNodes
	widestCell            = 1.0 / 16
	// radius is a guess at the distance of a solution's other singularities. A posteriori refinement corrects it.
	radius = 0.25
)

// seed is a point of an orbit. Within inner of it, on one side, its feature has the mass of a cell's share of the goal.
// Within r the mass is (r/inner)^power times that.
type seed struct {
	End
	inner, power float64
}

// seeds follows the orbits, and reports false if they have more than most points.
func (s *System) seeds(starts []End, share float64, most int) ([]seed, bool) {
	frames := s.frames()
	var front, all []seed
	// image returns the image of a seed, whose own image under the branch is to.
	image := func(from seed, branch int, to multi.Real) seed {
		b := s.branches[branch]
		reach := min(from.inner, b.ends[int(1+from.Side)/2].At.Sub(from.At).Size()/2)
		values := frames[branch].At(from.At.Add(s.Float(from.Side * reach)))
		moved := values[0].Sub(to).Size()
		inner := moved * (from.inner / reach)
		if s.weighted {
			inner = weightedInner(from.inner, moved, values[2].Size())
		}
		return seed{End{to, from.Side * b.direction, from.Singular}, inner, from.power}
	}
	for _, end := range starts {
		front = append(front, seed{end, share, 1})
	}
	for i, b := range s.branches {
		for k, end := range b.ends {
			first := image(seed{end, share, 1}, i, b.images[k])
			first.power = max(approx.Log(share)/approx.Log(min(first.inner, 0.5)), 1)
			front = append(front, first)
		}
	}
	type key struct {
		at, side float64
		singular bool
	}
	finest := map[key]float64{}
	for ; len(front) > 0 && len(all) <= most; front = front[1:] {
		next := front[0]
		k := key{next.At.Float(), next.Side, next.Singular}
		if earlier, seen := finest[k]; !(next.inner < 1) || seen && earlier <= next.inner && slices.ContainsFunc(all, next.repeats) {
			continue
		}
		finest[k], all = next.inner, append(all, next)
		beside := next.At.Add(s.Float(next.Side * next.inner * 0x1p-12))
		branch := s.branchAt(beside)
		b, behind := s.branches[branch], int(1-next.Side)/2
		if s.weighted && !b.holds(beside) {
			continue
		}
		if next.At.Sub(b.ends[behind].At).Size() < next.inner*0x1p-11 {
			next.At, next.Singular = b.ends[behind].At, next.Singular || b.ends[behind].Singular
			front = append(front, image(next, branch, b.images[behind]))
		} else {
			front = append(front, image(next, branch, frames[branch].At(next.At)[0]))
		}
	}
	return all, len(front) == 0
}

// weightedInner is the inner of the image of a seed, whose feature is multiplied by a weight. One that is small at the distance
// moved is taken to be a power of that distance.
func weightedInner(inner, moved, weight float64) float64 {
	if weight < 0x1p-10 && 0 < moved && moved < 0x1p-10 {
		return approx.Pow(inner, 1/(1+approx.Log(weight)/approx.Log(moved)))
	}
	return inner / weight
}

// repeats reports whether another seed has all that this one would add.
func (a seed) repeats(other seed) bool {
	return a.Side == other.Side && a.Singular == other.Singular && other.inner <= a.inner && a.At.Sub(other.At).Size() < other.inner*0x1p-8
}

// planner makes the cells of a first mesh.
type planner struct {
	*System
	share    float64
	room     int // for terms
	constant bool
	cells    []*cell
}

// influence is a singular seed as seen from a cell, which lies at a distance on its singular side.
type influence struct {
	distance, logInner, power float64
	fromLeft                  bool
}

// plan returns cells on which a solution should err by about share each, or false if they have more than room terms.
func (s *System) plan(starts []End, share float64, room int) ([]*cell, bool) {
	seeds, ok := s.seeds(starts, share, room/32)
	if !ok {
		return nil, false
	}
	edges := []multi.Real{s.Float(0), s.Float(1)}
	slices.SortStableFunc(seeds, func(a, b seed) int { return cmp.Compare(a.inner, b.inner) })
	for i := range seeds {
		next := &seeds[i]
		at := 1 + sort.Search(len(edges)-2, func(j int) bool { return multi.Compare(&next.At, &edges[j+1]) < 0 })
		switch gap := max(next.inner*0x1p-10, 16*s.Epsilon()); {
		case next.At.Sub(edges[at-1]).Float() < gap:
			next.At = edges[at-1]
		case edges[at].Sub(next.At).Float() < gap:
			next.At = edges[at]
		default:
			edges = slices.Insert(edges, at, next.At)
		}
	}
	seeds = slices.DeleteFunc(seeds, func(a seed) bool { return !a.Singular })
	p := planner{System: s, share: share, room: room, constant: s.affine && len(starts) == 0}
	for i := 0; i+1 < len(edges) && p.room >= 0; i++ {
		var near []influence
		for _, a := range seeds {
			if distance := a.Side * edges[i+int(1-a.Side)/2].Sub(a.At).Float(); distance >= 0 {
				near = append(near, influence{distance, approx.Log(a.inner), a.power, a.Side > 0})
			}
		}
		p.divide(edges[i], edges[i+1], near)
	}
	return p.cells, p.room >= 0
}

// divide adds cells from lo to hi.
func (p *planner) divide(lo, hi multi.Real, near []influence) {
	width := hi.Sub(lo).Float()
	logWidth, halve := approx.Log(width), width > widestCell
	terms := termsFor(logWidth-approx.Log(p.share), approx.Log(4*radius)-min(logWidth, -1))
	if p.constant {
		terms = 0
	}
	var counting []influence
	for _, a := range near {
		logReach := approx.Log(a.distance + width)
		logMass := float64(a.power*(logReach-a.logInner)) + logWidth - logReach // on the cell, in shares
		if logMass < 1 {
			continue
		}
		counting = append(counting, a)
		if z := 1 + float64(2*a.distance)/width; z < 2.9 {
			halve = true
		} else {
			terms = max(terms, termsFor(logMass, approx.Log(z+math.Sqrt(float64(z*z)-1))))
		}
	}
	if !halve || p.room < 0 || width < 64*p.Epsilon() {
		c := newCell(lo, hi)
		c.terms = min(max(int(terms)+1, leastTerms), c.mostTerms(p.share))
		p.cells, p.room = append(p.cells, c), p.room-max(c.terms, cellWork)
		return
	}
	// shifted moves one side's seeds further off.
	shifted := func(fromLeft bool) []influence {
		moved := slices.Clone(counting)
		for i, a := range moved {
			if a.fromLeft == fromLeft {
				moved[i].distance += float64(width / 2)
			}
		}
		return moved
	}
	middle := lo.Add(hi).Ldexp(-1)
	p.divide(lo, middle, shifted(false))
	p.divide(middle, hi, shifted(true))
}

// termsFor returns the terms of a series whose misfit is one share, from the logarithms of its mass in shares and of the
// factor by which its terms fall. The misfit counts 1/32 of the last term but one. A term that is added later costs far
// more than one too many now: its error must travel the whole orbit before it mixes.
func termsFor(logMass, logFactor float64) float64 { return (logMass-float64(5*math.Ln2))/logFactor + 2 }

// mostTerms keeps a series that has converged well behaved in powers, whose coefficients are up to 2.42ʲ times larger.
func (c *cell) mostTerms(share float64) int {
	return min(max(int(float64(Bits(share/c.Width))/2.3)+4, leastTerms), mostTerms)
}
