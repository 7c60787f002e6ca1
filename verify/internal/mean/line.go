package mean

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/system"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

const (
	widestTile  = 0x1p-8 // so that the ranges on the tiles follow the function
	maxHalvings = 1 << 18
	// roughCost is what a tile without a Taylor model, which may need germs,
	// takes from maxHalvings.
	roughCost = 8
)

// tile is what is known of a function φ of x on an interval X ∩ piece.
type tile struct {
	length   float64   // ≥ |X|
	values   ball.Ball // contains φ(X); undefined if no bound is known
	absolute float64   // ≥ ∫|φ|, if values is undefined
	share    ball.Ball // contains ∫φf̃
}

// alongMiddle returns a ball that contains ∫φ(x,½) f(x) dx, by Lemma M1.
func (m *Measure) alongMiddle(ctx context.Context, phi function) ball.Ball {
	f := &m.Marginal
	middle := m.function(func(p *system.Piece) *formula.Expr { return phi[p.Index].AtY(exact.Half) })
	t := &tiler{marginal: f, tolerance: m.tolerance(middle), halvings: maxHalvings}
	for _, p := range m.System.Pieces {
		if ctx.Err() != nil || !t.tilePiece(p, middle[p.Index]) {
			return ball.Undefined()
		}
	}
	shares, values := make([]ball.Ball, len(t.tiles)), t.tiles[0].values
	for i, tile := range t.tiles {
		shares[i], values = tile.share, ball.Hull(values, tile.values)
	}
	half := ball.Exact(0.5)
	height := half.Mul(ball.Exact(f.Variation)).Add(ball.Exact(f.Sup))
	a, b, outside := cutOff(t.tiles, f.Error/(2*height.Mid))
	slack := half.Mul(b.Sub(a)).Mul(ball.Exact(f.Error)).
		Add(half.Mul(a.Add(b).Abs()).Mul(ball.Exact(1).Sub(f.Mass).Abs())).
		Add(height.Mul(outside))
	// A mean also lies in the range of the function.
	return both(ball.Sum(shares).Widen(slack.Hi()), values)
}

// tolerance returns an error for each unit of length that is small beside the
// error that ε causes, or is at the level of rounding. No bound depends on it.
func (m *Measure) tolerance(phi function) float64 {
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, p := range m.System.Pieces {
		hull := p.Hull()
		for _, share := range []float64{0.03, 0.29, 0.53, 0.71, 0.97} {
			if value := phi[p.Index].Float(hull.Lo + share*(hull.Hi-hull.Lo)); math.Abs(value) < math.MaxFloat64 {
				lo, hi = min(lo, value), max(hi, value)
			}
		}
	}
	return max(m.Marginal.Error*(hi-lo)/128, 0x1p-47*max(-lo, hi), 0x1p-60)
}

// cutOff chooses levels a ≤ b beyond each of which φ lies on about the given
// length, and returns them with a ball that reaches above ∫dist(φ,[a,b]).
func cutOff(tiles []tile, length float64) (a, b, outside ball.Ball) {
	lo := -level(tiles, length, func(values ball.Ball) float64 { return -values.Lo() })
	hi := max(lo, level(tiles, length, ball.Ball.Hi))
	a, b = ball.Exact(lo), ball.Exact(hi)
	for _, t := range tiles {
		distance := max(lo, -hi, 0)
		if t.values.IsFinite() {
			distance = max(a.Sub(t.values).Hi(), t.values.Sub(b).Hi(), 0)
		} else {
			outside = outside.Add(ball.Exact(t.absolute))
		}
		outside = outside.Add(ball.Exact(t.length).Mul(ball.Exact(distance)))
	}
	return a, b, outside
}

// level returns a height that the bounded tiles exceed on about the given length.
func level(tiles []tile, length float64, top func(ball.Ball) float64) (height float64) {
	type step struct{ height, length float64 }
	var steps []step
	for _, t := range tiles {
		if t.values.IsFinite() {
			steps = append(steps, step{top(t.values), t.length})
		}
	}
	slices.SortFunc(steps, func(s, t step) int { return cmp.Compare(t.height, s.height) })
	for _, s := range steps {
		if height, length = s.height, length-s.length; length <= 0 {
			break
		}
	}
	return height
}

// tiler collects the tiles of a function. Its methods report false if they find
// no bound.
type tiler struct {
	marginal  *Marginal
	tolerance float64
	halvings  int
	tiles     []tile
}

func (t *tiler) tilePiece(p *system.Piece, e *formula.Expr) bool {
	core, mesh := p.Core(), t.marginal.Mesh
	first := sort.Search(len(mesh), func(i int) bool { return mesh[i].Hi > core.Lo })
	for i := first; i < len(mesh) && mesh[i].Lo < core.Hi && core.Lo < core.Hi; i++ {
		if !t.tileCell(p, e, i, system.Span{Lo: max(mesh[i].Lo, core.Lo), Hi: min(mesh[i].Hi, core.Hi)}) {
			return false
		}
	}
	// An unknown part of the enclosure of each end belongs to the piece.
	for _, x := range []system.Span{p.Lo.At, p.Hi.At} {
		if x.Lo < x.Hi && !t.add(t.bySize(p, e, x)) {
			return false
		}
	}
	return true
}

func (t *tiler) add(next tile) bool {
	t.tiles = append(t.tiles, next)
	return next.share.IsFinite()
}

// tileCell adds tiles for x, which lies in the closure of the piece and in one
// cell of the mesh.
func (t *tiler) tileCell(p *system.Piece, e *formula.Expr, cell int, x system.Span) bool {
	left, right, divisible := x.Halves()
	width := x.Width()
	if width > widestTile {
		return t.tileCell(p, e, cell, left) && t.tileCell(p, e, cell, right)
	}
	model, density := e.Taylor(taylor.Variable(x.Lo, x.Hi)), t.marginal.Model(cell, x)
	whole := tile{length: width, values: model.Range(), share: model.Mul(density).Mean().Mul(x.Length())}
	if !whole.share.IsFinite() || model.Rad > 0x1p-10*(1+math.Abs(model.Mid[0])) {
		t.halvings -= roughCost
		whole = t.bySize(p, e, x)
		whole.share = both(whole.share, whole.values.Mul(density.Range()).Mul(x.Length()))
	}
	enough := t.tolerance*max(width, 0x1p-10) + 0x1p-47*whole.share.Mag()
	if width < 0x1p-10 { // beside a singular point, the rounding of x costs each tile about this
		enough += 0x1p-52
	}
	if whole.share.IsFinite() && whole.share.Rad <= enough || !divisible || width < 0x1p-200 || t.halvings <= 0 {
		return t.add(whole)
	}
	t.halvings--
	count := len(t.tiles)
	if t.tileCell(p, e, cell, left) && t.tileCell(p, e, cell, right) {
		return true
	}
	t.tiles = t.tiles[:count]
	return t.add(whole)
}

// bySize returns the tile that |∫φf̃| ≤ sup|f̃|·∫|φ| gives.
func (t *tiler) bySize(p *system.Piece, e *formula.Expr, x system.Span) tile {
	absolute := p.AbsIntegral(e, x, ball.Ball{})
	share := ball.Between(-1, 1).Mul(ball.Exact(absolute)).Mul(ball.Exact(t.marginal.Sup))
	return tile{x.Width(), p.Enclose(e, x, ball.Ball{}), absolute, share}
}
