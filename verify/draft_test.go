package verify_test

import (
	"math"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/internal/forge"
	"github.com/ergocert/ergocert/verify"
)

// drafted proves all the stages of a run from memory, and returns the end of the draft.
func drafted(t *testing.T, run *forge.Run) (*draft.Findings, func(*forge.Run) error, error) {
	t.Helper()
	prove, conclude, err := verify.Draft(t.Context(), draft.Request{Problem: run.Problem})
	var found *draft.Findings
	for _, stage := range certificates.Order() {
		if certificate, features := run.Certificates[stage], draft.Expanding.Features(stage); certificate != nil && err == nil {
			found, err = prove(t.Context(), features[len(features)-1], draft.Witness{Certificate: certificate, Table: func(name string) (*certificates.Table, error) {
				return run.Table(t, stage, name), nil
			}})
		}
	}
	return found, func(written *forge.Run) error {
		files, err := certificates.Open(written.Write(t))
		if err != nil {
			t.Fatal(err)
		}
		defer files.Close()
		_, err = conclude(t.Context(), files)
		return err
	}, err
}

func TestADraftAcceptsOnlyWhatItProved(t *testing.T) {
	for name, c := range map[string]struct {
		want string
		edit func(forgery)
	}{
		"the same run":    {"", func(forgery) {}},
		"another table":   {"do not hold the witness", func(f forgery) { f.floats("measure/density/c0")[0] += 1e-15 }},
		"another setting": {"do not hold the witness", func(f forgery) { f.Certificates["measure"].Settings["powers"]++ }},
		"another aim":     {"do not hold the witness", func(f forgery) { f.Certificates["measure"].Aims["density.residual"] = "1" }},
		"another format":  {"do not hold the witness", func(f forgery) { f.Certificates["measure"].Format = 2 }},
		"another problem": {"do not hold the witness", func(f forgery) { f.Problem = append(f.Problem, '\n') }},
		"a table too few": {"do not hold the witness", func(f forgery) { f.Tables["dimension"] = nil }},
		"a stage too few": {"needs the stages", func(f forgery) { delete(f.Certificates, "dimension") }},
		"a narrower claim": {"does not lie inside", func(f forgery) {
			f.Certificates["measure"].Claims["mixing.rate"] = certificates.Claim{Lo: "0", Hi: "0.1"}
		}},
	} {
		_, conclude, err := drafted(t, forge.Load(t, incompleteRun))
		if err != nil {
			t.Fatal(err)
		}
		f := forgery{forge.Load(t, incompleteRun), t}
		c.edit(f)
		if err := conclude(f.Run); (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", name, err, c.want)
		}
	}
}

// In memory there is no reader to refuse these.
func TestADraftRefusesAMalformedTable(t *testing.T) {
	for want, edit := range map[string]func(forgery){
		"the column c0":  func(f forgery) { f.floats("measure/density/c0")[0] = math.NaN() },
		"the column hi":  func(f forgery) { f.table("measure/density").Columns[1].Float64 = []float64{1} },
		"past the limit": func(f forgery) { f.splice("measure/density", 0, 1, 1<<18+1) },
	} {
		f := forgery{forge.Load(t, incompleteRun), t}
		edit(f)
		if _, _, err := drafted(t, f.Run); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
