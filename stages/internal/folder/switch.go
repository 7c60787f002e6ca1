package folder

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/runfile"
)

// A folder that also holds the user's files cannot be replaced in one step. So Publish first does all that needs disk
// space, and then renames next/ to ready/. Before that rename the old run is untouched. After it the new run is whole
// on disk, and completeSwitch, which only renames and removes, can be replayed from any point. SHA256SUMS moves last:
// until then the folder fails its checksums, or is still exactly the old run.

const (
	ready     = "ready"
	published = "published"

	reportFolder = "paper"
	reportList   = ".generated" // in reportFolder: the files that the report wrote
)

// Publish replaces the folder's run by the next one, which must be sealed.
func (f *Folder) Publish(log io.Writer) error {
	if err := f.commit(log); err != nil {
		return err
	}
	return f.completeSwitch()
}

func (f *Folder) commit(log io.Writer) error {
	if err := f.checkOwnership(); err != nil {
		return err
	}
	sums := readSums(filepath.Join(f.Next(), certificates.SumsPath))
	if err := f.keepEditedProblem(sums[certificates.ProblemPath], log); err != nil {
		return err
	}
	if err := runfile.WriteBytes(filepath.Join(f.Next(), published), runfile.FormatSums(sums)); err != nil {
		return err
	}
	for path := range sums {
		if err := os.MkdirAll(filepath.Dir(filepath.Join(f.Dir, path)), 0o777); err != nil {
			return err
		}
	}
	if err := ProtectFromGit(f.Dir, log, runPatterns...); err != nil {
		return err
	}
	flushFolders(f.Next())
	if err := os.Rename(f.Next(), f.hidden(ready)); err != nil {
		return err
	}
	flushFolder(f.hidden())
	return nil
}

// keepEditedProblem saves a problem.toml that the user has changed since it was written.
func (f *Folder) keepEditedProblem(nextSum string, log io.Writer) error {
	path := filepath.Join(f.Dir, certificates.ProblemPath)
	if !runfile.Exists(path) {
		return nil
	}
	sum, err := runfile.SumFile(path)
	if err != nil || sum == nextSum || sum == f.owned()[certificates.ProblemPath] {
		return err
	}
	kept := filepath.Join(f.Dir, "problem.edited-"+sum[:12]+".toml")
	fmt.Fprintf(log, "%s was edited; it is kept as %s\n", path, kept)
	if runfile.Exists(kept) {
		return nil
	}
	return duplicate(path, kept)
}

// completeSwitch moves the run in ready/, if there is one, into the folder.
func (f *Folder) completeSwitch() error {
	if sums := readSums(f.hidden(ready, certificates.SumsPath)); sums != nil {
		for _, step := range f.switchSteps(sums) {
			if err := step(); err != nil {
				return fmt.Errorf("the new run is whole, but moving it into place failed; run the command again: %w", err)
			}
		}
	}
	return os.RemoveAll(f.hidden(ready))
}

func (f *Folder) switchSteps(sums map[string]string) (steps []func() error) {
	moveIn := func(path, to string) {
		steps = append(steps, func() error { return move(f.hidden(ready, path), to) })
	}
	old := f.owned()
	if !maps.Equal(old, sums) {
		steps = append(steps, f.removeReport)
	}
	for _, path := range slices.Sorted(maps.Keys(old)) {
		if sums[path] == "" {
			steps = append(steps, func() error { return remove(filepath.Join(f.Dir, path)) })
		}
	}
	for _, path := range slices.Sorted(maps.Keys(sums)) {
		moveIn(path, filepath.Join(f.Dir, path))
	}
	moveIn(published, f.hidden(published))
	steps = append(steps, func() error { f.tidy(sums); return nil })
	moveIn(certificates.SumsPath, filepath.Join(f.Dir, certificates.SumsPath))
	return append(steps, func() error { flushFolder(f.Dir); return nil })
}

// tidy flushes the new run's folders, and drops the empty ones and the records of older certificates.
func (f *Folder) tidy(sums map[string]string) {
	for _, stage := range certificates.Order() {
		tables := filepath.Join(f.Dir, "data", string(stage))
		_ = os.Remove(tables) // fails unless it is empty
		flushFolder(tables)
	}
	flushFolder(filepath.Join(f.Dir, "certificates"))
	records, _ := os.ReadDir(f.hidden("made"))
	current := slices.Collect(maps.Values(sums))
	for _, record := range records {
		if !slices.Contains(current, record.Name()) {
			_ = os.Remove(f.hidden("made", record.Name()))
		}
	}
}

func (f *Folder) removeReport() error { return RemoveReport(f.Dir) }

// RemoveReport removes what a report wrote into dir, and leaves whatever the user has put beside it.
func RemoveReport(dir string) error {
	report := filepath.Join(dir, reportFolder)
	list := readList(filepath.Join(report, reportList))
	if list == "" {
		return nil
	}
	root, err := os.OpenRoot(report) // so that no line of the list reaches outside
	if err != nil {
		return err
	}
	for _, path := range append(strings.Split(list, "\n"), reportList) {
		if info, missing := root.Lstat(path); missing != nil || info.IsDir() || err != nil {
			continue
		}
		err = root.Remove(path)
		for parent := filepath.Dir(path); parent != "." && root.Remove(parent) == nil; {
			parent = filepath.Dir(parent)
		}
	}
	err = errors.Join(err, root.Close())
	if info, missing := os.Lstat(report); missing == nil && info.IsDir() {
		_ = os.Remove(report) // fails unless it is empty
	}
	return err
}
