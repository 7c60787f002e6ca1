package acceptance

import (
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

// markovMap sends each interval between its edges affinely onto the intervals from[i] up to to[i].
type markovMap struct {
	edges    []*big.Rat
	from, to []int
}

func (m markovMap) length(from, to int) *big.Rat { return new(big.Rat).Sub(m.edges[to], m.edges[from]) }

func (m markovMap) slope(i int) *big.Rat {
	return new(big.Rat).Quo(m.length(m.from[i], m.to[i]), m.length(i, i+1))
}

func randomEdges(random *rand.Rand, count int) []*big.Rat {
	edges := []*big.Rat{new(big.Rat)}
	for i := 1; i < count; i++ {
		edges = append(edges, big.NewRat(int64(7*i+random.IntN(5)-2), int64(7*count)))
	}
	return append(edges, big.NewRat(1, 1))
}

// randomMarkovMap expands by at least 5/4, and mixes: every image holds interval 1, whose image is everything.
func randomMarkovMap(random *rand.Rand) markovMap {
	count := 3 + random.IntN(3)
	m := markovMap{edges: randomEdges(random, count)}
	for i := range count {
		m.from, m.to = append(m.from, random.IntN(2)), append(m.to, 2+random.IntN(count-1))
		if i == 1 || m.slope(i).Cmp(big.NewRat(5, 4)) < 0 {
			m.from[i], m.to[i] = 0, count
		}
	}
	return m
}

// randomPeriodicMap sends each of two or three blocks of intervals into the next. It is ergodic: every image holds the first
// interval of its block, whose own image is a whole block.
func randomPeriodicMap(random *rand.Rand) markovMap {
	const count = 6
	m, size := markovMap{edges: randomEdges(random, count)}, 2+random.IntN(2)
	for i := range count {
		next := (i/size + 1) * size % count
		m.from, m.to = append(m.from, next), append(m.to, next+1+random.IntN(size))
		if i%size == 0 || m.slope(i).Cmp(big.NewRat(5, 4)) < 0 {
			m.to[i] = next + size
		}
	}
	return m
}

// randomContractingMap is randomMarkovMap, but for a slope below 1 on interval 0, which goes onto interval 1.
func randomContractingMap(random *rand.Rand) markovMap {
	for {
		m := randomMarkovMap(random)
		if m.from[0], m.to[0] = 1, 2; m.slope(0).Cmp(big.NewRat(1, 1)) < 0 {
			return m
		}
	}
}

// masses returns the invariant mass of each interval exactly.
func (m markovMap) masses() []*big.Rat {
	n := len(m.from)
	rows := make([][]*big.Rat, n) // row j: what arrives in j, less its mass, is 0; the last: the masses sum to 1
	for j := range rows {
		for i := range n + 1 {
			entry := new(big.Rat)
			if i < n && m.from[i] <= j && j < m.to[i] {
				entry.Quo(m.length(j, j+1), m.length(m.from[i], m.to[i]))
			}
			if i == j {
				entry.Sub(entry, big.NewRat(1, 1))
			}
			if j == n-1 {
				entry.SetInt64(1)
			}
			rows[j] = append(rows[j], entry)
		}
	}
	return solveExactly(rows)
}

// solveExactly solves the linear equations whose right sides end the rows, by Gaussian elimination without pivoting.
func solveExactly(rows [][]*big.Rat) []*big.Rat {
	n := len(rows)
	for pivot := range rows {
		for j, row := range rows {
			factor := new(big.Rat).Quo(row[pivot], rows[pivot][pivot])
			for i := 0; j != pivot && i <= n; i++ {
				row[i].Sub(row[i], new(big.Rat).Mul(factor, rows[pivot][i]))
			}
		}
	}
	solution := make([]*big.Rat, n)
	for j, row := range rows {
		solution[j] = row[n].Quo(row[n], row[j])
	}
	return solution
}

// axis is the interval of that length from origin.
type axis struct{ origin, length *big.Rat }

var unitAxis = axis{new(big.Rat), big.NewRat(1, 1)}

func randomAxis(random *rand.Rand) axis {
	return axis{big.NewRat(random.Int64N(41)-20, 3), big.NewRat(1+random.Int64N(30), 7)}
}

func (a axis) at(u *big.Rat) *big.Rat {
	x := new(big.Rat).Mul(a.length, u)
	return x.Add(x, a.origin)
}

// requireMarkovClaims moves the map to a rectangle, gives it random fibres, and holds its claims to the exact answers.
func requireMarkovClaims(t *testing.T, random *rand.Rand, m markovMap, x, y axis, mixes bool) {
	t.Helper()
	float := func(r *big.Rat) float64 { f, _ := r.Float64(); return f }
	text := fmt.Sprintf("fibre = ['%v', '%v']\n", y.origin, y.at(big.NewRat(1, 1)))
	var mean, unstable, stable float64
	for i, mass := range m.masses() {
		lo, hi := x.at(m.edges[i]), x.at(m.edges[i+1])
		formula := fmt.Sprintf("%v + %v*(x - (%v))", x.at(m.edges[m.from[i]]), m.slope(i), lo)
		if random.IntN(2) == 0 {
			formula = fmt.Sprintf("%v - %v*(x - (%v))", x.at(m.edges[m.to[i]]), m.slope(i), lo)
		}
		squeeze := 7 + random.IntN(5)
		text += oneBranch(fmt.Sprintf("'%v', '%v'", lo, hi),
			fmt.Sprintf("T = '%s'; G = '%v + (y - (%v))/%d'", formula, y.at(big.NewRat(int64(i), 6)), y.origin, squeeze))
		mean += float(mass) * (float(lo) + float(hi)) / 2
		unstable += float(mass) * math.Log(float(m.slope(i)))
		stable -= float(mass) * math.Log(float64(squeeze))
	}
	t.Log(text)
	const doubt = 1e-14 // of the sums above
	_, result := prove(t, writtenCase{problem: text + "[observables]\nmean = x"}.path(t))
	requireClaims(t, result, reference{"observable.mean", mean, doubt, 1e-9}, reference{"lyapunov.unstable", unstable, doubt, 1e-9},
		reference{"lyapunov.stable", stable, doubt, 1e-9}, reference{"dimension", 1 - unstable/stable, doubt, 1e-9})
	if _, claimed := result.Claims["mixing.rate"]; claimed != mixes || (result.Withheld["mixing.rate"] == "") != mixes {
		t.Errorf("the rate is %v, and withheld for %q", result.Claims["mixing.rate"], result.Withheld["mixing.rate"])
	}
}

// requireRandomMarkovMaps tries so many maps of each kind, every other one on a rectangle of its own.
func requireRandomMarkovMaps(t *testing.T, seed uint64, count int) {
	for name, generate := range map[string]func(*rand.Rand) markovMap{
		"mixing": randomMarkovMap, "periodic": randomPeriodicMap, "eventually expanding": randomContractingMap,
	} {
		t.Run(name, func(t *testing.T) {
			random := rand.New(rand.NewPCG(seed, 5918))
			for i := range count {
				x, y := unitAxis, unitAxis
				if i%2 == 1 {
					x, y = randomAxis(random), randomAxis(random)
				}
				requireMarkovClaims(t, random, generate(random), x, y, name != "periodic")
			}
		})
	}
}

func TestRandomMarkovMaps(t *testing.T) { requireRandomMarkovMaps(t, 2014, 4) }
