package plane

import (
	"context"
	"errors"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

var errSteep = errors.New("the function is not proved to be Lipschitz in y, with a constant that is integrable in x")

// fibreMeans encloses ∫ψ dμ, for ψ = φ − φ(·,½), by ∫ψ dμ̃ and the distance of the two measures along the fibres (Lemma M2).
type fibreMeans struct {
	*Measure
	system    *dynamics.System
	vertical  ball.Upper // V̄ ≥ V(μ − μ̃)
	variation ball.Upper // ≥ Var f
}

// fibrePart is ψ(x,y) = φ(x,y) − φ(x,½) on one segment.
type fibrePart struct {
	*dynamics.Segment
	slope *formula.Expr    // ∂φ/∂y
	value *formula.Program // of ψ
	tilt  *formula.Program // of ∂ψ/∂x
	rise  *formula.Program // of ∂φ/∂y
	cost  int              // about the operations for one rectangle
}

// across is a core.Across, by Lemma M2, or else by Lemma M7.
func (m fibreMeans) across(ctx context.Context, _ string, phi mean.Function) (mean.Enclosure, error) {
	found, err := m.ofLipschitz(ctx, phi)
	if err == nil {
		return found, nil
	}
	clamped, change := m.clamped(ctx, phi)
	if !change.IsFinite() {
		return found, err
	}
	found, err = m.ofLipschitz(ctx, clamped)
	return mean.Enclosure{Ball: found.Widen(change), Budget: found.Budget.And(draft.CellMeasure, change.Float())}, err
}

// ofLipschitz widens ∫ψ dμ̃ by Λ·V̄, for a bound Λ on |∂φ/∂y|, and by a term for the x at which φ is steeper (Lemma M2).
func (m fibreMeans) ofLipschitz(ctx context.Context, phi mean.Function) (mean.Enclosure, error) {
	parts := make([]fibrePart, len(phi))
	var slopes []mean.Tile
	budget := halving.Budget{Halvings: new(maxSlopeHalvings)}
	for i, p := range phi {
		e := p.Formula
		psi, slope := formula.Sub(e, e.AtY(exact.Half)), e.DY()
		parts[i] = fibrePart{p.Segment, slope, formula.NewProgram(psi), formula.NewProgram(psi.DX()), formula.NewProgram(slope), 100 + 3*e.Cost()}
		if err := p.ProveDefined(ctx, e); err != nil {
			return mean.Enclosure{Ball: ball.Undefined()}, err
		}
		if !parts[i].steepest(ordinaryPoint(p.Core())).IsFinite() { // no halving of x would help
			return mean.Enclosure{Ball: ball.Undefined()}, errSteep
		}
		slopes = parts[i].appendSlopes(ctx, slopes, budget)
	}
	stored, err := m.storedMean(ctx, parts)
	height := mean.Height(m.variation, m.densest())
	// The tiles hold 0 and the steepest slope ℓ(x) of each fibre, so the upper cut-off level serves as Λ.
	_, lipschitz, excess := mean.CutOff(slopes, m.vertical.Times(4), height)
	distance := lipschitz.Mag().Mul(m.vertical).Add(height.Mul(excess).Times(0.5))
	found := mean.Enclosure{Ball: stored.Widen(distance), Budget: draft.Of(draft.CellMeasure, distance.Float()).And(draft.CellIntegral, stored.Rad)}
	if err == nil && !found.IsFinite() {
		err = errSteep
	}
	return found, err
}

// appendSlopes appends tiles of ℓ(x) = sup over y of |∂φ/∂y|, for the segment.
func (f *fibrePart) appendSlopes(ctx context.Context, tiles []mean.Tile, budget halving.Budget) []mean.Tile {
	job := halving.Job[dynamics.Span, mean.Tile]{Halves: dynamics.Span.Halves, Budget: budget, Bound: func(x dynamics.Span) (_ mean.Tile, loose bool) {
		_ = work.Spend(ctx, 2*slicesOfY*f.slope.Cost()) // the driver notices
		t := mean.Tile{Length: x.Length().Hi(), Values: f.steepest(x)}
		if !t.Values.IsFinite() {
			t.Absolute = f.AbsIntegral(f.slope, x, dynamics.Unit.Ball())
		}
		return t, looseSlope(x.Width(), t.Values.Hi(), func() ball.Upper { return f.steepest(dynamics.Point(x.Mid())).Hi() })
	}}
	return job.Cover(ctx, tiles, f.Hull())
}

// steepest returns a ball that contains 0 and ℓ on x ∩ segment.
func (f *fibrePart) steepest(x dynamics.Span) ball.Ball {
	var bound ball.Ball
	const slices proof.Grid = max(slicesOfY, 1)
	for i := 0; i < int(slices) && bound.IsFinite(); i++ {
		bound = ball.Hull(bound, f.Enclose(f.slope, x, slices.Cell(i).Ball()).Abs())
	}
	return bound
}

// storedMean returns a ball that contains ∫ψ dμ̃.
func (m *Measure) storedMean(ctx context.Context, parts []fibrePart) (ball.Ball, error) {
	shares, err := proof.Each(ctx, len(m.marginal), 16, func(c int) ball.Ball { return m.columnShare(ctx, parts, c) })
	return ball.Sum(shares), err
}

// densest bounds the marginal density of μ̃.
func (m *Measure) densest() (sup ball.Upper) {
	for c, mass := range m.marginal {
		sup = sup.Max(mass.Div(m.Columns.Cell(c).Length()).Hi())
	}
	return sup
}

// columnShare encloses ∫ψ dμ̃ over column c.
func (m *Measure) columnShare(ctx context.Context, parts []fibrePart, c int) (share ball.Ball) {
	column, mass := m.Columns.Cell(c), m.marginal[c]
	for i := range parts {
		f := &parts[i]
		if f.Hull().Misses(column) {
			continue
		}
		if work.Spend(ctx, (m.start[c+1]-m.start[c])*f.cost) != nil {
			return ball.Undefined()
		}
		// Where the rectangles give nothing, |ψ| ≤ ℓ(x)/2 is integrated.
		bySize := func(x dynamics.Span) ball.Ball {
			size := f.AbsIntegral(f.slope, x, dynamics.Unit.Ball())
			if !size.IsFinite() {
				size = f.steepest(x).Mul(x.Length()).Mag()
			}
			return ball.Exact(0).Widen(mass.Mag().Mul(size).Times(0.5))
		}
		for _, end := range []dynamics.Span{f.Lo.At, f.Hi.At} {
			share = share.Add(bySize(end.Meet(column)))
		}
		if x := f.Core().Meet(column); x.Lo < x.Hi {
			inside := f.onRectangles(x, m, c).Mul(x.Length())
			if !inside.IsFinite() {
				inside = bySize(x)
			}
			share = share.Add(inside)
		}
	}
	return share.Div(column.Length())
}

// onRectangles returns a ball that contains Σ mass·(mean of ψ over x × row).
func (f *fibrePart) onRectangles(x dynamics.Span, m *Measure, c int) (sum ball.Ball) {
	value, tilt, rise := f.value.NewFrame(), f.tilt.NewFrame(), f.rise.NewFrame()
	value.SetX(centre(x))
	tilt.SetX(x.Ball())
	rise.SetX(x.Ball())
	width := x.Length().Hi()
	for i := m.start[c]; i < m.start[c+1] && sum.IsFinite(); i++ {
		y := m.rowOf(i)
		y0 := centre(y)
		spread := width.Mul(tilt.Eval(y0)[0].Radius()).Add(y.Length().Hi().Mul(rise.Eval(y.Ball())[0].Radius()))
		average := value.Eval(y0)[0].Widen(spread.Times(0.25))
		if looseMean(average) {
			average = mean.Both(average, y.Ball().Sub(half).Mul(f.Enclose(f.slope, x, ball.Hull(y.Ball(), half))))
		}
		sum = sum.Add(average.Mul(ball.Exact(m.Mass[i])))
	}
	return sum
}
