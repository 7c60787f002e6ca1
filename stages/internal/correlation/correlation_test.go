package correlation

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/ergocert/ergocert/stages/internal/testmaps"
)

func TestCountsAgreeWithVisitingEveryPair(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for scale := coarsest - 2; scale <= finest; scale++ {
		// A small lattice in a corner gives repeated points, and distances equal to a radius.
		coordinate := func() int64 { return 1<<bits - random.Int64N(40)<<(bits-scale-3) - random.Int64N(2) }
		points := make([]point, 400)
		for i := range points {
			points[i] = point{coordinate(), coordinate()}
		}
		want := make([]int64, finest-coarsest+1)
		for i, p := range points {
			for _, q := range points[:i] {
				for k := range want {
					if max(p.x-q.x, q.x-p.x, p.y-q.y, q.y-p.y) <= 1<<(bits-coarsest-k) {
						want[k]++
					}
				}
			}
		}
		got, err := countPairs(t.Context(), points)
		if err != nil || !slices.Equal(got, want) {
			t.Errorf("scale %d: got %v, %v; want %v", scale, got, err, want)
		}
	}
}

func TestEstimatesKnownDimensions(t *testing.T) {
	for name, test := range map[string]struct {
		branches []string
		want     float64
	}{
		"baker, whose orbits collapse in floats": {testmaps.Baker, 1.5},
		"a line":                                 {[]string{"0; 1; 2*x mod1; y/2"}, 1},
		"lorenz":                                 {testmaps.SkewLorenz, 1.237},
	} {
		result, err := Estimate(t.Context(), testmaps.System(t, test.branches...), 1<<17)
		if err != nil {
			t.Fatal(err)
		}
		if !(math.Abs(result.Dimension-test.want) < 0.03) || result.Table.Rows() != 19 {
			t.Errorf("%s: dimension %v from %d radii, want %v from 19", name, result.Dimension, result.Table.Rows(), test.want)
		}
	}
}

func TestEstimateIsRepeatable(t *testing.T) {
	system := testmaps.System(t, testmaps.SkewLorenz...)
	first, err := Estimate(t.Context(), system, 1<<14)
	if err != nil {
		t.Fatal(err)
	}
	second, _ := Estimate(t.Context(), system, 1<<14)
	if diff := cmp.Diff(first, second); diff != "" {
		t.Error(diff)
	}
}

// A sum that is exact does not depend on its order, nor on whether its products are fused.
func TestTheSlopeDoesNotDependOnTheOrderOfItsSums(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := 2; n <= finest-coarsest+1; n++ {
		x, y := make([]float64, n), make([]float64, n)
		for i := range x {
			x[i] = float64(-coarsest - i)
			y[i] = 1.3*x[i] - 60 + random.Float64()/1000
		}
		want := slope(x, y)
		for range 20 {
			random.Shuffle(n, func(i, j int) { x[i], x[j], y[i], y[j] = x[j], x[i], y[j], y[i] })
			if got := slope(x, y); got != want || math.Abs(got-1.3) > 0.001 {
				t.Fatalf("%d points give the slopes %v and %v", n, want, got)
			}
		}
	}
}

func TestShortOrbitIsRefused(t *testing.T) {
	for _, points := range []int{0, 1, 50} {
		if _, err := Estimate(t.Context(), testmaps.System(t, testmaps.Baker...), points); err == nil {
			t.Errorf("%d points gave an estimate", points)
		}
	}
}

func BenchmarkEstimate(b *testing.B) {
	system := testmaps.System(b, testmaps.SkewLorenz...)
	for b.Loop() {
		result, err := Estimate(b.Context(), system, 1<<21)
		if err != nil {
			b.Fatal(err)
		}
		b.ReportMetric(result.Dimension, "dimension")
	}
}
