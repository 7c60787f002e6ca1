package bag

import "io/fs"

// Find returns the path in dir of an unpacked bag: "." if dir is one, or the only entry of dir if that is one, as
// after unzipping into an empty folder.
func Find(dir fs.FS) (top string, found bool) {
	if _, err := fs.Lstat(dir, Declaration); err == nil {
		return ".", true
	}
	entries, err := fs.ReadDir(dir, ".")
	if err != nil || len(entries) != 1 || !entries[0].IsDir() {
		return "", false
	}
	top = entries[0].Name()
	_, err = fs.Lstat(dir, top+"/"+Declaration)
	return top, err == nil
}

// OpenFolder checks the unpacked bag at the path top in dir, and returns the run inside it.
func OpenFolder(dir fs.FS, top string) (fs.FS, error) {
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
	return openRun(files, entries.sizes)
}
