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
