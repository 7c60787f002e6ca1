package report

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/archive"
	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/internal/sweep"
	"github.com/ergocert/ergocert/paper"
	"github.com/ergocert/ergocert/verify"
)

// withSweep is With for a sweep. Values that have no run are shown as such; a run that is refused is an error.
func withSweep(ctx context.Context, source *certificates.Sweep, options verify.Options, use func(Findings) error) error {
	result, err := options.CheckSweep(ctx, source)
	if err != nil {
		return err
	}
	packed := &archive.Sweep{Source: source, Scope: result.Scope(), Gaps: result.Gaps}
	shown := &publication.Sweep{Theorem: theoremOf(&result.Result), Parameter: result.Parameter, Scope: packed.Scope, FibresDiffer: result.FibresDiffer}
	var rows []sweep.Row
	for _, part := range result.Parts {
		if part.Refusal != nil {
			return fmt.Errorf("%s: %w", part.Path, part.Refusal)
		}
		if part.Proved() {
			packed.Runs = append(packed.Runs, archive.SweepRun{Path: part.Path, Checksum: part.Checksum})
		}
		row := verifiedRow(part)
		value, err := shownValue(row)
		if err != nil {
			return err
		}
		rows, shown.Values = append(rows, row), append(shown.Values, value)
	}
	if len(packed.Runs) == 0 {
		return errors.New("no value of the sweep is proved, so there is nothing to publish")
	}
	if gap := result.Err(); gap != nil {
		tell(options.Progress, "The sweep has gaps, which are shown as such: "+gap.Error())
	}
	if packed.Files, err = sweep.Files(source.Plan, rows); err != nil {
		return err
	}
	first, err := source.Run(ctx, packed.Runs[0].Path)
	if err != nil {
		return err
	}
	tell(options.Progress, "Making the report")
	shown.Problem = first.Problem()
	report, err := paper.ForSweep(ctx, shown)
	if err != nil {
		return err
	}
	return use(Findings{first, packed, result.Claims, result.WriteText, report, publication.Example{Sweep: shown}})
}

func verifiedRow(part verify.SweepPart) sweep.Row {
	row := sweep.Row{Part: part.Part, Status: sweep.Pending, Reason: part.Reason}
	if part.Proved() {
		row.Status, row.Verified, row.Reason, row.Claims = sweep.Certified, true, sweep.WithheldReason(part.Withheld), part.Claims
	} else if part.Failed {
		row.Status = sweep.Failed
	}
	return row
}

func shownValue(row sweep.Row) (publication.SweepValue, error) {
	value := publication.SweepValue{Exact: row.String(), Claims: row.Claims, Reason: row.Reason}
	if row.Status != sweep.Certified {
		value.Reason = cmp.Or(row.Reason, "the run "+row.Path+" is missing")
	}
	value.From, _ = row.Lo.Float64()
	value.To, _ = row.Hi.Float64()
	if max(math.Abs(value.From), math.Abs(value.To)) > 1e300 {
		return value, fmt.Errorf("the value %.40q is too large to draw", value.Exact)
	}
	return value, nil
}
