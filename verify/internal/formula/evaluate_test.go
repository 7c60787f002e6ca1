package formula

import (
	"fmt"
	"math"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/taylor"
)

func disjoint(a, b ball.Ball) bool {
	return a.Hi().Float() < b.Lo().Float() || b.Hi().Float() < a.Lo().Float()
}

// randomText returns a formula that is often singular at 0, 1/2 or 1.
func randomText(random *rand.Rand, depth int) string {
	if depth == 0 {
		leaves := []string{"x", "x", "(1-x)", "(x-1/2)", "(pi*x)", "y", "2", "(1/3)", "(-1)"}
		return leaves[random.IntN(len(leaves))]
	}
	forms := []string{
		"(%s+%s)", "(%s-%s)", "(%s*%s)", "(%s/%s)", "(%s*%s)", "(%s-%s)", "(%s^%s)", "(-%[1]s)", "(%[1]s^2)", "(%[1]s^3)",
		"(%[1]s^-1)", "(%[1]s^0.7)", "(%[1]s^-0.3)", "sqrt(%[1]s)", "exp(%[1]s)", "log(%[1]s)", "sin(%[1]s)", "cos(%[1]s)", "abs(%[1]s)",
		"atan(%[1]s)", "tanh(%[1]s)", "max(%s,%s)", "min(%s,%s)", "sign(%[1]s)", "floor(3*%[1]s)", "asin(%[1]s)", "sinh(%[1]s)",
	}
	return fmt.Sprintf(forms[random.IntN(len(forms))], randomText(random, depth-1), randomText(random, random.IntN(depth)))
}

func forRandomFormulas(count int, check func(random *rand.Rand, text string, e *Expr)) {
	random := rand.New(rand.NewPCG(3, 4))
	for range count {
		text := randomText(random, 1+random.IntN(4))
		if e, err := (&Scope{Further: true}).Parse(text); err == nil {
			check(random, text, e)
		}
	}
}

func TestEvaluationsAgree(t *testing.T) {
	forRandomFormulas(2000, func(random *rand.Rand, text string, e *Expr) {
		if random.IntN(2) == 0 {
			e = e.DX()
		}
		x, half := float64(random.IntN(63)+1)/64, ball.Exact(0.5)
		want, curve := e.Ball(ball.Exact(x), half), e.AtY(exact.Half)
		for name, got := range map[string]ball.Ball{
			"wide ball": e.Ball(ball.Closed(x-0.1, x+0.01), ball.Closed(0.4, 0.5)),
			"exact":     curve.Exact(exact.FromFloat(x)).Ball(),
			"Taylor":    curve.Taylor(taylor.Variable(x-0x1p-12, x)).Range(),
			"float":     ball.Exact(curve.Float(x)).Widen(ball.AtMost(1e-9*want.Mag().Float() + 1e-9)),
		} {
			if disjoint(got, want) {
				t.Errorf("%s at %v: %s gives %v, want %v", text, x, name, got, want)
			}
		}
		if log := want.Abs().Log(); disjoint(e.LogAbs().Ball(ball.Exact(x), half), log) {
			t.Errorf("%s at %v: LogAbs misses %v", text, x, log)
		}
	})
}

func TestDerivativesObeyTheMeanValueTheorem(t *testing.T) {
	const step = 0x1p-16
	checked := 0
	forRandomFormulas(3000, func(random *rand.Rand, text string, e *Expr) {
		x, y := random.Float64(), random.Float64()
		xs, ys := ball.Closed(x, x+step), ball.Closed(y, y+step)
		for _, e := range []*Expr{e, e.DX()} {
			if !e.Ball(xs, ys).IsFinite() {
				return
			}
			rise := e.Ball(ball.Exact(x+step), ball.Exact(y+step)).Sub(e.Ball(ball.Exact(x), ball.Exact(y)))
			slope := e.DX().Ball(xs, ys).Add(e.DY().Ball(xs, ys))
			if checked++; disjoint(rise, slope.Mul(ball.Exact(step).Widen(ball.AtMost(1e-15)))) {
				t.Errorf("%s at (%v, %v): rise %v, slope %v", text, x, y, rise, slope)
			}
		}
	})
	if checked < 2000 {
		t.Errorf("only %d formulas were defined", checked)
	}
}

func TestKinksAndDomains(t *testing.T) {
	across := ball.Closed(0.25, 0.75)
	kinked := parse(t, "abs(x-1/2)")
	if slope := kinked.DX().Ball(across, across); !(slope.Lo().Float() <= -1 && slope.Hi().Float() >= 1) {
		t.Errorf("the slope at a kink is %v", slope)
	}
	for i, e := range []*Expr{
		kinked.DX().DX(), parse(t, "0*log(x-1/2)"), parse(t, "sqrt(x-1/2)^0"), parse(t, "sqrt((x-1/2)^3)"),
		parse(t, "sqrt(abs(x)*(x-1/2))"), parse(t, "abs(x-1/2)^-0.5"), parse(t, "abs(log(x-1/2))").DX(),
		unary(OpSign, parse(t, "log(x-1/2)")),
	} {
		if e.Ball(across, across).IsFinite() || e.Taylor(taylor.Variable(0.25, 0.75)).Range().IsFinite() || e.Exact(exact.FromFloat(0.5)).Defined() && i < 2 {
			t.Errorf("formula %d is defined across 1/2", i)
		}
	}
	if root := parse(t, "sqrt(abs(x-1/3))").Ball(across, across); !(root.Lo().Float() <= 0 && root.Hi().Float() >= math.Sqrt(0.75-1.0/3)) {
		t.Errorf("the root of an absolute value is %v", root)
	}
}

const curvedFibre = "((y - 1/2) + (y - 1/2)^2 / 4) * (1/2 - x)^(396/256) + 1/4"

func TestFramesMatchSingleFormulas(t *testing.T) {
	g := parse(t, curvedFibre)
	formulas := []*Expr{g, g.DX(), g.DY(), parse(t, "x"), parse(t, "2")}
	program := NewProgram(formulas...)
	var group sync.WaitGroup
	for i := range 4 {
		group.Go(func() {
			frame, x := program.NewFrame(), ball.Exact(float64(i)/10)
			frame.SetX(x)
			for j := range 100 {
				y := ball.Exact(float64(j) / 100)
				for k, got := range frame.Eval(y) {
					if want := formulas[k].Ball(x, y); got != want {
						t.Errorf("formula %d: %v, want %v", k, got, want)
					}
				}
			}
		})
	}
	group.Wait()
	frame := program.NewFrame()
	if n := testing.AllocsPerRun(10, func() { frame.SetX(ball.Exact(0.25)); frame.Eval(ball.Exact(0.5)) }); n > 0 {
		t.Errorf("%v allocations", n)
	}
}

func BenchmarkFrameEval(b *testing.B) {
	g := parse(b, "(y - 1/2) * (1/2 - x)^(396/256) + 1/4")
	frame := NewProgram(g, g.DY()).NewFrame()
	frame.SetX(ball.Closed(0.25, 0.26))
	for b.Loop() {
		frame.Eval(ball.Ball{Mid: 0.3, Rad: 0.001})
	}
}

func BenchmarkGerm(b *testing.B) {
	e := parse(b, curvedFibre).DY()
	for b.Loop() {
		e.Germ(exact.Half, -1, 0.001, ball.Ball{Mid: 0.3, Rad: 0.001})
	}
}
