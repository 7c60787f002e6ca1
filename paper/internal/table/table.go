// Package table writes one table as plain text, Markdown, CSV and LaTeX.
package table

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"regexp"
	"strings"
	"unicode"
)

// Table is rows of cells under a header.
type Table struct {
	Caption string
	Header  []string
	Rows    [][]Cell
}

// Cell is text. LaTeX, if it is not empty, is the same in the program's own LaTeX.
type Cell struct {
	Text, LaTeX string
	Numeric     bool
}

// lines returns the header and the rows, each cell passed through escape.
func (t Table) lines(escape func(Cell) string) [][]string {
	lines := make([][]string, len(t.Rows)+1)
	for _, title := range t.Header {
		lines[0] = append(lines[0], escape(Cell{Text: title}))
	}
	for i, row := range t.Rows {
		for _, cell := range row {
			lines[i+1] = append(lines[i+1], escape(cell))
		}
	}
	return lines
}

// width is the number of columns that text takes on a terminal; a combining mark takes none.
func width(text string) (columns int) {
	for _, r := range text {
		if !unicode.Is(unicode.Mn, r) {
			columns++
		}
	}
	return columns
}

// Text returns the table in aligned columns.
func (t Table) Text() []byte {
	lines, widths := t.lines(func(c Cell) string { return c.Text }), make([]int, len(t.Header))
	for _, line := range lines {
		for j, text := range line {
			widths[j] = max(widths[j], width(text))
		}
	}
	var out []byte
	for _, line := range lines {
		for j, text := range line {
			out = append(out, text+strings.Repeat(" ", widths[j]-width(text)+2)...)
		}
		out = append(bytes.TrimRight(out, " "), '\n')
	}
	return out
}

var markdownMark = regexp.MustCompile("[\\\\`*_\\[\\]<>&|~$]")

// Markdown returns the caption and the table.
func (t Table) Markdown() []byte {
	out := []byte(t.Caption + "\n\n")
	for i, line := range t.lines(func(c Cell) string { return markdownMark.ReplaceAllString(c.Text, `\$0`) }) {
		if out = fmt.Appendf(out, "| %s |\n", strings.Join(line, " | ")); i == 0 {
			out = append(out, strings.Repeat("|---", len(line))+"|\n"...)
		}
	}
	return out
}

// CSV returns the table with a quote before any text that a spreadsheet would run as a formula.
func (t Table) CSV() ([]byte, error) {
	var out bytes.Buffer
	err := csv.NewWriter(&out).WriteAll(t.lines(func(c Cell) string {
		if !c.Numeric && strings.IndexAny(c.Text, "=+-@\t\r") == 0 {
			return "'" + c.Text
		}
		return c.Text
	}))
	return out.Bytes(), err
}

var latexEscaper = strings.NewReplacer(`\`, `\textbackslash{}`, "{", `\{`, "}", `\}`, "$", `\$`, "&", `\&`, "#", `\#`,
	"%", `\%`, "_", `\_`, "^", `\textasciicircum{}`, "~", `\textasciitilde{}`)

// LaTeX returns a tabular that needs no package.
func (t Table) LaTeX() []byte {
	out := fmt.Appendf(nil, "\\begin{tabular}{@{}%s@{}}\n\\hline\n", strings.Repeat("l", len(t.Header)))
	for i, line := range t.lines(func(c Cell) string {
		if c.LaTeX != "" {
			return c.LaTeX
		}
		return latexEscaper.Replace(c.Text)
	}) {
		if out = fmt.Appendf(out, "%s \\\\\n", strings.Join(line, " & ")); i == 0 {
			out = append(out, "\\hline\n"...)
		}
	}
	return append(out, "\\hline\n\\end{tabular}\n"...)
}
