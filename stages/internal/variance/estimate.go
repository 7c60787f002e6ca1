package variance

import (
	"math"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/stages/internal/density"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/mean"
	"github.com/ergocert/ergocert/stages/internal/stage"
)

// This file forecasts the verifier's bounds, by the formulas of docs/mathematics/variance.md, with margins.
const (
	// crudeMargin is for Γ and Var ψ, which count only by their logarithms.
	crudeMargin = 2
	// room is the share of its error that a claim adds for the verifier.
	room = 0.03
	// tolerance is the share of δ that the verifier's truncations may add to a residual.
	tolerance = 1.0 / 32
)

// constants returns Γ of Lemma V3 and Z of Lemma V5.
func (m *Measure) constants() (gamma, z float64) {
	k := 1.0
	for k < 0x1p60 && !(m.Amplifier.Error(2*m.Variation, 1/k) <= 1) {
		k *= 2
	}
	last := m.Inequalities[len(m.Inequalities)-1]
	growth, sum := []float64{1}, 1.0
	for i := 1; i < last.Iterate; i++ {
		least := math.Inf(1)
		for _, q := range m.Inequalities {
			if q.Iterate <= i {
				least = min(least, float64(q.A*growth[i-q.Iterate])+float64(q.B/2))
			}
		}
		growth, sum = append(growth, least), sum+least
	}
	gamma = float64(crudeMargin * (2*sum/(1-last.A) + float64(m.Variation*k/2)))
	return gamma, float64(2*m.Variation*(float64(4*last.Iterate)/(1-last.A)+float64(crudeMargin*k))) + float64(2*gamma)
}

// forecast holds what is known of one observable before its witness is found.
type forecast struct {
	*Measure
	*survey
	centre  float64 // c
	bound   float64 // W
	eta     float64 // η
	noise   float64 // the radius of an enclosure of ∫φf̃, which shows how well φ can be evaluated
	carried float64 // the part of δ that the error of f̃ causes
}

func (m *Measure) forecast(phi []dynamics.Segment, average mean.Mean) (*forecast, error) {
	s, err := newSurvey(phi)
	if err != nil {
		return nil, err
	}
	gamma, z := m.constants()
	f := &forecast{
		Measure: m, survey: s, centre: average.Stored.Mid(), noise: average.Stored.Rad(),
		bound: float64(1.5 * crudeMargin * gamma * m.Variation * s.variation),
		eta:   float64(192 * crudeMargin * math.Sqrt(cutOff*z) * s.tails),
	}
	p := f.pairing(m.L1Error, float64(m.Variation/2)+m.Density.Sup())
	// The verifier rounds in its own way, and even for φ = 0 its bounds are not quite 0.
	rho := average.Enclosure().Rad() + float64(0x1p-46*p.levels.Mag()) + 0x1p-200
	f.carried = rho + float64(p.levels.Shift(-f.centre).Mag()*m.L1Error) + p.outside
	return f, nil
}

// pairing is that of the survey, with room for other roundings of φ.
func (f *forecast) pairing(norm, height float64) pairing {
	p := f.survey.pairing(norm, height)
	p.levels = p.levels.Widen(float64(8*f.noise) + float64(0x1p-48*p.levels.Mag()))
	return p
}

// allow adds to a sampled residual what the verifier's truncations, and its tiles at singular points, may cost.
func (f *forecast) allow(residual float64) float64 {
	return residual + float64(tolerance*f.carried) + float64(4*f.noise) + float64(f.rough*f.Density.Sup())
}

// estimate is a value with the sources of its error.
type estimate struct {
	value                                  float64
	density, residual, integration, cutOff float64
}

// pair is ⟨q̃, ε⟩, given an enclosure of ∫φq̃. The error of f̃ causes the given share of ε, and residuals the rest.
func (f *forecast) pair(q *density.Density, integral interval.Interval, norm, share float64) estimate {
	p := f.pairing(norm, float64(f.bound/2)+q.Sup())
	paired := float64(p.levels.Rad()*norm) + p.outside
	mass := q.Mass(0, 1).Widen(float64(0x1p-50 * q.Sup()))
	centred := integral.Sub(mass.Scale(f.centre))
	// The verifier has a c and an integral of its own, as doubtful as these.
	offset := float64(2 * (math.Abs(p.levels.Mid()-f.centre) + f.carried) * mass.Mag())
	rounding := float64(0x1p-46 * p.levels.Mag() * q.Sup())
	return estimate{
		value: centred.Mid(), density: float64(share * paired), residual: float64((1 - share) * paired),
		integration: float64(3*centred.Rad()) + offset + rounding + float64(2*f.rough*q.Sup()),
	}
}

// variance is Lemma V1, from 2·⟨h̃, ε_h⟩ − ⟨g̃_0, δ⟩.
func variance(solution, source estimate) estimate {
	return estimate{
		value:       float64(2*solution.value) - source.value,
		density:     float64(2*solution.density) + source.density,
		residual:    float64(2*solution.residual) + source.residual,
		integration: float64(2*solution.integration) + source.integration,
	}
}

func (e estimate) error() float64 { return e.density + e.residual + e.integration + e.cutOff }

// withTail is Lemma V5, where square is σ²(ψ) or C_0(ψ).
func (f *forecast) withTail(e, square estimate) estimate {
	e.cutOff = float64(f.eta * (float64(2*math.Sqrt(max(square.value+square.error(), 0))) + f.eta))
	return e
}

// claim states the estimate, of a quantity that is at least floor.
func (e estimate) claim(floor float64) certificates.Claim {
	x := interval.Point(e.value).Widen(float64((1+room)*e.error()) + 1e-30)
	x.Lo = max(x.Lo, floor)
	return stage.Enclosure(x)
}

// budget splits the width of the claim into its sources.
func (e estimate) budget() []certificates.BudgetTerm {
	terms := []certificates.BudgetTerm{
		stage.Term("error of the density, carried through the equations", 2*e.density, "accuracy.density"),
		stage.Term("residuals of the stored functions", 2*e.residual, "accuracy.density"),
		stage.Term("integration against the stored functions", 2*e.integration, "accuracy.density"),
	}
	if e.cutOff > 0 {
		terms = append(terms, stage.Term("cutting the observable off at its singular points", 2*e.cutOff, ""))
	}
	return append(terms, stage.Term("room for the verifier", 2*room*e.error(), ""))
}
