package correlation

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
)

const (
	burnIn = 4096 // steps before the first point is kept
	bits   = 52   // a coordinate is kept as a whole number of units of 2^−bits

	// In floats, an orbit of a map such as 2x mod 1 runs out of bits and falls to 0. Each step moves x
	// at random by less than this, which is far below the least radius.
	noise = 0x1p-48
)

// point is a point of the square, in units of 2^−bits.
type point struct{ x, y int64 }

// orbit returns n consecutive points of a seeded pseudo-orbit.
func orbit(ctx context.Context, system *dynamics.System, n int) ([]point, error) {
	source := rand.NewPCG(1402, 5918)
	uniform := func() float64 { return float64(float64(source.Uint64()>>11) * 0x1p-53) }
	points := make([]point, 0, n)
	x, y := uniform(), uniform()
	for step := -burnIn; step < n; step++ {
		if step%4096 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		piece := system.Locate(x)
		nextX, nextY := piece.T.Float(x, y)+float64(noise*(uniform()-0.5)), piece.G.Float(x, y)
		if math.IsNaN(nextX) || math.IsNaN(nextY) { // x is within rounding of a singular end
			nextX, nextY = uniform(), y
		}
		x, y = min(max(nextX, 0), 1), min(max(nextY, 0x1p-200), 1) // subnormal numbers are slow
		if step >= 0 {
			points = append(points, point{int64(x * (1 << bits)), int64(y * (1 << bits))})
		}
	}
	return points, nil
}
