package mean

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/parallel"
	"github.com/ergocert/ergocert/stages/internal/plane"
)

// Lemma M2. Let ψ = φ − φ(·,½), ℓ(x) ≥ sup_y|∂φ/∂y|, V̄ ≥ V(μ − μ̃), and let H′ bound the sum of the two
// marginal densities. For any Λ ≥ 0,
//
//	|∫ψ dμ − ∫ψ dμ̃| ≤ Λ·V̄ + ½·H′·∫max(ℓ − Λ, 0).

var errSteep = errors.New("its derivative in y cannot be bounded; it must be Lipschitz in y, away from the ends of branches and of the fibre, " +
	"and bounded where G reaches an end of the fibre")

// AtHalf returns φ(·,½).
func (phi Function) AtHalf() Function {
	atHalf := slices.Clone(phi)
	for i, segment := range phi {
		atHalf[i].Formula = segment.Formula.AtY(exact.FromFloat(0.5))
	}
	return atHalf
}

// Plane is the stored measure μ̃, with a bound on its distance from μ.
type Plane struct {
	*plane.Measure
	VerticalError float64 // V̄
}

// FibreMean encloses ∫ψ dμ, for ψ = φ − φ(·,½).
func (m *Marginal) FibreMean(ctx context.Context, plane *Plane, phi Function) (interval.Interval, error) {
	height := interval.AddUp(m.supF, plane.supDensity())
	var stored []interval.Interval
	var cutOff, beyond float64
	atHalf := phi.AtHalf()
	for i, p := range phi {
		if box, ok := p.Cover(true, func(b dynamics.Box) bool { return !math.IsNaN(p.Enclose(p.Formula, b.X, b.Y).Lo) }); !ok {
			return interval.Undefined(), fmt.Errorf("it is undefined, or not provably defined, %s", p.NearBox(box))
		}
		psi := newFibrePart(p.Piece, p.Formula, atHalf[i].Formula)
		integral, err := psi.integrate(ctx, plane)
		if err != nil {
			return interval.Undefined(), err
		}
		stored = append(stored, integral)

		goal := func(attained float64) float64 { return 1.02 * attained }
		bound := p.Supremum(psi.dy, p.Hull(), goal)
		if bound == math.Inf(1) { // leave out a zone at each end
			hull := p.Hull()
			zone := min(plane.VerticalError/height, float64(hull.Width()/4))
			inner := interval.Interval{Lo: hull.Lo + zone, Hi: hull.Hi - zone}
			bound = p.Supremum(psi.dy, inner, goal)
			beyond = interval.AddUp(beyond, interval.AddUp(
				p.AbsIntegral(psi.dy, interval.Interval{Lo: hull.Lo, Hi: inner.Lo}, dynamics.Unit),
				p.AbsIntegral(psi.dy, interval.Interval{Lo: inner.Hi, Hi: hull.Hi}, dynamics.Unit)))
		}
		cutOff = max(cutOff, bound)
	}
	result := interval.Sum(stored).Widen(interval.AddUp(interval.MulUp(cutOff, plane.VerticalError), interval.MulUp(interval.MulUp(height, 0.5), beyond)))
	if !result.IsFinite() {
		return interval.Undefined(), errSteep
	}
	return result, nil
}

// supDensity bounds the marginal density of μ̃.
func (plane *Plane) supDensity() float64 {
	sup := 0.0
	for c := range int(plane.Columns) {
		sup = max(sup, plane.ColumnDensity(c).Hi)
	}
	return sup
}

// fibrePart is ψ on one piece.
type fibrePart struct {
	piece            *dynamics.Piece
	dy               *formula.Expr
	value, dx, slope *formula.Program // ψ, ∂ψ/∂x and ∂ψ/∂y, for many y at one x
}

func newFibrePart(p *dynamics.Piece, phi, atHalf *formula.Expr) fibrePart {
	psi, dy := formula.Sub(phi, atHalf), phi.DY()
	return fibrePart{p, dy, formula.NewProgram(psi), formula.NewProgram(psi.DX()), formula.NewProgram(dy)}
}

// integrate contains the integral of ψ over piece × [0,1] against μ̃.
func (f fibrePart) integrate(ctx context.Context, plane *Plane) (interval.Interval, error) {
	const chunk = 128
	first, last := plane.Columns.Span(f.piece.Hull())
	sums := make([]interval.Interval, last-first+1)
	err := parallel.Chunks(ctx, len(sums), chunk, func(_, lo, hi int) error {
		frames := [3]*formula.Frame{f.value.NewFrame(), f.dx.NewFrame(), f.slope.NewFrame()}
		for i := lo; i < hi; i++ {
			sums[i] = f.column(plane, first+i, frames)
		}
		return nil
	})
	return interval.Sum(sums), err
}

// column contains the integral of ψ over (column c ∩ piece) × [0,1] against μ̃.
func (f fibrePart) column(plane *Plane, c int, frames [3]*formula.Frame) interval.Interval {
	column, sum := plane.Columns.Cell(c), interval.Point(0)
	cells := func(integral func(y interval.Interval) interval.Interval) {
		for i := plane.Start[c]; i < plane.Start[c+1]; i++ {
			sum = sum.Add(integral(plane.Rows.Cell(int(plane.Row[i]))).Scale(plane.Mass[i]))
		}
	}
	if x, ok := interval.Intersect(column, f.piece.Core()); ok && x.Lo < x.Hi {
		length := x.Length()
		frames[0].SetX(x.Centre())
		frames[1].SetX(x)
		frames[2].SetX(x)
		cells(func(y interval.Interval) interval.Interval {
			// The mean value theorem about the centre; h/2 and k/2 are quarters of the sides.
			drift := interval.AddUp(
				interval.MulUp(x.Width(), radius(frames[1].Eval(y.Centre())[0])),
				interval.MulUp(y.Width(), radius(frames[2].Eval(y)[0])))
			if mean := frames[0].Eval(y.Centre())[0].Widen(interval.MulUp(drift, 0.25)); mean.IsFinite() && drift < 0.5 {
				return mean.Mul(length)
			}
			if slope := f.slopeOn(x, interval.Hull(y, interval.Point(0.5)), slopeDepth); slope.IsFinite() {
				return y.Shift(-0.5).Mul(slope).Mul(length)
			}
			return f.byMagnitude(x)
		})
	}
	for _, at := range []interval.Interval{f.piece.Lo.At, f.piece.Hi.At} {
		if x, ok := interval.Intersect(column, at); ok && x.Lo < x.Hi {
			sliver := f.byMagnitude(x)
			cells(func(interval.Interval) interval.Interval { return sliver })
		}
	}
	return sum.Div(interval.Point(plane.Columns.Width(c)))
}

// byMagnitude contains the integral of ψ(·,y) over x ∩ piece, for every y, by |ψ| ≤ ½ℓ.
func (f fibrePart) byMagnitude(x interval.Interval) interval.Interval {
	size := f.piece.AbsIntegral(f.dy, x, dynamics.Unit)
	if size == math.Inf(1) {
		size = interval.MulUp(f.slopeOn(x, dynamics.Unit, slopeDepth).Mag(), x.Width())
	}
	return interval.Point(0).Widen(interval.MulUp(0.5, size))
}

const slopeDepth = 6

// slopeOn contains ∂φ/∂y on (x ∩ piece) × y. It halves y, to the given depth, where no enclosure is found.
func (f fibrePart) slopeOn(x, y interval.Interval, depth int) interval.Interval {
	slope := f.piece.Enclose(f.dy, x, y)
	if !math.IsNaN(slope.Lo) || depth == 0 {
		return slope
	}
	below, above := y.Halves()
	if slope = f.slopeOn(x, below, depth-1); !slope.IsFinite() {
		return interval.Undefined()
	}
	return interval.Hull(slope, f.slopeOn(x, above, depth-1))
}

// radius is the radius of an enclosure, or +Inf if it is not finite.
func radius(x interval.Interval) float64 {
	if x.IsFinite() {
		return x.Rad()
	}
	return math.Inf(1)
}
