// Package kernel evaluates exp, log, sin and cos with proved errors, from operations that IEEE 754
// rounds correctly. Its results are the same bits on every machine. The proofs are Lemmas A2 to A5 of
// docs/mathematics/stage-arithmetic.md.
package kernel

import (
	"math"
	"math/big"
)

const (
	expSteps = 128 // the table of exp holds 2^(j/expSteps)
	logSteps = 256 // the table of log has an entry for each multiple of 1/logSteps in [¾, 3/2]
	logFirst = 3 * logSteps / 4

	precision = 160 // bits; the series below lose fewer than 20 of them
)

// pair is the unevaluated sum hi + lo.
type pair struct{ hi, lo float64 }

type logEntry struct {
	inverse float64 // c, an 8-bit number near the reciprocal of the entry's point
	pair            // −log c; hi is a multiple of 2⁻⁴²
}

var (
	ln2      = split(bigLog(2), 42)
	ln2Step  = split(new(big.Float).Quo(bigLog(2), big.NewFloat(expSteps)), 40)
	expTable = makeExpTable()
	logTable = makeLogTable()
)

func newFloat(x float64) *big.Float { return new(big.Float).SetPrec(precision).SetFloat64(x) }

// split writes x as a multiple of 2^−bits plus the float nearest to the rest.
func split(x *big.Float, bits int) pair {
	nearest, _ := x.Float64()
	hi := math.Ldexp(math.Round(math.Ldexp(nearest, bits)), -bits)
	lo, _ := newFloat(0).Sub(x, newFloat(hi)).Float64()
	return pair{hi, lo}
}

// bigLog is log x to within 2⁻¹³⁰ for ½ ≤ x ≤ 2, by the series of 2·artanh z with |z| ≤ ⅓.
func bigLog(x float64) *big.Float {
	z := newFloat(0).Quo(newFloat(x-1), newFloat(x+1))
	square, sum := newFloat(0).Mul(z, z), newFloat(0)
	for n := 1.0; z.Sign() != 0 && z.MantExp(nil) > -135; n += 2 {
		sum.Add(sum, newFloat(0).Quo(z, newFloat(n/2)))
		z.Mul(z, square)
	}
	return sum
}

func makeExpTable() (table [expSteps]pair) {
	root, power := newFloat(2), newFloat(1)
	for n := 1; n < expSteps; n *= 2 {
		root.Sqrt(root)
	}
	for j := range table {
		table[j] = split(power, 52)
		power.Mul(power, root)
	}
	return table
}

func makeLogTable() (table [logFirst + 1]logEntry) {
	for i := range table {
		point, unit := float64(logFirst+i), 256.0
		if point < logSteps {
			unit = 128
		}
		c := math.Round(unit*logSteps/point) / unit
		table[i] = logEntry{c, split(newFloat(0).Neg(bigLog(c)), 42)}
	}
	return table
}
