package acceptance

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
)

// openMarkovMap is a markovMap of which some intervals are holes.
type openMarkovMap struct {
	markovMap
	hole []bool
}

// randomOpenMap has short images, so that many are reducible or periodic, or keep few orbits or none. On equal intervals,
// different components often grow equally fast.
func randomOpenMap(random *rand.Rand) openMarkovMap {
	count := 3 + random.IntN(6)
	m := openMarkovMap{markovMap{edges: randomEdges(random, count)}, make([]bool, count)}
	equal, longest := random.IntN(2) == 0, 2+random.IntN(count-1)
	for i := range count {
		if equal {
			m.edges[i] = big.NewRat(int64(i), int64(count))
		}
		length := 1 + random.IntN(longest)
		if random.IntN(4) > 0 {
			length = max(length, 2)
		}
		from := random.IntN(count - length + 1)
		m.from, m.to, m.hole[i] = append(m.from, from), append(m.to, from+length), random.IntN(4) == 0
	}
	m.hole[random.IntN(count)] = true
	return m
}

// radius is the spectral radius of the matrix that has a weight for each interval. It squares the matrix sixty times, which
// subtracts nothing, and so needs neither a simple eigenvalue nor a gap.
func (m openMarkovMap) radius(weight func(slope float64) float64) float64 {
	n := len(m.hole)
	power := make([]float64, n*n)
	for i := range n {
		slope, _ := m.slope(i).Float64()
		for j := m.from[i]; j < m.to[i] && !m.hole[i]; j++ {
			power[i*n+j] = weight(slope)
		}
	}
	logRadius := 0.0
	for k := range 60 {
		largest, square := slices.Max(power), make([]float64, n*n)
		if largest == 0 {
			return 0
		}
		logRadius += math.Ldexp(math.Log(largest), -k)
		for i := range n * n * n {
			square[i/n] += power[i/n/n*n+i%n] / largest * (power[i%n*n+i/n%n] / largest)
		}
		power = square
	}
	return math.Exp(logRadius)
}

// dimension is the s at which the radius for the weight slope⁻ˢ is 1.
func (m openMarkovMap) dimension() float64 {
	lo, hi := 0.0, 1.0
	for range 50 {
		if s := (lo + hi) / 2; m.radius(func(slope float64) float64 { return math.Pow(slope, -s) }) > 1 {
			lo = s
		} else {
			hi = s
		}
	}
	return lo
}

// expands reports whether every periodic orbit that survives is clearly repelling: if so, a high power of the slope wins.
func (m openMarkovMap) expands() bool {
	return m.radius(func(slope float64) float64 { return math.Pow(slope, -100) }) < 0.5
}

// text writes the map on an axis, with each hole as a gap or under the key holes, and some branches decreasing.
func (m openMarkovMap) text(random *rand.Rand, x axis) string {
	var holes []string
	text := ""
	for i, isHole := range m.hole {
		lo, hi := x.at(m.edges[i]), x.at(m.edges[i+1])
		if isHole && 0 < i && i < len(m.hole)-1 && random.IntN(2) == 0 {
			continue
		} else if isHole {
			holes = append(holes, fmt.Sprintf("['%v', '%v']", lo, hi))
		}
		formula := fmt.Sprintf("%v + %v*(x - (%v))", x.at(m.edges[m.from[i]]), m.slope(i), lo)
		if random.IntN(2) == 0 {
			formula = fmt.Sprintf("%v - %v*(x - (%v))", x.at(m.edges[m.to[i]]), m.slope(i), lo)
		}
		text += fmt.Sprintf("[[branch]]\ndomain = ['%v', '%v']\nT = '%s'\n", lo, hi, formula)
	}
	if len(holes) > 0 {
		text = "holes = [" + strings.Join(holes, ", ") + "]\n" + text
	}
	return "open = true\n" + text + "[observables]\nhalf = \"1 + log|T'|/2\"\n[statistics]\nentropy = true\npressure = 'half'\n"
}

func requireRandomOpenMaps(t *testing.T, first, count uint64) {
	for seed := first; seed < first+count; seed++ {
		random := rand.New(rand.NewPCG(18, seed))
		m := randomOpenMap(random)
		text := m.text(random, randomAxis(random))
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Log(text)
			laps := m.radius(func(float64) float64 { return 1 })
			dir := t.TempDir()
			if _, err := ergocert.Certify(t.Context(), saved(t, text), dir, ergocert.Options{NoVerify: true}); err != nil && (laps > 0 || !errors.Is(err, ergocert.ErrIncomplete)) {
				t.Fatal(err)
			}
			result, err := ergocert.Verify(t.Context(), dir)
			if err != nil {
				t.Fatal(err)
			}
			requireClaims(t, result, near("entropy.topological", math.Log(max(laps, 1))))
			if laps == 0 {
				requireText(t, result.Withheld["escape_rate"], "infinite")
				requireText(t, result.Withheld["pressure.half"], "−∞")
			} else {
				requireClaims(t, result, near("escape_rate", -math.Log(m.radius(func(slope float64) float64 { return 1 / slope }))),
					near("pressure.half", 1+math.Log(m.radius(math.Sqrt))))
			}
			if _, claimed := result.Claims["dimension.repeller"]; claimed || m.expands() {
				requireClaims(t, result, near("dimension.repeller", m.dimension()))
			}
		})
	}
}

func TestRandomMarkovMapsWithHoles(t *testing.T) { requireRandomOpenMaps(t, 0, 6) }
