package acceptance

import (
	"fmt"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert"
)

// cellMap maps cell i of n equal cells affinely onto the cells from first[i], of which there are |slope[i]|. In the
// coordinate z = n·x − i of each cell, its transfer operator keeps the functions a_i + b_i·z, which are vectors (a_0, b_0, a_1, …).
type cellMap struct{ first, slope []int64 }

// randomCellMap has the given period: it maps each block of cells into the next.
func randomCellMap(random *rand.Rand, period, block int64) (m cellMap) {
	for i := range period * block {
		length := 2 + random.Int64N(block-1)
		if i%block == 0 {
			length = block
		}
		m.first = append(m.first, (i/block+1)%period*block+random.Int64N(block-length+1))
		m.slope = append(m.slope, length*(1-2*random.Int64N(2)))
	}
	return m
}

// foot is the image of the left end of cell i, in cells.
func (m cellMap) foot(i int) int64 { return m.first[i] + max(-m.slope[i], 0) }

func (m cellMap) branches() (branches []string) {
	for i, slope := range m.slope {
		n := len(m.slope)
		branches = append(branches, fmt.Sprintf("%d/%d; %d/%d; %d/%d + (%d)*(x - %d/%d)", i, n, i+1, n, m.foot(i), n, slope, i, n))
	}
	return branches
}

type rationals []*big.Rat

func zeros(n int) (v rationals) {
	for range n {
		v = append(v, new(big.Rat))
	}
	return v
}

// accumulate adds the product of the factors to sum.
func accumulate(sum *big.Rat, factors ...*big.Rat) {
	product := big.NewRat(1, 1)
	for _, factor := range factors {
		product.Mul(product, factor)
	}
	sum.Add(sum, product)
}

func (m cellMap) transfer(v rationals) rationals {
	image := zeros(len(v))
	for i, slope := range m.slope {
		length := max(slope, -slope)
		for j := m.first[i]; j < m.first[i]+length; j++ { // the preimage of z in cell j is (j + z − foot)/slope
			accumulate(image[2*j], big.NewRat(1, length), v[2*i])
			accumulate(image[2*j], big.NewRat(j-m.foot(i), length*slope), v[2*i+1])
			accumulate(image[2*j+1], big.NewRat(1, length*slope), v[2*i+1])
		}
	}
	return image
}

// dot is the integral of u·v.
func (u rationals) dot(v rationals) *big.Rat {
	sum := new(big.Rat)
	for i := range u {
		for j := i &^ 1; j <= i|1; j++ {
			accumulate(sum, u[i], v[j], big.NewRat(2, int64(len(u)*(1+i%2+j%2))))
		}
	}
	return sum
}

func (m cellMap) one() rationals {
	v := zeros(2 * len(m.slope))
	for i := range m.slope {
		v[2*i].SetInt64(1)
	}
	return v
}

// solve returns the u with u − Lu + ∫u = g, or nil if the map is not ergodic.
func (m cellMap) solve(g rationals) rationals {
	n, one := len(g), m.one()
	rows := make([]rationals, n)
	for j := range n {
		unit := zeros(n)
		unit[j].SetInt64(1)
		for i, image := range m.transfer(unit) {
			entry := new(big.Rat).Sub(unit[i], image)
			accumulate(entry, one[i], one.dot(unit))
			rows[i] = append(rows[i], entry)
		}
	}
	for i := range rows {
		rows[i] = append(rows[i], new(big.Rat).Set(g[i]))
	}
	for j := range n {
		for i := j; rows[j][j].Sign() == 0; i++ {
			if i == n {
				return nil
			}
			rows[i], rows[j] = rows[j], rows[i]
		}
		for i, row := range rows {
			factor := new(big.Rat).Quo(row[j], rows[j][j])
			for k := j; k <= n && i != j; k++ {
				accumulate(row[k], big.NewRat(-1, 1), factor, rows[j][k])
			}
		}
	}
	u := zeros(n)
	for i, row := range rows {
		u[i].Quo(row[n], row[i])
	}
	return u
}

// statistics returns the exact claims on an observable, by their names, or nil if the map is not ergodic.
func (m cellMap) statistics(name string, phi rationals, lags int) map[string]*big.Rat {
	f := m.solve(m.one()) // constant on each cell
	if f == nil {
		return nil
	}
	g := zeros(len(f))
	for i, one := range m.one() {
		accumulate(g[i], phi[i], f[i&^1])
		accumulate(g[i], big.NewRat(-1, 1), phi.dot(f), one, f[i])
	}
	variance := new(big.Rat).Neg(phi.dot(g))
	accumulate(variance, big.NewRat(2, 1), phi.dot(m.solve(g)))
	exact := map[string]*big.Rat{"variance." + name: variance}
	for k := 0; k < lags; k, g = k+1, m.transfer(g) {
		exact[fmt.Sprintf("correlation.%s.%d", name, k)] = phi.dot(g)
	}
	return exact
}

func requireExactStatistics(t *testing.T, result *ergocert.Result, exact map[string]*big.Rat, width float64) {
	t.Helper()
	for name, value := range exact {
		lo, hi, err := result.Claims[name].Rats()
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		if got, _ := new(big.Rat).Sub(hi, lo).Float64(); lo.Cmp(value) > 0 || value.Cmp(hi) > 0 || got > width {
			t.Errorf("%s is %v, want %v = %s in a width of %g", name, result.Claims[name], value, value.FloatString(15), width)
		}
	}
}

// checkMarkovVariances proves the statistics of a linear observable, and of one with jumps, for one random map of each period.
func checkMarkovVariances(t *testing.T, seed uint64, periods ...int64) {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 11))
	for len(periods) > 0 {
		m := randomCellMap(random, periods[0], 3+random.Int64N(2))
		n, tilt := int64(len(m.slope)), random.Int64N(9)-4
		var linear, sawtooth rationals
		for i := range n {
			linear = append(linear, big.NewRat(i, n), big.NewRat(1, n))
			sawtooth = append(sawtooth, big.NewRat(i*i+tilt*i, n*n), big.NewRat(tilt, n*n))
		}
		const lags = 41
		if m.statistics("linear", linear, lags) == nil {
			continue
		}
		t.Run(fmt.Sprintf("period %d: %v", periods[0], m), func(t *testing.T) {
			rest := fmt.Sprintf("[observables]\nlinear = \"x\"\nsawtooth = \"(floor(%d*x)/%[1]d)^2 + (%d)*x/%[1]d\"\n"+
				"[statistics]\nvariance = [\"linear\", \"sawtooth\"]\ncorrelations = %[3]d\n", n, tilt, lags-1)
			_, result := prove(t, problemFile(t, rest, m.branches()...))
			requireExactStatistics(t, result, m.statistics("linear", linear, lags), 1e-6)
			requireExactStatistics(t, result, m.statistics("sawtooth", sawtooth, lags), 1e-6)
		})
		periods = periods[1:]
	}
}

func TestVariancesOfMarkovMaps(t *testing.T) { checkMarkovVariances(t, 1, 1, 1, 2, 3) }
