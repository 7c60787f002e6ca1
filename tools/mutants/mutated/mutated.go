// Package mutated switches on one of the changes that the command mutants has compiled into a test binary.
package mutated

import (
	"fmt"
	"os"
	"strconv"
	"sync"
	"unsafe"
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
func Term[T comparable](id int, term T) (zero T) {
	if term != zero && On(id) {
		return zero
	}
	return term
}

// L and U are the verifier's lower and upper bounds, which this package cannot import.
type (
	ends[L, U any] interface {
		Lo() L
		Hi() U
	}
	sizes[L, U any] interface {
		Mig() L
		Mag() U
	}
)

// forge passes off one kind of bound as the other. Each is a struct of one float.
func forge[To, From any](bound From) To { return *(*To)(unsafe.Pointer(&bound)) }

// Lo returns the lower end, or the upper.
func Lo[L, U any, T ends[L, U]](id int, a T) L {
	if On(id) {
		return forge[L](a.Hi())
	}
	return a.Lo()
}

// Hi returns the upper end, or the lower.
func Hi[L, U any, T ends[L, U]](id int, a T) U {
	if On(id) {
		return forge[U](a.Lo())
	}
	return a.Hi()
}

// Mig returns the least size, or the greatest.
func Mig[L, U any, T sizes[L, U]](id int, a T) L {
	if On(id) {
		return forge[L](a.Mag())
	}
	return a.Mig()
}

// Mag returns the greatest size, or the least.
func Mag[L, U any, T sizes[L, U]](id int, a T) U {
	if On(id) {
		return forge[U](a.Mig())
	}
	return a.Mag()
}
