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
