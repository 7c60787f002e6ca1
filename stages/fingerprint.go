package stages

import (
	"crypto/sha256"
	"embed"
	"fmt"
	"io"
	"io/fs"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/draft"
	"github.com/ergocert/ergocert/internal/runfile"
	"github.com/ergocert/ergocert/stages/internal/problem"
	"github.com/ergocert/ergocert/verify"
)

//go:embed pipeline.go search.go kind.go certificate.go width.go measure cells ulam iterate dimension internal
var source embed.FS

// libraries are the modules whose version can reach the bytes of a run.
var libraries = []string{"github.com/apache/arrow/go/v17", "gonum.org/v1/gonum"}

// fingerprints identify the code that produces each stage: its own package, all that the stages share, and the verifier.
var fingerprints = sync.OnceValue(func() map[certificates.Stage]string { return fingerprint(source) })

// fingerprintOf identifies the code that decides a stage of a problem. With accuracy.width that is the code of all the stages,
// since the last one decides how sharp the first must be.
func fingerprintOf(p *problem.Problem, name certificates.Stage, own map[certificates.Stage]string) string {
	if p.Width == 0 {
		return own[name]
	}
	var all []byte
	for _, stage := range certificates.Order() {
		all = append(all, own[stage]...)
	}
	return runfile.Sum(all)
}

func fingerprint(code fs.FS) map[certificates.Stage]string {
	shared := sha256.New()
	fmt.Fprintln(shared, runtime.Version(), certificates.FormatVersion)
	if build, ok := debug.ReadBuildInfo(); ok {
		for _, module := range build.Deps {
			if slices.Contains(libraries, module.Path) {
				fmt.Fprintln(shared, module.Path, module.Version)
			}
		}
	}
	hashSource(shared, runfile.Source, ".")
	hashSource(shared, draft.Code, ".")
	hashSource(shared, verify.DraftSource(draft.Caller{}), ".")
	for _, path := range []string{"pipeline.go", "search.go", "kind.go", "certificate.go", "width.go", "internal"} {
		hashSource(shared, code, path)
	}

	result := map[certificates.Stage]string{}
	for _, stage := range certificates.Order() {
		hash := sha256.New()
		hash.Write(shared.Sum(nil))
		hashSource(hash, code, string(stage))
		result[stage] = fmt.Sprintf("%x", hash.Sum(nil))
	}
	return result
}

// hashSource writes the files under root, tests aside, to hash.
func hashSource(hash io.Writer, code fs.FS, root string) {
	_ = fs.WalkDir(code, root, func(path string, _ fs.DirEntry, _ error) error { // embedded files are always readable
		content, err := fs.ReadFile(code, path)
		if err == nil && !strings.HasSuffix(path, "_test.go") && !strings.Contains(path, "/testdata/") {
			fmt.Fprintf(hash, "%s %d\n%s", path, len(content), content)
		}
		return nil
	})
}
