package runfile

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// ErrNoFolder is the cause of the error for a path that leaves, by "..", something that is not a folder.
var ErrNoFolder = errors.New(`".." follows no folder`)

// Resolve returns a path to the same place that is safe to give to package filepath. That package takes link/.. for the
// folder that holds the link, and the system takes it for the one that holds the link's target. So a user's path must
// come through here before it is joined, cleaned or split. Only the part up to its last ".." is resolved, and must exist.
func Resolve(path string) (string, error) {
	end := strings.LastIndex("/"+path+"/", "/../") + len("..")
	if end < len("..") || runtime.GOOS == "windows" { // which takes ".." as text too
		return path, nil
	}
	start, err := filepath.EvalSymlinks(path[:end])
	if err != nil {
		return "", fmt.Errorf("%s: %w: %w", path, ErrNoFolder, err)
	}
	return filepath.Join(start, path[end:]), nil
}

// Absolute is Resolve for a path that is to hold from any working directory. That directory may be known by a link.
func Absolute(path string) (string, error) {
	if filepath.IsAbs(path) || runtime.GOOS == "windows" {
		path, err := Resolve(path)
		if err != nil {
			return "", err
		}
		return filepath.Abs(path)
	}
	here, err := os.Getwd()
	if err != nil {
		return "", err
	}
	return Absolute(here + "/" + path)
}

// Exists reports whether there is anything at path, even a broken link.
func Exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// Move renames a file or a folder, and creates the missing folders above its new place.
func Move(from, to string) error {
	if err := os.MkdirAll(filepath.Dir(to), 0o777); err != nil {
		return err
	}
	return os.Rename(from, to)
}
