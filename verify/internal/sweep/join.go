package sweep

import (
	"maps"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/verify/internal/problem"
)

// join weakens the theorem until it holds for one more run (Lemma W1).
func (t *Theorem) join(run *Proof, first bool) {
	if first {
		t.Name, t.Map, t.Hypotheses, t.Claims = run.Name, slices.Clone(run.Map), slices.Clone(run.Hypotheses), maps.Clone(run.Claims)
		t.Meanings = maps.Clone(run.Meanings)
	}
	maps.DeleteFunc(t.Meanings, func(name, meaning string) bool { return run.Meanings[name] != meaning })
	t.HypothesesDiffer = t.HypothesesDiffer || !slices.Equal(t.Hypotheses, run.Hypotheses)
	t.Map, t.Hypotheses = sharedMap(t.Map, run.Map), shared(t.Hypotheses, run.Hypotheses)
	for _, theorem := range run.Trusted {
		if !slices.Contains(t.Trusted, theorem) {
			t.Trusted = append(t.Trusted, theorem)
		}
	}
	for name, sofar := range t.Claims {
		claim, made := run.Claims[name]
		if !made {
			delete(t.Claims, name)
			continue
		}
		lower, higher := beyond(claim, sofar)
		if lower {
			sofar.Lo = claim.Lo
		}
		if higher {
			sofar.Hi = claim.Hi
		}
		t.Claims[name] = sofar
	}
}

func shared(lines, others []string) []string {
	return slices.DeleteFunc(lines, func(line string) bool { return !slices.Contains(others, line) })
}

// sharedMap is shared, but keeps a branch that has mod1 in one run and wrap in another.
func sharedMap(lines, others []string) []string {
	asWrap := func(line string) string { return strings.Replace(line, problem.ModuloOne, problem.ModuloLength, 1) }
	for i, line := range lines {
		if !slices.Contains(others, line) {
			lines[i] = asWrap(line)
		}
	}
	return slices.DeleteFunc(lines, func(line string) bool {
		return !slices.ContainsFunc(others, func(other string) bool { return line == other || line == asWrap(other) })
	})
}

// beyond reports at which ends a claim reaches past a bound. What cannot be read does so at both.
func beyond(claim, bound certificates.Claim) (lower, higher bool) {
	lo, hi, err := claim.Rats()
	least, most, boundErr := bound.Rats()
	if err != nil || boundErr != nil {
		return true, true
	}
	return lo.Cmp(least) < 0, hi.Cmp(most) > 0
}

// gaps returns what is left of the plan: of a cover, what lies outside the covered intervals, which are the ones that the
// runs' own problems state; of any other sweep, the values that have no proved run.
func gaps(plan certificates.SweepPlan, parts []Part, covered []certificates.Part) (left []certificates.Part) {
	if !plan.Cover {
		for _, part := range parts {
			if !part.Proved() {
				left = append(left, part.Part)
			}
		}
		return left
	}
	reached, end := certificates.ParseRational(plan.From), certificates.ParseRational(plan.To)
	if reached.Cmp(end) > 0 {
		reached, end = end, reached
	}
	slices.SortFunc(covered, func(a, b certificates.Part) int { return a.Lo.Cmp(b.Lo) })
	for _, part := range append(covered, certificates.Part{Lo: end, Hi: end}) {
		if part.Lo.Cmp(reached) > 0 {
			left = append(left, certificates.Part{Lo: reached, Hi: part.Lo})
		}
		reached = part.Hi
	}
	return left
}
