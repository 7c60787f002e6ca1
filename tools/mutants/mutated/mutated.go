// Package mutated switches on one of the changes that the command mutants has compiled into a test binary.
package mutated

import (
	"fmt"
	"os"
	"strconv"
	"sync"
)

// Variable is the environment variable that holds the number of the change to make, from 1. Without it nothing
// changes, and each change that would have had its turn prints Reached and its number, once.
const (
	Variable = "ERGOCERT_MUTANT"
	Reached  = "reached mutant "
)

var (
	active, _ = strconv.Atoi(os.Getenv(Variable))
	printed   [1 << 13]sync.Once
)

// On reports whether the change is to be made.
func On(id int) bool {
	if active == 0 {
		printed[id].Do(func() { fmt.Fprintf(os.Stderr, "%s%d\n", Reached, id) })
	}
	return id == active
}

// Pick returns the original, or its replacement.
func Pick[T any](id int, original, replacement T) T {
	if On(id) {
		return replacement
	}
	return original
}

// Term returns a term of an error bound, or drops it.
func Term(id int, term float64) float64 {
	if term > 0 && On(id) {
		return 0
	}
	return term
}

type ends interface {
	Lo() float64
	Hi() float64
}

type sizes interface {
	Mig() float64
	Mag() float64
}

// Lo returns the lower end, or the upper.
func Lo[T ends](id int, a T) float64 {
	if On(id) {
		return a.Hi()
	}
	return a.Lo()
}

// Hi returns the upper end, or the lower.
func Hi[T ends](id int, a T) float64 {
	if On(id) {
		return a.Lo()
	}
	return a.Hi()
}

// Mig returns the least size, or the greatest.
func Mig[T sizes](id int, a T) float64 {
	if On(id) {
		return a.Mag()
	}
	return a.Mig()
}

// Mag returns the greatest size, or the least.
func Mag[T sizes](id int, a T) float64 {
	if On(id) {
		return a.Mig()
	}
	return a.Mag()
}
