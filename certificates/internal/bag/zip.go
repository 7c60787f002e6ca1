package bag

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/ergocert/ergocert/certificates/internal/checksum"
)

// OpenZip checks the one bag in the zip r, or in the one zip that r holds, and returns the run inside it, which is read
// from r on demand. A zip without a bag may hold one run or sweep as it is. No file yields more bytes than its entry
// declares.
func OpenZip(ctx context.Context, r io.ReaderAt, size int64) (fs.FS, error) {
	for wrappers := 0; ; wrappers++ {
		reader, sizes, err := listZip(r, size)
		if err != nil {
			return nil, err
		}
		bags := find(sizes, func(name string) bool { return path.Base(name) == Declaration })
		zips := find(sizes, func(name string) bool { return strings.EqualFold(path.Ext(name), ".zip") })
		switch {
		case len(bags) > 0:
			return openZippedBag(ctx, reader, sizes, bags)
		case len(zips) == 0:
			return openLoose(reader, sizes)
		case len(zips) > 1 || len(runs(sizes)) > 0:
			return nil, ambiguous(slices.Concat(zips, runs(sizes)))
		case wrappers == MaxWrappers:
			return nil, fmt.Errorf("more zips around the archive than the limit of %d; unpack the outer ones first", MaxWrappers)
		}
		inner := reader.File[slices.IndexFunc(reader.File, func(file *zip.File) bool { return file.Name == zips[0] })]
		if r, size, err = unwrap(ctx, r, inner); err != nil {
			return nil, fmt.Errorf("%q: %w", inner.Name, err)
		}
	}
}

// listZip admits the entries of a zip, under their plain names, and returns the sizes of its files.
func listZip(r io.ReaderAt, size int64) (*zip.Reader, map[string]int64, error) {
	limited := &limitedReaderAt{r, MaxListBytes}
	reader, err := zip.NewReader(limited, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) { // the inventory names such a path
		return nil, nil, fmt.Errorf("not a readable zip: %w", err)
	}
	limited.left = math.MaxInt64

	// The reader indexes its entries when the first is opened, so it will know them by the very names that are checked.
	for _, file := range reader.File {
		file.Name = plainName(file.Name)
	}
	reader.File = slices.DeleteFunc(reader.File, func(file *zip.File) bool { return file.Name == "./" && file.Mode().Type() == fs.ModeDir })
	entries := newInventory()
	for _, file := range reader.File {
		name, isFolder := strings.CutSuffix(file.Name, "/")
		if err := entries.add(name, file.Mode(), file.UncompressedSize64); err != nil {
			return nil, nil, err
		}
		if isFolder != file.Mode().IsDir() {
			return nil, nil, fmt.Errorf("duplicate entry %q: it is both a file and a folder", name)
		}
	}
	return reader, entries.sizes, entries.checkFolders()
}

// plainName undoes the habits of other tools: backslashes, a leading "./", and folder names in a local code page.
func plainName(name string) string {
	name = strings.ToValidUTF8(strings.ReplaceAll(name, `\`, "/"), "\uFFFD")
	for strings.HasPrefix(name, "./") && name != "./" {
		name = name[len("./"):]
	}
	return name
}

// find returns the files that are wanted and are not litter, in order.
func find(sizes map[string]int64, wanted func(name string) bool) []string {
	return slices.DeleteFunc(sortedKeys(sizes), func(name string) bool { return !wanted(name) || litterPattern(name) != "" })
}

func ambiguous(names []string) error {
	for i, name := range names {
		names[i] = strconv.Quote(name)
	}
	return fmt.Errorf("the zip holds more than one thing to verify (%s); unpack it, and verify the one that you mean", some(names))
}

// openZippedBag opens the bag of the one declaration. Files outside it are no part of the archive.
func openZippedBag(ctx context.Context, reader *zip.Reader, all map[string]int64, declarations []string) (fs.FS, error) {
	top := path.Dir(declarations[0])
	prefix := strings.TrimSuffix(declarations[0], Declaration)
	others := slices.DeleteFunc(runs(all), func(name string) bool { return strings.HasPrefix(name, prefix) })
	if len(declarations)+len(others) > 1 {
		return nil, ambiguous(slices.Concat(declarations, others))
	}
	files, err := fs.Sub(reader, top)
	if err != nil {
		return nil, err
	}
	sizes := map[string]int64{}
	for name, size := range all {
		if rest, inside := strings.CutPrefix(name, prefix); inside {
			sizes[rest] = size
		}
	}
	return contents{files, sizes}.openRun(ctx)
}

// unwrap gives random access to a file of the zip outer: in place if it is stored as it is, and otherwise in memory.
func unwrap(ctx context.Context, outer io.ReaderAt, file *zip.File) (io.ReaderAt, int64, error) {
	size := int64(file.UncompressedSize64) // the inventory has bounded it
	if file.Method == zip.Store {
		offset, err := file.DataOffset()
		return io.NewSectionReader(outer, offset, size), size, err
	}
	if size > MaxInflatedZipBytes {
		return nil, 0, fmt.Errorf("a compressed zip in a zip is past the limit of %d MiB; unpack the outer zip first", MaxInflatedZipBytes>>20)
	}
	source, err := file.Open()
	if err != nil {
		return nil, 0, err
	}
	defer source.Close()
	content := make([]byte, size)
	_, err = io.ReadFull(checksum.Interruptible(ctx, source), content)
	return bytes.NewReader(content), size, err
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
