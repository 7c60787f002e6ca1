package problem

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// maxNesting is how deep arrays and inline tables may lie inside one another.
const maxNesting = 8

var (
	stringToken = regexp.MustCompile(`^(?:"""(?s:\\.|[^\\])*?"{3,5}|'''(?s:.)*?'{3,5}|"(?:\\.|[^"\\\n])*"|'[^'\n]*')`)
	curlyToken  = regexp.MustCompile(`^[“”„‘’]([^“”‘’"\n]*)[“”‘’"]`)
)

// quoteBareWords puts quotes round every bare key and value, and straightens curly ones. Then α and 2^20
// are valid TOML, and 0.1 stays the text that was typed. Line numbers do not change.
func quoteBareWords(text string) (string, error) {
	var out strings.Builder
	var open []byte // the brackets and braces of the value that is being read
	inValue, line := false, 1
	for text != "" {
		var token, written string
		switch c := text[0]; {
		case c == '#' || !inValue && strings.HasPrefix(text, "```"): // a comment, or the fence round a pasted example
			token, _, _ = strings.Cut(text, "\n")
		case c == '"' || c == '\'':
			if token = stringToken.FindString(text); token == "" {
				return "", errorAt(line, "a closing quote is missing")
			}
			written = token
		case curlyToken.MatchString(text):
			match := curlyToken.FindStringSubmatch(text)
			token, written = match[0], quote(match[1])
		case strings.IndexByte(delimiters(inValue, open)+"[]{}", c) >= 0:
			token, written = text[:1], text[:1]
			if inValue, open = afterDelimiter(c, inValue, open); len(open) > maxNesting {
				return "", errorAt(line, "values are nested more than %d deep", maxNesting)
			}
		default:
			if token = text[:len(text)-len(strings.TrimLeftFunc(text, isBlank))]; token != "" {
				written = " "
				break
			}
			token = bareWord(text, delimiters(inValue, open)+"#")
			written = quote(strings.TrimSpace(token))
		}
		if written != "" && !utf8.ValidString(token) {
			return "", notText(line)
		}
		out.WriteString(written)
		text, line = text[len(token):], line+strings.Count(token, "\n")
	}
	return out.String(), nil
}

// bareWord returns text up to the first of ends. A comma inside parentheses, as in min(a, b), ends nothing.
func bareWord(text, ends string) string {
	depth := 0
	for i, c := range []byte(text) {
		switch {
		case c == '(':
			depth++
		case c == ')':
			depth--
		case strings.IndexByte(ends, c) >= 0 && (c != ',' || depth <= 0):
			return text[:i]
		}
	}
	return text
}

func isBlank(r rune) bool { return r != '\n' && unicode.IsSpace(r) || r == '\u200b' || r == '\ufeff' }

// delimiters are the characters that end a bare word.
func delimiters(inValue bool, open []byte) string {
	switch {
	case !inValue:
		return "\n=.]}"
	case len(open) == 0:
		return "\n"
	}
	return "\n,]}"
}

func afterDelimiter(c byte, inValue bool, open []byte) (bool, []byte) {
	switch {
	case c == '=':
		return true, open
	case c == '\n':
		return inValue && len(open) > 0, open
	case c == ',':
		return open[len(open)-1] == '[', open
	case inValue && (c == '[' || c == '{'):
		return c == '[', append(open, c)
	case len(open) > 0 && (c == ']' || c == '}'):
		return true, open[:len(open)-1]
	}
	return inValue, open
}

// quote writes text as a TOML string.
func quote(text string) string {
	const digits = "0123456789ABCDEF"
	out := []byte{'"'}
	for _, c := range []byte(strings.ToValidUTF8(text, "?")) {
		switch {
		case c == '"' || c == '\\':
			out = append(out, '\\', c)
		case c < ' ' || c == 0x7f:
			out = append(out, '\\', 'u', '0', '0', digits[c>>4], digits[c&15])
		default:
			out = append(out, c)
		}
	}
	return string(append(out, '"'))
}
