package certificates_test

import (
	"bytes"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/forge"
	"github.com/ergocert/ergocert/internal/runfile"
)

const (
	first = "certificates/measure.json"
	last  = "certificates/dimension.json"
	table = "data/measure/sample.arrow"
)

func sampleTable(rows int) certificates.Table {
	index, value := make([]int32, rows), make([]float64, rows)
	for i := range rows {
		index[i], value[i] = int32(i-2), float64(i)/3
	}
	return certificates.Table{Name: "sample", Meaning: "thirds", Columns: []certificates.Column{
		{Name: "index", Meaning: "i − 2", Int32: index}, {Name: "value", Meaning: "i/3", Float64: value},
	}}
}

func sampleRun(rows int) *forge.Run {
	return &forge.Run{
		Problem: []byte("name = \"sample\"\n"),
		Certificates: map[certificates.Stage]*certificates.Certificate{
			certificates.Measure: {Format: 1, Stage: certificates.Measure},
			certificates.Dimension: {
				Format: 1, Stage: certificates.Dimension, Claims: map[string]certificates.Claim{"dimension": {Lo: "1.25", Hi: "15e-1"}},
				Settings: map[string]int64{"steps": 3}, Remarks: certificates.Remarks{Notes: []string{"a note"}},
			},
		},
		Tables: map[certificates.Stage][]certificates.Table{certificates.Measure: {sampleTable(rows)}},
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err error, text string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), text) {
		t.Errorf("got the error %v, want one with %q", err, text)
	}
}

func read(t testing.TB, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return content
}

// replace edits a file of the current directory.
func replace(t *testing.T, path, from, to string) {
	t.Helper()
	content := read(t, path)
	if !bytes.Contains(content, []byte(from)) {
		t.Fatalf("%s does not hold %q", path, from)
	}
	must(t, os.WriteFile(path, bytes.Replace(content, []byte(from), []byte(to), 1), 0o666))
}

// list rewrites SHA256SUMS in the current directory.
func list(t *testing.T, paths ...string) {
	sums := map[string]string{}
	for _, path := range paths {
		sums[path] = runfile.Sum(read(t, path))
	}
	must(t, os.WriteFile(certificates.SumsPath, runfile.FormatSums(sums), 0o666))
}

func relist(t *testing.T) { list(t, certificates.ProblemPath, first, last, table) }

func TestRoundTrip(t *testing.T) {
	for _, rows := range []int{0, 5, 150_001} {
		written := sampleRun(rows)
		loaded := forge.Load(t, written.Write(t))
		got, want := loaded.Tables[certificates.Measure], written.Tables[certificates.Measure]
		if fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%d rows: the table has changed", rows)
		}
		if diff := cmp.Diff(written.Certificates[certificates.Dimension].Claims, loaded.Certificates[certificates.Dimension].Claims); diff != "" {
			t.Error(diff)
		}
		_, err := got[0].Floats("index")
		wantError(t, err, `no float64 column "index"`)
		_, err = got[0].Ints("value")
		wantError(t, err, `no int32 column "value"`)
	}
}

func TestCertificatesAreReadStrictly(t *testing.T) {
	for _, c := range []struct{ from, to, want string }{
		{`"format": 1`, `"format": 99, "new": 0`, "unknown format version"},
		{`"format": 1`, `"format": 0`, "unknown format version"},
		{`"format": 1`, `"format": "1"`, "unknown format version"},
		{`"format": 1,`, ``, `"format" is missing`},
		{`"format": 1`, `"format": 2, "format": 1`, `duplicate key "format"`},
		{`"lo"`, `"lo": "1", "l\u006f"`, `duplicate key "lo"`},
		{`"claims": {`, `"claims": {"dimension": {"lo": "0", "hi": "9"},`, `duplicate key "dimension"`},
		{`"hi"`, `"Hi"`, `unknown key "Hi"`},
		{`"withheld"`, `"extra"`, `unknown key "extra"`},
		{`"withheld": {}`, `"withheld": null`, "is null"},
		{`"1.25"`, `1.25`, "wrong JSON type"},
		{`"steps": 3`, `"steps": 3.5`, "3.5"},
		{`"1.25"`, `"NaN"`, "not a decimal"},
		{`"1.25"`, `"5/4"`, "not a decimal"},
		{`"1.25"`, `"1e999999999"`, "limit of ±400"},
		{`"1.25"`, `"1e99999999999999999999"`, "limit of ±400"},
		{`"1.25"`, `"1e-401"`, "limit of ±400"},
		{`"1.25"`, `"` + strings.Repeat("1", 401) + `"`, "limit of 400 digits"},
		{`a note`, `\nProved`, "control character"},
		{`"steps"`, `"st\neps"`, "a key in"},
		{`a note`, "\xff", "not UTF-8"},
		{`a note`, strings.Repeat("a", 1<<20), "limit of 1 MiB"},
		{"\n}", "\n}{}", "not a JSON object"},
		{`"stage": "dimension"`, `"stage": "ulam"`, `of the stage "ulam"`},
		{`"parents": {`, `"parents": {"cells": "0",`, `parent "cells" is missing`},
		{`"files": {}`, `"files": {"../x.arrow": "0"}`, "not the path of a table"},
	} {
		t.Run(c.want, func(t *testing.T) {
			t.Chdir(sampleRun(5).Write(t))
			replace(t, last, c.from, c.to)
			relist(t)
			_, err := certificates.Open(".")
			wantError(t, err, c.want)
		})
	}
}

func TestFilesMustBelongTogether(t *testing.T) {
	link := func(path string) func(*testing.T) {
		return func(t *testing.T) {
			must(t, os.Rename(path, path+".real"))
			if err := os.Symlink(filepath.Base(path)+".real", path); err != nil {
				t.Skip(err)
			}
		}
	}
	for want, damage := range map[string]func(*testing.T){
		"SHA256SUMS: the file is missing":   func(t *testing.T) { must(t, os.Remove(certificates.SumsPath)) },
		"sample.arrow: the file is missing": func(t *testing.T) { must(t, os.Remove(table)) },
		"line 1 is not":                     func(t *testing.T) { replace(t, certificates.SumsPath, "  ", "") },
		"duplicate entry":                   func(t *testing.T) { replace(t, certificates.SumsPath, last, first) },
		"problem.toml: wrong checksum":      func(t *testing.T) { replace(t, certificates.ProblemPath, "sample", "other") },
		"sample.arrow: wrong checksum":      func(t *testing.T) { replace(t, table, "thirds", "halves") },
		"another problem.toml":              func(t *testing.T) { replace(t, certificates.ProblemPath, "sample", "other"); relist(t) },
		"another " + table:                  func(t *testing.T) { replace(t, table, "thirds", "halves"); relist(t) },
		"not this run's " + first:           func(t *testing.T) { replace(t, first, "{", "{ "); relist(t) },
		"is missing from SHA256SUMS":        func(t *testing.T) { list(t, certificates.ProblemPath, first, last) },
		`dimension.json" is not listed`:     func(t *testing.T) { list(t, certificates.ProblemPath, first, table) },
		`extra.arrow" is not listed`:        func(t *testing.T) { must(t, os.WriteFile("data/measure/extra.arrow", nil, 0o666)) },
		"belongs to no certificate": func(t *testing.T) {
			replace(t, certificates.SumsPath, "\n", "\n"+runfile.Sum(nil)+"  ../outside\n")
		},
		"more files than the limit": func(t *testing.T) {
			for i := range 64 {
				replace(t, certificates.SumsPath, "\n", fmt.Sprintf("\n%s  %d\n", runfile.Sum(nil), i))
			}
		},
		"problem.toml is missing from": func(t *testing.T) { list(t, first, last, table) },
		"problem.toml is a link or a special file": func(t *testing.T) {
			must(t, os.Remove(certificates.ProblemPath))
			must(t, os.Mkdir(certificates.ProblemPath, 0o777))
		},
		"limit of 528 MiB":       func(t *testing.T) { must(t, os.Truncate(table, 529<<20)) },
		"problem.toml is a link": link(certificates.ProblemPath),
		"data is a link":         link("data"),
	} {
		t.Run(want, func(t *testing.T) {
			t.Chdir(sampleRun(5).Write(t))
			damage(t)
			_, err := certificates.Open(".")
			wantError(t, err, want)
		})
	}
}

func TestTableHashesWhatItParses(t *testing.T) {
	t.Chdir(sampleRun(5).Write(t))
	run, err := certificates.Open(".")
	must(t, err)
	defer run.Close()
	replace(t, table, "thirds", "halves")
	_, err = run.Table(certificates.Measure, "sample")
	wantError(t, err, "wrong checksum")
}

func TestTableRefusesBadColumns(t *testing.T) {
	for want, damage := range map[string]func([]certificates.Column){
		"row 3: NaN is not finite":  func(c []certificates.Column) { c[1].Float64[3] = math.NaN() },
		"row 0: -Inf is not finite": func(c []certificates.Column) { c[1].Float64[0] = math.Inf(-1) },
		`duplicate column "index"`:  func(c []certificates.Column) { c[1].Name = "index" },
	} {
		forgery := sampleRun(5)
		damage(forgery.Table(t, certificates.Measure, "sample").Columns)
		run, err := certificates.Open(forgery.Write(t))
		must(t, err)
		_, err = run.Table(certificates.Measure, "sample")
		wantError(t, err, want)
		run.Close()
	}
}
