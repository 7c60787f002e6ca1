package stages

import (
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"io"
	"math"
	"math/big"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/sweep"
)

func TestBadSweepsAreRefusedAtOnce(t *testing.T) {
	path := writeProblem(t, tent)
	for _, options := range []SweepOptions{
		{Vary: "p"}, {Vary: "p=0:1"}, {Vary: "p=0:1:0"}, {Vary: "p=0:1:1"}, {Vary: "p=0:1:99999999"}, {Vary: "p=0,1:1:2"},
		{Vary: "p=1/0:1:2"}, {Vary: "p=1e999999999:1:2"}, {Vary: "q=0.4:0.5:2"},
		{}, {Cover: "p=1:1:1"}, {Vary: "p=0:1:2", Cover: "p=0:1:2"},
		{Vary: "p=0:1:2", Shard: "3/2"}, {Vary: "p=0:1:2", Shard: "0/0"}, {Vary: "p=0:1:2", Shard: "1"},
	} {
		dir := filepath.Join(t.TempDir(), "sweep")
		_, err := Sweep(t.Context(), path, dir, options)
		if _, missing := os.Stat(dir); !errors.Is(err, ErrInput) || missing == nil {
			t.Errorf("%+v: got %v", options, err)
		}
	}
}

func TestShardsShareAFolderAndResume(t *testing.T) {
	path, dir := writeProblem(t, tent), t.TempDir()
	var log strings.Builder
	sweep := func(shard string, want ...Status) []SweepRow {
		t.Helper()
		log.Reset()
		rows, err := Sweep(t.Context(), path, dir, SweepOptions{Vary: "p=0:2/3:3", Shard: shard, Progress: &log})
		must(t, err)
		if !slices.EqualFunc(rows, want, func(row SweepRow, status Status) bool { return row.Status == status }) {
			t.Fatalf("shard %q: got %+v, want %v", shard, rows, want)
		}
		return rows
	}
	sweep("1/2", Pending, Certified, Pending)
	sweep("2/2", Failed, Certified, Certified)
	rows := sweep("", Failed, Certified, Certified)
	if strings.Count(log.String(), "skipped") != 2 || !strings.Contains(log.String(), "failed before") {
		t.Errorf("work was done again:\n%s", log.String())
	}

	text, err := os.ReadFile(filepath.Join(dir, "sweep.csv"))
	must(t, err)
	records, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
	must(t, err)
	claim, column := rows[1].Claims["lyapunov.unstable"], slices.Index(records[0], "lyapunov.unstable.lo")
	if len(records) != 4 || records[2][2] != "1/3" || records[2][column] != claim.Lo || records[1][5] == "" {
		t.Errorf("the CSV is\n%s", text)
	}

	content, err := os.ReadFile(filepath.Join(dir, "sweep.arrow"))
	must(t, err)
	file, err := ipc.NewFileReader(bytes.NewReader(content))
	must(t, err)
	record, err := file.Record(0)
	must(t, err)
	los, his := record.Column(column).(*array.Float64), record.Column(column+1).(*array.Float64)
	lo, hi, err := claim.Rats()
	must(t, err)
	if !los.IsNull(0) || new(big.Rat).SetFloat64(los.Value(1)).Cmp(lo) > 0 || new(big.Rat).SetFloat64(his.Value(1)).Cmp(hi) < 0 {
		t.Errorf("the Arrow columns %v and %v do not contain %v", los, his, claim)
	}
	if want := math.Log(3) - 2*math.Ln2/3; !(los.Value(1) <= want && want <= his.Value(1)) {
		t.Errorf("%v misses %v", claim, want)
	}

	if _, err := Sweep(t.Context(), path, dir, SweepOptions{Vary: "p=0:2/3:5"}); !errors.Is(err, ErrInput) {
		t.Errorf("another range into the same folder: got %v", err)
	}
}

func TestSweepKeepsAForeignTable(t *testing.T) {
	dir := t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "sweep.csv"), []byte("mine"), 0o666))
	if _, err := Sweep(t.Context(), writeProblem(t, tent), dir, SweepOptions{Vary: "p=0.4:0.5:2"}); !errors.Is(err, ErrInput) {
		t.Errorf("got %v", err)
	}
}

func TestASweepProvesANewRunOnce(t *testing.T) {
	var asked atomic.Int32
	verifier := sweep.Verifier{Version: "v", Prove: func(context.Context, *certificates.Run) (map[string]certificates.Claim, error) {
		asked.Add(1)
		return nil, nil
	}}
	path, dir, options := writeProblem(t, tent), t.TempDir(), SweepOptions{Vary: "p=0.4:0.5:2", Shard: "0/2"}
	_, err := Sweep(t.Context(), path, dir, options) // leaves the first run unverified
	must(t, err)
	s, err := OpenSweep(path, dir, options, verifier)
	must(t, err)
	must(t, s.Work(t.Context(), []int{0, 1}, io.Discard))
	rows, err := s.WriteTables(t.Context())
	must(t, err)
	if asked.Load() != 1 || !rows[1].Verified || rows[1].Claims["lyapunov.unstable"].Lo == "" {
		t.Errorf("the verifier was asked %d times, and the new row is %+v", asked.Load(), rows[1])
	}
}
