//go:build long

package acceptance

import (
	"math"
	"testing"
)

func TestLongMapsAsWritten(t *testing.T) {
	t.Parallel()
	const unstable, mean = "lyapunov.unstable", "observable.mean"
	// The second iterate of the tent map of slope s, on the one of its two intervals that holds ½.
	secondIterate := "[parameters]\ns = 1.3\n" +
		oneBranch("s*(1 - s/2), s*(1 - s*s*(1 - s/2))", "T = s*(1/2 - |s*(1/2 - |x - 1/2|) - 1/2|)")
	runWritten(t, map[string]writtenCase{
		"lorenz-sign":        {"reach/lorenz-sign", nil, values{unstable: 0.59343316440, "dimension": 1.18174799874, mean: 0}},
		"belykh":             {"reach/belykh", nil, values{"dimension": 1 + math.Log(1.55)/math.Log(2.5)}},
		"belykh, overlapped": {"reach/belykh", []string{"l=0.8"}, values{"dimension.lyapunov": 2}},
		"kaplan-yorke":       {"reach/kaplan-yorke", nil, values{"dimension.lyapunov": 1 + math.Ln2/math.Log(5)}},
		"blaschke":           {"reach/blaschke", nil, values{unstable: math.Log(1 + math.Sqrt(23.0/32))}},
		"a steep arcsine":    {oneBranch("0, 1", "T = 2.5*x + sqrt(1/2) + asin(x)/(10*pi) mod 1; [observables]; a = 1"), nil, values{"observable.a": 1}},
		"an iterate at 1.3":  {secondIterate, nil, values{unstable: 2 * math.Log(1.3)}},
		"an iterate at √2":   {secondIterate, []string{"s=sqrt(2)"}, values{unstable: math.Ln2}},
	})
}

func TestLongWhatCertifiesVerifies(t *testing.T) { requireAgreement(t, 195, 35) }

func TestLongAnEndlessOscillationVerifies(t *testing.T) {
	t.Parallel()
	_, result := prove(t, writtenCase{problem: doublingWith("sin(1/|x - 1/2|)")}.path(t))
	requireClaims(t, result, reference{"observable.a", math.Sin(2) - 2*0.422980828774865, 1e-12, 0.3}) // 0.42… is the cosine integral at 2
}

// The mean is that of the baker's map, where x and y are independent and y is uniform.
func TestLongAnObservableInYWhoseTermsCancel(t *testing.T) {
	t.Parallel()
	const rest = "[observables]\na = 'sin(4*y)*(1 - cos(x))/x^2'\n[grid]\nx = 16\ny = 16"
	_, result := prove(t, problemFile(t, rest, "0; 1/2; 2*x; y/2", "1/2; 1; 2*x - 1; (y + 1)/2"))
	requireClaims(t, result, reference{"observable.a", 0.4863853762353227 * (1 - math.Cos(4)) / 4, 1e-15, 1e-4})
}
