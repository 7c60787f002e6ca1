package certificates

import (
	"fmt"
	"math/big"
	"regexp"
	"strconv"
)

// FormatVersion is the latest version of the format. This package reads it and every earlier one.
const FormatVersion = 3

// Stage names a step of the proof.
type Stage string

// The stages.
const (
	Measure   Stage = "measure"
	Cells     Stage = "cells"
	Ulam      Stage = "ulam"
	Iterate   Stage = "iterate"
	Dimension Stage = "dimension"
)

// Order returns the stages in the order in which they build on each other.
func Order() []Stage { return []Stage{Measure, Cells, Ulam, Iterate, Dimension} }

// Certificate is what a stage states. Every hash is a SHA-256 in lower-case hex.
type Certificate struct {
	Format   int               `json:"format"`
	Stage    Stage             `json:"stage"`
	Problem  string            `json:"problem"`        // the hash of problem.toml
	Parents  map[Stage]string  `json:"parents"`        // the hash of the certificate of every earlier stage of the run
	Files    map[string]string `json:"files"`          // the hash of each of the stage's tables, by path
	Settings map[string]int64  `json:"settings"`       // the part of the witness that is not a table
	Aims     map[string]string `json:"aims,omitempty"` // by claim, the bound that the verifier is to work towards; format 3
	Claims   map[string]Claim  `json:"claims"`
	Withheld map[string]string `json:"withheld"` // why a claim is not made, by its name
	Remarks  Remarks           `json:"remarks"`
}

// Remarks are for the reader of a report. They are never proved, and never used in a proof.
type Remarks struct {
	Estimates map[string]string       `json:"estimates,omitempty"`
	Budgets   map[string][]BudgetTerm `json:"budgets,omitempty"` // the sources of each claim's error
	Notes     []string                `json:"notes,omitempty"`
	Missing   []string                `json:"missing,omitempty"` // the withheld claims that were asked for, and that a run of this kind can make
}

// BudgetTerm is one source of error, its size, and the key of the problem file that shrinks it.
type BudgetTerm struct {
	Term    string `json:"term"`
	Value   string `json:"value"`
	Setting string `json:"setting"`
}

// Claim states that a quantity lies between two exact decimals, ends included.
type Claim struct {
	Lo string `json:"lo"`
	Hi string `json:"hi"`
}

// Rats returns the exact values of the two ends.
func (c Claim) Rats() (lo, hi *big.Rat, err error) {
	if lo, err = parseDecimal(c.Lo); err != nil {
		return nil, nil, err
	}
	if hi, err = parseDecimal(c.Hi); err != nil {
		return nil, nil, err
	}
	return lo, hi, nil
}

var decimalPattern = regexp.MustCompile(`^[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE]([+-]?[0-9]+))?$`)

func parseDecimal(text string) (*big.Rat, error) {
	parts := decimalPattern.FindStringSubmatch(text)
	if parts == nil {
		return nil, fmt.Errorf("%.40q is not a decimal number", text)
	}
	if len(parts[1]) > maxDigits {
		return nil, fmt.Errorf("a number is longer than the limit of %d digits", maxDigits)
	}
	if parts[2] != "" {
		if exponent, _ := strconv.Atoi(parts[2]); exponent < -maxExponent || exponent > maxExponent { // an overflow gives the nearest int
			return nil, fmt.Errorf("the exponent of %.40q is past the limit of ±%d", text, maxExponent)
		}
	}
	value, _ := new(big.Rat).SetString(text) // accepts all that decimalPattern does
	return value, nil
}
