package multi

import "math/big"

// Units returns the constant term of a in units of 2^−bits, rounded down.
func (a Model) Units(bits int) *big.Int {
	n := new(big.Int)
	var digit big.Int
	for r := a.mid.rows - 1; r >= 0; r-- {
		n.Add(n.Lsh(n, width), digit.SetInt64(a.mid.row(r)[0]))
	}
	shift := bits + width*a.mid.low
	return n.Rsh(n.Lsh(n, uint(max(shift, 0))), uint(max(-shift, 0)))
}
