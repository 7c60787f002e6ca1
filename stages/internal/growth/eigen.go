package growth

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/collocation"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/grid"
	"github.com/ergocert/ergocert/stages/internal/krylov"
	"github.com/ergocert/ergocert/stages/internal/transfer"
)

const (
	noise = 0x1p-49 // the change that rounding alone makes in a step
	// Plain steps go on while every window of them shrinks the change by the factor gain.
	window, gain = 8, 0.3
	// Past so much work, which takes a few seconds, the search makes do with plain steps.
	patience = 1 << 24
)

var errTired = errors.New("the search has done enough")

// eigen is the search for the leading eigenvalue of one operator, and its eigenfunction g, which has the integral 1.
type eigen struct {
	*collocation.Mesh
	ctx      context.Context
	operator func(s float64) transfer.Operator
	op       transfer.Operator // for the first s
	hasPoles bool              // a weight is unbounded
	seeds    grid.Edges        // the mesh before it was refined

	s, slope float64 // the slope is about that of log λ in s
	rate     float64 // λ; 0 if nothing seems to survive
	g        collocation.Function
	only     []int // if not nil, the cells to which the operator is cut down
	spent    int   // links × steps
}

// apply sets dst to L·u.
func (e *eigen) apply(dst, u collocation.Function) error {
	err := e.Apply(e.ctx, dst, u)
	if e.spent += e.Cells() * (4 + len(e.op)); e.only != nil && len(e.only) < e.Cells() {
		all := slices.Clone(dst)
		clear(dst)
		for _, i := range e.only {
			*dst.On(i) = *all.On(i)
		}
	}
	return err
}

// step sets next to Lg/λ, with the λ that gives it the integral 1, and returns how far that is from g. A narrow cell counts
// less, as it does in the proof.
func (e *eigen) step(next collocation.Function) (change float64, err error) {
	if err := e.apply(next, e.g); err != nil {
		return 0, err
	}
	if e.rate = e.Integral(next); !(e.rate > 1e-290 && e.rate < 1e290) {
		e.rate = 0
		return 0, nil
	}
	for i := range e.Cells() {
		old, series, moved := e.g.On(i), next.On(i), 0.0
		for j := range series {
			series[j] /= e.rate
			moved += math.Abs(series[j] - old[j])
		}
		change = max(change, moved*math.Sqrt(e.Width(i))/max(math.Abs(old[0]), 1))
	}
	return change, nil
}

// iterate improves g until a step changes it by about the tolerance. It ends with a plain step, which shows the misfits.
func (e *eigen) iterate(tolerance float64) error {
	next, before := e.Zero(), math.Inf(1)
	for count := 0; ; count++ {
		change, err := e.step(next)
		if copy(e.g, next); err != nil || change <= tolerance {
			return err
		}
		if count%window > 0 {
			continue
		}
		if change < gain*before {
			before = change
			continue
		}
		if !(change > 8*noise) || e.spent > patience {
			return nil
		}
		if err := e.hasten(tolerance); err != nil {
			return err
		}
		_, err = e.step(next)
		copy(e.g, next)
		return err
	}
}

// hasten is for a map that has a period, or mixes slowly. Steps of λ + L, which has no period, bring g near; Newton's method
// does the rest. If that finds another eigenfunction, which is not positive, it goes back for more steps.
func (e *eigen) hasten(tolerance float64) error {
	next := e.Zero()
	for steps := 32; ; steps *= 4 {
		for range steps {
			if _, err := e.step(next); err != nil || e.rate == 0 {
				return err
			}
			for j := range next {
				e.g[j] = (e.g[j] + next[j]) / 2
			}
		}
		start := slices.Clone(e.g)
		converged, err := e.newton(tolerance)
		if err != nil || converged && e.positive() {
			return err
		}
		last := steps >= 1<<13 || e.spent+4*steps*e.Cells()*(4+len(e.op)) > patience
		if !last || !(e.rate > 0 && e.positive()) {
			copy(e.g, start)
		}
		if last {
			return nil
		}
	}
}

func (e *eigen) positive() bool {
	below := 0.0
	for i := range e.Cells() {
		below -= float64(min(e.g.On(i)[0], 0) * e.Width(i))
	}
	return below <= 1e-4
}

// newton adds the d with d − Ld/λ + g·∫d = Lg/λ − g, while that helps. GMRES sees each cell as it counts in step.
func (e *eigen) newton(tolerance float64) (converged bool, err error) {
	scales, misses, d, plain := e.Zero(), e.Zero(), e.Zero(), e.Zero()
	for j := range scales {
		scales[j] = math.Sqrt(e.Width(j / collocation.NodeCount))
	}
	apply := func(dst, src []float64) error {
		if e.spent += 8 * e.Cells(); e.spent > patience { // GMRES has work of its own
			return errTired
		}
		for j, scale := range scales {
			plain[j] = src[j] / scale
		}
		err, mass := e.apply(dst, plain), e.Integral(plain)
		for j, scale := range scales {
			dst[j] = src[j] + float64((float64(mass*e.g[j])-dst[j]/e.rate)*scale)
		}
		return err
	}
	for pass, best := 0, math.Inf(1); pass < 16; pass++ {
		change, err := e.step(misses)
		if err != nil || e.rate == 0 || change <= tolerance || pass > 3 && !(change < best/2) {
			return e.rate > 0 && change <= max(tolerance, 64*noise), err
		}
		best = min(best, change)
		for j, scale := range scales {
			misses[j], d[j] = (misses[j]-e.g[j])*scale, 0
		}
		size := krylov.Normalise(misses)
		if _, err := krylov.Solve(e.ctx, apply, d, misses, min(max(size, tolerance/size/8, 1e-10), 1e-2)); errors.Is(err, errTired) {
			break
		} else if err != nil {
			return false, err
		}
		for j, scale := range scales {
			e.g[j] += float64(d[j] / scale * size)
		}
		e.normalise()
	}
	return false, nil
}

func (e *eigen) normalise() {
	mass := e.Integral(e.g)
	for j := range e.g {
		e.g[j] /= mass
	}
}

// polish takes plain steps until the narrow cells too have settled, since their values come along chains of other narrow cells.
func (e *eigen) polish() error {
	next := e.Zero()
	for range 96 {
		if _, err := e.step(next); err != nil {
			return err
		}
		moved := 0.0
		for i := range e.Cells() {
			moved = max(moved, math.Abs(next.On(i)[0]-e.g.On(i)[0])*math.Sqrt(math.Sqrt(e.Width(i)))/max(math.Abs(e.g.On(i)[0]), 1))
		}
		if copy(e.g, next); moved <= noise {
			break
		}
	}
	return nil
}

// polynomials returns g as it is stored, without the terms that are mere rounding or that no proof will notice.
func (e *eigen) polynomials(goal float64) *density.Density {
	d := &density.Density{Edges: e.Edges}
	for i := range e.Cells() {
		series := e.g.On(i)
		d.Coefficients = append(d.Coefficients, series.Monomials(math.Abs(series[0])*max(0x1p-51, goal/64)))
	}
	return d
}
