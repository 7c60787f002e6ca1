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

// Clearing the denominator gives too many terms, and the enclosure cannot tell the argument from 0.
func TestALostNumeratorIsNotZero(t *testing.T) {
	e, _, err := formula.Parse("sin(1) + sin(2) + sin(3) + sin(4) + sin(5) + sin(6) + sin(7) + sin(8) + sin(9) + "+
		"1/(log(2) + log(3) + log(5) + log(7) + log(11) + log(13) + log(17) + log(19) + 1/(1 + pi))", formula.Scope{})
	if err != nil {
		t.Fatal(err)
	}
	n, _ := e.Value()
	if n.Sub(exact.FromFloat(n.Enclosure().Mid())).Sin().IsZero() {
		t.Error("an irrational number is taken for a float")
	}
}
