package piecewise

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/oracle"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

func function(t *testing.T, f oracle.Sample) *Function {
	t.Helper()
	d, err := New(Rows{f.Edges[:len(f.Edges)-1], f.Edges[1:], f.Coefficients})
	if err != nil {
		t.Fatal(err)
	}
	return d
}

func near(b ball.Ball, x, slack float64) bool {
	return b.Lo().Float()-slack <= x && x <= b.Hi().Float()+slack
}

func TestSupVariationAndIntegral(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for i := range 26 {
		f := oracle.NewSample(r, 1+i%5, i%13)
		d := function(t, f)
		var sup, variation, before float64
		for k := range 20001 {
			value := f.At(float64(k) / 20000)
			sup, variation, before = max(sup, math.Abs(value)), variation+math.Abs(value-before), value
		}
		if variation += math.Abs(before); !(sup <= d.Sup.Float()+1e-12 && variation <= d.Variation.Float()+1e-9) || i%13 < 2 && d.Variation.Float() > 1.01*variation {
			t.Errorf("case %d: sup %v and variation %v are bounded by %v and %v", i, sup, variation, d.Sup, d.Variation)
		}
		lo, hi := r.Float64()/2, 1-r.Float64()/2
		if got, want := d.Integral(lo, hi), oracle.Integral(lo, hi, f.At); !near(got, want, 1e-3) || got.Rad > 1e-12 {
			t.Errorf("case %d: the integral is %v, not %v", i, want, got)
		}
	}
}

func TestStepDistance(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	for i := range 26 {
		f, grid := oracle.NewSample(r, 1+i%3, i%13), proof.Grid(1+r.IntN(40))
		masses := make([]float64, grid)
		for k := range masses {
			masses[k] = f.At(grid.Cell(k).Mid()) / float64(grid)
		}
		want := oracle.Integral(0, 1, func(x float64) float64 { return math.Abs(f.At(x) - masses[int(x*float64(grid))]*float64(grid)) })
		if got, err := function(t, f).StepDistance(t.Context(), masses); err != nil || !(want-1e-3 <= got.Float() && got.Float() <= 1.3*want+1e-3) {
			t.Errorf("case %d: the distance %v is bounded by %v, %v", i, want, got, err)
		}
	}
}

// The linear part of 1 + s² − s⁴ − 2/15 at the centre says nothing about its distance from the step.
func TestDistanceCountsTheBend(t *testing.T) {
	f := oracle.Sample{Edges: []float64{0, 1}, Coefficients: [][]float64{{13.0 / 15}, {0}, {1}, {0}, {-1}}}
	d := function(t, f)
	if got, _ := d.distance(0, d.Mesh[0], ball.Exact(13.0/15)); !(got.Float() >= 2.0/15) {
		t.Errorf("the distance 2/15 is bounded by %v", got)
	}
}
