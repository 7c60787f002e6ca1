package gaussian

import (
	"fmt"
	"math"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/work"
)

// Some terms of the lemmas are never the largest error. So these tests ask that each bound be at least what its lemma says.

func requireAtLeast(t *testing.T, name string, got ball.Upper, want float64) {
	t.Helper()
	if got.Below(want*(1-1e-9)) || !got.IsFinite() || !(want > 0) {
		t.Errorf("%s is %v, and must be finite and at least %v", name, got.Float(), want)
	}
}

func TestWhatASumLeavesOutIsCounted(t *testing.T) {
	o, one := operatorOf(t, "1/2", "0.05", "a", "wrap"), steps(t, 1, 1)
	requireAtLeast(t, "the residual of an empty series", must(o.residual(t.Context(), at64, []term{{of: ofFloats(at64, one)}}, ofFloats(at64, steps(t, 0, 0)), 1e9)), 1)

	e := must(o.newExpansion(t.Context(), at64, 1e9))
	e.coefficients[0] = []multi.Model{at64.Int(1)}
	_, beyond, _ := e.sum(t.Context())
	requireAtLeast(t, "the tail of a Gaussian", beyond, math.Erfc((float64(e.reach(ball.AtMost(1)))+0.5)/float64(e.cells)/0.05/math.Sqrt2))

	n, goal := o.forFloats(1e-6, one)
	_, slack, _ := o.sum(t.Context(), n, []term{{of: ofFloats(n, one)}}, goal)
	requireAtLeast(t, "the error of an image in floats", must(o.Image(t.Context(), one, 1e-6)).Error, slack.Float()*(1+1e-6))

	blurred := ofFloats(at64, one)
	blurred.polynomials[0] = blurred.polynomials[0].Widen(ball.AtMost(1))
	requireAtLeast(t, "the radius on a part of a cell", blurred.on(0, span{at64.Int(0), at64.Float(0.25)}).Radius(), 1)
}

func TestNoBudgetLeavesAPartOfAResidual(t *testing.T) {
	o, one := operatorOf(t, "1/2", "0.5", "a", "wrap"), steps(t, 1, 1)
	spend := func(budget int64) (int64, error) {
		ctx, end := work.Begin(t.Context(), budget, nil)
		defer end()
		_, err := o.invariance(ctx, one, 1e-6)
		return work.Spent(ctx), err
	}
	whole := must(spend(1 << 40))
	for share := range int64(17) {
		if _, err := spend((whole - 1) * share / 16); err == nil {
			t.Errorf("%d sixteenths of the work give a residual", share)
		}
	}
}

// With σ = 2 the density is 1 for every map.
func TestTheBoundsOverRangesHaveEveryTerm(t *testing.T) {
	const radius = 1.0 / 64
	over := func(p Prover, f, u *piecewise.Function) linear {
		return must(p.overRanges(t.Context(), f, []*piecewise.Function{u}))
	}
	still, one, zero := proverOf(t, "1/2 ± 1/64", "2", "1/2", "x"), steps(t, 1, 1), steps(t, 0, 0)
	requireAtLeast(t, "the norm", over(still, one, steps(t, 1, -1)).distance.Norm, radius)
	large := over(still, steps(t, 100, 100), steps(t, 6400, 6400)).distance
	requireAtLeast(t, "the supremum", large.Sup, 199)
	requireAtLeast(t, "the mass", large.Mass.Mag(), 199)

	p := proverOf(t, "1/2 ± 1/64", "2", "sign(x - a)/4 + a", "x")
	v := variation{New(p.System, p.Problem.Noise), p.Problem.Ranges[0].Value}
	miss := must(v.miss(t.Context(), one, zero, nil, 0)).Float()
	requireAtLeast(t, "the norm beside a jump", over(p, one, zero).distance.Norm, 0.99*radius*miss+2*radius*(2+radius/2))
}

func TestTheBoundsOfAResponseHaveEveryTerm(t *testing.T) {
	p, one := proverOf(t, "1/2", "a", "sign(x - a)/4 + a", "x"), steps(t, 1, 1)
	r := responseOf(t, p, "a", one, steps(t, 1, -1))
	sup := func(n int) float64 { return r.sup(n).Float() }
	atoms := 2 * r.density.values(r.system.Pieces[0].Hi.At).Mag().Float()
	requireAtLeast(t, "sup|ḟ − u|", r.tangent.distance.Sup, sup(0)*(1+r.tangent.distance.Norm.Float()+atoms)+sup(1)+sup(2)/2+1)
	requireAtLeast(t, "the pointwise error of Lemma O6", r.pointwise(one, ball.AtMost(0)), 257*sup(16)*math.Pow(0.25, 16)/math.Gamma(17))

	spike := must(piecewise.New(piecewise.Rows{Lo: []float64{0, 0x1p-20}, Hi: []float64{0x1p-20, 1}, Coefficients: [][]float64{{101, 1}}}))
	requireAtLeast(t, "the error at a spike", must(proverOf(t, "1/2", "2", "a", "x").nearDensity(t.Context(), spike)).distance.Sup, 100)
}

func TestAWindowHasEveryTerm(t *testing.T) {
	// window returns the length and the radius of the first window of φ, for an exact density and a noise of this size.
	window := func(phi string, sigma float64, turns bool) (length float64, radius ball.Upper, r *response) {
		r = responseOf(t, proverOf(t, "1/2", "2", "1/2", phi), "a", steps(t, 1, 1), steps(t, 0, 0))
		r.least, r.density.distance.Sup = ball.AtLeast(sigma), ball.AtMost(0)
		parts := r.quantity(t.Context(), 0).phi
		slope, _ := parts[0].Hi.Crossing()
		if !turns {
			slope = nil
		}
		x, added := r.window(parts[0], parts[1], slope)
		return x.Width(), added.Sub(ball.Exact(added.Mid)).Mag(), r
	}
	length, radius, _ := window("sign(x^3 + x - 1/8 - a) + 2^40*(x - 1/2)", 2, false)
	requireAtLeast(t, "the part of φ′", radius, length*0x1p40/1.75)
	length, radius, r := window("log(abs(x - a))", 0.01, false)
	requireAtLeast(t, "the part of f′", radius, r.sup(1).Float()*length*(1-math.Log(length/2)))
	length, radius, _ = window("log(abs((x - 1/2) + 2^19*(x - 1/2)^2 + 2^40*(x - 1/2)^3 - (a - 1/2)/2^20))", 2, true)
	requireAtLeast(t, "the part of T‴", radius, length)
	length, _, _ = window("sign(x - a)", 2, false)
	if _, radius, _ = window(fmt.Sprintf("sign(x - a) + 1/(x - 1/2 + %g)", length/2+0x1p-51), 2, false); radius.IsFinite() {
		t.Error("the window may move over a pole")
	}
}
