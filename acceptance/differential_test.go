package acceptance

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/verify"
)

// The stages and the verifier share no arithmetic, so the one may accept what the other refuses, or their enclosures may not
// meet. The random problems here are awkward in the ways that part them: grazing zeros, steep ends, kinks, irrational constants,
// terms that cancel and other rectangles. Each is also asked with some of a range, many digits and a variance.

// problemMaker writes formulas in U and V, which run over [0,1], and then moves them to a rectangle.
type problemMaker struct{ *rand.Rand }

// pick returns one of the choices. In it each N becomes a small integer, each C a point and each P a power in (0,1).
func (m problemMaker) pick(choices ...string) string {
	one := func(choices ...string) string { return choices[m.IntN(len(choices))] }
	var text strings.Builder
	for _, r := range one(choices...) {
		switch r {
		case 'N':
			text.WriteString(one("2", "3", "4", "5", "7"))
		case 'C':
			text.WriteString(one("(1/2)", "(1/3)", "0.37", "(3/4)", "sqrt(1/2)", "(1/pi)"))
		case 'P':
			text.WriteString(one("0.5", "0.75", "0.9", "(2/3)"))
		default:
			text.WriteRune(r)
		}
	}
	return text.String()
}

// wave is a function of U with values in [0,1], which often touches 0 or 1.
func (m problemMaker) wave() string {
	return "(" + m.pick(
		"U", "U^2", "U^P", "(1 - U)^P", "(1 + sin(N*U + N))/2", "(1 - cos(N*pi*U))/2", "sin(pi*U)", "(U - C)^2", "4*U*(1 - U)",
		"abs(U - C)", "abs(U^2 - C)", "abs(U - C)^P", "abs(sin(N*U))", "min(U, C)", "max(U^2, 1 - U)", "(1 + sign(U - C))/2",
		"floor(N*U)/7", "floor(N*U^2 + C)/7", "tanh(N*U)", "atan(N*U)/2", "2*asin(U)/pi", "acos(2*U - 1)/pi", "tan(U)/2",
		"sinh(U)/sinh(1)", "1/cosh(N*U)", "exp(-N*U)", "log(1 + U)", "sqrt(1 + sin(N*U + N))/2", "1/(1 + N*U)",
	) + ")"
}

func (m problemMaker) base() (t string, wraps bool) {
	if m.IntN(3) > 0 {
		return m.pick("N*U", "-N*U", "2.5*U + C", "3*U + U*(1 - U)", "sqrt(N + 3)*U", "pi*U", "exp(1)*U + C") + m.pick(" + ", " - ") + m.wave() + m.pick("/5", "/20"), true
	}
	return m.pick(
		"1 - abs(1 - 2*U)", "1 - abs(1 - 2*U)^0.9", "1 - 1.8*abs(U - 1/2)", "3*U - floor(3*U)", "1/2 + sign(U - 1/2)*(0.95*abs(2*U - 1)^0.8 - 1/2)",
		"min(3*U, 3*(1 - U)/2)", "abs(U + U^2 - 1)*0.9", "2*U + U*(1 - U)/2 - floor(2*U + U*(1 - U)/2)", "min(0.4 + 1.2*U, 2 - 2*U)", "min(0.55 + 0.9*U, 2 - 2*U)",
		"sqrt(3)*min(U, 1 - U)", "7^(1/3)*min(U, 1 - U)", "min(U/sqrt(1/5), (1 - U)/(1 - sqrt(1/5)))",
	), false
}

func (m problemMaker) observable(withY bool) string {
	singular := m.pick("log(abs(U - C))", "log(abs(U^2 - C))", "log(U)", "U*log(U)", "(1 - cos(N*U))/U^2", "sin(U)/U", "U^-0.25", "log(sin(pi*U))")
	cancelling := m.pick("(U + 1000)^2 - U^2 - 1999*U - 10^6", "(tan(U) - U)/U^2", "(exp(U) - 1 - U)/U^2", "10^6 + U^2", "cosh(N*U)^2 - sinh(N*U)^2")
	inX := m.pick(cancelling, m.wave(), m.wave()+"*"+m.wave(), m.wave()+" - "+m.wave(), "sqrt"+m.wave(), singular)
	if withY {
		return m.pick("V*(", "V^2 + (", "sin(N*V)*(", "abs(V - C) + (", "max(V, U)*(") + inX + ")"
	}
	return inX
}

func (m problemMaker) problem() string {
	axis := func() (from, length string) {
		from, length, _ = strings.Cut(m.pick("0 1", "0 1", "(-1) 2", "30 5", "(-1/2) 1", "0 (2*pi)", "0.1 0.003"), " ")
		return from, length
	}
	a, width := axis()
	c, height := axis()
	t, wraps := m.base()
	if wraps {
		t += " + k*U"
	}
	text := fmt.Sprintf("[parameters]\nk = 0.01\n[[branch]]\ndomain = [\"%s\", \"%[1]s + %s\"]\nT = \"%[1]s + %s*(%s)\"\nwrap = %t\n", a, width, t, wraps)
	hasG, withY := m.IntN(2) == 0, false
	if hasG {
		g := m.pick("V/4", "(1 - V)/4", "V*(1 + U)/8", "V/4", "(V + V^2)/8") + " + " + m.wave() + m.pick("*3/4", "/2")
		text += fmt.Sprintf("G = \"%s + %s*(%s)\"\n", c, height, g)
		if m.IntN(3) > 0 {
			text = fmt.Sprintf("fibre = [\"%s\", \"%[1]s + %s\"]\n", c, height) + text
		}
		if withY = m.IntN(5) == 0; withY || strings.Contains(g, "V^2") {
			text += "[grid]\nx = 64\ny = 16\n"
		}
	}
	text += fmt.Sprintf("[observables]\na = %q\nb = \"k + %s\"\n[accuracy]\ndensity = %s\n", m.observable(withY), m.observable(false), m.pick("1e-3", "1e-6", "1e-10"))
	return strings.NewReplacer("U", fmt.Sprintf("((x - %s)/%s)", a, width), "V", fmt.Sprintf("((y - %s)/%s)", c, height)).Replace(text)
}

// requireAgreement tries the problems of some seeds, plainly and then with the features that the seed's last three bits choose.
// The stages may refuse a problem, but not most.
func requireAgreement(t *testing.T, firstSeed, count int) {
	certified := 0
	for seed := firstSeed; seed < firstSeed+count; seed++ {
		text := problemMaker{rand.New(rand.NewPCG(9, uint64(seed)))}.problem()
		path, features := writtenCase{problem: text}.path(t), []string{}
		for bit, setting := range []string{"statistics.variance=b", "accuracy.density=1e-17", "k=0.01 ± 1e-7"} {
			if seed>>bit&1 == 1 {
				features = append(features, setting)
			}
		}
		t.Run(fmt.Sprint(seed, features), func(t *testing.T) {
			defer func() {
				if t.Failed() {
					t.Log(text)
				}
			}()
			plain := certifyAndVerify(t, path)
			if plain == nil {
				return
			}
			if certified++; len(features) > 0 {
				requireRunsMeet(t, plain, certifyAndVerify(t, path, features...))
			}
		})
	}
	if 2*certified < count {
		t.Errorf("only %d of %d problems certify", certified, count)
	}
}

// certifyAndVerify returns the claims of a run, or nil if the search refuses the problem. What Certify concludes from its draft
// must be what the verifier proves from the files alone.
func certifyAndVerify(t *testing.T, path string, set ...string) map[string]certificates.Claim {
	t.Helper()
	dir := t.TempDir()
	outcome, err := ergocert.Certify(t.Context(), path, dir, ergocert.Options{Set: set})
	if err != nil {
		t.Logf("with %q: %v", set, err)
		if errors.As(err, new(*verify.Failure)) || strings.Contains(err.Error(), "NaN") || strings.Contains(err.Error(), "has a fault") {
			t.Error("the two sides disagree")
		}
	}
	if outcome == nil {
		return nil
	}
	result, err := ergocert.Verify(t.Context(), dir)
	if err != nil {
		t.Fatalf("with %q it certifies, but: %v", set, err)
	}
	var theorem strings.Builder
	if err := result.WriteText(&theorem); err != nil || theorem.String() != outcome.Theorem {
		t.Errorf("with %q Certify concludes\n%s\nand the files prove\n%s", set, outcome.Theorem, &theorem)
	}
	return result.Claims
}

// requireRunsMeet compares two runs' enclosures of the same quantities.
func requireRunsMeet(t *testing.T, first, second map[string]certificates.Claim) {
	t.Helper()
	for name, claim := range first {
		lo, hi, _ := claim.Rats()
		otherLo, otherHi, err := second[name].Rats()
		if entry, _ := claims.Lookup(name); entry.Kind == claims.Enclosure && err == nil && (lo.Cmp(otherHi) > 0 || otherLo.Cmp(hi) > 0) {
			t.Errorf("%s is %v in one run, and %v in the other", name, claim, second[name])
		}
	}
}

func TestWhatCertifiesVerifies(t *testing.T) { requireAgreement(t, 14, 4) }
