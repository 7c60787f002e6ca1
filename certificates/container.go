package certificates

import (
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/ergocert/ergocert/certificates/internal/bag"
)

// openContainer returns the files of the run in a directory, an unpacked bag or a zip.
func openContainer(ctx context.Context, path string) (fs.FS, io.Closer, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, nil, err
	case info.IsDir():
		return openDirectory(ctx, path)
	case info.Mode().IsRegular():
		return openZip(ctx, path, info.Size())
	}
	return nil, nil, fmt.Errorf("%s is neither a directory nor a zip", path)
}

func openDirectory(ctx context.Context, path string) (fs.FS, io.Closer, error) {
	root, err := os.OpenRoot(path)
	if err != nil {
		return nil, nil, err
	}
	files := root.FS()
	if top, found := bag.Find(files); found {
		if files, err = bag.OpenFolder(ctx, files, top); err != nil {
			root.Close()
			return nil, nil, err
		}
	}
	return files, root, nil
}

func openZip(ctx context.Context, path string, size int64) (fs.FS, io.Closer, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, nil, err
	}
	files, err := bag.OpenZip(ctx, file, size)
	if err != nil {
		file.Close()
		return nil, nil, err
	}
	return files, file, nil
}
