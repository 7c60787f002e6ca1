package stage

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/approx"
)

// The estimates of the certificate measure that later stages read.
const (
	baseEstimate       = "amplification"
	perDigitEstimate   = "amplification_per_digit"
	inequalityEstimate = "lasota_yorke"
)

// Amplifier estimates, from above, by how much the verifier multiplies a residual to bound an error. The factor is
// Base, and PerDigit more for each power of ten by which the variation exceeds the residual.
type Amplifier struct{ Base, PerDigit float64 }

// Error estimates the verifier's bound on ‖e‖, for an e of mean 0 with Var e ≤ variation and ‖Le − e‖ ≤ residual.
func (a Amplifier) Error(variation, residual float64) float64 {
	if residual == 0 {
		residual = 1e-300
	}
	digits := max((approx.Log(variation)-approx.Log(residual))/approx.Log(10), 0)
	return min(float64(a.Factor(digits)*residual), variation/2)
}

// Factor is the ratio of Error to the residual, when the variation is 10^digits times the residual.
func (a Amplifier) Factor(digits float64) float64 { return a.Base + float64(a.PerDigit*digits) }

// FitAmplifier returns an Amplifier that lies above the given bound.
func FitAmplifier(bound func(variation, residual float64) float64) Amplifier {
	factor := func(digits float64) float64 { return bound(approx.Pow(10, digits), 1) }
	a := Amplifier{PerDigit: (factor(24) - factor(12)) / 12}
	for digits := 3.0; digits <= 24; digits += 3 {
		a.Base = max(a.Base, factor(digits)-float64(a.PerDigit*digits))
	}
	a.Base++ // the bound takes whole steps
	return a
}

// Estimates returns the Amplifier as remarks of the certificate measure.
func (a Amplifier) Estimates() map[string]string {
	return map[string]string{baseEstimate: RoundUp(a.Base, 3), perDigitEstimate: RoundUp(a.PerDigit, 3)}
}

// Amplifier returns the estimate that the stage measure left.
func (in *Input) Amplifier() (Amplifier, error) {
	estimates := in.Earlier[certificates.Measure].Remarks.Estimates
	base, errBase := strconv.ParseFloat(estimates[baseEstimate], 64)
	perDigit, errPerDigit := strconv.ParseFloat(estimates[perDigitEstimate], 64)
	if err := errors.Join(errBase, errPerDigit); err != nil {
		return Amplifier{}, fmt.Errorf("the certificate measure has no estimate of the amplification: %w", err)
	}
	return Amplifier{base, perDigit}, nil
}

// Inequality says that Var Lʳg ≤ A·Var g + B·‖g‖ on the unit interval, with r = Iterate.
type Inequality struct {
	Iterate int
	A, B    float64
}

const inequalityFormat = "n = %d: A = %v, B = %v"

// RecordInequalities adds the inequalities to the estimates of the certificate measure.
func RecordInequalities(estimates map[string]string, inequalities []Inequality) {
	var texts []string
	for _, q := range inequalities {
		texts = append(texts, fmt.Sprintf(inequalityFormat, q.Iterate, RoundUp(q.A, 4), RoundUp(q.B, 4)))
	}
	estimates[inequalityEstimate] = strings.Join(texts, "; ")
}

// Inequalities returns those that the stage measure recorded, by increasing iterate. The first has iterate 1, and the last A < 1.
func (in *Input) Inequalities() (inequalities []Inequality, err error) {
	for text := range strings.SplitSeq(in.Earlier[certificates.Measure].Remarks.Estimates[inequalityEstimate], "; ") {
		var q Inequality
		if _, err := fmt.Sscanf(text, inequalityFormat, &q.Iterate, &q.A, &q.B); err != nil {
			return nil, fmt.Errorf("the certificate measure does not list its Lasota-Yorke inequalities: %w", err)
		}
		inequalities = append(inequalities, q)
	}
	return inequalities, nil
}
