package exact_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/ergocert/ergocert/verify/internal/ball"
	"github.com/ergocert/ergocert/verify/internal/exact"
	"github.com/ergocert/ergocert/verify/internal/formula"
)

func read(text string) (exact.Number, error) {
	e, err := new(formula.Scope).Parse(text)
	if err != nil {
		return exact.Number{}, err
	}
	return e.Value(), nil
}

func number(t *testing.T, text string) exact.Number {
	t.Helper()
	a, err := read(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	return a
}

func TestTiesAreDecided(t *testing.T) {
	for _, identity := range []string{
		"0.1 = 1/10", "1e400/1e399 = 10", "0^(51/64) = 0", "0^pi = 0", "0^0 = 1", "1^pi = 1", "(-2)^3 = -8",
		"(-1)^(2^40+1) = -1", "(-1)^(2^40) = 1", "2^0.7*(1/2)^0.7 = 1", "2^sqrt(2)*(1/2)^sqrt(2) = 1",
		"sqrt(1/4) = 1/2", "sqrt(2)^2 = 2", "sqrt(6) = sqrt(2)*sqrt(3)", "8^(2/3) = 4", "sqrt(65521^2) = 65521",
		"1/((1+sqrt(5))/2) = (sqrt(5)-1)/2", "((1+sqrt(5))/2)^2 = (3+sqrt(5))/2", "sqrt(1+pi)^2 = 1+pi",
		"(1-1/pi)/(1-1/pi) = 1", "(1+pi)*(3/(2+2*pi)) = 3/2", "(1-pi)/(pi-1) = -1", "cos(2)/cos(2) = 1",
		"sin(pi/6) = 1/2", "cos(pi/4) = sqrt(1/2)", "sin(-2*pi/3) = -sqrt(3)/2", "cos(7*pi) = -1", "sin(8*pi) = 0",
		"exp(0) = 1", "log(1) = 0", "log(exp(pi+1)) = pi+1", "exp(log(3)) = 3", "exp(2*log(1+pi)) = (1+pi)^2",
		"log(4)/log(2) = 2", "exp(1/2)^2 = exp(1)", "abs(1-pi) = pi-1", "abs(0) = 0", "sqrt(cos(2)^2)^2 = cos(2)^2",
		"pi/(pi-1) - 1/(pi-1) = 1", "1/(1+pi) + 1/(pi-1) = 2*pi/(pi^2-1)", "1/(1+pi)^2*pi + 1/(1+pi)^2 = 1/(1+pi)",
	} {
		left, right, _ := strings.Cut(identity, "=")
		if a, b := number(t, left), number(t, right); !a.Sub(b).IsZero() {
			t.Errorf("%s: the sides are %v and %v", identity, a, b)
		}
	}
}

// Each argument overflows while it is being simplified.
func TestAnOverflowIsNoTie(t *testing.T) {
	const huge = "(exp(400) + 1/(exp(400) + 1/(1 + pi)))"
	for _, text := range []string{"sin" + huge, "cos" + huge, "exp(-" + huge + ")", "log" + huge, "sqrt" + huge, "sin(10^308*(1 - pi/2 + sin(1)))"} {
		if r, rational := number(t, text).Rat(); rational {
			t.Errorf("%s is taken for %v", text, r)
		}
	}
}

func TestOrder(t *testing.T) {
	for _, c := range []struct {
		a, b    string
		sign    int
		decided bool
	}{
		{"1/3", "1/3 + 1e-400", -1, true},
		{"pi", "355/113", -1, true},
		{"sqrt(2) + 1e-100", "sqrt(2)", 1, true},
		{"sqrt(cos(2)^2)", "cos(2)", 1, true},
		{"cos(2) + 2*sin(1)^2", "1", 0, false},
		{"pi", "3.14159265358979323846264338", 0, false},
		{"cos(2) + 2*sin(1)^2", "1 + 3e-16", 0, false},
		{"cos(2) + 2*sin(1)^2", "1 - 3e-16", 0, false},
		{"1/(sqrt(cos(2)^2) - cos(2))", "1", 1, true},
		{"pi/(pi-1) - (1+1e-40)/(pi-1)", "1", 0, false},
		{"pi/(pi-1) - 1/(pi-1+1e-40)", "1", 0, false},
		{"sin(pi/8)", "0", 1, true},
		{"sin(pi/18)", "1/2", -1, true},
	} {
		if sign, decided := exact.Compare(number(t, c.a), number(t, c.b)); sign != c.sign || decided != c.decided {
			t.Errorf("Compare(%s, %s) = %d, %t", c.a, c.b, sign, decided)
		}
	}
}

func TestUndefinedSpreads(t *testing.T) {
	for _, text := range []string{
		"1/0", "0^-1", "0^-0.5", "log(0)", "log(-1)", "sqrt(-1)", "(-8)^(1/3)", "9^9^9^9", "exp(1000)",
		"1/(cos(2) + 2*sin(1)^2 - 1)", "0^(cos(2) + 2*sin(1)^2 - 1)",
	} {
		if a, err := read(text); err == nil {
			t.Errorf("%s = %v", text, a)
		}
	}
	var undefined exact.Number
	zero := exact.Int(0)
	for i, a := range []exact.Number{
		undefined.Mul(zero), zero.Mul(undefined), zero.Add(undefined), undefined.Sub(undefined), undefined.Pow(zero),
		exact.Int(1).Pow(undefined), undefined.Abs(), undefined.Exp(), undefined.Log(), undefined.Sin(), undefined.Cos(),
		exact.FromFloat(math.NaN()), exact.Unknown(ball.Undefined()),
	} {
		if _, decided := a.Sign(); a.Defined() || decided || a.Ball().IsFinite() {
			t.Errorf("case %d is %v", i, a)
		}
	}
}

func TestUnknownsAreDistinct(t *testing.T) {
	a, b := exact.Unknown(ball.Closed(1, 2)), exact.Unknown(ball.Closed(1, 2))
	if _, decided := exact.Compare(a, b); decided {
		t.Error("two unknown numbers were ordered")
	}
	if !a.Add(b).Sub(a).Sub(b).IsZero() {
		t.Error("an unknown number does not cancel itself")
	}
}

func TestSizeStaysBounded(t *testing.T) {
	a, b := number(t, "1 + 1e-30"), number(t, "pi/4 + sqrt(2)/9")
	for range 100 {
		a, b = a.Mul(a).Pow(exact.Half).Mul(number(t, "1 + 1e-30")), b.Sin().Add(b.Cos()).Mul(exact.Half)
		if len(a.String())+len(b.String()) > 10000 || !a.Defined() || !b.Defined() {
			t.Fatalf("lengths %d and %d", len(a.String()), len(b.String()))
		}
	}
}

// Every rewriting must be an identity: the enclosure of a result must meet the
// ball arithmetic on its operands, and so must that of a difference.
func TestRandomOperationsAgreeWithBalls(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 400 {
		pool := []exact.Number{exact.Pi, exact.Half, exact.Int(-1), exact.Int(2), exact.FromRat(big.NewRat(random.Int64N(25)-12, 12))}
		for range 14 {
			a, b := pool[random.IntN(len(pool))], pool[random.IntN(len(pool))]
			x, y := a.Ball(), b.Ball()
			got, want := []func() (exact.Number, ball.Ball){
				func() (exact.Number, ball.Ball) { return a.Add(b), x.Add(y) },
				func() (exact.Number, ball.Ball) { return a.Sub(b), x.Sub(y) },
				func() (exact.Number, ball.Ball) { return a.Mul(b), x.Mul(y) },
				func() (exact.Number, ball.Ball) { return a.Div(b), x.Div(y) },
				func() (exact.Number, ball.Ball) { return a.Pow(b), exact.PowBall(x, b) },
				func() (exact.Number, ball.Ball) { return a.Mul(exact.Pi).Sin(), x.Mul(ball.Pi).Sin() },
				func() (exact.Number, ball.Ball) { return a.Mul(exact.Pi).Cos(), x.Mul(ball.Pi).Cos() },
				func() (exact.Number, ball.Ball) { return a.Exp(), x.Exp() },
				func() (exact.Number, ball.Ball) { return a.Log(), x.Log() },
				func() (exact.Number, ball.Ball) { return a.Abs(), x.Abs() },
			}[random.IntN(10)]()
			if !got.Defined() || !want.IsFinite() || want.Mag().Float() > 1e6 {
				continue
			}
			// Adding a wide unknown and taking it off leaves the enclosure of the form alone.
			wide := exact.Unknown(ball.Closed(-1e9, 1e9))
			if form := got.Add(wide).Sub(wide).Ball(); !form.Sub(want).HasZero() || !got.Ball().Sub(want).HasZero() {
				t.Fatalf("from %v and %v: %v is %v, want %v", a, b, got, form, want)
			}
			pool = append(pool, got)
		}
	}
}

func TestEachLimitGivesUp(t *testing.T) {
	many, long, nested := exact.Int(0), exact.Int(0), exact.Half
	for n := range int64(70) {
		many = many.Add(exact.Int(n + 1).Sin())
	}
	for n := range int64(20) {
		long = long.Add(exact.Int(n + 1).Sin().Mul(number(t, "1 + 1e-200")))
	}
	for range 600 {
		nested = nested.Cos()
	}
	for name, a := range map[string]exact.Number{"bits": number(t, "(1 + 1e-310)^4"), "terms": many, "text": long, "nesting": nested} {
		if !strings.Contains(a.String(), "*u") || !a.Ball().IsFinite() {
			t.Errorf("%s: %.50v is not known by its enclosure alone", name, a)
		}
	}
}

func TestNonNegativeByForm(t *testing.T) {
	b := exact.Parameter(ball.Closed(-0.1, 0.1))
	scope := formula.Scope{Parameter: func(string) (exact.Number, error) { return b, nil }}
	for text, want := range map[string]bool{
		"0": true, "b^2": true, "pi*b^4 + b^2": true, "-1": false, "b": false, "b^3": false, "-b^2": false, "b^2 - 1e-30": false, "cos(2)*b^2": false,
	} {
		if e, err := scope.Parse(text); err != nil || e.Value().NonNegative() != want {
			t.Errorf("%s: want %t, %v", text, want, err)
		}
	}
	if new(exact.Number).NonNegative() {
		t.Error("an undefined number is not negative")
	}
}

// The exponents of x² and y² overflow. They must not pass for equal, and cancel.
func TestPowersWhoseExponentsOverflowDoNotCancel(t *testing.T) {
	x, y := number(t, "exp(-1e308*sqrt(2))"), number(t, "exp(-1.1e308*sqrt(2))")
	if difference := x.Sub(y).Mul(x.Add(y)); difference.IsZero() {
		t.Errorf("%v and %v have equal squares", x, y)
	}
}

// The order of the terms decides the last bits of an enclosure, which a run stores.
func TestTheOrderOfTermsDoesNotDependOnWhichWasMadeFirst(t *testing.T) {
	first, second := ball.Closed(1, 2), ball.Closed(3, 5)
	leads := func(a, b exact.Number) bool { return strings.HasPrefix(a.Add(b).String(), a.String()) }
	early, other := exact.Unknown(first), exact.Unknown(second)
	for range 2000 {
		exact.Unknown(first)
	}
	if late := exact.Unknown(first); leads(early, other) != leads(late, other) || len(early.String()) != len(late.String()) {
		t.Errorf("%v and %v stand differently beside %v", early, late, other)
	}
}
