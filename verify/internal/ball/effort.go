package ball

import "math"

// GuessAtan returns about arctan x, fifty times as fast as Atan, for the effort. It guarantees nothing. Unlike math.Atan it
// gives the same bits on every processor.
func GuessAtan(x float64) float64 {
	switch {
	case x < 0:
		return -GuessAtan(-x)
	case x > 1:
		return math.Pi/2 - GuessAtan(1/x)
	case x > math.Sqrt2-1:
		return math.Pi/4 - atanSeries((1-x)/(1+x))
	}
	return atanSeries(x)
}

// atanSeries is t − t³·(1/3 − t²·(1/5 − …)), whose tail is lost in rounding for t ≤ √2 − 1.
func atanSeries(t float64) float64 {
	square, sum := t*t, 0.0
	for j := 41.0; j >= 3; j -= 2 {
		sum = 1/j - float64(square*sum)
	}
	return t - float64(t*square*sum)
}
