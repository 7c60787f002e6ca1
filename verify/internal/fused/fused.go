// Package fused is the fused multiply-add: x·y + z with one rounding, the same bits on every platform. WebAssembly has
// no such instruction, and math.FMA imitates it slowly with integers. There the result is found with floats, by
// Lemma B9 of docs/mathematics/verifier-arithmetic.md.
package fused

import (
	"math"
	"runtime"
)

const lacksInstruction = runtime.GOARCH == "wasm"

// MulAdd is math.FMA.
func MulAdd(x, y, z float64) float64 {
	if lacksInstruction {
		return mulAddByFloats(x, y, z)
	}
	return math.FMA(x, y, z)
}

// AddMultiple replaces each into[j] by MulAdd(x, row[j], into[j]). It returns the computed sum of their new sizes.
func AddMultiple(into []float64, x float64, row []float64) (sizes float64) {
	if lacksInstruction {
		return addMultipleByFloats(into, x, row)
	}
	for j := range into {
		into[j] = math.FMA(x, row[j], into[j])
		sizes += math.Abs(into[j])
	}
	return sizes
}

// mulAddByFloats writes x·y + z exactly as a float, sum, and two small errors. Adding up those errors takes a rounding,
// which nearly always makes no difference to the result. Where it might, math.FMA decides.
func mulAddByFloats(x, y, z float64) float64 {
	product := float64(x * y)
	sum, sumError := twoSum(product, z)
	rest := sumError + split(x).productError(y, product)
	if math.Abs(product) >= leastProduct {
		if result := sum + rest; settled(sum, rest) || sumError == 0 && math.Abs(result) <= math.MaxFloat64 {
			return result
		}
	}
	return math.FMA(x, y, z)
}

// addMultipleByFloats has the common case of mulAddByFloats in its loop, since calls are dear in WebAssembly.
func addMultipleByFloats(into []float64, x float64, row []float64) (sizes float64) {
	parts := split(x)
	for j, z := range into {
		y := row[j]
		product := float64(x * y)
		sum, sumError := twoSum(product, z)
		rest := sumError + parts.productError(y, product)
		result := sum + rest
		if !(math.Abs(product) >= leastProduct && settled(sum, rest)) {
			result = mulAddByFloats(x, y, z)
		}
		into[j] = result
		sizes += math.Abs(result)
	}
	return sizes
}

// leastProduct is a size from which on a product's error does not underflow.
const leastProduct = 0x1p-900

// settled reports whether sum + t rounds to one finite float for all the t that round to rest. After an overflow the
// difference is NaN or infinite.
func settled(sum, rest float64) bool {
	return (sum+float64(rest*(1+0x1p-52)))-(sum+float64(rest*(1-0x1p-52))) == 0
}

// twoSum returns the rounded a + b, and exactly what that lacks (Knuth).
func twoSum(a, b float64) (sum, lack float64) {
	sum = a + b
	fromB := sum - a
	return sum, (a - (sum - fromB)) + (b - fromB)
}

// halves are two floats of at most 26 bits each, so that a product of two such is exact.
type halves struct{ high, low float64 }

// split returns halves whose sum is x (Veltkamp).
func split(x float64) halves {
	scaled := float64(x * (0x1p27 + 1))
	high := scaled - (scaled - x)
	return halves{high, x - high}
}

// productError is exactly what product, the rounded x·y, lacks (Dekker).
func (x halves) productError(y, product float64) float64 {
	h := split(y)
	return float64(x.high*h.high) - product + float64(x.high*h.low) + float64(x.low*h.high) + float64(x.low*h.low)
}
