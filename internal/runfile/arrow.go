package runfile

import (
	"errors"
	"io"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/ergocert/ergocert/certificates"
)

const batchRows = 1 << 18

func encodeTable(w io.Writer, table certificates.Table) error {
	keys, meanings := []string{"table"}, []string{table.Meaning}
	fields := make([]arrow.Field, len(table.Columns))
	for i, column := range table.Columns {
		fields[i] = arrow.Field{Name: column.Name, Type: arrow.PrimitiveTypes.Float64}
		if column.Int32 != nil {
			fields[i].Type = arrow.PrimitiveTypes.Int32
		}
		keys, meanings = append(keys, "column."+column.Name), append(meanings, column.Meaning)
	}
	metadata := arrow.NewMetadata(keys, meanings)
	schema := arrow.NewSchema(fields, &metadata)

	var records []arrow.Record
	for lo := 0; lo < table.Rows(); lo += batchRows {
		hi := min(lo+batchRows, table.Rows())
		arrays := make([]arrow.Array, len(fields))
		for i, column := range table.Columns {
			var values []byte
			if column.Int32 != nil {
				values = arrow.Int32Traits.CastToBytes(column.Int32[lo:hi])
			} else {
				values = arrow.Float64Traits.CastToBytes(column.Float64[lo:hi])
			}
			arrays[i] = array.MakeFromData(array.NewData(fields[i].Type, hi-lo, []*memory.Buffer{nil, memory.NewBufferBytes(values)}, nil, 0, 0))
		}
		records = append(records, array.NewRecord(schema, arrays, int64(hi-lo)))
	}
	return EncodeArrow(w, schema, records...)
}

// EncodeArrow writes records as an Arrow IPC file.
func EncodeArrow(w io.Writer, schema *arrow.Schema, records ...arrow.Record) error {
	writer, err := ipc.NewFileWriter(&counter{Writer: w}, ipc.WithSchema(schema))
	if err != nil {
		return err
	}
	for _, record := range records {
		if err := writer.Write(record); err != nil {
			return err
		}
	}
	return writer.Close()
}

// counter lets Arrow's writer, which seeks only to learn its position, write to a stream.
type counter struct {
	io.Writer
	position int64
}

func (c *counter) Write(p []byte) (int, error) {
	n, err := c.Writer.Write(p)
	c.position += int64(n)
	return n, err
}

func (c *counter) Seek(offset int64, whence int) (int64, error) {
	if offset != 0 || whence != io.SeekCurrent {
		return 0, errors.ErrUnsupported
	}
	return c.position, nil
}
