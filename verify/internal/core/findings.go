package core

import (
	"errors"
	"math/big"
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

// Finding is what the steps have proved about the quantity of one claim.
type Finding struct {
	Stage   certificates.Stage
	Name    string
	Detail  string         // ends the meaning of the claim
	Proved  formula.Limits // finite, and within Form, unless there is a Failure
	Form    formula.Limits // what the form of the quantity shows
	Failure *proof.Failure // why nothing is proved; the claim must then be withheld
	Budget  draft.Budget
}

// Found returns the finding on a claim, or nil if it has no enclosure.
func (p *Proved) Found(name string) *Finding {
	if i := p.place(name); i >= 0 && p.Findings[i].Failure == nil {
		return &p.Findings[i]
	}
	return nil
}

func (p *Proved) place(name string) int {
	return slices.IndexFunc(p.Findings, func(f Finding) bool { return f.Name == name })
}

// Record adds a finding, in the place of an earlier one on the same claim. If err says why there is no enclosure, or the
// enclosure is not finite, it records that instead.
func (s *Stage) Record(f Finding, err error) {
	entry, _ := claims.Lookup(f.Name)
	if f.Stage = s.Stage; err == nil && (f.Proved.Lo == nil || f.Proved.Hi == nil) {
		err = errors.New("no finite bound was proved for " + entry.Meaning)
	}
	if err != nil {
		if !errors.As(err, &f.Failure) {
			f.Failure = &proof.Failure{Check: f.Name, Cause: err.Error()}
		}
	} else if f.Proved = f.Proved.Within(f.Form); f.Proved.Lo.Cmp(f.Proved.Hi) > 0 {
		s.Disagree(f.Name)
	}
	if i := s.proved.place(f.Name); i >= 0 {
		s.proved.Findings[i] = f
	} else {
		s.proved.Findings = append(s.proved.Findings, f)
	}
}

// Disagree reports that two enclosures of one quantity have no point in common.
func (s *Stage) Disagree(name string) {
	s.Fail(draft.Fault, "two enclosures of %s do not meet, so the verifier has a fault, and says nothing about this run", name)
}

// Bound records that a quantity lies in [0, hi]. Later steps build on bounds, so one that is not finite ends the proof.
func (s *Stage) Bound(name string, hi ball.Upper, detail string, budget ...draft.Term) {
	s.Record(Finding{Name: name, Detail: detail, Proved: formula.Limits{Lo: new(big.Rat), Hi: new(big.Rat).SetFloat64(hi.Float())}, Budget: budget}, nil)
	if f := s.proved.Findings[s.proved.place(name)]; f.Failure != nil {
		s.Fail(name, "%s", f.Failure.Cause)
	}
}

// Narrow intersects the enclosure of a quantity, if it has one, with further limits that have been proved of it.
func (s *Stage) Narrow(name string, limits formula.Limits, budget draft.Budget) {
	if f := s.proved.Found(name); f != nil && limits.Lo != nil && limits.Hi != nil {
		narrowed := *f
		if narrowed.Proved = f.Proved.Within(limits); width(limits).Cmp(width(f.Proved)) < 0 {
			narrowed.Budget = budget
		}
		s.Record(narrowed, nil)
	}
}

func width(l formula.Limits) *big.Rat { return new(big.Rat).Sub(l.Hi, l.Lo) }

// Rename gives a finding, and the aim that it had, the name of another claim.
func (s *Stage) Rename(from, to string) {
	if s.proved.used[part{s.Stage, aimPart, from}] {
		s.use(aimPart, to)
	}
	s.proved.Found(from).Name = to
}
