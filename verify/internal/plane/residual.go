package plane

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemma Q6 bounds V(Lμ̃ − μ̃): how far one step of F moves the fibres of the stored measure. Take an interval S whose preimages
// I_b each lie in one column. A cell of such a column has the mass u for each unit of x, the centre y_r and the height h_r. Its
// image is replaced by a point mass w_b·u at a height g, where w_b is about the weight w on I_b. That costs
//
//	Σ u·(|S|·sup|w − w_b|·|g − ½| + |I_b|·(sup|G(x,y_r) − g| + sup|∂G/∂y|·h_r/4)),
//
// and what is left is |S| times the norm of (the point masses − the fibre of μ̃).

// arrival says that over image, the preimage in the piece lies in x, a part of the column source.
type arrival struct {
	piece    *dynamics.Piece
	source   int
	x, image dynamics.Span
}

// atom is a point mass on a fibre.
type atom struct {
	y    float64
	mass ball.Ball
}

// residualProver bounds V(Lμ̃ − μ̃) over one column at a time.
type residualProver struct {
	*Measure
	ctx    context.Context
	system *dynamics.System
	frames frames // of G and ∂G/∂y
	atoms  []atom
}

// cost is a bound on V(Lμ̃ − μ̃), in three parts: what is left after the replacement, what the heights of the rows cost, and
// what the widths of the columns do.
type cost struct{ fibres, rows, columns ball.Ball }

func (a cost) add(b cost) cost {
	return cost{a.fibres.Add(b.fibres), a.rows.Add(b.rows), a.columns.Add(b.columns)}
}

func (a cost) total() ball.Upper { return a.fibres.Add(a.rows).Add(a.columns).Hi() }

func (a cost) budget() draft.Budget {
	return draft.Of(draft.FibreDistance, a.fibres.Mid).And(draft.RowThickness, a.rows.Mid).And(draft.ColumnWidth, a.columns.Mid)
}

// residual bounds V(Lμ̃ − μ̃), by Lemma Q6. Each S is halved depth times.
func (m *Measure) residual(ctx context.Context, s *dynamics.System, depth int) (sum cost, err error) {
	// The bound for slivers: a fibre of Lμ̃ + μ̃ has a mass of at most 2·crude, and no point of it is more than ½ from y = ½.
	weights := ball.AtMost(1)
	for _, p := range s.Pieces {
		weights = weights.Add(p.MaxW)
	}
	crude := m.densest().Mul(weights).Times(0.5).Point()
	formulas := programs(s, func(p *dynamics.Piece) []*formula.Expr { return []*formula.Expr{p.G, p.GY} })
	sums := make([]cost, m.Columns)
	err = proof.Chunks(ctx, int(m.Columns), columnChunk, func(_, lo, hi int) error {
		r := &residualProver{Measure: m, ctx: ctx, system: s, frames: formulas.frames()}
		for c := lo; c < hi; c++ {
			arrivals, cuts := r.arrivals(m.Columns.Cell(c))
			for i := range len(cuts) - 1 {
				span := dynamics.Span{Lo: cuts[i], Hi: cuts[i+1]}
				if sources, known := r.sourcesOf(span, arrivals); known {
					sums[c] = sums[c].add(r.over(span, c, sources, depth))
				} else {
					sums[c] = sums[c].add(cost{columns: crude.Mul(span.Length())})
				}
			}
		}
		return nil
	})
	for _, ofColumn := range sums {
		sum = sum.add(ofColumn)
	}
	return sum, err
}

// arrivals returns what arrives over a column, and the sorted points, its edges among them, at which to cut it.
func (r *residualProver) arrivals(column dynamics.Span) (arrivals []arrival, cuts []float64) {
	for _, p := range r.system.Pieces {
		hull, core := p.ImageHull(), p.Core()
		if hull.Misses(column) {
			continue
		}
		cuts = append(cuts, hull.Lo, hull.Hi)
		preimage := p.Preimage(column)
		first, last := r.Columns.Span(preimage.Lo, preimage.Hi)
		for source := first; source <= last; source++ {
			if x := r.Columns.Cell(source).Meet(core); x.Lo < x.Hi {
				image := p.ImageInside(x)
				arrivals, cuts = append(arrivals, arrival{p, source, x, image}), append(cuts, image.Lo, image.Hi)
			}
		}
	}
	return arrivals, column.Cuts(cuts)
}

// sourcesOf returns the arrival over s of each piece whose image s may meet, or false if one has none.
func (r *residualProver) sourcesOf(s dynamics.Span, arrivals []arrival) (sources []arrival, known bool) {
	for _, p := range r.system.Pieces {
		if !p.ImageHull().Misses(s) {
			i := slices.IndexFunc(arrivals, func(a arrival) bool { return a.piece == p && a.image.Holds(s) })
			if i < 0 {
				return nil, false
			}
			sources, arrivals = append(sources, arrivals[i]), arrivals[i+1:] // they come in the order of the pieces
		}
	}
	return sources, true
}

// over is Lemma Q6 for the interval s of column c.
func (r *residualProver) over(s dynamics.Span, c int, sources []arrival, depth int) (sum cost) {
	if left, right, ok := s.Halves(); ok && depth > 0 {
		return r.over(left, c, sources, depth-1).add(r.over(right, c, sources, depth-1))
	}
	r.atoms = r.atoms[:0]
	for _, a := range sources {
		p, x := a.piece, a.piece.Preimage(s).Meet(a.x)
		if work.Spend(r.ctx, 3*p.InverseCost()+(r.start[a.source+1]-r.start[a.source])*(300+2*p.G.Cost())) != nil {
			return cost{fibres: ball.Undefined()}
		}
		w := p.InverseSlope(x)
		frame, width := r.frames.at(p, x), r.Columns.Cell(a.source).Length()
		weight := ball.Exact(w.Mid).Div(width)
		var reweighing, moving, thinning ball.Ball
		for i := r.start[a.source]; i < r.start[a.source+1]; i++ {
			row, mass := r.rowOf(i), ball.Exact(r.Mass[i])
			g := frame.Eval(centre(row))[0]
			if !g.IsFinite() {
				g = p.Enclose(p.G, x, centre(row))
			}
			g = inUnit(g)
			slope := r.system.Lambda.Or(frame.Eval(row.Ball())[1].Mag())
			reweighing = reweighing.Add(mass.Mul(ball.Exact(g.Mid).Sub(half).Abs()))
			moving = moving.Add(mass.Mul(ball.Exact(g.Rad)))
			thinning = thinning.Add(mass.Mul(slope.Point()).Mul(row.Length()))
			r.atoms = append(r.atoms, atom{g.Mid, weight.Mul(mass)})
		}
		sum.rows = sum.rows.Add(x.Length().Mul(thinning).Mul(ball.Exact(0.25)).Div(width))
		sum.columns = sum.columns.Add(s.Length().Mul(ball.Exact(w.Rad)).Mul(reweighing).Add(x.Length().Mul(moving)).Div(width))
	}
	sum.fibres = s.Length().Mul(r.fibreNorm(c))
	return sum
}

// fibreNorm returns a ball that contains a bound on the norm of (the atoms − the fibre of μ̃ over column c).
// A point mass at ½ makes the total 0, so that the norm is the integral of |distribution function|.
func (r *residualProver) fibreNorm(c int) ball.Ball {
	width := r.Columns.Cell(c).Length()
	balance := r.marginal[c].Div(width)
	for _, a := range r.atoms {
		balance = balance.Sub(a.mass)
	}
	r.atoms = append(r.atoms, atom{0.5, balance})
	slices.SortFunc(r.atoms, func(a, b atom) int { return cmp.Compare(a.y, b.y) })

	var norm, level ball.Ball
	y, atoms := min(r.atoms[0].y, 0), r.atoms
	// climb moves up to the height top, through the density −drain and the atoms on the way.
	climb := func(top float64, drain ball.Ball) {
		for y < top {
			for ; len(atoms) > 0 && atoms[0].y <= y; atoms = atoms[1:] {
				level = level.Add(atoms[0].mass)
			}
			next := top
			if len(atoms) > 0 {
				next = min(top, atoms[0].y)
			}
			length := dynamics.Span{Lo: y, Hi: next}.Length()
			after := level.Sub(drain.Mul(length))
			norm, level, y = norm.Add(length.Mul(meanSize(level, after))), after, next
		}
	}
	for i := r.start[c]; i < r.start[c+1]; i++ {
		row := r.rowOf(i)
		climb(row.Lo, ball.Exact(0))
		climb(row.Hi, ball.Exact(r.Mass[i]).Div(width.Mul(row.Length())))
	}
	climb(r.atoms[len(r.atoms)-1].y, ball.Exact(0))
	return norm
}

// meanSize returns a ball that contains the mean of |h|, for a linear h that runs from a to b.
func meanSize(a, b ball.Ball) ball.Ball {
	p, q := ball.Exact(math.Abs(a.Mid)), ball.Exact(math.Abs(b.Mid))
	twice := p.Add(q)
	if a.Mid*b.Mid < 0 { // h crosses 0; were the product to underflow, p + q would still be a bound
		twice = p.Sqr().Add(q.Sqr()).Div(twice)
	}
	return half.Mul(twice).Widen(ball.AtMost(max(a.Rad, b.Rad)))
}
