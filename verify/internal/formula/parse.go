package formula

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"github.com/ergocert/ergocert/verify/internal/exact"
)

// The limits of the format.
const (
	maxLength   = 4096
	maxDepth    = 64
	maxDigits   = 400
	maxExponent = 400
)

// maxConstantText limits the total length of the constants that one Scope
// computes, and with it the time that exact arithmetic can take.
// Each constant counts for at least minConstantText.
const (
	maxConstantText = 1 << 21
	minConstantText = 32
)

var (
	numberToken = regexp.MustCompile(`^(\d+\.?\d*|\.\d+)(?:[eE]([+-]?\d+))?`)
	nameToken   = regexp.MustCompile(`^[A-Za-z_]\w*`)

	functions = map[string]Op{"sqrt": OpPow, "exp": OpExp, "log": OpLog, "sin": OpSin, "cos": OpCos, "abs": OpAbs}
	builtins  = map[string]*Expr{"x": varX, "y": varY, "pi": Constant(exact.Pi)}
)

// IsName reports whether text has the form of a name.
func IsName(text string) bool { return text != "" && nameToken.FindString(text) == text }

// IsReserved reports whether the grammar gives the name a meaning.
func IsReserved(name string) bool {
	_, function := functions[name]
	return function || builtins[name] != nil
}

// Scope reads the formulas of one problem. It is for one goroutine.
type Scope struct {
	// Parameter returns the value of a name that is not reserved. If it is nil,
	// there are no parameters.
	Parameter func(name string) (exact.Number, error)

	// Map returns the formula that the word T or T' stands for, or nil if the word is to be read as a name. It may be nil.
	Map func(word string) *Expr

	// Further admits the functions of format 2.
	Further bool

	constantText int
}

// Parse reads a formula in the grammar of docs/format.md.
func (s *Scope) Parse(text string) (*Expr, error) {
	if len(text) > maxLength {
		return nil, fmt.Errorf("the formula is longer than %d bytes", maxLength)
	}
	p := &parser{scope: s, rest: text}
	e := p.sum()
	if p.skipBlanks(); p.rest != "" {
		p.expected("an operator")
	}
	if p.err != nil {
		return nil, p.err
	}
	return e, nil
}

// parser descends through the grammar. After the first error it has no text
// left, so every rule returns at once.
type parser struct {
	scope *Scope
	rest  string
	depth int
	err   error
}

func (p *parser) fail(err error) *Expr {
	if p.err == nil {
		p.err, p.rest = err, ""
	}
	return zero
}

func (p *parser) expected(what string) *Expr {
	if p.rest == "" {
		return p.fail(fmt.Errorf("expected %s at the end of the formula", what))
	}
	return p.fail(fmt.Errorf("expected %s at %.20q", what, p.rest))
}

func (p *parser) skipBlanks() { p.rest = strings.TrimLeft(p.rest, " \t") }

func (p *parser) accept(token string) (found bool) {
	p.skipBlanks()
	p.rest, found = strings.CutPrefix(p.rest, token)
	return found
}

// checked refuses a constant that is undefined or over the budget.
func (p *parser) checked(e *Expr) *Expr {
	if e.op != OpConstant {
		return e
	}
	if !e.value.Defined() {
		return p.fail(errors.New("a constant part of the formula is undefined or too large"))
	}
	if p.scope.constantText += max(len(e.value.String()), minConstantText); p.scope.constantText > maxConstantText {
		return p.fail(errors.New("the problem's constants need too much exact arithmetic"))
	}
	return e
}

func (p *parser) sum() *Expr     { return p.chain(p.product, "+", OpAdd, "-", OpSub) }
func (p *parser) product() *Expr { return p.chain(p.unary, "*", OpMul, "/", OpDiv) }

func (p *parser) chain(operand func() *Expr, token string, o Op, inverseToken string, inverse Op) *Expr {
	e := operand()
	for {
		switch {
		case p.accept(token):
			e = p.checked(binary(o, e, operand()))
		case p.accept(inverseToken):
			e = p.checked(binary(inverse, e, operand()))
		default:
			return e
		}
	}
}

func (p *parser) unary() *Expr {
	if p.depth > maxDepth {
		return p.fail(fmt.Errorf("the formula is nested more than %d deep", maxDepth))
	}
	p.depth++
	defer func() { p.depth-- }()
	switch {
	case p.accept("-"):
		return p.checked(unary(OpNeg, p.unary()))
	case p.accept("+"):
		return p.unary()
	}
	base := p.atom()
	if !p.accept("^") {
		return base
	}
	exponent := p.unary()
	if exponent.op == OpConstant {
		return p.checked(node(OpPow, base, nil, exponent.value))
	}
	return unary(OpExp, binary(OpMul, exponent, p.checked(unary(OpLog, base))))
}

func (p *parser) atom() *Expr {
	p.skipBlanks()
	if match := numberToken.FindStringSubmatch(p.rest); match != nil {
		return p.number(match[0], match[1], match[2])
	}
	name := nameToken.FindString(p.rest)
	p.rest = p.rest[len(name):]
	if name == "T" && p.scope.Map != nil {
		word, rest := name, p.rest
		if strings.HasPrefix(rest, "'") {
			word, rest = "T'", rest[1:]
		}
		if e := p.scope.Map(word); e != nil {
			p.rest = rest
			return e
		}
	}
	if o, ok := functions[name]; ok {
		if o == OpPow {
			return p.checked(node(OpPow, p.bracketed(`"("`), nil, exact.Half))
		}
		return p.checked(unary(o, p.bracketed(`"("`)))
	}
	if name != "" && p.scope.Further && strings.HasPrefix(strings.TrimLeft(p.rest, " \t"), "(") {
		if function := furtherFunctions(name); function != nil {
			return p.checked(function(p.arguments(name == "min" || name == "max")))
		}
	}
	switch {
	case name == "":
		return p.bracketed(`a number, a name or "("`)
	case builtins[name] != nil:
		return builtins[name]
	case p.scope.Parameter == nil:
		return p.fail(fmt.Errorf("unknown name %.40q", name))
	}
	value, err := p.scope.Parameter(name)
	if err != nil {
		return p.fail(err)
	}
	return Constant(value)
}

func (p *parser) bracketed(wanted string) *Expr {
	if !p.accept("(") {
		return p.expected(wanted)
	}
	e := p.sum()
	if !p.accept(")") {
		return p.expected(`")"`)
	}
	return e
}

// arguments reads one or two sums in brackets.
func (p *parser) arguments(two bool) (a, b *Expr) {
	if !two {
		return p.bracketed(`"("`), nil
	}
	p.accept("(")
	if a = p.sum(); !p.accept(",") {
		p.expected(`","`)
	}
	if b = p.sum(); !p.accept(")") {
		p.expected(`")"`)
	}
	return a, b
}

func (p *parser) number(token, mantissa, exponent string) *Expr {
	p.rest = p.rest[len(token):]
	if len(mantissa)-strings.Count(mantissa, ".") > maxDigits {
		return p.fail(fmt.Errorf("a number has more than %d digits", maxDigits))
	}
	if n, err := strconv.Atoi(exponent); exponent != "" && (err != nil || n < -maxExponent || n > maxExponent) {
		return p.fail(fmt.Errorf("a number has an exponent beyond ±%d", maxExponent))
	}
	value, _ := new(big.Rat).SetString(token) // accepts all that numberToken does
	return p.checked(Constant(exact.FromRat(value)))
}
