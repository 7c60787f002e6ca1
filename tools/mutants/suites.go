package main

import (
	"cmp"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
)

// suite is the tests of some packages that match a pattern.
type suite struct{ packages, pattern string }

// allSuites are the tests of a file's package, and then those of the packages above it.
func allSuites(file string) ([]suite, error) {
	root, _, _ := strings.Cut(file, "/")
	return slices.Compact([]suite{{path.Dir(file), ""}, {root, ""}, {root + "/...", ""}, {"verify", ""}}), nil
}

// forgeries gives the file of verify's tests that is named after each extension. The core has forgery_test.go.
var forgeries = map[string]string{
	"multi": "digits", "precise": "digits", "plane": "plane", "ranges": "ranges",
	"resolvent": "resolvent", "sweep": "sweep", "variance": "variance",
}

var testName = regexp.MustCompile(`(?m)^func (Test\w+)\(`)

// nearSuites are the tests of a file's package, and then the forgeries that are named after it.
func nearSuites(file string) ([]suite, error) {
	own := suite{path.Dir(file), ""}
	if own.packages == "verify" || own.packages == "verify/internal/fibres" { // these have their forgeries with them
		return []suite{own}, nil
	}
	source, err := os.ReadFile("verify/" + cmp.Or(forgeries[path.Base(own.packages)], "forgery") + "_test.go")
	if err != nil {
		return nil, err
	}
	var names []string
	for _, match := range testName.FindAllSubmatch(source, -1) {
		names = append(names, string(match[1]))
	}
	return []suite{own, {"verify", "^(" + strings.Join(names, "|") + ")$"}}, nil
}
