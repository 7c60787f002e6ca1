// Package mathml sets the formulas of a stored problem as mathematics. It evaluates and simplifies nothing: the terms
// keep their order, and parentheses go only where a bar, a root or a raised position does their work.
package mathml

import (
	"html/template"
	"strings"
)

// Formula returns a math element. Text that is no formula comes back as escaped code.
func Formula(text string) template.HTML {
	markup, ok := parse(text)
	return element(text, markup, ok)
}

// Open returns the open interval between two formulas.
func Open(ends [2]string) template.HTML { return interval("(", ends, ")") }

// Closed returns the closed interval between two formulas.
func Closed(ends [2]string) template.HTML { return interval("[", ends, "]") }

func interval(left string, ends [2]string, right string) template.HTML {
	lo, okLo := parse(ends[0])
	hi, okHi := parse(ends[1])
	return element(left+ends[0]+", "+ends[1]+right, fenced(left, row(lo)+operator(",")+row(hi), right), okLo && okHi)
}

func element(text, markup string, ok bool) template.HTML {
	source := template.HTMLEscapeString(text)
	if !ok {
		return template.HTML("<code>" + source + "</code>") //nolint:gosec // escaped above
	}
	return template.HTML(`<math displaystyle="true" alttext="` + source + `">` + markup + "</math>") //nolint:gosec // made of names and numbers only
}

// level says how tightly a part holds together.
type level int

const (
	sumLevel level = iota // or with a sign before it
	productLevel
	fractionLevel // and powers and calls: safe in a product, but not as a base
	atomLevel
)

// part is a piece of a formula, set.
type part struct {
	markup   string
	bare     string // the markup without its outer parentheses, if it has them
	level    level
	numeral  bool // it is a plain number
	symbolic bool // it starts with a letter or a bracket, so that a number before it needs no dot
}

// inner returns the part as one element, for a place that needs no parentheses.
func (p part) inner() string {
	if p.bare != "" {
		return row(p.bare)
	}
	return row(p.markup)
}

// atLeast puts the part in parentheses if it holds together less than that.
func (p part) atLeast(least level) part {
	if p.level < least {
		return grouped(p)
	}
	return p
}

func row(markup string) string { return "<mrow>" + markup + "</mrow>" }

func operator(symbol string) string { return "<mo>" + strings.ReplaceAll(symbol, "-", "−") + "</mo>" }

func fenced(left, markup, right string) string {
	return row(`<mo form="prefix">` + left + "</mo>" + markup + `<mo form="postfix">` + right + "</mo>")
}

func grouped(p part) part {
	return part{markup: fenced("(", p.inner(), ")"), bare: p.inner(), level: atomLevel, symbolic: true}
}

func sum(left part, sign string, right part) part {
	return part{markup: left.markup + operator(sign) + right.atLeast(productLevel).markup}
}

func signed(sign string, p part) part {
	return part{markup: row(operator(sign) + p.atLeast(productLevel).markup)}
}

// product leaves a sign on its first factor bare, since (−a)·b is −(a·b).
func product(left, right part) part {
	right = right.atLeast(productLevel)
	times := operator("·")
	if left.numeral && right.symbolic {
		times = operator("&#x2062;") // invisible
	}
	return part{markup: left.markup + times + right.markup, level: min(left.level, productLevel), symbolic: left.symbolic}
}

func fraction(above, below part) part {
	return part{markup: "<mfrac>" + above.inner() + below.inner() + "</mfrac>", level: fractionLevel}
}

func power(base, exponent part) part {
	base = base.atLeast(atomLevel)
	return part{markup: "<msup>" + row(base.markup) + exponent.inner() + "</msup>", level: fractionLevel, symbolic: base.symbolic}
}

func number(mantissa, exponent string) part {
	plain := part{markup: "<mn>" + mantissa + "</mn>", level: atomLevel, numeral: true}
	if exponent == "" {
		return plain
	}
	scale := power(number("10", ""), number(strings.Replace(strings.TrimPrefix(exponent, "+"), "-", "−", 1), ""))
	if mantissa == "1" {
		return scale
	}
	return product(plain, scale)
}

// greek leaves out the letters that look like Latin ones, and so could be taken for another parameter.
var greek = map[string]string{
	"alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "epsilon": "ε", "zeta": "ζ", "eta": "η", "theta": "θ",
	"kappa": "κ", "lambda": "λ", "mu": "μ", "nu": "ν", "xi": "ξ", "pi": "π", "rho": "ρ", "sigma": "σ", "tau": "τ",
	"phi": "φ", "chi": "χ", "psi": "ψ", "omega": "ω", "Gamma": "Γ", "Delta": "Δ", "Theta": "Θ", "Lambda": "Λ",
	"Sigma": "Σ", "Phi": "Φ", "Psi": "Ψ", "Omega": "Ω",
}

func name(text string) part {
	if letter, isGreek := greek[text]; isGreek {
		text = letter
	}
	return part{markup: "<mi>" + text + "</mi>", level: atomLevel, symbolic: true}
}

func call(function string, arguments []part) part {
	list := arguments[0].inner()
	for _, argument := range arguments[1:] {
		list += operator(",") + argument.inner()
	}
	switch function {
	case "sqrt":
		return part{markup: "<msqrt>" + list + "</msqrt>", level: fractionLevel, symbolic: true}
	case "abs":
		return part{markup: fenced("|", list, "|"), level: atomLevel}
	case "floor":
		return part{markup: fenced("⌊", list, "⌋"), level: atomLevel, symbolic: true}
	}
	return part{markup: row("<mi>" + function + "</mi>" + operator("&#x2061;") + fenced("(", list, ")")), level: fractionLevel}
}
