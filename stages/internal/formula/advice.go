package formula

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"
)

// ErrUnknownName is what a Scope's Lookup wraps for a name that nothing defines.
var ErrUnknownName = errors.New("unknown name")

// ErrRemainder is what an error wraps for mod, % and their like. What to write in their place depends on the formula's use.
var ErrRemainder = errors.New("a remainder cannot stand here")

// rewordings say how to write what other systems have a name for. None offers a different function.
var rewordings = map[string]string{
	"sine": `did you mean "sin"?`, "cosine": `did you mean "cos"?`, "tg": `did you mean "tan"?`, "sgn": `did you mean "sign"?`,
	"arcsin": `did you mean "asin"?`, "arccos": `did you mean "acos"?`, "arctan": `did you mean "atan"?`, "ln": `did you mean "log"?`,
	"fabs": `did you mean "abs"?`, "pow": "write a^b", "cbrt": "write x^(1/3)", "log2": "write log(x)/log(2)", "log10": "write log(x)/log(10)",
	"cot": "write cos(x)/sin(x)", "sec": "write 1/cos(x)", "csc": "write 1/sin(x)", "sinc": "write sin(x)/x or sin(pi*x)/(pi*x)",
	"coth": "write 1/tanh(x)", "sech": "write 1/cosh(x)", "ceil": "write -floor(-x)", "heaviside": "write (1 + sign(x))/2",
	"asinh": "write log(x + sqrt(x^2 + 1))", "acosh": "write log(x + sqrt(x^2 - 1))", "atanh": "write log((1 + x)/(1 - x))/2",
}

// unknownFunction explains a call of something that is not a function.
func unknownFunction(name string) error {
	lower := strings.ToLower(name)
	advice := rewordings[lower]
	switch {
	case lower == "mod" || lower == "fmod" || lower == "frac":
		return fmt.Errorf("unknown function %q: %w", name, ErrRemainder)
	case IsFunction(lower):
		advice = fmt.Sprintf("did you mean %q?", lower)
	case advice == "":
		advice = "the functions are " + strings.Join(slices.Sorted(maps.Keys(vocabulary)), ", ") + `, and a product needs "*"`
	}
	return fmt.Errorf("unknown function %q; %s", name, advice)
}

// missingArguments explains a function's name that is followed by rest, and not by "(".
func missingArguments(name, rest string) error {
	if strings.HasPrefix(rest, "^") {
		return fmt.Errorf("%s^ may be a power, an inverse or an iterate; write a power after the argument, as in %s(x)^2", name, name)
	}
	return fmt.Errorf("%s needs its argument in parentheses, as in %s(x)", name, name)
}

// unexpected explains why rest cannot follow a complete operand.
func unexpected(rest string) error {
	switch r, _ := utf8.DecodeRuneInString(rest); {
	case rest == "":
		return errors.New(`a ")" is missing`)
	case r == ',':
		return errors.New(`a comma stands only between the two arguments of min or max; write a decimal point, as in 0.5, not a decimal comma`)
	case r == '%' || nameToken.FindString(rest) == "mod":
		return ErrRemainder
	case strings.ContainsRune("[{", r):
		return fmt.Errorf("unexpected %q; only round brackets group a formula", r)
	case numberToken.MatchString(rest):
		return fmt.Errorf(`an operator is missing before %.20q; write a product as 3*1/2, a mixed fraction as (3 + 1/2), and a number without blanks`, rest)
	case r == '(' || nameToken.MatchString(rest):
		return fmt.Errorf(`an operator is missing before %.20q; write a product with "*", as in 2*x, and bracket one that divides or raises, as in 1/(2*x)`, rest)
	default:
		return fmt.Errorf("unexpected %q", r)
	}
}

// StrayVariableError is for x or y in a formula that cannot depend on it.
type StrayVariableError struct{ Name string }

func (e *StrayVariableError) Error() string { return "the variable " + e.Name + " cannot appear here" }
