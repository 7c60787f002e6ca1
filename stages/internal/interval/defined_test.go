package interval_test

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/ergocert/ergocert/stages/internal/interval"
)

func TestDefinedFunctionsContainTheExactResult(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 4))
	for range 100 {
		x := 1.998 * (random.Float64() - 0.5)
		for name, want := range interval.References(x) {
			got := written(t, name+"(x)", interval.Point(x), interval.Undefined())
			if !(got.Width() < 1e-14) || big.NewFloat(got.Lo).Cmp(want) > 0 || big.NewFloat(got.Hi).Cmp(want) < 0 {
				t.Fatalf("%s(%v) is %v, want %v", name, x, got, want)
			}
		}
	}
}
