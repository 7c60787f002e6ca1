package mathml

import (
	"regexp"
	"slices"
	"strings"
)

// token matches a number, a name, or any other character that is not a blank.
var token = regexp.MustCompile(`(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?|[A-Za-z_]\w*|\+/-|\S`)

// maxDepth is above the nesting that a stored formula may have.
const maxDepth = 300

// parser follows the grammar of docs/format.md, and sets each part as it is read.
type parser struct {
	tokens []string
	depth  int
	failed bool
}

// parse reads a formula, or a range "centre ± radius".
func parse(formula string) (markup string, ok bool) {
	p := &parser{tokens: token.FindAllString(formula, -1)}
	markup = p.sum().markup
	if p.accept("±", "+/-") != "" {
		markup += operator("±") + p.sum().markup
	}
	return markup, !p.failed && len(p.tokens) == 0
}

// accept takes the next token if it is one of those wanted, and returns it or "".
func (p *parser) accept(wanted ...string) string {
	if len(p.tokens) == 0 || !slices.Contains(wanted, p.tokens[0]) {
		return ""
	}
	return p.next()
}

func (p *parser) next() string {
	if len(p.tokens) == 0 {
		return ""
	}
	first := p.tokens[0]
	p.tokens = p.tokens[1:]
	return first
}

func (p *parser) sum() part {
	left := p.product()
	for sign := p.accept("+", "-"); sign != ""; sign = p.accept("+", "-") {
		left = sum(left, sign, p.product())
	}
	return left
}

func (p *parser) product() part {
	left := p.unary()
	for {
		switch p.accept("*", "/") {
		case "*":
			left = product(left, p.unary())
		case "/":
			left = fraction(left, p.unary())
		default:
			return left
		}
	}
}

func (p *parser) unary() part {
	p.depth++
	defer func() { p.depth-- }()
	if p.failed = p.failed || p.depth > maxDepth; p.failed {
		return part{}
	}
	if sign := p.accept("+", "-"); sign != "" {
		return signed(sign, p.unary())
	}
	base := p.atom()
	if p.accept("^") != "" {
		return power(base, p.unary())
	}
	return base
}

var (
	isName   = regexp.MustCompile(`^[A-Za-z_]`).MatchString
	isNumber = regexp.MustCompile(`^\.?\d`).MatchString
)

func (p *parser) atom() part {
	switch text := p.next(); {
	case text == "(":
		inner := p.sum()
		p.close()
		return grouped(inner)
	case isNumber(text):
		mantissa, exponent, _ := strings.Cut(strings.ToLower(text), "e")
		return number(mantissa, exponent)
	case isName(text) && p.accept("(") != "":
		arguments := []part{p.sum()}
		for p.accept(",") != "" {
			arguments = append(arguments, p.sum())
		}
		p.close()
		return call(text, arguments)
	case text == "T" && p.accept("'") != "":
		return name("T′")
	case isName(text):
		return name(text)
	}
	p.failed = true
	return part{}
}

func (p *parser) close() { p.failed = p.accept(")") == "" || p.failed }
