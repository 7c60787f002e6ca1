package spectra

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/core"
	"github.com/ergocert/ergocert/verify/internal/digits"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/eigen"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/sequence"
)

// wrappedMap is the problem of one formula modulo 1, with the parameter c = ½.
func wrappedMap(t *testing.T, formula, rest string) *problem.Problem {
	t.Helper()
	p, err := problem.Parse(fmt.Appendf(nil, "name = 'a'\n[parameters]\nc = '1/2'\n[[branch]]\ndomain = ['0', '1']\nT = %q\nmod1 = true\n%s", formula, rest), 3)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// example is a map with a witness.
type example struct {
	formula string
	kind    draft.Kind
	basis   basis
	weight  float64
	region  region
}

var (
	lanford = example{"2*x + c*x*(1 - x)", draft.Expanding, chebyshev{0.75, 0.75}, 1.6, region{outer: 1.7, inner: 1.5}}
	sine    = example{"-3*x + c*sin(2*pi*x)/10", draft.Expanding, fourier{}, 1.8, region{outer: 2.5, inner: 1.5}}
	gauss   = example{"1/x", draft.Countable, chebyshev{0.8, 0.8}, 1.8, region{outer: 2.2, inner: 1.65}}
)

func (e example) enclose(t *testing.T, degrees int, rest string) (Prover, *operator, error) {
	t.Helper()
	p := wrappedMap(t, e.formula, rest)
	system, _ := dynamics.New(t.Context(), p) // the Gauss map has none
	v := Prover{core.New(p, system)}
	v.Kind = e.kind
	o := &operator{basis: e.basis, weight: e.weight, degrees: degrees, regions: []region{e.region}, numbers: digits.Numbers{Precision: multi.New(110)}}
	if err := v.findBranches(t.Context(), o); err != nil {
		return v, o, err
	}
	return v, o, o.enclose(t.Context())
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// requireHeld checks that the columns of a small matrix hold those of a larger one, which is nearer the truth.
func requireHeld(t *testing.T, small, large sequence.Operator) {
	t.Helper()
	for k, column := range large.Columns {
		distance, bound := column.Mid().Norm(), small.Rest
		if k < len(small.Columns) {
			distance, bound = column.Sub(small.Columns[k]).Mid().Norm(), small.Columns[k].Radius()
		}
		if !distance.Below(bound.Float()) {
			t.Errorf("column %d is off by %v, but its bound is %v", k, distance, bound)
		}
	}
}

func TestASmallMatrixHoldsALargerOne(t *testing.T) {
	for _, e := range []example{sine, {lanford.formula, lanford.kind, lanford.basis, 1.69, lanford.region}} {
		var matrices, changes []sequence.Operator
		for _, degrees := range []int{17, 28} {
			v, o, err := e.enclose(t, degrees, "")
			must(t, err)
			r, err := v.family(t.Context(), o, "c")
			must(t, err)
			change, err := r.changeOf(t.Context(), o)
			must(t, err)
			matrices, changes = append(matrices, o.matrix), append(changes, change)
		}
		requireHeld(t, matrices[0], matrices[1])
		requireHeld(t, changes[0], changes[1])
	}
}

func TestTheGaussDensityIsEnclosed(t *testing.T) {
	_, o, err := gauss.enclose(t, 56, "")
	must(t, err)
	fixed, err := eigen.Stationary(t.Context(), o.matrix, o.mass())
	must(t, err)
	f := o.series(fixed.Density)
	for _, x := range []float64{0, 0.375, 1} {
		p := f.Numbers()
		miss := f.At(p.Float(x)).Sub(p.Int(2).Log().Mul(p.Float(1 + x)).PowInt(-1)).Mag()
		if !miss.Below(1e-15) || !miss.Below(f.Error.Float()) || !f.Error.Below(1) {
			t.Errorf("at %v the density is off by %v, and its bound is %v", x, miss, f.Error)
		}
	}
}

// Σ (y + j)⁻² is π²/6 less its first terms, at a whole y.
func TestTheTailOfASumIsWithinItsBound(t *testing.T) {
	p := multi.New(200)
	for _, base := range []int{2, 5, 40} {
		sum, lack := hurwitz(0, p.Int(base), scaledBernoulli(p))
		miss := p.Pi().PowInt(2).Div(p.Int(-6))
		for j := 1; j < base; j++ {
			miss = miss.Add(p.Int(j).PowInt(-2))
		}
		for i := range sum.Len() {
			miss = miss.Add(sum.Entry(i))
		}
		if bound := lack.Add(sum.Radius()).Float(); !(miss.Mig().Float() < bound && bound < max(math.Exp(-5*float64(base)), 1e-55)) {
			t.Errorf("from %d on, the sum is off by %v, and its bound is %v", base, miss.Mag(), bound)
		}
	}
}

// A tail that starts early leaves a large error of the Euler-Maclaurin formula.
func TestTheSamplesOfATailHoldItsSum(t *testing.T) {
	c, early := chebyshev{0.5, 0.5}, &tail{exact.Int(0), exact.Int(1), exact.Int(2), 1}
	o := &operator{basis: c, weight: 2, degrees: 2, tail: early, numbers: digits.Numbers{Precision: multi.New(110)}}
	must(t, o.placeNodes(t.Context()))
	sampled, err := o.sampleTail(t.Context(), c)
	must(t, err)
	y, column := o.nodes[1].Near(0)+2, sampled.Columns[0]
	sum := 1 / (y + 999.5)
	for j := range 1000 {
		sum += math.Pow(y+float64(j), -2)
	}
	if miss := math.Abs(column.Float(1) - sum); !(miss < column.Radius().Float() && column.Radius().Below(1e-3)) {
		t.Errorf("the sum is off by %v, and its bound is %v", miss, column.Radius())
	}
}

func TestOnlyAShiftByWholeTurnsIsACircleMap(t *testing.T) {
	for formula, count := range map[string]int{
		"2*x + sin(pi*x)^2/9": 2, "-3*x + exp(cos(4*pi*x))/99": 3, "(4*x + sin(pi*x)*cos(3*pi*x)/9)/2": 2, "2*x + cos(sin(pi*x))/9": 2,
		"2*x + sin(pi*x)/9": 0, "2*x + sin(6.2831853*x)/9": 0, "2*x + x*sin(2*pi*x)/99": 0, "2*x + exp(sin(pi*x))/99": 0, "2*x + sin(pi*x)^3/9": 0,
		"2*x + abs(sin(2*pi*x))/9": 0, "2*x + x*(1 - x)/9": 0, "2.5*x": 0, "x": 0, "2000*x": 0, "2*x + atan(sin(pi*x))/9": 0,
		"2*x + atan(cos(pi*x)/sin(pi*x))/9":             0, // it jumps at 0
		"2*x + 3*sin(pi*x)*cos(pi*x)/sqrt(cos(pi*x)^2)": 0, // and this one at ½
		"2*x + sin(2*pi*x)":                             0, // it folds
	} {
		if branches, err := circleBranches(t.Context(), wrappedMap(t, formula, "")); len(branches) != count || (err == nil) != (count > 0) {
			t.Errorf("%s has %d branches, want %d: %v", formula, len(branches), count, err)
		}
	}
}

func TestOnlyAFullQuotientHasATail(t *testing.T) {
	for formula, full := range map[string]bool{
		"1/x": true, "-3/x": true, "2/(1 - x)": true, "(1 - x)*x^(-1)/c": true, "(1 + x)/(2*x)": true,
		"1/x^2": false, "1/x + x": false, "1/x + c": false, "1/(x + 1)": false, "1/(2 - x)": false, "1/(x - c)": false, "2*x": false, "x/x": false, "1/sin(x)": false,
	} {
		branches, _, err := moebiusBranches(wrappedMap(t, formula, ""), 99)
		if (err == nil) != full {
			t.Errorf("%s: got %v", formula, err)
		}
		for j, b := range branches {
			if !(0 < b.start && b.start < 1 && math.Abs(near(b.t, b.start)-0.5) < 1e-9 && near(b.w, b.start) > 0) || j == 0 && near(b.t, 0)*near(b.t, 1) < 0 {
				t.Fatalf("%s: branch %d starts at %v", formula, j, b.start)
			}
		}
	}
}

func TestTheTailMustFitTheRegion(t *testing.T) {
	_, rest, err := moebiusBranches(wrappedMap(t, "1/x", ""), 99)
	must(t, err)
	for _, c := range []struct {
		chebyshev
		region
	}{{chebyshev{0.6, 0.4}, region{outer: 3, inner: 2}}, {chebyshev{0.5, 0.5}, region{outer: 131, inner: 1e9}}, {chebyshev{0.5, 0.5}, region{outer: 60, inner: 1.1}}} {
		if _, err := rest.bound(c.chebyshev, c.region); err == nil {
			t.Errorf("%v passes", c)
		}
	}
	e := gauss
	e.formula, e.basis, e.region = sine.formula, sine.basis, sine.region
	if _, _, err := e.enclose(t, 24, ""); err == nil {
		t.Error("a map is taken for one of the circle without its hypotheses")
	}
}

func TestAPreimageOnAnotherBranchIsRefused(t *testing.T) {
	_, o, err := lanford.enclose(t, 33, "")
	must(t, err)
	p, program := o.numbers, o.numbers.Compile(t.Context(), o.branches[0].t)
	at := func(x float64) multi.Model {
		return checkPreimage(t.Context(), program, o.regions[0].inverses[0], p.Int(0), p.Float(x))
	}
	if at(5).Defined() || !at(0x1p-9).Range().HasZero() { // both 0 and 5 are roots
		t.Errorf("got %v and %v", at(5).Range(), at(0x1p-9).Range())
	}
	o.preimages[0][0] = multi.Model{}
	sampled, err := o.sample(t.Context(), []term{{plain: o.branches[0].w}})
	must(t, err)
	_, err = o.interpolate(t.Context(), sampled, make([]bound, 1))
	if failure, ok := errors.AsType[*proof.Failure](err); !ok || failure.Check != "spectrum-matrix" {
		t.Errorf("got %v", err)
	}
}

func TestAFunctionThatIsRoughInTheParameterHasNoResponse(t *testing.T) {
	v, o, err := sine.enclose(t, 24, "[observables]\na = 'abs((c - 1/2)*x)'\nb = 'abs(x - c)^(-1/2)'\nd = 'x*abs(c - 1/2)'\ne = 'sign(x - 1/2 - abs(c - 1/2))'\nf = 'abs(x - c)'\ng = 'x^c'")
	must(t, err)
	r, err := v.respond(t.Context(), o, "c", func() (*eigen.Fixed, error) { return eigen.Stationary(t.Context(), o.matrix, o.mass()) })
	must(t, err)
	for i, observable := range v.Problem.Observables {
		if derivative, err := r.ofMean(t.Context(), i); (err == nil) != (observable.Name == "f") {
			t.Errorf("%s: got %v, %v", observable.Name, derivative.Range(), err)
		}
	}
}

func TestAResponseCountsTheErrorOfTheDensity(t *testing.T) {
	v, o, err := sine.enclose(t, 24, "G = 'y/2'\n[observables]\na = 'sign(x - c)'\nb = 'y'")
	must(t, err)
	r, err := v.respond(t.Context(), o, "c", func() (*eigen.Fixed, error) { return eigen.Stationary(t.Context(), o.matrix, o.mass()) })
	must(t, err)
	r.density.Error = ball.AtMost(0.01)
	part := r.parts(t.Context(), 0)[0]
	integral, err := r.density.Integral(t.Context(), part.Fixed(r.Family))
	must(t, err)
	if flux := r.flux(t.Context(), part.Formula, part.Hi, part.Fixed(r.Family).Hi); flux.Radius().Below(0.0099) || integral.Radius().Below(0.0049) {
		t.Errorf("the flux is %v, and the integral %v", flux.Range(), integral.Range())
	}
	_, err = r.ofMean(t.Context(), 1)
	requireCause(t, err, "function of y")
	ctx, stop := context.WithCancel(t.Context())
	stop()
	_, err = r.ofMean(ctx, 2)
	requireCause(t, err, context.Canceled.Error())
}

func requireCause(t *testing.T, err error, cause string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), cause) {
		t.Errorf("got %v, want %q", err, cause)
	}
}

func TestARefusalSaysWhereItArises(t *testing.T) {
	_, err := wrappedMap(t, "2*x + sqrt(c - 1/2)*x", "").Varying("c")
	requireCause(t, err, "as c varies")
	requireCause(t, ofBranch(1, 3, proof.Fail("spectrum-lift", "it fails")), "branch 2, on the complex region of ratio 3")
}

func TestOneFormulaMustBeTheWholeMap(t *testing.T) {
	for name, edit := range map[string]func(*problem.Problem){
		"a second branch": func(p *problem.Problem) { p.Branches = append(p.Branches, p.Branches[0]) },
		"no remainder":    func(p *problem.Problem) { p.Branches[0].Mod1 = false },
	} {
		circle, quotient := wrappedMap(t, sine.formula, ""), wrappedMap(t, gauss.formula, "")
		edit(circle)
		edit(quotient)
		_, errCircle := circleBranches(t.Context(), circle)
		if _, _, errQuotient := moebiusBranches(quotient, 99); errCircle == nil || errQuotient == nil {
			t.Errorf("%s: got %v and %v", name, errCircle, errQuotient)
		}
	}
}

func TestEachPieceMustBeFullAndHaveAPoint(t *testing.T) {
	for formula, thin := range map[string]bool{"5*x/2": false, "1/2 + 5*x/2": false, "2*x": true} {
		system, err := dynamics.New(t.Context(), wrappedMap(t, formula, ""))
		must(t, err)
		if thin {
			system.Pieces[0].Hi.At.Lo = 0
		}
		if _, err := fullBranches(system); err == nil {
			t.Errorf("%s passes", formula)
		}
	}
}

func TestAnEndMovesOnlyThroughContinuousValues(t *testing.T) {
	v, o, err := sine.enclose(t, 24, "[observables]\na = 'sign(x - 1/2)'\nb = '1/(x - 1/2 - 1e-17)'\nd = 'x'\ne = 'sign(x - c)'")
	must(t, err)
	r, err := v.respond(t.Context(), o, "c", func() (*eigen.Fixed, error) { return eigen.Stationary(t.Context(), o.matrix, o.mass()) })
	must(t, err)
	part := r.parts(t.Context(), 3)[0] // it ends at c
	for i, observable := range r.Observables[:3] {
		if flux := r.flux(t.Context(), observable.Formula, part.Hi, part.Fixed(r.Family).Hi); flux.Defined() != (i == 2) {
			t.Errorf("%s has the flux %v", observable.Name, flux.Range())
		}
	}
}
