package folder

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/gofrs/flock"

	"github.com/ergocert/ergocert/certificates"
)

func TestOneHolderAtATime(t *testing.T) {
	dir := t.TempDir()
	first, err := TryLock(dir, io.Discard)
	must(t, err)
	if _, err := TryLock(dir, io.Discard); !errors.Is(err, ErrBusy) {
		t.Errorf("a second try: %v", err)
	}
	must(t, first.Close())
	second, err := TryLock(dir, io.Discard)
	must(t, err)
	must(t, second.Close())
}

// NFS refuses to lock a file that is open for reading only. Linux shows the mode of a descriptor on its link.
func TestTheLockIsOpenForWriting(t *testing.T) {
	dir, err := filepath.EvalSymlinks(t.TempDir())
	must(t, err)
	held, err := TryLock(dir, io.Discard)
	must(t, err)
	defer held.Close()
	descriptors, _ := filepath.Glob("/proc/self/fd/*")
	for _, link := range descriptors {
		if target, _ := os.Readlink(link); target == filepath.Join(dir, Hidden, "lock") {
			if info, err := os.Lstat(link); err != nil || info.Mode()&0o200 == 0 {
				t.Errorf("the lock is not open for writing: %v", err)
			}
			return
		}
	}
	t.Skip("this system does not list open files")
}

func TestAFileSystemWithoutLocks(t *testing.T) {
	for answer, goesOn := range map[syscall.Errno]bool{syscall.ENOLCK: true, syscall.ENOSYS: true, syscall.EOPNOTSUPP: true, syscall.EIO: false} {
		var log strings.Builder
		held, err := lock(t.TempDir(), &log, func(*flock.Flock) (bool, error) { return false, answer })
		if (err == nil) != goesOn || strings.Contains(log.String(), "has no locks") != goesOn {
			t.Errorf("%v: got the error %v and the log %q", answer, err, log.String())
		}
		if err == nil {
			must(t, held.Close())
		}
	}
}

func git(t *testing.T, dir string, arguments ...string) {
	t.Helper()
	command := exec.CommandContext(t.Context(), "git", append([]string{"-c", "user.name=test", "-c", "user.email=test@example.org"}, arguments...)...)
	command.Dir = dir
	command.Env = []string{"PATH=" + os.Getenv("PATH"), "GIT_CONFIG_GLOBAL=" + os.DevNull, "GIT_CONFIG_NOSYSTEM=1"}
	if output, err := command.CombinedOutput(); errors.Is(err, exec.ErrNotFound) {
		t.Skip(err)
	} else if err != nil {
		t.Fatalf("git %v: %v\n%s", arguments, err, output)
	}
}

// cloneAsOnWindows commits everything in the repository, and returns the folder "run" of a clone.
func cloneAsOnWindows(t *testing.T, repository string) string {
	clone := t.TempDir()
	git(t, repository, "init")
	git(t, repository, "add", ".")
	git(t, repository, "commit", "-m", "A run")
	git(t, repository, "clone", "-c", "core.autocrlf=true", ".", clone)
	return filepath.Join(clone, "run")
}

func TestACommittedRunSurvivesAClone(t *testing.T) {
	repository := t.TempDir()
	dir := filepath.Join(repository, "run")
	publish(t, dir, "old")
	put(t, dir, map[string]string{"notes.txt": "mine\n", "paper/.generated": "numbers.tex\n"})
	clone := cloneAsOnWindows(t, repository)
	if holds(clone) != "old" || readList(filepath.Join(clone, "paper/.generated")) != "numbers.tex\n" {
		t.Error("the clone has changed the run")
	}
	if readList(filepath.Join(clone, "notes.txt")) != "mine\r\n" {
		t.Error("the rules reach the user's own files")
	}

	must(t, os.Remove(filepath.Join(dir, gitAttributes)))
	clone = cloneAsOnWindows(t, repository)
	if _, err := certificates.Open(clone); err == nil || !strings.Contains(err.Error(), "put the line '* -text' in a file .gitattributes") {
		t.Errorf("without the rules: %v", err)
	}
	if publish(t, clone, "new"); holds(clone) != "new" {
		t.Error("the changed run cannot be replaced")
	}
	put(t, dir, map[string]string{gitAttributes: "* -text\n"})
	if holds(cloneAsOnWindows(t, repository)) != "old" {
		t.Error("the advice does not work")
	}
}

func TestTheUsersAttributesAreKept(t *testing.T) {
	for theirs, advised := range map[string]bool{"*.png binary": true, "*\t-text\r\n": false} {
		dir := t.TempDir()
		put(t, dir, map[string]string{gitAttributes: theirs})
		var log strings.Builder
		must(t, ProtectFromGit(dir, &log, runPatterns...))
		if readList(filepath.Join(dir, gitAttributes)) != theirs || strings.Contains(log.String(), "/problem.toml -text") != advised {
			t.Errorf("with %q the log is %q", theirs, log.String())
		}
	}
}

func TestARunWhoseListHasAnotherFormIsReplaced(t *testing.T) {
	dir := t.TempDir()
	publish(t, dir, "old")
	must(t, os.RemoveAll(filepath.Join(dir, Hidden)))
	put(t, dir, map[string]string{certificates.SumsPath: strings.ReplaceAll(readList(filepath.Join(dir, certificates.SumsPath)), "  ", " *./")})
	if publish(t, dir, "new"); holds(dir) != "new" {
		t.Error("the run is not replaced")
	}
}

func TestAnUnpackedArchiveIsNoOutputFolder(t *testing.T) {
	bag := t.TempDir()
	publish(t, filepath.Join(bag, "data/run"), "old")
	put(t, bag, map[string]string{"bagit.txt": ""})
	for dir, allowed := range map[string]bool{".": false, "data/run": false, "data/new/run": false, "mine": true} {
		f, err := Acquire(filepath.Join(bag, dir), io.Discard)
		if err == nil {
			f.Close()
		}
		if (err == nil) != allowed || !allowed && !errors.Is(err, fs.ErrExist) {
			t.Errorf("%s: %v", dir, err)
		}
	}
}
