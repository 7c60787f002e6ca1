package density

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/proof"
)

// sample is a stored density, which the tests evaluate in plain floats.
type sample struct {
	edges        []float64
	coefficients [][]float64
}

// newSample has mass 1, jumps, and uneven cells.
func newSample(r *rand.Rand, cells, degree int) sample {
	f := sample{edges: []float64{0, 1}, coefficients: make([][]float64, degree+1)}
	for range cells - 1 {
		f.edges = append(f.edges, r.Float64())
	}
	slices.Sort(f.edges)
	mass := 0.0
	for j := range f.coefficients {
		for i := range cells {
			f.coefficients[j] = append(f.coefficients[j], r.NormFloat64()/float64(j+1))
			mass += float64(1-j%2) * f.coefficients[j][i] / float64(j+1) * (f.edges[i+1] - f.edges[i])
		}
	}
	for i := range cells {
		f.coefficients[0][i] += 1 - mass
	}
	return f
}

func (f sample) at(x float64) (sum float64) {
	i, _ := slices.BinarySearch(f.edges[1:len(f.edges)-1], x)
	for _, column := range slices.Backward(f.coefficients) {
		sum = sum*(2*x-f.edges[i]-f.edges[i+1])/(f.edges[i+1]-f.edges[i]) + column[i]
	}
	return sum
}

func (f sample) density(t *testing.T) *Density {
	t.Helper()
	d, err := New(f.edges[:len(f.edges)-1], f.edges[1:], f.coefficients)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// integral is the midpoint rule, good to about 10⁻³ for these functions.
func integral(lo, hi float64, g func(float64) float64) (sum float64) {
	const n = 20000
	for i := range n {
		sum += g(lo+(hi-lo)*(float64(i)+0.5)/n) * (hi - lo) / n
	}
	return sum
}

func near(b ball.Ball, x, slack float64) bool { return b.Lo()-slack <= x && x <= b.Hi()+slack }

func TestSupVariationAndIntegral(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for i := range 26 {
		f := newSample(r, 1+i%5, i%13)
		d := f.density(t)
		var sup, variation, before float64
		for k := range 20001 {
			value := f.at(float64(k) / 20000)
			sup, variation, before = max(sup, math.Abs(value)), variation+math.Abs(value-before), value
		}
		if variation += math.Abs(before); !(sup <= d.Sup+1e-12 && variation <= d.Variation+1e-9) || i%13 < 2 && d.Variation > 1.01*variation {
			t.Errorf("case %d: sup %v and variation %v are bounded by %v and %v", i, sup, variation, d.Sup, d.Variation)
		}
		lo, hi := r.Float64()/2, 1-r.Float64()/2
		if got, want := d.Integral(lo, hi), integral(lo, hi, f.at); !near(got, want, 1e-3) || got.Rad > 1e-12 {
			t.Errorf("case %d: the integral is %v, not %v", i, want, got)
		}
	}
}

func TestStepDistance(t *testing.T) {
	r := rand.New(rand.NewPCG(7, 8))
	for i := range 26 {
		f, grid := newSample(r, 1+i%3, i%13), proof.Grid(1+r.IntN(40))
		masses := make([]float64, grid)
		for k := range masses {
			masses[k] = f.at(grid.Cell(k).Mid()) / float64(grid)
		}
		want := integral(0, 1, func(x float64) float64 { return math.Abs(f.at(x) - masses[int(x*float64(grid))]*float64(grid)) })
		if got, err := f.density(t).StepDistance(t.Context(), masses); err != nil || !(want-1e-3 <= got && got <= 1.3*want+1e-3) {
			t.Errorf("case %d: the distance %v is bounded by %v, %v", i, want, got, err)
		}
	}
}

// The linear part of 1 + s² − s⁴ − 2/15 at the centre says nothing about its distance from the step.
func TestDistanceCountsTheBend(t *testing.T) {
	f := sample{[]float64{0, 1}, [][]float64{{13.0 / 15}, {0}, {1}, {0}, {-1}}}
	d := f.density(t)
	if got := d.distance(0, d.Mesh[0], ball.Exact(13.0/15), 0); !(got.Hi() >= 2.0/15) {
		t.Errorf("the distance 2/15 is bounded by %v", got)
	}
}
