// Package macros writes numbers.tex. No text of the user's reaches it, except the names of observables, which are
// spelt out in letters.
package macros

import (
	"bytes"
	"fmt"
	"strings"

	"github.com/ergocert/ergocert/paper/internal/claim"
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

// Bytes returns the file.
func (f *File) Bytes() []byte { return f.text.Bytes() }

var digitWords = [...]string{"Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine"}

// Name spells the name of a claim in letters: "density.l1_error" is DensityLOneError.
//
// In the name of an observable, a small letter stands for itself, and every other character becomes a word with a
// capital: a digit its name, "_" Bar, and "A" Capa. None of these words, nor Lo, Hi or Width, begins another. So a
// macro can be read back in one way only, and no two collide.
func Name(claimName string) string {
	var name strings.Builder
	observable, isObservable := strings.CutPrefix(claimName, claim.ObservablePrefix)
	if isObservable {
		name.WriteString("Observable")
		for _, r := range observable {
			name.WriteString(spell(r))
		}
		return name.String()
	}
	for _, word := range strings.FieldsFunc(claimName, func(r rune) bool { return r == '.' || r == '_' }) {
		for i, r := range strings.ToLower(word) {
			letters := spell(r)
			if i == 0 {
				letters = strings.ToUpper(letters[:1]) + letters[1:]
			}
			name.WriteString(letters)
		}
	}
	return name.String()
}

func spell(r rune) string {
	switch {
	case 'a' <= r && r <= 'z':
		return string(r)
	case 'A' <= r && r <= 'Z':
		return "Cap" + string(r-'A'+'a')
	case '0' <= r && r <= '9':
		return digitWords[r-'0']
	}
	return "Bar"
}
