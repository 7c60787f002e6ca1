package mean

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/formula"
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

// Orbits holds a box round the image of each column of a grid, after some steps.
type Orbits struct {
	Columns grid.Grid
	Steps   int
	images  []dynamics.Box
}

// Follow maps the columns while their boxes shrink. It takes about as many as the error of the density makes useful.
func (m *Marginal) Follow(ctx context.Context) (*Orbits, error) {
	o := &Orbits{Columns: fewestColumns}
	for o.Columns < mostColumns && float64(o.Columns)*m.l1Error < 32 {
		o.Columns *= 2
	}
	for i := range int(o.Columns) {
		o.images = append(o.images, dynamics.Box{X: o.Columns.Cell(i), Y: dynamics.Unit})
	}
	for size := math.Inf(1); o.Steps < mostSteps; o.Steps++ {
		next := make([]dynamics.Box, len(o.images))
		err := parallel.Chunks(ctx, len(next), columnChunk, func(_, lo, hi int) error {
			for i := lo; i < hi; i++ {
				next[i] = imageOf(m.system, o.images[i])
			}
			return nil
		})
		nextSize := 0.0
		for _, b := range next {
			nextSize += b.X.Width() + b.Y.Width()
		}
		if err != nil || nextSize > size {
			return o, err
		}
		o.images, size = next, nextSize
	}
	return o, nil
}

// imageOf contains F(b). It is a little wider than it need be, so that it meets each piece that the verifier's box meets.
func imageOf(system *dynamics.System, b dynamics.Box) (image dynamics.Box) {
	for i, p := range system.Meeting(b.X) {
		x := p.Image(b.X)
		y := interval.Hull(p.Enclose(p.G, b.X, interval.Point(b.Y.Lo)), p.Enclose(p.G, b.X, interval.Point(b.Y.Hi)))
		if !y.IsFinite() {
			y = dynamics.Unit
		}
		if i > 0 {
			x, y = interval.Hull(x, image.X), interval.Hull(y, image.Y)
		}
		image = dynamics.Box{X: x, Y: y}
	}
	image.X, _ = interval.Intersect(image.X.Widen(float64(image.X.Width()/64)+0x1p-48), dynamics.Unit)
	image.Y, _ = interval.Intersect(image.Y, dynamics.Unit)
	return image
}

// OrbitMean encloses ∫ψ dμ. The result is not finite unless ψ is proved to be defined, and bounded on the boxes.
func (m *Marginal) OrbitMean(ctx context.Context, o *Orbits, phi Function) (Mean, error) {
	parts, atHalf := make([]rest, len(phi)), phi.AtHalf()
	for i, p := range phi {
		if _, ok := p.Cover(true, func(b dynamics.Box) bool { return !math.IsNaN(p.Enclose(p.Formula, b.X, b.Y).Lo) }); !ok {
			return Mean{Stored: interval.Undefined()}, nil
		}
		psi := formula.Sub(p.Formula, atHalf[i].Formula)
		parts[i] = rest{p.Piece, psi, psi.DX(), p.Formula.DY()}
	}
	tiles, shares := make([]tile, len(o.images)), make([]interval.Interval, len(o.images))
	err := parallel.Chunks(ctx, len(tiles), columnChunk, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			tiles[i] = tile{x: o.Columns.Cell(i), values: valuesOn(parts, o.images[i])}
			shares[i] = tiles[i].values.Mul(m.density.Range(tiles[i].x)).Scale(o.Columns.Width(i))
		}
		return nil
	})
	return Mean{Stored: m.sum(shares), Error: m.densityError(tiles)}, err
}

// rest is ψ on a segment, with its derivatives.
type rest struct {
	*dynamics.Piece
	psi, dx, dy *formula.Expr
}

func valuesOn(parts []rest, b dynamics.Box) (hull interval.Interval) {
	first := true
	for _, r := range parts {
		if _, meets := r.Clip(b.X); meets && first {
			hull, first = r.on(b), false
		} else if meets {
			hull = interval.Hull(hull, r.on(b))
		}
	}
	return hull
}

// on contains ψ on (b.X ∩ segment) × b.Y, by the mean value theorem in x and in y.
func (r rest) on(b dynamics.Box) interval.Interval {
	values, half, middle := r.Enclose(r.psi, b.X, b.Y), interval.Point(0.5), interval.Point(b.X.Mid())
	for _, other := range []interval.Interval{
		r.psi.Interval(middle, b.Y).Add(b.X.Sub(middle).Mul(r.dx.Interval(b.X, b.Y))),
		b.Y.Sub(half).Mul(r.Enclose(r.dy, b.X, interval.Hull(b.Y, half))),
	} {
		if both, meet := interval.Intersect(values, other); meet && values.IsFinite() && other.IsFinite() {
			values = both
		} else if !values.IsFinite() {
			values = other
		}
	}
	return values
}

// Steepness is a bound on |∂φ/∂y|, which may be +Inf.
func (phi Function) Steepness() (slope float64) {
	for _, p := range phi {
		slope = max(slope, p.Supremum(p.Formula.DY(), p.Hull(), func(attained float64) float64 { return 2 * attained }))
	}
	return slope
}
