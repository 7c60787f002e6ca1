package stages

import (
	"encoding/csv"
	"io"
	"maps"
	"math/big"
	"slices"
	"strconv"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/ergocert/ergocert/internal/runfile"
	"github.com/ergocert/ergocert/stages/internal/interval"
)

// sweepTable is the summary of a sweep, column by column.
type sweepTable struct {
	columns []sweepColumn
	rows    int
}

type sweepColumn struct {
	name, meaning string
	kind          arrow.DataType
	text          func(row int) string   // for a float column, an exact decimal; "" where there is none
	round         func(*big.Rat) float64 // for a float column
}

func newSweepTable(parameter string, rows []SweepRow) sweepTable {
	words, float := arrow.BinaryTypes.String, arrow.PrimitiveTypes.Float64
	nearest := func(value *big.Rat) float64 { f, _ := value.Float64(); return f }
	columns := []sweepColumn{
		{"index", "the value's place in the range, from 0", arrow.PrimitiveTypes.Int32, strconv.Itoa, nil},
		{"parameter", "the name of the parameter", words, func(int) string { return parameter }, nil},
		{"value", "its exact value", words, func(i int) string { return rows[i].Value }, nil},
		{"value_float", "the float nearest to that value", float, func(i int) string {
			value, _ := new(big.Rat).SetString(rows[i].Value)
			return strconv.FormatFloat(nearest(value), 'g', -1, 64)
		}, nearest},
		{"status", "certified, failed or pending", words, func(i int) string { return string(rows[i].Status) }, nil},
		{"reason", "why the value failed, or why a claim is withheld", words, func(i int) string { return rows[i].Reason }, nil},
		{"run", "the folder of the run", words, func(i int) string { return rows[i].Run }, nil},
	}
	names := map[string]bool{}
	for _, row := range rows {
		for name := range row.Claims {
			names[name] = true
		}
	}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		columns = append(columns,
			sweepColumn{name + ".lo", "the lower end of the claim, rounded down", float,
				func(i int) string { return rows[i].Claims[name].Lo }, func(end *big.Rat) float64 { return interval.FromRat(end).Lo }},
			sweepColumn{name + ".hi", "the upper end of the claim, rounded up", float,
				func(i int) string { return rows[i].Claims[name].Hi }, func(end *big.Rat) float64 { return interval.FromRat(end).Hi }})
	}
	return sweepTable{columns, len(rows)}
}

func (t sweepTable) writeCSV(w io.Writer) error {
	records := make([][]string, 1+t.rows)
	for _, column := range t.columns {
		records[0] = append(records[0], column.name)
		for i := range t.rows {
			records[1+i] = append(records[1+i], column.text(i))
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

func (t sweepTable) writeArrow(w io.Writer) error {
	var fields []arrow.Field
	keys, meanings := []string{"meaning"}, []string{"the claims of a sweep, one row for each value of the parameter"}
	for _, column := range t.columns {
		fields = append(fields, arrow.Field{Name: column.name, Type: column.kind, Nullable: column.round != nil})
		keys, meanings = append(keys, "column."+column.name), append(meanings, column.meaning)
	}
	metadata := arrow.NewMetadata(keys, meanings)
	record := array.NewRecordBuilder(memory.DefaultAllocator, arrow.NewSchema(fields, &metadata))
	defer record.Release()
	for c, column := range t.columns {
		for i := range t.rows {
			if err := column.appendTo(record.Field(c), column.text(i)); err != nil {
				return err
			}
		}
	}
	file, err := runfile.NewArrowWriter(w, record.Schema())
	if err != nil {
		return err
	}
	if err := file.Write(record.NewRecord()); err != nil {
		return err
	}
	return file.Close()
}

func (c sweepColumn) appendTo(builder array.Builder, text string) error {
	floats, isFloat := builder.(*array.Float64Builder)
	if !isFloat {
		return builder.AppendValueFromString(text)
	}
	if value, present := new(big.Rat).SetString(text); present {
		floats.Append(c.round(value))
	} else {
		floats.AppendNull()
	}
	return nil
}
