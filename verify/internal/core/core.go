// Package core proves the claims that every run has, from the density of T to the dimension, and holds what has been
// proved so far. The extensions import it, and it imports none of them; package verify says in which order they run.
package core

import (
	"math"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/mixing"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/problem"
)

// Proved is what has been proved about a run so far.
type Proved struct {
	run     *certificates.Run
	Problem *problem.Problem
	System  *dynamics.System

	// The stage measure proves these, about the conjugate map of the unit square.
	Inequalities []mixing.Inequality // by iterate; the first has the iterate 1, and the last A < 1
	Amplifiers   Amplifiers          // any one proves that T has only one invariant density, f
	Mixing       bool
	Density      *piecewise.Function // f̃
	Marginal     mean.Marginal

	// Across holds the ways to enclose the part of a mean that depends on y.
	Across []mean.Across
	// Means holds an enclosure of the mean of each observable, by its name.
	Means map[string]ball.Ball

	Scope               string // for which values of the parameters all this holds; "" if each has one
	Claims              map[string]certificates.Claim
	Statements          []Statement
	Withheld            map[string]string
	Hypotheses, Trusted []string // beside the standing ones
}

// Statement says what a claim's interval contains.
type Statement struct{ Name, Meaning string }

// Amplifier turns a residual into an error.
type Amplifier interface {
	// Error bounds ‖e‖, for any e of mean 0 with Var e ≤ variation and ‖Le − e‖ ≤ residual.
	Error(variation, residual float64) float64
}

// Amplifiers is the Amplifier that takes the least of several bounds.
type Amplifiers []Amplifier

// Error is that of Amplifier.
func (all Amplifiers) Error(variation, residual float64) float64 {
	least := math.Inf(1)
	for _, a := range all {
		least = min(least, a.Error(variation, residual))
	}
	return least
}

// New starts the proof of a run, whose problem has been read and has the standing hypotheses.
func New(run *certificates.Run, p *problem.Problem, s *dynamics.System) *Proved {
	return &Proved{
		run: run, Problem: p, System: s,
		Means: map[string]ball.Ball{}, Claims: map[string]certificates.Claim{}, Withheld: map[string]string{},
	}
}

func (p *Proved) record(name string, claim certificates.Claim, detail string) {
	entry, _ := claims.Lookup(name)
	p.Claims[name] = claim
	p.Statements = append(p.Statements, Statement{name, entry.Meaning + detail})
}
