package testmaps

import (
	"math/rand/v2"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Skew products in the notation of Problem.
var (
	// Baker has the invariant density 1, and all its edges fall on edges of dyadic grids.
	Baker = []string{"0; 1/2; 2*x; y/4", "1/2; 1; 2*x-1; (y+3)/4"}

	// SkewLorenz is the paper's map, with singular ends.
	SkewLorenz = []string{
		Lorenz[0] + "; (y-1/2)*(1/2-x)^(396/256) + 1/4",
		Lorenz[1] + "; (y-1/2)*(x-1/2)^(396/256) + 3/4",
	}

	// SkewProducts names maps that are awkward in different ways.
	SkewProducts = map[string][]string{
		"baker":       Baker,
		"lorenz":      SkewLorenz,
		"overlapping": {Lanford[0] + "; 1/2 + (y-1/2)*0.6 + sin(7*x)/6"},
		"reversed":    {"0; 1/3; 1-3*x; 0.45 - y/4 - y^2/8 + x/20", "1/3; 1; (3*x-1)/2; 1 - y*(1+x)/5"},
		"not onto":    {"0; 1/2; 0.1+1.6*x; y/3 + x/4", "1/2; 1; 1.7-1.6*x; 1 - y/3"},
		"steep":       {"0; 1/3; 1-sqrt(1-3*x); y/5 + sqrt(1/3-x)/3", "1/3; 1; (3*x-1)/2; (y+2)/3"},
		"many pieces": {"0; 1; 7.3*x mod1; y/10 + 0.8*x"},
	}
)

// Sample draws a point uniformly from an interval.
func Sample(random *rand.Rand, x interval.Interval) float64 {
	return x.Lo + float64(random.Float64()*(x.Hi-x.Lo))
}

// Apply approximates Fⁿ(x,y).
func Apply(system *dynamics.System, n int, x, y float64) (_, _ float64) {
	for range n {
		piece := system.Locate(x)
		x, y = piece.T.Float(x, y), piece.G.Float(x, y)
	}
	return x, y
}
