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
	check     kind = "check"
	rounding  kind = "rounding"
	errorTerm kind = "error term"
)

// mutant is a change of one expression.
type mutant struct {
	kind       kind
	file       string
	line       int
	expression string
	otherEnd   string // for an end of a ball, the method that gives the other
	guard
}

func (m mutant) String() string {
	return fmt.Sprintf("%s:%d: %s: %s", m.file, m.line, m.kind, m.expression)
}

var (
	notVerifier = regexp.MustCompile(`_test\.go$|/oracle/|/systems/|/effort/|effort\.go$|^certificates/archive/`)
	arithmetic  = regexp.MustCompile(`/(ball|taylor|multi|digits|gaussian|fibres|induced|variance|noise|piecewise|resolvent|ranges|sequence|eigen|holomorphic|spectra|growth|tails|charts|neutral|critical)/|/span\.go$`)
	// Only in these packages do the names in flips, such as unit and up, belong to rounding.
	rounds = regexp.MustCompile(`/(ball|taylor|multi)/`)

	// A check is a condition that leads straight to a refusal, or that passes on the verdict of a proof.
	refusal = regexp.MustCompile(`(^|\.)(Fail|failf?|Errorf|Undefined|Unbounded|NaN|tooRough|ambiguous)$|^errors\.New$`)
	giveUp  = regexp.MustCompile(`^((multi\.)?Model\{\}|math\.Inf\(1\)|err[A-Z]\w*|damaged|none)$`)
	proving = regexp.MustCompile(`(^|\.)([Pp]rove|[Cc]heck|cover|separate)\w*$`)

	// Each method that gives an end of a ball, and each other expression that rounds outward, with its opposite.
	directed = map[string]string{"Lo": "Hi", "Hi": "Lo", "Mig": "Mag", "Mag": "Mig"}
	flips    = map[string]string{
		"math.Inf(1)": "math.Inf(-1)",
		"sumUp":       "func(a, b float64) float64 { return -sumUp(-a, -b) }",
		"inflate":     "(2 - inflate)",
		"1 + 0x1p-42": "1 - 0x1p-42",
		"up":          "func(bound float64) float64 { return bound * (2 - inflate) }",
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
	offset := func(p token.Pos) int { return positions.Position(p).Offset }
	add := func(k kind, e ast.Expr, kept token.Pos, before, after string) {
		g := guard{offset(e.Pos()), offset(kept), offset(e.End()), before, after}
		found = append(found, mutant{k, file, positions.Position(kept).Line, types.ExprString(e), "", g})
	}
	called := map[ast.Expr]bool{} // in multi, unit is the value of a digit and no rounding
	for _, declaration := range tree.Decls {
		function, ok := declaration.(*ast.FuncDecl)
		if !ok {
			continue
		}
		for node := range ast.Preorder(function.Body) {
			for _, condition := range checksIn(node) {
				add(check, condition, condition.End(), "((", ") && !mutated.On(#))")
			}
			e, isExpression := node.(ast.Expr)
			if method := directedMethod(e); method != nil {
				add(rounding, e, method.X.End(), "mutated."+method.Sel.Name+"(#, ", ")")
				found[len(found)-1].otherEnd = directed[method.Sel.Name]
			}
			if !arithmetic.MatchString(file) {
				continue
			}
			if isExpression && !called[e] && flips[types.ExprString(e)] != "" && (!token.IsIdentifier(types.ExprString(e)) || rounds.MatchString(file)) {
				add(rounding, e, e.End(), "mutated.Pick(#, ", ", "+flips[types.ExprString(e)]+")")
			}
			if call, ok := node.(*ast.CallExpr); ok && types.ExprString(call.Fun) == "unit" {
				called[call.Fun] = true
			}
			for _, term := range errorTermsIn(node) {
				add(errorTerm, term, term.End(), "mutated.Term(#, float64(", "))")
			}
			for _, term := range boundsAddedIn(node) {
				add(errorTerm, term, term.End(), "mutated.Term(#, ", ")")
			}
		}
	}
	return found, nil
}

// directedMethod returns the method, if the expression calls one that rounds one way.
func directedMethod(e ast.Expr) *ast.SelectorExpr {
	if call, ok := e.(*ast.CallExpr); ok && len(call.Args) == 0 {
		if method, ok := call.Fun.(*ast.SelectorExpr); ok && directed[method.Sel.Name] != "" {
			return method
		}
	}
	return nil
}

// errorTermsIn returns the floats that a node adds to a radius: by widen, by up, or by rad += ….
func errorTermsIn(node ast.Node) []ast.Expr {
	switch n := node.(type) {
	case *ast.CallExpr:
		if name := types.ExprString(n.Fun); name == "up" || strings.HasSuffix(name, ".widen") {
			return slices.DeleteFunc(operands(n.Args[0], token.ADD), func(term ast.Expr) bool {
				call, ok := term.(*ast.CallExpr)
				return ok && types.ExprString(call.Fun) == "up" // its own terms follow
			})
		}
	case *ast.AssignStmt:
		if n.Tok == token.ADD_ASSIGN && strings.HasSuffix(strings.ToLower(types.ExprString(n.Lhs[0])), "rad") {
			return operands(n.Rhs[0], token.ADD)
		}
	}
	return nil
}

// boundsAddedIn returns the upper bounds that a node adds to a radius by Widen.
func boundsAddedIn(node ast.Node) []ast.Expr {
	if call, ok := node.(*ast.CallExpr); ok && strings.HasSuffix(types.ExprString(call.Fun), ".Widen") {
		return summands(call.Args[0])
	}
	return nil
}

// summands takes apart a chain of calls of Add.
func summands(e ast.Expr) []ast.Expr {
	if call, ok := e.(*ast.CallExpr); ok {
		if method, ok := call.Fun.(*ast.SelectorExpr); ok && method.Sel.Name == "Add" {
			return append(summands(method.X), summands(call.Args[0])...)
		}
	}
	return []ast.Expr{e}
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
			if calls(statement, refusal) || givesUp(statement) {
				return alternatives(condition)
			}
		}
	}
	return nil
}

// givesUp reports whether a statement returns an undefined model, an infinite bound, or an error that has a name.
func givesUp(statement ast.Stmt) bool {
	s, ok := statement.(*ast.ReturnStmt)
	if ok && len(s.Results) == 1 && types.ExprString(s.Results[0]) == "ball.Unbounded()" {
		return true
	}
	return ok && slices.ContainsFunc(s.Results, func(e ast.Expr) bool { return giveUp.MatchString(types.ExprString(e)) })
}

func alternatives(condition ast.Expr) []ast.Expr { return operands(condition, token.LOR) }

// operands takes apart a chain of one operator.
func operands(e ast.Expr, operator token.Token) []ast.Expr {
	if chain, ok := e.(*ast.BinaryExpr); ok && chain.Op == operator {
		return append(operands(chain.X, operator), operands(chain.Y, operator)...)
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
