// Package components recognises a map with several ergodic components, so as to refuse it at once and by name.
//
// The support of an ergodic density is a finite union of intervals that T maps into itself. It has a cut inside it,
// since T expands. So the package grows a small interval round each cut into the least invariant set that holds it,
// and looks for two such sets that are disjoint. No claim rests on it.
package components

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

// rounding is the largest doubt with which two sets still seem invariant.
const rounding = 0x1p-40

// Refuse returns a *dynamics.HypothesisError if it finds two disjoint invariant sets.
func Refuse(system *dynamics.System) error {
	g := &grower{system: system, budget: imageBudget}
	var sets []set
	for _, p := range system.Pieces[1:] {
		if s := g.grow(around(system.Pieces[p.Index-1], p)); s != nil {
			sets = append(sets, s)
		}
	}
	slices.SortStableFunc(sets, func(a, b set) int { return cmp.Compare(a.length(), b.length()) })
	for i, first := range sets {
		for _, second := range sets[i+1:] {
			if g.doubt = 0; !g.meet(first, second) && g.invariant(first) && g.invariant(second) && g.doubt < rounding {
				return g.refusal(first, second)
			}
		}
	}
	return nil
}

func (g *grower) refusal(first, second set) error {
	// One interval can be a domain, where several cannot.
	if hull := first.hull(); g.invariant(hull) && !g.meet(hull, second) {
		first = hull
	}
	if hull := second.hull(); g.invariant(hull) && !g.meet(hull, first) {
		second = hull
	}
	g.doubt = 0
	proved := g.invariant(first) && g.invariant(second) && !g.meet(first, second) && g.doubt == 0
	axis := g.system.Frame.X
	e := &dynamics.HypothesisError{
		Hypothesis: "T has several ergodic components",
		Where:      fmt.Sprintf("it maps %s into itself, and also %s", first.describe(axis), second.describe(axis)),
		Advice:     "Each has its own physical measure. Change the parameters so that mass passes between them",
	}
	if !proved {
		e.Hypothesis, e.Where = "T seems to have several ergodic components", "up to rounding, "+e.Where
		return e
	}
	var domains []string
	for _, s := range []set{first, second} {
		lo, hasLo := spell(axis, s[0].lo)
		hi, hasHi := spell(axis, s[0].hi)
		if len(s) == 1 && hasLo && hasHi {
			domains = append(domains, fmt.Sprintf("[%q, %q]", lo, hi))
		}
	}
	if len(domains) > 0 {
		e.Advice = "Each has its own physical measure. To certify one, cut the branches down so that their domains tile " +
			strings.Join(domains, " or ") + ", and write out each part of a branch that wraps"
	}
	return e
}

// describe names a set in the user's coordinates.
func (s set) describe(axis problem.Axis) string {
	const most = 4
	if len(s) > most {
		return fmt.Sprintf("a union of %d intervals within %s", len(s), s.hull().describe(axis))
	}
	place := func(x dynamics.Point) string {
		if text, ok := spell(axis, x); ok && len(text) <= 24 {
			return text
		}
		return "about " + axis.Place(x.At.Mid())
	}
	var parts []string
	for _, x := range s {
		parts = append(parts, fmt.Sprintf("[%s, %s]", place(x.lo), place(x.hi)))
	}
	return strings.Join(parts, " ∪ ")
}

var (
	brokenPower = regexp.MustCompile(`\^(-?\d+/\d+|-\d+)`)
	firstPower  = regexp.MustCompile(`\^1\b`)
)

// spell writes the user's coordinate of x as a formula, if it finds one that reads back as exactly that number.
func spell(axis problem.Axis, x dynamics.Point) (string, bool) {
	u, ok := x.Exact()
	if !ok {
		return "", false
	}
	n := axis.Origin.Add(axis.Length.Mul(u))
	text := firstPower.ReplaceAllString(brokenPower.ReplaceAllString(n.String(), "^($1)"), "")
	text = strings.NewReplacer("+-", " - ", "+", " + ").Replace(text)
	parsed, _, err := formula.Parse(text, formula.Scope{Lookup: func(string) (exact.Number, error) { return exact.Number{}, errors.ErrUnsupported }})
	if err != nil || len(text) > 200 {
		return "", false
	}
	read, constant := parsed.Value()
	return text, constant && read.Sub(n).IsZero()
}
