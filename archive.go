package ergocert

import (
	"context"
	"embed"
	"fmt"
	"io"
	"io/fs"
	"os"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/ergocert/ergocert/certificates/archive"
	"github.com/ergocert/ergocert/internal/report"
	"github.com/ergocert/ergocert/internal/runfile"
)

var (
	// The folders come with all the packages below them. Naming verify or certificates whole would embed the runs there.
	//
	//go:embed go.mod go.sum LICENSE cmd/ergoverify verify/*.go verify/internal
	//go:embed internal/draft certificates/*.go certificates/claims certificates/internal
	verifierSource embed.FS

	//go:embed docs/*.md docs/mathematics/*.md
	specification embed.FS
)

// Archive verifies the run or the sweep in dir, and packs it into one zip with its report, the specification and the
// verifier's source. The same run gives the same bytes, with one build on one kind of processor. The archive is dated
// only if the environment has SOURCE_DATE_EPOCH.
func Archive(ctx context.Context, dir, zipPath string, progress io.Writer) error {
	return ArchiveWith(ctx, dir, zipPath, VerifyOptions{Progress: progress})
}

// ArchiveWith is Archive with options for the verifier.
func ArchiveWith(ctx context.Context, dir, zipPath string, options VerifyOptions) (err error) {
	if zipPath, err = runfile.Resolve(zipPath); err != nil {
		return fmt.Errorf("%w: %w", ErrInput, err)
	}
	contents := archive.Contents{Version: Version(), GoVersion: runtime.Version()}
	if epoch := os.Getenv("SOURCE_DATE_EPOCH"); epoch != "" {
		seconds, err := strconv.ParseUint(epoch, 10, 32)
		if err != nil {
			return fmt.Errorf("%w: SOURCE_DATE_EPOCH is not a number of seconds: %q", ErrInput, epoch)
		}
		contents.Date = time.Unix(int64(seconds), 0)
	}
	if contents.Verifier, err = embedded(verifierSource, ""); err != nil {
		return err
	}
	if contents.Docs, err = embedded(specification, "docs/"); err != nil {
		return err
	}
	return report.With(ctx, dir, report.Options{Verifier: options}, func(found report.Findings) error {
		contents.Run, contents.Sweep, contents.Claims, contents.Report = found.Run, found.Sweep, found.Claims, found.Report
		if options.Progress != nil {
			fmt.Fprintln(options.Progress, "Writing", zipPath)
		}
		return archive.Write(ctx, zipPath, contents)
	})
}

// embedded returns the files that are not tests or their data, by their paths after prefix.
func embedded(files embed.FS, prefix string) (map[string][]byte, error) {
	contents := map[string][]byte{}
	return contents, fs.WalkDir(files, ".", func(path string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() && !strings.HasSuffix(path, "_test.go") && !strings.Contains(path, "/testdata/") {
			contents[strings.TrimPrefix(path, prefix)], err = files.ReadFile(path)
		}
		return err
	})
}
