package problem

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

const full = `name = "full"
[parameters]
a = "b/2"
b = "2/3"
[[branch]]
domain = ["0", "a"]
T = "3*x"
G = "y/4"
[[branch]]
domain = ["1/3", "1"]
T = "3*x"
G = "(y + 2)/3"
mod1 = true
[observables]
z = "x^2"
m = "x"
[accuracy]
density = "1e-9"
[grid]
iterate = 2
density = 64
[metadata]
title = "A title"
authors = ["A", "B"]
`

func TestFullProblem(t *testing.T) {
	p, err := Parse([]byte(full), 1)
	if err != nil {
		t.Fatal(err)
	}
	got := []any{p.Name, p.Branches[0].Hi.String(), p.Branches[0].Mod1, p.Branches[1].Mod1, p.Observables[0].Name, p.Grid, p.HasFibre()}
	if diff := cmp.Diff([]any{"full", "1/3", false, true, "m", Grid{Iterate: 2, Density: 64}, true}, got); diff != "" {
		t.Error(diff)
	}
}

func TestNeedsPlane(t *testing.T) {
	for _, c := range []struct {
		old, new string
		want     bool
	}{
		{"", "", false},
		{"iterate = 2", "x = 2", true},
		{"iterate = 2", "y = 2", true},
		{"iterate = 2", "steps = 2", true},
		{"(y + 2)/3", "(y^1 + 2)/3", true},
		{"x^2", "0*y", true},
	} {
		if p, err := Parse([]byte(strings.Replace(full, c.old, c.new, 1)), 1); err != nil || p.NeedsPlane() != c.want {
			t.Errorf("with %q: %v, want %t", c.new, err, c.want)
		}
	}
	if p, err := Parse([]byte(line+"[grid]\nx = 4"), 1); err != nil || p.NeedsPlane() {
		t.Errorf("a map without G needs the plane: %v", err)
	}
}

const line = "name = 'line'\n[[branch]]\ndomain = ['0', '1']\nT = '2*x'\n"

func numbered(format string, n int) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintf(&text, format, i, i+1)
	}
	return text.String()
}

func TestRefusals(t *testing.T) {
	edit := func(from, to string) string { return strings.Replace(full, from, to, 1) }
	for _, c := range [][2]string{
		{edit(`name = "full"`, ""), "name is missing"},
		{edit("name", "Name"), `unknown key "Name"`},
		{edit("mod1", "mod"), `unknown key "mod"`},
		{edit("iterate", "rows"), `unknown key "rows"`},
		{edit("title", "titel"), `unknown key "titel"`},
		{edit(`density = "`, `error = "`), `unknown key "error"`},
		{edit("m = ", "z = "), "not TOML"},
		{edit(`"2/3"`, "0.5"), "wrong type"},
		{edit("true", `"true"`), "wrong type"},
		{edit(`"B"`, "1"), "wrong type"},
		{edit(`"A title"`, "1"), "wrong type"},
		{edit(`"1e-9"`, `"x"`), "must not contain x"},
		{edit(`"2/3"`, `"x"`), "must not contain x"},
		{edit(`"2/3"`, `"a"`), "depends on itself"},
		{edit(`"2/3"`, `"c"`), `unknown name "c"`},
		{edit("[parameters]", "[parameters]\nunused = '1/0'"), "undefined"},
		{edit("[parameters]", "[parameters]\npi = '3'"), "reserved"},
		{edit("m = ", `"m n" = `), "not a name"},
		{edit(`"0", "a"`, `"0"`), "two ends"},
		{edit(`"0", "a"`, `"1e-400", "a"`), "start at 0"},
		{edit(`"1/3"`, `"0.3333333333333333333333"`), "start at 1/3"},
		{edit(`"1/3", "1"`, `"1/3", "1 - 1e-30"`), "end at 1"},
		{edit(`"2/3"`, `"0"`), "end after it starts"},
		{edit(`"3*x"`, `"3*x + 0*y"`), "T contains y"},
		{edit(`T = "3*x"`, ""), "T is missing"},
		{edit(`G = "y/4"`, ""), "all branches or on none"},
		{edit("iterate = 2", "iterate = 17"), "from 1 to 16"},
		{edit("iterate = 2", "steps = 0"), "from 1 to 1000"},
		{line + "[observables]\nm = 'y'", "no G"},
		{"name = 'n'\nbranch = []", "from 1 to 1024 branches"},
		{"name = 'n'\n" + numbered("[[branch]]\ndomain = ['%d/1025', '%d/1025']\nT = 'x'\n", 1025), "from 1 to 1024 branches"},
		{line + "[parameters]\n" + numbered("p%d = '%d'\n", 257), "more than 256 parameters"},
		{line + "[observables]\n" + numbered("p%d = '%d'\n", 257), "more than 256 observables"},
		{line + strings.Repeat("#\n", 1<<19), "longer than"},
		{line + "a = " + strings.Repeat("[", 1<<19), "of the characters"},
		{line + strings.Repeat("a.", 1<<18) + "a = 1", "unknown key"},
	} {
		if _, err := Parse([]byte(c[0]), 1); err == nil || !strings.Contains(err.Error(), c[1]) {
			t.Errorf("got %.200v, want %q", err, c[1])
		}
	}
}

func TestDoublingChainOfParameters(t *testing.T) {
	chain := numbered("p%[1]d = 'sin(p%[2]d)*cos(p%[2]d) + p%[2]d/3'\n", 255)
	if _, err := Parse([]byte(line+"[parameters]\np255 = '1/3'\n"+chain), 1); err != nil {
		t.Error(err)
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(full))
	f.Add([]byte(line))
	f.Fuzz(func(t *testing.T, content []byte) {
		p, err := Parse(content, 1)
		if err != nil {
			return
		}
		for _, b := range p.Branches {
			if !b.Lo.Defined() || !b.Hi.Defined() || b.T.HasY() || (b.G != nil) != p.HasFibre() {
				t.Errorf("accepted the branch %+v", b)
			}
		}
	})
}
