package gaussian

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/digits"
	"github.com/ergocert/ergocert/verify/internal/dynamics"
	"github.com/ergocert/ergocert/verify/internal/formula"
	"github.com/ergocert/ergocert/verify/internal/multi"
	"github.com/ergocert/ergocert/verify/internal/piecewise"
	"github.com/ergocert/ergocert/verify/internal/problem"
	"github.com/ergocert/ergocert/verify/internal/systems"
)

var at64 = digits.Numbers{Precision: multi.New(64)}

// must returns a value whose error would be a fault of the test.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// problemOf reads a map with the parameters a and s. More tables may follow.
func problemOf(a, s, formula, boundary, more string) *problem.Problem {
	text := fmt.Sprintf("name = 'test'\n[parameters]\na = %q\ns = %q\n%s[noise]\nsigma = 's'\nboundary = %q\n", a, s, systems.Branch("0", "1", formula), boundary)
	return must(problem.Parse([]byte(text+more), 3))
}

func operatorOf(t *testing.T, a, s, formula, boundary string) *Operator {
	p := problemOf(a, s, formula, boundary, "")
	return New(must(dynamics.Laps(t.Context(), p)), p.Noise)
}

// kernel is ∂ⁿK(y,t)/∂yⁿ, from the Fourier series.
func kernel(mirrors int, sigma float64, n int, y, t float64) (sum float64) {
	for k := range int(1.5*float64(mirrors)/sigma) + 4 {
		omega, turn := 2*math.Pi*float64(k)/float64(mirrors), float64(n)*math.Pi/2
		wave := math.Cos(omega*(y-t) + turn)
		if mirrors == 2 {
			wave = math.Cos(omega*y+turn) * math.Cos(omega*t)
		}
		sum += float64(min(k+1, 2)) * math.Exp(-omega*omega*sigma*sigma/2) * math.Pow(omega, float64(n)) * wave
	}
	return sum
}

// integral is Gauss's rule with two nodes on each of 2ᵏ cells.
func integral(cells int, f func(float64) float64) (sum float64) {
	for i := range cells {
		middle, offset := (float64(i)+0.5)/float64(cells), 0.5/math.Sqrt(3)/float64(cells)
		sum += (f(middle-offset) + f(middle+offset)) / float64(2*cells)
	}
	return sum
}

func valueOf(f function, x float64) (sum float64) {
	i := int(x * float64(len(f.cells)))
	for j := f.polynomials[i].Terms() - 1; j >= 0; j-- {
		sum = sum*(2*(x*float64(len(f.cells))-float64(i))-1) + f.polynomials[i].Near(j)
	}
	return sum
}

func stored(t *testing.T, coefficients ...[]float64) *piecewise.Function {
	t.Helper()
	g, err := piecewise.New(piecewise.Rows{Lo: []float64{0, 0.5}, Hi: []float64{0.5, 1}, Coefficients: coefficients})
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func TestTheKernelKeepsItsBounds(t *testing.T) {
	for _, boundary := range []string{"wrap", "reflect"} {
		for _, sigma := range []float64{0.03, 0.3, 3} {
			o := operatorOf(t, "1", fmt.Sprint(sigma), "x", boundary)
			for n := range 5 {
				for _, y := range []float64{0, 0.02, 0.4} {
					sup := 0.0
					norm := integral(128, func(x float64) float64 {
						size := math.Abs(kernel(o.mirrors, sigma, n, y, x))
						sup = max(sup, size)
						return size
					})
					if o.norm(n).Below(norm*(1-1e-6)) || o.sup(n).Below(sup) {
						t.Errorf("%s, σ = %v, order %d: the norm %v and the supremum %v, against %v and %v", boundary, sigma, n, norm, sup, o.norm(n), o.sup(n))
					}
				}
			}
		}
	}
}

// Each case makes another source of error the largest. The true term is that of the values trueA and trueS.
func TestASumIsWithinItsErrorOfTheTrueTerm(t *testing.T) {
	bowl := func(a, x float64) float64 { return a - 3*(x-0.5)*(x-0.5) }
	flat := func(a, _ float64) float64 { return a }
	random := rand.New(rand.NewPCG(1, 2))
	for name, c := range map[string]struct {
		a, s, formula      string
		t                  func(a, x float64) float64
		trueA, trueS, goal float64
		weighted           bool
		most               float64 // for the bound, in units of the norm of the kernel's derivative
	}{
		"nothing":         {"1.2", "0.2", "a - 3*(x - 1/2)^2", bowl, 1.2, 0.2, 1e-12, true, 1e-11},
		"a short series":  {"0.49", "0.2", "a", flat, 0.49, 0.2, 200, false, 2},
		"a coarse goal":   {"0.7", "0.1", "a - 3*(x - 1/2)^2", bowl, 0.7, 0.1, 1, false, 1},
		"a range in T":    {"0.3 ± 0.001", "0.1", "a", flat, 0.301, 0.1, 1e-9, false, 0.1},
		"a range in σ":    {"0.3", "0.1 ± 0.001", "a", flat, 0.3, 0.099, 1e-9, false, 0.2},
		"a jump of range": {"1/2 ± 1/64", "0.1", "1/2 + sign(x - a)/4", func(a, x float64) float64 { return 0.5 + math.Copysign(0.25, x-a) }, 0.5 + 1.0/64, 0.1, 1e-9, false, 0.5},
	} {
		for _, boundary := range []string{"wrap", "reflect"} {
			o, g := operatorOf(t, c.a, c.s, c.formula, boundary), ofFloats(at64, stored(t, []float64{1, 0.5 + random.Float64()}, []float64{0.3, -0.2}))
			for order := range 3 {
				source := term{order: order, of: g}
				if c.weighted {
					source.weight = func(p *dynamics.Piece) *formula.Expr { return p.T }
				}
				sum, bound, err := o.sum(t.Context(), at64, []term{source}, c.goal)
				if err != nil {
					t.Fatal(err)
				}
				for _, p := range sum.polynomials {
					bound = bound.Add(p.Radius().Times(1 / float64(len(sum.cells))))
				}
				miss := integral(16, func(to float64) float64 {
					return math.Abs(valueOf(sum, to) - integral(64, func(x float64) float64 {
						y, mass := c.t(c.trueA, x), valueOf(g, x)
						if c.weighted {
							mass *= y
						}
						return kernel(o.mirrors, c.trueS, order, y, to) * mass
					}))
				})
				if scale := o.norm(order).Float(); bound.Below(miss-1e-6*scale) || !bound.AtMost(c.most*scale) {
					t.Errorf("%s, %s, order %d: the error is %.3g, and its bound %.3g", name, boundary, order, miss, bound.Float())
				}
			}
		}
	}
}

// The identity keeps the constant 1, so the residual of a function that differs from it on one cell is known.
func TestAResidualSeesEveryCell(t *testing.T) {
	o, one := operatorOf(t, "1", "0.05", "x", "reflect"), ofFloats(at64, stored(t, []float64{1, 1}))
	for _, step := range []float64{0, 0x1p-20} {
		got, err := o.residual(t.Context(), at64, []term{{of: one}}, ofFloats(at64, stored(t, []float64{1, 1 + step})), 1e-15)
		if err != nil || got.Below(step/2) || !got.AtMost(step/2+1e-14) {
			t.Errorf("a step of %v: %v, %v", step, got, err)
		}
	}
}

func TestAnImageHoldsOnAnySpan(t *testing.T) {
	o := operatorOf(t, "0.3", "0.1", "a", "wrap")
	image, err := o.Image(t.Context(), stored(t, []float64{1, 1}), 1e-14)
	if err != nil || !image.Error.AtMost(1e-13) {
		t.Fatal(image, err)
	}
	for _, x := range []dynamics.Span{{Lo: 0.3, Hi: 0.3 + 1e-9}, {Lo: 0.1, Hi: 0.9}} {
		if values := image.Model(x).Range().Widen(ball.AtMost(1e-12)); !values.Sub(ball.Exact(kernel(1, 0.1, 0, 0.3, 0.3))).HasZero() || !values.IsFinite() {
			t.Errorf("on %v the image lies in %v", x, values)
		}
	}
	if image.Model(dynamics.Point(0.3)).IsFinite() {
		t.Error("a span without length has a model")
	}
}

// f̂ = 1 + a thin spike has a small residual, and a large error at the spike.
func TestThePointwiseErrorCoversASpike(t *testing.T) {
	const width = 0x1p-20
	rows := piecewise.Rows{Lo: []float64{0}, Hi: []float64{width}, Coefficients: [][]float64{{2}}}
	for i := range 32 {
		rows.Lo, rows.Hi, rows.Coefficients[0] = append(rows.Lo, rows.Hi[i]), append(rows.Hi, float64(i+1)/32), append(rows.Coefficients[0], 1)
	}
	spiked, err := piecewise.New(rows)
	if err != nil {
		t.Fatal(err)
	}
	if got := operatorOf(t, "1", "0.2", "x", "wrap").pointwise(spiked, ball.AtMost(2*width)); got.Below(1) {
		t.Errorf("the bound is %v", got)
	}
}

func TestSizesPastTheLimitsAreRefused(t *testing.T) {
	one := stored(t, []float64{1, 1})
	for want, o := range map[string]*Operator{
		"gaussian-size":            operatorOf(t, "1", "1e-6", "x", "wrap"),
		"gaussian-reach":           operatorOf(t, "1", "1e4", "x", "wrap"),
		"not proved to be bounded": operatorOf(t, "2^31", "0.1", "a", "wrap"),
	} {
		if _, err := o.Image(t.Context(), one, 1e-9); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	if _, err := operatorOf(t, "1", "0.001", "x", "wrap").matrix(t.Context(), 100, 0); err == nil || !strings.Contains(err.Error(), "gaussian-matrix") {
		t.Errorf("got %v", err)
	}
	if _, err := operatorOf(t, "1", "0.1", "x", "wrap").Image(systems.Stopped(t), one, 1e-9); err == nil {
		t.Error("the work goes on past its budget")
	}
}

// For the identity P is diagonal, with the entries ρ_j². A constant map 0 gives the first column 1, 2ρ_1, 2ρ_2, ….
func TestTheMatrixHoldsWhatItLeavesOut(t *testing.T) {
	const sigma, kept = 0.3, 4
	damping := func(k int) float64 { return math.Exp(-math.Pow(math.Pi*float64(k)*sigma, 2) / 4) }
	identity, err := operatorOf(t, "1", "0.3", "x", "reflect").matrix(t.Context(), kept, 0)
	if err != nil || identity.Rest.Below(damping(kept)*(1+2*damping(1))) || math.Abs(identity.Columns[2].Float(2)-damping(2)*damping(2)) > 1e-14 {
		t.Errorf("got %v, %v", identity, err)
	}
	constant, err := operatorOf(t, "0", "0.3", "a", "reflect").matrix(t.Context(), kept, 0)
	if err != nil || constant.Columns[0].Radius().Below(2*(damping(kept)+damping(kept+1))) || math.Abs(constant.Columns[0].Float(1)-2*damping(1)) > 1e-14 {
		t.Errorf("got %v, %v", constant, err)
	}
}
