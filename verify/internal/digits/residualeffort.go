package digits

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/halving"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

// Nothing here needs a proof: it proposes the tiles of Lemma X8, and the inverse branches on them.

// window is an interval of t that T_b⁻¹ takes, nearly affinely, onto an interval x inside one cell.
type window struct {
	t    span
	from multi.Model // the preimage of t.lo
	to   multi.Model
	cell int
}

type residualGuide struct {
	*residualProver
	cuts    []multi.Model // of [0,1]
	windows [][]window    // of each branch, in the order of t
	newton  []*Program    // T and w of each branch

	sup   float64 // of all the terms of all the lines
	unit  float64 // the error allowed to a short tile
	inset float64 // of a window in its cell
}

func newResidualGuide(ctx context.Context, r *residualProver, goal float64) (*residualGuide, error) {
	g := &residualGuide{residualProver: r, windows: make([][]window, len(r.branches)), cuts: []multi.Model{r.Int(1)}}
	for _, l := range r.lines {
		if g.sup += l.from.sup.Float() + l.to.sup.Float(); l.plus != nil {
			g.sup += l.plus.sup.Float()
		}
	}
	g.inset = min(max(goal/(64*g.tiles()*g.sup), finest(r.Precision)), 0x1p-40)
	g.unit = 2 * g.inset * g.sup

	type part struct {
		branch, cell int
		windows      []window
	}
	var parts []part
	for k, b := range r.branches {
		g.newton = append(g.newton, r.Compile(ctx, b.T, b.W))
		for i := r.mesh.after(b.lo); i <= r.mesh.after(b.hi); i++ {
			parts = append(parts, part{branch: k, cell: i})
		}
	}
	err := proof.Chunks(ctx, len(parts), chunk, func(_, lo, hi int) error {
		for i := lo; i < hi; i++ {
			parts[i].windows = g.windowsOf(ctx, r.branches[parts[i].branch], parts[i].cell)
		}
		return nil
	})
	for _, c := range r.mesh {
		g.cuts = append(g.cuts, c.lo)
	}
	for _, p := range parts {
		if len(p.windows) > 0 {
			g.cuts = append(g.cuts, g.clamp(p.windows[0].t.lo), g.clamp(p.windows[len(p.windows)-1].t.hi))
			g.windows[p.branch] = append(g.windows[p.branch], p.windows...)
		}
	}
	for _, windows := range g.windows {
		slices.SortFunc(windows, func(a, b window) int { return multi.Compare(a.t.lo, b.t.lo) })
	}
	return g, err
}

// tiles is about the number of cuts.
func (g *residualGuide) tiles() float64 { return float64(3*len(g.mesh) + 2*len(g.branches) + 16) }

func (g *residualGuide) clamp(t multi.Model) multi.Model {
	return slices.MinFunc([]multi.Model{slices.MaxFunc([]multi.Model{t, g.mesh[0].lo}, multi.Compare), g.mesh[len(g.mesh)-1].hi}, multi.Compare)
}

// windowsOf returns windows, in order, for the part of a cell in a piece.
func (g *residualGuide) windowsOf(ctx context.Context, b *branch, cell int) (windows []window) {
	inset := g.Float(g.inset)
	x := span{
		slices.MaxFunc([]multi.Model{g.mesh[cell].lo, b.lo.Add(g.Float(b.lo.Rad()))}, multi.Compare).Add(inset).Mid(),
		slices.MinFunc([]multi.Model{g.mesh[cell].hi, b.hi.Sub(g.Float(b.hi.Rad()))}, multi.Compare).Sub(inset).Mid(),
	}
	if !less(x.lo, x.hi) {
		return nil
	}
	if !b.Increasing {
		x.lo, x.hi = x.hi, x.lo
	}
	image := func(x multi.Model) multi.Model { return b.t.At(ctx, x)[0].Mid() }
	room := 16 * g.Bits()
	var add func(w window)
	add = func(w window) {
		length := w.t.length().Near(0)
		if !(length > 0) {
			return
		}
		middle := w.from.Add(w.to).Ldexp(-1).Mid()
		t := image(middle)
		if room--; room < 0 || math.Abs(t.Sub(w.t.lo).Near(0)/length-0.5) < 0.015 || math.Abs(middle.Sub(w.from).Near(0)) < g.inset/8 {
			windows = append(windows, w)
			return
		}
		add(window{span{w.t.lo, t}, w.from, middle, cell})
		add(window{span{t, w.t.hi}, middle, w.to, cell})
	}
	add(window{span{image(x.lo), image(x.hi)}, x.lo, x.hi, cell})
	return windows
}

func (g *residualGuide) budget() halving.Budget {
	return halving.Budget{Halvings: new(256 + 8*g.Bits())}
}

// drops reports whether a tile is too short to be worth a model.
func (g *residualGuide) drops(length multi.Model) bool { return length.Near(0) <= 8*g.inset }

// slack is the error that a model on a tile may have.
func (g *residualGuide) slack(length multi.Model) float64 {
	return g.unit / (4 * length.Near(0) * float64(len(g.lines)*(len(g.branches)+1)))
}

// doubtOf is the part of the bound on the integral of |sum| that halving might remove. That is all of it, if the square
// of the sum has more terms than a model can hold.
func doubtOf(sum multi.Model, bound ball.Upper, length multi.Model) float64 {
	if 2*sum.Terms() > multi.MaxTerms {
		return bound.Float()
	}
	return float64(sum.Rad() * length.Near(0))
}

// loose reports whether to halve a tile.
func (g *residualGuide) loose(doubt float64, length multi.Model) bool {
	return !(doubt <= 2*g.unit*(1+float64(length.Near(0)*g.tiles())))
}

// guess returns a polynomial near T_b⁻¹ on the line t, and the cell that should hold it. Wanted is about what the term adds to
// the residual if it is left out, and is 0 if it is to be left out.
func (g *residualGuide) guess(ctx context.Context, branch int, t multi.Model) (psi multi.Model, cell int, wanted float64) {
	windows, b := g.windows[branch], g.branches[branch]
	k := sort.Search(len(windows), func(k int) bool { return multi.Compare(t, windows[k].t.hi) < 0 })
	if k == len(windows) || multi.Compare(t, windows[k].t.lo) < 0 {
		return psi, 0, 0
	}
	w := &windows[k]
	slope := w.to.Sub(w.from).Near(0) / w.t.length().Near(0)
	end, offset := w.from, t.Sub(w.t.lo)
	if other := t.Sub(w.t.hi); -other.Near(0) < offset.Near(0) {
		end, offset = w.to, other
	}
	if math.Abs(slope*offset.Near(0)) > 0x1p-32 && floatsResolve(w.t) { // beside a critical value they may not
		x := b.InverseFloat(t.Near(0))
		psi = g.Float(x, t.Near(1)/b.DT.Float(x))
	} else {
		psi = end.Add(offset.Mul(g.Float(slope)))
	}
	return g.improve(ctx, branch, t, psi.Mid()), w.cell, max(2*math.Abs(slope*t.Near(1))*g.sup, 0x1p-1000)
}

// improve is Newton's method. Each step asks only for the digits that it can gain.
func (g *residualGuide) improve(ctx context.Context, branch int, t, psi multi.Model) multi.Model {
	goal, reach := 16*g.Epsilon(), math.Abs(psi.Near(1))
	bend, before := 1.0, math.Inf(1) // a step of some size leaves an error of about bend·size²
	expected := max(reach*reach, 0x1p-54*min(reach*0x1p24, 1))
	for range 20 {
		slack := min(bend*expected*expected/16, reach*0x1p-12)
		values := g.newton[branch].At(ctx, psi.Widen(ball.AtMost(slack)))
		step := values[0].Sub(t).Mul(values[1]).Mid()
		if !g.branches[branch].Increasing {
			step = step.Neg()
		}
		size := step.Mag().Float()
		if psi = psi.Sub(step); !(size < before/2) || step.Terms() == multi.MaxTerms {
			break
		}
		// The relative change of w along the tile measures T″/T′.
		bend = max(values[1].Mid().Swing().Float()/math.Abs(values[1].Near(0)*reach), size/before/before, 1)
		if expected = max(2*bend*size*size, slack/4); expected <= goal {
			break
		}
		before = max(size, math.Sqrt(slack/bend), 16*slack)
	}
	return psi
}

// guessReach returns a distance from the guess within which the preimage should lie, if T of the guess is within miss of t.
func guessReach(psi, t multi.Model, miss ball.Upper) float64 {
	return max(2*miss.Float()*psi.Slope().Mag().Float()/math.Abs(t.Near(1)), 0x1p-890)
}
