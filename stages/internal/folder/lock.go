package folder

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"syscall"

	"github.com/gofrs/flock"

	"github.com/ergocert/ergocert/internal/runfile"
)

// ErrBusy is the cause of the error for a folder that another process holds.
var ErrBusy = errors.New("another run is writing there; wait for it, or choose another folder")

// TryLock creates dir and holds it until Close, or until the process ends. If the file system has no locks, it says so
// to log and succeeds.
func TryLock(dir string, log io.Writer) (io.Closer, error) {
	return lock(dir, log, (*flock.Flock).TryLock)
}

func lock(dir string, log io.Writer, take func(*flock.Flock) (bool, error)) (io.Closer, error) {
	if top, inside := runfile.EnclosingBag(filepath.Join(dir, "data")); inside { // where a run's tables go
		return nil, runfile.InsideBag{Path: dir, Top: top}
	}
	if err := os.MkdirAll(filepath.Join(dir, Hidden), 0o777); err != nil {
		return nil, err
	}
	// NFS grants an exclusive lock only on a file that is open for writing.
	file := flock.New(filepath.Join(dir, Hidden, "lock"), flock.SetFlag(os.O_CREATE|os.O_RDWR), flock.SetPermissions(0o666))
	locked, err := take(file)
	switch {
	case lacksLocks(err):
		fmt.Fprintf(log, "The file system of %s has no locks (%v). Going on without one: let no other ergocert write there meanwhile.\n", dir, err)
	case err != nil:
		return nil, fmt.Errorf("cannot lock %s: %w", dir, err)
	case !locked:
		return nil, fmt.Errorf("cannot lock %s: %w", dir, ErrBusy)
	}
	return file, nil
}

// lacksLocks recognises the answers of NFS without a lock daemon, and of cluster file systems mounted without locks.
func lacksLocks(err error) bool {
	const kernelUnsupported = syscall.Errno(524) // Linux's ENOTSUPP, which some drivers let out
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK) || errors.Is(err, kernelUnsupported)
}
