package core

import (
	"context"
	"errors"
	"slices"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Mean is the mean of a function φ, in two parts: along x, that of φ(x,½); and across the fibres, that of the rest. The core
// proves the first. For the second, each extension that has a witness offers an enclosure, and all of them hold.
type Mean struct {
	Claim         string
	Phi           mean.Function
	Along, Across mean.Enclosure
	form          formula.Limits // of the values of φ
}

// Total contains the mean.
func (m *Mean) Total() ball.Ball { return m.Along.Add(m.Across.Ball) }

// Mean returns the mean that a claim is about, or nil if it has no enclosure.
func (p *Proved) Mean(claim string) *Mean {
	if i := slices.IndexFunc(p.Means, func(m Mean) bool { return m.Claim == claim }); i >= 0 && p.Means[i].Total().IsFinite() {
		return &p.Means[i]
	}
	return nil
}

// ProveMeans encloses the mean of φ(x,½), for each observable and each exponent (Lemma M1). A mean also lies within the limits
// that the form of its function shows.
func (p *Proved) ProveMeans(ctx context.Context, s *Stage) error {
	// Over a range, the mean of a function of y may be withheld even in format 2.
	leftOut := func(name string, ofY bool) bool {
		return s.WithholdsFrom(3, name) || p.Box != nil && ofY && s.Withholds(name)
	}
	for _, o := range p.Problem.Observables {
		if name := claims.Observable(o.Name); !leftOut(name, o.Formula.HasY()) {
			m := Mean{Claim: name, Phi: p.System.Observable(ctx, o)}
			if m.form = m.Phi.Limits(); o.ByBranch == nil {
				m.form = m.form.Within(o.Formula.Limits(dynamics.Unit.Ball(), dynamics.Unit.Ball()))
			}
			p.proveAlong(ctx, s, m)
		}
	}
	if name := p.Problem.Questions().Exponent(); !leftOut(name, false) {
		p.proveAlong(ctx, s, Mean{Claim: name, Phi: mean.Expansion(p.System)})
	}
	if p.System.HasFibre() && !leftOut(claims.StableExponent, true) {
		p.proveAlong(ctx, s, Mean{Claim: claims.StableExponent, Phi: mean.Contraction(p.System)})
	}
	return nil
}

func (p *Proved) proveAlong(ctx context.Context, s *Stage, m Mean) {
	work.Doing(ctx, m.Claim)
	var err error
	meanOf := p.Marginal.Mean
	if p.MeanOf != nil {
		meanOf = p.MeanOf
	}
	if m.Along, err = meanOf(ctx, m.Phi.AtHalf(), s.Aim(m.Claim)); err == nil {
		if m.Phi.HasY() {
			m.Across.Ball, err = ball.Undefined(), errors.New("the run has no witness for a function of y")
			if p.Kind == draft.Induced {
				err = errors.New("it is the mean of a function of y, which is not proved for a map with neutral or critical points")
			}
		}
		p.Means = append(p.Means, m)
	}
	m.record(s, err)
}

func (m *Mean) record(s *Stage, err error) {
	s.Record(Finding{Name: m.Claim, Proved: formula.LimitsOf(m.Total()), Form: m.form, Budget: m.Along.Budget.Plus(1, m.Across.Budget)}, err)
}

// Across is a way to enclose ∫(φ(x,y) − φ(x,½)) dμ for a mean. It may say why it cannot, or just return an undefined ball.
type Across func(ctx context.Context, claim string, phi mean.Function) (mean.Enclosure, error)

// ProveAcross narrows the mean of each function of y by what one way gives.
func (p *Proved) ProveAcross(ctx context.Context, s *Stage, way Across) error {
	for i := 0; i < len(p.Means) && s.err == nil; i++ {
		m := &p.Means[i]
		if !m.Phi.HasY() {
			continue
		}
		work.Doing(ctx, m.Claim)
		switch next, err := way(ctx, m.Claim, m.Phi); {
		case err == nil && next.IsFinite():
			if m.Across = m.Across.Within(next); !m.Across.IsFinite() {
				s.Disagree(m.Claim)
			}
			m.record(s, nil)
		case err != nil && !m.Across.IsFinite():
			m.record(s, err)
		}
	}
	return s.err
}
