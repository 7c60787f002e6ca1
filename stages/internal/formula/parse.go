package formula

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/ergocert/ergocert/stages/internal/exact"
)

// The limits on a formula.
const (
	MaxLength   = 4096
	maxDepth    = 64
	maxDigits   = 400
	maxExponent = 400

	leastConstant = 32 // the bytes that any constant counts as
)

var (
	numberToken = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)(?:[eE]([+-]?\d+))?`)
	nameToken   = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*`)
)

// Scope says which variables a formula may use, and gives the value of any other name but pi.
type Scope struct {
	X, Y   bool
	Lookup func(name string) (exact.Number, error)
	// Map returns the formula that the word T or T' stands for, or nil if the word is to be read as a name. It may be nil.
	Map func(word string) *Expr
}

// Shape describes a formula as it is written, before anything is simplified.
type Shape struct {
	HasY, AffineInY bool
	Constants       int // the bytes that its constants count towards the format's limit
}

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
	shape Shape
	err   error
}

// Parse reads a formula in the grammar of docs/format.md.
func Parse(text string, scope Scope) (*Expr, Shape, error) {
	if len(text) > MaxLength {
		return nil, Shape{}, fmt.Errorf("the formula is longer than %d bytes", MaxLength)
	}
	p := &parser{rest: text, scope: scope}
	result := p.sum()
	if p.skipBlanks(); p.rest != "" {
		p.unexpected()
	}
	if p.err != nil {
		return nil, Shape{}, p.err
	}
	p.shape.HasY, p.shape.AffineInY = result.written > 0, result.written <= 1
	return result.Expr, p.shape, nil
}

func (p *parser) fail(err error) parsed {
	if p.err == nil {
		p.err, p.rest = err, ""
	}
	return parsed{Expr: one}
}

func (p *parser) unexpected() parsed { return p.fail(unexpected(p.rest)) }

func (p *parser) skipBlanks() { p.rest = strings.TrimLeft(p.rest, " \t") }

func (p *parser) accept(token string) (found bool) {
	p.skipBlanks()
	p.rest, found = strings.CutPrefix(p.rest, token)
	return found
}

// checked counts a constant, and refuses one that has no value.
func (p *parser) checked(e *Expr, written degree) parsed {
	if !e.isConstant() {
		return parsed{e, written}
	}
	if !e.value.Enclosure().IsFinite() {
		return p.fail(errors.New("a constant is undefined or too large: look for a division by zero, or a number outside the domain of a power or a function"))
	}
	p.shape.Constants += max(len(e.value.String()), leastConstant)
	return parsed{e, written}
}

// chain reads operands joined by two operators of equal rank.
func (p *parser) chain(operand func() parsed, tokens [2]string, ops [2]Op) parsed {
	left := operand()
	for {
		which := slices.IndexFunc(tokens[:], p.accept)
		if which < 0 {
			return left
		}
		right := operand()
		if ops[which] == OpDiv && right.IsZero() {
			return p.fail(errors.New("a division by zero is undefined"))
		}
		left = p.checked(binary(ops[which], left.Expr, right.Expr), combine(ops[which], left.written, right.written))
	}
}

func (p *parser) sum() parsed {
	return p.chain(p.product, [2]string{"+", "-"}, [2]Op{OpAdd, OpSub})
}

func (p *parser) product() parsed {
	return p.chain(p.unary, [2]string{"*", "/"}, [2]Op{OpMul, OpDiv})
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
		return p.checked(Neg(operand.Expr), operand.written)
	}
	base := p.atom()
	if !p.accept("^") {
		return base
	}
	exponent := p.unary()
	written := combine(OpPow, base.written, exponent.written)
	if exponent.isConstant() {
		return p.checked(power(base.Expr, exponent.value), written)
	}
	return parsed{call("exp", binary(OpMul, exponent.Expr, p.checked(Log(base.Expr), 0).Expr)), written}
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
	if name == "T" && p.scope.Map != nil {
		rest, primed := strings.CutPrefix(p.rest, "'")
		if e := p.scope.Map(name + p.rest[:len(p.rest)-len(rest)]); e != nil {
			if p.rest = rest; primed && strings.HasPrefix(rest, "'") {
				return p.fail(errors.New("an observable may contain T and T', but no higher derivative"))
			}
			return parsed{Expr: e}
		}
	}
	if IsFunction(name) && p.accept("(") {
		return p.call(name)
	}
	return p.name(name)
}

// call reads the arguments of a function and the parenthesis that closes them.
func (p *parser) call(name string) parsed {
	function := vocabulary[name]
	var first parsed
	if function.arguments == 2 {
		if first = p.sum(); !p.accept(",") {
			return p.fail(fmt.Errorf("%s takes two arguments, as in %s(x, 1/2)", name, name))
		}
	}
	last := p.closed()
	return p.checked(function.build(cmp.Or(first.Expr, last.Expr), last.Expr), combine(OpCall, first.written, last.written))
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
		return p.checked(Constant(exact.Pi()), 0)
	case name == "x" && p.scope.X:
		return parsed{Expr: varX}
	case name == "y" && p.scope.Y:
		return parsed{varY, 1}
	case name == "x" || name == "y":
		return p.fail(&StrayVariableError{name})
	}
	value, err := exact.Number{}, fmt.Errorf("%w %q", ErrUnknownName, name)
	if p.scope.Lookup != nil {
		value, err = p.scope.Lookup(name)
	}
	switch p.skipBlanks(); {
	case err == nil:
		return p.checked(Constant(value), 0)
	case errors.Is(err, ErrUnknownName) && IsFunction(name):
		err = missingArguments(name, p.rest)
	case errors.Is(err, ErrUnknownName) && strings.HasPrefix(p.rest, "("):
		err = unknownFunction(name)
	}
	return p.fail(err)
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
