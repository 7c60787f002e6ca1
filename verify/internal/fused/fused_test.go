package fused

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func compare(t *testing.T, x, y, z float64) {
	want, row := math.FMA(x, y, z), []float64{z}
	size := addMultipleByFloats(row, x, []float64{y})
	for _, got := range []float64{mulAddByFloats(x, y, z), row[0], math.Copysign(size, want)} {
		if math.Float64bits(got) != math.Float64bits(want) && !(math.IsNaN(got) && math.IsNaN(want)) {
			t.Fatalf("%x·%x + %x is %x, not %x", x, y, z, want, got)
		}
	}
}

func TestTheSameBitsAtTheEdges(t *testing.T) {
	var edges []float64
	for _, size := range []float64{0, 0x1p-1074, 0x1.8p-1050, 0x1p-1022, 0x1p-900, 0x1p-537, 0x1p-450, 0x1p-53, 0.1, 1, 3,
		1 + 0x1p-26, 1 + 0x1p-27, 0x1p53, 0x1p512, 0x1p970, 0x1p996, 0x1p997, 0x1p1023, math.Inf(1), math.NaN()} {
		for _, near := range []float64{math.Nextafter(size, 0), size, math.Nextafter(size, math.Inf(1))} {
			edges = append(edges, near, -near)
		}
	}
	for _, x := range edges {
		for _, y := range edges {
			compare(t, x, y, -float64(x*y))
			for _, z := range edges {
				compare(t, x, y, z)
			}
		}
	}
}

// draw returns a float near 2^exponent. Many have long runs of equal bits, which lead to ties and near ties.
func draw(r *rand.Rand, exponent int) float64 {
	const top = 1 << 52
	bits := [...]uint64{r.Uint64(), r.Uint64() << r.IntN(53), 1 << r.IntN(53), r.Uint64N(4), ^r.Uint64N(4), ^uint64(0) << r.IntN(53)}
	return math.Ldexp(float64(top|bits[r.IntN(len(bits))]%top)*float64(1-2*r.IntN(2)), exponent-52)
}

func TestTheSameBitsAtRandom(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 200_000 {
		// The product is ordinary, or close to the threshold of Lemma B9, to underflow or to overflow.
		ofProduct := [...]int{0, 0, -900, -1000, 1000}[r.IntN(5)] + r.IntN(120) - 60
		ofX := ofProduct/2 + r.IntN(1300) - 650
		x, y := draw(r, ofX), draw(r, ofProduct-ofX)
		product := float64(x * y)
		for _, z := range []float64{0, -product, draw(r, ofProduct+r.IntN(240)-120), draw(r, ofProduct+52+r.IntN(4)),
			draw(r, ofProduct-r.IntN(60)) - product} {
			compare(t, x, y, z)
		}
	}
}

// Here the errors add up to just under half an ulp, and their rounded sum to exactly half.
func TestASecondRoundingDoesNotShow(t *testing.T) {
	compare(t, 1+0x1p-52, (1-0x1p-52)*0x1p-53, 1+0x1p-52)
}

func TestARowHasTheSameBits(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	var row, before, want []float64
	x, wantSizes := draw(r, 0), 0.0
	for j := range 14 {
		y, z := draw(r, -j), draw(r, -j)
		row, before, want = append(row, y), append(before, z), append(want, math.FMA(x, y, z))
		wantSizes += math.Abs(want[j])
	}
	for _, add := range []func([]float64, float64, []float64) float64{AddMultiple, addMultipleByFloats} {
		into := slices.Clone(before)
		if sizes := add(into, x, row); sizes != wantSizes || !slices.Equal(into, want) {
			t.Errorf("got %x and %x, want %x and %x", into, sizes, want, wantSizes)
		}
	}
}
