package resolvent

import (
	"context"
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/mixing"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/transfer"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemmas R1 and R2: how nearly a step function u on the mesh solves u − Lu = h_a, where h_a is the step of mean 0 at the
// edge a.
//
//	‖h_a − u + Lu‖ ≤ Σ_i |(h_a − u_i)·|I_i| + Σ_j ℓ_ij·u_j| + Σ_j α_j·|u_j − u_(j−1)| + Σ_j β_j·|u_j|.
//
// The first sum compares the masses of the cells I_i; ℓ_ij is the length of the part of cell j that T sends into cell i.
// The others bound how far Lu is from being constant on the cells: α_j is the price of a jump of u, and β_j that of the
// change of the weight w and of the ends of the pieces.

// stepOperator is L on the step functions of a mesh.
type stepOperator struct {
	mesh        []dynamics.Span
	widths      []ball.Ball
	rows        [][]transfer.Overlap // the terms of ℓ_ij, by i
	alpha, beta []ball.Upper
	entries     int
}

func newStepOperator(ctx context.Context, s *dynamics.System, mesh []dynamics.Span) (*stepOperator, error) {
	rows, err := transfer.Overlaps(ctx, s, mesh)
	if err != nil {
		return nil, err
	}
	o := &stepOperator{mesh: mesh, rows: rows, alpha: make([]ball.Upper, len(mesh)), beta: make([]ball.Upper, len(mesh))}
	for i, cell := range mesh {
		o.widths, o.entries = append(o.widths, cell.Length()), o.entries+len(rows[i])
	}
	for _, p := range s.Pieces {
		if err := o.addLosses(ctx, p); err != nil {
			return nil, err
		}
	}
	return o, nil
}

// addLosses adds the terms of a piece to α and β (Lemma R1).
func (o *stepOperator) addLosses(ctx context.Context, p *dynamics.Piece) error {
	for j, part := range piecewise.Parts(o.mesh, p.Hull()) {
		o.beta[j] = o.beta[j].Add(mixing.Variation(ctx, p, part).Mul(o.dent(p.Image(part))))
		if edge := dynamics.Point(o.mesh[j].Lo); edge.Lo > p.Hull().Lo {
			o.alpha[j] = o.alpha[j].Add(mixing.WeightNear(p, edge).Mul(o.dent(p.Image(edge))))
		}
		for _, end := range []*dynamics.End{&p.Lo, &p.Hi} {
			if part.Lo <= end.At.Hi && end.At.Lo <= part.Hi {
				o.beta[j] = o.beta[j].Add(mixing.WeightNear(p, end.At).Mul(o.dent(dynamics.SpanOf(end.Image.Ball()))))
			}
		}
		if err := work.Spend(ctx, 2000+3*p.T.Cost()+2*p.W.Cost()+p.DW.Cost()+p.DDT.Cost()); err != nil {
			return err
		}
	}
	return nil
}

// dent bounds what is lost, in L¹, when a jump of 1 at a point of t is averaged over its cell. On a cell from e to e′ that
// is d(t) = 2(t − e)(e′ − t)/(e′ − e), at most half the width.
func (o *stepOperator) dent(t dynamics.Span) (most ball.Upper) {
	if !(t.Lo <= t.Hi) {
		return ball.Unbounded()
	}
	for i := piecewise.CellAfter(o.mesh, t.Lo); i < len(o.mesh) && o.mesh[i].Lo < t.Hi; i++ {
		left, right := dynamics.Span{Lo: o.mesh[i].Lo, Hi: t.Hi}, dynamics.Span{Lo: t.Lo, Hi: o.mesh[i].Hi}
		byEnds := ball.Exact(2).Mul(left.Length()).Mul(right.Length()).Div(o.widths[i])
		most = most.Max(byEnds.Hi().Min(o.widths[i].Hi().Times(0.5)))
	}
	return most
}

// sizes bound ‖h_a − u + Lu‖, ‖u‖ + |∫u| and Var u.
type sizes struct{ residual, norm, variation ball.Upper }

// or takes the larger of each. NaN wins.
func (s sizes) or(other sizes) sizes {
	return sizes{s.residual.Max(other.residual), s.norm.Max(other.norm), s.variation.Max(other.variation)}
}

// measure bounds the sizes of the step function with any values u on the cells (Lemma R2). The test point a must be an edge.
// It sums in balls, which is faster than rounding each term upward.
func (o *stepOperator) measure(a float64, u []float64) sizes {
	var residual, norm, integral, variation, before ball.Ball
	below, above := ball.Exact(1).Sub(ball.Exact(a)), ball.Exact(-a)
	for i, row := range o.rows {
		value, h := ball.Exact(u[i]), above
		if o.mesh[i].Hi <= a {
			h = below
		}
		excess := h.Sub(value).Mul(o.widths[i])
		for _, term := range row {
			excess = excess.Add(term.Length.Mul(ball.Exact(u[term.From])))
		}
		jump, mass := size(value.Sub(before)), value.Mul(o.widths[i])
		residual = residual.Add(size(excess)).Add(o.alpha[i].Point().Mul(jump)).Add(o.beta[i].Point().Mul(size(value)))
		norm, integral, variation, before = norm.Add(size(mass)), integral.Add(mass), variation.Add(jump), value
	}
	return sizes{residual.Hi(), norm.Add(size(integral)).Hi(), variation.Add(size(before)).Hi()}
}

// size is a ball whose upper end is at least |b|.
func size(b ball.Ball) ball.Ball { return ball.Ball{Mid: math.Abs(b.Mid), Rad: b.Rad} }
