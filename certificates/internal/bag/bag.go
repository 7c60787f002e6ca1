// Package bag opens an archive, zipped or unpacked, as a BagIt 1.0 bag (RFC 8493) that holds a run. It trusts
// nothing in it, and never writes to disk. The layout and the limits are in docs/archive.md.
package bag

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"slices"
	"strings"
	"unicode"
)

// The fixed names in a bag, from its top folder.
const (
	Declaration = "bagit.txt"
	Info        = "bag-info.txt"
	Manifest    = "manifest-sha256.txt"
	TagManifest = "tagmanifest-sha256.txt"
	Payload     = "data"
	RunFolder   = Payload + "/run"
)

// DeclarationText is the content of Declaration.
const DeclarationText = "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n"

// The limits on an archive.
const (
	MaxEntries   = 1 << 17  // files and folders
	MaxPathBytes = 512      // of one entry's name
	MaxBytes     = 8 << 30  // of all the files, unpacked
	MaxListBytes = 32 << 20 // of a manifest, and of a zip's list of entries

	MaxWrappers         = 2         // zips around the one that holds the bag
	MaxInflatedZipBytes = 256 << 20 // of a compressed zip in a zip, which is held in memory
)

// inventory admits the entries of an archive one by one, before any of them is read.
type inventory struct {
	sizes  map[string]int64 // of the files
	folded map[string]bool  // every entry's name in lower case, and whether it is a folder
	bytes  uint64
}

func newInventory() *inventory {
	return &inventory{sizes: map[string]int64{}, folded: map[string]bool{}}
}

// add refuses an entry that could not be unpacked safely, and to the same result, on every system.
func (v *inventory) add(name string, mode fs.FileMode, size uint64) error {
	if err := CheckPath(name); err != nil {
		return err
	}
	key := strings.ToLower(name)
	_, repeated := v.folded[key]
	switch {
	case !mode.IsRegular() && mode.Type() != fs.ModeDir:
		return fmt.Errorf("%q is a link or a special file; an archive holds only plain files", name)
	case repeated:
		return fmt.Errorf("duplicate entry %q", name)
	case len(v.folded) == MaxEntries:
		return fmt.Errorf("more entries than the limit of %d", MaxEntries)
	case size > MaxBytes-v.bytes:
		return fmt.Errorf("%q takes the unpacked size past the limit of %d GiB", name, MaxBytes>>30)
	}
	v.folded[key] = mode.IsDir()
	if !mode.IsDir() {
		v.sizes[name] = int64(size)
		v.bytes += size
	}
	return nil
}

// checkFolders refuses a name that is both a file and a folder of other entries.
func (v *inventory) checkFolders() error {
	for _, name := range sortedKeys(v.folded) {
		for parent := path.Dir(name); parent != "."; parent = path.Dir(parent) {
			if isFolder, listed := v.folded[parent]; listed && !isFolder {
				return fmt.Errorf("duplicate entry %q: it is both a file and a folder", parent)
			}
		}
	}
	return nil
}

// CheckPath returns nil only for a slash-separated path that stays inside its folder on every system.
func CheckPath(name string) error {
	switch {
	case len(name) > MaxPathBytes:
		return fmt.Errorf("the path %q... is longer than the limit of %d bytes", name[:40], MaxPathBytes)
	case strings.ContainsFunc(name, unicode.IsControl):
		return fmt.Errorf("the path %q holds a control character", name)
	case name == "." || !fs.ValidPath(name) || strings.ContainsAny(name, `\:`):
		return fmt.Errorf("the path %q may leave the archive's folder", name)
	}
	return nil
}

// openRun checks the bag, and returns the run inside it.
func (c contents) openRun(ctx context.Context) (fs.FS, error) {
	if err := c.check(ctx); err != nil {
		return nil, err
	}
	for name := range c.sizes {
		if strings.HasPrefix(name, RunFolder+"/") {
			return fs.Sub(c.files, RunFolder)
		}
	}
	return nil, errors.New("the bag holds no run in " + RunFolder)
}

func sortedKeys[V any](m map[string]V) []string { return slices.Sorted(maps.Keys(m)) }
