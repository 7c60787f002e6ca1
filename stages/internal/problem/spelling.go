package problem

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/ergocert/ergocert/stages/internal/formula"
)

var (
	likeSigns = strings.NewReplacer("**", "^", "−", "-", "–", "-", "‐", "-", "‑", "-", "∣", "|", "∕", "/")

	decimalNumber = regexp.MustCompile(`^[+-]?\d+(_\d+)*(\.\d+(_\d+)*)?([eE][+-]?\d+(_\d+)*)?$`)
	radixNumber   = regexp.MustCompile(`^0(x[[:xdigit:]]+(_[[:xdigit:]]+)*|o[0-7]+(_[0-7]+)*|b[01]+(_[01]+)*)$`)

	numberToken   = regexp.MustCompile(`^(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`)
	nameToken     = regexp.MustCompile(`^[` + nameRune + `][\d` + nameRune + lowered + `]*`)
	raisedToken   = regexp.MustCompile(`^[` + raised + `]+`)
	fractionToken = regexp.MustCompile(`^[` + vulgar + `]`)
	mapToken      = regexp.MustCompile(`^T(?:(['′’])(?: *\( *x *\))?| *\( *x *\))`)
	powerAhead    = regexp.MustCompile(`^ *[\^` + raised + `]`)
	greekRun      = regexp.MustCompile(`[α-ω][A-Za-zα-ω]|[A-Za-z][α-ω]`)
)

// respell writes a formula in the strict grammar, and keeps all else as it was typed. Each spelling that it takes has
// one reading. A name that joins a Greek letter to another letter must be spelled as a parameter declares it.
func respell(text string, declared func(typed string) bool) (string, error) {
	text = likeSigns.Replace(plain(text))
	switch {
	case decimalNumber.MatchString(text):
		return strings.ReplaceAll(text, "_", ""), nil
	case len(text) > formula.MaxLength*utf8.UTFMax:
		return text, nil // the parser refuses it
	case radixNumber.MatchString(text):
		n, _ := new(big.Int).SetString(text, 0)
		return n.String(), nil
	}
	if err := requireOneReading(text); err != nil {
		return "", err
	}
	s := &speller{rest: text, declared: declared, groups: []group{{}}}
	for s.rest != "" {
		if err := s.next(); err != nil {
			return "", err
		}
	}
	if s.inner().bar {
		return "", errors.New(`a closing "|" is missing`)
	}
	return s.out.String(), nil
}

// speller rewrites a formula token by token.
type speller struct {
	rest     string
	out      strings.Builder
	declared func(string) bool

	groups   []group // the whole formula, and the brackets and bars that are open
	complete bool    // an operand has just ended
	pending  string  // a root sign or a function that was written without parentheses, and waits for its argument
}

type group struct {
	bar    bool
	under  string // what waited for this group
	obelus bool   // its current product has a ÷
}

func (s *speller) inner() *group { return &s.groups[len(s.groups)-1] }

// put writes text in the place of the token that starts the rest.
func (s *speller) put(token, text string, completes bool) {
	s.out.WriteString(text)
	s.rest, s.complete = s.rest[len(token):], completes
}

func (s *speller) next() error {
	if token := numberToken.FindString(s.rest); token != "" {
		return s.operand(token, token)
	}
	if token := fractionToken.FindString(s.rest); token != "" {
		return s.operand(token, "("+strings.Replace(norm.NFKC.String(token), "⁄", "/", 1)+")")
	}
	switch match := mapToken.FindStringSubmatch(s.rest); {
	case match != nil && match[1] != "":
		return s.operand(match[0], "T'")
	case match != nil && !s.declared("T"):
		return s.operand(match[0], "T")
	}
	if token := nameToken.FindString(s.rest); token != "" {
		return s.name(token)
	}
	if token := raisedToken.FindString(s.rest); token != "" {
		return s.exponent(token)
	}
	r, size := utf8.DecodeRuneInString(s.rest)
	return s.sign(r, s.rest[:size])
}

func (s *speller) operand(token, text string) error {
	under := s.pending
	if s.pending = ""; under != "" {
		text = "(" + text + ")"
	}
	s.put(token, text, true)
	return s.requireNoPower(under, token)
}

// requireNoPower refuses a power after the argument of a root sign, or of a function without parentheses.
func (s *speller) requireNoPower(under, argument string) error {
	if under != "" && powerAhead.MatchString(s.rest) {
		return ambiguous(under+argument+powerAhead.FindString(s.rest),
			"does not show whether the power is taken first or last; write as in sqrt(x^2) or sqrt(x)^2")
	}
	return nil
}

func (s *speller) name(token string) error {
	name, after := letters.Replace(token), strings.TrimLeft(s.rest[len(token):], " ")
	if greekRun.MatchString(token) && !s.declared(token) {
		return ambiguous(token, `may be a name or a product; write a product with "*", and a name as [parameters] has it`)
	}
	takesBar := strings.HasPrefix(after, "|") && !s.inner().bar
	if name == "ln" && (takesBar || strings.HasPrefix(after, "(")) {
		name = "log"
	}
	switch isFunction := formula.IsFunction(name); {
	case isFunction && s.pending != "" && (takesBar || strings.HasPrefix(after, "(")):
		return ambiguous(s.pending+token, "needs parentheses, as in sqrt(sin(x))")
	case isFunction && takesBar:
		s.put(token, name, false)
		s.pending = token
		return nil
	}
	return s.operand(token, name)
}

func (s *speller) exponent(token string) error {
	if !s.complete {
		return ambiguous(token, "is a superscript with nothing to raise")
	}
	digits := likeSigns.Replace(norm.NFKC.String(token))
	if strings.ContainsAny(strings.TrimLeft(digits, "+-"), "+-") {
		digits = "(" + digits + ")"
	}
	if s.put(token, "^"+digits, true); nameToken.MatchString(s.rest) {
		s.out.WriteString(" ") // so that x²e3 is not x^2000
	}
	return nil
}

func (s *speller) sign(r rune, token string) error {
	switch {
	case r == ' ':
		s.put(token, token, s.complete)
	case r == '(' || r == '|' && !s.complete:
		s.open(r == '|', token)
	case r == ')' || r == '|':
		return s.close(r == '|', token)
	case s.pending != "":
		return ambiguous(s.pending+token, "needs parentheses, as in sqrt(x)")
	case r == '√' && s.complete:
		return errors.New(`an operator is missing before "√"; write a product with "*", as in 2*√3`)
	case r == '√':
		s.put(token, "sqrt", false)
		s.pending = token
	case strings.ContainsRune("×·⋅∙∗\u2062", r):
		s.put(token, "*", false)
	case strings.ContainsRune("/⁄÷", r):
		if s.inner().obelus && r != '÷' {
			return ambiguous("÷ … /", "may divide by the whole fraction or by its top; write parentheses")
		}
		s.inner().obelus = s.inner().obelus || r == '÷'
		s.put(token, "/", false)
	case ' ' < r && r <= '~':
		s.inner().obelus = s.inner().obelus && !(s.complete && strings.ContainsRune("+-,", r))
		s.put(token, token, false)
	default:
		return fmt.Errorf("the character %q (%U) has no meaning in a formula; write it in ASCII", r, r)
	}
	return nil
}

func (s *speller) open(bar bool, token string) {
	text := "("
	if bar {
		text = "abs("
	}
	if bar && s.pending != "" {
		text = "(abs("
	}
	s.groups, s.pending = append(s.groups, group{bar: bar, under: s.pending}), ""
	s.put(token, text, false)
}

func (s *speller) close(bar bool, token string) error {
	closed := *s.inner()
	switch {
	case bar && !closed.bar:
		return errors.New(`a "|" follows an operand, but closes nothing; write a product with "*", as in 2*|x|`)
	case closed.bar && !bar:
		return errors.New(`a closing "|" is missing`)
	case len(s.groups) > 1:
		s.groups = s.groups[:len(s.groups)-1]
	}
	if s.put(token, ")", true); bar && closed.under != "" {
		s.out.WriteString(")")
	}
	return s.requireNoPower(closed.under, "…"+token)
}
