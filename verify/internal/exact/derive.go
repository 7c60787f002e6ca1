package exact

import "github.com/ergocert/ergocert/verify/internal/ball"

// Only runs with ranges or a response need this file (Lemma U1).

// Parameter is Unknown for a number that is free: it depends on no other one.
func Parameter(enclosure ball.Ball) Number {
	a := newAtom(parameterLetter, enclosure)
	a.kind = free
	return a.number()
}

// HasParameter reports whether the canonical form of a holds a Parameter.
func (a Number) HasParameter() bool { return a.holds(parameterLetter) }

// Derivative returns the derivative of a by a Parameter. If it is defined, a is continuously differentiable in all parameters.
// Any other Unknown may depend on them in any way, so it has no derivative.
func (a Number) Derivative(by Number) Number {
	if !a.Defined() {
		return Number{}
	}
	total := Int(0)
	for _, t := range a.terms {
		for i, f := range t.factors {
			if change := f.derivative(by); !change.IsZero() {
				total = total.Add(t.without(i).Mul(change))
			}
		}
	}
	return total
}

// derivative is p·b^(p−1)·b′ + bᵖ·log b·p′, for the factor bᵖ.
func (f factor) derivative(by Number) Number {
	total := Int(0)
	if change := f.base.derivative(by); !change.IsZero() {
		total = f.exponent.Mul(f.base.to(f.exponent.Sub(one))).Mul(change)
	}
	if change := f.exponent.Derivative(by); !change.IsZero() {
		total = total.Add(f.base.to(f.exponent).Mul(f.base.to(one).Log()).Mul(change))
	}
	return total
}

func (a *atom) derivative(by Number) Number {
	switch {
	case a.kind == free && a.number().text == by.text:
		return one
	case a.kind == free || a == pi || a == euler:
		return Int(0)
	case a.value == nil:
		return Number{}
	}
	inner := a.value.Derivative(by)
	if inner.IsZero() {
		return inner
	}
	switch a.function {
	case "":
		return inner
	case "log":
		return inner.Div(*a.value)
	case "sin":
		return inner.Mul(a.value.Cos())
	case "cos":
		return inner.Mul(a.value.Sin()).Neg()
	case "atan":
		return inner.Div(one.Add(a.value.powInt(2)))
	}
	return Number{} // abs, of a number that may change its sign
}

// Fixed returns a with a value in the place of the Parameter p. The value must lie in the enclosure of p.
func (a Number) Fixed(p, value Number) Number {
	if !a.HasParameter() {
		return a
	}
	total := Int(0)
	for _, t := range a.terms {
		part := FromRat(t.coefficient)
		for _, f := range t.factors {
			part = part.Mul(f.base.fixed(p, value).Pow(f.exponent.Fixed(p, value)))
		}
		total = total.Add(part)
	}
	return total
}

func (a *atom) fixed(p, value Number) Number {
	switch {
	case a.kind == free && a.number().text == p.text:
		return value
	case a.value == nil:
		return a.number()
	}
	return map[string]func(Number) Number{
		"": func(inner Number) Number { return inner }, "log": Number.Log, "sin": Number.Sin, "cos": Number.Cos, "atan": Number.Atan, "abs": Number.Abs,
	}[a.function](a.value.Fixed(p, value))
}
