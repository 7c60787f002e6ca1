package growth

import (
	"math"
	"slices"

	"github.com/ergocert/ergocert/stages/internal/collocation"
)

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
		e.startOn(e.only)
		if err := e.iterate(1e-13); err != nil {
			return err
		}
		if e.rate >= fastest*(1-1e-10) {
			chosen, fastest = e.only, max(fastest, e.rate)
		}
	}
	e.only = nil
	e.startOn(chosen)
	return e.iterate(tolerance)
}

func (e *eigen) startOn(cells []int) {
	e.g = e.Zero()
	for _, i := range cells {
		e.g.On(i)[0] = 1
	}
	e.normalise()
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
