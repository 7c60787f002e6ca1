package measure

import (
	"context"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/publication"
	"github.com/ergocert/ergocert/stages/internal/dynamics"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/stages/measure/internal/comparison"
)

// Comparison recomputes the published figures with this stage's algorithms. It returns nil unless p is the paper's map.
// It serves stages.Material.
func Comparison(ctx context.Context, p *problem.Problem, system *dynamics.System, run *certificates.Run, verified map[string]certificates.Claim) (*publication.Comparison, error) {
	return comparison.Recompute(ctx, p, system, run, verified)
}
