package sweep

import (
	"bytes"
	"context"
	"errors"
	"maps"
	"math/big"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/runfile"
)

// Setting returns NAME=VALUE for a part, where the value of a range is "CENTRE ± RADIUS".
func Setting(plan certificates.SweepPlan, part certificates.Part) string {
	setting := plan.Parameter + "=" + certificates.FormatRational(part.Centre())
	if part.IsRange() {
		setting += " ± " + certificates.FormatRational(new(big.Rat).Sub(part.Hi, part.Centre()))
	}
	return setting
}

// prove keeps the part's run if it has a good one, and otherwise makes a draft.
func (a *attempt) prove(ctx context.Context, part certificates.Part) (outcome, error) {
	if home := a.path(part.Path); runfile.Exists(home) {
		if o, err := a.examine(ctx, home, part, Proof{}); err != nil || !o.failed() {
			return o, err
		}
		a.unusable = append(a.unusable, part.Path)
	}
	if part.WasHalved(a.hasRun) {
		return outcome{Reason: "it was halved before"}, nil
	}
	proof, err := a.stages.Certify(ctx, Setting(a.Sweep.Plan, part), a.draft(part))
	if err != nil {
		return a.asOutcome(ctx, err)
	}
	o, err := a.examine(ctx, a.draft(part), part, proof)
	o.isDraft = !o.failed()
	return o, err
}

// asOutcome makes a failure of an error that would recur, and passes any other on.
func (a *attempt) asOutcome(ctx context.Context, err error) (outcome, error) {
	if errors.As(err, new(Refused)) {
		a.Budget = a.verifier.Budget
	} else if !errors.As(err, new(Unprovable)) {
		return outcome{}, err
	}
	return outcome{Reason: err.Error()}, ctx.Err()
}

// examine returns the claims of the run in dir if that is a whole run of the part's problem, and passes the verifier. That is
// not asked again if proof is about the very same bytes.
func (a *attempt) examine(ctx context.Context, dir string, part certificates.Part, proof Proof) (outcome, error) {
	problem, err := a.stages.Problem(Setting(a.Sweep.Plan, part))
	if err != nil {
		return a.asOutcome(ctx, err)
	}
	run, err := certificates.OpenContext(ctx, dir)
	if err != nil {
		return outcome{Reason: "the run cannot be read: " + err.Error()}, ctx.Err()
	}
	defer run.Close()
	if !bytes.Equal(run.Problem(), problem) || !slices.Contains(run.Stages(), certificates.Dimension) {
		return outcome{Reason: "the run is not a whole one of this problem"}, nil
	}
	o, withheld := outcome{Checksum: run.Checksum(certificates.SumsPath), Claims: map[string]certificates.Claim{}}, map[string]string{}
	for _, stage := range run.Stages() {
		certificate, _ := run.Certificate(stage)
		maps.Copy(o.Claims, certificate.Claims)
		maps.Copy(withheld, certificate.Withheld)
		o.Missing += len(certificate.Remarks.Missing)
	}
	o.Reason = WithheldReason(withheld)
	if proof.Checksum == o.Checksum {
		o.Claims = proof.Claims
	} else if a.verifier.Prove != nil {
		if o.Claims, err = a.verifier.Prove(ctx, run); err != nil {
			return a.asOutcome(ctx, Refusal(err))
		}
	}
	return o, nil
}

// WithheldReason is the text of the column "reason" for a run that withholds some claims.
func WithheldReason(withheld map[string]string) string {
	var reasons []string
	for _, name := range slices.Sorted(maps.Keys(withheld)) {
		reasons = append(reasons, name+" is withheld: "+withheld[name])
	}
	return strings.Join(reasons, "; ")
}
