package sweep

import (
	"fmt"
	"maps"
	"slices"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

// checkTable refuses a table that a reader could not rely on: each row that names a proved run must give that run's
// values, and claims that follow from its claims. No other row may make a claim, unless its part is reported as a gap.
// It also copies the table's reasons to the parts that have no run.
func checkTable(s *certificates.Sweep, parts []Part) error {
	byPath, unproved := map[string]*Part{}, []*Part{}
	for i := range parts {
		if byPath[parts[i].Path] = &parts[i]; !parts[i].Proved() {
			unproved = append(unproved, &parts[i])
		}
	}
	byCentre := map[string]*Part{}
	for _, part := range unproved {
		byCentre[certificates.FormatRational(part.Centre())] = part
	}
	err := s.ReadTable(func(row certificates.SweepRow) error {
		part := byPath[row.Run]
		switch {
		case row.Run == "" && len(row.Claims) == 0:
			if part = byCentre[row.Value]; part != nil {
				part.Failed, part.Reason = row.Status == "failed", row.Reason
			}
			return nil
		case part != nil && part.Proved():
			return checkRow(row, s.Plan, part)
		case !inGap(row, unproved):
			return fmt.Errorf("it has claims for the run %.80q, which is no part of the sweep", row.Run)
		}
		return nil
	})
	if err != nil {
		return proof.Fail("sweep-table", "%s: %v; the command that made the sweep writes the table again", certificates.SweepTablePath, err)
	}
	return nil
}

func inGap(row certificates.SweepRow, unproved []*Part) bool {
	value := certificates.ParseRational(row.Value)
	return value != nil && slices.ContainsFunc(unproved, func(part *Part) bool { return part.Lo.Cmp(value) <= 0 && value.Cmp(part.Hi) <= 0 })
}

func checkRow(row certificates.SweepRow, plan certificates.SweepPlan, part *Part) error {
	from, to := "", ""
	if plan.Cover {
		from, to = certificates.FormatRational(part.Lo), certificates.FormatRational(part.Hi)
	}
	if row.Parameter != plan.Parameter || row.Value != certificates.FormatRational(part.Centre()) || row.From != from || row.To != to {
		return fmt.Errorf("the row of %s is not for %.80s = %s", part.Path, plan.Parameter, part.Part)
	}
	for _, name := range slices.Sorted(maps.Keys(row.Claims)) {
		if lower, higher := beyond(part.Claims[name], row.Claims[name]); lower || higher {
			return fmt.Errorf("the row of %s has a claim on %.80q that the run does not prove", part.Path, name)
		}
	}
	return nil
}
