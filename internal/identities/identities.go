// Package identities draws true identities between constants, as formulas, for tests. The stages and the verifier are each
// held to the same ones, so that they decide the same ties.
package identities

import (
	"math/rand/v2"
	"strings"
)

// Identity says that Left = Right. Near is Left with one constant moved by 10⁻³⁰, and so differs from Right.
type Identity struct{ Left, Right, Near string }

// Range is the interval that the name p stands for, in the identities.
var Range = [2]float64{0.3999, 0.4001}

// forms hold for all A and B in (0,1). In Near, the a is moved; otherwise it is A.
var forms = []string{
	// Roots.
	"sqrt(a + B)^2 = A + B", "((a + B)^(1/3))^3 = A + B", "((a + 2)^(2/7))^(7/2) = A + 2", "(a + B)^(3/2) = (A + B)*sqrt(A + B)",
	"sqrt((a + 1)^2) = A + 1", "sqrt((a - 1)^2) = 1 - A", "((a + 1)^3)^(1/3) = A + 1", "((a + 1)^5)^(1/5) = A + 1",
	"sqrt(a + 1)*sqrt(B + 2) = sqrt((A + 1)*(B + 2))", "((a + 1)^B)^(1/B) = A + 1", "(a^(1 - B))^(1/(1 - B)) = A",
	"1/(sqrt(a + 1) + 1) = (sqrt(A + 1) - 1)/A",
	"log(sqrt((a + 1)^2)) = log((A + 1)^2)/2", "sqrt((a + 1)^2)*((A + 1)^2)^pi = ((A + 1)^2)^(1/2 + pi)",
	// Inverse functions, in both orders.
	"tan(atan(a)) = A", "tan(atan(a - 2)) = A - 2", "atan(tan(a)) = A", "atan(tan(a + 2)) = A + 2 - pi", "atan(1/tan(a)) = pi/2 - A",
	"sin(asin(a)) = A", "sin(asin(-a)) = -A", "asin(sin(a)) = A", "asin(sin(-a)) = -A", "asin(sin(a + 2)) = pi - A - 2",
	"cos(acos(a)) = A", "acos(cos(a)) = A", "acos(cos(a + 2)) = A + 2", "acos(cos(-a)) = A", "asin(cos(a)) = pi/2 - A",
	"asin(sqrt(sin(a)^2)) = A", "cos(asin(a)) = sqrt(1 - A^2)", "sin(atan(a)) = A/sqrt(1 + A^2)", "tan(2*atan(a)) = 2*A/(1 - A^2)",
	"exp(log(a + B)) = A + B", "log(exp(a + B)) = A + B", "exp(log(a + 1)/B) = (A + 1)^(1/B)", "log((a + 1)^B) = B*log(A + 1)",
	"2^(log(a + 1)/log(2)) = A + 1", "log((1 + tanh(a))/(1 - tanh(a))) = 2*A", "tanh(log((1 + a)/(1 - A))/2) = A",
	"log(sinh(a) + sqrt(sinh(A)^2 + 1)) = A", "sinh(log(a + sqrt(A^2 + 1))) = A",
	// Symmetries.
	"sin(a)^2 + cos(A)^2 = 1", "sin(pi - a) = sin(A)", "cos(pi/2 + a) = -sin(A)", "sin(pi*a/3) = cos(pi*(1/2 - A/3))",
	// The point A of the interval [−B, pi], after rescaling to [0,1] and back.
	"log(-B + (pi + B)*((a + B)/(pi + B))) = log(A)", "atan(-2*B + (2*pi + 2*B)*((a + B)/(pi + B))) = atan(2*A)",
	"sin(-B*pi + (pi*(pi + B))*((a + B)/(pi + B))) = sin(pi*A)",
}

var constants = []string{"2/5", "1/7", "p", "1 - p", "1/pi", "sqrt(2) - 1", "(sqrt(5) - 1)/2", "2^(-1/3)", "exp(-1/2)", "pi - 3", "log(2)", "sqrt(pi - 3)", "pi/8", "pi/12", "2 - sqrt(3)"}

// Draw returns each form, rounds times over, with constants that a fixed seed chooses.
func Draw(rounds int) (drawn []Identity) {
	random := rand.New(rand.NewPCG(1, 2))
	for range rounds {
		for _, form := range forms {
			a, b := "("+constants[random.IntN(len(constants))]+")", "("+constants[random.IntN(len(constants))]+")"
			with := func(text, moved string) string {
				return strings.NewReplacer("atan", "atan", "tan", "tan", "asin", "asin", "acos", "acos", "a", moved, "A", a, "B", b).Replace(text)
			}
			left, right, _ := strings.Cut(form, " = ")
			drawn = append(drawn, Identity{with(left, a), with(right, a), with(left, "("+a+" + 1e-30)")})
		}
	}
	return drawn
}
