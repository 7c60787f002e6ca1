package certificates

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/ergocert/ergocert/certificates/internal/bag"
)

// openContainer returns the files of the run in a directory, a zip or an unpacked bag.
func openContainer(path string) (fs.FS, io.Closer, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, nil, err
	case info.IsDir():
		root, err := os.OpenRoot(path)
		if err != nil {
			return nil, nil, err
		}
		top, isBag := bag.Find(root.FS())
		if !isBag {
			return root.FS(), root, nil
		}
		files, err := bag.OpenFolder(root.FS(), top)
		return checkedArchive(files, root, err)
	case !info.Mode().IsRegular():
		return nil, nil, fmt.Errorf("%s is neither a directory nor a plain file", path)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	files, err := bag.OpenZip(file, info.Size())
	return checkedArchive(files, file, err)
}

func checkedArchive(files fs.FS, closer io.Closer, err error) (fs.FS, io.Closer, error) {
	if err != nil {
		return nil, nil, errors.Join(fmt.Errorf("archive: %w", err), closer.Close())
	}
	return files, closer, nil
}
