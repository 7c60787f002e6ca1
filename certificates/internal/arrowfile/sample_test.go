package arrowfile

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
)

const sampleRows = `[{"index": 1, "value": 2}, {"index": 3, "value": 4}]`

func sample(t testing.TB) []byte { return encode(t, arrow.PrimitiveTypes.Float64, 2, sampleRows) }

// encode has Arrow's own writer make a file of equal batches, with an int32 column and one of the given kind.
func encode(t testing.TB, kind arrow.DataType, batches int, rows string, options ...ipc.Option) []byte {
	t.Helper()
	check := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	metadata := arrow.NewMetadata([]string{"meaning"}, []string{"a sample"})
	schema := arrow.NewSchema([]arrow.Field{{Name: "index", Type: arrow.PrimitiveTypes.Int32}, {Name: "value", Type: kind, Nullable: true}}, &metadata)
	batch, _, err := array.RecordFromJSON(memory.DefaultAllocator, schema, strings.NewReader(rows))
	check(err)
	file, err := os.Create(filepath.Join(t.TempDir(), "sample.arrow"))
	check(err)
	writer, err := ipc.NewFileWriter(file, append(options, ipc.WithSchema(schema))...)
	check(err)
	for range batches {
		check(writer.Write(batch))
	}
	check(errors.Join(writer.Close(), file.Close()))
	content, err := os.ReadFile(file.Name())
	check(err)
	return content
}
