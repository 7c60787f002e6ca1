package draft

import "context"

// Branches is a map with infinitely many branches, in floats, as the verifier has divided it into pieces and tails. It is for the
// search alone.
type Branches struct {
	// Preimages returns those of t in the pieces.
	Preimages func(t float64) []Preimage
	// Image returns T(x) and 1/|T′(x)|.
	Image func(x float64) (t, weight float64)
	Ends  []float64 // the images of the ends of the branches
	Tails []Tail

	// With returns the same, with the values of an observable in the preimages; or nil if it cannot be summed over the tails.
	With func(ctx context.Context, observable string) *Branches
	// HoldsDigit reports whether an observable, whose mean is proved, jumps at the cuts of a tail.
	HoldsDigit func(observable string) bool
}

// Preimage is a point, with the size of the slope of the inverse branch that leads to it, and the value there of any observable.
type Preimage struct{ X, Weight, Value float64 }

// Tail is the branches whose digits are at least First, beside a point. On each, T is one function U of the phase, which runs from
// 0 to 1.
type Tail struct {
	Point, Side, First float64
	// Cut returns the distance from the point at which the branches from the digit n on begin.
	Cut func(n float64) float64
	// Branch returns the inverse of the phase for a digit, which may be any real number.
	Branch func(n float64) func(phase float64) Preimage
	// Phases returns the preimages of t under U.
	Phases func(t float64) []Preimage
}
