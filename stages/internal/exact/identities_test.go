package exact_test

import (
	"testing"

	"github.com/ergocert/ergocert/internal/identities"
	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/formula"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

func TestIdentitiesAreTiesAndNearOnesAreNot(t *testing.T) {
	p := exact.Parameter("p", interval.New(identities.Range[0], identities.Range[1]))
	value := func(text string) exact.Number {
		e, _, err := formula.Parse(text, formula.Scope{Lookup: func(string) (exact.Number, error) { return p, nil }})
		if err != nil {
			t.Fatalf("%s: %v", text, err)
		}
		n, _ := e.Value()
		return n
	}
	for _, identity := range identities.Draw(3) {
		right := value(identity.Right)
		if !value(identity.Left).Sub(right).IsZero() {
			t.Errorf("%s = %s is not decided", identity.Left, identity.Right)
		}
		if value(identity.Near).Sub(right).IsZero() {
			t.Errorf("%s = %s is taken for a tie", identity.Near, identity.Right)
		}
	}
}
