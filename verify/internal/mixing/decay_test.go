package mixing

import (
	"math"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/oracle"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/systems"
	"github.com/ergocert/ergocert/verify/internal/transfer"
)

// exactMatrix is P, by columns, for slope·x + shift mod 1 with values in [0,4].
func exactMatrix(slope, shift float64, grid proof.Grid) [][]oracle.Real {
	columns := make([][]oracle.Real, grid)
	for j := range columns {
		ends := []oracle.Real{oracle.Polynomial([]float64{shift, slope}, oracle.Of(grid.Edge(j))), oracle.Polynomial([]float64{shift, slope}, oracle.Of(grid.Edge(j+1)))}
		slices.SortFunc(ends, oracle.Real.Cmp)
		below := func(k int, edge float64) oracle.Real { // the share of cell j that is mapped below k + edge
			level := oracle.Add(oracle.Of(float64(k)), oracle.Of(edge))
			three := []oracle.Real{ends[0], ends[1], level}
			slices.SortFunc(three, oracle.Real.Cmp)
			return oracle.Div(oracle.Sub(three[1], ends[0]), oracle.Sub(ends[1], ends[0]))
		}
		for i := range int(grid) {
			share := oracle.Of(0)
			for k := range 4 {
				share = oracle.Add(share, oracle.Sub(below(k, grid.Edge(i+1)), below(k, grid.Edge(i))))
			}
			columns[j] = append(columns[j], share)
		}
	}
	return columns
}

var linearMaps = map[string][2]float64{"3.375*x": {3.375, 0}, "2.875 - 2.5*x": {-2.5, 2.875}}

func TestMatrixIsWithinItsDrift(t *testing.T) {
	const grid = 61
	for formula, line := range linearMaps {
		m, drift := matrixOf(t, systems.Wrapped(t, formula), grid)
		columns := exactMatrix(line[0], line[1], grid)
		for i, row := range m {
			for _, e := range row {
				columns[e.from][i] = oracle.Sub(columns[e.from][i], oracle.Of(e.share))
			}
		}
		for j, column := range columns {
			miss := 0.0
			for _, x := range column {
				miss += math.Abs(oracle.Float(x))
			}
			if !(miss <= drift.Float() && drift.Float() < 1e-12) {
				t.Errorf("%s: column %d errs by %v, and the drift is %v", formula, j, miss, drift)
			}
		}
	}
}

// On vectors of sum 0, the norm of a matrix is half the largest distance between two of its columns.
func TestNormsBoundTheTrueOnes(t *testing.T) {
	const grid, powers = 37, 12
	for formula, line := range linearMaps {
		norms, err := Norms(t.Context(), systems.Wrapped(t, formula), grid, powers)
		if err != nil {
			t.Fatal(err)
		}
		p := exactMatrix(line[0], line[1], grid)
		var power [grid][grid]float64
		for j := range power {
			power[j][j] = 1
		}
		for step := 1; step <= powers; step++ {
			var next [grid][grid]float64
			norm := 0.0
			for j := range grid {
				for k := range grid * grid {
					next[j][k%grid] += oracle.Float(p[k/grid][k%grid]) * power[j][k/grid]
				}
				for _, other := range next[:j] {
					distance := 0.0
					for i := range grid {
						distance += math.Abs(next[j][i] - other[i])
					}
					norm = max(norm, distance/2)
				}
			}
			if power = next; !(norm-1e-14 <= norms[step].Float() && norms[step].Float() <= 2*norm+1e-3) {
				t.Errorf("%s: the norm %v of power %d is bounded by %v", formula, norm, step, norms[step])
			}
		}
	}
}

// For 2x mod 1 on 8 cells every computed distance is 0 from the third power on. Rounding must still be counted.
func TestNormsCountRounding(t *testing.T) {
	s := systems.Wrapped(t, "2*x")
	_, drift := matrixOf(t, s, 8)
	norms, err := Norms(t.Context(), s, 8, 3)
	if err != nil || !(drift.Float() >= 0x1p-52 && norms[3].Float() >= 3*drift.Float() && norms[3].Float() < 1e-13) {
		t.Errorf("got %v with the drift %v, %v", norms, drift, err)
	}
}

var example = Decay{Inequalities: []Inequality{{1, ball.AtMost(0.875), ball.AtMost(3)}, {3, ball.AtMost(0.25), ball.AtMost(6)}}, Grid: 128, Norms: atMost(1, 1, 0.9, 0.5, 0.2, 0.1)}

// With one power and n = 1, Lemma D5 asks that (ρ − A)/B·(ρ − C_1) ≥ (δ/2)·(ρ + 1).
func TestRateSolvesItsInequalities(t *testing.T) {
	rate, err := Decay{Inequalities: []Inequality{{1, ball.AtMost(0.5), ball.AtMost(2)}}, Grid: 64, Norms: atMost(1, 0.25)}.Rate()
	if b, c := 0.75+1.0/64, 0.125-1.0/64; err != nil || math.Abs(rate.Float()-(b+math.Sqrt(b*b-4*c))/2-1e-9) > 1e-9 {
		t.Errorf("got %v, %v", rate, err)
	}
	if rate, err = example.Rate(); err != nil {
		t.Fatal(err)
	}
	margin := func(rho float64) float64 {
		y, best := (rho*rho*rho-0.25)/6, math.Inf(-1)
		for m := 1; m < len(example.Norms); m++ {
			power := math.Pow(rho, float64(m))
			sum := power
			for i, c := range example.Norms[:m] {
				sum += c.Float() * math.Pow(rho, float64(m-1-i))
			}
			best = max(best, y*power-example.Norms[m].Float()*y-sum/256)
		}
		return best
	}
	if !(margin(rate.Float()) >= 0 && margin(rate.Float()-1e-6) < 0) {
		t.Errorf("%v is not the least rate", rate)
	}
}

func TestNoRateWithoutContraction(t *testing.T) {
	if _, err := (Decay{Inequalities: example.Inequalities, Grid: 128, Norms: atMost(1, 1, 1)}).Rate(); !failsAt(err, "mixing") {
		t.Errorf("got %v", err)
	}
	// A y below 0 would satisfy the second inequality here.
	if (Decay{Inequalities: example.Inequalities, Grid: 1 << 14, Norms: atMost(1, 1)}).holdsAt(0.5) {
		t.Error("a rate below the root of A passes")
	}
}

// The recursion of Lemma D4 is written out here as the documentation states it.
func TestErrorFollowsTheRecursion(t *testing.T) {
	for _, residual := range []float64{10, 0.1, 1e-4, 1e-13} {
		x, y, want := []float64{7}, []float64{3.5}, 3.5
		for n := 1; n < 500; n++ {
			x = append(x, 0.875*x[n-1]+3*y[n-1])
			if n >= 3 {
				x[n] = min(x[n], 0.25*x[n-3]+6*y[n-3])
			}
			y = append(y, min(y[n-1], x[n]/2))
			for m := 1; m <= min(n, 5); m++ {
				sum := x[n]
				for i := range m {
					sum += example.Norms[i].Float() * x[n-1-i]
				}
				y[n] = min(y[n], example.Norms[m].Float()*y[n-m]+sum/256)
			}
			want = min(want, float64(n)*residual+y[n])
		}
		if got := example.Error(ball.AtMost(7), ball.AtMost(residual)); !(want <= got.Float() && got.Float() <= want*(1+1e-9)) {
			t.Errorf("the residual %v gives %v, not %v", residual, got, want)
		}
	}
}

func atMost(floats ...float64) (bounds []ball.Upper) {
	for _, f := range floats {
		bounds = append(bounds, ball.AtMost(f))
	}
	return bounds
}

func matrixOf(t *testing.T, s *dynamics.System, grid proof.Grid) (matrix, ball.Upper) {
	t.Helper()
	overlaps, err := transfer.Overlaps(t.Context(), s, grid.Mesh())
	if err != nil {
		t.Fatal(err)
	}
	return newMatrix(overlaps, grid)
}

func TestAnUnfinishedMatrixHasNoNorms(t *testing.T) {
	if norms, err := Norms(systems.Stopped(t), systems.Wrapped(t, "2*x"), 4, 2); err == nil {
		t.Errorf("got %v", norms)
	}
}
