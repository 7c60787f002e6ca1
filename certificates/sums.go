package certificates

import (
	"fmt"
	"path"
	"regexp"
	"strings"
)

// The forms of a line that `sha256sum -c` reads. A backslash in front announces escapes, which no path of a run needs.
var (
	plainLine  = regexp.MustCompile(`^[ \t]*\\?(?P<sum>[[:xdigit:]]{64})[ \t][ *]?(?P<path>.+)$`)
	taggedLine = regexp.MustCompile(`^[ \t]*\\?SHA256 ?\((?P<path>.+)\)[ \t]*=[ \t]*(?P<sum>[[:xdigit:]]{64})$`)
)

// parseSums returns the hash of each path in SHA256SUMS, in lower case.
func parseSums(content []byte) (map[string]string, error) {
	sums := map[string]string{}
	for i, line := range strings.Split(string(content), "\n") {
		if line = strings.TrimSuffix(line, "\r"); line == "" || line[0] == '#' {
			continue
		}
		sum, name, ok := parseSumLine(line)
		switch {
		case !ok:
			return nil, fmt.Errorf("line %d is not a SHA-256 and a path, as sha256sum writes them", i+1)
		case sums[name] != "":
			return nil, fmt.Errorf("duplicate entry %.80q", name)
		case len(sums) == maxFiles:
			return nil, fmt.Errorf("more files than the limit of %d", maxFiles)
		}
		sums[name] = sum
	}
	return sums, nil
}

func parseSumLine(line string) (sum, name string, ok bool) {
	for _, form := range []*regexp.Regexp{plainLine, taggedLine} {
		if parts := form.FindStringSubmatch(line); parts != nil {
			if name = parts[form.SubexpIndex("path")]; !strings.Contains(name, "..") { // a link may precede ".."
				name = path.Clean(name)
			}
			return strings.ToLower(parts[form.SubexpIndex("sum")]), name, true
		}
	}
	return "", "", false
}
