package certificates

import "github.com/ergocert/ergocert/certificates/internal/arrowfile"

// The limits of docs/format.md.
const (
	maxTextBytes  = 1 << 20 // of the problem, of a certificate and of SHA256SUMS
	maxTableBytes = 528 << 20
	maxFiles      = 64
	maxDigits     = 400
	maxExponent   = 400
)

// tableLimit bounds a table before it is loaded.
type tableLimit struct {
	rows, columns int
	bytes         int64
}

// defaultTableLimit holds for a table that has no entry in tableLimits.
var defaultTableLimit = tableLimit{1 << 25, arrowfile.MaxColumns, maxTableBytes}

var tableLimits = map[string]tableLimit{
	Measure.TablePath("partition"):    {1 << 20, 32, maxTableBytes},
	Measure.TablePath("density"):      {1 << 18, 32, maxTableBytes},
	Measure.TablePath("step_density"): {1 << 24, 32, maxTableBytes},
	Cells.TablePath("cells"):          {1 << 25, 32, maxTableBytes},
	Ulam.TablePath("matrix"):          {1 << 27, 32, 2112 << 20},
	Ulam.TablePath("rows"):            {1 << 25, 32, maxTableBytes},
	Iterate.TablePath("measure"):      {1 << 25, 32, maxTableBytes},
}

func limitOfTable(path string) tableLimit {
	if limit, listed := tableLimits[path]; listed {
		return limit
	}
	return defaultTableLimit
}

// sizeLimit returns the largest size allowed for a file of a run.
func sizeLimit(path string) int64 {
	if _, isTable := tableStage(path); isTable {
		return limitOfTable(path).bytes
	}
	return maxTextBytes
}
