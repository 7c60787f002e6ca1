// Package core proves the claims that every run has, from the density of T to the dimension, and holds what has been
// proved so far. The extensions import it, and it imports none of them; package verify says in which order they run.
//
// A stage is proved in two parts. First the steps read its witnesses and record findings: the verifier's own enclosures.
// Then Accept checks that each stored claim contains the finding of its name.
package core

import (
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/mixing"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/transfer"
)

// Proved is what has been proved about a run so far.
type Proved struct {
	Problem *problem.Problem
	Kind    draft.Kind
	System  *dynamics.System // for a kind other than Expanding, nil until a step sets it

	// With ranges, System stands for every map in a box. Matrices and residuals are then those of its centre, whose operator
	// L_0 has ‖(L_p − L_0)g‖ ≤ Drift·Var g. For one map, Box is nil, Centre is System, and Drift is 0.
	Box    Box
	Centre *dynamics.System
	Drift  ball.Upper

	Step Step // with noise, the operator that takes the place of L; otherwise nil
	// With infinitely many branches System has only the first few, and Tails takes the place of transfer.Residual; otherwise it is nil.
	Tails func(ctx context.Context, e transfer.Equation, goal float64) (ball.Upper, error)

	// The stage measure proves these, about the conjugate map of the unit square.
	Inequalities []mixing.Inequality // by iterate; the first has the iterate 1, and the last A < 1
	Amplifiers   Amplifiers          // any one proves that T has only one invariant density, f
	Mixing       bool
	Density      *piecewise.Function // f̃
	Marginal     mean.Marginal
	// MeanOf takes the place of Marginal.Mean, for a density that is not stored as one piecewise polynomial.
	MeanOf func(ctx context.Context, phi mean.Function, aim float64) (mean.Enclosure, error)

	Means    []Mean    // of the observables and the exponents that are not withheld
	Findings []Finding // in the order of their proofs
	used     map[part]bool

	// The theorem.
	Scope               string // for which values of the parameters all this holds; "" if each has one
	Claims              map[string]certificates.Claim
	Statements          []Statement
	Withheld            map[string]string
	Hypotheses, Trusted []string // beside the standing ones
}

// Box carries bounds from the centre of the ranges to every map in them.
type Box interface {
	// Extend turns an Amplifier for the centre into one for the box.
	Extend(Amplifier) (Amplifier, error)
	// Residual bounds ‖L_0f̃ − f̃‖ and ‖(L_p − L_0)f̃‖. The aim, for their sum, sets the effort.
	Residual(ctx context.Context, aim float64) (atCentre, moved ball.Upper, err error)
}

// Step bounds ‖P·from − to‖, for an operator P that is no sum over inverse branches. The goal sets the effort.
type Step func(ctx context.Context, from, to *piecewise.Function, goal float64) (ball.Upper, error)

// Statement says what a claim's interval contains.
type Statement struct{ Name, Meaning string }

// Amplifier turns a residual into an error.
type Amplifier interface {
	// Error bounds ‖e‖, for any e of mean 0 with Var e ≤ variation and ‖Le − e‖ ≤ residual.
	Error(variation, residual ball.Upper) ball.Upper
}

// Amplifiers is the Amplifier that takes the least of several bounds.
type Amplifiers []Amplifier

// Error is that of Amplifier.
func (all Amplifiers) Error(variation, residual ball.Upper) ball.Upper {
	least := ball.Unbounded()
	for _, a := range all {
		least = least.Min(a.Error(variation, residual))
	}
	return least
}

// AddAmplifier takes an Amplifier for the map Centre.
func (p *Proved) AddAmplifier(a Amplifier) (err error) {
	if p.Box != nil {
		if a, err = p.Box.Extend(a); err != nil {
			return err
		}
	}
	p.Amplifiers = append(p.Amplifiers, a)
	return nil
}

// New starts the proof of a run, whose problem has been read and has the standing hypotheses.
func New(p *problem.Problem, s *dynamics.System) *Proved {
	proved := &Proved{Problem: p, System: s, Centre: s, used: map[part]bool{}, Claims: map[string]certificates.Claim{}, Withheld: map[string]string{}}
	var names []string
	for _, r := range p.Ranges {
		names = append(names, r.Name)
		proved.Scope = "for every value of " + strings.Join(names, " and of ") + " in its closed range"
	}
	return proved
}

// Copy returns the proof as it stands, which further steps on p do not change.
func (p *Proved) Copy() Proved {
	c := *p
	c.Amplifiers, c.Means, c.Findings, c.used = slices.Clone(p.Amplifiers), slices.Clone(p.Means), slices.Clone(p.Findings), maps.Clone(p.used)
	c.Hypotheses, c.Trusted = slices.Clone(p.Hypotheses), slices.Clone(p.Trusted)
	return c
}
