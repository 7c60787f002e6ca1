package mean

import (
	"context"
	"fmt"
	"math"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Tile is what is known of a function φ of x on an interval I ∩ segment.
type Tile struct {
	Length   ball.Upper // ≥ |I|
	Values   ball.Ball  // contains φ(I); undefined if no bound is known
	Absolute ball.Upper // ≥ ∫|φ|, if Values is undefined
	Share    ball.Ball  // contains ∫φf̃
}

// Values contains φ on all the tiles.
func Values(tiles []Tile) ball.Ball {
	lo, hi := ball.AtLeast(math.Inf(1)), ball.AtMost(math.Inf(-1))
	for _, t := range tiles {
		lo, hi = lo.Min(t.Values.Lo()), hi.Max(t.Values.Hi())
	}
	return ball.Between(lo, hi)
}

// Mean encloses ∫φf, for a function of x alone, by Lemma M1. The aim, a width, sets the effort.
func (f *Marginal) Mean(ctx context.Context, phi Function, aim float64) (Enclosure, error) {
	stored, tiles, err := f.towards(ctx, phi, aim)
	if err != nil {
		return Enclosure{Ball: ball.Undefined()}, err
	}
	return f.Widened(stored, tiles), nil
}

// Widened turns an enclosure of ∫φf̃ into one of ∫φf, given tiles of φ that cover [0,1] (Lemma M1).
func (f *Marginal) Widened(stored ball.Ball, tiles []Tile) Enclosure {
	distance := Distance{Norm: f.Error, Sup: Height(f.Variation, f.Sup), Mass: f.Mass.Sub(ball.Exact(1))}
	paired := distance.Pair(tiles)
	// A mean also lies in the range of the function.
	return Enclosure{Both(stored.Widen(paired), Values(tiles)), draft.Of(draft.DensityError, paired.Float()).And(draft.Integration, stored.Rad)}
}

// Distance is what is known of the difference e between a function and a stored one.
type Distance struct {
	Norm, Sup ball.Upper // ≥ ‖e‖ and ≥ sup|e|
	Mass      ball.Ball  // contains ∫e or −∫e
}

// Height bounds sup|e|, given the variation of the one function and the supremum of the other.
func Height(variation, sup ball.Upper) ball.Upper {
	return variation.Times(0.5).Add(sup)
}

// Pair bounds |∫φe|, for the φ of the tiles (Lemma M1). The part of φ between two levels a ≤ b is paired with ‖e‖, and the
// part outside them with sup|e|.
func (e Distance) Pair(tiles []Tile) ball.Upper {
	a, b, outside := CutOff(tiles, e.Norm, e.Sup)
	return b.Sub(a).Mag().Mul(e.Norm).Add(a.Add(b).Mag().Mul(e.Mass.Mag())).Times(0.5).Add(e.Sup.Mul(outside))
}

// Integral returns a ball that contains ∫φg, for a function of x alone, and the tiles that it used. The tolerance, an
// error for each unit of length, sets the effort.
func Integral(ctx context.Context, phi Function, g *piecewise.Function, tolerance float64) (ball.Ball, []Tile, error) {
	return (&Marginal{Mesh: g.Mesh, Model: g.Model, Sup: g.Sup}).Integrate(ctx, phi, tolerance)
}

// Integrate is Integral for the function that Mesh, Model and Sup describe.
func (f *Marginal) Integrate(ctx context.Context, phi Function, tolerance float64) (ball.Ball, []Tile, error) {
	t := &tiler{ctx: ctx, marginal: f, guide: effort.NewTiling(tolerance)}
	for _, p := range phi {
		if stuck := t.tilePart(p); stuck != nil && p.Formula.Overflows(stuck.Hi) {
			return ball.Undefined(), nil, fmt.Errorf("the function, or an exponential inside a function such as atan, is too large for 64-bit floats for x in %s", p.Place(*stuck))
		} else if stuck != nil {
			return ball.Undefined(), nil, fmt.Errorf("the function is not proved to be defined and integrable for x in %s", p.Place(*stuck))
		}
	}
	shares := make([]ball.Ball, len(t.tiles))
	for i, tile := range t.tiles {
		shares[i] = tile.Share
	}
	return ball.Sum(shares), t.tiles, ctx.Err()
}

// CutOff chooses exact levels a ≤ b between which φ mostly lies, and bounds the rest, ∫dist(φ,[a,b]). The levels suit the
// pairing of φ with a function of this norm and this supremum, which set the effort and nothing else.
func CutOff(tiles []Tile, norm, sup ball.Upper) (a, b ball.Ball, outside ball.Upper) {
	var tops, bottoms []effort.Plateau
	for _, t := range tiles {
		if t.Values.IsFinite() {
			tops = append(tops, effort.Plateau{Height: t.Values.Hi(), Length: t.Length})
			bottoms = append(bottoms, effort.Plateau{Height: t.Values.Lo().Neg(), Length: t.Length})
		}
	}
	lo := -effort.Level(bottoms, norm, sup)
	hi := max(lo, effort.Level(tops, norm, sup))
	for _, t := range tiles {
		distance := ball.AtMost(max(lo, -hi, 0))
		if t.Values.IsFinite() {
			distance = ball.AtMost(lo).Sub(t.Values.Lo()).Max(t.Values.Hi().Sub(ball.AtLeast(hi))).Max(ball.AtMost(0))
		} else {
			outside = outside.Add(t.Absolute)
		}
		outside = outside.Add(t.Length.Mul(distance))
	}
	return ball.Exact(lo), ball.Exact(hi), outside
}

// tiler collects the tiles of a function.
type tiler struct {
	ctx      context.Context
	marginal *Marginal
	guide    *effort.Tiling
	tiles    []Tile
}

func (t Tile) hasShare() bool { return t.Share.IsFinite() }

// tilePart adds tiles for a segment, or returns where it finds no bound.
func (t *tiler) tilePart(p dynamics.Part) (stuck *dynamics.Span) {
	for cell, x := range piecewise.Parts(t.marginal.Mesh, p.Core()) {
		job := halving.Job[dynamics.Span, Tile]{
			Bound:   func(x dynamics.Span) (_ Tile, loose bool) { return t.tile(p, cell, x) },
			Halves:  dynamics.Span.Halves,
			TooLong: func(x dynamics.Span) bool { return effort.TooLong(x.Width()) },
			Budget:  t.guide.Budget,
		}
		if t.tiles, stuck = job.Prove(t.ctx, t.tiles, x, Tile.hasShare); stuck != nil {
			return stuck
		}
	}
	// An unknown part of the enclosure of each end belongs to the segment.
	for _, x := range []dynamics.Span{p.Lo.At, p.Hi.At} {
		if x.Lo < x.Hi {
			if t.tiles = append(t.tiles, t.bySize(p, x)); !t.tiles[len(t.tiles)-1].hasShare() {
				return &x
			}
		}
	}
	return nil
}

// tile returns the tile of x, which lies in the closure of the segment and in one cell of the mesh.
func (t *tiler) tile(p dynamics.Part, cell int, x dynamics.Span) (whole Tile, loose bool) {
	if work.Spend(t.ctx, work.ModelFactor*p.Formula.Cost()+piecewise.ModelCost) != nil {
		return Tile{Share: ball.Undefined()}, false
	}
	model, density, width := p.Formula.Taylor(taylor.Variable(x.Lo, x.Hi)), t.marginal.Model(cell, x), x.Width()
	whole = Tile{Length: x.Length().Hi(), Values: model.Range(), Absolute: ball.Unbounded(), Share: model.Mul(density).Mean().Mul(x.Length())}
	if t.guide.Rough(model, whole.Share) {
		whole = t.bySize(p, x)
		whole.Share = Both(whole.Share, whole.Values.Mul(density.Range()).Mul(x.Length()))
	}
	vain := t.marginal.Blurred && effort.Blurred(p.Formula, x.Lo, x.Hi, density.Range().Mag(), whole.Share)
	if !t.marginal.Blurred && t.guide.Noisy(p.Formula, x.Mid()) && work.Spend(t.ctx, work.GermStep*p.Formula.Size()) == nil {
		if values := p.ByGerm(p.Formula, x); t.guide.Cancels(p.Formula, x.Ball(), values) {
			whole.Values = Both(whole.Values, values)
			whole.Share = Both(whole.Share, taylor.Constant(values).Mul(density).Mean().Mul(x.Length()))
			vain = effort.OnlyRounding(width, min(x.Lo-p.Lo.At.Hi, p.Hi.At.Lo-x.Hi))
		}
	}
	return whole, !vain && t.guide.Loose(width, whole.Share)
}

// bySize returns the tile that |∫φf̃| ≤ sup|f̃|·∫|φ| gives.
func (t *tiler) bySize(p dynamics.Part, x dynamics.Span) Tile {
	values, absolute := p.Enclose(p.Formula, x, ball.Ball{}), p.AbsIntegral(p.Formula, x, ball.Ball{})
	if !p.Formula.Ball(x.Ball(), ball.Ball{}).IsFinite() {
		_ = work.Spend(t.ctx, 4*work.GermStep*p.Formula.Size()) // the next tile notices
	}
	return Tile{x.Length().Hi(), values, absolute, ball.Exact(0).Widen(absolute.Mul(t.marginal.Sup))}
}

// towards integrates to a tolerance that suits the error of the density, and the width that is aimed at.
func (f *Marginal) towards(ctx context.Context, phi Function, aim float64) (ball.Ball, []Tile, error) {
	var spread effort.Spread
	for _, p := range phi {
		spread.Sample(p.Formula, p.Hull().Lo, p.Hull().Hi)
	}
	return f.Integrate(ctx, phi, spread.Tolerance(f.Error, aim))
}

// Near encloses ∫φ(g + e), for a stored g and any e at this distance from 0. The aim, a width, sets the effort; so does blurred,
// which says that the constants of the formulas are ranges.
func Near(ctx context.Context, phi Function, g *piecewise.Function, e Distance, aim float64, blurred bool) (Enclosure, error) {
	sup := g.Sup.Max(e.Sup.Times(0x1p-7)) // so that the tiles at a singular point are short even where g is 0
	stored, tiles, err := (&Marginal{Mesh: g.Mesh, Model: g.Model, Sup: sup, Error: e.Norm, Blurred: blurred}).towards(ctx, phi, aim)
	if err != nil {
		return Enclosure{Ball: ball.Undefined()}, err
	}
	paired := e.Pair(tiles)
	return Enclosure{stored.Widen(paired), draft.Of(draft.DensityError, paired.Float()).And(draft.Integration, stored.Rad)}, nil
}
