package verify

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
)

// scopeStart starts the sentence that says for which values of its ranges a run holds.
const scopeStart = "Each statement here holds "

// hypotheses returns, in words, for which parameters a run holds, and what every run of an expanding map proves about it.
func hypotheses(p *core.Proved) (proved []string) {
	if p.Scope != "" {
		proved = append(proved, scopeStart+p.Scope+".")
	}
	if p.Kind != draft.Expanding {
		return proved
	}
	shape, ergodicity := ", monotone and expanding on each of its %d pieces.", "mixing"
	if slices.ContainsFunc(p.System.Pieces, func(piece *dynamics.Piece) bool { return !(piece.MaxW.Below(1)) }) {
		shape = fmt.Sprintf(" and monotone on each of its %%d pieces. Its slope is bounded away from 0, and its iterate T^%d expands.", p.Main().Iterate)
	}
	if !p.Mixing {
		ergodicity = "ergodic"
	}
	proved = append(proved,
		fmt.Sprintf("T maps its interval into itself, and is twice differentiable"+shape, len(p.System.Pieces)),
		"T has exactly one invariant density f, and is "+ergodicity+".")
	if p.System.HasFibre() {
		proved = append(proved, core.FibreHypothesis)
	}
	return proved
}

func trusted(p *core.Proved) []string {
	if p.Kind != draft.Expanding {
		return nil
	}
	theorems := []string{"A Lasota-Yorke inequality with A < 1 gives an invariant density of bounded variation (Lasota and Yorke, 1973)."}
	if p.System.HasFibre() {
		theorems = append(theorems, core.LiftTheorem)
	}
	return theorems
}

// printable keeps text from a run's files from steering a terminal or faking a line.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsGraphic(r) {
			return r
		}
		return unicode.ReplacementChar
	}, text)
}

// WriteText writes the map, what was proved about it in words, and what it takes on trust.
func (r *Result) WriteText(w io.Writer) error {
	var out strings.Builder
	fmt.Fprintf(&out, "The map of the run %q:\n", r.Name)
	writeMap(&out, "  ", r.Map)
	fmt.Fprintf(&out, "Proved for the run %q:\n", r.Name)
	writeProved(&out, r.Hypotheses, r.Statements, r.Claims)
	for _, name := range slices.Sorted(maps.Keys(r.Withheld)) {
		fmt.Fprintf(&out, "Not claimed: %s. The run's reason, which is not checked: %s\n", name, printable(r.Withheld[name]))
	}
	writeTrusted(&out, r.Trusted)
	_, err := io.WriteString(w, out.String())
	return err
}

func writeMap(out io.Writer, indent string, lines []string) {
	for _, line := range lines {
		fmt.Fprintf(out, "%s%s\n", indent, printable(strings.Join(strings.Fields(line), " ")))
	}
}

func writeProved(out io.Writer, hypotheses []string, statements []Statement, proved map[string]certificates.Claim) {
	for _, hypothesis := range hypotheses {
		fmt.Fprintf(out, "  %s\n", hypothesis)
	}
	for _, s := range statements {
		fmt.Fprintf(out, "  %s %s\n      %s\n", s.Name, claims.Relation(s.Name, proved[s.Name]), s.Meaning)
	}
}

func writeTrusted(out io.Writer, theorems []string) {
	if len(theorems) > 0 {
		fmt.Fprintln(out, "Taken from the literature:")
	}
	for _, theorem := range theorems {
		fmt.Fprintf(out, "  %s\n", theorem)
	}
}

// WriteJSON writes the two results of Run as one object: "ok" and "claims", and "map", "withheld" or "failure"
// if there is one.
func WriteJSON(w io.Writer, result *Result, err error) error {
	report := struct {
		OK       bool                          `json:"ok"`
		Claims   map[string]certificates.Claim `json:"claims"`
		Map      []string                      `json:"map,omitempty"`
		Withheld map[string]string             `json:"withheld,omitempty"`
		Failure  *Failure                      `json:"failure,omitempty"`
	}{OK: err == nil, Claims: map[string]certificates.Claim{}}
	if err == nil {
		report.Claims, report.Map, report.Withheld = result.Claims, result.Map, result.Withheld
	} else if !errors.As(err, &report.Failure) {
		report.Failure = &Failure{Check: "interrupted", Cause: err.Error()}
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(report)
}
