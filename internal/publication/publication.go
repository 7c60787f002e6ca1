// Package publication holds the plain data from which a report is made.
package publication

import "github.com/ergocert/ergocert/certificates"

// Verified is a run with what the verifier has just proved about it.
type Verified struct {
	Files               *certificates.Run
	Statements          []Statement
	Hypotheses, Trusted []string
	Withheld            map[string]string
}

// Statement is a verified claim with its meaning in words.
type Statement struct {
	Name, Meaning string
	Claim         certificates.Claim
}

// Sweep is a sweep whose runs the verifier has just checked.
type Sweep struct {
	Parameter string
	Problem   []byte // of one value that is proved; nil if none is
	Trusted   []string
	Values    []SweepValue
}

// SweepValue is one value of the parameter. If it is not proved it has no claims.
type SweepValue struct {
	Exact   string
	Nearest float64
	Claims  map[string]certificates.Claim
	Reason  string
}

// Material is what the stages' arithmetic adds to a report. No claim rests on it.
type Material struct {
	Curves     []Curve
	Comparison []Row             // nil except for the paper's map
	Published  map[string]string // the paper's figures, by key; nil except for its map
}

// Curve samples one piece of the map: T(X[i]) and, if there is a G, G(X[i],0) and G(X[i],1).
type Curve struct{ X, T, Bottom, Top []float64 }

// Verdict says how a published figure stands to ours.
type Verdict string

// The verdicts, which docs/comparison.md defines.
const (
	Reproduced   Verdict = "reproduced"
	Improved     Verdict = "improved"
	NotReached   Verdict = "not reached"
	Contradicted Verdict = "contradicted"
)

// Value is a bound (Hi alone), an enclosure (Lo and Hi), an estimate (About), or nothing. All are decimals.
type Value struct{ Lo, Hi, About string }

// Row is one figure of the paper.
type Row struct {
	Quantity, LaTeX              string
	Published, Recomputed, Claim Value
	Verdict                      Verdict
}
