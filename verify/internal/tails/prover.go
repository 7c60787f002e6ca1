package tails

import (
	"context"
	"fmt"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/mixing"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/spectra"
	"github.com/ergocert/ergocert/verify/internal/work"
)

const (
	maxDepth = 24

	structure = "T maps its interval into itself, and has infinitely many branches, which pile up on %s. It is twice differentiable and " +
		"monotone on each, and its iterate T^%d expands."
	rychlik = "A Lasota-Yorke inequality with A < 1 gives an invariant density of bounded variation, for countably many branches too (Rychlik, 1983)."
)

// Prover holds the steps for a map with infinitely many branches.
type Prover struct {
	*core.Proved
	Map *Map // nil until ProveMap has found it

	ofDigit map[string]ball.Ball // by name, the mean of each observable that holds the digit, if it is proved
	precise *spectra.Series      // the density to many digits, or nil
}

// ProveMap proves the hypotheses on the pieces and the tails, and the Lasota-Yorke inequalities (Lemma J5).
func (p *Prover) ProveMap(ctx context.Context, s *core.Stage) (err error) {
	depth := s.Setting("tail_depth", maxDepth, 0)
	if s.Err() != nil {
		return s.Err()
	}
	work.Doing(ctx, "the branches")
	if p.Map, err = New(ctx, p.Problem, depth); err != nil {
		p.Map = nil
		return proof.Fail("tail-hypotheses", "%v", err)
	}
	p.System, p.Centre, p.Tails = p.Map.System, p.Map.System, p.Map.Residual
	work.Doing(ctx, "the Lasota-Yorke inequality")
	var bounds []mixing.Tail
	for _, t := range p.Map.Tails {
		bounds = append(bounds, t.bounds())
	}
	if p.Inequalities, err = mixing.WithTails(ctx, p.System, bounds); err != nil {
		return err
	}
	sides := "one side of a point"
	if len(bounds) > 1 {
		sides = fmt.Sprint(len(bounds), " sides of points")
	}
	p.Hypotheses, p.Trusted = append(p.Hypotheses, fmt.Sprintf(structure, sides, p.Main().Iterate)), append(p.Trusted, rychlik)
	if p.Problem.HasFibre() {
		p.Hypotheses = append(p.Hypotheses, "All the claims are about T alone. Nothing is proved about G.")
	}
	return p.RecordLasotaYorke(s)
}

// ProveMixing proves a rate of mixing and an amplifier, from the coarse matrix of Lemma J6.
func (p *Prover) ProveMixing(ctx context.Context, s *core.Stage) error {
	p.Hypotheses = append(p.Hypotheses, "T has exactly one invariant density f, and is mixing.")
	return p.ProveDecay(ctx, s, p.Map.drift(), func(grid proof.Grid, powers int) ([]ball.Upper, error) {
		overlaps, err := p.Map.overlaps(ctx, grid.Mesh())
		if err != nil {
			return nil, err
		}
		return mixing.NormsOf(ctx, overlaps, grid, powers)
	})
}

// ProveMeans encloses the mean of each observable of x, and the exponent (Lemma J7).
func (p *Prover) ProveMeans(ctx context.Context, s *core.Stage) error {
	p.ofDigit, p.Marginal.Blurred = map[string]ball.Ball{}, len(p.Problem.Ranges) > 0
	for _, o := range p.Problem.Observables {
		if name := claims.Observable(o.Name); !o.Formula.HasY() && !s.Withholds(name) {
			phi, err := p.Map.observable(ctx, o, asParts)
			if average := p.proveMean(ctx, s, name, phi, err); len(phi.terms) > 0 && p.Found(name) != nil {
				p.ofDigit[o.Name] = average
			}
		}
	}
	if !s.Withholds(claims.UnstableExponent) {
		p.proveMean(ctx, s, claims.UnstableExponent, p.Map.expansion(ctx), nil)
	}
	return nil
}

// proveMean records a mean, or why there is none. Later steps of the core see only the functions that are made of parts.
func (p *Prover) proveMean(ctx context.Context, s *core.Stage, claim string, phi function, err error) ball.Ball {
	work.Doing(ctx, claim)
	m := core.Mean{Claim: claim, Phi: phi.parts}
	if err == nil {
		m.Along, err = phi.mean(ctx, &p.Marginal, p.Density, s.Aim(claim))
	}
	if err == nil && len(phi.terms) == 0 {
		p.Means = append(p.Means, m)
	}
	s.Record(core.Finding{Name: claim, Proved: formula.LimitsOf(m.Total()), Budget: m.Along.Budget}, err)
	return m.Total()
}
