package verify_test

import (
	"context"
	"encoding/json"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
	"github.com/ergocert/ergocert/verify"
)

// sweepCopy is a copy of a sweep that the first release wrote: the tent map at p = 0, which failed, 1/3 and 2/3.
type sweepCopy struct {
	*testing.T
	dir string
}

func releasedSweep(t *testing.T) sweepCopy {
	s := sweepCopy{t, t.TempDir()}
	s.must(os.CopyFS(s.dir, os.DirFS("../testdata/released-sweep/sweep")))
	return s
}

func (s sweepCopy) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s sweepCopy) path(name string) string { return filepath.Join(s.dir, name) }

func (s sweepCopy) edit(name, old, replacement string) {
	content, err := os.ReadFile(s.path(name))
	s.must(err)
	s.must(os.WriteFile(s.path(name), []byte(strings.Replace(string(content), old, replacement, 1)), 0o600))
}

func (s sweepCopy) move(from, to string) { s.must(os.Rename(s.path(from), s.path(to))) }

func (s sweepCopy) forge(name string, change func(*forge.Run)) {
	run := forge.Load(s, s.path(name))
	change(run)
	s.must(errors.Join(os.RemoveAll(s.path(name)), os.CopyFS(s.path(name), os.DirFS(run.Write(s)))))
}

type sweepVerdict struct {
	OK        bool
	Claims    map[string]certificates.Claim
	Failure   verify.Failure
	Uncovered []struct{ Value string }
	Runs      []struct {
		OK         bool
		Run, Value string
		Claims     map[string]certificates.Claim
	}
}

func (s sweepCopy) verdict() (v sweepVerdict) {
	var out strings.Builder
	err := verify.Options{}.Show(s.Context(), s.dir, &out, true)
	s.must(json.Unmarshal([]byte(out.String()), &v))
	if v.OK != (err == nil) {
		s.Errorf("the error is %v, and the JSON is %s", err, &out)
	}
	return v
}

func TestAReleasedSweepVerifiesButForItsFailedValue(t *testing.T) {
	s := releasedSweep(t)
	v := s.verdict()
	if v.OK || v.Failure.Check != "sweep-gap" || len(v.Uncovered) != 1 || v.Uncovered[0].Value != "0" || len(v.Runs) != 2 || v.Runs[1].Value != "2/3" {
		t.Errorf("got %+v", v)
	}
	if v.Claims["lyapunov.unstable"] != (certificates.Claim{Lo: "0.63651416829379", Hi: "0.63651416829583"}) || v.Claims["lasota_yorke.a"].Hi != "0.112" {
		t.Errorf("the hulls are %v", v.Claims)
	}
	var text strings.Builder
	_ = verify.Options{}.Show(t.Context(), s.dir, &text, false)
	for _, part := range []string{"except those that are not covered", "lyapunov.unstable ∈", "Not covered:\n  p = 0: ", "the domain is empty"} {
		if !strings.Contains(text.String(), part) {
			t.Errorf("%q is missing from\n%s", part, &text)
		}
	}
	if result, err := verify.Run(t.Context(), s.dir); result != nil || err == nil {
		t.Errorf("a sweep with a gap gives %v, %v", result, err)
	}

	s.move("runs/0001", "runs/0000")
	s.move("runs/0002", "runs/0001")
	s.edit("sweep.json", `"from": "0"`, `"from": "1/3"`)
	s.edit("sweep.json", `"count": 3`, `"count": 2`)
	s.must(os.Remove(s.path("sweep.csv")))
	if result, err := verify.Run(t.Context(), s.dir); err != nil || len(result.Claims) != len(v.Claims) || !s.verdict().OK {
		t.Errorf("without that value: %v, %v", result, err)
	}
	interrupted, cancel := context.WithCancel(t.Context())
	cancel()
	if result, err := verify.Run(interrupted, s.dir); result != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("an interruption gives %v, %v", result, err)
	}
}

func TestForgedSweeps(t *testing.T) {
	for name, c := range map[string]struct {
		check string
		gaps  int // 0 if there may be no theorem at all
		forge func(sweepCopy)
	}{
		"a missing run": {"sweep-gap", 2, func(s sweepCopy) { s.move("runs/0002", "elsewhere") }},
		"a damaged run": {"sweep-gap", 2, func(s sweepCopy) { s.edit("runs/0002/problem.toml", "2/3", "1/3") }},
		"a false claim": {"sweep-gap", 2, func(s sweepCopy) {
			s.forge("runs/0002", func(run *forge.Run) {
				run.Certificates[certificates.Dimension].Claims["lyapunov.unstable"] = certificates.Claim{Lo: "0.7", Hi: "0.8"}
			})
		}},
		"two runs swapped": {"sweep-value", 0, func(s sweepCopy) {
			s.move("runs/0001", "aside")
			s.move("runs/0002", "runs/0001")
			s.move("aside", "runs/0002")
		}},
		"a wider range":     {"sweep-value", 0, func(s sweepCopy) { s.edit("sweep.json", `"2/3"`, `"0.7"`) }},
		"values as a cover": {"sweep-value", 0, func(s sweepCopy) { s.edit("sweep.json", `"count"`, `"cover": true, "count"`) }},
		"another parameter": {"sweep-value", 0, func(s sweepCopy) { s.edit("sweep.json", `"p"`, `"q"`) }},
		"a run of another problem": {"sweep-problem", 0, func(s sweepCopy) {
			s.forge("runs/0002", func(run *forge.Run) {
				run.Problem = []byte(strings.Replace(string(run.Problem), `"x/p"`, `"3*x/2"`, 1))
			})
		}},
		"a better claim in the table":     {"sweep-table", 0, func(s sweepCopy) { s.edit("sweep.csv", "0.63651416829583", "0.63651416829582") }},
		"another claim in the table":      {"sweep-table", 0, func(s sweepCopy) { s.edit("sweep.csv", "mixing.rate.hi", "dimension.hi") }},
		"another value in the table":      {"sweep-table", 0, func(s sweepCopy) { s.edit("sweep.csv", "1,p,1/3", "1,p,1/4") }},
		"a better lower end in the table": {"sweep-table", 0, func(s sweepCopy) { s.edit("sweep.csv", "0.63651416829379", "0.6365141682938") }},
		"another parameter in the table":  {"sweep-table", 0, func(s sweepCopy) { s.edit("sweep.csv", "1,p,1/3", "1,q,1/3") }},
		"a start in the table":            {"sweep-table", 0, func(s sweepCopy) { s.edit("sweep.csv", "value_float", "from") }},
		"an end in the table":             {"sweep-table", 0, func(s sweepCopy) { s.edit("sweep.csv", "value_float", "to") }},
		"a table that is a folder":        {"sweep-table", 0, func(s sweepCopy) { s.move("sweep.csv", "aside"); s.must(os.Mkdir(s.path("sweep.csv"), 0o700)) }},
		"a row of no part":                {"sweep-table", 0, func(s sweepCopy) { s.edit("sweep.csv", "runs/0001", "../0001") }},
		"a column twice":                  {"sweep-table", 0, func(s sweepCopy) { s.edit("sweep.csv", "index", "value") }},
		"an endless row":                  {"sweep-table", 0, func(s sweepCopy) { s.edit("sweep.csv", "empty", strings.Repeat("y", 5<<20)) }},
		"endless rows": {"sweep-table", 0, func(s sweepCopy) {
			s.must(os.WriteFile(s.path("sweep.csv"), []byte(strings.Repeat("index\n", 100)), 0o600))
		}},
		"too many values":           {"files", 0, func(s sweepCopy) { s.edit("sweep.json", `"count": 3`, `"count": 10001`) }},
		"no values":                 {"files", 0, func(s sweepCopy) { s.edit("sweep.json", `"count": 3`, `"count": 0`) }},
		"one value for two ends":    {"files", 0, func(s sweepCopy) { s.edit("sweep.json", `"count": 3`, `"count": 1`) }},
		"a start that is no number": {"files", 0, func(s sweepCopy) { s.edit("sweep.json", `"from": "0"`, `"from": "pi"`) }},
		"a cover of one value":      {"files", 0, func(s sweepCopy) { s.edit("sweep.json", `"from": "0"`, `"cover": true, "from": "2/3"`) }},
		"an octal end":              {"files", 0, func(s sweepCopy) { s.edit("sweep.json", `"2/3"`, `"010/12"`) }},
		"an unknown field":          {"files", 0, func(s sweepCopy) { s.edit("sweep.json", `"count"`, `"step": 1, "count"`) }},
	} {
		t.Run(name, func(t *testing.T) {
			s := releasedSweep(t)
			if c.check == "sweep-table" {
				s.move("runs/0002", "unused") // one run is enough, and quicker
			}
			c.forge(s)
			if v := s.verdict(); v.OK || v.Failure.Check != c.check || len(v.Uncovered) != c.gaps || (len(v.Claims) == 0) != (c.gaps == 0) {
				t.Errorf("got %+v", v)
			}
		})
	}
}
