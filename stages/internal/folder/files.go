package folder

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/ergocert/ergocert/internal/runfile"
)

// duplicate makes to a hard link to from, or a copy where the file system has no links. A link is safe because the
// files of a run are only ever replaced, never changed in place.
func duplicate(from, to string) error {
	if err := errors.Join(os.MkdirAll(filepath.Dir(to), 0o777), remove(to)); err != nil {
		return err
	}
	if os.Link(from, to) == nil {
		return nil
	}
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	_, err = runfile.WriteFile(to, func(w io.Writer) error {
		_, err := io.Copy(w, source)
		return err
	})
	return err
}

// remove and move succeed if their work was already done, so that a switch can be replayed.

func remove(path string) error {
	if err := os.Remove(path); !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

func move(from, to string) error {
	if !runfile.Exists(from) {
		return nil
	}
	return runfile.Move(from, to)
}

// flushFolders asks that the names under dir outlast a power cut. Some systems cannot do that, and need not.
func flushFolders(dir string) {
	_ = filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() {
			flushFolder(path)
		}
		return nil
	})
}

func flushFolder(dir string) {
	if folder, err := os.Open(dir); err == nil {
		_ = folder.Sync()
		folder.Close()
	}
}
