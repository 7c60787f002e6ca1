package core

import (
	"context"

	"github.com/ergocert/ergocert/internal/draft"
)

// RequireKind checks that the stage measure states the kind of system for which the steps are taken, and that the problem
// allows it. Noise and holes change what the claims mean. Otherwise the kind only chooses a proof, which has its own hypotheses.
func (p *Proved) RequireKind(_ context.Context, s *Stage) error {
	if (p.Problem.Noise != nil) != (p.Kind == draft.Noisy) || p.Problem.Open && p.Kind != draft.Bare {
		s.Fail("kind", "the setting %s is %d, which does not fit the problem", draft.KindSetting, p.Kind)
	} else if p.Kind != draft.Expanding {
		s.Setting(draft.KindSetting, int(draft.LastKind), int(p.Kind))
	}
	return s.err
}

// RequireAnswers checks that a run withholds each claim that its problem asks for and no step has looked at. The steps of
// earlier formats see to that themselves.
func (p *Proved) RequireAnswers(_ context.Context, s *Stage) error {
	for _, name := range p.Problem.Questions().All() {
		if s.Format >= 3 && p.place(name) < 0 && !s.Withholds(name) {
			s.Fail("claim-missing", "the claim %s is neither proved nor withheld", name)
		}
	}
	return s.err
}

// What a run states, and what it quotes, when it lifts the density of T to a measure of F.
const (
	FibreHypothesis = "G maps each fibre into the range of y and contracts it uniformly, and ∂G/∂y is not 0."
	LiftTheorem     = "An ergodic density of T lifts to exactly one invariant measure of F, which is ergodic and physical (see Araújo, Galatolo and Pacifico, 2014)."
)
