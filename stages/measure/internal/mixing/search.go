package mixing

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

const (
	fewestCells, mostCells = 1024, 16384
	maxPowers              = 1024
	probeCount             = 32
	// Work is counted in products of a matrix entry with a vector's.
	cheapWork, maxWork = 1.5e9, 1.2e11
	// formatLimit is the most that docs/format.md allows for cells² × powers × pieces.
	formatLimit = 1e11
	// cheapParts is the work past which no further iterate is tried, once one gives a good A.
	cheapParts = 60_000
)

// iterates are the iterates tried, in order.
var iterates = []int{1, 2, 3, 4, 5, 6, 8, 10, 12, 14, 16, 20, 24, 28, 32, 40, 48, 56, 64}

// Prove chooses the iterate, the partition, the coarse grid and the number of powers, and returns a
// Bound that has a Rate. If it finds none, the error is a *dynamics.HypothesisError that says why.
func Prove(ctx context.Context, system *dynamics.System) (*Bound, error) {
	if err := diagnoseNoMixing(newCoarse(system, fewestCells)); err != nil {
		return nil, err
	}
	options, err := findInequalities(ctx, system)
	if err != nil {
		return nil, err
	}
	var plans []plan
	for cells := grid.Grid(fewestCells); cells <= mostCells; cells *= 2 {
		next, err := newPlan(ctx, newCoarse(system, cells), options)
		if err != nil {
			return nil, err
		}
		if next.work() > maxWork || int64(cells)*int64(cells)*int64(next.powers*len(system.Pieces)) > formatLimit {
			break
		}
		if len(plans) > 0 && !next.worthMoreThan(plans[0]) {
			plans = append(plans, next) // kept in case the probes were too hopeful
			break
		}
		if next.rate < 1 {
			plans = []plan{next}
		}
	}
	for _, p := range plans {
		if bound, ok, err := p.prove(ctx, options); ok || err != nil {
			return bound, err
		}
	}
	return nil, &dynamics.HypothesisError{
		Hypothesis: "mixing cannot be proved",
		Where:      fmt.Sprintf("T mixes too slowly, or not at all, for a matrix of at most %d cells and %d powers to show it", mostCells, maxPowers),
		Advice:     "The map may be close to one with two ergodic components or a period; try parameters with stronger expansion",
	}
}

// plan is a coarse matrix with a forecast, from a few probes, of the rate that it will prove.
type plan struct {
	matrix *coarse
	powers int
	rate   float64
}

func newPlan(ctx context.Context, m *coarse, options [][]Inequality) (plan, error) {
	probes := make([]int, probeCount)
	for i := range probes {
		probes[i] = i * (len(m.rows) - 1) / (probeCount - 1)
	}
	for powers := 16; ; powers *= 4 {
		distances, err := m.distances(ctx, probes, powers)
		if err != nil {
			return plan{}, err
		}
		norms := m.norms(distances)
		negligible := 1e-4
		if len(m.rows) > 2*fewestCells { // here the last powers cost more than they gain
			negligible = 5e-3
		}
		enough := slices.IndexFunc(norms, func(c float64) bool { return c < negligible })
		if enough < 0 && powers < maxPowers {
			continue
		}
		if enough >= 0 {
			norms = norms[:enough+1]
		}
		_, rate := choose(options, grid.Grid(len(m.rows)), norms)
		return plan{m, len(norms) - 1, rate}, nil
	}
}

func (p plan) work() float64 {
	return float64(len(p.matrix.rows)) * float64(p.powers) * float64(p.matrix.entries+len(p.matrix.rows))
}

// worthMoreThan weighs a finer plan's work against the error bound, which goes as 1/log ρ.
func (p plan) worthMoreThan(coarser plan) bool {
	gain := approx.Log(p.rate) / approx.Log(coarser.rate)
	return gain > 1.12 && p.work() < cheapWork || gain > 1.4 && p.work() < 10*cheapWork || gain > 2.5
}

// prove iterates every unit vector, and reports whether Lemma D5 then holds.
func (p plan) prove(ctx context.Context, options [][]Inequality) (*Bound, bool, error) {
	every := make([]int, len(p.matrix.rows))
	for i := range every {
		every[i] = i
	}
	distances, err := p.matrix.distances(ctx, every, p.powers)
	if err != nil {
		return nil, false, err
	}
	norms := p.matrix.norms(distances)
	for i, c := range norms { // room for a second implementation
		norms[i] = min(1, interval.AddUp(interval.MulUp(c, 1.01), 1e-7))
	}
	bound, rate := choose(options, grid.Grid(len(every)), norms)
	return bound, rate < 1, nil
}

// choose returns the option with about the best rate, preferring a low iterate; the rate is 1 if none has one.
func choose(options [][]Inequality, cells grid.Grid, norms []float64) (best *Bound, bestRate float64) {
	bestRate = 1
	for _, option := range options {
		bound := &Bound{Inequalities: option, Cells: cells, Norms: norms}
		if rate, ok := bound.Rate(); ok && 1-rate > 1.01*(1-bestRate) {
			best, bestRate = bound, rate
		}
	}
	return best, bestRate
}

// findInequalities returns lists of inequalities, each fit to be Bound.Inequalities.
func findInequalities(ctx context.Context, system *dynamics.System) ([][]Inequality, error) {
	shared := newWeigher(system)
	var options [][]Inequality
	var lower []Inequality // for the iterates 1, 2, 4, 8, …, which bridge the steps between multiples of n
	bestA, reached := math.Inf(1), 0
	for _, r := range iterates {
		leaves, work, err := weighLeaves(ctx, shared, r)
		if err != nil {
			return nil, err
		}
		if leaves == nil {
			break
		}
		least := leastA(leaves)
		bestA, reached = min(bestA, least), r
		for _, limit := range []float64{least * 1.1, least + 0.05, least + 0.15, (least + 1) / 2} {
			if least < limit && limit < 0.98 {
				options = append(options, append(slices.Clip(lower), group(leaves, r, limit).loosened()))
			}
		}
		if r&(r-1) == 0 {
			lower = append(lower, group(leaves, r, float64(least*1.3)+0.1).loosened())
		}
		// Where a point of infinite slope is periodic, high iterates outgrow the leaves, and A only rises.
		outgrown := len(options) > 0 && least > max(0.75, 2*bestA)
		if outgrown || least < 0.04 || least < 0.5 && work > cheapParts || work > partBudget/3 {
			break
		}
	}
	switch {
	case reached == 0:
		return nil, &dynamics.HypothesisError{
			Hypothesis: "1/|T′| cannot be proved to have bounded variation",
			Where:      "the integral of |T″|/T′² cannot be bounded at the end of a branch",
			Advice:     "Write each singularity as a power of the distance to the end",
		}
	case len(options) == 0:
		return nil, &dynamics.HypothesisError{
			Hypothesis: "T expands too weakly",
			Where:      fmt.Sprintf("no iterate up to %d has a Lasota-Yorke constant A below 1 (the least is %.3g)", reached, bestA),
			Advice:     "The map is close to one with a neutral periodic point; try parameters with stronger expansion",
		}
	}
	return options, nil
}
