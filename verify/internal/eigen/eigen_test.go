package eigen

import (
	"context"
	"errors"
	"math"
	"math/big"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/sequence"
)

var precision = multi.New(256)

func operator(m matrix) (a sequence.Operator) {
	for _, column := range m {
		a.Columns = append(a.Columns, sequence.Near(precision, column))
	}
	return a
}

// example is triangular by blocks, with the eigenvalues 1, ⅜ ± ½i, −½ twice, ⅛ and 0. The witness is right to four digits.
func example() (sequence.Operator, witness) {
	m := matrix{
		{1, 0, 0, 0, 0, 0, 0}, {0, 0.375, -0.5, 0, 0, 0, 0}, {0, 0.5, 0.375, 0, 0, 0, 0}, {0, 0, 0, -0.5, 0, 0, 0},
		{0, 0, 0, 0, -0.5, 0, 0}, {1, 1, 1, 1, 1, 0.125, 0}, {1, 1, 1, 1, 1, 1, 0},
	}
	w := witness{
		blocks: blocksOf([]float64{1, 0.375, 0.375, -0.5, -0.5}, []float64{0, 0.5, -0.5, 0, 0}),
		right:  identity(7)[:5], dual: identity(7)[:5], radius: 0.25,
	}
	for j, column := range w.right {
		for i := range column {
			column[i] += 1e-5 * math.Sin(float64(i+7*j*j))
		}
	}
	return operator(m), w
}

func requireHolds(t *testing.T, limits formula.Limits, value, width float64) {
	t.Helper()
	got, _ := new(big.Rat).Sub(limits.Hi, limits.Lo).Float64()
	if exact := new(big.Rat).SetFloat64(value); limits.Lo.Cmp(exact) > 0 || limits.Hi.Cmp(exact) < 0 || got > width {
		t.Errorf("[%s, %s], of width %g, should hold %g within %g", limits.Lo.FloatString(9), limits.Hi.FloatString(9), got, value, width)
	}
}

func TestComplexAndDoubleEigenvaluesGetManyDigits(t *testing.T) {
	a, w := example()
	found, err := enclose(t.Context(), a, w)
	if err != nil {
		t.Fatal(err)
	}
	values := found.ranked(6)
	for k, want := range []complex128{1, 0.375 + 0.5i, 0.375 - 0.5i, -0.5, -0.5} {
		requireHolds(t, values[k].re, real(want), 1e-65)
		requireHolds(t, values[k].im, imag(want), 1e-65)
	}
	requireHolds(t, values[5].re, 0.125, 0.5)
}

// An error ε below the diagonal of a Jordan block moves its eigenvalues by √ε, and leaves the others sharp.
func TestAJordanBlockGetsHalfTheDigits(t *testing.T) {
	a, w := example()
	a.Columns[4] = a.Columns[4].Add(sequence.Unit(precision, 3))
	a.Columns[3] = a.Columns[3].Widen(ball.AtMost(0x1p-96))
	found, err := enclose(t.Context(), a, w)
	if err != nil {
		t.Fatal(err)
	}
	values := found.ranked(5)
	requireHolds(t, values[0].re, 1, 1e-24)
	requireHolds(t, values[3].re, -0.5-0x1p-48, 1e-11)
	requireHolds(t, values[4].im, -0x1p-48, 1e-11)
}

// Rounding splits the double pair ⅜ ± ½i, and leaves eigenvectors that are nearly parallel.
func TestAJordanBlockThatIsNotRealKeepsAFewDigits(t *testing.T) {
	const split = 0x1p-28
	a := operator(matrix{{0.375, -0.5, 0, 0, 0}, {0.5, 0.375, 0, 0, 0}, {1, 0, 0.375, -0.5, 0}, {0, 1, 0.5, 0.375, 0}, {1, 1, 1, 1, 0.125}})
	w := witness{blocks: blocksOf(make([]float64, 4), []float64{1, -1, 1, -1}), right: newMatrix(5, 4), dual: newMatrix(5, 4), radius: 0.25}
	for j, side := range []float64{split, split, -split, -split} {
		w.right[j][j%2], w.right[j][2+j%2], w.dual[j][j%2], w.dual[j][2+j%2] = 1, side, 0.5, 0.5/side
	}
	found, err := enclose(t.Context(), a, w)
	if err != nil {
		t.Fatal(err)
	}
	for k, value := range found.ranked(4) {
		requireHolds(t, value.re, 0.375, 1e-5)
		requireHolds(t, value.im, []float64{0.5, -0.5}[k%2], 1e-5)
	}
}

func TestEnclosuresHoldEveryMemberOfTheOperator(t *testing.T) {
	a, w := example()
	a.Columns[0] = a.Columns[0].Widen(ball.AtMost(0x1p-30))
	found, err := enclose(t.Context(), a, w)
	if err != nil {
		t.Fatal(err)
	}
	requireHolds(t, found.ranked(1)[0].re, 1+0x1p-30, 1e-5)
}

func TestWrongWitnessesAreRefused(t *testing.T) {
	for name, c := range map[string]struct {
		forge func(*sequence.Operator, *witness)
		check string
	}{
		"one left out": {func(_ *sequence.Operator, w *witness) {
			w.blocks[2].last, w.right, w.dual = 3, w.right[:4], w.dual[:4]
		}, "spectrum-rest"},
		"one in the far columns": {func(a *sequence.Operator, _ *witness) { a.Rest = ball.AtMost(0.3) }, "spectrum-rest"},
		"one in a radius":        {func(a *sequence.Operator, _ *witness) { a.Columns[6] = a.Columns[6].Widen(ball.AtMost(0.3)) }, "spectrum-rest"},
		"a long column":          {func(a *sequence.Operator, _ *witness) { a.Columns[6] = sequence.Unit(precision, 7) }, "spectrum-rest"},
		"a circle round one":     {func(_ *sequence.Operator, w *witness) { w.radius = 0.55 }, "spectrum-discs"},
		"one taken twice": {func(_ *sequence.Operator, w *witness) {
			w.blocks = append(w.blocks, block{first: 5, last: 5})
			w.right, w.dual = append(w.right, w.right[0]), append(w.dual, make([]float64, 7))
		}, "spectrum-discs"},
	} {
		a, w := example()
		c.forge(&a, &w)
		_, err := enclose(t.Context(), a, w)
		if failure, ok := errors.AsType[*proof.Failure](err); !ok || failure.Check != c.check {
			t.Errorf("%s: got %v, want the check %s to fail", name, err, c.check)
		}
	}
}

func TestAMatrixThatIsTooSmallIsToldFromAMissingEigenvalue(t *testing.T) {
	a := operator(matrix{{0.1}})
	a.Rest = ball.AtMost(0.6)
	if _, err := outside(t.Context(), a, 0.5); !errors.Is(err, errUnresolved) {
		t.Errorf("got %v", err)
	}
}

func TestWorkThatIsStoppedBoundsNothing(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	stop()
	a := operator(matrix{{0, 0}, {9, 0}})
	_, errFar := outside(ctx, a, 0.5)
	_, _, errOne := atOne(ctx, a)
	if radius := (block{last: 1}).discs(ctx, a, ball.AtMost(1))[0].radius; errFar == nil || errOne == nil || radius.IsFinite() {
		t.Errorf("got %v, %v and the radius %v", errFar, errOne, radius)
	}
}

// The inverse of z less (0 9; 0 0) has the norm 1/z + 9/z², and that of 1 less it the norm 10.
func TestInversesAreBoundedSharply(t *testing.T) {
	a := operator(matrix{{0, 0}, {9, 0}})
	far, errFar := outside(t.Context(), a, 0.5)
	one, _, errOne := atOne(t.Context(), a)
	if errFar != nil || errOne != nil || far.Below(38) || !far.Below(38.001) || one.Below(10) || !one.Below(10.001) {
		t.Errorf("got %v and %v: %v, %v", far, one, errFar, errOne)
	}
}

func TestEigenvaluesOfOneSizeShareAnEnclosure(t *testing.T) {
	at := func(re, im float64) disc { return disc{precision.Float(re), precision.Float(im), ball.AtMost(1e-9)} }
	values := spectrum{[]disc{at(0.5, 0), at(0, 0.25), at(0, -0.25), at(0, 0.25), at(0, -0.25), at(-0.5+1e-10, 0)}, 0.1}.ranked(6)
	for _, value := range values[:2] {
		requireHolds(t, value.re, 0.5, 1.1)
		requireHolds(t, value.re, -0.5, 1.1)
	}
	for k, im := range []float64{0.25, -0.25, 0.25, -0.25} {
		requireHolds(t, values[2+k].im, im, 3e-9)
	}
}

// A chain of two states in the basis of its sum and its difference: A(1,0) = (1, c) and A(0,1) = (0, ½), so f = (1, 2c).
func TestTheFixedPointAndItsDerivative(t *testing.T) {
	mass := operator(matrix{{1}, {0}})
	f, err := Stationary(t.Context(), operator(matrix{{1, 0.125}, {0, 0.5}}), mass)
	if err != nil {
		t.Fatal(err)
	}
	change := f.Derivative(t.Context(), operator(matrix{{0, 1}, {0, 0}}))
	for _, v := range []sequence.Vector{f.Density.Sub(sequence.Near(precision, []float64{1, 0.25})), change.Sub(sequence.Near(precision, []float64{0, 2}))} {
		if !v.Norm().Below(1e-70) || !v.Mid().Norm().AtMost(v.Radius().Float()) {
			t.Errorf("the error is %v, and the radius %v", v.Mid().Norm(), v.Radius())
		}
	}
	far := operator(matrix{{1, 0}, {0, 0.5}})
	far.Rest = ball.AtMost(1)
	for _, a := range []sequence.Operator{operator(identity(2)), far} {
		if _, err := Stationary(t.Context(), a, mass); err == nil {
			t.Error("a double eigenvalue 1 is taken for a simple one")
		}
	}
}
