package data

import (
	"embed"
	"fmt"
	"io/fs"
	"slices"
	"strings"
)

//go:embed *.toml
var examples embed.FS

// Examples returns the names of the problems in this folder, sorted.
func Examples() (names []string) {
	files, _ := fs.Glob(examples, "*.toml") // the pattern is valid
	for _, file := range files {
		if name := strings.TrimSuffix(file, ".toml"); name != "published" {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	return names
}

// Example returns the problem file of that name, or an error that lists the names.
func Example(name string) ([]byte, error) {
	if !slices.Contains(Examples(), name) {
		return nil, fmt.Errorf("there is no example %q; the examples are %s", name, strings.Join(Examples(), ", "))
	}
	return examples.ReadFile(name + ".toml")
}
