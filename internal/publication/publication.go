// Package publication holds the plain data from which a report is made.
package publication

import "github.com/ergocert/ergocert/certificates"

// Theorem is all that the verifier says of a run or of a sweep.
type Theorem struct {
	Name                     string
	Map, Hypotheses, Trusted []string
	Claims                   map[string]certificates.Claim
	Meanings                 map[string]string // of the claims, with such details as the n of an inequality
	Withheld                 map[string]string
}

// Verified is a run with what the verifier has just proved about it.
type Verified struct {
	Theorem
	Files *certificates.Run
}

// Sweep is a sweep whose runs the verifier has just checked. Its claims are the hulls of those that all proved values make.
type Sweep struct {
	Theorem
	Parameter    string
	Scope        string // for which values the theorem holds, in words
	Problem      []byte // of one value that is proved
	Values       []SweepValue
	FibresDiffer bool // the fibre of Problem is not that of every value
}

// SweepValue is one value of the parameter, or one closed range of values. If it is not proved it has no claims.
type SweepValue struct {
	Exact    string  // as it is shown
	From, To float64 // equal for one value
	Claims   map[string]certificates.Claim
	Reason   string // why it is not proved, or why a claim is withheld
}

// Material is what the stages' arithmetic adds to a report. No claim rests on it.
type Material struct {
	Frame  Frame
	Graph  []Piece // the stretches on which T is continuous
	Pieces []Piece // those on which it is monotone; nil unless the map expands or has an attractor to draw
	Noise  *Noise  // nil if there is none

	Escapes   []Range   // for an open map, the points that do not survive one step
	Survivors [][]Range // and for n from 1 on, those that survive n steps

	Density        *Piecewise // nil if none is claimed
	Unbounded      bool       // the density may have poles
	Eigenfunctions []Eigenfunction

	Comparison *Comparison // nil except for the paper's map
}

// HasAttractor reports whether there is an attractor in the plane to draw.
func (m *Material) HasAttractor() bool { return len(m.Pieces) > 0 && m.Pieces[0].G != nil }

// Support is positive where orbits stay: it is the density, or 1 if there is none.
func (m *Material) Support(x float64) float64 {
	if m.Density == nil {
		return 1
	}
	return m.Density.At(x)
}

// Noise is the band round T(x) in which the next point lies: always, or for Gaussian noise 19 times in 20.
type Noise struct {
	Range
	Gaussian, Wraps bool
}

// Eigenfunction is the witness of a growth rate.
type Eigenfunction struct {
	Claim string
	*Piecewise
}

// Frame is the user's rectangle. Pieces and witnesses are on the unit square.
type Frame struct{ X, Y Axis }

// Axis is the user's interval [Origin, Origin + Length].
type Axis struct{ Origin, Length float64 }

// At returns the user's coordinate of a point of [0,1].
func (a Axis) At(u float64) float64 { return a.Origin + float64(a.Length*u) }

// Piece is the map, in floating point, on an interval where T is continuous. Within rounding of a singular end a value
// may be NaN.
type Piece struct {
	Lo, Hi   float64
	T, Slope func(x float64) float64
	Preimage func(t float64) (x float64, found bool)
	G        func(x, y float64) float64 // nil for a map of the interval
}

// Comparison is the paper's figures, by their keys in data/published.toml, and those that the run has the data to recompute.
type Comparison struct {
	Published  map[string]string
	Recomputed map[string]Range
}

// Range contains a quantity. An end that is not finite says nothing.
type Range struct{ Lo, Hi float64 }
