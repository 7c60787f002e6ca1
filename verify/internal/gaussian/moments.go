package gaussian

import (
	"context"
	"fmt"
	"math"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/digits"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemma O2: a term is replaced by moments of T, one tile at a time.

// expansion is a function within slack of Σ a_(b,n)·E_n(c_b, ·). Here c_b is the middle of cell b, h is half its length, and
// E_n(y, t) = hⁿ/n!·∂ⁿκ(t − y)/∂yⁿ, where κ is the Gaussian for the midpoint of σ, wrapped on the circle.
type expansion struct {
	*Operator
	grid
	sigma        multi.Model
	coefficients [][]multi.Model // a, by the cells of the circle
	slack        ball.Upper
	goal         float64 // for the effort
}

func (e *expansion) onCircle(cell int) int {
	circle := len(e.coefficients)
	return (cell%circle + circle) % circle
}

// collect adds a share. A reflection is the sum of a point and its mirror image.
func (e *expansion) collect(next share) {
	e.slack = e.slack.Add(next.slack)
	for mirror, b := range []int{e.onCircle(next.cell), e.onCircle(-1 - next.cell)}[:e.mirrors] {
		for n, a := range next.coefficients {
			if n == len(e.coefficients[b]) {
				e.coefficients[b] = append(e.coefficients[b], e.Int(0))
			}
			if mirror == 1 && n%2 == 1 {
				a = a.Neg()
			}
			e.coefficients[b][n] = e.coefficients[b][n].Add(a)
		}
	}
}

// add adds a term.
func (e *expansion) add(ctx context.Context, t term) error {
	for _, a := range t.atoms {
		s := &source{expansion: e, term: t}
		e.collect(s.moments(ctx, s.replace(e.Ball(a.image), e.Ball(a.mass))))
	}
	for _, piece := range e.system.Pieces {
		s := &source{expansion: e, term: t, piece: piece, formula: formula.Constant(exact.Int(1))}
		if t.weight != nil {
			s.formula = t.weight(piece)
		}
		if s.formula.IsZero() {
			continue
		}
		s.t, s.w = e.Compile(ctx, piece.T), e.Compile(ctx, s.formula)
		s.t.Defined = true // on the piece
		if err := s.addAll(ctx, extentOf(ctx, e.Numbers, &piece.Segment)); err != nil {
			return err
		}
	}
	return ctx.Err()
}

// source is a term on one piece.
type source struct {
	*expansion
	term
	piece   *dynamics.Piece
	formula *formula.Expr // of the weight
	t, w    *digits.Program
}

// share is what one tile adds to an expansion.
type share struct {
	cell         int
	coefficients []multi.Model
	slack        ball.Upper
}

// addAll adds the tiles of the core, and pays for the rims by their size.
func (s *source) addAll(ctx context.Context, piece extent) error {
	from, to := s.of.meeting(piece.hull)
	for ; from < to; from += batch {
		found, err := proof.Each(ctx, min(batch, to-from), 1, func(i int) []share { return s.onCell(ctx, from+i, piece) })
		if err != nil {
			return err
		}
		for i, shares := range found {
			for _, next := range shares {
				s.collect(next)
			}
			if !s.slack.IsFinite() {
				return fmt.Errorf("T, or its derivative in a parameter, is not proved to be bounded for x in %s", s.piece.Place(s.of.cells[from+i].inFloats()))
			}
		}
	}
	return nil
}

func (s *source) onCell(ctx context.Context, i int, piece extent) (shares []share) {
	for _, rim := range piece.rims() {
		if rim = rim.meet(s.of.cells[i]); !rim.empty() {
			shares = append(shares, share{slack: s.bySize(i, rim)})
		}
	}
	if x := piece.core.meet(s.of.cells[i]); !x.empty() {
		halvings := 0
		job := halving.Job[span, tile]{Halves: span.halves, Budget: s.budget(), Bound: func(x span) (_ tile, loose bool) {
			whole := s.tile(ctx, i, x)
			return whole, s.loose(ctx, x, whole, &halvings)
		}}
		for _, leaf := range job.Cover(ctx, nil, x) {
			shares = append(shares, s.moments(ctx, leaf))
		}
	}
	return shares
}

// bySize bounds the norm of all that a span in cell i contributes.
func (s *source) bySize(i int, x span) ball.Upper {
	weight := s.piece.Enclose(s.formula, x.inFloats(), ball.Ball{}).Mag()
	return weight.Mul(x.length().Mag()).Mul(s.of.polynomials[i].Mag()).Mul(s.norm(s.order))
}

// tile has exact polynomials in the place of T and of length·w·g, which changes the term by at most slack.
type tile struct {
	image, density multi.Model
	mass, slack    ball.Upper // mass ≥ the mean of |density|
	flattened      bool       // for the effort: T moves too far for one cell
	t, w           multi.Model
}

func (s *source) tile(ctx context.Context, i int, x span) tile {
	line := multi.Line(x.lo, x.hi)
	t, w := s.t.At(ctx, line)[0], s.w.At(ctx, line)[0]
	if !w.Defined() {
		w = s.Ball(s.piece.Enclose(s.formula, x.inFloats(), ball.Ball{}))
	}
	if rough(t) {
		if values := s.Ball(s.piece.Image(x.inFloats()).Ball()); values.Rad() < t.Rad() {
			t = values
		}
	}
	density := s.of.on(i, x).Mul(w).Mul(x.length())
	_ = work.Spend(ctx, tileCost(s.of.polynomials[i], density)) // the driver notices
	whole := s.replace(t, density)
	whole.t, whole.w = t, w
	return whole
}

// replace makes a tile of the models of T and of length·w·g.
func (s *source) replace(t, density multi.Model) tile {
	whole := tile{image: t.Mid(), density: density.Mid(), mass: density.MeanAbs(), flattened: s.tooSteep(t)}
	moved := t.Radius()
	if whole.flattened {
		whole.image, moved = t.Term(0), t.Swing()
	}
	size := s.norm(s.order)
	whole.slack = density.Radius().Mul(size).Add(whole.mass.Mul(moved.Mul(s.norm(s.order + 1)).Min(size.Times(2))))
	return whole
}

// moments expands the kernel round the middle of a cell near the image of a tile. With u = (T − c)/h, the term of the order
// n + d is (n + d)!/(n!·hᵈ) times the integral of uⁿ·w·g.
func (s *source) moments(ctx context.Context, t tile) share {
	if !t.image.Mag().Below(1 << 30) { // a cell so far away has no number
		return share{slack: ball.Unbounded()}
	}
	result := share{cell: int(math.Floor(t.image.Near(0) * float64(s.cells)))} // any will do
	for range s.order {
		result.coefficients = append(result.coefficients, s.Int(0))
	}
	u := s.local(result.cell, t.image)
	reach := u.Mag().Times(0.5 / float64(s.cells)).Div(s.least)
	rest, power := t.mass.Mul(s.norm(s.order)), t.density.Ldexp(s.order*(s.depth+1))
	// With n terms, Taylor's remainder is at most rest = mass·|T − c|ⁿ/n!·norm(n + d).
	for n := 0; s.needsTerm(n, rest, t) && work.Spend(ctx, momentCost(power, u)) == nil; n++ {
		if n > 0 {
			power = power.Mul(u)
		}
		moment := power.Mean()
		for k := range s.order {
			moment = moment.Mul(s.Int(n + k + 1))
		}
		result.coefficients = append(result.coefficients, moment)
		rest = rest.Mul(reach).Mul(ball.AtMost(float64(n + 1 + s.order)).Sqrt()).Div(ball.AtLeast(float64(n + 1)))
	}
	// ∂K/∂σ = σ·∂²K/∂y², and σ·norm(n) falls as σ grows.
	bySigma := s.norm(s.order + 2).Times(s.least.Float()).Mul(s.sigma.Radius())
	result.slack = t.slack.Add(rest).Add(t.mass.Mul(bySigma))
	return result
}
