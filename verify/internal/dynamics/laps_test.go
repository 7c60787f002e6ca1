package dynamics

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/problem"
)

const (
	open  = "open = true\n"
	noisy = "noise = {sigma = '1/10', boundary = 'wrap'}\n"
)

// lapsOf is build for Laps, with some keys before the branches.
func lapsOf(t *testing.T, keys, branches string) (*System, error) {
	t.Helper()
	p, err := problem.Parse([]byte("name = 'test'\n"+keys+branchesText(branches)), 3)
	if err != nil {
		t.Fatal(err)
	}
	return Laps(t.Context(), p)
}

// outline writes the ends of each piece, and its kind: / or \ if w is bounded, + or - if not, and = if it is flat.
func outline(s *System) string {
	var words []string
	for _, p := range s.Pieces {
		kind := map[[2]bool]string{{true, true}: "/", {false, true}: `\`, {true, false}: "+", {false, false}: "-"}[[2]bool{p.Increasing, p.MaxW.IsFinite()}]
		if p.Flat {
			kind = "="
		}
		words = append(words, fmt.Sprintf("%.3f%s%.3f", p.Lo.At.Mid(), kind, p.Hi.At.Mid()))
	}
	return strings.Join(words, " ")
}

var lapCases = []struct{ keys, branches, want string }{
	{"", "0; 1; 19/5*x*(1-x)", "0.000+0.500 0.500-1.000"},
	{"[parameters]\nr = '19/5 ± 1/1000'\n", "0; 1; r*x*(1-x)", "0.000+0.500 0.500-1.000"},
	{"", "-1; 1; 1 - 2*abs(x)^(7/2)", "0.000+0.500 0.500-1.000"},
	{"", "-1; 1; 1 - 2*sqrt(abs(x))", `0.000/0.500 0.500\1.000`},
	{"", "-1; 1; x^3", "0.000+0.500 0.500+1.000"},
	{"", "0; 1; 9*x^3 - 9*x^2 + 3*x %", "0.000+0.333 0.333+0.753 0.753/0.903 0.903/1.000"},
	{"", "0; 1; 1 - (x - sqrt(1/2))^4", "0.000+0.707 0.707-1.000"},
	{"", "0; 1; x - sin(2*pi*x)/(2*pi)", "0.000+1.000"},
	{"", "0; 1; min(3*x, 9/10)", "0.000/0.300 0.300=1.000"},
	{"", "0; 1; max(3*x, 1) %", "0.000=0.333 0.333/0.667 0.667/1.000"},
	{noisy, "0; 1; x + 7/10 - 7/5*sin(2*pi*x)/(2*pi) %", "0.000-0.123 0.123+0.414 0.414+0.877 0.877-1.000"},
	{noisy + "[parameters]\nk = '7/5 ± 1/10000'\n", "0; 1; x + 7/10 - k*sin(2*pi*x)/(2*pi) %", "0.000-0.123 0.123+0.414 0.414+0.877 0.877-1.000"},
	{noisy, "0; 3/10; (19/42*(7/5)^(1/3) + sign(x - 1/8)*abs(x - 1/8)^(1/3))*exp(-x) + 1/50 | 3/10; 1; (10*x*exp(-10*x/3))^19/8 + 1/50",
		"0.000/0.125 0.125+0.300 0.300-1.000"},
	{noisy, "0; 1; 6*x*(1-x) - 1/4", "0.000+0.500 0.500-1.000"},
	{open, "0; 1; 6*x*(1-x)", `0.000/0.211 0.789\1.000`},
	{open + "[parameters]\nr = '6 ± 1/10000'\n", "0; 1; r*x*(1-x)", `0.000/0.211 0.789\1.000`},
	{open, "0; 1; 4*x*(1-x)", "0.000+0.500 0.500-1.000"},
	{open, "1/3; 1; 1/x - floor(1/x)", `0.000\0.143 0.250\0.625`},
	{open, "0; 1; 1/(8*x - 4) + 1/2", `0.000\0.250 0.750\1.000`},
	{open, "0; 1/4; 4*x | 1/2; 1; 2 - 5*x/2", `0.000/0.250 0.500\0.800`},
	{open, "0; 1; min(4*x, 2)", "0.000/0.250"},
	{open, "0; 1; x + 1", ""},
	{open + "holes = [['3/5', '7/10'], ['13/20', '3/4']]\n", "0; 1; 2*x + x*(1-x)/2 %", "0.000/0.438 0.438/0.600 0.750/1.000"},
	{open + "holes = [['0', '1/3']]\n", "0; 1; 1/x %", `0.333\0.500 0.500\1.000`},
	{open + "holes = [['0', '1']]\n", "0; 1; 2*x %", ""},
}

func TestLaps(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, c := range lapCases {
		s, err := lapsOf(t, c.keys, c.branches)
		if err != nil {
			t.Errorf("%s: %v", c.branches, err)
			continue
		}
		if got := outline(s); got != c.want {
			t.Errorf("%s has the pieces %s, want %s", c.branches, got, c.want)
		}
		for _, p := range s.Pieces {
			for range 12 { // points at every scale from either end
				core := p.Core()
				gap := math.Ldexp(core.Width()*(1+random.Float64()), -2-random.IntN(40))
				x := []float64{core.Lo + gap, core.Hi - gap}[random.IntN(2)]
				value := p.Enclose(p.T, Point(x), ball.Ball{})
				if image := p.Image(Point(x)); image.Hi < SpanOf(value).Lo || image.Lo > SpanOf(value).Hi {
					t.Errorf("%s: the image of %v is %v, and T there is %v", c.branches, x, image, value)
				}
				if back := p.Preimage(SpanOf(value)); !back.Holds(Point(x)) {
					t.Errorf("%s: %v is not in the preimage %v of its image", c.branches, x, back)
				}
			}
		}
	}
}

// The inverse of 4x(1 − x) on the left is (1 − √(1 − t))/2.
func TestInversesBesideACriticalPoint(t *testing.T) {
	s, err := lapsOf(t, "", "0; 1; 4*x*(1-x)")
	if err != nil {
		t.Fatal(err)
	}
	p := s.Pieces[0]
	for k := 1; k <= 26; k++ {
		root := math.Ldexp(1, -k)
		at, want := 1-root*root, (1-root)/2
		if got := p.Preimage(Point(at)); !got.Holds(Point(want)) || got.Width() > 4e-15/root {
			t.Errorf("the preimage of 1 − 4^−%d is %v, of width %g", k, got, got.Width())
		}
		if k > 18 {
			continue
		}
		model := p.InverseModel(Span{at - root*root/16, at + root*root/16})
		if !(math.Abs(model.Mid[0]-want) <= model.Rad && model.Rad < 1e-13/root) {
			t.Errorf("the model round 1 − 4^−%d is %v ± %g, want %v", k, model.Mid[0], model.Rad, want)
		}
	}
	if p.InverseModel(Span{0.9, 1}).Rad < 1e-4 {
		t.Error("a polynomial is said to follow a square root up to its singular point")
	}
}

// So near a critical value the guess at a preimage is poor, and w is far larger there than at the preimage itself.
func TestPreimagesVeryNearACriticalPoint(t *testing.T) {
	s, err := lapsOf(t, "", "0; 1; (x - 1/2)^2")
	if err != nil {
		t.Fatal(err)
	}
	for k := 20; k < 50; k++ {
		for i, p := range s.Pieces {
			root := math.Ldexp(float64(2*i-1)*5, -k)
			if got := p.Preimage(Point(root * root)); !got.Holds(Point(0.5 + root)) {
				t.Errorf("the preimage of (5·2^−%d)² is said to lie between %v and %v", k, got.Lo, got.Hi)
			}
		}
	}
}

func TestLapsSplitAnExpandingMapAsNewDoes(t *testing.T) {
	for _, branches := range []string{lanford, "0; 1; 1 - abs(1 - 2*x)", "0; 1; 4*x + sin(8*pi*x)/100 %", "0; 1/2; sqrt(2*x) | 1/2; 1; 2 - 2*x"} {
		laps, err := lapsOf(t, "", branches)
		if err != nil {
			t.Fatal(err)
		}
		p, err := problem.Parse([]byte("name = 'test'\n"+branchesText(branches)), 3)
		if err != nil {
			t.Fatal(err)
		}
		if s, err := New(t.Context(), p); err != nil || outline(s) != outline(laps) {
			t.Errorf("%s has the laps %s; New gives the error %v", branches, outline(laps), err)
		}
	}
}

func TestLapsRefuse(t *testing.T) {
	for _, c := range []struct{ keys, branches, want string }{
		{"", "0; 1; 6*x*(1-x)", "H2"},
		{open, "0; 1; sqrt(x - 1/2)", "T is defined"},
		{open + "[parameters]\nr = '4 ± 1/100'\n", "0; 1; r*x*(1-x)", "cannot decide how much"},
		{open + "[parameters]\nc = '0 ± 1/100'\n", "0; 1; c - x", "cannot decide how much"},
		{open + "holes = [['0', 'c']]\n[parameters]\nc = '1/2 ± 1/100'\n", "0; 1/2; 2*x | 1/2; 1; 2*x - 1", "cannot order the ends of hole 1"},
		{noisy + "[parameters]\nk = '1 ± 1/100'\n", "0; 1; x + k*sin(2*pi*x)/(2*pi)", "|T′| stays above"},
		{"[parameters]\nk = '0 ± 1/100'\n", "0; 1; 1/2 + k*x", "two different finite limits"},
	} {
		if _, err := lapsOf(t, c.keys, c.branches); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.branches, err, c.want)
		}
	}
}
