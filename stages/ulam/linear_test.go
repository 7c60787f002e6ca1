package ulam

import (
	"math"
	"math/big"
	"math/rand/v2"
	"testing"
)

// exactShare is Φ(z), as the second difference of max(z,0)²/2 over the corners of the rectangle.
func exactShare(z, p, q float64) *big.Rat {
	rat := func(f float64) *big.Rat { return new(big.Rat).SetFloat64(f) }
	sum := new(big.Rat)
	for _, corner := range [][2]float64{{1, 1}, {1, -1}, {-1, 1}, {-1, -1}} {
		gap := rat(z)
		gap.Add(gap, rat(corner[0]*p)).Add(gap, rat(corner[1]*q))
		if gap.Sign() > 0 {
			sum.Add(sum, gap.Mul(gap, gap).Mul(gap, rat(corner[0]*corner[1])))
		}
	}
	return sum.Quo(sum, rat(8*p)).Quo(sum, rat(q))
}

func TestShareDownIsACloseLowerBound(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	for range 4000 {
		p := math.Ldexp(0.5+random.Float64(), -random.IntN(40))
		q := math.Ldexp(p*random.Float64(), -random.IntN(3)*random.IntN(35))
		z := []float64{p - q, p + q, p, 0, 2 * p * random.Float64()}[random.IntN(5)]
		z = math.Nextafter(z, z+float64(random.IntN(3)-1)) * float64(1-2*random.IntN(2))
		got, want := shareDown(z, p, q), exactShare(z, p, q)
		near, _ := want.Float64()
		if new(big.Rat).SetFloat64(got).Cmp(want) > 0 || !(got > near-1e-9) {
			t.Fatalf("Φ(%v) for p = %v, q = %v is %v, but the bound is %v", z, p, q, near, got)
		}
	}
}

func TestShareDownOfFlatModels(t *testing.T) {
	for _, test := range [][3]float64{{-1, 0, 0}, {1, 0, 1}, {0.5, 1, 0.75}, {-0.5, 1, 0.25}, {-2, 1, 0}} {
		if got := shareDown(test[0], test[1], 0); !(got <= test[2] && got > test[2]-1e-14) {
			t.Errorf("Φ(%v) for p = %v is %v, got %v", test[0], test[1], test[2], got)
		}
	}
}
