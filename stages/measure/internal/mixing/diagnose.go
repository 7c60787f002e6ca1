package mixing

import (
	"fmt"
	"math"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
)

// diagnoseNoMixing looks for plain signs that T does not mix, so as to refuse it quickly and by name.
// Nothing is proved here: a map that passes still has to satisfy Lemma D5.
func diagnoseNoMixing(m *coarse) error {
	const (
		probes    = 16
		settle    = 400
		maxPeriod = 24
	)
	var reference []float64
	for probe := range probes {
		v := make([]float64, len(m.rows))
		v[(2*probe+1)*len(v)/(2*probes)+1] = 1
		for step, moved := 0, 1.0; step < settle && moved > 1e-4; step++ {
			next := m.apply(v)
			v, moved = next, distance(next, v)
		}
		// Average over one period of the evolution, which is 1 if it has come to rest.
		period, mean := 0, make([]float64, len(v))
		for next := v; period == 0 || period < maxPeriod && distance(next, v) > 0.05; period++ {
			for i, mass := range next {
				mean[i] += mass
			}
			next = m.apply(next)
		}
		if period > 1 && period < maxPeriod && distance(m.apply(v), v) > 1 {
			return &dynamics.HypothesisError{
				Hypothesis: "mixing cannot be proved",
				Where:      fmt.Sprintf("T seems to have period %d: mass on %s leaves it and returns every %d steps", period, extent(v), period),
				Advice:     fmt.Sprintf("Certify the iterate T^%d on one of the intervals that it cycles through, rescaled to [0,1]", period),
			}
		}
		for i := range mean {
			mean[i] /= float64(period)
		}
		if reference == nil {
			reference = mean
		} else if distance(mean, reference) > 1 {
			return &dynamics.HypothesisError{
				Hypothesis: "mixing cannot be proved",
				Where:      fmt.Sprintf("T seems to have two ergodic components, one on %s and one on %s", extent(reference), extent(mean)),
				Advice:     "Certify each component by itself, rescaled to [0,1]",
			}
		}
	}
	return nil
}

func distance(a, b []float64) float64 {
	sum := 0.0
	for i := range a {
		sum += math.Abs(a[i] - b[i])
	}
	return sum
}

// extent describes where the cells of at least half the mean mass lie.
func extent(v []float64) string {
	size := float64(len(v))
	first, last, count := -1, 0, 0
	for i, mass := range v {
		if mass*size > 0.5 {
			if first < 0 {
				first = i
			}
			last, count = i, count+1
		}
	}
	span := fmt.Sprintf("[%.2f, %.2f]", float64(first)/size, float64(last+1)/size)
	if 10*count < 9*(last+1-first) {
		return "part of " + span
	}
	return span
}
