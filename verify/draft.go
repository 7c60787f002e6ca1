package verify

import (
	"context"
	"crypto/sha256"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"math"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/fibres"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// This file lets the stages use the verifier while they make a run. The steps are those of order.go, taken one at a time
// from witnesses in memory. A run that is verified from its files uses nothing here.

// conclude accepts the written run, if it is made of the witnesses that were proved and its claims hold what was found.
type conclude = func(context.Context, *certificates.Run) (*Result, error)

// Draft starts the proof of a run that is still being made. It serves package stages, and no other program can call it.
func Draft(ctx context.Context, request draft.Request) (draft.Prove, conclude, error) {
	d := &drafter{request: request, digests: map[string][sha256.Size]byte{}}
	err := d.within(ctx, "problem", func(ctx context.Context) (err error) {
		d.prover, err = newProver(ctx, request.Problem, certificates.FormatVersion, request.Kind)
		return err
	})
	return d.prove, d.conclude, err
}

//go:embed *.go internal
var source embed.FS

// DraftSource returns the verifier's code, which is part of what decides the bytes of a run. It serves package stages.
func DraftSource(draft.Caller) fs.FS { return source }

type drafter struct {
	*prover
	request  draft.Request
	spent    int64        // the work of the steps that count, which is what verifying the run will take
	taken    []checkpoint // one for each of those steps
	surveyor fibres.Surveyor
	digests  map[string][sha256.Size]byte // of each table as it was last read, by its path
}

// checkpoint is a step that has been taken, and the proof as it stood before.
type checkpoint struct {
	feature draft.Feature
	witness *certificates.Certificate
	before  core.Proved
	spent   int64
}

// within does some work on what is left of the budget. A draft may pass a small budget, so that the run can be written and
// verified with a larger one; conclude holds it to the one that was asked for.
func (d *drafter) within(ctx context.Context, stage string, task func(context.Context) error) error {
	limit := Options{Budget: max(d.request.Budget, 4*DefaultBudget)}
	working, end := work.Begin(ctx, limit.operations(), d.request.Progress)
	defer end()
	_ = work.Spend(working, int(d.spent)) // the task notices
	err := task(working)
	d.spent = work.Spent(working)
	return limit.verdict(ctx, working, stage, err)
}

func (d *drafter) prove(ctx context.Context, wanted draft.Feature, witness draft.Witness) (*draft.Findings, error) {
	d.forget(wanted)
	s := d.Open(witness.Certificate, func(name string, maxRows int) (*certificates.Table, error) { return d.table(witness, name, maxRows) })
	features := d.Kind.Features(witness.Stage)
	for _, feature := range features[:slices.Index(features, wanted)+1] {
		if d.place(feature) >= 0 {
			continue
		}
		d.taken = append(d.taken, checkpoint{feature, witness.Certificate, d.Copy(), d.spent})
		if err := d.within(ctx, string(witness.Stage), func(ctx context.Context) error { return d.take(ctx, feature, s) }); err != nil {
			d.forget(feature)
			return nil, err
		}
	}
	return d.findings(), nil
}

func (d *drafter) place(feature draft.Feature) int {
	return slices.IndexFunc(d.taken, func(c checkpoint) bool { return c.feature == feature })
}

// forget goes back to before a feature, if that has been proved.
func (d *drafter) forget(feature draft.Feature) {
	if i := d.place(feature); i >= 0 {
		*d.Proved, d.spent, d.taken = d.taken[i].before, d.taken[i].spent, d.taken[:i]
	}
}

// table holds a table in memory to what the reader of files guarantees, and notes its digest.
func (d *drafter) table(witness draft.Witness, name string, maxRows int) (*certificates.Table, error) {
	table, err := witness.Table(name)
	if err != nil {
		return nil, err
	}
	if table.Rows() > maxRows {
		return nil, fmt.Errorf("the table %s has %d rows, past the limit of %d: %w", name, table.Rows(), maxRows, certificates.ErrTooManyRows)
	}
	for _, column := range table.Columns {
		infinite := slices.ContainsFunc(column.Float64, func(x float64) bool { return !(math.Abs(x) <= math.MaxFloat64) })
		if infinite || len(column.Float64)+len(column.Int32) != table.Rows() {
			return nil, fmt.Errorf("the column %s of the table %s does not have a finite number in each row", column.Name, name)
		}
	}
	d.digests[witness.Stage.TablePath(name)] = digest(table)
	return table, nil
}

func digest(table *certificates.Table) [sha256.Size]byte {
	hash := sha256.New()
	for _, column := range table.Columns {
		fmt.Fprintf(hash, "%q %d %d\n", column.Name, len(column.Float64), len(column.Int32))
		hash.Write(arrow.Float64Traits.CastToBytes(column.Float64))
		hash.Write(arrow.Int32Traits.CastToBytes(column.Int32))
	}
	return [sha256.Size]byte(hash.Sum(nil))
}

func (d *drafter) findings() *draft.Findings {
	found := &draft.Findings{Enclosures: map[string]draft.Enclosure{}, Unproved: map[string]string{}, Survey: d.survey, Drift: d.Drift.Float()}
	found.Atlas = d.charted.Atlas()
	for _, f := range d.Findings {
		if f.Failure != nil {
			found.Unproved[f.Name] = f.Failure.Cause
			continue
		}
		found.Enclosures[f.Name] = draft.Enclosure{Stage: f.Stage, Lo: f.Proved.Lo, Hi: f.Proved.Hi, Least: f.Form.Lo, Most: f.Form.Hi, Budget: f.Budget}
	}
	if d.countable.Map != nil {
		found.Branches = d.countable.Branches()
	}
	if len(d.Inequalities) > 0 {
		found.Variation = d.Main().Variation().Float()
	}
	if amplifiers := d.Amplifiers; len(amplifiers) > 0 {
		found.Amplify = func(residual float64) float64 {
			return amplifiers.Error(ball.AtMost(2*found.Variation), ball.AtMost(residual)).Float()
		}
	}
	return found
}

// survey is no step of the proof, so its work does not count.
func (d *drafter) survey(ctx context.Context, claim string, wanted float64) draft.Survey {
	d.surveyor.Proved = d.Proved
	return d.surveyor.Survey(ctx, claim, wanted)
}

func (d *drafter) conclude(ctx context.Context, run *certificates.Run) (*Result, error) {
	// A claim that failed in the draft is withheld in the files, whose proof therefore takes other steps.
	failed := slices.ContainsFunc(d.Findings, func(f core.Finding) bool { return f.Failure != nil })
	if options := (Options{Budget: d.request.Budget}); failed || d.spent > options.operations() {
		return options.Check(ctx, run)
	}
	if err := d.requireStages(run); err != nil {
		return nil, err
	}
	for _, stage := range run.Stages() {
		certificate, _ := run.Certificate(stage)
		err := d.requireSame(run, certificate)
		if err == nil {
			err = d.Accept(certificate)
		}
		if err != nil {
			return nil, failure(string(stage), "files", err)
		}
	}
	return d.result(run), nil
}

// requireSame checks that all the features of a written stage were proved, and from what it holds.
func (d *drafter) requireSame(run *certificates.Run, written *certificates.Certificate) error {
	differs := errors.New("the files do not hold the witness that was proved")
	features := d.Kind.Features(written.Stage)
	last := d.place(features[len(features)-1])
	if last < 0 || string(run.Problem()) != string(d.request.Problem) {
		return differs
	}
	proved := d.taken[last].witness
	if written.Format != proved.Format || !maps.Equal(written.Settings, proved.Settings) || !maps.Equal(written.Aims, proved.Aims) ||
		!maps.EqualFunc(written.Files, proved.Files, func(string, string) bool { return true }) {
		return differs
	}
	for _, name := range d.TablesRead(written.Stage) {
		if table, err := run.Table(written.Stage, name); err != nil {
			return err
		} else if digest(table) != d.digests[written.Stage.TablePath(name)] {
			return differs
		}
	}
	return nil
}
