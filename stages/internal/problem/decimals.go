package problem

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// People type 0.3333333333 for 1/3. This file words the advice for that; no number is ever read as another.

var longDecimal = regexp.MustCompile(`(?:^|[^\w.])(\d*\.\d{3,})\b`)

// noteDecimals keeps the long decimals of a formula.
func (r *reader) noteDecimals(text string) {
	for _, match := range longDecimal.FindAllStringSubmatch(text, -1) {
		if !slices.Contains(r.decimals, match[1]) && len(r.decimals) < maxNames {
			r.decimals = append(r.decimals, match[1])
		}
	}
}

// AdviseOnDecimals returns what to write, if a decimal that was cut short can explain a miss of this size, and otherwise "".
func (p *Problem) AdviseOnDecimals(miss float64) string {
	var changes []string
	for _, text := range p.decimals {
		_, fraction, _ := strings.Cut(text, ".")
		value, _ := strconv.ParseFloat(text, 64)
		place, _ := strconv.ParseFloat("1e-"+strconv.Itoa(len(fraction)), 64)
		switch meant := recognise(value, max(place, 1e-15*value)); {
		case !(math.Abs(miss) <= min(1000*max(place, 1e-15), 0.01)):
		case meant != "":
			changes = append(changes, meant+" for "+text)
		case len(strings.TrimLeft(fraction, "0")) >= 6:
			changes = append(changes, "the formula that is meant for "+text)
		}
	}
	if changes == nil {
		return ""
	}
	return "Decimals are exact, and stand for no number nearby: write " + strings.Join(changes[:min(len(changes), 4)], ", and ")
}

// recognise returns a short formula that is within doubt of value, and is no finite decimal; or "". It tries only so many
// formulas that a match is unlikely to be chance.
func recognise(value, doubt float64) string {
	matches := func(numerator float64, q int) bool { return math.Abs(numerator/float64(q)-value) <= doubt }
	for q := 2; q <= 1000 && float64(q*q)*doubt <= 0.1; q++ {
		if p := math.Round(value * float64(q)); p != 0 && matches(p, q) {
			if 1_000_000_000%q == 0 {
				return ""
			}
			return fmt.Sprintf("%.0f/%d", p, q)
		}
	}
	units := []struct {
		name  string
		value float64
	}{{"pi", math.Pi}, {"sqrt(2)", math.Sqrt2}, {"sqrt(3)", math.Sqrt(3)}, {"sqrt(5)", math.Sqrt(5)}, {"sqrt(17)", math.Sqrt(17)}}
	for q := 1; q <= 12 && float64(q*q)*doubt <= 1e-3; q++ {
		for _, times := range []int{1, -1, 2, -2, 3, -3, 4, -4} {
			for _, unit := range units {
				part := float64(float64(times) * unit.value)
				if whole := math.Round(float64(value*float64(q)) - part); matches(whole+part, q) && (whole == 0 || doubt < 1e-6) {
					return spellSum(int(whole), times, unit.name, q)
				}
			}
		}
	}
	return ""
}

// spellSum writes (whole + times·unit)/q.
func spellSum(whole, times int, unit string, q int) string {
	text := strings.TrimPrefix(fmt.Sprintf("%d*%s", max(times, -times), unit), "1*")
	switch {
	case times < 0:
		text = fmt.Sprintf("(%d - %s)", whole, text)
	case whole < 0:
		text = fmt.Sprintf("(%s - %d)", text, -whole)
	case whole > 0:
		text = fmt.Sprintf("(%d + %s)", whole, text)
	}
	return strings.TrimSuffix(fmt.Sprintf("%s/%d", text, q), "/1")
}

// withDecimals adds to the error of a reader any advice on decimals that a miss of this size calls for.
func (r *reader) withDecimals(cause string, miss float64) string {
	if advice := r.AdviseOnDecimals(miss); advice != "" {
		return cause + ". " + advice
	}
	return cause
}
