// Package checksum holds what the checks of a run's files and of a bag's files have in common.
package checksum

import (
	"bytes"
	"context"
	"encoding/hex"
	"fmt"
	"hash"
	"io"
	"io/fs"
)

const (
	maxStepBytes = 1 << 20 // read between two looks at the context
	maxTextBytes = 4 << 20 // of a file whose line ends are examined
)

// Interruptible returns a reader that fails soon after ctx ends.
func Interruptible(ctx context.Context, r io.Reader) io.Reader {
	return readerFunc(func(p []byte) (int, error) {
		if err := ctx.Err(); err != nil {
			return 0, err
		}
		return r.Read(p[:min(len(p), maxStepBytes)])
	})
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// ChangedLineEnds explains a wrong checksum, if the file would have the listed one with LF for each CR LF. Otherwise it
// returns "". The name list is that of the file of checksums.
func ChangedLineEnds(files fs.FS, name string, sum hash.Hash, listed, list string) string {
	file, err := files.Open(name)
	if err != nil {
		return ""
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, maxTextBytes))
	sum.Write(bytes.ReplaceAll(content, []byte("\r\n"), []byte("\n")))
	if err != nil || !bytes.Contains(content, []byte("\r\n")) || hex.EncodeToString(sum.Sum(nil)) != listed {
		return ""
	}
	return fmt.Sprintf("its line ends were changed from LF to CR LF, as Git does with core.autocrlf=true. "+
		"Change them back in every text file (dos2unix does that); or put the line '* -text' in a file .gitattributes "+
		"beside %s, commit that file alone, and clone again", list)
}
