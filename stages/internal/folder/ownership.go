package folder

import (
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/runfile"
)

// Foreign is the error for a file that is in the way and is not ours. It matches fs.ErrExist.
type Foreign string

func (path Foreign) Error() string {
	return fmt.Sprintf("%s is in the way, and is not a file of an earlier run; choose another output folder", string(path))
}

func (Foreign) Unwrap() error { return fs.ErrExist }

var sumsLine = regexp.MustCompile(`^([0-9a-f]{64})  (problem\.toml|certificates/[a-z]+\.json|data/[a-z]+/[a-z0-9_]+\.arrow)\r?\n$`)

// readSums returns the hashes in a SHA256SUMS by path, or nil if that is not a run's.
func readSums(path string) map[string]string {
	sums := map[string]string{}
	for line := range strings.Lines(readList(path)) {
		parts := sumsLine.FindStringSubmatch(line)
		if parts == nil {
			return nil
		}
		sums[parts[2]] = parts[1]
	}
	if sums[certificates.ProblemPath] == "" || sums[certificates.Measure.CertificatePath()] == "" {
		return nil
	}
	return sums
}

// readList returns the text of a small plain file, or "" if there is none.
func readList(path string) string {
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() || info.Size() > 1<<20 {
		return ""
	}
	content, _ := os.ReadFile(path)
	return string(content)
}

// owned returns the hashes that the files of the folder's present run had when they were written.
func (f *Folder) owned() map[string]string {
	sums := map[string]string{}
	maps.Copy(sums, readSums(f.hidden(published)))
	maps.Copy(sums, presentSums(f.Dir))
	return sums
}

// presentSums is readSums for the run in dir, whose list another tool may have written in another form.
func presentSums(dir string) map[string]string {
	list := filepath.Join(dir, certificates.SumsPath)
	if sums := readSums(list); sums != nil || !runfile.Exists(list) {
		return sums
	}
	run, err := certificates.Open(dir)
	if err != nil {
		return nil
	}
	defer run.Close()
	sums := map[string]string{}
	for _, path := range run.Paths() {
		sums[path] = run.Checksum(path)
	}
	delete(sums, certificates.SumsPath)
	return sums
}

// checkOwnership refuses a folder in which some place that a run may use is taken by anything but a run's file.
func (f *Folder) checkOwnership() error {
	if info, err := os.Stat(f.Dir); err == nil && !info.IsDir() {
		return Foreign(f.Dir)
	}
	folders := []string{"certificates", "data"}
	files := []string{certificates.ProblemPath, certificates.SumsPath}
	for _, stage := range certificates.Order() {
		tables, _ := fs.Glob(os.DirFS(f.Dir), stage.TablePath("[^.]*")) // the pattern is well formed
		folders, files = append(folders, "data/"+string(stage)), append(append(files, stage.CertificatePath()), tables...)
	}
	for _, path := range folders {
		if info, err := os.Lstat(filepath.Join(f.Dir, path)); err == nil && !info.IsDir() {
			return Foreign(filepath.Join(f.Dir, path))
		}
	}
	owned := f.owned()
	for _, path := range files {
		ours := owned[path] != "" || path == certificates.SumsPath && len(owned) > 0
		if info, err := os.Lstat(filepath.Join(f.Dir, path)); err == nil && !(ours && info.Mode().IsRegular()) {
			return Foreign(filepath.Join(f.Dir, path))
		}
	}
	return nil
}
