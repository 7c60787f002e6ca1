// Package claims is the one table of what a run can claim. The stages, the verifier and the reports all take a claim's
// name, kind and meaning from here. docs/format.md has the same table.
package claims

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/ergocert/ergocert/certificates"
)

// The names of the claims.
const (
	LasotaYorkeA      = "lasota_yorke.a"
	LasotaYorkeB      = "lasota_yorke.b"
	DensityVariation  = "density.variation"
	MixingRate        = "mixing.rate"
	DensityResidual   = "density.residual"
	DensityError      = "density.l1_error"
	FloatResidual     = "density.float_residual"
	FloatError        = "density.float_l1_error"
	StepDensityError  = "density.step_l1_error"
	CellCount         = "cells.count"
	RowError          = "ulam.row_error"
	RoundingError     = "measure.rounding_error"
	VerticalError     = "measure.vertical_error"
	WassersteinError  = "measure.wasserstein_error"
	UnstableExponent  = "lyapunov.unstable"
	StableExponent    = "lyapunov.stable"
	Dimension         = "dimension"
	LyapunovDimension = "dimension.lyapunov"

	Exponent           = "lyapunov"
	EscapeRate         = "escape_rate"
	RepellerDimension  = "dimension.repeller"
	AttractorDimension = "dimension.attractor"
	Entropy            = "entropy.topological"
)

// Observable names the claim on the mean of an observable.
func Observable(observable string) string { return "observable." + observable }

// Variance names the claim on the variance of an observable in the central limit theorem.
func Variance(observable string) string { return "variance." + observable }

// Correlation names the claim on the autocovariance of an observable at a lag.
func Correlation(observable string, lag int) string {
	return fmt.Sprintf("correlation.%s.%d", observable, lag)
}

// Pressure names the claim on the topological pressure of an observable.
func Pressure(observable string) string { return "pressure." + observable }

// Eigenvalue names the two claims on the eigenvalue that is the k-th in size, from k = 1.
func Eigenvalue(k int) (re, im string) {
	return fmt.Sprintf("eigenvalue.%d.re", k), fmt.Sprintf("eigenvalue.%d.im", k)
}

// Response names the claim on the derivative in a parameter of the mean, or the exponent, that another claim is about.
func Response(parameter, claim string) string { return "response." + parameter + "." + claim }

// OfFloats takes DensityResidual or DensityError, and returns the name of that claim on the table measure/density in a run
// that makes the given claims.
func OfFloats[Claim any](name string, made map[string]Claim) string {
	if _, manyDigits := made[FloatError]; manyDigits {
		return map[string]string{DensityResidual: FloatResidual, DensityError: FloatError}[name]
	}
	return name
}

// Kind says which ends of a claim matter.
type Kind int

// The kinds of claim.
const (
	Enclosure Kind = iota // both ends
	Bound                 // the upper end, of a quantity that is not negative
	Count                 // a whole number
)

// Entry describes a claim. In the table, a word in capitals within a name stands for what placeholders says.
type Entry struct {
	Name    string
	Kind    Kind
	Stage   certificates.Stage // whose certificate holds it; "" if the verifier derives it from other claims
	Lemma   string             // in docs/mathematics
	Meaning string
}

const inequality = " in the Lasota-Yorke inequality Var Lⁿg ≤ A·Var g + B·‖g‖₁"

var table = []Entry{
	{LasotaYorkeA, Bound, certificates.Measure, "D2", "the constant A" + inequality},
	{LasotaYorkeB, Bound, certificates.Measure, "D2", "the constant B" + inequality},
	{DensityVariation, Bound, certificates.Measure, "D2", "the variation of the invariant density f of T, its jumps at the ends of the interval included"},
	{MixingRate, Bound, certificates.Measure, "D5", "the rate per step at which correlations decay, for densities of bounded variation"},
	{DensityResidual, Bound, certificates.Measure, "D7", "the L¹ distance by which one step of T moves the stored density"},
	{DensityError, Bound, certificates.Measure, "D6", "the L¹ distance of the stored density from the invariant density f"},
	{FloatResidual, Bound, certificates.Measure, "D7", "in a run with many digits, the L¹ distance by which one step of T moves the stored density of 64-bit floats"},
	{FloatError, Bound, certificates.Measure, "D6", "in a run with many digits, the L¹ distance from f of the stored density of 64-bit floats"},
	{StepDensityError, Bound, certificates.Measure, "D8", "the L¹ distance from f of the stored step density"},
	{CellCount, Count, certificates.Cells, "Q1", "the size of a set of cells that contains the attractor, and that F maps into itself"},
	{RowError, Bound, certificates.Ulam, "Q3", "the L¹ distance of the stored rows from those of the Ulam matrix, weighted by the column measure of the stored density"},
	{RoundingError, Bound, certificates.Iterate, "Q4", "the L¹ distance of the stored masses from the stored start after exact products with the stored matrix"},
	{VerticalError, Bound, certificates.Iterate, "Q5", "the distance along the fibres of the stored measure from the physical measure μ"},
	{WassersteinError, Bound, certificates.Iterate, "Q5", "the Wasserstein distance of the stored measure from μ"},
	{"observable.NAME", Enclosure, certificates.Dimension, "M1, M2, F4", "the mean of the observable NAME under the physical measure"},
	{UnstableExponent, Enclosure, certificates.Dimension, "M1", "the unstable Lyapunov exponent, the mean of log|T′|"},
	{StableExponent, Enclosure, certificates.Dimension, "M1, M2, F4", "the stable Lyapunov exponent, the mean of log|∂G/∂y|"},
	{Dimension, Enclosure, certificates.Dimension, "M3, M4", "the local dimension of the physical measure, at almost every point"},
	{LyapunovDimension, Enclosure, "", "M6", "the Kaplan-Yorke number min(2, 1 + χ_u/|χ_s|): a formula in the exponents, which need not be the dimension of the measure"},
	{"variance.NAME", Enclosure, certificates.Dimension, "V1", "the limit of (1/n)·Var(φ + φ∘T + … + φ∘Tⁿ⁻¹), for the observable φ = NAME"},
	{"correlation.NAME.LAG", Enclosure, certificates.Dimension, "V2", "the autocovariance of the observable NAME at the lag LAG"},
	{Exponent, Enclosure, certificates.Dimension, "M1, N2", "the Lyapunov exponent of the map with noise, the mean of log|T′| under the stationary density"},

	{EscapeRate, Enclosure, certificates.Dimension, "K7", "the escape rate, −(1/n)·log of the length of the set that survives n steps, in the limit (both its upper and its lower limit)"},
	{RepellerDimension, Enclosure, certificates.Dimension, "K8", "the Hausdorff dimension of the set of x that survives for ever"},
	{AttractorDimension, Enclosure, certificates.Dimension, "K5, K6", "both the Hausdorff and the box dimension of the attractor, the points that lie in the closure of the n-th image of the rectangle under F for every n"},
	{Entropy, Enclosure, certificates.Dimension, "K7", "the topological entropy of T: the limit of (1/n)·log of the number of laps of Tⁿ, on the points that survive n steps if the map is open, or 0 if there are none"},
	{"pressure.NAME", Enclosure, certificates.Dimension, "K7", "the pressure of the observable φ = NAME: the limit of (1/n)·log of the essential supremum, over t, of the sum of exp(φ + φ∘T + … + φ∘Tⁿ⁻¹) at the preimages of t under Tⁿ"},

	{"eigenvalue.K.PART", Enclosure, certificates.Dimension, "E5", "the PART part of eigenvalue K of the transfer operator, by falling size, with multiplicity, and with the upper of a conjugate pair first"},
	{"response.PARAMETER.CLAIM", Enclosure, certificates.Dimension, "E13", "the derivative of CLAIM in the parameter PARAMETER"},
}

var noisyWords = strings.NewReplacer("one step of T", "one step of T with the noise", "invariant density", "stationary density",
	"the physical measure", "the stationary density", "φ + φ∘T + … + φ∘Tⁿ⁻¹", "φ(x₁) + … + φ(xₙ)")

// WithNoise returns the entry in the words that suit a map with noise.
func (e Entry) WithNoise() Entry {
	e.Meaning = noisyWords.Replace(e.Meaning)
	return e
}

// All returns the table, in the order of the proofs.
func All() []Entry { return slices.Clone(table) }

// placeholders are the words that stand for a part of a name, with the parts that they match.
var placeholders = map[string]string{
	"NAME": `[A-Za-z_]\w*`, "PARAMETER": `[A-Za-z_]\w*`, "LAG": `0|[1-9]\d*`, "K": `[1-9]\d*`, "PART": `re|im`,
	"CLAIM": `observable\.[A-Za-z_]\w*|lyapunov(?:\.unstable)?`,
}

var (
	capitals = regexp.MustCompile(`\b[A-Z]+\b`)
	patterns = sync.OnceValue(func() (all []*regexp.Regexp) {
		for _, entry := range table {
			all = append(all, regexp.MustCompile("^"+capitals.ReplaceAllStringFunc(regexp.QuoteMeta(entry.Name), func(word string) string {
				return "(?P<" + word + ">" + placeholders[word] + ")"
			})+"$"))
		}
		return all
	})
)

// find returns a claim's row and what stands for each placeholder, or the row past the table.
func find(name string) (row int, parts map[string]string) {
	for row, pattern := range patterns() {
		if match := pattern.FindStringSubmatch(name); match != nil {
			parts = map[string]string{}
			for i, word := range pattern.SubexpNames() {
				parts[word] = match[i]
			}
			return row, parts
		}
	}
	return len(table), nil
}

// Lookup returns the entry of a claim, with its placeholders filled in.
func Lookup(name string) (Entry, bool) {
	row, parts := find(name)
	if row == len(table) {
		return Entry{}, false
	}
	parts["PART"] = map[string]string{"re": "real", "im": "imaginary"}[parts["PART"]]
	entry := table[row]
	entry.Name, entry.Meaning = name, capitals.ReplaceAllStringFunc(entry.Meaning, func(word string) string { return cmp.Or(parts[word], word) })
	return entry, true
}

// Subject returns the observable that a claim is about, or "", and its lag, or −1.
func Subject(name string) (observable string, lag int) {
	_, parts := find(name)
	if lag, err := strconv.Atoi(parts["LAG"]); err == nil {
		return parts["NAME"], lag
	}
	return parts["NAME"], -1
}

// Compare orders the names of claims as the table does, then by observable, and then by lag or by the rank of an eigenvalue.
func Compare(a, b string) int {
	rowA, partsA := find(a)
	rowB, partsB := find(b)
	numberA, numberB := partsA["LAG"]+partsA["K"], partsB["LAG"]+partsB["K"]
	return cmp.Or(rowA-rowB, cmp.Compare(partsA["NAME"], partsB["NAME"]), len(numberA)-len(numberB), cmp.Compare(numberA, numberB),
		cmp.Compare(partsB["PART"], partsA["PART"]), cmp.Compare(a, b))
}
