package density

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/oracle"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/proof"
	"github.com/ergocert/ergocert/verify/internal/system"
)

const lanford = "2*x + x*(1 - x)/2"

// newSystem takes the formula mod 1 on [0,1].
func newSystem(t *testing.T, formula string) *system.System {
	t.Helper()
	p, err := problem.Parse(fmt.Appendf(nil, "name = 'test'\n[[branch]]\ndomain = ['0', '1']\nT = '%s'\nmod1 = true\n", formula))
	if err != nil {
		t.Fatal(err)
	}
	s, err := system.New(p)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// maps has, for each formula, its inverse and the size of the inverse's slope.
var maps = map[string]func(v float64) (x, w float64){
	"17/5 * x":     func(v float64) (x, w float64) { return v / 3.4, 1 / 3.4 },
	"2.9 - 2.5*x":  func(v float64) (x, w float64) { return (2.9 - v) / 2.5, 0.4 },
	lanford:        func(v float64) (x, w float64) { return 2.5 - math.Sqrt(6.25-2*v), 1 / math.Sqrt(6.25-2*v) },
	"2.5 * x^0.75": func(v float64) (x, w float64) { return math.Pow(v/2.5, 4.0/3), math.Cbrt(v/2.5) / 1.875 },
}

// residualAt is (Lf̃ − f̃)(y).
func (f sample) residualAt(formula string, y float64) float64 {
	sum := -f.at(y)
	for k := range 4 {
		if x, w := maps[formula](y + float64(k)); 0 < x && x < 1 {
			sum += f.at(x) * w
		}
	}
	return sum
}

func TestResidualBoundsTheTrueOne(t *testing.T) {
	for formula := range maps {
		r, s := rand.New(rand.NewPCG(9, 10)), newSystem(t, formula)
		for i := range 6 {
			f := newSample(r, 1+2*i, i)
			want := integral(0, 1, func(y float64) float64 { return math.Abs(f.residualAt(formula, y)) })
			for _, claim := range []float64{want / 100, 1e9} { // the claim may not make the bound false
				if got, err := f.density(t).Residual(t.Context(), s, claim); err != nil || !(want-1e-3 <= got) || claim < 1 && got > 1.3*want+1e-3 {
					t.Errorf("%s, case %d: the residual %v is bounded by %v, %v", formula, i, want, got, err)
				}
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
			f := newSample(r, 1+i%6, i%4)
			prover := residualProver{Density: f.density(t)}
			for _, p := range newSystem(t, formula).Pieces {
				prover.inverses = append(prover.inverses, prover.newInverse(p))
			}
			for range 20 {
				cell := prover.Mesh[r.IntN(len(prover.Mesh))]
				s := system.Span{Lo: cell.Lo + r.Float64()*cell.Width()}
				s.Hi = s.Lo + r.Float64()*(cell.Hi-s.Lo)
				model, values := prover.byModel(s), prover.byRanges(s)
				if model.IsFinite() {
					modelled++
				}
				for _, at := range []float64{-0.99, -0.3, 0.4, 0.99} {
					want := f.residualAt(formula, s.Mid()+at*s.Width()/2)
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
	r, p := rand.New(rand.NewPCG(13, 14)), inverse{Piece: newSystem(t, lanford).Pieces[0]}
	for range 200 {
		s := system.Span{Lo: 0.1 + r.Float64()/10}
		s.Hi = s.Lo + math.Ldexp(0.7, -r.IntN(20))
		model := p.model(s)
		for at, y := range map[float64]float64{-1: s.Lo, 1: s.Hi} {
			want := oracle.Sub(oracle.Of(2.5), oracle.Sqrt(oracle.Sub(oracle.Of(6.25), oracle.Of(2*y))))
			if !model.IsFinite() || !oracle.Within(want, oracle.Polynomial(model.Mid[:], oracle.Of(at)), model.Rad) {
				t.Fatalf("φ(%v) = %v is not in %v", y, want, model)
			}
		}
	}
	// Beyond the piece nothing is known of the formula, though here it is smooth.
	for _, s := range []system.Span{{Lo: -0.01, Hi: 0.01}, {Lo: 0.99, Hi: 1.01}} {
		if model := p.model(s); model.IsFinite() {
			t.Errorf("%v has the model %v", s, model)
		}
	}
}

func TestTooManyTermsAreRefused(t *testing.T) {
	const cells = 1 << 15
	f := sample{coefficients: [][]float64{slices.Repeat([]float64{1}, cells)}}
	for i := range cells + 1 {
		f.edges = append(f.edges, float64(i)/cells)
	}
	_, err := f.density(t).Residual(t.Context(), newSystem(t, "1024*x"), 1)
	if failure := new(proof.Failure); !errors.As(err, &failure) || failure.Check != "residual-size" {
		t.Errorf("got %v", err)
	}
}

// Under 2x mod 1 the density ½ + x has the residual ¼ − x/2. Its model's doubt is all rounding, so one
// halving ends the refinement.
func TestBothHalvesCount(t *testing.T) {
	d, err := New([]float64{0}, []float64{1}, [][]float64{{1}, {0.5}})
	if err != nil {
		t.Fatal(err)
	}
	s := newSystem(t, "2*x")
	r := residualProver{Density: d, inverses: []inverse{d.newInverse(s.Pieces[0]), d.newInverse(s.Pieces[1])}}
	span, halvings := system.Span{Lo: 0.125, Hi: 0.375}, 1
	if got := r.refine(span, r.estimate(span), &halvings).Hi(); !(got >= 1.0/32) {
		t.Errorf("the residual on %v is bounded by %v", span, got)
	}
}

func TestWindowsLieInsideTheTrueImages(t *testing.T) {
	d, err := New([]float64{0, 0.1}, []float64{0.1, 1}, [][]float64{{1, 1}})
	if err != nil {
		t.Fatal(err)
	}
	p := newSystem(t, "17/5 * x").Pieces[0]
	windows, image := d.newInverse(p).windows, p.Image(system.Point(0.1))
	if image.Lo == image.Hi || windows[0].image.Hi > image.Lo || windows[1].image.Lo < image.Hi {
		t.Errorf("the windows %v reach into %v", windows, image)
	}
}
