package figure

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// decimalTicks marks the multiples of 1, 2 or 5 times a power of ten, with at most the given number of steps.
type decimalTicks struct{ most int }

func (t decimalTicks) Ticks(lo, hi float64) []plot.Tick {
	least := (hi - lo) / float64(t.most)
	if !(least > 0) || math.IsInf(least, 0) {
		return nil
	}
	exponent := int(math.Floor(math.Log10(least)))
	step := math.Pow10(exponent)
	switch ratio := least / step; {
	case ratio > 5:
		step, exponent = 10*step, exponent+1
	case ratio > 2:
		step *= 5
	case ratio > 1:
		step *= 2
	}
	var ticks []plot.Tick
	first := math.Ceil(lo/step - 1e-9)
	for i := range t.most + 1 {
		value := (first + float64(i)) * step
		if value > hi+1e-9*step {
			break
		}
		ticks = append(ticks, plot.Tick{Value: min(max(value, lo), hi), Label: tickLabel(value, exponent, max(-lo, hi))})
	}
	return ticks
}

// tickLabel writes a multiple of 10^exponent on an axis that reaches the given magnitude.
func tickLabel(value float64, exponent int, magnitude float64) string {
	switch {
	case value == 0:
		return "0"
	case magnitude >= 1e-3 && magnitude < 1e6:
		return withMinus(strconv.FormatFloat(value, 'f', max(-exponent, 0), 64))
	}
	shared := int(math.Floor(math.Log10(magnitude)))
	return withMinus(strconv.FormatFloat(value/math.Pow10(shared), 'f', max(shared-exponent, 0), 64)) + "·" + power("10", shared)
}

// powerTicks labels an axis that carries the logarithm to some base.
type powerTicks struct {
	base string
	most int
}

func (t powerTicks) Ticks(lo, hi float64) []plot.Tick {
	step := max(int(math.Ceil((hi-lo)/float64(t.most))), 1)
	var ticks []plot.Tick
	for k := int(math.Ceil(lo)); k <= int(math.Floor(hi)); k++ {
		switch {
		case k%step == 0:
			ticks = append(ticks, plot.Tick{Value: float64(k), Label: power(t.base, k)})
		case step <= 8:
			ticks = append(ticks, plot.Tick{Value: float64(k)})
		}
	}
	return ticks
}

func power(base string, exponent int) string {
	return base + "^{" + withMinus(strconv.Itoa(exponent)) + "}"
}

func withMinus(number string) string { return strings.ReplaceAll(number, "-", "−") }
