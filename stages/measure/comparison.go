package measure

import (
	"context"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/measure/internal/comparison"
)

// Comparison recomputes the published figures with this stage's algorithms, and returns the rows that set the verified
// claims beside them, and the figures themselves. It returns nothing unless p is the paper's map. It serves stages.Material.
func Comparison(ctx context.Context, p *problem.Problem, system *dynamics.System, run *certificates.Run, verified map[string]certificates.Claim) ([]publication.Row, map[string]string, error) {
	return comparison.Rows(ctx, p, system, run, verified)
}
