package sweep

import (
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/ergocert/ergocert/certificates"
)

// decimalPattern matches a decimal that is small enough to compute with.
var decimalPattern = regexp.MustCompile(`^[+-]?(\d{1,40}\.?\d{0,40}|\.\d{1,40})([eE][+-]?\d{1,2})?$`)

// ParsePlan reads NAME=FROM:TO:COUNT. The plan lacks the problem's name and hash.
func ParsePlan(text string, cover bool) (plan certificates.SweepPlan, err error) {
	flag := rangeFlag(cover)
	name, span, _ := strings.Cut(text, "=")
	plan = certificates.SweepPlan{Parameter: strings.TrimSpace(name), Cover: cover}
	fields := strings.Split(span, ":")
	if plan.Parameter == "" || len(fields) != 3 {
		return plan, fmt.Errorf("%s %q is not NAME=FROM:TO:COUNT, as in alpha=0.7:0.8:11", flag, text)
	}
	for i, end := range []*string{&plan.From, &plan.To} {
		value := parseQuotient(fields[i])
		if value == nil {
			return plan, fmt.Errorf("%s: %q is not a decimal or a fraction, such as 0.75 or 3/4", flag, fields[i])
		}
		*end = certificates.FormatRational(value)
	}
	if plan.Count, err = strconv.Atoi(strings.TrimSpace(fields[2])); err != nil {
		return plan, fmt.Errorf("%s: COUNT is %q, and must be a whole number from 1 to %d", flag, fields[2], certificates.MaxSweepCount)
	}
	if _, err := plan.Parts(); err != nil {
		return plan, fmt.Errorf("%s: %w", flag, err)
	}
	return plan, nil
}

func rangeFlag(cover bool) string {
	if cover {
		return "--cover"
	}
	return "--vary"
}

// parseQuotient reads a decimal, or a quotient of two decimals. It returns nil for anything else.
func parseQuotient(text string) *big.Rat {
	top, bottom, isFraction := strings.Cut(strings.ReplaceAll(text, "−", "-"), "/")
	if !isFraction {
		bottom = "1"
	}
	if top, bottom = strings.TrimSpace(top), strings.TrimSpace(bottom); decimalPattern.MatchString(top) && decimalPattern.MatchString(bottom) {
		numerator, _ := new(big.Rat).SetString(top)
		if denominator, _ := new(big.Rat).SetString(bottom); denominator.Sign() != 0 {
			return numerator.Quo(numerator, denominator)
		}
	}
	return nil
}

// Shard stands for the indices that equal index modulo count.
type Shard struct{ index, count int }

// ParseShard reads I/N, or "" for all the indices. It takes I = N for 0, so that a job array may count from 0 or from 1.
func ParseShard(text string) (Shard, error) {
	if text == "" {
		return Shard{0, 1}, nil
	}
	first, second, _ := strings.Cut(text, "/")
	index, indexErr := strconv.ParseUint(first, 10, 24)
	count, countErr := strconv.ParseUint(second, 10, 24)
	if indexErr != nil || countErr != nil || count == 0 || index > count {
		return Shard{}, fmt.Errorf("--shard %q is not I/N, with I from 1 to N or from 0 to N-1", text)
	}
	return Shard{int(index % count), int(count)}, nil
}

// Has reports whether an index is the shard's.
func (s Shard) Has(index int) bool { return index%s.count == s.index }

// Below returns the shard's indices that are less than limit.
func (s Shard) Below(limit int) (indices []int) {
	for i := s.index; i < limit; i += s.count {
		indices = append(indices, i)
	}
	return indices
}
