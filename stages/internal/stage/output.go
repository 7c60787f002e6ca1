package stage

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// Output is what the search for a feature has found. It makes no claim: claims come from the verifier.
type Output struct {
	// The witness.
	Tables   []certificates.Table
	Settings map[string]int64
	Aims     map[string]float64 // by claim, the bound towards which the verifier is to work
	Withheld map[string]string  // why a claim is not to be made

	// Sharpness is, for a claim that is wide but whose ends are sharp, the width as if for which they are rounded.
	Sharpness map[string]float64

	// The second proof. A claim holds both the verifier's enclosure and the one here, unless Sharper names it: it then rests
	// on a witness for which the stages have no proof, and the two need only meet.
	Second  map[string]interval.Interval
	Sharper []string
	Mixing  *Mixing

	// The remarks.
	Missing   []string                // the withheld claims whose lack is a failure
	Reasons   map[string]string       // why a claim cannot be proved, should the verifier prove nothing of it
	Levers    map[draft.Source]string // the key that shrinks an error, where it is not the usual one
	Limit     string                  // what kept the density from being sharper
	Estimates map[string]string
	Notes     []string
}

// Mixing is what the stages' own proof says of the transfer operator on the unit interval.
type Mixing struct {
	Variation float64                                   // at least Var f
	Cause     string                                    // why that is as large as it is, for a message
	Error     func(variation, residual float64) float64 // Lemma D6; nil unless T is proved to mix
}

// NewOutput returns an Output with these tables, whose maps are ready for use.
func NewOutput(tables ...certificates.Table) *Output {
	return &Output{
		Tables: tables, Settings: map[string]int64{}, Aims: map[string]float64{}, Withheld: map[string]string{},
		Second: map[string]interval.Interval{}, Reasons: map[string]string{}, Levers: map[draft.Source]string{}, Estimates: map[string]string{},
		Sharpness: map[string]float64{},
	}
}

// Bound adds to the second proof that a quantity lies in [0, hi].
func (o *Output) Bound(name string, hi float64) { o.Second[name] = interval.Interval{Hi: hi} }

// Miss withholds a claim that the problem asks for.
func (o *Output) Miss(name, reason string) {
	o.Withheld[name], o.Missing = reason, append(o.Missing, name)
}

// Notef adds a note.
func (o *Output) Notef(format string, arguments ...any) {
	o.Notes = append(o.Notes, fmt.Sprintf(format, arguments...))
}

// Table returns the table of a name, or nil.
func (o *Output) Table(name string) *certificates.Table {
	if i := slices.IndexFunc(o.Tables, func(t certificates.Table) bool { return t.Name == name }); i >= 0 {
		return &o.Tables[i]
	}
	return nil
}

// Join returns all that some features have found. The later ones prevail, and nil stands for nothing.
func Join(parts ...*Output) *Output {
	all := NewOutput()
	for _, o := range parts {
		if o == nil {
			continue
		}
		all.Tables, all.Notes = append(all.Tables, o.Tables...), append(all.Notes, o.Notes...)
		all.Sharper, all.Missing = append(all.Sharper, o.Sharper...), append(all.Missing, o.Missing...)
		all.Mixing, all.Limit = cmp.Or(o.Mixing, all.Mixing), cmp.Or(o.Limit, all.Limit)
		maps.Copy(all.Settings, o.Settings)
		maps.Copy(all.Sharpness, o.Sharpness)
		maps.Copy(all.Aims, o.Aims)
		maps.Copy(all.Withheld, o.Withheld)
		maps.Copy(all.Second, o.Second)
		maps.Copy(all.Reasons, o.Reasons)
		maps.Copy(all.Levers, o.Levers)
		maps.Copy(all.Estimates, o.Estimates)
	}
	return all
}

// RangesLimit is the Limit of a problem with ranges.
const RangesLimit = "the width of the ranges, with which it shrinks, and by 64-bit floats, beyond which a run with ranges does not go"
