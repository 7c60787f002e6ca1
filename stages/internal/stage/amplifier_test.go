package stage

import (
	"math"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/certificates"
)

func TestEstimatesSurviveTheCertificate(t *testing.T) {
	bound := func(variation, residual float64) float64 { return residual * (30 + 4*math.Log10(variation/residual)) }
	want := []Inequality{{1, 1.5, 2e7}, {4, 0.25, 3}}
	estimates := FitAmplifier(bound).Estimates()
	RecordInequalities(estimates, want)
	in := &Input{Earlier: map[certificates.Stage]*certificates.Certificate{certificates.Measure: {Remarks: certificates.Remarks{Estimates: estimates}}}}

	amplifier, err := in.Amplifier()
	if ratio := amplifier.Error(10, 1e-40) / bound(10, 1e-40); err != nil || !(ratio >= 1 && ratio < 1.02) {
		t.Errorf("the estimate is %v times the bound: %v", ratio, err)
	}
	if got, err := in.Inequalities(); err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v", got, err)
	}
}
