package resolvent

import (
	"iter"
	"math"

	"github.com/ergocert/ergocert/verify/internal/mixing"
	"github.com/ergocert/ergocert/verify/internal/system"
)

// The choices of this package, with solveeffort.go. The proofs are right whatever they are. Shares are of the residual at
// which Lemma R3 would fail; the margins in docs/format.md count on wantedShare and tailShare.

const (
	wantedShare = 0.6      // past this, or past the spacing, the mesh is halved
	linearShare = 0.25     // for the residual of a linear system
	tailShare   = 1.0 / 16 // of what the residuals leave, for the term Aᵏ·X
	halvings    = 2
	testsInARow = 32 // each starts from the solution of the last
	mostRounds  = 1 << 30
)

// meshes yields the mesh and then finer ones, each with the residual past which it is given up.
func meshes(mesh []system.Span, pieces int, spacing, limit float64) iter.Seq2[[]system.Span, float64] {
	return func(yield func([]system.Span, float64) bool) {
		for range halvings {
			if 2*len(mesh) > maxCells || 2*len(mesh)*pieces > maxEntries {
				break
			}
			if !yield(mesh, min(wantedShare*limit, spacing)) {
				return
			}
			mesh = halved(mesh)
		}
		yield(mesh, limit)
	}
}

// roundsToShrink returns about the least k ≥ 0 with aᵏ ≤ factor.
func roundsToShrink(a, factor float64) int {
	if k := math.Ceil(math.Log(max(factor, 1e-250)) / math.Log(a)); k > 0 {
		return int(min(k, mostRounds))
	}
	return 0
}

// bestRounds returns about the k that makes k·n·ratio + Aᵏ least.
func bestRounds(q mixing.Inequality, ratio float64) int {
	return roundsToShrink(q.A, ratio*float64(q.Iterate)/(1-q.A))
}
