package bag

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"strings"
)

// OpenZip checks the zipped bag in r and returns the run inside it, which is read from r on demand. The bag is the
// zip's only top folder, or the zip's root. No file yields more bytes than its entry declares.
func OpenZip(r io.ReaderAt, size int64) (fs.FS, error) {
	limited := &limitedReaderAt{r, MaxListBytes}
	reader, err := zip.NewReader(limited, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // the inventory names such a path
		return nil, fmt.Errorf("not a readable zip: %w", err)
	}
	limited.left = math.MaxInt64

	entries := newInventory()
	for _, file := range reader.File {
		name, isFolder := strings.CutSuffix(file.Name, "/")
		if err := entries.add(name, file.Mode(), file.UncompressedSize64); err != nil {
			return nil, err
		}
		if isFolder != file.Mode().IsDir() {
			return nil, fmt.Errorf("duplicate entry %q: it is both a file and a folder", name)
		}
	}
	if err := entries.checkFolders(); err != nil {
		return nil, err
	}
	top, sizes, err := topFolder(entries.sizes)
	if err != nil {
		return nil, err
	}
	files, err := fs.Sub(reader, top)
	if err != nil {
		return nil, err
	}
	return openRun(files, sizes)
}

// topFolder finds the bag among a zip's files, and names them from there.
func topFolder(all map[string]int64) (top string, sizes map[string]int64, err error) {
	if _, atRoot := all[Declaration]; atRoot {
		return ".", all, nil
	}
	names := sortedKeys(all)
	for _, name := range names {
		if folder, rest, _ := strings.Cut(name, "/"); rest == Declaration {
			top = folder
		}
	}
	if top == "" {
		return "", nil, errors.New("the zip is not an ergocert archive: it has no " + Declaration)
	}
	sizes = map[string]int64{}
	for _, name := range names {
		rest, inside := strings.CutPrefix(name, top+"/")
		if !inside {
			return "", nil, fmt.Errorf("%q lies outside the bag %q", name, top)
		}
		sizes[rest] = all[name]
	}
	return top, sizes, nil
}

// limitedReaderAt bounds the memory that a zip's list of entries can claim. It is safe for concurrent use once left
// is math.MaxInt64, which lifts the limit.
type limitedReaderAt struct {
	io.ReaderAt
	left int64
}

func (r *limitedReaderAt) ReadAt(p []byte, offset int64) (int, error) {
	if r.left != math.MaxInt64 {
		if r.left -= int64(len(p)); r.left < 0 {
			return 0, fmt.Errorf("its list of entries is larger than the limit of %d MiB", MaxListBytes>>20)
		}
	}
	return r.ReaderAt.ReadAt(p, offset)
}
