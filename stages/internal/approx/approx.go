// Package approx has the elementary functions for searches. Unlike those of package math, they return
// the same bits on every machine. No bound rests on them.
package approx

import (
	"math"

	"github.com/ergocert/ergocert/stages/internal/kernel"
)

// Exp approximates eˣ.
func Exp(x float64) float64 { return exp(x, 0) }

func exp(hi, lo float64) float64 {
	if !(math.Abs(hi) <= 750) {
		return max(hi, 0) * math.MaxFloat64 // +Inf, 0 or NaN
	}
	head, tail, exponent := kernel.Exp(hi, lo)
	if math.Abs(hi) > 700 {
		return math.Ldexp(head+tail, exponent)
	}
	return float64((head + tail) * math.Float64frombits(uint64(exponent+1023)<<52))
}

// Log approximates the natural logarithm.
func Log(x float64) float64 {
	switch {
	case x > 0 && x <= math.MaxFloat64:
		hi, _, _ := kernel.Log(x)
		return hi
	case x == 0:
		return math.Inf(-1)
	case x < 0:
		return math.NaN()
	}
	return x
}

// Pow approximates xʸ, for x ≥ 0.
func Pow(x, y float64) float64 {
	if x > 0 && x <= math.MaxFloat64 {
		hi, lo, _ := kernel.LogPower(x, y)
		return exp(hi, lo)
	}
	if y == 0 {
		return 1
	}
	return Exp(y * Log(x))
}

// Sin approximates the sine. It is NaN past kernel.TrigLimit.
func Sin(x float64) float64 { return sin(x, 0) }

// Cos approximates the cosine. It is NaN past kernel.TrigLimit.
func Cos(x float64) float64 { return sin(x, 1) }

func sin(x float64, quarters int) float64 {
	if !(math.Abs(x) <= kernel.TrigLimit) {
		return math.NaN()
	}
	value, _ := kernel.Sin(x, quarters)
	return value
}
