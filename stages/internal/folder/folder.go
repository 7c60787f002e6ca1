// Package folder guards an output folder: one run at a time, no file overwritten that is not a run's, and no finished
// run given up before its successor is whole.
//
// All of that rests on a hidden folder, which is no part of the proof:
//
//	.ergocert/lock        held by the process that works here; the system frees it if that process dies
//	.ergocert/next/       the run being built, which a later process resumes
//	.ergocert/ready/      a whole run on its way into the folder
//	.ergocert/published   a copy of the last SHA256SUMS, so that a damaged run is still known for one
//	.ergocert/made/HASH   the fingerprint of the code that made the certificate with this hash
package folder

import (
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/ergocert/ergocert/internal/runfile"
)

// Hidden is the name of the folder that holds the state.
const Hidden = ".ergocert"

// Folder is an output folder that this process holds.
type Folder struct {
	Dir  string
	lock io.Closer
}

// Acquire creates and locks dir, and completes a switch that an earlier process left half done. Its error wraps
// fs.ErrExist if a run would overwrite someone else's file.
func Acquire(dir string, log io.Writer) (*Folder, error) {
	dir, err := runfile.Resolve(dir)
	if err != nil {
		return nil, err
	}
	f := &Folder{Dir: dir}
	if !runfile.Exists(f.hidden()) { // leave no trace in a folder that is refused
		if err := f.checkOwnership(); err != nil {
			return nil, err
		}
	}
	if f.lock, err = TryLock(dir, log); err != nil {
		return nil, err
	}
	if err = f.completeSwitch(); err == nil {
		err = f.checkOwnership()
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// Close frees the folder.
func (f *Folder) Close() error { return f.lock.Close() }

// Next is the directory in which the next run is built.
func (f *Folder) Next() string { return f.hidden("next") }

// Record notes the fingerprint of the code that made a certificate.
func (f *Folder) Record(certificateSum, code string) error {
	return runfile.WriteBytes(f.hidden("made", certificateSum), []byte(code))
}

// MadeBy reports whether Record was called with these arguments.
func (f *Folder) MadeBy(certificateSum, code string) bool {
	recorded, err := os.ReadFile(f.hidden("made", certificateSum))
	return err == nil && string(recorded) == code
}

// Borrow puts a file of the folder's present run into the next one.
func (f *Folder) Borrow(path string) error {
	return duplicate(filepath.Join(f.Dir, path), filepath.Join(f.Next(), path))
}

// Prune removes from the next run every file that is not a key of keep.
func (f *Folder) Prune(keep map[string]string) error {
	return fs.WalkDir(os.DirFS(f.Next()), ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || keep[path] != "" {
			return err
		}
		return os.Remove(filepath.Join(f.Next(), path))
	})
}

// Discard drops the next run.
func (f *Folder) Discard() error { return os.RemoveAll(f.Next()) }

func (f *Folder) hidden(names ...string) string {
	return filepath.Join(f.Dir, Hidden, filepath.Join(names...))
}
