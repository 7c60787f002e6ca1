package ergocert

import (
	"bytes"
	"cmp"
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"slices"

	"github.com/pelletier/go-toml/v2"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/paper"
)

const sweepPlan, sweepTable = "sweep.json", "sweep.csv"

// The columns of sweepTable that a report reads. Its claims are not among them: those come from the verifier.
const parameterColumn, valueColumn, statusColumn, reasonColumn, runColumn = 1, 2, 4, 5, 6

func reportSweep(ctx context.Context, dir string, out io.Writer, options VerifyOptions) error {
	path := filepath.Join(dir, sweepTable)
	content, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	records, err := csv.NewReader(bytes.NewReader(content)).ReadAll()
	if err != nil || len(records) < 2 || len(records[0]) <= runColumn {
		return fmt.Errorf("%s is not the table of a sweep; run the sweep again to rewrite it", path)
	}
	sweep := &publication.Sweep{Parameter: records[1][parameterColumn]}
	for _, record := range records[1:] {
		exact, ok := new(big.Rat).SetString(record[valueColumn])
		if !ok {
			return fmt.Errorf("%s: the value %q is not a number", path, record[valueColumn])
		}
		value := publication.SweepValue{Exact: record[valueColumn], Reason: cmp.Or(record[reasonColumn], record[statusColumn])}
		if value.Nearest, _ = exact.Float64(); math.Abs(value.Nearest) > 1e300 {
			return fmt.Errorf("%s: the value %.40q is too large to draw", path, value.Exact)
		}
		if record[runColumn] != "" {
			if !filepath.IsLocal(record[runColumn]) {
				return fmt.Errorf("%s: the run %q lies outside the sweep's folder", path, record[runColumn])
			}
			tell(options.Progress, fmt.Sprintf("Verifying %s = %s", sweep.Parameter, value.Exact))
			if value.Claims, err = verifyValue(ctx, options, filepath.Join(dir, record[runColumn]), sweep, value.Exact); err != nil {
				return fmt.Errorf("%s: %w", record[runColumn], err)
			}
			value.Reason = record[reasonColumn]
		}
		sweep.Values = append(sweep.Values, value)
	}
	report, err := paper.ForSweep(ctx, sweep)
	if err != nil {
		return err
	}
	return report.Save(ctx, dir, out)
}

// verifyValue verifies the run of one value, and checks that it is the sweep's problem at that value.
func verifyValue(ctx context.Context, options VerifyOptions, dir string, sweep *publication.Sweep, value string) (map[string]certificates.Claim, error) {
	run, err := certificates.Open(dir)
	if err != nil {
		return nil, err
	}
	defer run.Close()
	result, err := options.Check(ctx, run)
	if err != nil {
		return nil, err
	}
	if sweep.Problem == nil {
		sweep.Problem = run.Problem()
	}
	rest, given := withoutParameter(run.Problem(), sweep.Parameter)
	if first, _ := withoutParameter(sweep.Problem, sweep.Parameter); given != value || rest != first {
		return nil, fmt.Errorf("this is not the run of the sweep's problem for %s = %s", sweep.Parameter, value)
	}
	for _, theorem := range result.Trusted {
		if !slices.Contains(sweep.Trusted, theorem) {
			sweep.Trusted = append(sweep.Trusted, theorem)
		}
	}
	return result.Claims, nil
}

// withoutParameter spells out a verified problem but for one parameter, and returns that parameter's formula.
func withoutParameter(problem []byte, name string) (rest string, formula any) {
	var document map[string]any
	if toml.Unmarshal(problem, &document) != nil {
		return "", nil
	}
	parameters, _ := document["parameters"].(map[string]any)
	formula = parameters[name]
	delete(parameters, name)
	return fmt.Sprintf("%#v", document), formula
}
