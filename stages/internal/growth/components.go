package growth

import (
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/approx"
	"github.com/ergocert/ergocert/stages/internal/collocation"
)

// This file sees the cells as a graph, in which each is fed by those that hold the preimages of its nodes.

// restart finds the eigenfunction afresh. The cells may fall into components, of which one feeds another but is not fed back.
// It starts on the one that grows fastest. Among equals it takes the one furthest downstream, since only that has an
// eigenfunction; g is then exactly 0 upstream.
func (e *eigen) restart(tolerance float64) error {
	components := cycles(e.Links)
	if len(components) == 0 {
		e.rate = 0
		return nil
	}
	chosen, fastest := components[0], 0.0
	for i := 0; i < len(components) && len(components) > 1; i++ {
		e.only = components[i]
		e.startOn(e.only, e.only)
		if err := e.iterate(1e-13); err != nil {
			return err
		}
		if e.rate >= fastest*(1-1e-10) {
			chosen, fastest = e.only, max(fastest, e.rate)
		}
	}
	e.only = e.notDoomed()
	e.startOn(chosen, e.only)
	return e.iterate(tolerance)
}

// feed is an entry of the matrix of L on step functions.
type feed struct {
	to, from int32
	weight   float64
}

// startOn sets g to about the step function that grows from a component, within some cells. That is the eigenfunction itself
// if the weights are constant. Steps are cheap here, and a sum over one period removes what the period keeps from settling.
func (e *eigen) startOn(component, within []int) {
	var feeds []feed
	for _, i := range within {
		for _, l := range e.Links[i] {
			if last := len(feeds) - 1; last < 0 || feeds[last].to != int32(i) || feeds[last].from != l.Cell {
				feeds = append(feeds, feed{to: int32(i), from: l.Cell})
			}
			feeds[len(feeds)-1].weight += l.Weight / collocation.NodeCount
		}
	}
	g, sum, next := make([]float64, e.Cells()), make([]float64, e.Cells()), make([]float64, e.Cells())
	for _, i := range component {
		g[i] = 1
	}
	steps := 2 * period(e.Links, component) // twice, as a map near a doubling of its period nearly has that one
	for rate, spent, change := 1.0, 0, 1.0; change > noise && spent < 1<<26 && spent < 4096*steps*len(feeds); spent += 2 * steps * len(feeds) {
		before := slices.Clone(g)
		clear(sum)
		growth := 0.0
		for k := range 2 * steps {
			clear(next)
			for _, f := range feeds {
				next[f.to] += float64(f.weight * g[f.from])
			}
			for i, value := range next {
				if g[i] = value / rate; k >= steps {
					sum[i] += g[i]
				}
			}
			if k == steps-1 {
				growth = total(g, component) / total(before, component)
			}
		}
		if rate *= approx.Pow(growth, 1/float64(steps)); !(rate > 0 && slices.Max(sum) < math.Inf(1)) {
			copy(g, before)
			break
		}
		size := total(sum, component)
		change = 0
		for i := range g {
			g[i] = sum[i] / size
			change = max(change, math.Abs(g[i]-before[i])/(g[i]+0x1p-500)/float64(steps))
		}
	}
	e.g = e.Zero()
	for i, value := range g {
		e.g.On(i)[0] = value
	}
	e.normalise()
}

func total(values []float64, cells []int) (sum float64) {
	for _, i := range cells {
		sum += values[i]
	}
	return sum
}

// period returns the greatest common divisor of the lengths of the cycles in a component.
func period(links [][]collocation.Link, component []int) (divisor int) {
	depth := make([]int, len(links)) // 0 outside the component, and −1 until a cell is reached
	for _, i := range component {
		depth[i] = -1
	}
	depth[component[0]] = 1
	for queue := []int{component[0]}; len(queue) > 0; queue = queue[1:] {
		for _, l := range links[queue[0]] {
			if here := depth[queue[0]] + 1; depth[l.Cell] < 0 {
				depth[l.Cell], queue = here, append(queue, int(l.Cell))
			} else if depth[l.Cell] > 0 {
				for rest := here - depth[l.Cell]; rest != 0; {
					divisor, rest = rest, divisor%rest
				}
			}
		}
	}
	return divisor
}

// notDoomed returns the cells that count. Where a weight is unbounded, g has poles along the orbit of a critical value, which
// no mesh can follow. So it then leaves out the cells from which every point soon escapes, as the proof does.
func (e *eigen) notDoomed() (cells []int) {
	doomed, targets := make([]bool, e.Cells()), make([][][2]int, e.Cells())
	for _, term := range e.op {
		first, last := e.Span(term.Hull())
		for i := first; i <= last && e.hasPoles; i++ {
			from, to := e.Span(term.Image(e.Cell(i)).Widen(0x1p-50))
			targets[i] = append(targets[i], [2]int{from, to})
		}
	}
	counts := func(target [2]int) bool { return slices.Contains(doomed[target[0]:target[1]+1], false) }
	for again := e.hasPoles; again; {
		again = false
		for i := range doomed {
			if !doomed[i] && !slices.ContainsFunc(targets[i], counts) {
				doomed[i], again = true, true
			}
		}
	}
	for i := range doomed {
		if !doomed[i] {
			cells = append(cells, i)
		}
	}
	return cells
}

// cycles returns the strongly connected components of the cells that hold a cycle, each after those that feed it (Tarjan).
func cycles(links [][]collocation.Link) (components [][]int) {
	order, stack := make([]int, len(links)), []int{} // a cell's place in the stack, from 1; past all once it has left
	var visit func(i int) (lowest int)
	visit = func(i int) (lowest int) {
		stack = append(stack, i)
		order[i], lowest = len(stack), math.MaxInt
		for _, l := range links[i] {
			if order[l.Cell] == 0 {
				lowest = min(lowest, visit(int(l.Cell)))
			} else {
				lowest = min(lowest, order[l.Cell])
			}
		}
		if start := order[i] - 1; lowest >= order[i] {
			if lowest == order[i] {
				components = append(components, slices.Clone(stack[start:]))
			}
			for _, j := range stack[start:] {
				order[j] = math.MaxInt
			}
			stack, lowest = stack[:start], math.MaxInt
		}
		return lowest
	}
	for i := range links {
		if order[i] == 0 {
			visit(i)
		}
	}
	return components
}
