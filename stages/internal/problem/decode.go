package problem

import (
	"bytes"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// decode returns the file's text with LF line ends. It takes UTF-8, and UTF-16 with or without a mark.
// Bytes of another encoding are left as they are, since they do no harm in a comment.
func decode(content []byte) (string, error) {
	if len(content) > MaxBytes {
		return "", errorAt(0, "the file is larger than the limit of %d bytes", MaxBytes)
	}
	var unmarked transform.Transformer = transform.Nop
	switch bytes.IndexByte(content[:min(2, len(content))], 0) {
	case 0:
		unmarked = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM).NewDecoder()
	case 1:
		unmarked = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewDecoder()
	}
	decoded, _, err := transform.Bytes(unicode.BOMOverride(unmarked), bytes.TrimPrefix(content, []byte("\ufeff")))
	if err != nil {
		return "", errorAt(0, "the file cannot be decoded: %v", err)
	}
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimRight(string(decoded), "\x1a"))
	if before, _, found := strings.Cut(text, "\x00"); found {
		return "", notText(strings.Count(before, "\n") + 1)
	}
	return text, nil
}

func notText(line int) error {
	return errorAt(line, "this line is not UTF-8 or UTF-16 text; save the file as UTF-8")
}
