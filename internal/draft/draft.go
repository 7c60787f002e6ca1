// Package draft is all that the stages and the verifier say to each other while a run is being made. A stage hands over a
// witness, and the verifier answers with what it has proved from it; the stage may then refine the witness and ask again.
// The package holds no arithmetic, and no part of a proof.
package draft

import (
	"context"
	"embed"
	"io"
	"math/big"

	"github.com/ergocert/ergocert/certificates"
)

// Code is this package's source, which is part of what decides the bytes of a run.
//
//go:embed *.go
var Code embed.FS

// Caller is an argument that only this module can name. It keeps a function that must be exported out of the public API.
type Caller struct{ _ struct{} }

// Fault is the check that fails when the verifier finds a fault in itself. No other try may hide that.
const Fault = "internal"

// Request starts a draft.
type Request struct {
	Problem  []byte // as the run stores it
	Kind     Kind
	Budget   int       // as in verify.Options
	Progress io.Writer // may be nil
}

// Witness is a stage so far: a certificate that needs no claims and no hashes, and the tables that it names.
type Witness struct {
	*certificates.Certificate
	Table func(name string) (*certificates.Table, error)
}

// Prove is the verifier. It proves a feature of the witness's stage, after those before it that are not yet proved. Asked
// for a feature again, it first forgets that one and all later ones. If it refuses the witness, the error says why.
type Prove func(ctx context.Context, feature Feature, witness Witness) (*Findings, error)

// Findings are all that the verifier has proved so far.
type Findings struct {
	Enclosures map[string]Enclosure // by the name of the claim
	Unproved   map[string]string    // why a quantity that the problem asks for has no enclosure

	Atlas *Atlas // for the kind Induced

	// These say what a witness would have to achieve. They are about the map of the unit interval.
	Drift     float64                                                        // d of Lemma U3; 0 without ranges
	Variation float64                                                        // at least Var f
	Amplify   func(residual float64) float64                                 // the error of a density with this residual; nil until T is proved ergodic
	Branches  *Branches                                                      // of a map that has infinitely many; otherwise nil
	Survey    func(ctx context.Context, claim string, wanted float64) Survey // for the mean of a function of y, and the error wanted of it
}

// Enclosure says that a quantity lies between two numbers.
type Enclosure struct {
	Stage       certificates.Stage
	Lo, Hi      *big.Rat
	Least, Most *big.Rat // what the form of the quantity shows, as 0 for a variance; nil where it shows nothing
	Budget      Budget
}

// Width returns about Hi − Lo.
func (e Enclosure) Width() float64 {
	width, _ := new(big.Rat).Sub(e.Hi, e.Lo).Float64()
	return width
}

// Middle returns the number halfway between the ends.
func (e Enclosure) Middle() *big.Rat {
	sum := new(big.Rat).Add(e.Lo, e.Hi)
	return sum.Quo(sum, big.NewRat(2, 1))
}

// Bound returns about the upper end, and 0 for a claim that the run does not have.
func (e Enclosure) Bound() float64 {
	if e.Hi == nil {
		return 0
	}
	hi, _ := e.Hi.Float64()
	return hi
}
