package formula

import "slices"

// Factors returns the factors of e that contain x, divisors included. Where e is defined and is 0, so is one of these or a
// constant factor.
func (e *Expr) Factors() (factors []*Expr) {
	steps := e.Steps()
	isFactor := make([]bool, len(steps))
	isFactor[len(steps)-1] = true
	for i, step := range slices.Backward(steps) {
		switch op := step.Op; {
		case !isFactor[i] || !step.Formula.HasX() || step.Function() == "exp":
		case op == OpMul || op == OpDiv:
			isFactor[step.A], isFactor[step.B] = true, true
		case op == OpNeg || op == OpPowInt || op == OpPow:
			isFactor[step.A] = true
		default:
			factors = append(factors, step.Formula)
		}
	}
	slices.Reverse(factors)
	return factors
}
