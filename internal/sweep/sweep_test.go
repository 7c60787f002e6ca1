package sweep

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"math/big"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"golang.org/x/sync/errgroup"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/runfile"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestValuesAreExact(t *testing.T) {
	for text, want := range map[string]string{
		"a=0.1:0.3:3":    "[0.1 0.2 0.3]",
		"a=1:0:4":        "[1 2/3 1/3 0]",
		"a = −1/2:1e0:2": "[-0.5 1]",
		"a=010/4:2.5:1":  "[2.5]",
	} {
		plan, err := ParsePlan(text, false)
		if parts, _ := plan.Parts(); err != nil || plan.Parameter != "a" || fmt.Sprint(parts) != want {
			t.Errorf("%s: got %v, %v", text, parts, err)
		}
	}
}

func TestClaimsAreRoundedOutward(t *testing.T) {
	for _, text := range []string{"0.1", "-0.1", "0.5", "1e-400", "1e400", "-1e400"} {
		value, _ := new(big.Rat).SetString(text)
		lo, hi, exact := towards(-1)(value), towards(+1)(value), new(big.Float).SetPrec(4000).SetRat(value)
		if big.NewFloat(lo).Cmp(exact) > 0 || big.NewFloat(hi).Cmp(exact) < 0 || math.Nextafter(lo, math.Inf(1)) < hi {
			t.Errorf("%s becomes [%v, %v]", text, lo, hi)
		}
	}
}

// search stands in for the stages. Its problem is the setting, and it fails where refuses says so, and lacks a claim
// where misses does.
type search struct {
	refuses, misses func(setting string) bool
	code            string
	calls           atomic.Int32
	removed         bool // the report
}

func (f *search) open(t *testing.T, dir, text string, cover bool, verifier Verifier) *Sweep {
	plan, err := ParsePlan(text, cover)
	must(t, err)
	s, err := Open(dir, plan, Stages{
		Code:         f.code,
		Problem:      func(setting string) ([]byte, error) { return []byte(setting), nil },
		Certify:      f.certify,
		RemoveReport: func(string) error { f.removed = true; return nil },
	}, verifier)
	must(t, err)
	return s
}

func (f *search) certify(_ context.Context, setting, dir string) (Proof, error) {
	if f.calls.Add(1); f.refuses != nil && f.refuses(setting) {
		return Proof{}, Unprovable("not " + setting)
	}
	writer, err := runfile.Begin(dir, []byte(setting))
	if err != nil {
		return Proof{}, err
	}
	last := certificates.Certificate{Format: 3, Stage: certificates.Dimension, Claims: map[string]certificates.Claim{"searched": {Lo: "0", Hi: "1"}}}
	if f.misses != nil && f.misses(setting) {
		last.Withheld, last.Remarks.Missing = map[string]string{"wanted": "too wide"}, []string{"wanted"}
	}
	_, err = writer.Add(last, nil)
	return Proof{}, errors.Join(err, writer.Seal())
}

func runAll(t *testing.T, s *Sweep) (states []string, rows []Row) {
	t.Helper()
	rows, err := s.Run(t.Context(), Shard{0, 1}, io.Discard)
	must(t, err)
	for _, row := range rows {
		states = append(states, fmt.Sprint(strings.TrimPrefix(row.Path, "runs/"), " ", row.Part, " ", row.Status))
	}
	return states, rows
}

func TestAFailingPartIsHalved(t *testing.T) {
	f := &search{refuses: func(setting string) bool { // every part that reaches below 1.25, and the whole of the third
		centre, radius, _ := strings.Cut(strings.TrimPrefix(setting, "p="), " ± ")
		lo := new(big.Rat).Sub(certificates.ParseRational(centre), certificates.ParseRational(radius))
		return lo.Cmp(big.NewRat(5, 4)) < 0 || setting == "p=2.5 ± 0.5"
	}}
	s := f.open(t, t.TempDir(), "p=0:3:3", true, Verifier{})
	want := []string{
		"0000 0 to 1 failed", "0001-00 1 to 1.25 failed", "0001-01 1.25 to 1.5 certified", "0001-1 1.5 to 2 certified",
		"0002-0 2 to 2.5 certified", "0002-1 2.5 to 3 certified",
	}
	if states, rows := runAll(t, s); !slices.Equal(states, want) || rows[0].Reason != "not p=0.03125 ± 0.03125" {
		t.Errorf("got %q, and the reason %q", states, rows[0].Reason)
	}
	must(t, os.Remove(s.recordPath(2))) // as if killed after both halves
	f.calls.Store(0)
	if states, _ := runAll(t, s); !slices.Equal(states, want) || f.calls.Load() != 0 {
		t.Errorf("resumed with %d searches: %q", f.calls.Load(), states)
	}
}

func TestOnlyVerifiedClaimsAreShown(t *testing.T) {
	verifier := func(budget int) Verifier {
		return Verifier{"v", budget, func(_ context.Context, run *certificates.Run) (map[string]certificates.Claim, error) {
			if string(run.Problem()) == "p=1" && budget < 10 {
				return nil, errors.New("out of budget")
			}
			return map[string]certificates.Claim{"verified": {Lo: "0", Hi: "1"}}, nil
		}}
	}
	f, dir := &search{}, t.TempDir()
	for _, step := range []struct {
		verifier Verifier
		want     string
	}{
		{Verifier{}, "certified false map[searched:{0 1}]"},
		{verifier(1), "failed false map[]"},
		{Verifier{}, "failed false map[]"},
		{verifier(10), "certified true map[verified:{0 1}]"},
	} {
		_, rows := runAll(t, f.open(t, dir, "p=0:1:2", false, step.verifier))
		if got := fmt.Sprint(rows[1].Status, " ", rows[1].Verified, " ", rows[1].Claims); got != step.want {
			t.Errorf("got %s, want %s", got, step.want)
		}
	}
}

func TestADamagedRunIsKeptAndMadeAgain(t *testing.T) {
	f := &search{}
	s := f.open(t, t.TempDir(), "p=0:1:2", false, Verifier{})
	runAll(t, s)
	must(t, os.WriteFile(s.path("runs/0001/problem.toml"), []byte("mine"), 0o600))
	if missing := s.Missing(); !slices.Equal(s.StillMissing(missing), []int{1}) {
		t.Errorf("missing: %v", missing)
	}
	runAll(t, s)
	kept, _ := os.ReadDir(s.Hidden("replaced"))
	if len(kept) != 1 || f.calls.Load() != 3 || len(s.Missing()) > 0 {
		t.Errorf("kept %v after %d searches", kept, f.calls.Load())
	}
}

func TestProcessesThatTakeTheSameValuesAgree(t *testing.T) {
	dir := t.TempDir()
	var processes errgroup.Group
	for range 4 {
		s := (&search{}).open(t, dir, "p=0:1:12", true, Verifier{})
		processes.Go(func() error {
			_, err := s.Run(t.Context(), Shard{0, 1}, io.Discard)
			return err
		})
	}
	must(t, processes.Wait())
	table, err := os.ReadFile(dir + "/sweep.csv")
	must(t, err)
	runs, err := os.ReadDir(dir + "/runs")
	must(t, err)
	if strings.Count(string(table), ",certified,") != 12 || len(runs) != 12 || runfile.Exists(dir+"/.ergocert/replaced") {
		t.Errorf("there are %d runs, and the table is\n%s", len(runs), table)
	}
}

// version is a verifier that accepts every run but that of one problem.
func version(name, refused string) Verifier {
	return Verifier{name, 1, func(_ context.Context, run *certificates.Run) (map[string]certificates.Claim, error) {
		if string(run.Problem()) == refused {
			return nil, errors.New("refused")
		}
		return map[string]certificates.Claim{"verified": {Lo: "0", Hi: "1"}}, nil
	}}
}

func TestAnUpgradeKeepsTheWorkOfOtherShards(t *testing.T) {
	refuses := func(setting string) bool { return setting == "p=1.5 ± 0.5" || strings.HasPrefix(setting, "p=3") }
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	for _, c := range []struct {
		name             string
		ctx              context.Context
		removed, refused string
		pending          int
	}{
		{"a shard", t.Context(), "", "", 0},
		{"an interruption", interrupted, "", "", 0},
		{"no records", t.Context(), ".ergocert", "", 0},
		{"no records, and a run that is refused", t.Context(), ".ergocert", "p=1.75 ± 0.25", 1},
		{"a damaged run", t.Context(), "runs/0002/problem.toml", "", 1},
	} {
		dir, upgraded := t.TempDir(), &search{refuses: refuses, code: "new"}
		runAll(t, (&search{refuses: refuses}).open(t, dir, "p=0:4:4", true, version("old", "")))
		if c.removed != "" {
			must(t, os.RemoveAll(dir+"/"+c.removed))
		}
		s := upgraded.open(t, dir, "p=0:4:4", true, version("new", c.refused))
		rows, _ := s.Run(c.ctx, Shard{0, 4}, io.Discard)
		pending := slices.DeleteFunc(rows, func(row Row) bool { return row.Status != Pending })
		if len(pending) != c.pending || upgraded.removed != (c.pending > 0) || upgraded.calls.Load() > 0 || len(s.Missing()) < 3 {
			t.Errorf("%s: pending %v, missing %v, after %+v", c.name, pending, s.Missing(), upgraded)
		}
	}
}

func TestAVerifyingProcessOutlastsOneThatDoesNot(t *testing.T) {
	for _, verifierEndsFirst := range []bool{false, true} {
		dir := t.TempDir()
		slow, quick := (&search{}).open(t, dir, "p=1:1:1", false, version("v", "")), (&search{}).open(t, dir, "p=1:1:1", false, Verifier{})
		if verifierEndsFirst {
			slow, quick = quick, slow
		}
		certify := slow.stages.Certify
		slow.stages.Certify = func(ctx context.Context, setting, dir string) (Proof, error) {
			proof, err := certify(ctx, setting, dir)
			return proof, errors.Join(err, quick.Work(ctx, []int{0}, io.Discard))
		}
		if _, rows := runAll(t, slow); !rows[0].Verified {
			t.Errorf("if the verifier ends first is %v, the row is %+v", verifierEndsFirst, rows[0])
		}
	}
}

func TestAPartThatLacksAClaimIsHalvedOnlyIfThatHelps(t *testing.T) {
	f := &search{misses: func(setting string) bool { // every part that reaches below 1.25
		centre, radius, _ := strings.Cut(strings.TrimPrefix(setting, "p="), " ± ")
		return new(big.Rat).Sub(certificates.ParseRational(centre), certificates.ParseRational(radius)).Cmp(big.NewRat(5, 4)) < 0
	}}
	s := f.open(t, t.TempDir(), "p=0:2:2", true, Verifier{})
	want := []string{"0000 0 to 1 certified", "0001-00 1 to 1.25 certified", "0001-01 1.25 to 1.5 certified", "0001-1 1.5 to 2 certified"}
	for _, searches := range []bool{true, false} {
		f.calls.Store(0)
		states, rows := runAll(t, s)
		runs, _ := os.ReadDir(s.path("runs"))
		if !slices.Equal(states, want) || len(runs) != len(want) || f.calls.Load() > 0 != searches || s.CountUnproved([]int{0, 1}) != 2 {
			t.Fatalf("got %q and the runs %v, after %d searches", states, runs, f.calls.Load())
		}
		if !rows[1].Incomplete || rows[1].Reason != "wanted is withheld: too wide" || len(rows[1].Claims) != 1 || rows[2].Incomplete {
			t.Errorf("the rows are %+v", rows)
		}
		must(t, os.RemoveAll(s.Hidden()))
	}
}

func TestAProofCountsOnlyForItsOwnBytes(t *testing.T) {
	for _, sameBytes := range []bool{true, false} {
		s := (&search{}).open(t, t.TempDir(), "p=1:1:1", false, version("v", "p=1"))
		certify := s.stages.Certify
		s.stages.Certify = func(ctx context.Context, setting, dir string) (Proof, error) {
			proof, err := certify(ctx, setting, dir)
			if proof.Checksum = runfile.Sum(nil); sameBytes {
				proof.Checksum, _ = runfile.SumFile(dir + "/" + certificates.SumsPath)
			}
			return proof, err
		}
		if _, rows := runAll(t, s); rows[0].Verified != sameBytes { // the verifier refuses if it is asked
			t.Errorf("the row is %+v", rows[0])
		}
	}
}
