// Package certificates reads the files of a run: certificates, checksums and Arrow tables, from a
// directory or an archive. It checks their form and their checksums, and proves nothing. The format is
// in docs/format.md.
package certificates

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math/big"
	"reflect"
	"regexp"
	"strings"
)

// FormatVersion is the version of the format that this release writes.
const FormatVersion = 1

// Stage is the name of a stage.
type Stage string

// The stages, in order.
const (
	Measure   Stage = "measure"
	Cells     Stage = "cells"
	Ulam      Stage = "ulam"
	Iterate   Stage = "iterate"
	Dimension Stage = "dimension"
)

// Order returns every stage, in order.
func Order() []Stage { return []Stage{Measure, Cells, Ulam, Iterate, Dimension} }

// The paths of a run's files.
const (
	ProblemPath = "problem.toml"
	SumsPath    = "SHA256SUMS"
)

// CertificatePath is the path of the stage's certificate in a run.
func (s Stage) CertificatePath() string { return "certificates/" + string(s) + ".json" }

// TablePath is the path of one of the stage's tables in a run.
func (s Stage) TablePath(name string) string { return "data/" + string(s) + "/" + name + ".arrow" }

// Certificate is what one stage claims, and the SHA-256 checksums of all that it rests on.
type Certificate struct {
	Format   int               `json:"format"`
	Stage    Stage             `json:"stage"`
	Problem  string            `json:"problem"`
	Parents  map[Stage]string  `json:"parents,omitempty"`
	Files    map[string]string `json:"files,omitempty"`
	Settings map[string]int64  `json:"settings,omitempty"`
	Claims   map[string]Claim  `json:"claims"`
	Withheld map[string]string `json:"withheld,omitempty"`
	Remarks  Remarks           `json:"remarks,omitzero"`
}

// Claim says that a quantity lies between two exact decimals.
type Claim struct {
	Lo string `json:"lo"`
	Hi string `json:"hi"`
}

// Remarks is the part of a certificate that is never proved.
type Remarks struct {
	Estimates map[string]string       `json:"estimates,omitempty"`
	Budgets   map[string][]BudgetTerm `json:"budgets,omitempty"` // by claim
	Notes     []string                `json:"notes,omitempty"`
}

// BudgetTerm is one source of a claim's error, with the setting that shrinks it, if there is one.
type BudgetTerm struct {
	Term    string `json:"term"`
	Value   string `json:"value"`
	Setting string `json:"setting,omitempty"`
}

var decimal = regexp.MustCompile(`^-?\d{1,400}(\.\d{1,400})?([eE][+-]?\d{1,3})?$`)

// Rats returns the two ends.
func (c Claim) Rats() (lo, hi *big.Rat, err error) {
	for _, end := range []string{c.Lo, c.Hi} {
		if !decimal.MatchString(end) {
			return nil, nil, fmt.Errorf("%.40q is not a decimal number within the limits of the format", end)
		}
	}
	lo, _ = new(big.Rat).SetString(c.Lo)
	hi, _ = new(big.Rat).SetString(c.Hi)
	return lo, hi, nil
}

// ParseCertificate reads a certificate. It refuses an unknown format version, and any key that is
// repeated, unknown or in another case.
func ParseCertificate(content []byte) (*Certificate, error) {
	var version struct{ Format json.Number }
	if err := json.Unmarshal(content, &version); err != nil {
		return nil, fmt.Errorf("not a certificate: %w", err)
	}
	if version.Format != "1" {
		return nil, fmt.Errorf("unknown format version %.20q; this release reads version %d", version.Format, FormatVersion)
	}
	var c Certificate
	if err := json.Unmarshal(content, &c); err != nil {
		return nil, fmt.Errorf("not a certificate: %w", err)
	}
	return &c, checkKeys(json.NewDecoder(bytes.NewReader(content)), reflect.TypeFor[Certificate]())
}

// checkKeys reads one JSON value that is known to decode into the type t, and checks what the decoder
// forgives: nulls, and the keys of objects.
func checkKeys(d *json.Decoder, t reflect.Type) error {
	token, err := d.Token()
	if err != nil {
		return err
	}
	if token == nil {
		return errors.New("null is not a value of the format")
	}
	if _, isContainer := token.(json.Delim); !isContainer {
		return nil
	}
	seen := map[string]bool{}
	for d.More() {
		inner, err := memberType(d, t, seen)
		if err != nil {
			return err
		}
		if err := checkKeys(d, inner); err != nil {
			return err
		}
	}
	_, err = d.Token()
	return err
}

// memberType returns the type of the next member of a t, after reading its key if it has one.
func memberType(d *json.Decoder, t reflect.Type, seen map[string]bool) (reflect.Type, error) {
	if t.Kind() == reflect.Slice {
		return t.Elem(), nil
	}
	token, err := d.Token()
	if err != nil {
		return nil, err
	}
	key := fmt.Sprint(token)
	if seen[key] {
		return nil, fmt.Errorf("duplicate key %.80q", key)
	}
	if seen[key] = true; t.Kind() == reflect.Map {
		return t.Elem(), nil
	}
	for field := range t.Fields() {
		if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); name == key {
			return field.Type, nil
		}
	}
	return nil, fmt.Errorf("unknown key %.80q", key)
}
