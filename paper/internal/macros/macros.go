// Package macros writes numbers.tex. No text of the user's reaches it, except the names of observables, which are
// spelt out in letters.
package macros

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/ergocert/ergocert/certificates/claims"
	"github.com/ergocert/ergocert/paper/internal/claim"
	"github.com/ergocert/ergocert/paper/internal/decimal"
)

// File is numbers.tex in the making.
type File struct{ text bytes.Buffer }

// Comment adds a comment after a blank line. The text must be the program's own.
func (f *File) Comment(text string) {
	if f.text.Len() > 0 {
		f.text.WriteByte('\n')
	}
	for line := range strings.SplitSeq(text, "\n") {
		fmt.Fprintf(&f.text, "%% %s\n", line)
	}
}

// Math defines \Ergo<name> as a formula that may stand in text or in math mode.
func (f *File) Math(name, formula string) { f.Text(name, `\ensuremath{`+formula+`}`) }

// Text defines \Ergo<name>. LaTeX stops with an error if the document has a macro of that name already.
func (f *File) Text(name, latex string) {
	fmt.Fprintf(&f.text, "\\newcommand{\\Ergo%s}{%s}\n", name, latex)
}

// Claim defines the macro of a claim and, for an enclosure, those of its ends and its width.
func (f *File) Claim(c claim.Claim) {
	name := Name(c.Name)
	f.Comment(c.Name)
	f.Math(name, c.LaTeX())
	if c.IsEnclosure() {
		f.Math(name+"Lo", c.Lo.LaTeX())
		f.Math(name+"Hi", c.Hi.LaTeX())
		f.Math(name+"Width", c.Width.LaTeX())
	}
}

// Withheld says in a comment that a claim has no macro. A name that is no claim's is left out, as it could be anything.
func (f *File) Withheld(name string) {
	if _, known := claims.Lookup(name); known {
		f.Comment(fmt.Sprintf(`%s is not claimed, so there is no \Ergo%s.`, name, Name(name)))
	}
}

// Bytes returns the file.
func (f *File) Bytes() []byte {
	text := slices.Clone(f.text.Bytes())
	if bytes.Contains(text, []byte(decimal.Break)) {
		text = fmt.Appendf(text, "\n%% A line may break inside a long number.\n\\newcommand{%s}{%s}\n", decimal.Break, decimal.BreakDefinition)
	}
	return text
}

var digitWords = [...]string{"Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine"}

// Name spells the name of a claim in letters: "density.l1_error" is DensityLOneError.
//
// In the name of an observable, a small letter stands for itself, and every other character becomes a word with a
// capital: a digit its name, "_" Bar, and "A" Capa. A lag follows the word Lag. A response spells its parameter so, and then has the word
// Of and the name of its mean. None of these words, nor Lo, Hi or
// Width, begins another. So a macro can be read back in one way only, and no two collide.
func Name(claimName string) string {
	if rest, isResponse := strings.CutPrefix(claimName, "response."); isResponse {
		parameter, of, _ := strings.Cut(rest, ".")
		return "Response" + spell(parameter) + "Of" + Name(of)
	}
	observable, lag := claims.Subject(claimName)
	if observable == "" {
		return words(claimName)
	}
	family, _, _ := strings.Cut(claimName, ".")
	name := words(family) + spell(observable)
	if lag >= 0 {
		name += "Lag" + spell(strconv.Itoa(lag))
	}
	return name
}

// words joins the words of one of the program's own names, each with a capital.
func words(text string) (name string) {
	for _, word := range strings.FieldsFunc(text, func(r rune) bool { return r == '.' || r == '_' }) {
		letters := spell(word)
		name += strings.ToUpper(letters[:1]) + letters[1:]
	}
	return name
}

func spell(text string) string {
	var letters strings.Builder
	for _, r := range text {
		switch {
		case 'a' <= r && r <= 'z':
			letters.WriteRune(r)
		case 'A' <= r && r <= 'Z':
			letters.WriteString("Cap" + string(r-'A'+'a'))
		case '0' <= r && r <= '9':
			letters.WriteString(digitWords[r-'0'])
		default:
			letters.WriteString("Bar")
		}
	}
	return letters.String()
}
