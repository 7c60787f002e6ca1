package exact

import (
	"strings"

	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Parameter is a symbol for every number in an interval. Whatever is decided about it holds for each of them.
func Parameter(name string, values interval.Interval) Number {
	return opaque("$"+name, values, "parameter")
}

// HasParameter reports whether the canonical form of n holds a Parameter.
func (n Number) HasParameter() bool { return strings.Contains(n.String(), "$") }

const solutionName = "solution()"

// Solution is a symbol for the solution of an equation, which lies in the interval. All equations have the same symbol, so
// a number that holds it must pass through WithoutSolution before it meets one from another equation.
func Solution(at interval.Interval) Number { return opaque(solutionName, at, "parameter") }

// WithoutSolution is n, but known by its enclosure alone if it holds a Solution.
func (n Number) WithoutSolution() Number {
	if strings.Contains(n.String(), solutionName) {
		return Within(n.enclosure)
	}
	return n
}
