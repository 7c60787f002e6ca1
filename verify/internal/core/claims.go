package core

import (
	"iter"
	"maps"
	"math/big"
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

// Accept checks that the claims of a certificate contain, exactly, the findings of its stage, and adds them to the theorem.
// Whatever else the certificate holds, and the proof did not use, is unknown and an error.
func (p *Proved) Accept(c *certificates.Certificate) error {
	for _, f := range p.Findings {
		_, withheld := c.Withheld[f.Name]
		switch {
		case f.Stage != c.Stage || f.Failure != nil && withheld:
			continue
		case f.Failure != nil:
			return f.Failure
		}
		if err := f.check(c.Claims); err != nil {
			return err
		}
		p.record(f.Name, c.Claims[f.Name], f.Detail)
	}
	var unknown []string
	for kind, names := range map[string]iter.Seq[string]{
		settingPart: maps.Keys(c.Settings), aimPart: maps.Keys(c.Aims), withheldPart: maps.Keys(c.Withheld), filePart: maps.Keys(c.Files),
	} {
		for name := range names {
			if !p.used[part{c.Stage, kind, name}] {
				unknown = append(unknown, kind+" "+name)
			}
		}
	}
	for name := range c.Claims {
		_, withheld := c.Withheld[name]
		if f := p.Found(name); f == nil || f.Stage != c.Stage {
			unknown = append(unknown, "claim "+name)
		} else if withheld {
			unknown = append(unknown, withheldPart+" "+name)
		}
	}
	if len(unknown) > 0 {
		return proof.Fail("unknown", "this verifier does not know the %.100s for this problem in format %d", slices.Min(unknown), c.Format)
	}
	maps.Copy(p.Withheld, c.Withheld)
	return nil
}

// check proves the stored claim from the finding.
func (f *Finding) check(made map[string]certificates.Claim) error {
	stored, present := made[f.Name]
	switch lo, hi, err := stored.Rats(); {
	case !present:
		return proof.Fail("claim-missing", "the claim %s is missing", f.Name)
	case err != nil || lo.Cmp(f.Proved.Lo) > 0 || f.Proved.Hi.Cmp(hi) > 0: // the reader has refused a claim that is no number
		digits := max(17, min(len(stored.Hi), 400))
		return proof.Fail(f.Name, "the verifier's enclosure [%s, %s] does not lie inside the claim [%.400s, %.400s]",
			decimal(f.Proved.Lo, digits), decimal(f.Proved.Hi, digits), stored.Lo, stored.Hi)
	}
	return nil
}

func decimal(r *big.Rat, digits int) string {
	return new(big.Float).SetPrec(2048).SetRat(r).Text('g', digits)
}

func (p *Proved) record(name string, claim certificates.Claim, detail string) {
	entry, _ := claims.Lookup(name)
	if p.Problem.Noise != nil {
		entry = entry.WithNoise()
	}
	p.Claims[name] = claim
	p.Statements = append(p.Statements, Statement{name, entry.Meaning + detail})
}
