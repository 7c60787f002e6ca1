//go:build long

package acceptance

import (
	"math"
	"regexp"
	"testing"
)

func TestLongTheAdviceOnAPoleUnderAtanWorks(t *testing.T) {
	problem := caseText(t, "atan-of-quotient")
	form := adviceOn(t, problem, `Write atan\(a/b\) as (.*), which is equal`)[0]
	form = regexp.MustCompile(`\ba\b`).ReplaceAllString(form, "sin(2*pi*x) - r*sin(p)")
	form = regexp.MustCompile(`\bb\b`).ReplaceAllString(form, "cos(2*pi*x) - r*cos(p)")
	problem = regexp.MustCompile(`atan\(.*\)`).ReplaceAllLiteralString(problem, form)
	requireExponent(t, problem, math.Log(1+math.Sqrt(23.0/32)), 1e-15)
}

func TestLongMapsInAMoebiusCoordinate(t *testing.T) {
	requireExponent(t, caseText(t, "nested-moebius"), math.Ln2, 1e-15)
	requireExponent(t, caseText(t, "weak-moebius"), 5*math.Log(5)/12-math.Log(3)/4, 1e-15)
}
