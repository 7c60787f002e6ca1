package mean

import (
	"context"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/system"
)

// fibrePart is ψ(x,y) = φ(x,y) − φ(x,½) on one piece.
type fibrePart struct {
	piece      *system.Piece
	phi, slope *formula.Expr    // φ and ∂φ/∂y
	value      *formula.Program // of ψ
	tilt       *formula.Program // of ∂ψ/∂x
	rise       *formula.Program // of ∂φ/∂y
}

// acrossFibres returns a ball that contains ∫(φ(x,y) − φ(x,½)) dμ, by Lemma M2.
func (m *Measure) acrossFibres(ctx context.Context, phi function) ball.Ball {
	if !slices.ContainsFunc(phi, (*formula.Expr).HasY) {
		return ball.Exact(0)
	}
	if m.Plane == nil {
		return ball.Undefined()
	}
	parts := make([]fibrePart, len(phi))
	var slopes []tile
	halvings := maxSlopeHalvings
	for i, e := range phi {
		psi, slope := formula.Sub(e, e.AtY(exact.Half)), e.DY()
		p := m.System.Pieces[i]
		parts[i] = fibrePart{p, e, slope, formula.NewProgram(psi), formula.NewProgram(psi.DX()), formula.NewProgram(slope)}
		if p.ProveDefined(e) != nil {
			return ball.Undefined()
		}
		slopes = parts[i].appendSlopes(slopes, p.Hull(), &halvings)
	}
	stored, sup := m.storedMean(ctx, parts)
	half := ball.Exact(0.5)
	height := half.Mul(ball.Exact(m.Marginal.Variation)).Add(ball.Exact(sup))
	// The tiles enclose ℓ(x) in [0, ℓ], so the upper cut-off level serves as Λ.
	_, lipschitz, excess := cutOff(slopes, 2*m.Plane.Error/height.Mid)
	return stored.Widen(lipschitz.Abs().Mul(ball.Exact(m.Plane.Error)).Add(half.Mul(height).Mul(excess)).Hi())
}

const (
	maxSlopeHalvings = 1 << 12
	slicesOfY        = 64
)

// appendSlopes appends tiles of ℓ(x) = sup over y of |∂φ/∂y|, for x ∩ piece.
func (f *fibrePart) appendSlopes(tiles []tile, x system.Span, halvings *int) []tile {
	bound, width := f.steepest(x), x.Width()
	loose := !bound.IsFinite() || width > 0x1p-12 && !(bound.Hi() <= 1.01*f.steepest(system.Point(x.Mid())).Hi())
	if left, right, divisible := x.Halves(); loose && divisible && width > 0x1p-48 && *halvings > 0 {
		*halvings--
		return f.appendSlopes(f.appendSlopes(tiles, left, halvings), right, halvings)
	}
	t := tile{length: width, values: bound}
	if !bound.IsFinite() {
		t.absolute = f.piece.AbsIntegral(f.slope, x, system.Unit.Ball())
	}
	return append(tiles, t)
}

// steepest returns a ball that contains 0 and ℓ on x ∩ piece.
func (f *fibrePart) steepest(x system.Span) ball.Ball {
	var bound ball.Ball
	for i := 0; i < slicesOfY && bound.IsFinite(); i++ {
		bound = ball.Hull(bound, f.piece.Enclose(f.slope, x, proof.Grid(slicesOfY).Cell(i).Ball()).Abs())
	}
	return bound
}

// storedMean returns a ball that contains ∫ψ dμ̃, and an upper bound of the
// marginal density of μ̃.
func (m *Measure) storedMean(ctx context.Context, parts []fibrePart) (mean ball.Ball, sup float64) {
	var starts []int
	for i, column := range m.Plane.Column {
		if i == 0 || column != m.Plane.Column[i-1] {
			starts = append(starts, i)
		}
	}
	shares, densities := make([]ball.Ball, len(starts)), make([]float64, len(starts))
	starts = append(starts, len(m.Plane.Column))
	err := proof.Chunks(ctx, len(shares), 16, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			shares[i], densities[i] = m.columnShare(parts, starts[i], starts[i+1])
		}
		return nil
	})
	if err != nil {
		return ball.Undefined(), 0
	}
	return ball.Sum(shares), slices.Max(densities)
}

// columnShare encloses ∫ψ dμ̃ over the cells from first to before last, which
// make up one column, and bounds the marginal density there.
func (m *Measure) columnShare(parts []fibrePart, first, last int) (share ball.Ball, density float64) {
	column := m.Plane.Columns.Cell(int(m.Plane.Column[first]))
	var mass ball.Ball
	for _, next := range m.Plane.Mass[first:last] {
		mass = mass.Add(ball.Exact(next))
	}
	for _, p := range m.System.Meeting(column) {
		f := &parts[p.Index]
		// Where the rectangles give nothing, |ψ| ≤ ℓ(x)/2 is integrated.
		bySize := func(x system.Span) ball.Ball {
			size := ball.Exact(p.AbsIntegral(f.slope, x, system.Unit.Ball()))
			if !size.IsFinite() {
				size = f.steepest(x).Mul(x.Length())
			}
			return ball.Between(-0.5, 0.5).Mul(mass).Mul(size)
		}
		for _, end := range []system.Span{p.Lo.At, p.Hi.At} {
			share = share.Add(bySize(overlap(end, column)))
		}
		if x := overlap(p.Core(), column); x.Lo < x.Hi {
			inside := f.onRectangles(x, m.Plane, first, last).Mul(x.Length())
			if !inside.IsFinite() {
				inside = bySize(x)
			}
			share = share.Add(inside)
		}
	}
	return share.Div(column.Length()), mass.Div(column.Length()).Hi()
}

func overlap(a, b system.Span) system.Span {
	return system.Span{Lo: max(a.Lo, b.Lo), Hi: min(a.Hi, b.Hi)}
}

// onRectangles returns a ball that contains Σ mass·(mean of ψ over x × row).
func (f *fibrePart) onRectangles(x system.Span, plane *Plane, first, last int) (sum ball.Ball) {
	half := ball.Exact(0.5)
	centre := func(s system.Span) ball.Ball { return ball.Exact(s.Lo).Add(ball.Exact(s.Hi)).Mul(half) }
	value, tilt, rise := f.value.NewFrame(), f.tilt.NewFrame(), f.rise.NewFrame()
	value.SetX(centre(x))
	tilt.SetX(x.Ball())
	rise.SetX(x.Ball())
	width := x.Length()
	for i := first; i < last && sum.IsFinite(); i++ {
		y := plane.Rows.Cell(int(plane.Row[i]))
		y0 := centre(y)
		spread := width.Mul(radius(tilt.Eval(y0)[0])).Add(y.Length().Mul(radius(rise.Eval(y.Ball())[0])))
		mean := value.Eval(y0)[0].Widen(spread.Mul(ball.Exact(0.25)).Hi())
		if !mean.IsFinite() || mean.Rad > 0x1p-6 {
			mean = both(mean, y.Ball().Sub(half).Mul(f.piece.Enclose(f.slope, x, ball.Hull(y.Ball(), half))))
		}
		sum = sum.Add(mean.Mul(ball.Exact(plane.Mass[i])))
	}
	return sum
}

func radius(b ball.Ball) ball.Ball {
	if !b.IsFinite() {
		return ball.Undefined()
	}
	return ball.Exact(b.Rad)
}
