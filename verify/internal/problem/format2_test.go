package problem

import (
	"strings"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
)

const moved = `name = 'moved'
fibre = ['-1', '3']
[parameters]
min = '5'
[[branch]]
domain = ['30', '30 + min']
T = '30 + 2*(x - 30)'
G = 'min(y, 9)/2'
wrap = true
[observables]
a = 'x'
b = 'y'
[statistics]
variance = ['a']
correlations = 3
`

func TestAProblemIsMovedToTheUnitSquare(t *testing.T) {
	p, err := Parse([]byte(moved), 2)
	if err != nil {
		t.Fatal(err)
	}
	b, u, v := p.Branches[0], ball.Exact(0.25), ball.Exact(0.75)
	for i, c := range [][2]ball.Ball{
		{b.Lo.Ball(), ball.Exact(0)}, {b.Hi.Ball(), ball.Exact(1)}, {b.T.Ball(u, v), ball.Exact(0.5)}, {b.G.Ball(u, v), ball.Exact(0.5)},
		{p.Statistics.Variance[0].Formula.Ball(u, v), ball.Exact(31.25)}, {p.Observables[1].Formula.Ball(u, v), ball.Exact(2)},
	} {
		if c[0] != c[1] {
			t.Errorf("value %d is %v, want %v", i, c[0], c[1])
		}
	}
	want := "min = 5|on (30, 30 + min): T = 30 + 2*(x - 30), modulo the length of the interval; G = min(y, 9)/2|y in [-1, 3]|observable a = x|observable b = y"
	if got := strings.Join(p.Text, "|"); got != want || p.Statistics.Lags != 4 || !b.Mod1 || !p.NeedsPlane() {
		t.Errorf("got %q and %+v", got, p)
	}
}

func TestBadProblemsOfFormatTwo(t *testing.T) {
	for _, c := range [][3]string{
		{"wrap", "mod1", "length 1"},
		{"['-1', '3']", "['3', '-1']", "fibre is not proved to end after"},
		{"['-1', '3']", "['3']", "two ends"},
		{"G = 'min(y, 9)/2'", "", "no G"},
		{"G = 'min(y, 9)/2'", "", "there is a fibre"},
		{"min = '5'", "min = '5'\nunused = '1 +'", "unused"},
		{"min(y, 9)", "min(y)", `expected ","`},
		{"min(y, 9)", "min(y, 9, 8)", `expected ")"`},
		{"['a']", "['b']", "of x alone"},
		{"['a']", "['c']", "of x alone"},
		{"['a']", "['a', 'a']", "distinct"},
		{"['a']", "[['a']]", "distinct"},
		{"['a']", "[]", "needs statistics.variance"},
		{"= 3", "= 1001", "from 0 to 1000"},
		{"= 3", "= -1", "from 0 to 1000"},
	} {
		if _, err := Parse([]byte(strings.Replace(moved, c[0], c[1], 1)), 2); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: got %v, want %q", c[1], err, c[2])
		}
	}
}
