package digits

import (
	"context"
	"errors"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/mean"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/oracle"
	"github.com/ergocert/ergocert/verify/internal/systems"
	"github.com/ergocert/ergocert/verify/internal/transfer"
	"github.com/ergocert/ergocert/verify/internal/work"
)

const lanford = "2*x + x*(1 - x)/2"

var at128 = Numbers{multi.New(128)}

// newSystem takes T mod 1 on [0,1], and returns it with an observable.
func newSystem(t *testing.T, T, observable string) (*dynamics.System, *formula.Expr) {
	t.Helper()
	p, s := systems.Parse(t, systems.Mod1(T)+systems.Observable(observable))
	return s, p.Observables[0].Formula
}

func newFunction(t *testing.T, edges []float64, polynomials ...[]float64) *function {
	t.Helper()
	f := &function{}
	for i, p := range polynomials {
		f.mesh = append(f.mesh, newCell(span{at128.Float(edges[i]), at128.Float(edges[i+1])}))
		f.polynomials = append(f.polynomials, at128.Float(p...))
	}
	if err := f.measure(t.Context()); err != nil {
		t.Fatal(err)
	}
	return f
}

func holds(a multi.Model, value oracle.Real, width float64) bool {
	lo, hi := a.Bounds()
	exact, _ := value.Rat(nil)
	return a.Defined() && lo.Cmp(exact) <= 0 && exact.Cmp(hi) <= 0 && a.Swing().Float() <= width
}

// Each formula is 0, so its model must hold 0; and it must agree with the core's enclosure term by term.
func TestEveryOperationRunsOnModels(t *testing.T) {
	for _, text := range []string{
		"exp(log(x)) - x", "sin(x)^2 + cos(x)^2 - 1", "tan(atan(x)) - x", "tanh(x) - sinh(x)/cosh(x)", "x^(1/3)*x^(-4/3) - 1/x",
		"abs(-x) - abs(x)*sign(x)", "sign(-x) + floor(x + 1) + floor(x - 1/4) + floor(-x) + 1", "max(x, 1 - x) + min(x, 2) - 1", "asin(x) + acos(x) - pi/2",
		"x/3 - x*(1/3)", "x*(sin(1)^2 + cos(1)^2 - 2^sqrt(2)/exp(sqrt(2)*log(2)))", "x*(tan(atan(pi + 1)) - pi - abs(tanh(1)*cosh(1)/sinh(1)))",
	} {
		_, e := newSystem(t, lanford, text)
		x := multi.Line(at128.Float(0.3), at128.Float(0.31))
		for order := range 3 {
			if got := at128.Compile(t.Context(), e).At(t.Context(), x)[0]; got.Sign() != 0 || !(got.Mag().Float() < 1e-30) {
				t.Errorf("derivative %d of %s is %g ± %g", order, text, got.Near(0), got.Rad())
			}
			e = e.DX()
		}
	}
}

func TestModelsAcrossASwitchHoldBothSides(t *testing.T) {
	x := multi.Line(at128.Float(0.25), at128.Float(0.75))
	for text, values := range map[string][2]float64{
		"abs(x - 1/2)": {0.25, 0.25}, "sign(x - 1/2)": {-1, 1}, "floor(2*x)": {0, 1}, "max(x, 1/2)": {0.5, 0.75}, "floor(2*x - 1.49)": {-1, 0},
	} {
		_, e := newSystem(t, lanford, text)
		left, right := at128.Compile(t.Context(), e).At(t.Context(), x)[0].Ends()
		if !holds(left, oracle.Of(values[0]), 2) || !holds(right, oracle.Of(values[1]), 2) {
			t.Errorf("%s misses %v", text, values)
		}
		if at128.Compile(t.Context(), e.DX().DX()).At(t.Context(), x)[0].Defined() {
			t.Errorf("%s has a second derivative across its switch", text)
		}
	}
}

func TestConstantsArePaidFor(t *testing.T) {
	s, _ := newSystem(t, "2*x + x*(1 - x)*sin(1)/2", "x")
	ctx, end := work.Begin(t.Context(), 1000, nil)
	defer end()
	if at128.Compile(ctx, s.Pieces[0].T); !errors.Is(context.Cause(ctx), work.ErrBudget) {
		t.Error("a sine was worked out for nothing")
	}
	if at128.Of(ctx, exact.Pi).Defined() {
		t.Error("the work goes on past its budget")
	}
}

func TestUndefinedSpreads(t *testing.T) {
	if at128.Of(t.Context(), exact.Number{}).Defined() {
		t.Error("an undefined constant has a model")
	}
	for op := range formula.Op(64) {
		if new(register).apply(op).Defined() {
			t.Errorf("the operation %d is defined on an undefined model", op)
		}
	}
}

func TestACutThatIsNotExactIsRefined(t *testing.T) {
	s, _ := newSystem(t, lanford, "x")
	cut := oracle.Div(oracle.Sub(oracle.Of(5), oracle.Sqrt(oracle.Of(17))), oracle.Of(2))
	if got := at128.End(t.Context(), s.Pieces[0].Hi); !holds(got, cut, 1e-36) {
		t.Errorf("the cut is %g ± %g", got.Near(0), got.Rad())
	}
}

func TestAnInverseIsProvedOnlyWhereItHolds(t *testing.T) {
	s, _ := newSystem(t, "3*x", "x")
	line := func(lo, hi float64) multi.Model { return multi.Line(at128.Float(lo), at128.Float(hi)) }
	first, all := at128.branches(t.Context(), transfer.Of(s))[0], span{at128.Int(-1), at128.Int(2)}
	for name, c := range map[string]struct {
		t, guess multi.Model
		within   span
		proved   bool
	}{
		"a fair guess":             {line(0.3, 0.6), line(0.101, 0.199), all, true},
		"a guess that falls":       {line(0.3, 0.30003), line(0.10001, 0.1), all, false},
		"a guess that turns":       {line(0.3, 0.6), at128.Float(0.15, 0.05, 0.03), all, false},
		"a guess that is too flat": {line(0.3, 0.6), line(0.14, 0.16), all, false},
		"before the piece":         {line(-0.03, 0.6), line(-0.01, 0.2), all, false},
		"past the piece":           {line(0.3, 1.02), line(0.1, 0.34), all, false},
		"before the cell":          {line(0.3, 0.6), line(0.101, 0.199), span{at128.Float(0.1005), all.hi}, false},
		"past the cell":            {line(0.3, 0.6), line(0.101, 0.199), span{all.lo, at128.Float(0.1995)}, false},
	} {
		phi, proved := first.invert(t.Context(), c.t, c.guess, c.within)
		if left, _ := phi.x.Ends(); proved != c.proved || proved && !(holds(left, oracle.Of(0.1), 0.01) && holds(phi.length, oracle.Of(0.1), 0.01)) {
			t.Errorf("%s: proved is %t", name, proved)
		}
	}
}

// Under 2x mod 1 with the weight 3, the function 1 has the residual 5. What the tiles leave out is paid at the gain, 6.
func TestTheResidualOfAnotherOperator(t *testing.T) {
	s, weight := newSystem(t, "2*x", "3")
	l, one := transfer.Of(s), newFunction(t, []float64{0, 1}, []float64{1})
	for i := range l {
		l[i].Weight, l[i].Limits, l[i].Gain = weight, ball.Exact(3), ball.AtMost(6)
	}
	got, err := at128.residuals(t.Context(), at128.branches(t.Context(), l), []line{{from: one, to: one}}, 1)
	if err != nil || !(5 <= got[0].Float() && got[0].Float() < 5+1e-9) {
		t.Errorf("got %v, %v", got, err)
	}
}

// For a density that is far off, floats give the residual. The bound must lie above it, and not far above.
func TestTheResidualOfAnyFunctionIsBounded(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 9))
	for _, T := range []string{lanford, "5/2 - 17/5*x", "2*sqrt(x) + x/3", "3*x + sin(2*pi*x)/7 + 1/5"} {
		s, _ := newSystem(t, T, "x")
		edges, polynomials := []float64{0, 0.2 * random.Float64(), 0.5, 0.5 + 0.5*random.Float64(), 1}, make([][]float64, 4)
		for i := range polynomials {
			polynomials[i] = []float64{0.5 + random.Float64(), random.Float64() - 0.5, random.Float64() - 0.5}
		}
		value := func(x float64) float64 {
			i := 0
			for i < 3 && x >= edges[i+1] {
				i++
			}
			local := (2*x - edges[i] - edges[i+1]) / (edges[i+1] - edges[i])
			return polynomials[i][0] + local*(polynomials[i][1]+local*polynomials[i][2])
		}
		var want [2]float64
		for k := 0.5; k < 4000; k++ {
			pushed := 0.0
			for _, p := range s.Pieces {
				if image := p.ImageCore(); image.Lo < k/4000 && k/4000 < image.Hi {
					x := p.InverseFloat(k / 4000)
					pushed += value(x) * p.W.Float(x)
				}
			}
			want[0], want[1] = want[0]+math.Abs(pushed-value(k/4000))/4000, want[1]+math.Abs(pushed)/4000
		}
		f := newFunction(t, edges, polynomials...)
		got, err := at128.residuals(t.Context(), at128.branches(t.Context(), transfer.Of(s)), []line{{f, f, nil}, {f, f, f}}, 1e-6)
		for i := range got {
			if !(0.995*want[i] < got[i].Float() && got[i].Float() < 1.25*want[i]) {
				t.Errorf("%s: line %d has the bound %g, and is %g", T, i, got[i], want[i])
			}
		}
		if err != nil {
			t.Error(err)
		}
	}
}

// With no windows nothing is modelled, and with no tiles nothing is covered. Both must be paid for.
func TestWhatIsLeftOutIsPaidFor(t *testing.T) {
	two, zero, three := newFunction(t, []float64{0, 1}, []float64{2}), newFunction(t, []float64{0, 1}, []float64{0}), newFunction(t, []float64{0, 1}, []float64{3})
	r := &residualProver{Numbers: at128, mesh: two.mesh, branches: []*branch{{Term: transfer.Term{Gain: ball.AtMost(2)}}}, lines: []line{{two, zero, nil}, {zero, two, nil}, {zero, two, three}}}
	if got := r.bounds(r.empty()); !(got[0].Float() >= 4 && got[1].Float() >= 2 && got[2].Float() >= 5 && got[2].Float() < 5.1) {
		t.Errorf("the bounds are %v", got)
	}
	if _, err := at128.residuals(t.Context(), make([]*branch, 4096), r.lines, 1); err == nil {
		t.Error("too many terms are taken on")
	}
	halves := newFunction(t, []float64{0, 0.5, 1}, []float64{1}, []float64{2})
	for _, x := range [][2]float64{{0.4, 0.6}, {-0.1, 0.1}, {0.9, 1.1}} {
		if halves.at(t.Context(), halves.mesh.place(span{at128.Float(x[0]), at128.Float(x[1])}), 0).Defined() {
			t.Errorf("a function has a model on %v, which is in no cell", x)
		}
	}
}

// With φ anywhere within ¼ of 1, and f̃ = g̃ = 1, the mean of |φ·f̃ − g̃| may be ¼.
func TestTheRadiusOfTheObservableReachesTheSource(t *testing.T) {
	one := newFunction(t, []float64{0, 1}, []float64{1})
	if got := sourceResidual(at128.Int(0), one, one).mean(t.Context(), one.mesh[0].span, at128.Int(1).Widen(ball.AtMost(0.25)), 0); !holds(got, oracle.Of(0.25), 0.26) {
		t.Errorf("the mean is %g ± %g", got.Near(0), got.Rad())
	}
}

func TestSizesOfAFunction(t *testing.T) {
	f := newFunction(t, []float64{0, 0.25, 1}, []float64{1, 0.5}, []float64{3, 0, 1.5}) // from 0.5 to 1.5, then from 4.5 to 3 and back
	if !holds(f.mass, oracle.Of(0.25+0.75*3.5), 1e-36) || f.sup.Float() < 4.5 || f.sup.Float() > 4.51 || f.variation.Float() < 12 || f.variation.Float() > 12.01 {
		t.Errorf("the mass is %g, the supremum %g and the variation %g", f.mass.Near(0), f.sup, f.variation)
	}
}

func TestIntegralsAreEnclosed(t *testing.T) {
	rat := func(a, b int64) oracle.Real { return new(big.Float).SetPrec(400).SetRat(big.NewRat(a, b)) }
	g := newFunction(t, []float64{0, 0.25, 1}, []float64{0.125, 0.125}, []float64{0.625, 0.375}) // x
	for text, c := range map[string]struct {
		want  oracle.Real
		width float64
	}{
		"x^2": {rat(1, 4), 1e-30}, "log(1 - x)": {rat(-3, 4), 1e-30}, "(1 - x)^(-1/2)": {rat(4, 3), 1e-16}, "sign(x - 1/3)": {rat(7, 18), 1e-30},
		"abs(x^2 - 1/2)": {rat(1, 8), 1e-30}, "sqrt((x - 1/3)^2)": {rat(29, 162), 1e-30},
	} {
		s, e := newSystem(t, lanford, text)
		found, err := at128.integrate(t.Context(), s.Parts(t.Context(), e), []mesh{g.mesh}, []integrand{product(g)}, aim{1e-30, 1e-30})
		if err != nil || !holds(found.integrals[0], c.want, c.width) {
			t.Errorf("∫%s·x is %g ± %g: %v", text, found.integrals[0].Near(0), found.integrals[0].Rad(), err)
		}
		var length ball.Ball
		for _, tile := range found.tiles {
			length = length.Add(ball.Exact(tile.Length.Float()))
		}
		if !(length.Lo().Float() >= 1 && length.Hi().Float() < 1+1e-9) {
			t.Errorf("the tiles of %s have the length %v", text, length)
		}
	}
	for text, cause := range map[string]string{"1/x": "integrable", "log(x - 1/1000)": "integrable", "sign(x - 1e-60)": "told apart"} {
		s, e := newSystem(t, "2*x", text)
		if _, err := at128.integrate(t.Context(), mean.Function(s.Parts(t.Context(), e)), []mesh{g.mesh}, []integrand{product(g)}, aim{1e-3, 1e-3}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("the integral of %s gives the error %v", text, err)
		}
	}
}
