package resolvent

import (
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/mixing"
)

// The choices of this package, with solveeffort.go. The proofs are right whatever they are. Lemma R3 fails once the
// residual at a test point reaches a limit, 1/V − Δ/2. The first two shares are of that limit.

const (
	wantedShare = 0.6      // past this, or past the spacing Δ of the test points, the mesh is halved
	linearShare = 0.25     // for the residual of a linear system
	tailShare   = 1.0 / 16 // of the room 1 − V·η that the residuals leave, for the term Aᵏ·X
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

// tailRounds returns a k for which Aᵏ·x takes only its share of the room.
func tailRounds(q mixing.Inequality, room ball.Lower, x ball.Upper) int {
	return effort.RoundsToShrink(q.A, tailShare*room.Float()/x.Float())
}

// bestRounds returns about the k that makes k·n·residual + Aᵏ·rough least: the two terms of Lemma R4 that depend on k.
func bestRounds(q mixing.Inequality, residual, rough ball.Upper) int {
	return effort.RoundsToShrink(q.A, residual.Float()/rough.Float()*float64(q.Iterate)/(1-q.A.Float()))
}
