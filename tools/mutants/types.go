package main

import (
	"context"
	"errors"
	"fmt"
	"go/ast"
	"go/build"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"path"
	"strings"
)

// checker tells whether the compiler would take the other end of a ball. A switch could not show that, since the two ends
// have different types.
type checker struct {
	positions *token.FileSet
	config    types.Config
	compiles  map[string]bool // the files whose packages have been checked without a change
}

// newChecker compiles the packages of a pattern, which those that it checks may import.
func newChecker(ctx context.Context, pattern string) (*checker, error) {
	list, err := outputOf(ctx, "go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}", pattern)
	if err != nil {
		return nil, err
	}
	exports := map[string]string{}
	for line := range strings.Lines(list) {
		name, file, _ := strings.Cut(strings.TrimSpace(line), " ")
		exports[name] = file
	}
	c := &checker{positions: token.NewFileSet(), compiles: map[string]bool{}}
	c.config.Importer = importer.ForCompiler(c.positions, "gc", func(name string) (io.ReadCloser, error) { return os.Open(exports[name]) })
	return c, nil
}

// refuses reports whether a mutant takes the other end, and its package then has a type error.
func (c *checker) refuses(m mutant) (bool, error) {
	if m.otherEnd == "" {
		return false, nil
	}
	if !c.compiles[m.file] { // a refusal must be the mutant's doing
		if err := errors.Join(c.check(m.file, func(source []byte) []byte { return source })); err != nil {
			return false, err
		}
		c.compiles[m.file] = true
	}
	typeError, err := c.check(m.file, func(source []byte) []byte {
		return fmt.Appendf(nil, "%s.%s()%s", source[:m.kept], m.otherEnd, source[m.to:])
	})
	return typeError != nil, err
}

// check returns the first type error of a package, after a change to one of its files.
func (c *checker) check(changed string, change func(source []byte) []byte) (typeError, err error) {
	folder, err := build.ImportDir(path.Dir(changed), 0)
	if err != nil {
		return nil, err
	}
	var files []*ast.File
	for _, name := range folder.GoFiles {
		name = path.Join(path.Dir(changed), name)
		source, err := os.ReadFile(name)
		if err != nil {
			return nil, err
		}
		if name == changed {
			source = change(source)
		}
		file, err := parser.ParseFile(c.positions, name, source, parser.SkipObjectResolution)
		if err != nil {
			return nil, err
		}
		files = append(files, file)
	}
	_, typeError = c.config.Check(folder.Name, c.positions, files, nil)
	return typeError, nil
}
