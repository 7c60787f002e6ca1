package comparison

import (
	"math"
	"os"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/problem"
)

func example(t *testing.T, name string, set ...string) (*problem.Problem, *dynamics.System) {
	t.Helper()
	content, err := os.ReadFile("../../../../data/" + name)
	if err != nil {
		t.Fatal(err)
	}
	p, err := problem.Parse(name, content, set)
	if err != nil {
		t.Fatal(err)
	}
	system, err := dynamics.New(p)
	if err != nil {
		t.Fatal(err)
	}
	return p, system
}

func TestOtherMapsHaveNoComparison(t *testing.T) {
	for name, set := range map[string][]string{"baker.toml": nil, "lanford.toml": nil, "lorenz-curved.toml": nil, "lorenz.toml": {"beta=397/256"}} {
		p, system := example(t, name, set...)
		if rows, _, err := Rows(t.Context(), p, system, nil, nil); rows != nil || err != nil {
			t.Errorf("%s: got %v, %v", name, rows, err)
		}
	}
}

// The paper prints 2/(shortest branch) and B to six digits, and B depends on every other row.
func TestLasotaYorkeConstantsAreThePublishedOnes(t *testing.T) {
	p, system := example(t, "lorenz-dimension.toml", "alpha=0.796875")
	rows, _, err := Rows(t.Context(), p, system, nil, map[string]certificates.Claim{"dimension": {Lo: "1.2373", Hi: "1.2374"}})
	if err != nil || len(rows) != 7 {
		t.Fatalf("got %v, %v", rows, err)
	}
	for i, row := range rows[:6] {
		if row.Verdict != publication.Reproduced || (i == 0 || i == 5) && row.Recomputed.Hi != row.Published.Hi {
			t.Errorf("got %+v", row)
		}
	}
	if rows[6].Verdict != publication.Contradicted {
		t.Errorf("got %+v", rows[6])
	}
}

func TestVerdicts(t *testing.T) {
	var got []publication.Row
	verdict := func(claim certificates.Claim, add func(*table)) publication.Row {
		figures := map[string]string{"bound": "2", "dimension_lo": "1.2", "dimension_hi": "1.3", "correlation": "1.25"}
		table := &table{Figures: figures, verified: map[string]certificates.Claim{}}
		if claim.Hi != "" {
			table.verified["dimension"] = claim
		}
		add(table)
		return table.rows[0]
	}
	bound := func(recomputed interval.Interval, claim string) {
		got = append(got, verdict(certificates.Claim{Lo: "0", Hi: claim}, func(t *table) { t.bound("bound", "", "", recomputed, "dimension") }))
	}
	dimension := func(lo, hi string) {
		got = append(got, verdict(certificates.Claim{Lo: lo, Hi: hi}, func(t *table) { t.dimension(interval.Undefined()) }))
	}
	correlation := func(estimate string) {
		got = append(got, verdict(certificates.Claim{}, func(t *table) { t.correlation(estimate) }))
	}
	expect := func(want publication.Verdict) {
		t.Helper()
		for i, row := range got {
			if row.Verdict != want {
				t.Errorf("case %d: got %v, want %v", i, row.Verdict, want)
			}
		}
		got = nil
	}

	bound(upTo(2), "")
	bound(upTo(1), "3")
	correlation("1.253")
	expect(publication.Reproduced)

	bound(upTo(3), "1.9")
	dimension("1.21", "1.22")
	expect(publication.Improved)

	bound(interval.New(2, 3), "")
	bound(upTo(math.Inf(1)), "2")
	bound(interval.Undefined(), "")
	dimension("1.1", "1.2")
	dimension("1.25", "1.35")
	dimension("", "")
	correlation("1.3")
	expect(publication.NotReached)

	bound(interval.New(2.1, 3), "")
	dimension("1.1", "1.19")
	dimension("1.31", "1.4")
	expect(publication.Contradicted)
}

func TestStepDensities(t *testing.T) {
	s := steps{0.125, 0.375, 0.25, 0.25}
	if norm := s.norm(); norm != interval.Point(1.5+2) {
		t.Errorf("the norm is %v", norm)
	}
	if coarse := s.coarsen(2); !slices.Equal(coarse, steps{0.5, 0.5}) {
		t.Errorf("coarsened to %v", coarse)
	}
	if mass := s.massNear(interval.Point(0.25), 0.0625); mass != 1.5*0.125 {
		t.Errorf("the mass near ¼ is bounded by %v", mass)
	}
}

// Against the density 2x, the mean of log|x − ½| is −1 − log 2.
func TestLogMeanHoldsTheTrueMean(t *testing.T) {
	const cells = 4096
	s := make(steps, cells)
	for i := range s {
		s[i] = float64(2*i+1) / (cells * cells)
	}
	if mean := s.logMean(interval.Point(0.5/cells), interval.Point(2)); !mean.Contains(-1-math.Ln2) || mean.Width() > 0.02 {
		t.Errorf("got %v", mean)
	}
}

// The square of the baker's map has four affine branches, with slopes 9, 9/2, 9/2 and 9/4.
func TestIteratesOfTheBakersMap(t *testing.T) {
	_, system := example(t, "baker.toml")
	branches := branchesOf(system, 2)
	if len(branches) != 4 {
		t.Fatalf("got %d branches", len(branches))
	}
	for i, end := range []float64{1.0 / 9, 1.0 / 3, 5.0 / 9, 1} {
		if !branches[i].hi.Widen(1e-15).Contains(end) || branches[i].distortionAbove(interval.Hull(branches[i].lo, branches[i].hi), 1) != 0 {
			t.Errorf("branch %d ends at %v, or is not affine", i, branches[i].hi)
		}
	}
	for want, quantity := range map[float64]func(derivatives) interval.Interval{
		4.0 / 9: func(d derivatives) interval.Interval { return d.weight },
		1.0 / 9: func(d derivatives) interval.Interval { return d.gy },
	} {
		if sup := supremum(branches, 0, 1e-6, quantity); !sup.Widen(1e-16).Contains(want) || sup.Width() > 1e-6 {
			t.Errorf("got %v, want %v", sup, want)
		}
	}
	// The strips [0,¼] and [⅔,1] meet 2 and 2 of 5 rows, in every column.
	if count := coverSize(branchesOf(system, 1), 8, 5); count != 8*4 {
		t.Errorf("got %d cells", count)
	}
}
