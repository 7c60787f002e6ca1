package certificates

import (
	"bytes"
	"fmt"
	"math"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
)

// Table is named columns of equal length. The floats of a table that was read are finite.
type Table struct {
	Name, Meaning string
	Columns       []Column
}

// Column holds values of one type: exactly one of Float64 and Int32 is not nil.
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

// Floats returns the float64 column of that name.
func (t *Table) Floats(name string) ([]float64, error) {
	if values := t.column(name).Float64; values != nil {
		return values, nil
	}
	return nil, fmt.Errorf("the table %s has no float64 column %q", t.Name, name)
}

// Ints returns the int32 column of that name.
func (t *Table) Ints(name string) ([]int32, error) {
	if values := t.column(name).Int32; values != nil {
		return values, nil
	}
	return nil, fmt.Errorf("the table %s has no int32 column %q", t.Name, name)
}

func (t *Table) column(name string) Column {
	if i := slices.IndexFunc(t.Columns, func(c Column) bool { return c.Name == name }); i >= 0 {
		return t.Columns[i]
	}
	return Column{}
}

// ParseTable reads an Arrow IPC file, which may be damaged or hostile. It allocates no more than a few
// times the file's size.
func ParseTable(name string, content []byte) (table *Table, err error) {
	defer func() {
		if cause := recover(); cause != nil { // Arrow's reader panics on offsets that point outside the file
			table, err = nil, fmt.Errorf("damaged Arrow file: %v", cause)
		}
	}()
	rows, err := checkLayout(content)
	if err != nil {
		return nil, fmt.Errorf("damaged Arrow file: %w", err)
	}
	reader, err := ipc.NewFileReader(bytes.NewReader(content))
	if err != nil {
		return nil, fmt.Errorf("damaged Arrow file: %w", err)
	}
	defer reader.Close()
	if table, err = emptyTable(name, reader.Schema(), rows); err != nil {
		return nil, err
	}
	for i := range reader.NumRecords() {
		record, err := reader.Record(i)
		if err != nil {
			return nil, fmt.Errorf("damaged Arrow file: %w", err)
		}
		for j := range table.Columns {
			if err := table.Columns[j].extend(record.Column(j), int(record.NumRows())); err != nil {
				return nil, err
			}
		}
	}
	return table, nil
}

func emptyTable(name string, schema *arrow.Schema, rows int) (*Table, error) {
	table := &Table{Name: name}
	table.Meaning, _ = schema.Metadata().GetValue("table")
	for _, field := range schema.Fields() {
		column := Column{Name: field.Name}
		column.Meaning, _ = schema.Metadata().GetValue("column." + field.Name)
		switch {
		case len(schema.FieldIndices(field.Name)) > 1:
			return nil, fmt.Errorf("duplicate column %.40q", field.Name)
		case field.Type.ID() == arrow.FLOAT64:
			column.Float64 = make([]float64, 0, rows)
		case field.Type.ID() == arrow.INT32:
			column.Int32 = make([]int32, 0, rows)
		default:
			return nil, fmt.Errorf("the column %.40q is neither float64 nor int32", field.Name)
		}
		table.Columns = append(table.Columns, column)
	}
	return table, nil
}

func (c *Column) extend(values arrow.Array, rows int) error {
	if values.NullN() != 0 || values.Len() != rows {
		return fmt.Errorf("the column %.40q has nulls, or another length than its table", c.Name)
	}
	before := len(c.Float64) + len(c.Int32)
	switch typed := values.(type) {
	case *array.Int32:
		c.Int32 = append(c.Int32, typed.Int32Values()...)
	case *array.Float64:
		c.Float64 = append(c.Float64, typed.Float64Values()...)
		if i := slices.IndexFunc(typed.Float64Values(), func(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) }); i >= 0 {
			return fmt.Errorf("the column %.40q holds %v in row %d; every float must be finite", c.Name, typed.Value(i), before+i)
		}
	}
	if len(c.Float64)+len(c.Int32) != before+rows {
		return fmt.Errorf("the column %.40q has fewer values than rows", c.Name)
	}
	return nil
}
