package tails

import (
	"context"
	"math"
	"testing"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/digits"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/spectra"
	"github.com/ergocert/ergocert/verify/internal/systems"
)

// gaussDensity encloses the density of Gauss's map roughly, from a small witness.
func gaussDensity(t *testing.T) *spectra.Series {
	t.Helper()
	v := spectra.Prover{Proved: core.New(parse(t, systems.Mod1("1/x")), nil)}
	v.Kind = draft.Countable
	settings := map[string]int64{"spectrum_space": 1, "spectrum_degrees": 56, "spectrum_precision": 64}
	f, err := v.Density(t.Context(), v.Open(&certificates.Certificate{Settings: settings}, func(string, int) (*certificates.Table, error) {
		both := &certificates.Table{}
		for name, value := range map[string]float64{"centre": 0.8, "half": 0.8, "weight": 1.8, "outer": 2.2, "inner": 1.65} {
			both.Columns = append(both.Columns, certificates.Column{Name: name, Float64: []float64{value}})
		}
		return both, nil
	}))
	if err != nil {
		t.Fatal(err)
	}
	return &f
}

func TestMeansToManyDigits(t *testing.T) {
	f, gauss := gaussDensity(t), systems.Mod1("1/x")
	onTail := func(text, phi string) function { return function{terms: functionOf(t, text, phi).terms} }

	// The tail from the digit n on has the mass log₂(1 + 1/n).
	tail := mapOf(t, gauss).Tails[0]
	mass := function{terms: []term{tail.term(t.Context(), only(ofDigit, one))}}
	want := math.Log2(1 + 1/float64(tail.First))
	if got := tail.ofDigits(t.Context(), one, f); !got.Defined() || !got.Mid().Sub(f.Numbers().Float(want)).Mag().Below(got.Rad()) || got.Rad() > want/2 {
		t.Errorf("the tail has the mass %v, and not %v", want, digits.Limits(got))
	}
	if mass.preciseMean(ended(t), f).Defined() || tail.ofDigits(ended(t), one, f).Defined() {
		t.Error("work that was stopped gives a mass")
	}
	for name, phi := range map[string]function{
		"a product of x and the digit":      onTail(gauss, "x*floor(1/x)"),
		"a function of the phase":           onTail(gauss, "T"),
		"a digit whose cuts are not solved": onTail(systems.Mod1("(1 + x)/x"), "1/floor((1 + x)/x)"),
		"a function that is not defined":    {parts: functionOf(t, gauss, "sqrt(x - 2)").parts[:1]},
	} {
		if got := phi.preciseMean(t.Context(), f); got.Defined() {
			t.Errorf("%s has the mean %v", name, digits.Limits(got))
		}
	}
}

func TestABlockToManyDigitsIsDefinedAndPaidFor(t *testing.T) {
	n := digits.Numbers{Precision: multi.New(64)}
	sum := func(ctx context.Context, b *formula.Expr) multi.Model {
		cuts := n.Compile(ctx, formulaOf(t, "1/x"), formulaOf(t, "1/(x + 1)"))
		s := digitSum{Numbers: n, b: n.Compile(ctx, b), cuts: cuts, scale: n.Int(1), primitive: []multi.Model{n.Int(1)}}
		return s.block(ctx, block{96, 104})
	}
	if got := sum(t.Context(), formulaOf(t, "1/(x - 100)")); got.Defined() {
		t.Errorf("a block with a pole has the sum %v", digits.Limits(got))
	}
	requireLastStepPaid(t, func(ctx context.Context) bool { return sum(ctx, one).Defined() })
}
