// Package folder saves a report, and never replaces a file that a report did not write.
package folder

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/internal/runfile"
)

// listName is the file that lists what the report wrote, one path on each line.
const listName = ".generated"

// Save makes files, by slash-separated path, the report in dir, and removes what an earlier report left.
// If someone else's file or a link is in the way, the error wraps fs.ErrExist and nothing is changed.
func Save(dir string, files map[string][]byte) error {
	names := slices.Sorted(maps.Keys(files))
	list, err := os.ReadFile(filepath.Join(dir, listName))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	earlier := slices.DeleteFunc(strings.Split(string(list), "\n"), func(name string) bool { return !filepath.IsLocal(name) })
	for _, name := range slices.Concat(names, earlier) {
		if err := checkWay(dir, name, slices.Contains(earlier, name)); err != nil {
			return err
		}
	}
	for _, name := range earlier {
		if err := os.Remove(filepath.Join(dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	// The list comes first, so that it covers every file even if the process dies.
	if err := runfile.WriteBytes(filepath.Join(dir, listName), []byte(strings.Join(names, "\n")+"\n")); err != nil {
		return err
	}
	for _, name := range names {
		if err := runfile.WriteBytes(filepath.Join(dir, name), files[name]); err != nil {
			return err
		}
	}
	return nil
}

// checkWay refuses a file that is not ours, and any folder above it, up to dir, that is not a real one.
func checkWay(dir, name string, ours bool) error {
	if _, err := os.Lstat(filepath.Join(dir, name)); err == nil && !ours {
		return fmt.Errorf("%s is not from a report, so it is left alone: %w", filepath.Join(dir, name), fs.ErrExist)
	}
	for name != "." {
		name = filepath.Dir(name)
		if info, err := os.Lstat(filepath.Join(dir, name)); err == nil && !info.IsDir() {
			return fmt.Errorf("%s is a link or a file, not a folder: %w", filepath.Join(dir, name), fs.ErrExist)
		}
	}
	return nil
}
