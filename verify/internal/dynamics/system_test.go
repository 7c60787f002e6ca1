package dynamics

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/problem"
)

// branchesText is the text of a map written as "lo; hi; T; G | ...". G is optional, and a T that
// ends in % is taken mod 1.
func branchesText(branches string) (text string) {
	for branch := range strings.SplitSeq(branches, "|") {
		f := strings.Split(branch, ";")
		t, mod1 := strings.CutSuffix(strings.TrimSpace(f[2]), "%")
		text += fmt.Sprintf("[[branch]]\ndomain = [%q, %q]\nT = %q\nmod1 = %t\n", f[0], f[1], t, mod1)
		if len(f) > 3 {
			text += fmt.Sprintf("G = %q\n", f[3])
		}
	}
	return text
}

func build(tb testing.TB, branches string) (*System, error) {
	tb.Helper()
	p, err := problem.Parse([]byte("name = 'test'\n"+branchesText(branches)), 1)
	if err != nil {
		tb.Fatal(err)
	}
	return New(tb.Context(), p)
}

func mustBuild(tb testing.TB, branches string) *System {
	tb.Helper()
	s, err := build(tb, branches)
	if err != nil {
		tb.Fatalf("%s: %v", branches, err)
	}
	return s
}

func expr(tb testing.TB, text string) *formula.Expr {
	tb.Helper()
	e, err := new(formula.Scope).Parse(text)
	if err != nil {
		tb.Fatal(err)
	}
	return e
}

const (
	lorenz = "0; 1/2; 109/64*(1/2-x)^(51/64); (y-1/2)*(1/2-x)^(396/256) + 1/4 |" +
		"1/2; 1; 1 - 109/64*(x-1/2)^(51/64); (y-1/2)*(x-1/2)^(396/256) + 3/4"
	curved = "0; 1/2; 109/64*(1/2-x)^(51/64); ((y-1/2) + (y-1/2)^2/4)*(1/2-x)^(396/256) + 1/4 |" +
		"1/2; 1; 1 - 109/64*(x-1/2)^(51/64); ((y-1/2) + (y-1/2)^2/4)*(x-1/2)^(396/256) + 3/4"
	baker   = "0; 1/3; 3*x; y/4 | 1/3; 1; (3*x-1)/2; (y+2)/3"
	lanford = "0; 1; 2*x + x*(1-x)/2 %"
)

// goodMaps gives, for each map, its cuts; ? stands for one that is not exact.
var goodMaps = [][2]string{
	{lorenz, "1/2"},
	{curved, "1/2"},
	{baker, "1/3"},
	{lanford, "(5-sqrt(17))/2"},
	{"0; 1; 17/5*x %", "5/17 10/17 15/17"},
	{"0; 1; 1/2 - 3*x %", "1/6 1/2 5/6"},
	{"0; 1; 4*x + sin(8*pi*x)/100 %", "1/4 1/2 3/4"},
	{"0; 1; (1+sqrt(5))/2*x %", "(sqrt(5)-1)/2"},
	{"0; 1; pi*x %", "1/pi 2/pi 3/pi"},
	{"0; 1; (2+1e-30)*x %", "1/(2+1e-30) 2/(2+1e-30)"},
	{"0; 1; 3^x - 1 %", "?"},
	{"0; 1; 2*x + 1e-30*x*(1-x) %", "?"},
	{"0; 1; 3*sqrt(x) %", "1/9 4/9"},
	{"0; 1; 2*x - sqrt(1-x^2) %", "? 4/5"},
	{"0; 1/pi; pi*x | 1/pi; 1; (1-x)/(1-1/pi)", "1/pi"},
	{"0; 1/3; abs(3*x-1)^0.6 | 1/3; 1; abs(3*x-1)/2", "1/3"},
	{"0; 1/2; 1 - abs(2*x-1)^0.75 | 1/2; 1; 1 - abs(2*x-1)^0.75", "1/2"},
	{"0; 1; 2*x %; y/2 + (1 + cos(2*pi*x))/4", "1/2"},
	{"0; 1; 2*x %; y/2 + (1 + sin(6*pi*x))/4", "1/2"},
	{"0; 1; 2*x %; y*(1+x)/3 + 1 - (1+x)/3", "1/2"},
	{"0; 1; 2*x %; (1-y)*x*(1-x)", "1/2"},
	{"0; 1; 2*x %; y/3 - x*log(x)", "1/2"},
	{"0; 1; 2*x %; y/3 + (x-1/pi)^2", "1/2"},
	{"0; 1; 2*x %; 1/(1.5+y+x)", "1/2"},
}

func TestPieces(t *testing.T) {
	for _, c := range goodMaps {
		s, cuts := mustBuild(t, c[0]), strings.Fields(c[1])
		if len(s.Pieces) != len(cuts)+1 {
			t.Fatalf("%s has %d pieces", c[0], len(s.Pieces))
		}
		for i, cut := range cuts {
			end := s.Pieces[i].Hi
			if end.At != s.Pieces[i+1].Lo.At || !(0 <= end.At.Hi-end.At.Lo && end.At.Hi-end.At.Lo < 1e-14) {
				t.Errorf("%s: cut %d is %v and %v", c[0], i, end.At, s.Pieces[i+1].Lo.At)
			}
			if (cut == "?") != (end.Exact == nil) || cut != "?" && !end.Exact.Sub(expr(t, cut).Value()).IsZero() {
				t.Errorf("%s: cut %d is %v, want %s", c[0], i, end.Exact, cut)
			}
		}
	}
	if n := len(mustBuild(t, "0; 1; 1024*x %").Pieces); n != 1024 {
		t.Errorf("%d pieces", n)
	}
}

func TestFailedHypotheses(t *testing.T) {
	for _, c := range [][2]string{
		{"0; 1; 4*x*(1-x)", "H1: T is not proved to have two different"},
		{"0; 1; log(x) %", "H1: T is not proved to have two different"},
		{"0; 1; x", "H1: cannot prove that |T′|"},
		{"0; 1; x + x^2 %", "H1: cannot prove that |T′|"},
		{"0; 1; x + x^1.5 %", "H1: cannot prove that |T′|"},
		{"0; 1; 3*x + sin(2*pi*x) %", "H1: cannot prove that |T′|"},
		{"0; 1; 3*x + 1e-6*sin(1e7*x) %", "H1: cannot prove that |T′|"},
		{"0; 1; 3*x + abs(x-0.3) %", "H1: cannot prove that T is defined"},
		{"0; 1; 3*x + 0*log(abs(x-0.3)) %", "H1: cannot prove that T is defined"},
		{"0; 1; 1025*x %", "more than 1024 pieces"},
		{"0; 1/2; 1200*x % | 1/2; 1; 1200*x %", "more than 1024 pieces"},
		{"0; 1; 1e12*x %", "how often T wraps"},
		{"0; 1; 2*x*(cos(2) + 2*sin(1)^2) %", "how often T wraps"},
		{"0; 1; 2.5*x + cos(2) + 2*sin(1)^2 %", "how often T wraps"},
		{"0; 1/2; 2*x + 1e-30 | 1/2; 1; 2*x - 1", "H2"},
		{"0; 1/2; 2*x | 1/2; 1; 2 - 2*x - 1e-30", "H2"},
		{"0; 1/2; 2*x*(cos(2) + 2*sin(1)^2) | 1/2; 1; 2*x - 1", "H2"},
		{"0; 1; 2*x %; y/2 + 0*log(y-1/4)", "H3: cannot prove that G is defined"},
		{"0; 1; 2*x %; x/2", "H3: cannot prove that ∂G/∂y is not 0"},
		{"0; 1; 2*x %; (y-0.3)^2/2", "H3: cannot prove that ∂G/∂y is not 0"},
		{"0; 1; 2*x %; y*(x-0.3)^2", "H3: cannot prove that ∂G/∂y is not 0"},
		{"0; 1; 2*x %; y", "H3: cannot prove that |∂G/∂y|"},
		{"0; 1; 2*x %; y*x", "H3: cannot prove that |∂G/∂y|"},
		{"0; 1; 2*x %; sqrt(y)/2", "H3"},
		{"0; 1; 2*x %; y/2 - (x-1/3)^2*x/9", "H4: cannot prove that G(x,0)"},
		{"0; 1; 2*x %; y/2 - 1e-30", "H4: cannot prove that G(x,0)"},
		{"0; 1; 2*x %; 1 - y/2 + 1e-30*x", "H4: cannot prove that G(x,0)"},
		{"0; 1; 2*x %; y/2 + 1/2 + 1e-30", "H4: cannot prove that G(x,1)"},
		{"0; 1; 2*x %; (1-y)/2 + (x-0.3)^2/2 - 1e-20", "H4: cannot prove that G(x,1)"},
		{"0; 1; 2*x %; y/9 + x*x - 2*x/3 + 1/9 - 1e-30", "H4: cannot prove that G(x,0)"},
		{"0; 1; 2*x %; y/9 + x*x - 2*x/3 + 1/9 + 1e-30*(x-1/3)", "H4: cannot prove that G(x,0)"},
		{"0; 1; 2*x %; y/2 + (x-1/3)^3", "H4: cannot prove that G(x,0)"},
		{"0; 1; 2*x %; y/2 + (1/3-x)^3", "H4: cannot prove that G(x,0)"},
	} {
		if _, err := build(t, c[0]); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%s: got %v, want %q", c[0], err, c[1])
		}
	}
}

func TestConstantsAreSharp(t *testing.T) {
	power := math.Pow(0.5, 396.0/256)
	w := math.Pow(0.5, 13.0/64) / (109.0 / 64 * 51 / 64)
	for text, want := range map[string][3]float64{
		lorenz: {power, 0.25, w},
		curved: {1.25 * power, 0.25, w},
		baker:  {1.0 / 3, 0.375, 1.0 / 3},
		"0; 1/2; 2*x; y/3 | 1/2; 1; 2*x-1; y/4 + 1/2":                           {1.0 / 3, 1.0 / 3, 0.5},
		"0; 1; 3*x + sin(2*pi*x)/4 %; 0.5 + (0.5-y)*(0.2+x*(1-x)) + sin(5*x)/9": {0.45, 1.0 / 9, 1 / (3 - math.Pi/2)},
	} {
		s := mustBuild(t, text)
		for i, got := range []float64{s.Lambda.Float(), s.Kappa.Float(), s.Pieces[0].MaxW.Float()} {
			if !(want[i]*(1-1e-15) <= got && got <= 1.01*want[i]) {
				t.Errorf("%s: constant %d is %v, want %v", text, i, got, want[i])
			}
		}
	}
}

func TestCompareWithAnInexactCut(t *testing.T) {
	// Both cuts are (5 − √17)/2 = 0.438447187191169725089...
	for _, text := range []string{lanford, "0; 1; -2*x - x*(1-x)/2 %"} {
		end := mustBuild(t, text).Pieces[0].Hi
		for point, want := range map[string]int{
			"0": -1, "0.43844718719116972508": -1, "(5-sqrt(17))/2": 0, "0.43844718719116972509": 1, "1": 1, "5": 1,
		} {
			if sign, decided := end.Compare(expr(t, point).Value()); sign != want || !decided {
				t.Errorf("%s against the cut: %d, %t", point, sign, decided)
			}
		}
		if _, decided := end.Compare(exact.Unknown(end.At.Ball())); decided {
			t.Error("an unknown point near the cut was placed")
		}
	}
}

// Exact arithmetic is the reference: x must lie in the preimage of its image.
func TestImagesAndPreimages(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for _, c := range goodMaps {
		s := mustBuild(t, c[0])
		for _, p := range s.Pieces {
			core := p.Core()
			for trial := 0; trial < 40 && core.Lo < core.Hi; trial++ {
				u := (core.Hi - core.Lo) * math.Ldexp(random.Float64(), -(trial/2)*(trial/2)/7)
				x := []float64{core.Lo + u, core.Hi - u}[trial%2]
				value, image := p.T.Exact(exact.FromFloat(x)).Ball(), p.Image(Point(x))
				back := p.Preimage(image)
				if value.Hi().Float() < image.Lo || image.Hi < value.Lo().Float() || !(back.Lo <= x && x <= back.Hi && back.Hi-back.Lo < 1e-13) {
					t.Fatalf("%s: %v goes to %v and back to %v + %g", c[0], x, image, back, back.Hi-back.Lo)
				}
				if meeting := s.Meeting(Point(x)); meeting[0].Index > p.Index || meeting[len(meeting)-1].Index < p.Index {
					t.Fatalf("%s: %v does not meet its piece", c[0], x)
				}
			}
			if p.Preimage(Span{-1, 2}) != p.Hull() || p.Image(Unit) != p.ImageHull() || p.Image(p.Lo.At).Lo > p.Lo.Image.Ball().Hi().Float() {
				t.Errorf("%s: piece %d does not correspond to its image", c[0], p.Index)
			}
		}
	}
}

func TestPreimageSurvivesABadGuess(t *testing.T) {
	p := *mustBuild(t, lanford).Pieces[0]
	p.DT = expr(t, "1e30") // Newton's method now stands still
	for _, x := range []float64{0.1, 0.2, 0.3} {
		if back := p.Preimage(p.Image(Point(x))); !(back.Lo <= x && x <= back.Hi) {
			t.Errorf("%v is not in %v", x, back)
		}
	}
}

func TestEnclosuresAtASingularEnd(t *testing.T) {
	p, y := mustBuild(t, "0; 1/3; abs(3*x-1)^0.6 | 1/3; 1; abs(3*x-1)/2").Pieces[0], Unit.Ball()
	x := Span{1.0/3 - 1e-3, 0.5}
	want := math.Pow(3e-3, 0.4) / 1.8
	if w := p.Enclose(p.W, x, y); !(w.Lo().Float() <= 0 && want <= w.Hi().Float() && w.Hi().Float() < 1.001*want) {
		t.Errorf("w is %v, want up to %v", w, want)
	}
	if variation := p.AbsIntegral(p.DW, x, y); !(want <= variation.Float() && variation.Float() < 1.001*want) {
		t.Errorf("the variation of w is %v, want %v", variation, want)
	}
	if p.Enclose(p.DT, x, y).IsFinite() || p.Sign(p.DT, x, y) != -1 || !math.IsInf(p.AbsIntegral(p.DDT, x, y).Float(), 1) {
		t.Error("T′ is not seen to tend to −∞")
	}
	if outside := (Span{0.6, 0.7}); p.Enclose(p.T, outside, y).IsFinite() || p.Sign(p.W, outside, y) != 0 || p.AbsIntegral(p.W, outside, y).Float() != 0 {
		t.Error("the piece reaches too far")
	}
	if got := p.AbsIntegral(expr(t, "abs(x-1/5)^-0.5"), Span{0.19, 0.24}, y); !(0.6 <= got.Float() && got.Float() < 0.601) {
		t.Errorf("the integral across an inner singularity is %v, want 0.6", got)
	}
	if got := p.Enclose(expr(t, "1/(0.1+x-x)"), Span{0, 0.25}, y); !got.Sub(ball.Exact(10)).HasZero() || !got.IsFinite() {
		t.Errorf("halving gives %v", got)
	}
}

func TestDimensionHypotheses(t *testing.T) {
	for _, c := range [][2]string{
		{lorenz, ""},
		{curved, ""},
		{baker, ""},
		{"0; 1; 2*x %; y/5 + 0.7*x", ""},
		{"0; 1/3; 1.5*x; y/4 | 1/3; 2/3; 1.5*x; y/4 | 2/3; 1; 3-3*x; 1-y/4", ""},
		{"0; 1/3; 1.5*x+1e-30; y/4 | 1/3; 2/3; 1.5*x; y/4 | 2/3; 1; 3-3*x; 1-y/4", "pieces 1 and 2: S3"},
		{"0; 1; 2*x %; y/2", "S3"},
		{"0; 1/3; 3*x; y/4 | 1/3; 2/3; 3*x-1; 1-y/4 | 2/3; 1; 3*x-2; y/4", "pieces 1 and 3: S3"},
		{"0; 1/2; 2*x; (y+1)/2 | 1/2; 1; 2*x-1; y/2", "S3"},
		{"0; 1/2; 2*x; (1-y)/2 | 1/2; 1; 2*x-1; 0.9 - y/2", "S3"},
		{"0; 1/2; 2*x; y/4 | 1/2; 1; 2*x-1; y/4 + 0.2 + (x-1/2)", "S3"},
		{"0; 1/2; 2*x; y/4 | 1/2; 1; 2*x-1; y/4 + 0.2 + (1-x)", "S3"},
		{"0; 1/3; 1.5*x*(cos(2) + 2*sin(1)^2); y/4 | 1/3; 2/3; 1.5*x; y/4 | 2/3; 1; 3-3*x; 1-y/4", "pieces 1 and 2: S3"},
		{"0; 1; 2*x %; y/3 + x/2", "S3"},
		{"0; 1/2; 2*x; y/2 | 1/2; 1; 2*x-1; (y+1)/2", "S3"},
		{"0; 1/2; 2*x; (1-y)/2 | 1/2; 1; 2*x-1; 1 - y*(0.51 - (x-0.8)^2)", "S3"},
		{"0; 1/2; 2*x; y/4 + sqrt(x)/9 | 1/2; 1; 2*x-1; 1-y/4", "S1: cannot prove that ∂G/∂x"},
		{"0; 1/2; 2*x; y/4 + abs(x-0.2)/9 | 1/2; 1; 2*x-1; 1-y/4", "S1: cannot prove that G is twice"},
		{"0; 1/2; 2*x; y/4 + abs(y-0.2)/9 | 1/2; 1; 2*x-1; 1-y/4", "S1: cannot prove that G is twice"},
		{"0; 1/2; 2*x; x^3*exp(y)/4 + x^3*y | 1/2; 1; 2*x-1; 1-y/4", ""},
	} {
		s, err := build(t, c[0])
		if err == nil {
			err = s.ProveDimensionHypotheses(context.Background(), Unit)
		}
		if (err == nil) != (c[1] == "") || err != nil && !strings.Contains(err.Error(), c[1]) {
			t.Errorf("%s: got %v, want %q", c[0], err, c[1])
		}
	}
}

func TestSubdivisionHasABudget(t *testing.T) {
	p, work, calls := mustBuild(t, baker).Pieces[0], effort.Allow(t.Context(), 1<<16), 0
	err := p.cover("all is narrow", p.T, work, func(x Span, _ ball.Ball) bool { calls++; return x.Width() < 1e-6 })
	if err == nil || calls > 200 {
		t.Errorf("after %d tests, %v", calls, err)
	}
}

func BenchmarkPreimage(b *testing.B) {
	p, t := mustBuild(b, lorenz).Pieces[0], 0.0
	for b.Loop() {
		t = math.Mod(t+0.618, 0.97)
		p.Preimage(Point(t))
	}
}

func BenchmarkHypotheses(b *testing.B) {
	for b.Loop() {
		if err := mustBuild(b, curved).ProveDimensionHypotheses(context.Background(), Unit); err != nil {
			b.Fatal(err)
		}
	}
}

func TestEnclosuresOfEndsAreOrdered(t *testing.T) {
	s := mustBuild(t, "0; 1/2; 2*x | 1/2; 1/2 + pi*1e-30; 1.5*x | 1/2 + pi*1e-30; 1; 2*x - 1")
	for i, p := range s.Pieces {
		if p.Lo.At.Lo > p.Hi.At.Lo || p.Lo.At.Hi > p.Hi.At.Hi || i > 0 && p.Lo.At != s.Pieces[i-1].Hi.At {
			t.Errorf("piece %d runs from %#v to %#v", i, p.Lo.At, p.Hi.At)
		}
	}
}

func TestCoresLieInside(t *testing.T) {
	p := mustBuild(t, "0; 1/3; 2*x | 1/3; 1; (3*x-1)/2").Pieces[0]
	for end, inner := range map[string]float64{"1/3": p.Core().Hi, "2/3": p.ImageCore().Hi} {
		if order, _ := exact.Compare(exact.FromFloat(inner), expr(t, end).Value()); order >= 0 {
			t.Errorf("%v is not below %s", inner, end)
		}
	}
}

// With a rough enclosure of an end, the roles of its two sides show.
func TestRoughEnds(t *testing.T) {
	p := *mustBuild(t, "0; 1/4; 4*x | 1/4; 1; 1.2*abs(x-1/4) + 0.1").Pieces[1]
	p.Lo.At = Span{0.125, 0.375}
	if image := p.Image(Span{0.125, 0.5}); !(image.Lo <= 0.1) {
		t.Errorf("the image %v misses that of the end", image)
	}
	g := germFrom(new(exactEnd(exact.Unknown(ball.Closed(0.125, 0.375)))), 1, p.T, Span{0.5, 0.625}, ball.Ball{})
	if !(g.u.Lo <= 0.125 && g.u.Hi >= 0.5) {
		t.Errorf("the distances are %v", g.u)
	}
}

func TestHalvingCoversBothHalves(t *testing.T) {
	p := mustBuild(t, baker).Pieces[1]
	p.Lo.Exact, p.Hi.Exact = nil, nil // no germs
	if got := p.Enclose(expr(t, "x^20/(0.4+x-x)"), Span{0.5, 1}, ball.Ball{}); !(got.Lo().Float() <= 3e-6 && got.Hi().Float() >= 2.5) {
		t.Errorf("got %v", got)
	}
	peaked := expr(t, "0.9/(1 + 400*(x-0.4)^2) + x - x")
	if bound, err := p.proveBelow("it is small", peaked, 1, effort.Allow(t.Context(), effort.ForMap)); err != nil || bound.Float() < 0.9 {
		t.Errorf("the bound is %v: %v", bound, err)
	}
}

func TestSeparationHasABudget(t *testing.T) {
	pieces, work := mustBuild(t, "0; 1; 2*x %; y/4 + 0.501*x").Pieces, effort.Allow(t.Context(), 1<<14)
	if proveApart(newStrip(pieces[0], Box{pieces[0].Hull(), Unit}, work), newStrip(pieces[1], Box{pieces[1].Hull(), Unit}, work), work) == nil {
		t.Error("the budget did not end")
	}
}

// A map that fails S2 as a rule fails H3 first, so the derivative is put in here.
func TestUnboundedDistortionFailsS2(t *testing.T) {
	s := mustBuild(t, baker)
	s.Pieces[1].GY = expr(t, "(x - 1/3 + y)/4")
	if err := s.ProveDimensionHypotheses(context.Background(), Unit); err == nil || !strings.Contains(err.Error(), "piece 2: S2") {
		t.Errorf("got %v", err)
	}
}

func TestAnExactCutMustLieInItsBranch(t *testing.T) {
	// The formula is 1 at 1/2, just outside the domain, and at a point just inside.
	t1 := expr(t, "1 + (x - 1/2)*(x - 1/2 + 1e-20)")
	lo, hi := expr(t, "0.4").Value(), expr(t, "1/2 - 1e-30").Value()
	p := &Piece{Segment: Segment{Lo: exactEnd(lo), Hi: exactEnd(hi), frame: &problem.Frame{X: formula.UnitAxis}}, T: t1, DT: t1.DX(), W: expr(t, "1e30"), MaxW: ball.AtMost(1e30)}
	p.Lo.Image, p.Hi.Image = limitAt(t1, p.Lo, 1), limitAt(t1, p.Hi, -1)
	if end := p.cut(1); end.Exact != nil && !end.Exact.Sub(expr(t, "1/2 - 1e-20").Value()).IsZero() {
		t.Errorf("the cut is %v", end.Exact)
	}
}

func TestOrderNarrowsRoughCuts(t *testing.T) {
	s := mustBuild(t, "0; 1; 4*x %")
	s.Pieces[1].Hi.At, s.Pieces[2].Lo.At = Unit, Unit
	if s.orderCuts(); s.Pieces[1].Hi.At != (Span{0.25, 0.75}) || s.Pieces[2].Lo.At != (Span{0.25, 0.75}) {
		t.Errorf("the cut is in %v and %v", s.Pieces[1].Hi.At, s.Pieces[2].Lo.At)
	}
}

func TestSharpeningKeepsSettledBoxes(t *testing.T) {
	// The maximum is at 1/3, but the boxes near 1 take longer to settle.
	e := expr(t, "0.5 - x/10 + 100*exp(40*(x-1))*(x-x)")
	if got := mustBuild(t, baker).Pieces[1].sharpen(e, ball.AtMost(0.9), effort.Allow(t.Context(), effort.ForMap)); !(0.5-1.0/30 <= got.Float() && got.Float() < 0.47) {
		t.Errorf("got %v", got)
	}
}

func TestACutIsComparedInsideItsBranchOnly(t *testing.T) {
	end := mustBuild(t, "0; 1/2; 9*x*(3/2-x)/2 % | 1/2; 1; 2*x - 1").Pieces[0].Hi
	end.At, end.Exact = Span{0, 2}, nil
	if sign, decided := end.Compare(expr(t, "7/5").Value()); decided && sign < 0 {
		t.Error("7/5 lies before the cut, because the formula has fallen again")
	}
}
