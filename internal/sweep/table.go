package sweep

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"maps"
	"math"
	"math/big"
	"slices"
	"strconv"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/runfile"
)

// Status is how far a part has come.
type Status string

// The statuses.
const (
	Certified Status = "certified"
	Failed    Status = "failed"
	Pending   Status = "pending" // another process's, or not yet reached
)

// Row is the state of one part.
type Row struct {
	certificates.Part
	Status     Status
	Verified   bool
	Incomplete bool   // its run lacks a claim that was asked for
	Reason     string // why the part failed, or why a claim is withheld
	Claims     map[string]certificates.Claim
}

// Run returns the path of the row's run, or "" if it has none.
func (r Row) Run() string {
	if r.Status != Certified {
		return ""
	}
	return r.Path
}

// Files returns the plan and the two tables of a sweep, by their names.
func Files(plan certificates.SweepPlan, rows []Row) (map[string][]byte, error) {
	var text, binary bytes.Buffer
	summary := newTable(plan, rows)
	planText, err := encodePlan(plan)
	err = errors.Join(err, summary.writeCSV(&text), summary.writeArrow(&binary))
	return map[string][]byte{
		certificates.SweepPlanPath: planText, certificates.SweepTablePath: text.Bytes(), ArrowTablePath: binary.Bytes(),
	}, err
}

// table is the summary of a sweep, column by column.
type table struct {
	columns []column
	rows    int
}

type column struct {
	name, meaning string
	kind          arrow.DataType
	text          func(row int) string   // for a float column, an exact decimal; "" where there is none
	round         func(*big.Rat) float64 // for a float column
}

func newTable(plan certificates.SweepPlan, rows []Row) table {
	words, float, exact := arrow.BinaryTypes.String, arrow.PrimitiveTypes.Float64, certificates.FormatRational
	columns := []column{
		{"index", "the value's place in the range, from 0", arrow.PrimitiveTypes.Int32, func(i int) string { return strconv.Itoa(rows[i].Index) }, nil},
		{"parameter", "the name of the parameter", words, func(int) string { return plan.Parameter }, nil},
		{"value", "its exact value; in a cover, the centre of the part", words, func(i int) string { return exact(rows[i].Centre()) }, nil},
		{"value_float", "the float nearest to that value", float,
			func(i int) string { return strconv.FormatFloat(nearest(rows[i].Centre()), 'g', -1, 64) }, nearest},
		{"status", "certified, failed or pending", words, func(i int) string { return string(rows[i].Status) }, nil},
		{"reason", "why the value failed, or why a claim is withheld", words, func(i int) string { return rows[i].Reason }, nil},
		{"run", "the folder of the run", words, func(i int) string { return rows[i].Run() }, nil},
		{"verified", "whether the verifier has proved the row's claims", arrow.FixedWidthTypes.Boolean,
			func(i int) string { return strconv.FormatBool(rows[i].Verified) }, nil},
	}
	if plan.Cover {
		columns = append(columns,
			column{"from", "the exact lower end of the part", words, func(i int) string { return exact(rows[i].Lo) }, nil},
			column{"to", "the exact upper end of the part", words, func(i int) string { return exact(rows[i].Hi) }, nil})
	}
	names := map[string]bool{}
	for _, row := range rows {
		for name := range row.Claims {
			names[name] = true
		}
	}
	for _, name := range slices.Sorted(maps.Keys(names)) {
		columns = append(columns,
			column{name + ".lo", "the lower end of the claim, rounded down", float,
				func(i int) string { return rows[i].Claims[name].Lo }, towards(-1)},
			column{name + ".hi", "the upper end of the claim, rounded up", float,
				func(i int) string { return rows[i].Claims[name].Hi }, towards(+1)})
	}
	return table{columns, len(rows)}
}

func nearest(value *big.Rat) float64 {
	f, _ := value.Float64()
	return f
}

// towards returns the rounding to the infinity of a sign.
func towards(sign int) func(*big.Rat) float64 {
	return func(value *big.Rat) float64 {
		f := min(max(nearest(value), -math.MaxFloat64), math.MaxFloat64)
		if value.Cmp(new(big.Rat).SetFloat64(f)) == sign {
			return math.Nextafter(f, math.Inf(sign))
		}
		return f
	}
}

func (t table) writeCSV(w io.Writer) error {
	records := make([][]string, 1+t.rows)
	for _, c := range t.columns {
		records[0] = append(records[0], c.name)
		for i := range t.rows {
			records[1+i] = append(records[1+i], c.text(i))
		}
	}
	return csv.NewWriter(w).WriteAll(records)
}

func (t table) writeArrow(w io.Writer) error {
	var fields []arrow.Field
	keys, meanings := []string{"meaning"}, []string{"the claims of a sweep, one row for each value of the parameter"}
	for _, c := range t.columns {
		fields = append(fields, arrow.Field{Name: c.name, Type: c.kind, Nullable: c.round != nil})
		keys, meanings = append(keys, "column."+c.name), append(meanings, c.meaning)
	}
	metadata := arrow.NewMetadata(keys, meanings)
	record := array.NewRecordBuilder(memory.DefaultAllocator, arrow.NewSchema(fields, &metadata))
	defer record.Release()
	for field, c := range t.columns {
		for i := range t.rows {
			if err := c.appendTo(record.Field(field), c.text(i)); err != nil {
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

func (c column) appendTo(builder array.Builder, text string) error {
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
