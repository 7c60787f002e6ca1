package transfer

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/effort"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/oracle"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/systems"
	"github.com/ergocert/ergocert/verify/internal/taylor"
	"github.com/ergocert/ergocert/verify/internal/work"
)

const lanford = "2*x + x*(1 - x)/2"

// invariance is the equation Lf̃ = f̃.
func invariance(t *testing.T, f oracle.Sample) Chain {
	t.Helper()
	g, err := piecewise.New(piecewise.Rows{Lo: f.Edges[:len(f.Edges)-1], Hi: f.Edges[1:], Coefficients: f.Coefficients})
	if err != nil {
		t.Fatal(err)
	}
	return Chain{g, g}
}

func proverOf(t *testing.T, s *dynamics.System, e Equation) *prover {
	inverses, _ := invert(Of(s), e.Shape())
	return newProver(t.Context(), e, e.Shape(), inverses)
}

func near(b ball.Ball, x, slack float64) bool {
	return b.Lo().Float()-slack <= x && x <= b.Hi().Float()+slack
}

// maps has, for each formula, its inverse and the size of the inverse's slope.
var maps = map[string]func(v float64) (x, w float64){
	"17/5 * x":     func(v float64) (x, w float64) { return v / 3.4, 1 / 3.4 },
	"2.9 - 2.5*x":  func(v float64) (x, w float64) { return (2.9 - v) / 2.5, 0.4 },
	lanford:        func(v float64) (x, w float64) { return 2.5 - math.Sqrt(6.25-2*v), 1 / math.Sqrt(6.25-2*v) },
	"2.5 * x^0.75": func(v float64) (x, w float64) { return math.Pow(v/2.5, 4.0/3), math.Cbrt(v/2.5) / 1.875 },
}

// residualAt is (Lf̃ − f̃)(y).
func residualAt(f oracle.Sample, formula string, y float64) float64 {
	sum := -f.At(y)
	for k := range 4 {
		if x, w := maps[formula](y + float64(k)); 0 < x && x < 1 {
			sum += f.At(x) * w
		}
	}
	return sum
}

func TestResidualBoundsTheTrueOne(t *testing.T) {
	for formula := range maps {
		r, s := rand.New(rand.NewPCG(9, 10)), systems.Wrapped(t, formula)
		for i := range 6 {
			f := oracle.NewSample(r, 1+2*i, i)
			want := oracle.Integral(0, 1, func(y float64) float64 { return math.Abs(residualAt(f, formula, y)) })
			for _, claim := range []float64{want / 100, 1e9} { // the claim may not make the bound false
				if got, err := Residual(t.Context(), Of(s), invariance(t, f), claim); err != nil || !(want-1e-3 <= got.Float()) || claim < 1 && got.Float() > 1.3*want+1e-3 {
					t.Errorf("%s, case %d: the residual %v is bounded by %v, %v", formula, i, want, got, err)
				}
			}
		}
	}
}

// The weight is x², which is not the slope of the inverse, and the first piece is a hole.
func TestResidualOfAnotherOperator(t *testing.T) {
	weight, _ := new(formula.Scope).Parse("x^2")
	for text, inverse := range maps {
		var l Operator
		for _, p := range systems.Wrapped(t, text).Pieces[1:] {
			l = append(l, Term{Piece: p, Weight: weight, Limits: ball.Undefined(), Gain: ball.AtMost(math.Inf(1))})
		}
		f := oracle.NewSample(rand.New(rand.NewPCG(3, 4)), 5, 3)
		want := oracle.Integral(0, 1, func(y float64) float64 {
			sum := -f.At(y)
			for k := range 4 {
				if x, _ := inverse(y + float64(k)); l[0].Lo.At.Hi < x && x < 1 {
					sum += f.At(x) * x * x
				}
			}
			return math.Abs(sum)
		})
		for _, goal := range []float64{want / 100, 1e9} {
			if got, err := Residual(t.Context(), l, invariance(t, f), goal); err != nil || !(want-1e-3 <= got.Float()) || goal < 1 && got.Float() > 1.2*want {
				t.Errorf("%s: the residual %v is bounded by %v, %v", text, want, got, err)
			}
		}
	}
}

// The intervals are drawn without regard to cuts, so many cross the image of a mesh point or an end.
func TestModelsAndRangesHoldTheResidual(t *testing.T) {
	for formula := range maps {
		r := rand.New(rand.NewPCG(11, 12))
		modelled := 0
		for i := range 20 {
			f := oracle.NewSample(r, 1+i%6, i%4)
			prover := proverOf(t, systems.Wrapped(t, formula), invariance(t, f))
			for range 20 {
				cell := prover.shape.Mesh[r.IntN(len(prover.shape.Mesh))]
				s := dynamics.Span{Lo: cell.Lo + r.Float64()*cell.Width()}
				s.Hi = s.Lo + r.Float64()*(cell.Hi-s.Lo)
				model := taylor.Constant(ball.Undefined())
				if prover.byModel(s) {
					model, modelled = prover.models[0], modelled+1
				}
				values := ball.Exact(0).Widen(prover.byRanges(s)).Add(prover.ranges[0])
				for _, at := range []float64{-0.99, -0.3, 0.4, 0.99} {
					want := residualAt(f, formula, s.Mid()+at*s.Width()/2)
					miss := math.Abs(want - oracle.Float(oracle.Polynomial(finite(model.Mid[:]), oracle.Of(at))))
					if !near(values, want, 1e-10) || model.IsFinite() && miss > model.Rad+1e-10 {
						t.Fatalf("%s on %v: %v is not in %v or in %v", formula, s, want, values, model)
					}
				}
			}
		}
		if modelled < 100 {
			t.Errorf("%s: only %d models are defined", formula, modelled)
		}
	}
}

func finite(coefficients []float64) []float64 {
	if slices.ContainsFunc(coefficients, func(c float64) bool { return math.IsNaN(c - c) }) {
		return nil
	}
	return coefficients
}

func TestInverseModel(t *testing.T) {
	r, p := rand.New(rand.NewPCG(13, 14)), systems.Wrapped(t, lanford).Pieces[0]
	for range 200 {
		s := dynamics.Span{Lo: 0.1 + r.Float64()/10}
		s.Hi = s.Lo + math.Ldexp(0.7, -r.IntN(20))
		model := p.InverseModel(s)
		for at, y := range map[float64]float64{-1: s.Lo, 1: s.Hi} {
			want := oracle.Sub(oracle.Of(2.5), oracle.Sqrt(oracle.Sub(oracle.Of(6.25), oracle.Of(2*y))))
			if !model.IsFinite() || !oracle.Within(want, oracle.Polynomial(model.Mid[:], oracle.Of(at)), model.Rad) {
				t.Fatalf("φ(%v) = %v is not in %v", y, want, model)
			}
		}
	}
	// Beyond the piece nothing is known of the formula, though here it is smooth.
	for _, s := range []dynamics.Span{{Lo: -0.01, Hi: 0.01}, {Lo: 0.99, Hi: 1.01}} {
		if model := p.InverseModel(s); model.IsFinite() {
			t.Errorf("%v has the model %v", s, model)
		}
	}
}

func TestTooManyTermsAreRefused(t *testing.T) {
	const cells = 1 << 15
	f := oracle.Sample{Coefficients: [][]float64{slices.Repeat([]float64{1}, cells)}}
	for i := range cells + 1 {
		f.Edges = append(f.Edges, float64(i)/cells)
	}
	_, err := Residual(t.Context(), Of(systems.Wrapped(t, "1024*x")), invariance(t, f), 1)
	if failure := new(proof.Failure); !errors.As(err, &failure) || failure.Check != "residual-size" {
		t.Errorf("got %v", err)
	}
}

// Under 2x mod 1 the density ½ + x has the residual ¼ − x/2. Its model's doubt is all rounding, so one
// halving ends the refinement.
func TestBothHalvesCount(t *testing.T) {
	r := proverOf(t, systems.Wrapped(t, "2*x"), invariance(t, oracle.Sample{Edges: []float64{0, 1}, Coefficients: [][]float64{{1}, {0.5}}}))
	span := dynamics.Span{Lo: 0.125, Hi: 0.375}
	if got := r.integral(span, effort.NewResidual(0, 1<<30, 0)); !(got.Float() >= 1.0/32) {
		t.Errorf("the residual on %v is bounded by %v", span, got)
	}
}

// Outside the image of T a line is its rest alone, which may be as costly as any other term.
func TestAnIntervalThatNoPieceReachesSpends(t *testing.T) {
	r := proverOf(t, systems.Wrapped(t, "2*x"), invariance(t, oracle.Sample{Edges: []float64{0, 1}, Coefficients: [][]float64{{1}}}))
	ctx, end := work.Begin(t.Context(), piecewise.ModelCost-1, nil)
	defer end()
	r.ctx, r.inverses = ctx, nil
	if r.bound(dynamics.Unit); !errors.Is(context.Cause(ctx), work.ErrBudget) {
		t.Error("the budget is not spent")
	}
}

func TestWindowsLieInsideTheTrueImages(t *testing.T) {
	p := Of(systems.Wrapped(t, "17/5 * x"))[0]
	windows, image := newInverse(p, []dynamics.Span{{Lo: 0, Hi: 0.1}, {Lo: 0.1, Hi: 1}}).windows, p.Image(dynamics.Point(0.1))
	if image.Lo == image.Hi || windows[0].image.Hi > image.Lo || windows[1].image.Lo < image.Hi {
		t.Errorf("the windows %v reach into %v", windows, image)
	}
}

// sourced has the lines Lg − g + c, for each constant c. Its ranges leave the constant out.
type sourced struct {
	Chain
	constants []float64
}

func (e sourced) Shape() Shape { return Shape{Lines: len(e.constants), Mesh: e.Chain[0].Mesh} }

func (e sourced) Carried(*dynamics.Piece, int, taylor.Model, []taylor.Model) {}

func (e sourced) Rest(_ int, _ dynamics.Span, lines []taylor.Model) {
	lines[0] = taylor.Constant(ball.Undefined())
}

func (e sourced) CarriedRange(_ *dynamics.Piece, x dynamics.Span, lines []ball.Ball) {
	copy(lines, slices.Repeat([]ball.Ball{e.Chain[0].Values(x)}, len(lines)))
}

func (e sourced) RestRange(t dynamics.Span, lines []ball.Ball) (omitted ball.Upper) {
	lines[0], lines[1] = e.Chain[0].Values(t).Neg(), ball.Exact(e.constants[1]).Sub(e.Chain[0].Values(t))
	return ball.AtMost(e.constants[0] * t.Width())
}

func TestEveryLineAndWhatIsOmittedCounts(t *testing.T) {
	e := sourced{invariance(t, oracle.Sample{Edges: []float64{0, 1}, Coefficients: [][]float64{{1}}}), []float64{0.25, -0.5}}
	if got, err := Residual(t.Context(), Of(systems.Wrapped(t, "2*x")), e, 1e3); err != nil || !(0.75 <= got.Float() && got.Float() < 0.7501) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestTermsThatAreNotWorkedOutAreNotBounded(t *testing.T) {
	r := proverOf(t, systems.Wrapped(t, "2*x"), invariance(t, oracle.Sample{Edges: []float64{0, 1}, Coefficients: [][]float64{{1}}}))
	if r.ctx = systems.Stopped(t); r.byRanges(dynamics.Unit).IsFinite() {
		t.Error("the work goes on past its budget")
	}
}

// Within rounding of x = 1/3 the weight has no plain enclosure, and germs take most of the time.
func TestGermsArePaidFor(t *testing.T) {
	s, f := systems.Wrapped(t, "3*sqrt(abs(3*x - 1))"), oracle.NewSample(rand.New(rand.NewPCG(1, 2)), 1, 0)
	for span, needsGerms := range map[dynamics.Span]bool{{Lo: 0, Hi: 1e-12}: true, {Lo: 0.4, Hi: 0.5}: false} {
		ctx, end := work.Begin(t.Context(), math.MaxInt64, nil)
		r := proverOf(t, s, invariance(t, f))
		r.ctx = ctx
		for _, p := range r.inverses {
			r.rangeTerm(p, span)
		}
		if spent := work.Spent(ctx); (spent >= work.GermStep) != needsGerms {
			t.Errorf("on %v, %d operations are counted", span, spent)
		}
		end()
	}
}
