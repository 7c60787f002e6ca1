package problem

import (
	"strings"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
)

const (
	gapped = `name = 'gapped'
open = true
holes = [['3', '4']]
[parameters]
p = '3'
[[branch]]
domain = ['2', '4']
T = 'p*x'
wrap = true
[[branch]]
domain = ['6', '10']
T = 'x^2/4'
[observables]
image = 'T'
slope = "T'"
[statistics]
pressure = ['image']
response = ['p']
eigenvalues = 2
`
	noisy = `name = 'noisy'
[[branch]]
domain = ['2', '10']
T = 'x'
[noise]
sigma = '2'
boundary = 'wrap'
`
)

func TestGapsHolesAndNoiseAreMovedToTheUnitInterval(t *testing.T) {
	parsed := func(text string) *Problem {
		p, err := Parse([]byte(text), 3)
		if err != nil {
			t.Fatal(err)
		}
		return p
	}
	p, uniform := parsed(gapped), parsed(strings.Replace(noisy, "sigma = '2'", "uniform = ['-1', '4']", 1)).Noise
	for want, got := range map[float64]exact.Number{
		0.25: p.Branches[0].Hi, 0.5: p.Branches[1].Lo, 0.125: p.Holes[0].Lo, -0.125: uniform.Lo,
		-0.25: p.Holes[0].Hi.Neg(), -0.5: uniform.Hi.Neg(), 0.75: parsed(noisy).Noise.Sigma.Mul(exact.Int(3)),
	} {
		if got.Ball() != ball.Exact(want) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
	// T and T' keep the user's coordinates. The first branch takes 3.5 to 10.5, which wraps to 2.5.
	for _, c := range []struct {
		observable, branch int
		u, want            float64
	}{{0, 0, 0.1875, 2.5}, {1, 0, 0.1875, 3}, {0, 1, 0.75, 16}, {1, 1, 0.75, 4}} {
		got := p.Observables[c.observable].On(c.branch).Ball(ball.Exact(c.u), ball.Ball{})
		if !got.Sub(ball.Exact(c.want)).Mag().Below(1e-13) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}

func TestBadProblemsOfFormatThree(t *testing.T) {
	for _, c := range [][4]string{
		{gapped, "open = true", "", "need open"},
		{gapped, "['3', '4']", strings.Repeat("['3', '4'], ", MaxPieces+1), "up to 1024 holes"},
		{gapped, "['3', '4']", "['4', '3']", "a hole is not proved to end after"},
		{gapped, "open = true\nholes = [['3', '4']]", "", "must tile"},
		{gapped, "['6', '10']", "['3', '10']", "must tile"},
		{gapped, "eigenvalues = 2", "attractor = true", "needs a G"},
		{gapped, "eigenvalues = 2", "eigenvalues = 65", "from 1 to 64"},
		{gapped, "['p']", "['q']", "distinct parameters"},
		{gapped, "['image']", "['other']", "distinct observables"},
		{gapped, "x^2/4", "T", "unknown name"},
		{noisy, "[[branch]]", "open = true\n[[branch]]", "no holes"},
		{noisy, "[noise]", "[statistics]\nentropy = true\n[noise]", "no holes, entropy"},
		{noisy, "'wrap'", "'absorb'", "noise needs"},
		{noisy, "sigma = '2'", "sigma = '2'\nuniform = ['0', '1']", "noise needs"},
		{noisy, "T = 'x'", "T = 'x'\nG = 'y/2'", "noise needs"},
		{noisy, "sigma = '2'", "sigma = '0'", "proved positive"},
		{noisy, "boundary = 'wrap'", "", "needs noise.boundary"},
	} {
		if _, err := Parse([]byte(strings.Replace(c[0], c[1], c[2], 1)), 3); err == nil || !strings.Contains(err.Error(), c[3]) {
			t.Errorf("%.40s: got %v, want %q", c[2], err, c[3])
		}
	}
}
