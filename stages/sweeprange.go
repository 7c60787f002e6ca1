package stages

import (
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

const maxSweepValues = 10_000

// decimalPattern matches a decimal that is small enough to compute with.
var decimalPattern = regexp.MustCompile(`^[+-]?(\d{1,40}\.?\d{0,40}|\.\d{1,40})([eE][+-]?\d{1,2})?$`)

// parseVary returns the name and the exact values that NAME=FROM:TO:COUNT stands for.
func parseVary(vary string) (name string, values []string, err error) {
	name, span, _ := strings.Cut(vary, "=")
	name = strings.TrimSpace(name)
	parts := strings.Split(span, ":")
	if name == "" || len(parts) != 3 {
		return "", nil, badInput("--vary %q is not NAME=FROM:TO:COUNT, as in alpha=0.7:0.8:11", vary)
	}
	from, err := parseRational(parts[0])
	if err != nil {
		return "", nil, err
	}
	to, err := parseRational(parts[1])
	if err != nil {
		return "", nil, err
	}
	count, err := strconv.Atoi(strings.TrimSpace(parts[2]))
	if err != nil || count < 1 || count > maxSweepValues {
		return "", nil, badInput("--vary: COUNT is %q, and must be a whole number from 1 to %d", parts[2], maxSweepValues)
	}
	if (count == 1) != (from.Cmp(to) == 0) {
		return "", nil, badInput("--vary: COUNT counts both ends, so it is 1 exactly when FROM equals TO")
	}
	length := new(big.Rat).Sub(to, from)
	for i := range count {
		value := big.NewRat(int64(i), int64(max(count-1, 1)))
		values = append(values, formatRational(value.Add(from, value.Mul(value, length))))
	}
	return name, values, nil
}

// parseRational reads a decimal, or a quotient of two decimals.
func parseRational(text string) (*big.Rat, error) {
	top, bottom, isFraction := strings.Cut(strings.ReplaceAll(text, "−", "-"), "/")
	if !isFraction {
		bottom = "1"
	}
	if top, bottom = strings.TrimSpace(top), strings.TrimSpace(bottom); decimalPattern.MatchString(top) && decimalPattern.MatchString(bottom) {
		numerator, _ := new(big.Rat).SetString(top)
		if denominator, _ := new(big.Rat).SetString(bottom); denominator.Sign() != 0 {
			return numerator.Quo(numerator, denominator), nil
		}
	}
	return nil, badInput("--vary: %q is not a decimal or a fraction, such as 0.75 or 3/4", text)
}

// formatRational writes a decimal where that is exact, and otherwise a fraction.
func formatRational(value *big.Rat) string {
	if decimals, exact := value.FloatPrec(); exact {
		return value.FloatString(decimals)
	}
	return value.String()
}

// shard stands for the indices that equal index modulo count.
type shard struct{ index, count int }

// parseShard reads I/N. It takes I = N for 0, so that a job array may count from 0 or from 1.
func parseShard(text string) (shard, error) {
	if text == "" {
		return shard{0, 1}, nil
	}
	first, second, _ := strings.Cut(text, "/")
	index, indexErr := strconv.ParseUint(first, 10, 24)
	count, countErr := strconv.ParseUint(second, 10, 24)
	if indexErr != nil || countErr != nil || count == 0 || index > count {
		return shard{}, badInput("--shard %q is not I/N, with I from 1 to N or from 0 to N-1", text)
	}
	return shard{int(index % count), int(count)}, nil
}
