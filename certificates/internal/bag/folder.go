package bag

import (
	"context"
	"io/fs"
	"path"
	"slices"
)

// maxFolderDepth is how far below a folder its only bag is looked for.
const maxFolderDepth = 8

// Find returns the path in dir of an unpacked bag: "." if dir is one, or the bag that is all that dir holds but for
// litter, as after unzipping into an empty folder.
func Find(dir fs.FS) (top string, found bool) {
	top = "."
	for range maxFolderDepth {
		if _, err := fs.Lstat(dir, path.Join(top, Declaration)); err == nil {
			return top, true
		}
		entries, err := fs.ReadDir(dir, top)
		entries = slices.DeleteFunc(entries, func(entry fs.DirEntry) bool { return litterPattern(entry.Name()) != "" })
		if err != nil || len(entries) != 1 || !entries[0].IsDir() {
			break
		}
		top = path.Join(top, entries[0].Name())
	}
	return "", false
}

// OpenFolder checks the unpacked bag at the path top in dir, and returns the run inside it.
func OpenFolder(ctx context.Context, dir fs.FS, top string) (fs.FS, error) {
	files, err := fs.Sub(dir, top)
	if err != nil {
		return nil, err
	}
	entries := newInventory()
	err = fs.WalkDir(files, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || name == "." {
			return err
		}
		info, err := entry.Info()
		if err != nil {
			return err
		}
		return entries.add(name, info.Mode(), uint64(info.Size()))
	})
	if err != nil {
		return nil, err
	}
	return contents{files, entries.sizes}.openRun(ctx)
}
