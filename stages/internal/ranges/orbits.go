package ranges

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/parallel"
)

// Lemma U6 of docs/mathematics/ranges.md. The mean of ψ = φ − φ(·,½) is that of ψ∘Fᵏ, which hardly depends on y.

const (
	fewestColumns, mostColumns = 1 << 12, 1 << 17
	mostSteps                  = 64
	columnChunk                = 512
)

// follow chooses the witness: about as many columns as the error of the density makes useful, and as many steps as shrink the
// boxes round their images.
func follow(ctx context.Context, system *dynamics.System, l1Error float64) (columns grid.Grid, steps int, err error) {
	columns = fewestColumns
	for columns < mostColumns && float64(columns)*l1Error < 32 {
		columns *= 2
	}
	images := make([]dynamics.Box, columns)
	for i := range images {
		images[i] = dynamics.Box{X: columns.Cell(i), Y: dynamics.Unit}
	}
	for size := math.Inf(1); steps < mostSteps; steps++ {
		err := parallel.Each(ctx, len(images), columnChunk, func(i int) { images[i] = imageOf(system, images[i]) })
		nextSize := 0.0
		for _, b := range images {
			nextSize += b.X.Width() + b.Y.Width()
		}
		if err != nil || nextSize > size {
			return columns, steps, err
		}
		size = nextSize
	}
	return columns, steps, nil
}

// imageOf contains F(b).
func imageOf(system *dynamics.System, b dynamics.Box) (image dynamics.Box) {
	for i, p := range system.Meeting(b.X) {
		x := p.Image(b.X)
		y := interval.Hull(p.Enclose(p.G, b.X, interval.Point(b.Y.Lo)), p.Enclose(p.G, b.X, interval.Point(b.Y.Hi))).Within(dynamics.Unit)
		if i > 0 {
			x, y = interval.Hull(x, image.X), interval.Hull(y, image.Y)
		}
		image = dynamics.Box{X: x, Y: y}
	}
	return image
}
