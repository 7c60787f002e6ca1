package digits

import (
	"context"
	"fmt"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Integrals against stored functions, with long numbers. Their tiles also bound φ, as Lemma M1 needs (Lemma X9).

// integrand is a function that is made from φ, and whose size is at most perSize·|φ| + constant.
type integrand struct {
	// mean holds its mean over a tile, or a bound on that, given a model of φ there.
	mean              func(ctx context.Context, x span, phi multi.Model, slack float64) multi.Model
	perSize, constant ball.Upper
}

// product is the integrand φ·g.
func product(g *function) integrand {
	return integrand{perSize: g.sup, mean: func(ctx context.Context, x span, phi multi.Model, slack float64) multi.Model {
		return phi.Mul(g.at(ctx, g.mesh.place(x), slackFor(slack, phi))).Mean()
	}}
}

// tiling is what some tiles contribute.
type tiling struct {
	integrals []multi.Model
	tiles     []mean.Tile
}

func (t *tiling) add(other tiling) {
	if t.tiles = append(t.tiles, other.tiles...); t.integrals == nil {
		t.integrals = other.integrals
		return
	}
	for i, integral := range other.integrals {
		t.integrals[i] = t.integrals[i].Add(integral)
	}
}

// enclosed reports whether every integral has an enclosure.
func (t tiling) enclosed() bool {
	return !slices.ContainsFunc(t.integrals, func(integral multi.Model) bool { return !integral.Defined() })
}

type tiler struct {
	Numbers
	dynamics.Part
	phi        *Program
	integrands []integrand
	guide      *meanGuide
}

// integrate encloses the integrals over [0,1], for a φ of x alone, on tiles that lie in one cell of each mesh. They hold
// if φ is defined almost everywhere, as the core proves before it accepts a mean. The goal sets the effort and nothing else.
func (n Numbers) integrate(ctx context.Context, phi mean.Function, meshes []mesh, integrands []integrand, goal aim) (total tiling, err error) {
	guide := newMeanGuide(n.Precision, meshes, len(phi), goal)
	for _, part := range phi {
		t := &tiler{n, part, n.Compile(ctx, part.Formula), integrands, guide}
		t.phi.Defined = true
		if err := t.tilePart(ctx, meshes, &total); err != nil {
			return total, err
		}
	}
	return total, nil
}

func (t *tiler) tilePart(ctx context.Context, meshes []mesh, total *tiling) error {
	lo, hi := t.End(ctx, t.Lo), t.End(ctx, t.Hi)
	inner := span{lo.Mid().Add(t.guide.margin(lo)).Mid(), hi.Mid().Sub(t.guide.margin(hi)).Mid()}
	if !increasing(lo, inner.lo, inner.hi, hi) {
		return fmt.Errorf("the ends of the segment %s cannot be told apart", t.Place(t.Hull()))
	}
	total.add(t.atEnd(ctx, t.Lo, 1, span{lo, inner.lo}))
	total.add(t.atEnd(ctx, t.Hi, -1, span{inner.hi, hi}))
	cuts := []multi.Model{inner.lo, inner.hi}
	for _, m := range meshes {
		for i := m.after(inner.lo); i < len(m) && multi.Compare(m[i].hi, inner.hi) < 0; i++ {
			cuts = append(cuts, m[i].hi)
		}
	}
	slices.SortFunc(cuts, multi.Compare)
	cuts = slices.CompactFunc(cuts, func(a, b multi.Model) bool { return multi.Compare(a, b) == 0 })
	found, err := proof.Each(ctx, len(cuts)-1, 4, func(i int) tiling { return t.cover(ctx, span{cuts[i], cuts[i+1]}) })
	for _, next := range found {
		total.add(next)
	}
	if err == nil && !total.enclosed() {
		return fmt.Errorf("the function is not proved to be defined and integrable, at %d bits, for x in %s", t.Bits(), t.Place(t.Hull()))
	}
	return err
}

// cover returns tiles for x, which lies inside the segment and in one cell of each mesh.
func (t *tiler) cover(ctx context.Context, x span) (total tiling) {
	job := halving.Job[span, tiling]{Halves: span.halves, TooLong: t.guide.tooLong, Budget: t.guide.budget(), Bound: func(x span) (_ tiling, loose bool) {
		phi, length := t.phi.At(ctx, x.line())[0], x.length()
		whole := t.byModel(ctx, x, phi, length)
		if loose = t.guide.loose(phi, whole.integrals, length); !phi.Defined() {
			whole = t.byRange(x)
		}
		if loose && cancels(t.Formula, x.inFloats()) {
			return t.despiteCancelling(ctx, x, phi, whole)
		}
		return whole, loose
	}}
	leaves, stuck := job.Prove(ctx, nil, x, tiling.enclosed)
	if stuck != nil {
		return tiling{integrals: make([]multi.Model, len(t.integrands))} // undefined
	}
	for _, leaf := range leaves {
		total.add(leaf)
	}
	return total
}

// despiteCancelling improves a tile by the germ at the nearer end. Where terms cancel, as in (tan x − x)/x² near 0, rounding
// spoils the model, and no halving mends that.
func (t *tiler) despiteCancelling(ctx context.Context, x span, phi multi.Model, whole tiling) (_ tiling, loose bool) {
	noise := t.phi.At(ctx, x.lo.Add(x.hi).Ldexp(-1).Mid())[0]
	_ = work.Spend(ctx, work.GermStep*t.Formula.Size()) // the driver notices
	values := t.ByGerm(t.Formula, x.inFloats())
	if !removable(values) {
		return whole, true
	}
	if values.Rad < phi.Rad() {
		phi = t.Ball(values)
		whole = t.byModel(ctx, x, phi, x.length())
	}
	return whole, !onlyNoise(phi, noise) && t.guide.loose(phi, whole.integrals, x.length())
}

func (t *tiler) byModel(ctx context.Context, x span, phi, length multi.Model) tiling {
	result := tiling{tiles: []mean.Tile{{Length: length.Mag(), Values: phi.Range()}}}
	for _, f := range t.integrands {
		result.integrals = append(result.integrals, f.mean(ctx, x, phi, t.guide.slack(length)).Mul(length))
		_ = work.Spend(ctx, tileCost(phi)) // the next tile notices
	}
	return result
}

// byRange encloses φ in floats, over more than x. The ends of x may be balls.
func (t *tiler) byRange(x span) tiling {
	values := t.Enclose(t.Formula, x.inFloats(), ball.Ball{})
	length := x.length().Mag()
	return t.bySize(mean.Tile{Length: length, Values: values, Absolute: values.Mag().Mul(length)})
}

// atEnd is the tile x at an end, which lies on the given side of it. Where floats cannot enclose φ, its germ serves.
func (t *tiler) atEnd(ctx context.Context, end dynamics.End, side int, x span) tiling {
	result := t.byRange(x)
	if tile := result.tiles[0]; !tile.Values.IsFinite() && end.Exact != nil && work.Spend(ctx, work.GermStep*t.Formula.Size()) == nil {
		reach := tile.Length.Float()
		if germ := end.Germ(t.Formula, side, reach); germ.Defined() {
			return t.bySize(mean.Tile{Length: tile.Length, Values: germ.Range(0, reach), Absolute: germ.AbsIntegral(0, reach)})
		}
	}
	return result
}

// bySize bounds each integral from the tile's bound on ∫|φ|.
func (t *tiler) bySize(tile mean.Tile) tiling {
	result := tiling{tiles: []mean.Tile{tile}}
	for _, f := range t.integrands {
		bound := f.perSize.Mul(tile.Absolute).Add(f.constant.Mul(tile.Length))
		result.integrals = append(result.integrals, t.Int(0).Widen(bound))
	}
	return result
}
