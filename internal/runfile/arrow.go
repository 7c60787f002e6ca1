package runfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/ipc"
)

// endOfStream stands between the last message of an Arrow file and its footer.
var endOfStream = []byte{0xFF, 0xFF, 0xFF, 0xFF, 0, 0, 0, 0}

// ArrowWriter writes an Arrow IPC file to a destination that need not seek. It adds the end-of-stream marker, which the
// format requires and ipc.FileWriter omits.
type ArrowWriter struct {
	file *ipc.FileWriter
	out  *counter
}

// NewArrowWriter starts a file of records with the given schema.
func NewArrowWriter(w io.Writer, schema *arrow.Schema) (*ArrowWriter, error) {
	out := &counter{w: w}
	file, err := ipc.NewFileWriter(out, ipc.WithSchema(schema))
	return &ArrowWriter{file, out}, err
}

// Write adds a record batch.
func (a *ArrowWriter) Write(record arrow.Record) error { return a.file.Write(record) }

// Close ends the file, and leaves its destination open.
func (a *ArrowWriter) Close() error {
	var held bytes.Buffer // the footer, and before it the schema if there was no batch
	destination := a.out.w
	a.out.w = &held
	if err := a.file.Close(); err != nil || held.Len() == 0 {
		return err
	}
	end := held.Bytes()
	lengthAt := len(end) - len(ipc.Magic) - 4
	footerAt := lengthAt - int(binary.LittleEndian.Uint32(end[lengthAt:]))
	_, err := destination.Write(slices.Insert(end, footerAt, endOfStream...))
	return err
}

// counter answers the one use that Arrow's writer makes of Seek, which is to learn its position.
type counter struct {
	w       io.Writer
	written int64
}

func (c *counter) Write(p []byte) (int, error) {
	n, err := c.w.Write(p)
	c.written += int64(n)
	return n, err
}

func (c *counter) Seek(offset int64, whence int) (int64, error) {
	if offset != 0 || whence != io.SeekCurrent {
		return 0, errors.ErrUnsupported
	}
	return c.written, nil
}
