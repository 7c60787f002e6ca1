package acceptance

import (
	"testing"
)

const (
	askEntropy = "[statistics]\nentropy = true"
	logGolden  = "0.48121182505960344749775891342436842313518433438568"
	// Jenkinson and Pollicott, arXiv:1611.09276.
	digitsOneAndTwo = "0.5312805062772051416244686473684717854930591090183987798883978039275295356438313459181095701811852398"
)

func TestGrowthRatesGetManyDigits(t *testing.T) {
	t.Parallel()
	const entropy = "entropy.topological"
	for name, c := range map[string]struct {
		problem string
		want    map[string]string
	}{
		"a repeller": {growthCase("digits-1-2"), map[string]string{"dimension.repeller": digitsOneAndTwo}},
		"a hole": {growthCase("markov-hole"), map[string]string{
			entropy: logGolden, "escape_rate": "0.21193535550034186191947320803380814494031579997457", "dimension.repeller": "0.69424191363061730173879026689859522346356728522715",
		}},
		"jumps along an orbit without end": {problemFile(t, askEntropy, "-1; 1; 1 - 1.8*|x|"), map[string]string{entropy: "0.58778666490211900818973114061886376976937976137698"}},
		"an attracting cycle":              {problemFile(t, askEntropy, "0; 1; 3.83*x*(1 - x)"), map[string]string{entropy: logGolden}},
		"a weight that jumps": {problemFile(t, "[observables]\nphi = 'floor(4*x)*log(2)'\n[statistics]\npressure = ['phi']", "0; 1; 2*x mod1"), map[string]string{
			"pressure.phi": "2.1972245773362193827904904738450514092949811156455",
		}},
		"an attractor": {problemFile(t, "[statistics]\nattractor = true", "0; 1/3; 3*x; y/5", "1/3; 1; (3 - 3*x)/2; 1 - y/5"), map[string]string{
			"dimension.attractor": "1.4306765580733930506701065687639656320697919320798",
		}},
	} {
		t.Run(name, func(t *testing.T) {
			_, result := prove(t, c.problem, "accuracy.width=1e-20")
			for claim, value := range c.want {
				requireDigits(t, result, claim, value, 1e-48, 1e-20)
			}
		})
	}
}
