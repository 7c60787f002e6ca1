package noise

import (
	"math"
	"math/rand/v2"

	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// gaussianReach is the number of standard deviations that hold all but a negligible part of Gaussian noise.
const gaussianReach = 8.5

// law is the noise in floats.
type law struct {
	sigma    float64           // 0 for uniform noise
	reach    interval.Interval // holds the noise
	boundary problem.Boundary
}

func lawOf(n *problem.Noise) law {
	if n.Gaussian {
		sigma := n.Sigma.Enclosure().Mid()
		return law{sigma, interval.Point(0).Widen(gaussianReach * sigma), n.Boundary}
	}
	return law{0, interval.Hull(n.Lo.Enclosure(), n.Hi.Enclosure()), n.Boundary}
}

// spread is the length of the best interval to regenerate on: half the width of uniform noise.
func (n law) spread() float64 {
	if n.sigma > 0 {
		return float64(1.5 * n.sigma)
	}
	return float64(n.reach.Width() / 2)
}

// period is that of the fold.
func (n law) period() int {
	if n.boundary == problem.Wrap {
		return 1
	}
	return 2
}

// fold brings a point of the line back to [0,1].
func (n law) fold(y float64) float64 {
	period := float64(n.period())
	y -= float64(period * math.Floor(y/period))
	return min(y, 2-y)
}

func (n law) draw(random *rand.Rand) float64 {
	if n.sigma > 0 {
		return float64(n.sigma * random.NormFloat64())
	}
	return n.reach.Along(float64(random.Float64()))
}
