package resolvent

import (
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/mixing"
)

// The choices of this package, with solveeffort.go. The proofs are right whatever they are. Shares are of the residual at
// which Lemma R3 would fail; the margins in docs/format.md count on wantedShare and tailShare.

const (
	wantedShare = 0.6      // past this, or past the spacing, the mesh is halved
	linearShare = 0.25     // for the residual of a linear system
	tailShare   = 1.0 / 16 // of what the residuals leave, for the term Aᵏ·X
	halvings    = 2
	testsInARow = 32 // each starts from the solution of the last
)

// patience returns the residual past which a mesh that has been halved so often is given up, and whether it is the last.
func patience(halved, cells, pieces int, spacing, limit float64) (wanted float64, last bool) {
	if halved == halvings || 2*cells > maxCells || 2*cells*pieces > maxEntries {
		return limit, true
	}
	return min(wantedShare*limit, spacing), false
}

// bestRounds returns about the k that makes k·n·ratio + Aᵏ least.
func bestRounds(q mixing.Inequality, ratio float64) int {
	return effort.RoundsToShrink(q.A, ratio*float64(q.Iterate)/(1-q.A))
}
