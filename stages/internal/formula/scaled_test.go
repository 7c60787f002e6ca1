package formula

import (
	"math"
	"testing"

	"github.com/ergocert/ergocert/stages/internal/exact"
	"github.com/ergocert/ergocert/stages/internal/interval"
	"github.com/ergocert/ergocert/stages/internal/taylor"
)

func TestPartsMayOverflow(t *testing.T) {
	for text, want := range map[string]func(float64) float64{
		"x + 1/cosh(2000*x - 1000)^2":                   func(x float64) float64 { return x + 1 - math.Pow(math.Tanh(2000*x-1000), 2) },
		"exp(3000*x - 900)/(1 + exp(3000*x - 900))":     func(x float64) float64 { return (1 + math.Tanh(1500*x-450)) / 2 },
		"log(2*exp(1000*x) - exp(1000*x))/1000":         func(x float64) float64 { return x },
		"sqrt(abs(-exp(2000*x)))*exp(-999*x)":           math.Exp,
		"sin(min(exp(900*x), 2*exp(900*x))/exp(899*x))": func(x float64) float64 { return math.Sin(math.Exp(x)) },
	} {
		e := parse(t, text)
		frame := NewProgram(e).NewFrame()
		for x := 0.003; x < 1; x += 0.0497 {
			at := interval.Point(x)
			frame.SetX(at)
			for name, got := range map[string]interval.Interval{
				"float": interval.Point(e.Float(x, 0)), "interval": e.Interval(at, at), "frame": frame.Eval(at)[0], "model": e.Taylor(taylor.Variable(x, x)).Range(),
			} {
				if !(got.Shift(-want(x)).Mag() < 1e-10) {
					t.Errorf("%s at %v: the %s is %v, want %v", text, x, name, got, want(x))
				}
			}
		}
	}
}

func TestGermsOfFlatFunctions(t *testing.T) {
	for text, limit := range map[string]int64{"exp(-1/x)/x^9": 0, "1/(1 + exp(1/x))": 0, "exp(1/x)/(3 + exp(1/x))": 1} {
		g, ok := parse(t, text).Germ(exact.Int(0), 1, 0x1p-11, interval.Interval{})
		if !ok || !(g.Power.Enclosure().Lo > 0) || !g.Constant.Sub(exact.Int(limit)).IsZero() {
			t.Errorf("%s has the germ %v, %t", text, g, ok)
		}
	}
}
