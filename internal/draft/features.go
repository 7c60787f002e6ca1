package draft

import (
	"slices"

	"github.com/ergocert/ergocert/certificates"
)

// Kind says how a run comes by its density. The numbers are those of the setting KindSetting.
type Kind int

// The kinds of system.
const (
	Expanding Kind = iota // finitely many pieces, and some iterate expands
	Bare                  // no density is claimed: the map is open, or only its growth rates can be proved
	Noisy                 // noise is added after each step
	Countable             // infinitely many branches
	Induced               // neutral or critical points, for which the amplifier is that of a return map
	LastKind  = Induced
)

// KindSetting is the setting of the stage measure that holds the Kind. A run of the kind Expanding does not have it.
const KindSetting = "system"

// KindOf returns the kind that the certificate of the stage measure states.
func KindOf(measure *certificates.Certificate) Kind { return Kind(measure.Settings[KindSetting]) }

// Stages returns the stages of a run of this kind, for a problem that needs those of the plane or not.
func (k Kind) Stages(needsPlane bool) []certificates.Stage {
	if k == Expanding && needsPlane {
		return certificates.Order()
	}
	return []certificates.Stage{certificates.Measure, certificates.Dimension}
}

// Feature names a part of the proof: a witness, and the claims that it gives.
type Feature string

// The features. On both sides each lives in the package that its name starts with, but the verifier's core joins those that every
// run has, and the stages cells, ulam, iterate and measure have folders of their own.
const (
	Class            Feature = "kind"
	Drift            Feature = "ranges: drift"
	Mixing           Feature = "mixing"
	Resolvent        Feature = "resolvent"
	Density          Feature = "density"
	StepDensity      Feature = "plane: step density"
	DigitsOfDensity  Feature = "digits: density"
	Cells            Feature = "plane: cells"
	Ulam             Feature = "plane: matrix"
	Iterate          Feature = "plane: measure"
	Means            Feature = "mean"
	MeansByCells     Feature = "plane: means"
	MeansByOrbits    Feature = "ranges: means"
	MeansByWeights   Feature = "fibres"
	Variance         Feature = "variance"
	Dimension        Feature = "dimension"
	DigitsOfMeans    Feature = "digits: means"
	DigitsOfSquares  Feature = "digits: variances"
	DigitsOfGrowth   Feature = "digits: growth rates"
	SmallSet         Feature = "noise: small set"
	NoisyDensity     Feature = "noise: density"
	NoisyMeans       Feature = "noise: means"
	Tails            Feature = "tails"
	TailMixing       Feature = "tails: mixing"
	TailDensity      Feature = "tails: density"
	TailMeans        Feature = "tails: means"
	TailVariance     Feature = "tails: variances"
	TailDigits       Feature = "tails: precise density"
	TailPreciseMeans Feature = "tails: precise means"
	TailPressure     Feature = "tails: pressures"
	Charts           Feature = "induced: charts"
	InducedAmplifier Feature = "induced: amplifier"
	InducedDensity   Feature = "induced: density"
	InducedMeans     Feature = "induced: means"
	InducedVariance  Feature = "induced: variances"
	Growth           Feature = "growth"
	Spectrum         Feature = "spectra"
	Unanswered       Feature = "unanswered"
)

// The features that only Gaussian noise has.
const (
	GaussianDigits   Feature = "gaussian: digits"
	GaussianRanges   Feature = "gaussian: ranges"
	GaussianResponse Feature = "gaussian: response"
	GaussianSpectrum Feature = "gaussian: eigenvalues"
)

// row places a feature in the proof.
type row struct {
	feature Feature
	stage   certificates.Stage
	kinds   []Kind // for which it runs
	lasting bool   // its witness is about the operator, and serves a density of any accuracy
}

var (
	everyKind = []Kind{Expanding, Bare, Noisy, Countable, Induced}
	expanding = []Kind{Expanding}
	countable = []Kind{Countable}
	noisy     = []Kind{Noisy}
	induced   = []Kind{Induced}
)

// list is the one list that both sides follow, in the order in which the features build on each other.
var list = []row{
	{Class, certificates.Measure, everyKind, true},
	{Drift, certificates.Measure, expanding, true},
	{Mixing, certificates.Measure, expanding, true},
	{Resolvent, certificates.Measure, expanding, true},
	{Density, certificates.Measure, expanding, false},
	{StepDensity, certificates.Measure, expanding, false},
	{DigitsOfDensity, certificates.Measure, expanding, false},
	{SmallSet, certificates.Measure, noisy, true},
	{NoisyDensity, certificates.Measure, noisy, false},
	{GaussianDigits, certificates.Measure, noisy, false},

	{Tails, certificates.Measure, countable, true},
	{TailMixing, certificates.Measure, countable, true},
	{TailDensity, certificates.Measure, countable, false},
	{TailDigits, certificates.Measure, countable, true},

	{Charts, certificates.Measure, induced, true},
	{InducedAmplifier, certificates.Measure, induced, true},
	{InducedDensity, certificates.Measure, induced, false},

	{Cells, certificates.Cells, expanding, false},
	{Ulam, certificates.Ulam, expanding, false},
	{Iterate, certificates.Iterate, expanding, false},

	{Means, certificates.Dimension, expanding, false},
	{NoisyMeans, certificates.Dimension, noisy, false},
	{GaussianRanges, certificates.Dimension, noisy, false},
	{GaussianResponse, certificates.Dimension, noisy, false},
	{GaussianSpectrum, certificates.Dimension, noisy, false},
	{MeansByCells, certificates.Dimension, expanding, false},
	{MeansByOrbits, certificates.Dimension, expanding, false},
	{MeansByWeights, certificates.Dimension, expanding, false},
	{Variance, certificates.Dimension, []Kind{Expanding, Noisy}, false},
	{Dimension, certificates.Dimension, expanding, false},
	{DigitsOfMeans, certificates.Dimension, []Kind{Expanding, Noisy}, false},
	{DigitsOfSquares, certificates.Dimension, expanding, false},

	{TailMeans, certificates.Dimension, countable, false},
	{TailVariance, certificates.Dimension, countable, false},
	{TailPreciseMeans, certificates.Dimension, countable, false},
	{TailPressure, certificates.Dimension, countable, false},
	{InducedMeans, certificates.Dimension, induced, false},
	{InducedVariance, certificates.Dimension, induced, false},
	{Growth, certificates.Dimension, []Kind{Expanding, Bare, Induced}, false},
	{DigitsOfGrowth, certificates.Dimension, []Kind{Expanding, Bare, Induced}, true},

	{Spectrum, certificates.Dimension, []Kind{Expanding, Countable}, true},
	{Unanswered, certificates.Dimension, everyKind, false},
}

// Features returns the features of a stage for this kind, in order. One that a problem does not need has no witness, and gives
// no claim.
func (k Kind) Features(stage certificates.Stage) (features []Feature) {
	for _, r := range list {
		if r.stage == stage && slices.Contains(r.kinds, k) {
			features = append(features, r.feature)
		}
	}
	return features
}

// Lasts reports whether the witness of a feature need not be searched again for a sharper density.
func (f Feature) Lasts() bool {
	return slices.ContainsFunc(list, func(r row) bool { return r.feature == f && r.lasting })
}
