package dynamics

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/problem"
)

// buildSplit reads a map of format 2 with one branch.
func buildSplit(t *testing.T, domain, rest string) (*System, error) {
	t.Helper()
	p, err := problem.Parse(fmt.Appendf(nil, "name = 'test'\n[[branch]]\ndomain = [%s]\n%s", domain, rest), 2)
	if err != nil {
		t.Fatal(err)
	}
	return New(t.Context(), p)
}

const unit = "'0', '1'"

func TestBranchesAreSplitAtTheirSwitches(t *testing.T) {
	var nExpansionCuts []float64
	for digit := 4.0; digit > 1; digit-- {
		nExpansionCuts = append(nExpansionCuts, 2/(digit+math.Sqrt2-1)+1-math.Sqrt2)
	}
	for _, c := range []struct {
		domain, rest string
		cuts         []float64 // on the unit interval
	}{
		{unit, "T = '1 - abs(1 - 2*x)'", []float64{0.5}},
		{unit, "T = 'min(3*x, 3*(1 - x)/2)'", []float64{1.0 / 3}},
		{unit, "T = '3*x - floor(3*x)'", []float64{1.0 / 3, 2.0 / 3}},
		{unit, "T = 'abs(abs(4*x - 2) - 1)'", []float64{0.25, 0.5, 0.75}},
		{unit, "T = '2*x + x*(1 - x)/2 - floor(2*x + x*(1 - x)/2)'", []float64{(5 - math.Sqrt(17)) / 2}},
		{unit, "T = '1 - abs(3^x - 2)'", []float64{math.Ln2 / math.Log(3)}},
		{unit, "T = '2*x'\nmod1 = true\nG = 'y/3 + (1 + sign(x - 1/5))/4'", []float64{0.2, 0.5}},
		{unit, "T = '(1 + sign(3^x - 2)*abs(3^x - 2)^0.75)/2'", []float64{math.Ln2 / math.Log(3)}},
		{"'-1', '1'", "T = 'sign(x)*(1.75*abs(x)^0.75 - 1)'", []float64{0.5}},
		{"'sqrt(2) - 1', 'sqrt(2)'", "T = '2/x - floor(2/x + 1 - sqrt(2))'", nExpansionCuts},
		{"'0', '2*pi'", "T = '2*x + abs(sin(x))/2'\nwrap = true", []float64{0.5}},
	} {
		s, err := buildSplit(t, c.domain, c.rest)
		if err != nil || len(s.Pieces) != len(c.cuts)+1 {
			t.Errorf("%s: %v, %+v", c.rest, err, s)
			continue
		}
		for i, cut := range c.cuts {
			if at := s.Pieces[i].Hi.At; !(at.Lo-2e-16 <= cut && cut <= at.Hi+2e-16 && at.Width() < 1e-13) {
				t.Errorf("%s: cut %d is %v, want %v", c.rest, i, at, cut)
			}
		}
	}
}

func TestMapsThatSplittingDoesNotSave(t *testing.T) {
	for _, c := range [][3]string{
		{unit, "T = '4*x*(1 - x)'", "H1"},
		{unit, "T = '2*x + sign(sin(1/x))/9'\nmod1 = true", "cannot find where"},
		{unit, "T = '2*x + sign(x*(cos(2) + 2*sin(1)^2) - x)/9'\nmod1 = true", "cannot find where sign or floor jumps"},
		{unit, "T = '2*x + 0*sign(log(x - 2))'\nmod1 = true", "cannot find where sign or floor jumps"},
		{unit, "T = 'max(2*x, log(x - 2))'\nmod1 = true", "H1"},
		{unit, "T = '2*x'\nmod1 = true\nG = 'y/3 + (1 + sign(y - 1/5))/4'", "H3"},
		{unit, "T = '2*x'\nmod1 = true\nG = 'y/3 + floor(2*y)/4'", "H3"},
		{"'sqrt(2) - 1', 'sqrt(2)'", "T = '2/x - floor(2/x + 1 - sqrt(2)) - 1e-30'", "H2"},
		{"'0', '2'", "T = '2*x + x^3/8 - 2*floor(x + x^3/16) + 1e-30*x'", "H2"},
		{unit, "T = 'x/2 + floor(1100*x)/4000'", "more than 1024 pieces"},
		{"'30', '35'", "T = '2*x'", "image [60, 70] of [30, 35]"},
	} {
		if _, err := buildSplit(t, c[0], c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: got %v, want %q", c[1], err, c[2])
		}
	}
}

// Each part must agree with the formula, also where two roots nearly meet, or a root nearly meets a cut.
func TestThePartsOfAnObservable(t *testing.T) {
	s, random := mustBuild(t, baker), rand.New(rand.NewPCG(1, 2))
	for text, count := range map[string]int{
		"sign(x - 1/2)": 3, "floor(3*x - 1 - sign(x - 1/2))": 4, "abs(sin(10*x))": 5, "max(x, cos(x))": 3, "floor(exp(2*x))": 8,
		"sign((x - 1/2)*(x - 1/2 - 1e-9))": 4, "sign(x - 1/3 - 1e-12)": 3, "floor(1 + sin(3*x)/2)": 2, "abs(y - x)": 2,
	} {
		e, err := (&formula.Scope{Further: true}).Parse(text)
		if err != nil {
			t.Fatal(err)
		}
		parts := s.Parts(t.Context(), e)
		if len(parts) != count || parts[0].Lo.At != Point(0) || parts[len(parts)-1].Hi.At != Point(1) {
			t.Errorf("%s has %d parts", text, len(parts))
		}
		for i, p := range parts {
			x := ball.Exact(p.Core().Lo + (0.1+0.8*random.Float64())*p.Core().Width())
			if !p.Formula.Ball(x, x).Sub(e.Ball(x, x)).HasZero() || p.Formula.MayJump() || i > 0 && p.Lo.At != parts[i-1].Hi.At {
				t.Errorf("%s: part %d, on %v, is wrong", text, i, p.Hull())
			}
		}
	}
}

func TestPreimagesWhereTheMapContracts(t *testing.T) {
	s, err := buildSplit(t, unit, "T = 'x/100 + x^8*99/100'")
	if err != nil || !(s.Pieces[0].MaxW.Float() >= 100 && s.Pieces[0].MaxW.Float() < 101) {
		t.Fatalf("%v, %+v", err, s)
	}
	p := s.Pieces[0]
	for _, x := range []float64{0.01, 0.3, 0.9} {
		image := p.Image(Point(x))
		if got := p.Preimage(image); !(got.Lo <= x && x <= got.Hi && got.Width() < 1e-13) {
			t.Errorf("%v has the preimage %v", x, got)
		}
		if got := p.InverseModel(Span{image.Lo, image.Lo + 1e-5}); !got.IsFinite() || got.Range().Lo().Float() > x {
			t.Errorf("%v has the model %v", x, got)
		}
	}
}

func TestFormat2KeepsItsPieces(t *testing.T) {
	for _, g := range []string{"x*max(-5, log(x))/10", "abs(exp(-1/x) - x/10)/10"} {
		for format, pieces := range map[int]int{2: 2, 3: 3} {
			p, err := problem.Parse(fmt.Appendf(nil, "name = 'test'\n[[branch]]\ndomain = [%s]\nT = '2*x'\nmod1 = true\nG = 'y/4 + 1/2 + %s'", unit, g), format)
			if err != nil {
				t.Fatal(err)
			}
			if s, err := New(t.Context(), p); err != nil || len(s.Pieces) != pieces {
				t.Errorf("%s in format %d: %v, %+v", g, format, err, s)
			}
		}
	}
}
