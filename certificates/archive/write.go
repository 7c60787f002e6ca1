package archive

import (
	"archive/zip"
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/ergocert/ergocert/internal/runfile"
)

// Write writes the archive to path, whole or not at all. It replaces only an earlier archive; for any other
// file there the error wraps fs.ErrExist.
func Write(ctx context.Context, path string, contents Contents) error {
	if info, err := os.Lstat(path); err == nil && (!info.Mode().IsRegular() || !isArchive(path)) {
		return fmt.Errorf("%s is not an archive of a run, so it is left alone: %w", path, fs.ErrExist)
	}
	if top, inside := runfile.EnclosingBag(path); inside {
		return runfile.InsideBag{Path: path, Top: top}
	}
	_, err := runfile.WriteFile(path, func(w io.Writer) error { return pack(ctx, w, contents) })
	return err
}

func isArchive(path string) bool {
	reader, err := zip.OpenReader(path)
	if err != nil {
		return false
	}
	defer reader.Close()
	return reader.Comment == zipComment
}
