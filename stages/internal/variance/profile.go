package variance

import (
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/mean"
)

// Profile forecasts the verifier's enclosure of an observable, and its W, for a witness of many digits. It reports
// false if the observable has a singular end.
func (m *Measure) Profile(phi []dynamics.Segment) (values interval.Interval, bound float64, smooth bool) {
	f, err := m.forecast(phi, mean.Mean{})
	if err != nil || len(f.singular) > 0 {
		return values, 0, false
	}
	return f.pairing(0, 1).levels, f.bound, true
}
