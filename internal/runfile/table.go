package runfile

import (
	"fmt"
	"io"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/ergocert/ergocert/certificates"
)

const batchRows = 1 << 16

// WriteTable writes an Arrow IPC file without copying the columns. It does not compress, because Arrow's JavaScript
// reader comes with no codec.
func WriteTable(w io.Writer, table certificates.Table) error {
	rows := table.Rows()
	keys, meanings := []string{"meaning"}, []string{table.Meaning}
	var fields []arrow.Field
	for _, column := range table.Columns {
		if len(column.Float64)+len(column.Int32) != rows {
			return fmt.Errorf("the columns of the table %q differ in length", table.Name)
		}
		kind, _ := values(column, 0, 0)
		fields = append(fields, arrow.Field{Name: column.Name, Type: kind})
		keys, meanings = append(keys, "column."+column.Name), append(meanings, column.Meaning)
	}
	metadata := arrow.NewMetadata(keys, meanings)
	schema := arrow.NewSchema(fields, &metadata)
	file, err := NewArrowWriter(w, schema)
	if err != nil {
		return err
	}
	for lo := 0; lo < rows; lo += batchRows {
		hi := min(lo+batchRows, rows)
		arrays := make([]arrow.Array, len(fields))
		for i, column := range table.Columns {
			kind, content := values(column, lo, hi)
			arrays[i] = array.MakeFromData(array.NewData(kind, hi-lo, []*memory.Buffer{nil, memory.NewBufferBytes(content)}, nil, 0, 0))
		}
		if err := file.Write(array.NewRecord(schema, arrays, int64(hi-lo))); err != nil {
			return err
		}
	}
	return file.Close()
}

func values(column certificates.Column, lo, hi int) (arrow.DataType, []byte) {
	if column.Int32 != nil {
		return arrow.PrimitiveTypes.Int32, arrow.Int32Traits.CastToBytes(column.Int32[lo:hi])
	}
	return arrow.PrimitiveTypes.Float64, arrow.Float64Traits.CastToBytes(column.Float64[lo:hi])
}
