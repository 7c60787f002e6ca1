package certificates

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"

	"github.com/ergocert/ergocert/certificates/internal/arrowfile"
)

// Table is a witness: columns of equal length. In one that was read from a run, every float is finite.
type Table struct {
	Name, Meaning string
	Columns       []Column
}

// Column holds floats or integers: exactly one of the two slices is not nil.
type Column struct {
	Name, Meaning string
	Float64       []float64
	Int32         []int32
}

// Rows returns the length of the columns.
func (t *Table) Rows() int {
	if len(t.Columns) == 0 {
		return 0
	}
	return len(t.Columns[0].Float64) + len(t.Columns[0].Int32)
}

// Floats returns the float64 column with the given name, without copying it.
func (t *Table) Floats(name string) ([]float64, error) {
	for _, column := range t.Columns {
		if column.Name == name && column.Int32 == nil {
			return column.Float64, nil
		}
	}
	return nil, fmt.Errorf("the table %q has no float64 column %q", t.Name, name)
}

// Ints returns the int32 column with the given name, without copying it.
func (t *Table) Ints(name string) ([]int32, error) {
	for _, column := range t.Columns {
		if column.Name == name && column.Float64 == nil {
			return column.Int32, nil
		}
	}
	return nil, fmt.Errorf("the table %q has no int32 column %q", t.Name, name)
}

var errMayBeLong = errors.New("the file has room for more rows than the limit")

// read reads an Arrow IPC file of the given size once, from its first byte to its last.
func (t *Table) read(r io.Reader, size int64, limits arrowfile.Limits) error {
	begin := func(schema *arrow.Schema, room int) error { return t.allocate(schema, min(room, limits.Rows)) }
	return arrowfile.Read(r, size, limits, begin, t.appendBatch)
}

// readIfShort is read, but gives up with errMayBeLong, and leaves t as it is, if the file's size does not rule out too
// many rows.
func (t *Table) readIfShort(r io.Reader, size int64, limits arrowfile.Limits) error {
	begin := func(schema *arrow.Schema, room int) error {
		if room > limits.Rows {
			return errMayBeLong
		}
		return t.allocate(schema, room)
	}
	return arrowfile.Read(r, size, limits, begin, t.appendBatch)
}

// allocate makes room for the most rows that the file can hold, so that no column is copied as it grows.
func (t *Table) allocate(schema *arrow.Schema, maxRows int) error {
	t.Meaning, _ = schema.Metadata().GetValue("meaning")
	for _, field := range schema.Fields() {
		if len(schema.FieldIndices(field.Name)) > 1 {
			return fmt.Errorf("duplicate column %.80q", field.Name)
		}
		column := Column{Name: field.Name}
		column.Meaning, _ = schema.Metadata().GetValue("column." + field.Name)
		if field.Type.ID() == arrow.INT32 {
			column.Int32 = make([]int32, 0, maxRows)
		} else {
			column.Float64 = make([]float64, 0, maxRows)
		}
		t.Columns = append(t.Columns, column)
	}
	return nil
}

func (t *Table) appendBatch(batch arrow.Record) error {
	for i := range t.Columns {
		column := &t.Columns[i]
		switch values := batch.Column(i).(type) {
		case *array.Int32:
			column.Int32 = append(column.Int32, values.Int32Values()...)
		case *array.Float64:
			for row, value := range values.Float64Values() {
				if !(math.Abs(value) <= math.MaxFloat64) {
					return fmt.Errorf("column %.80q, row %d: %v is not finite", column.Name, len(column.Float64)+row, value)
				}
			}
			column.Float64 = append(column.Float64, values.Float64Values()...)
		default:
			return errors.New("a column is neither float64 nor int32")
		}
	}
	return nil
}
