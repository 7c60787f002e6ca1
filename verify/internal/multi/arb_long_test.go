//go:build long

package multi

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
)

// arbOperation is one of ours, with the name of the same in testdata/arb.c.
type arbOperation struct {
	name, inArb string
	apply       func(a, b Model) Model
	positive    bool     // the first operand must be
	constant    *big.Rat // if not nil, Arb's second operand
}

func unary(f func(Model) Model) func(a, _ Model) Model {
	return func(a, _ Model) Model { return f(a) }
}

var arbOperations = []arbOperation{
	{inArb: "neg", apply: unary(Model.Neg)},
	{inArb: "add", apply: Model.Add},
	{inArb: "sub", apply: Model.Sub},
	{inArb: "mul", apply: Model.Mul},
	{inArb: "div", apply: Model.Div},
	{inArb: "pow", apply: Model.Pow, positive: true},
	{inArb: "exp", apply: unary(Model.Exp)},
	{inArb: "log", apply: unary(Model.Log), positive: true},
	{inArb: "sin", apply: func(a, _ Model) Model { sin, _ := a.SinCos(); return sin }},
	{inArb: "cos", apply: func(a, _ Model) Model { _, cos := a.SinCos(); return cos }},
	{inArb: "atan", apply: unary(Model.Atan)},
	{inArb: "tanh", apply: unary(Model.Tanh)},
	{inArb: "pi", apply: func(a, _ Model) Model { return a.precision.Pi() }},
	{inArb: "compose", apply: func(a, b Model) Model { return a.Compose(b, 0) }},
	{inArb: "slope", apply: unary(Model.Slope)},
	{inArb: "mean", apply: unary(Model.Mean)},
	{inArb: "left", apply: func(a, _ Model) Model { left, _ := a.Ends(); return left }},
	{inArb: "right", apply: func(a, _ Model) Model { _, right := a.Ends(); return right }},
	{name: "seventh power", inArb: "pow", apply: func(a, _ Model) Model { return a.PowInt(7) }, constant: big.NewRat(7, 1)},
	{name: "inverse square", inArb: "pow", apply: func(a, _ Model) Model { return a.PowInt(-2) }, constant: big.NewRat(-2, 1)},
	{name: "ldexp", inArb: "div", apply: func(a, _ Model) Model { return a.Ldexp(-61) }, constant: big.NewRat(1<<61, 1)},
	{
		name: "fractional power", inArb: "pow", positive: true, constant: big.NewRat(64, 51),
		apply: func(a, _ Model) Model { return a.Pow(a.precision.Rat(big.NewRat(64, 51))) },
	},
}

// buildArb compiles the referee. Only outside CI may it be missing.
func buildArb(t *testing.T) string {
	t.Helper()
	program := filepath.Join(t.TempDir(), "arb")
	compiler := exec.CommandContext(t.Context(), cmp.Or(os.Getenv("CC"), "cc"), "-O1", "-o", program, "testdata/arb.c",
		"-lflint-arb", "-lflint", "-lmpfr", "-lgmp", "-lm")
	if output, err := compiler.CombinedOutput(); err != nil {
		stop := t.Skipf
		if os.Getenv("CI") != "" {
			stop = t.Fatalf
		}
		stop("this test needs a C compiler and Debian's libflint-arb-dev: %v\n%s", err, output)
	}
	return program
}

// arbCases is the input of the referee, and the radius that each of its answers must not exceed.
type arbCases struct {
	input  strings.Builder
	labels []string
	radii  []float64
}

func (c *arbCases) writeModel(rad float64, coefficients ...*big.Rat) {
	radius := new(big.Rat).SetFloat64(rad)
	fmt.Fprintf(&c.input, " %x/%x %d", radius.Num(), radius.Denom(), len(coefficients))
	for _, r := range coefficients {
		fmt.Fprintf(&c.input, " %x/%x", r.Num(), r.Denom())
	}
}

func (c *arbCases) add(label string, op arbOperation, a, b, result Model) {
	c.input.WriteString("\n" + op.inArb)
	c.writeModel(a.rad, plainOf(&a.mid)...)
	if op.constant != nil {
		c.writeModel(0, op.constant)
	} else {
		c.writeModel(b.rad, plainOf(&b.mid)...)
	}
	c.writeModel(0, plainOf(&result.mid)...)
	c.labels, c.radii = append(c.labels, label), append(c.radii, result.rad)
}

// misses returns the cases whose radius Arb shows to be too small.
func (c *arbCases) misses(t *testing.T, program string) (missed []string) {
	t.Helper()
	var complaint strings.Builder
	referee := exec.CommandContext(t.Context(), program)
	referee.Stdin, referee.Stderr = strings.NewReader(c.input.String()), &complaint
	output, err := referee.Output()
	answers := strings.Fields(string(output))
	if err != nil || len(answers) != len(c.radii) {
		t.Fatalf("Arb answered %d cases of %d: %v %s", len(answers), len(c.radii), err, &complaint)
	}
	for i, answer := range answers {
		if distance, err := strconv.ParseFloat(answer, 64); err != nil || !(distance <= c.radii[i]) {
			missed = append(missed, fmt.Sprintf("%s: off by %g, with a radius of %g", c.labels[i], distance, c.radii[i]))
		}
	}
	return missed
}

// arbOperand is a ball or a model that keeps away from 0, exact or with a radius.
func arbOperand(random *rand.Rand, p *Precision, terms int, size float64) Model {
	centre := size * (1 + random.Float64()) * float64(1-2*random.IntN(2))
	a := randomModel(random, p, terms, size/32, 1.0/16).Add(p.Float(centre))
	if rad := []float64{0, 0, 16 * p.epsilon, math.Sqrt(p.epsilon), 1e-3}[random.IntN(5)]; rad > 0 {
		return a.Widen(ball.AtMost(rad * size))
	}
	return a
}

func TestLongEveryOperationHoldsArbsValue(t *testing.T) {
	program, random := buildArb(t), rand.New(rand.NewPCG(9, 10))
	var cases arbCases
	for _, bits := range []int{MinBits, 116, 128, 256, 512, MaxBits} {
		p := New(bits)
		for _, op := range arbOperations {
			for trial, terms := range [][2]int{{1, 1}, {1, 1}, {1, 1}, {1, 1}, {1, 3}, {2, 2}, {7, 1}, {5, 9}, {bits / 8, 1}, {bits / 8, bits / 8}} {
				a := arbOperand(random, p, terms[0], []float64{0.01, 0.4, 1, 6}[random.IntN(4)])
				b := arbOperand(random, p, terms[1], []float64{0.01, 0.4, 1}[random.IntN(3)])
				if op.positive && a.Sign() < 0 {
					a = a.Neg()
				}
				label, result := fmt.Sprintf("%s at %d bits, trial %d", cmp.Or(op.name, op.inArb), bits, trial), op.apply(a, b)
				doubt := p.epsilon + a.rad/a.Mig().Float() + b.rad/b.Mig().Float()
				if !(result.Rad() <= 1e3*doubt*(1+result.Mid().Mag().Float())) {
					t.Fatalf("%s: the radius is %g", label, result.Rad())
				}
				cases.add(label, op, a, b, result)
			}
		}
	}
	for _, miss := range cases.misses(t, program) {
		t.Error(miss)
	}
}

func TestLongArbNoticesAnErrorInTheLastBits(t *testing.T) {
	var cases arbCases
	p := New(MaxBits)
	a := Line(p.Float(1), p.Float(1.0625))
	for _, op := range arbOperations {
		result := op.apply(a, a)
		cases.add(op.inArb, op, a, a, result.Add(p.Float(3*result.rad+p.epsilon)))
	}
	if missed := cases.misses(t, buildArb(t)); len(missed) != len(arbOperations) {
		t.Errorf("of %d false results, Arb refutes only %q", len(arbOperations), missed)
	}
}
