package verify

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/certificates"
)

// WriteText writes the theorem, if any part is proved, and then what is not covered.
func (r *SweepResult) WriteText(w io.Writer) error {
	var out strings.Builder
	if slices.ContainsFunc(r.Parts, SweepPart.Proved) {
		r.writeTheorem(&out)
	}
	if len(r.Gaps) > 0 {
		out.WriteString("Not covered:\n")
	}
	for _, part := range r.Parts {
		if !part.Proved() {
			fmt.Fprintf(&out, "  %s\n", printable(fmt.Sprintf("%s = %s: %s", r.Parameter, part.Part, whyNot(part))))
		}
	}
	_, err := io.WriteString(w, out.String())
	return err
}

func (r *SweepResult) writeTheorem(out io.Writer) {
	fmt.Fprintf(out, "Proved for the sweep %q, in which\n", r.Name)
	writeMap(out, "    ", r.Map)
	fmt.Fprintf(out, "For each such %s:\n", printable(r.Parameter))
	writeProved(out, r.Hypotheses, r.Statements, r.Claims)
	for _, name := range slices.Sorted(maps.Keys(r.Withheld)) {
		fmt.Fprintf(out, "Not claimed for all: %s. A run's reason, which is not checked: %s\n", printable(name), printable(r.Withheld[name]))
	}
	writeTrusted(out, r.Trusted)
}

// whyNot says why a part is not proved.
func whyNot(part SweepPart) string {
	switch {
	case part.Refusal != nil:
		return part.Path + ": " + part.Refusal.Error()
	case part.Reason != "":
		return "it has no run. The table's reason, which is not checked: " + part.Reason
	}
	return "the run " + part.Path + " is missing"
}

// spanJSON is one value, or the two ends of a part.
type spanJSON struct {
	Value string `json:"value,omitempty"`
	From  string `json:"from,omitempty"`
	To    string `json:"to,omitempty"`
}

func span(part certificates.Part) spanJSON {
	if part.IsRange() {
		return spanJSON{From: certificates.FormatRational(part.Lo), To: certificates.FormatRational(part.Hi)}
	}
	return spanJSON{Value: part.String()}
}

type verdictJSON struct {
	OK       bool                          `json:"ok"`
	Claims   map[string]certificates.Claim `json:"claims"`
	Withheld map[string]string             `json:"withheld,omitempty"`
	Failure  *Failure                      `json:"failure,omitempty"`
}

func verdict(proved map[string]certificates.Claim, withheld map[string]string, err error) verdictJSON {
	v := verdictJSON{OK: err == nil, Claims: proved, Withheld: withheld}
	if proved == nil {
		v.Claims = map[string]certificates.Claim{}
	}
	if err != nil && !errors.As(err, &v.Failure) {
		v.Failure = &Failure{Stage: "files", Check: "files", Cause: err.Error()}
	}
	return v
}

// WriteJSON writes one object: "ok" and the hulls in "claims", as for a run; "runs", with the verdict on each; and
// "uncovered", with the gaps.
func (r *SweepResult) WriteJSON(w io.Writer) error {
	type runJSON struct {
		Run string `json:"run"`
		spanJSON
		verdictJSON
	}
	report := struct {
		verdictJSON
		Map       []string   `json:"map"`
		Parameter string     `json:"parameter"`
		From      string     `json:"from"`
		To        string     `json:"to"`
		Cover     bool       `json:"cover"`
		Uncovered []spanJSON `json:"uncovered"`
		Runs      []runJSON  `json:"runs"`
	}{verdict(r.Claims, r.Withheld, r.Err()), r.Map, r.Parameter, r.Plan.From, r.Plan.To, r.Plan.Cover, []spanJSON{}, []runJSON{}}
	for _, gap := range r.Gaps {
		report.Uncovered = append(report.Uncovered, span(gap))
	}
	for _, part := range r.Parts {
		if part.Proved() || part.Refusal != nil {
			report.Runs = append(report.Runs, runJSON{part.Path, span(part.Part), verdict(part.Claims, part.Withheld, part.Refusal)})
		}
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(report)
}
