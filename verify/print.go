package verify

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/verify/internal/system"
)

const dimensionHypotheses = "The images under F of different pieces are disjoint, ∂G/∂x is bounded, and log|∂G/∂y| is Lipschitz in y."

var dimensionTheorems = []string{
	"The entropy of the physical measure is the mean of log|T′| (the formulas of Rokhlin, and of Abramov and Rokhlin).",
	"The local dimension is the entropy times 1/χ_u + 1/|χ_s| (Steinberger, 2000, Theorem 1, as quoted in arXiv:1402.5918; read for monotone branches, and for G with values in [0,1]).",
}

func hypotheses(s *system.System) []string {
	proved := []string{
		fmt.Sprintf("T maps [0,1] into itself, and is smooth, monotone and expanding on each of its %d pieces.", len(s.Pieces)),
		"T has exactly one invariant density f, and is mixing.",
	}
	if s.HasFibre() {
		proved = append(proved, "G maps each fibre into [0,1] and contracts it uniformly, and ∂G/∂y is not 0.")
	}
	return proved
}

func trusted(s *system.System) []string {
	theorems := []string{"A Lasota-Yorke inequality with A < 1 gives an invariant density of bounded variation (Lasota and Yorke, 1973)."}
	if s.HasFibre() {
		theorems = append(theorems, "An ergodic density of T lifts to exactly one invariant measure of F, which is ergodic and physical (see Araújo, Galatolo and Pacifico, 2014).")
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

// WriteText writes what was proved in words, and what it takes on trust.
func (r *Result) WriteText(w io.Writer) error {
	var out strings.Builder
	fmt.Fprintf(&out, "Proved for the run %q:\n", r.Name)
	for _, hypothesis := range r.Hypotheses {
		fmt.Fprintf(&out, "  %s\n", hypothesis)
	}
	for _, statement := range r.Statements {
		claim := r.Claims[statement.Name]
		relation := fmt.Sprintf("∈ [%s, %s]", claim.Lo, claim.Hi)
		switch claim.Lo {
		case claim.Hi:
			relation = "= " + claim.Hi
		case "0":
			relation = "≤ " + claim.Hi
		}
		fmt.Fprintf(&out, "  %s %s\n      %s\n", statement.Name, relation, statement.Meaning)
	}
	for name, reason := range r.Withheld {
		fmt.Fprintf(&out, "Not claimed: %s. The run's reason, which is not checked: %s\n", name, printable(reason))
	}
	out.WriteString("Taken from the literature:\n")
	for _, theorem := range r.Trusted {
		fmt.Fprintf(&out, "  %s\n", theorem)
	}
	_, err := io.WriteString(w, out.String())
	return err
}

// WriteJSON writes the two results of Run as one object: "ok" and "claims", and "withheld" or "failure" if
// there is one.
func WriteJSON(w io.Writer, result *Result, err error) error {
	report := struct {
		OK       bool                          `json:"ok"`
		Claims   map[string]certificates.Claim `json:"claims"`
		Withheld map[string]string             `json:"withheld,omitempty"`
		Failure  *Failure                      `json:"failure,omitempty"`
	}{OK: err == nil, Claims: map[string]certificates.Claim{}}
	if err == nil {
		report.Claims, report.Withheld = result.Claims, result.Withheld
	} else if !errors.As(err, &report.Failure) {
		report.Failure = &Failure{Check: "interrupted", Cause: err.Error()}
	}
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(report)
}
