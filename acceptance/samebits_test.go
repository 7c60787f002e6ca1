package acceptance

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// exactInMath are the functions of package math whose results IEEE 754 fixes. The others have assembly for some
// processors, or products that the compiler may fuse.
var exactInMath = regexp.MustCompile(`^math\.(Abs|Ceil|Copysign|FMA|Float(32|64)(from)?bits|Floor|Frexp|Ilogb|Inf|IsInf|IsNaN|Ldexp|` +
	`Max|Min|Mod|Modf|NaN|Nextafter|Round|RoundToEven|Signbit|Sqrt|Trunc)$`)

var constantInMath = regexp.MustCompile(`^math\.(E|Pi|Phi|Sqrt\w+|Ln2|Ln10|Log2E|Log10E|(Max|Min|SmallestNonzero)\w+)$`)

// oneProcessor holds the searches whose runs need have equal bytes only on one kind of processor.
var oneProcessor = []string{"stages/internal/gaussian", "stages/internal/induced", "stages/internal/spectra"}

// What the stages find and what the verifier proves are both stored, so even a guess must be the same on every processor.
func TestNeitherSideUsesAnInexactFunctionOfMath(t *testing.T) {
	t.Parallel()
	for _, side := range []string{"stages", "verify"} {
		uses := 0
		err := filepath.WalkDir(side, func(file string, _ fs.DirEntry, err error) error {
			if err != nil || !strings.HasSuffix(file, ".go") || strings.HasSuffix(file, "_test.go") || within("./"+filepath.ToSlash(file), oneProcessor...) {
				return err
			}
			positions := token.NewFileSet()
			tree, err := parser.ParseFile(positions, file, nil, parser.SkipObjectResolution)
			if err != nil {
				return err
			}
			for node := range ast.Preorder(tree) {
				if selector, ok := node.(*ast.SelectorExpr); ok {
					switch name := types.ExprString(selector); {
					case exactInMath.MatchString(name) || constantInMath.MatchString(name):
						uses++
					case strings.HasPrefix(name, "math.") || strings.HasPrefix(name, "cmplx."):
						t.Errorf("%v: %s may differ between processors; use this side's own arithmetic", positions.Position(node.Pos()), name)
					}
				}
			}
			return nil
		})
		if err != nil || uses == 0 {
			t.Errorf("%s: %d uses of package math were found: %v", side, uses, err)
		}
	}
}
