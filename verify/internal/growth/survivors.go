package growth

import (
	"context"
	"fmt"
	"slices"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/transfer"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Lemma K3. A cell is doomed if it is a source of none but doomed cells. Its points escape within a fixed number of steps, and
// the other cells hold all their own preimages. What T does over a doomed cell, as at a critical value, does not count.

// doomedCells marks the doomed cells of a mesh.
func doomedCells(ctx context.Context, l transfer.Operator, m mesh) ([]bool, error) {
	carried, err := images(ctx, l, m)
	if err != nil {
		return nil, err
	}
	// served counts the cells, not yet marked, of which each is a source.
	served, doomed, pending := make([]int, len(m)), make([]bool, len(m)), []int{}
	serve := func(target, change int) {
		for _, im := range carried {
			from, reached := im.sources(m[target])
			for i := from.first; reached && i <= from.last; i++ {
				if served[i] += change; served[i] == 0 {
					pending = append(pending, i)
				}
			}
		}
	}
	for i := range m {
		serve(i, 1)
	}
	for i := range m {
		if served[i] == 0 {
			pending = append(pending, i)
		}
	}
	for k := 0; k < len(pending); k++ {
		doomed[pending[k]] = true
		serve(pending[k], -1)
	}
	return doomed, work.Spend(ctx, 200*len(m)*len(l))
}

// survivors is what is proved about the orbits that stay in the cells that are not doomed.
type survivors struct {
	none     bool
	critical error      // where w is not proved to be bounded
	rough    error      // where w is not proved to have bounded variation
	steep    bool       // T′ is not proved to be bounded
	theta    ball.Upper // the product of w along n steps is at most a constant times θⁿ
}

// survey tries ever finer meshes. What holds on any one is true.
func survey(ctx context.Context, laps *dynamics.System) (best *survivors, err error) {
	l := operator(laps, func(p *dynamics.Piece) *formula.Expr { return p.W })
	if !laps.Open || len(l) == 0 {
		return &survivors{none: len(l) == 0, theta: ball.Unbounded()}, nil
	}
	for edges := range surveyMeshes(ctx, l) {
		m, ok := meshOf(edges)
		if !ok {
			continue
		}
		if best, err = surveyOn(ctx, l, m); err != nil || best.suffices() {
			break
		}
	}
	return best, err
}

func surveyOn(ctx context.Context, l transfer.Operator, m mesh) (*survivors, error) {
	doomed, err := doomedCells(ctx, l, m)
	if err != nil {
		return nil, err
	}
	carried, err := images(ctx, l, m)
	if err != nil {
		return nil, err
	}
	v, links := &survivors{none: !slices.Contains(doomed, false)}, make([][]link, len(m))
	for i, c := range m {
		for b, term := range l {
			from, reached := carried[b].sources(c)
			if doomed[i] || !reached {
				continue
			}
			x := term.Preimage(c.hull())
			w := term.Weights(x)
			if links[i] = append(links[i], link{from, w.Mag()}); !w.IsFinite() {
				v.critical = fmt.Errorf("T′ is not proved to stay away from 0 for x in %s, and those points are not proved to escape", term.Place(x))
			} else if !term.AbsIntegral(term.DW, x, ball.Ball{}).IsFinite() {
				v.rough = fmt.Errorf("1/|T′| is not proved to have bounded variation for x in %s", term.Place(x))
			}
			v.steep = v.steep || w.HasZero()
			if err := work.Spend(ctx, 4*term.InverseCost()+2*work.GermStep); err != nil {
				return nil, err
			}
		}
	}
	v.theta, err = shrinking(ctx, links)
	return v, err
}

// shrinking bounds θ. After n steps, most[i] is at least the product of w along any n steps that end in cell i.
func shrinking(ctx context.Context, links [][]link) (theta ball.Upper, err error) {
	most, theta := slices.Repeat([]float64{1}, len(links)), ball.Unbounded()
	for n := 1; n <= surveySteps && !sharpTheta(theta, n) && err == nil; n++ {
		before := slices.Clone(most)
		for i, row := range links {
			var product ball.Upper
			for _, l := range row {
				product = product.Max(l.weight.Times(slices.Max(before[l.first : l.last+1])))
			}
			most[i], err = product.Float(), work.Spend(ctx, 30*len(row))
		}
		theta = theta.Or(ball.AtMost(max(slices.Max(most), 0x1p-500)).Pow(ball.Exact(1).Div(ball.Exact(float64(n)))))
	}
	return theta, err
}
