package certificates

import (
	"regexp"
	"slices"
)

// The fixed names in a run directory.
const (
	ProblemPath = "problem.toml"
	SumsPath    = "SHA256SUMS"
)

// The limits of docs/format.md.
const (
	maxTextBytes   = 1 << 20 // of the problem, of a certificate and of SHA256SUMS
	maxTableBytes  = 528 << 20
	maxMatrixBytes = 2112 << 20
	maxFiles       = 64
	maxDigits      = 400
	maxExponent    = 400
)

// CertificatePath returns the slash-separated path of the stage's certificate in a run directory.
func (s Stage) CertificatePath() string { return "certificates/" + string(s) + ".json" }

// TablePath returns the slash-separated path of one of the stage's tables in a run directory.
func (s Stage) TablePath(name string) string { return "data/" + string(s) + "/" + name + ".arrow" }

var tablePattern = regexp.MustCompile(`^data/([a-z]+)/([a-z0-9_]{1,64})\.arrow$`)

// tableStage returns the stage that a table's path belongs to.
func tableStage(path string) (_ Stage, ok bool) {
	parts := tablePattern.FindStringSubmatch(path)
	if parts == nil {
		return "", false
	}
	return Stage(parts[1]), slices.Contains(Order(), Stage(parts[1]))
}

// sizeLimit returns the largest size allowed for a file of a run.
func sizeLimit(path string) int64 {
	if path == Ulam.TablePath("matrix") {
		return maxMatrixBytes
	}
	if _, isTable := tableStage(path); isTable {
		return maxTableBytes
	}
	return maxTextBytes
}
