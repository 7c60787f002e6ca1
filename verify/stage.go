package verify

import (
	"cmp"
	"errors"
	"maps"
	"math/big"
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

// stage reads one certificate and its tables, and keeps track of what has been used. A method that fails
// records the first error in err and returns a zero value, so a proof checks err before it computes.
type stage struct {
	*certificates.Certificate
	verifier *verifier
	unused   map[string]bool // claims, withheld claims, settings and files, each with its kind in front
	err      error
}

func (v *verifier) open(name certificates.Stage) *stage {
	certificate, _ := v.run.Certificate(name)
	s := &stage{Certificate: certificate, verifier: v, unused: map[string]bool{}}
	for kind, names := range map[string][]string{
		"claim ": slices.Collect(maps.Keys(s.Claims)), "withheld claim ": slices.Collect(maps.Keys(s.Withheld)),
		"setting ": slices.Collect(maps.Keys(s.Settings)), "file ": slices.Collect(maps.Keys(s.Files)),
	} {
		for _, name := range names {
			s.unused[kind+name] = true
		}
	}
	return s
}

// finish returns the first error of the stage. Whatever its proof did not use is unknown, and an error.
func (s *stage) finish(proofErr, interrupted error) error {
	for _, what := range slices.Sorted(maps.Keys(s.unused)) {
		proofErr = cmp.Or(proofErr, proof.Fail("unknown", "this verifier does not know the %.100s for this problem", what))
	}
	return cmp.Or(interrupted, s.err, proofErr)
}

func (s *stage) fail(check, format string, arguments ...any) {
	s.err = cmp.Or(s.err, proof.Fail(check, format, arguments...))
}

// setting returns a setting from 1 to limit, which must equal fixed unless that is 0.
func (s *stage) setting(name string, limit, fixed int) int {
	delete(s.unused, "setting "+name)
	value := s.Settings[name]
	if value < 1 || value > int64(limit) {
		s.fail("setting-range", "the setting %s is %d; it must lie between 1 and %d", name, value, limit)
	} else if fixed != 0 && value != int64(fixed) {
		s.fail("setting-fixed", "the setting %s is %d, but the problem says %d", name, value, fixed)
	}
	return int(value)
}

// table returns a table that has from 1 to limit rows.
func (s *stage) table(name string, limit int) *certificates.Table {
	delete(s.unused, "file "+s.Stage.TablePath(name))
	table, err := s.verifier.run.TableWithin(s.Stage, name, limit)
	switch {
	case errors.Is(err, certificates.ErrTooManyRows):
		s.fail("table-size", "%v", err)
	case err != nil:
		s.fail("table", "%v", err)
	case table.Rows() < 1:
		s.fail("table-size", "the table %s has no rows", name)
	default:
		return table
	}
	return &certificates.Table{}
}

// column returns the column that read finds under the name.
func column[T any](s *stage, read func(string) ([]T, error), name string) []T {
	values, err := read(name)
	if err != nil {
		s.fail("column", "%v", err)
	}
	return values
}

// hint returns about the upper end of a claim. It may guide the effort of a proof, and nothing else.
func (s *stage) hint(name string) float64 {
	_, hi, err := s.Claims[name].Rats()
	if err != nil {
		return 1
	}
	nearest, _ := hi.Float64()
	return nearest
}

// bound checks the claim on a quantity that has been proved to lie in [0, hi].
func (s *stage) bound(name string, hi float64, meaning string) { s.claim(name, 0, hi, meaning) }

// enclosure checks the claim on a quantity that has been proved to lie in value.
func (s *stage) enclosure(name string, value ball.Ball, meaning string) {
	s.claim(name, value.Lo(), value.Hi(), meaning)
}

// claim checks that the stored claim contains [lo, hi], exactly, and records it as proved.
func (s *stage) claim(name string, lo, hi float64, meaning string) {
	delete(s.unused, "claim "+name)
	stored, present := s.Claims[name]
	if !present {
		s.fail("claim-missing", "the claim %s is missing", name)
		return
	}
	storedLo, storedHi, err := stored.Rats()
	if err != nil {
		s.fail("claim-form", "the claim %s: %v", name, err)
		return
	}
	provedLo, provedHi := new(big.Rat).SetFloat64(lo), new(big.Rat).SetFloat64(hi) // nil unless finite
	if provedLo == nil || provedHi == nil || storedLo.Cmp(provedLo) > 0 || provedHi.Cmp(storedHi) > 0 {
		s.fail(name, "the verifier's enclosure [%.17g, %.17g] does not lie inside the claim [%.40s, %.40s]", lo, hi, stored.Lo, stored.Hi)
		return
	}
	s.verifier.Claims[name] = stored
	s.verifier.Statements = append(s.verifier.Statements, Statement{name, meaning})
}
