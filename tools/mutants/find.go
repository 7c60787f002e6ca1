package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

type kind string

const (
	check    kind = "check"
	rounding kind = "rounding"
	radius   kind = "radius"
)

// mutant is a file with one expression changed.
type mutant struct {
	kind       kind
	file       string
	line       int
	expression string
	source     []byte
}

func (m mutant) String() string {
	return fmt.Sprintf("%s:%d: %s: %s", m.file, m.line, m.kind, m.expression)
}

var (
	notVerifier = regexp.MustCompile(`_test\.go$|/oracle/|^certificates/archive/`)
	arithmetic  = regexp.MustCompile(`/ball/|/taylor/|/span\.go$`)
	// In the arithmetic of any precision, errors are not rounded but added up, in the arguments of these.
	manyDigits = regexp.MustCompile(`/multi/|/precise/`)
	widening   = regexp.MustCompile(`^up$|\.Widen$`)

	// A check is a condition that leads straight to a refusal, or that passes on the verdict of a proof.
	refusal = regexp.MustCompile(`(^|\.)(Fail|failf?|Errorf|Undefined)$|^errors\.New$`)
	proving = regexp.MustCompile(`(^|\.)([Pp]rove|[Cc]heck|cover|separate)\w*$`)

	// Each expression that rounds outward, and one that rounds inward. A key that starts with a dot is a method.
	flips = map[string]string{
		".Hi": "Lo", ".Lo": "Hi", ".Mag": "Mig", ".Mig": "Mag",
		"math.Inf(1)": "math.Inf(-1)",
		"sumUp":       "func(a, b float64) float64 { return -sumUp(-a, -b) }",
		"inflate":     "(2 - inflate)",
		"1 + 0x1p-42": "1 - 0x1p-42",
		"unit":        "(-unit)",
	}
)

// findAll returns the mutants of the Go files under the folders.
func findAll(folders ...string) (all []mutant, err error) {
	for _, folder := range folders {
		err := filepath.WalkDir(folder, func(file string, _ fs.DirEntry, err error) error {
			if file = filepath.ToSlash(file); err != nil || !strings.HasSuffix(file, ".go") || notVerifier.MatchString(file) {
				return err
			}
			source, err := os.ReadFile(file)
			if err != nil {
				return err
			}
			found, err := find(file, source)
			all = append(all, found...)
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return all, nil
}

func find(file string, source []byte) (found []mutant, err error) {
	positions := token.NewFileSet()
	tree, err := parser.ParseFile(positions, file, source, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	add := func(k kind, shown, replaced ast.Expr, change func(old string) string) {
		from, to := positions.Position(replaced.Pos()), positions.Position(replaced.End())
		changed := slices.Concat(source[:from.Offset], []byte(change(string(source[from.Offset:to.Offset]))), source[to.Offset:])
		found = append(found, mutant{k, file, from.Line, types.ExprString(shown), changed})
	}
	for _, declaration := range tree.Decls {
		function, ok := declaration.(*ast.FuncDecl)
		if !ok {
			continue
		}
		for node := range ast.Preorder(function.Body) {
			for _, condition := range checksIn(node) {
				add(check, condition, condition, func(old string) string { return "(false && (" + old + "))" })
			}
			if replaced, flipped := flipOf(node); flipped != "" && arithmetic.MatchString(file) {
				add(rounding, node.(ast.Expr), replaced, func(string) string { return flipped })
			}
			if manyDigits.MatchString(file) && !strings.HasSuffix(file, "effort.go") {
				for _, term := range errorTermsIn(node) {
					add(radius, term, term, func(old string) string { return "min(0, float64(" + old + "))" })
				}
				if name, ok := node.(*ast.Ident); ok && name.Name == "inflate" {
					add(rounding, name, name, func(old string) string { return flips[old] })
				}
			}
		}
	}
	return found, nil
}

// flipOf returns the part of a node that rounds outward and its replacement, or "".
func flipOf(node ast.Node) (ast.Expr, string) {
	if call, ok := node.(*ast.CallExpr); ok {
		if method, ok := call.Fun.(*ast.SelectorExpr); ok && len(call.Args) == 0 {
			return method.Sel, flips["."+method.Sel.Name]
		}
	}
	if e, ok := node.(ast.Expr); ok {
		return e, flips[types.ExprString(e)]
	}
	return nil, ""
}

// errorTermsIn returns the terms of the sum by which a call widens a radius.
func errorTermsIn(node ast.Node) []ast.Expr {
	call, ok := node.(*ast.CallExpr)
	if !ok || len(call.Args) != 1 || !widening.MatchString(types.ExprString(call.Fun)) {
		return nil
	}
	if inner, nested := call.Args[0].(*ast.CallExpr); nested && errorTermsIn(inner) != nil {
		return nil // they are found there
	}
	return operands(call.Args[0], token.ADD)
}

// checksIn returns the checks of an if or a switch, each alternative of a condition on its own.
func checksIn(node ast.Node) (checks []ast.Expr) {
	switch s := node.(type) {
	case *ast.IfStmt:
		if s.Init != nil && calls(s.Init, proving) {
			return alternatives(s.Cond)
		}
		return refusing(s.Cond, s.Body.List)
	case *ast.SwitchStmt:
		for _, statement := range s.Body.List {
			if clause := statement.(*ast.CaseClause); s.Tag == nil && len(clause.List) == 1 {
				checks = append(checks, refusing(clause.List[0], clause.Body)...)
			}
		}
	}
	return checks
}

// refusing returns the alternatives of a condition whose body refuses without a further condition.
func refusing(condition ast.Expr, body []ast.Stmt) []ast.Expr {
	for _, statement := range body {
		switch statement.(type) {
		case *ast.ReturnStmt, *ast.ExprStmt, *ast.AssignStmt:
			if calls(statement, refusal) {
				return alternatives(condition)
			}
		}
	}
	return nil
}

func alternatives(condition ast.Expr) []ast.Expr { return operands(condition, token.LOR) }

// operands splits an expression at an operator.
func operands(e ast.Expr, operator token.Token) []ast.Expr {
	if both, ok := e.(*ast.BinaryExpr); ok && both.Op == operator {
		return append(operands(both.X, operator), operands(both.Y, operator)...)
	}
	return []ast.Expr{e}
}

func calls(statement ast.Stmt, name *regexp.Regexp) bool {
	for node := range ast.Preorder(statement) {
		if call, ok := node.(*ast.CallExpr); ok && name.MatchString(types.ExprString(call.Fun)) {
			return true
		}
	}
	return false
}
