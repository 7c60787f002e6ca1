package mixing

import (
	"context"
	"slices"
	"sort"

	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// The largest coarse matrix, and the most powers of it.
const (
	MostCells  = 16384
	MostPowers = 1024
)

const (
	fewestCells = 1024
	probeCount  = 32
	// Work is counted in products of a matrix entry with a vector's.
	cheapWork, maxWork = 1.5e9, 1.2e11
	// formatLimit is the most that docs/format.md allows for cells² × powers × pieces.
	formatLimit = 1e11
)

// Prove chooses an option, the coarse grid and the number of powers, and returns a Bound that has a Rate, or nil if it finds none.
func Prove(ctx context.Context, in *stage.Input, options Options) (*Bound, error) {
	plans, err := findPlans(ctx, in.Centre, options, len(in.Problem.Statistics.Variance) > 0)
	if err != nil {
		return nil, err
	}
	for _, p := range plans {
		if bound, err := p.prove(ctx, in, options); bound != nil || err != nil {
			return bound, err
		}
	}
	return nil, nil
}

// findPlans returns the plans to try, in order. With twice, as for a variance, a claim pays the amplification twice.
func findPlans(ctx context.Context, system *dynamics.System, options Options, twice bool) (plans []plan, err error) {
	var last plan
	for cells := grid.Grid(fewestCells); cells <= MostCells; cells *= 2 {
		if last.matrix != nil && last.rulesOut(cells, options) {
			continue
		}
		next, err := newPlan(ctx, system, cells, options)
		if err != nil {
			return nil, err
		}
		if next.work() > maxWork || int64(cells)*int64(cells)*int64(next.powers()*len(system.Pieces)) > formatLimit {
			break
		}
		last = next
		// The plans after the first are kept in case the probes were too hopeful.
		variants := []plan{next}
		if short := next.trimmed(options); short.powers() < next.powers() {
			variants = []plan{short, next}
		}
		if len(plans) > 0 && !variants[0].worthMoreThan(plans[0], twice) {
			return append(plans, variants...), nil
		}
		if next.rate < 1 {
			plans = variants
		}
	}
	return plans, nil
}

// plan is a coarse matrix with an estimate, from a few probes, of its norms and of the rate that they will prove.
type plan struct {
	matrix *coarse
	norms  []float64
	rate   float64
}

func newPlan(ctx context.Context, system *dynamics.System, cells grid.Grid, options Options) (plan, error) {
	m, err := newCoarse(ctx, system, cells)
	if err != nil {
		return plan{}, err
	}
	for powers := 16; ; powers *= 4 {
		distances, err := m.distances(ctx, probes(m.settled(powers)), powers, func(int) {})
		if err != nil {
			return plan{}, err
		}
		norms := m.norms(distances)
		negligible := 1e-4
		if len(m.rows) > 2*fewestCells { // here the last powers cost more than they gain
			negligible = 5e-3
		}
		enough := slices.IndexFunc(norms, func(c float64) bool { return c < negligible })
		if enough < 0 && powers < MostPowers {
			continue
		}
		if enough >= 0 {
			norms = norms[:enough+1]
		}
		_, rate := choose(options, grid.Grid(len(m.rows)), norms)
		return plan{m, norms, rate}, nil
	}
}

// probes returns the cells to start from: most spread evenly, and a few by the masses, to find a small trap.
func probes(masses []float64) (cells []int) {
	for i := range probeCount {
		cells = append(cells, i*(len(masses)-1)/(probeCount-1))
	}
	sum := 0.0
	for i, mass := range masses {
		if sum += mass; sum*lanes > float64(len(cells)-probeCount)+0.5 {
			cells = append(cells, i)
		}
	}
	return cells
}

func (p plan) powers() int { return len(p.norms) - 1 }

func (p plan) work() float64 {
	return float64(len(p.matrix.rows)) * float64(p.powers()) * float64(p.matrix.entries+len(p.matrix.rows))
}

// rulesOut reports whether a finer grid would fail, or be past the limit on the work, by a factor of two. A finer matrix blurs
// less, so its powers are hardly ever smaller.
func (p plan) rulesOut(cells grid.Grid, options Options) bool {
	ratio := float64(cells) / float64(len(p.matrix.rows))
	_, rate := choose(options, 2*cells, p.norms)
	return rate == 1 || p.work()*ratio*ratio > 2*maxWork
}

// trimmed drops the powers of a costly plan that add little to its rate.
func (p plan) trimmed(options Options) plan {
	if p.rate == 1 || p.work() < 4*cheapWork {
		return p
	}
	shorter := func(powers int) plan {
		_, rate := choose(options, grid.Grid(len(p.matrix.rows)), p.norms[:powers+1])
		return plan{p.matrix, p.norms[:powers+1], rate}
	}
	return shorter(sort.Search(p.powers(), func(powers int) bool { return 1-shorter(powers).rate > 0.7*(1-p.rate) }))
}

// worthMoreThan weighs a finer plan's work against the error bound, which goes as 1/log ρ.
func (p plan) worthMoreThan(coarser plan, twice bool) bool {
	gain := approx.Log(p.rate) / approx.Log(coarser.rate)
	if twice && p.work() < cheapWork {
		gain *= gain
	}
	return gain > 1.12 && p.work() < cheapWork || gain > 1.4 && p.work() < 10*cheapWork
}

// prove iterates every unit vector, and returns nil unless Lemma D5 then holds.
func (p plan) prove(ctx context.Context, in *stage.Input, options Options) (*Bound, error) {
	progress := in.Progress("mixing rate", len(p.matrix.rows))
	defer progress.Done()
	norms, err := p.matrix.provedNorms(ctx, p.powers(), progress.Add)
	if err != nil {
		return nil, err
	}
	bound, _ := choose(options, grid.Grid(len(p.matrix.rows)), norms)
	return bound, nil
}

// choose returns the option with about the best rate, preferring a low iterate; it is nil, and the rate 1, if none has one.
func choose(options Options, cells grid.Grid, norms []float64) (best *Bound, bestRate float64) {
	bestRate = 1
	for _, option := range options.lists {
		bound := &Bound{Inequalities: Inequalities{option.Main().withSlack()}, Cells: cells, Norms: norms, Drift: options.Drift}
		if rate, ok := bound.Rate(); ok && 1-rate > 1.01*(1-bestRate) {
			bound.Inequalities = option
			best, bestRate = bound, rate
		}
	}
	return best, bestRate
}
