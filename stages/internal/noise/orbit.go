package noise

import (
	"math/rand/v2"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

const (
	orbitLength = 1 << 16
	// An orbit strays if it misses the target for so many steps at least. The search for one has so many starts, beside the ends of the pieces.
	strayLength, strayStarts = 1 << 12, 512
)

func seeded() *rand.Rand { return rand.New(rand.NewPCG(19, 83)) }

// target is an interval to regenerate on.
type target struct {
	interval.Interval
	amplifier float64 // about the least that it can give, from how often an orbit visits it
}

// busiest follows a noisy orbit from x, and returns the interval that the noise covers most often along it.
func busiest(s *dynamics.System, n law, x float64) target {
	spread := n.spread()
	if spread >= 1 {
		return target{dynamics.Unit, 1}
	}
	random, aims := seeded(), make([]float64, orbitLength)
	for i := range aims {
		y := image(s, x)
		x, aims[i] = n.fold(y+n.draw(random)), n.fold(y+n.reach.Mid())
	}
	aims = aims[orbitLength/4:]
	slices.Sort(aims)
	var crowd []float64
	for from, to := 0, 0; to < len(aims); to++ {
		for aims[to]-aims[from] > 0.75*spread {
			from++
		}
		if to+1-from > len(crowd) {
			crowd = aims[from : to+1]
		}
	}
	at, _ := interval.Intersect(interval.Point(crowd[len(crowd)/2]).Widen(spread/2), dynamics.Unit)
	return target{at, 3 * float64(len(aims)) / float64(len(crowd))}
}

// stray returns the end of a noisy orbit that keeps away from some targets. A sink tends to attract the end of a piece.
func stray(s *dynamics.System, n law, targets []target) (x float64, found bool) {
	var starts []float64
	for _, p := range s.Pieces {
		starts = append(starts, p.Core().Along(0x1p-20), p.Core().Along(1-0x1p-20))
	}
	for i := range strayStarts {
		starts = append(starts, (float64(i)+0.5)/strayStarts)
	}
	random, length := seeded(), max(strayLength, int(8*targets[0].amplifier))
	for _, x := range starts {
		steps := 0
		for ; steps < length && !slices.ContainsFunc(targets, func(t target) bool { return t.Contains(x) }); steps++ {
			x = n.fold(image(s, x) + n.draw(random))
		}
		if steps == length {
			return x, true
		}
	}
	return 0, false
}

// image is about T(x), or its limit at an end.
func image(s *dynamics.System, x float64) float64 {
	p := s.Locate(x)
	if y := p.T.Float(x, 0); p.ImageHull().Contains(y) {
		return y
	}
	return p.Image(interval.Point(x)).Mid()
}
