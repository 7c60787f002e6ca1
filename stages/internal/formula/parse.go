package formula

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/ergocert/ergocert/stages/internal/exact"
)

// The limits on a formula.
const (
	maxLength   = 4096
	maxDepth    = 64
	maxDigits   = 400
	maxExponent = 400
)

// Functions are the names of the functions, in the order of their operations.
var Functions = []string{"sqrt", "exp", "log", "sin", "cos", "abs"}

var (
	numberToken = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)(?:[eE]([+-]?\d+))?`)
	nameToken   = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*`)
)

// Scope says which variables a formula may use, and gives the value of any other name but pi.
type Scope struct {
	X, Y   bool
	Lookup func(name string) (exact.Number, error)
}

// Shape is how a formula depends on y as it is written, before anything is simplified.
type Shape struct{ HasY, AffineInY bool }

// parsed is a formula with its degree in y as written.
type parsed struct {
	*Expr
	written degree
}

// parser reads by recursive descent. After its first error it reads nothing more.
type parser struct {
	rest  string
	scope Scope
	depth int
	err   error
}

// Parse reads a formula in the grammar of docs/format.md.
func Parse(text string, scope Scope) (*Expr, Shape, error) {
	if len(text) > maxLength {
		return nil, Shape{}, fmt.Errorf("the formula is longer than %d bytes", maxLength)
	}
	p := &parser{rest: text, scope: scope}
	result := p.sum()
	if p.skipBlanks(); p.rest != "" {
		p.unexpected()
	}
	if p.err != nil {
		return nil, Shape{}, p.err
	}
	return result.Expr, Shape{result.written > 0, result.written <= 1}, nil
}

func (p *parser) fail(err error) parsed {
	if p.err == nil {
		p.err, p.rest = err, ""
	}
	return parsed{Expr: one}
}

// unexpected explains why the rest of the text cannot follow a complete operand.
func (p *parser) unexpected() parsed {
	switch r, _ := utf8.DecodeRuneInString(p.rest); {
	case p.rest == "":
		return p.fail(errors.New(`a ")" is missing`))
	case r == ',':
		return p.fail(errors.New(`a comma cannot stand in a formula; write a decimal point, as in 0.5, not a decimal comma`))
	case r == '%' || nameToken.FindString(p.rest) == "mod":
		return p.fail(errors.New(`a formula has no remainder; to take T modulo 1, put mod1 = true on a line of its own`))
	case r == '|':
		return p.fail(errors.New(`write abs(x) for |x|`))
	case strings.ContainsRune("[{", r):
		return p.fail(fmt.Errorf("unexpected %q; only round brackets group a formula", r))
	case r == '(' || nameToken.MatchString(p.rest) || numberToken.MatchString(p.rest):
		return p.fail(fmt.Errorf(`an operator is missing before %.20q; write a product with "*", as in 2*x`, p.rest))
	default:
		return p.fail(fmt.Errorf("unexpected %q", r))
	}
}

func (p *parser) skipBlanks() { p.rest = strings.TrimLeft(p.rest, " \t") }

func (p *parser) accept(token string) (found bool) {
	p.skipBlanks()
	p.rest, found = strings.CutPrefix(p.rest, token)
	return found
}

// checked refuses a constant that has no value.
func (p *parser) checked(e *Expr, written degree) parsed {
	if e.isConstant() && !e.value.Enclosure().IsFinite() {
		return p.fail(errors.New("a constant is undefined or too large: look for a division by zero, or a negative number under a power, sqrt or log"))
	}
	return parsed{e, written}
}

// chain reads operands joined by two operators of equal rank.
func (p *parser) chain(operand func() parsed, tokens [2]string, ops [2]operation) parsed {
	left := operand()
	for {
		which := slices.IndexFunc(tokens[:], p.accept)
		if which < 0 {
			return left
		}
		right := operand()
		if ops[which] == opDiv && right.IsZero() {
			return p.fail(errors.New("a division by zero is undefined"))
		}
		result := binary(ops[which], left.Expr, right.Expr)
		if result.IsZero() { // 0·e has no value where e has none
			result = node(ops[which], left.Expr, right.Expr, exact.Number{})
		}
		left = p.checked(result, combine(ops[which], left.written, right.written))
	}
}

func (p *parser) sum() parsed {
	return p.chain(p.product, [2]string{"+", "-"}, [2]operation{opAdd, opSub})
}

func (p *parser) product() parsed {
	return p.chain(p.unary, [2]string{"*", "/"}, [2]operation{opMul, opDiv})
}

func (p *parser) unary() parsed {
	if p.depth++; p.depth > maxDepth {
		return p.fail(fmt.Errorf("the formula is nested more than %d deep", maxDepth))
	}
	defer func() { p.depth-- }()
	if p.accept("+") {
		return p.unary()
	}
	if p.accept("-") {
		operand := p.unary()
		return parsed{Neg(operand.Expr), operand.written}
	}
	base := p.atom()
	if !p.accept("^") {
		return base
	}
	exponent := p.unary()
	written := combine(opPow, base.written, exponent.written)
	if exponent.isConstant() {
		return p.checked(power(base.Expr, exponent.value), written)
	}
	return parsed{unary(opExp, Mul(exponent.Expr, p.checked(Log(base.Expr), 0).Expr)), written}
}

func (p *parser) atom() parsed {
	if p.accept("(") {
		return p.closed()
	}
	if match := numberToken.FindStringSubmatch(p.rest); match != nil {
		return p.number(match[0], match[1], match[2])
	}
	name := nameToken.FindString(p.rest)
	switch {
	case p.rest == "":
		return p.fail(errors.New("the formula ends where a number or a name should follow"))
	case name == "":
		return p.unexpected()
	}
	p.rest = p.rest[len(name):]
	if function := slices.Index(Functions, name); function >= 0 {
		if !p.accept("(") {
			return p.fail(fmt.Errorf("%s needs its argument in parentheses, as in %s(x)", name, name))
		}
		argument, op := p.closed(), opSqrt+operation(function)
		return p.checked(unary(op, argument.Expr), combine(op, argument.written, 0))
	}
	return p.name(name)
}

// closed reads a sum and the parenthesis that closes it.
func (p *parser) closed() parsed {
	inner := p.sum()
	if !p.accept(")") {
		return p.unexpected()
	}
	return inner
}

func (p *parser) name(name string) parsed {
	switch {
	case name == "pi":
		return parsed{Expr: Constant(exact.Pi())}
	case name == "x" && p.scope.X:
		return parsed{Expr: varX}
	case name == "y" && p.scope.Y:
		return parsed{varY, 1}
	case name == "x" || name == "y":
		return p.fail(fmt.Errorf("the variable %s cannot appear here", name))
	case p.scope.Lookup == nil:
		return p.fail(fmt.Errorf("unknown name %q", name))
	}
	value, err := p.scope.Lookup(name)
	if err != nil {
		return p.fail(err)
	}
	return parsed{Expr: Constant(value)}
}

func (p *parser) number(token, mantissa, exponent string) parsed {
	p.rest = p.rest[len(token):]
	if len(strings.Replace(mantissa, ".", "", 1)) > maxDigits {
		return p.fail(fmt.Errorf("a number has more than %d digits", maxDigits))
	}
	if scale, err := strconv.Atoi(exponent); exponent != "" && (err != nil || scale > maxExponent || scale < -maxExponent) {
		return p.fail(fmt.Errorf("the exponent of %.30s lies outside ±%d", token, maxExponent))
	}
	value, ok := new(big.Rat).SetString(token)
	if !ok {
		return p.fail(fmt.Errorf("%.30q is not a number", token))
	}
	return p.checked(Constant(exact.FromRat(value)), 0)
}
