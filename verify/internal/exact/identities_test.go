package exact_test

import (
	"testing"

	"github.com/ergocert/ergocert/internal/identities"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

func TestIdentitiesAreTiesAndNearOnesAreNot(t *testing.T) {
	p := exact.Parameter(ball.Closed(identities.Range[0], identities.Range[1]))
	value := func(text string) exact.Number {
		scope := formula.Scope{Further: true, Parameter: func(string) (exact.Number, error) { return p, nil }}
		e, err := scope.Parse(text)
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		return e.Value()
	}
	for _, identity := range identities.Draw(3) {
		right := value(identity.Right)
		if gap := value(identity.Left).Sub(right); !gap.IsZero() {
			t.Errorf("%s = %s is not decided", identity.Left, identity.Right)
		}
		if value(identity.Near).Sub(right).IsZero() {
			t.Errorf("%s = %s is taken for a tie", identity.Near, identity.Right)
		}
	}
}
