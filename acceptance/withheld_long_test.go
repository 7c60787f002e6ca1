//go:build long

package acceptance

import (
	"strings"
	"testing"

	"github.com/ergocert/ergocert"
)

func TestLongAGridThatIsTooLargeLeavesTheMeans(t *testing.T) {
	t.Parallel()
	outcome, message := incomplete(t, problemFile(t, "[observables]\nheight = \"y\"\n[grid]\nx = 4194304\ny = 4194304\n", "0; 1/2; 2*x; y/3", "1/2; 1; 2*x - 1; (y + 2)/3"))
	requireMade(t, outcome, []string{"observable.height", "dimension"}, "cells.count", "measure.wasserstein_error")
	if requireClaims(t, &ergocert.Result{Claims: outcome.Claims}, reference{"observable.height", 0.5, 0, 1e-8}); !strings.Contains(message, "grid.x") {
		t.Error(message)
	}
}
