package runfile

import (
	"os"
	"path/filepath"

	"github.com/ergocert/ergocert/certificates"
)

// IsBag reports whether dir is the top folder of an unpacked archive.
func IsBag(dir string) bool {
	has := func(name string) bool { return Exists(filepath.Join(dir, name)) }
	return has("bagit.txt") && (has("data/run/"+certificates.SumsPath) || has("data/run/"+certificates.SweepPlanPath))
}

// EnclosingBag returns the unpacked archive in whose payload path lies, if there is one. Writing at such a path would
// make the archive fail its manifest. The path need not exist.
func EnclosingBag(path string) (top string, found bool) {
	path, err := Absolute(path)
	if err != nil {
		return "", false
	}
	for ; path != filepath.Dir(path); path = filepath.Dir(path) {
		if resolved, err := filepath.EvalSymlinks(path); err == nil {
			path = resolved
		}
		if filepath.Base(path) == "data" && IsBag(filepath.Dir(path)) {
			return filepath.Dir(path), true
		}
	}
	return "", false
}

// InsideBag is the error for an output path in the payload of the unpacked archive Top. It matches fs.ErrExist.
type InsideBag struct{ Path, Top string }

func (e InsideBag) Error() string {
	return e.Path + " lies in the unpacked archive " + e.Top + ", which would no longer verify; choose a place outside it"
}

func (InsideBag) Unwrap() error { return os.ErrExist }
