package draft

import "github.com/ergocert/ergocert/certificates/claims"

// Questions are the keys of a problem that ask for claims. Each side reads them from the problem for itself.
type Questions struct {
	Open, Noise, Fibre bool
	Entropy, Attractor bool
	Eigenvalues        int

	Observables, Variance, Pressure []string // names of observables
	Response                        []string // names of parameters
}

// Means names the claims on the means of the observables, and last that on the exponent of T.
func (q Questions) Means() (names []string) {
	for _, o := range q.Observables {
		names = append(names, claims.Observable(o))
	}
	return append(names, q.Exponent())
}

// Exponent names the claim on the mean of log|T′|.
func (q Questions) Exponent() string {
	if q.Noise {
		return claims.Exponent
	}
	return claims.UnstableExponent
}

// OfMeasure names the claims that come with a density unasked.
func (q Questions) OfMeasure() []string {
	if q.Fibre {
		return append(q.Means(), claims.StableExponent, claims.Dimension)
	}
	return q.Means()
}

// NoWitness is the verifier's reason for not proving a growth rate whose hypotheses hold. A search that asks with no witness so
// learns which claims need one.
const NoWitness = "the run has no witness for it"

// NoLowerBound starts the cause of a growth rate's width where only its upper end is informative, however narrow the ranges are.
const NoLowerBound = "lack of a lower bound, as "

// Growth names the claims on growth rates, which need no density.
func (q Questions) Growth() (names []string) {
	if q.Open {
		names = append(names, claims.EscapeRate, claims.RepellerDimension)
	}
	if q.Attractor {
		names = append(names, claims.AttractorDimension)
	}
	if q.Entropy {
		names = append(names, claims.Entropy)
	}
	for _, o := range q.Pressure {
		names = append(names, claims.Pressure(o))
	}
	return names
}

// All names the claims that the stage dimension must make or withhold. Correlations go with their variances.
func (q Questions) All() []string {
	names := append(q.OfMeasure(), q.Growth()...)
	for _, o := range q.Variance {
		names = append(names, claims.Variance(o))
	}
	for k := 1; k <= q.Eigenvalues; k++ {
		re, im := claims.Eigenvalue(k)
		names = append(names, re, im)
	}
	for _, parameter := range q.Response {
		for _, mean := range q.Means() {
			names = append(names, claims.Response(parameter, mean))
		}
	}
	return names
}
