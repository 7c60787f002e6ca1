package core

import (
	"math/big"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

// Withholds reports whether the run leaves out a claim that it may leave out, and records its reason.
func (s *Stage) Withholds(name string) bool {
	reason, withheld := s.Withheld[name]
	if withheld {
		delete(s.unused, "withheld claim "+name)
		s.proved.Withheld[name] = reason
	}
	return withheld
}

// Hint returns about the upper end of a claim. It may guide the effort of a proof, and nothing else.
func (s *Stage) Hint(name string) float64 {
	_, hi, err := s.Claims[name].Rats()
	if err != nil {
		return 1
	}
	nearest, _ := hi.Float64()
	return nearest
}

// Width is Hint for the width of a claim.
func (s *Stage) Width(name string) float64 {
	lo, hi, err := s.Claims[name].Rats()
	if err != nil {
		return 1
	}
	nearest, _ := hi.Sub(hi, lo).Float64()
	return nearest
}

// Know records that a quantity has been proved to lie within the limits. The check of its claim will use them too.
func (s *Stage) Know(name string, limits formula.Limits) {
	s.known[name] = s.known[name].Within(limits)
}

// Bound checks the claim on a quantity that has been proved to lie in [0, hi]. The detail ends its meaning.
func (s *Stage) Bound(name string, hi float64, detail string) {
	s.Claim(name, formula.Limits{Lo: new(big.Rat), Hi: new(big.Rat).SetFloat64(hi)}, detail)
}

// Enclosure checks the claim on a quantity that has been proved to lie in value, unless err says why it has not.
func (s *Stage) Enclosure(name string, value ball.Ball, err error) {
	if err != nil {
		s.Fail(name, "no enclosure was proved: %v", err)
	}
	s.Claim(name, formula.LimitsOf(value), "")
}

// Claim checks that the stored claim contains, exactly, what has been proved, and records it.
func (s *Stage) Claim(name string, proved formula.Limits, detail string) {
	delete(s.unused, "claim "+name)
	entry, _ := claims.Lookup(name)
	stored, present := s.Claims[name]
	lo, hi, err := stored.Rats()
	finite := proved.Lo != nil && proved.Hi != nil
	switch proved = proved.Within(s.known[name]); {
	case !present:
		s.Fail("claim-missing", "the claim %s is missing", name)
	case err != nil:
		s.Fail("claim-form", "the claim %s: %v", name, err)
	case !finite:
		s.Fail(name, "no finite bound was proved for %s", entry.Meaning)
	case proved.Lo.Cmp(proved.Hi) > 0:
		s.Fail("internal", "two enclosures of %s do not meet, so the verifier has a fault, and says nothing about this run", name)
	case lo.Cmp(proved.Lo) > 0 || proved.Hi.Cmp(hi) > 0:
		digits := max(17, min(len(stored.Hi), 400))
		s.Fail(name, "the verifier's enclosure [%s, %s] does not lie inside the claim [%.400s, %.400s]",
			decimal(proved.Lo, digits), decimal(proved.Hi, digits), stored.Lo, stored.Hi)
	default:
		s.proved.record(name, stored, detail)
	}
}

func decimal(r *big.Rat, digits int) string {
	return new(big.Float).SetPrec(2048).SetRat(r).Text('g', digits)
}
