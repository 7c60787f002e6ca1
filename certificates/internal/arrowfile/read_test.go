package arrowfile

import (
	"bytes"
	"encoding/binary"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/ipc"
)

func countRows(content []byte) (rows, bound int, err error) {
	err = Read(bytes.NewReader(content), int64(len(content)), Limits{Rows: 1 << 20, Columns: MaxColumns},
		func(_ *arrow.Schema, maxRows int) error { bound = maxRows; return nil },
		func(batch arrow.Record) error { rows += int(batch.NumRows()); return nil })
	return rows, bound, err
}

// readWithinMemory fails the test if reading takes far more memory than the file holds.
func readWithinMemory(t *testing.T, content []byte) error {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	rows, bound, err := countRows(content)
	runtime.ReadMemStats(&after)
	if used := after.TotalAlloc - before.TotalAlloc; used > 1<<20+1024*uint64(len(content)) || rows > bound {
		t.Fatalf("a file of %d bytes took %d bytes and gave %d rows", len(content), used, rows)
	}
	return err
}

func footerStart(content []byte) int {
	return len(content) - 10 - int(binary.LittleEndian.Uint32(content[len(content)-10:]))
}

func TestReadsWithAndWithoutTheEndMarker(t *testing.T) {
	plain := sample(t)
	marked := slices.Insert(slices.Clone(plain), footerStart(plain), 255, 255, 255, 255, 0, 0, 0, 0)
	for _, content := range [][]byte{plain, marked} {
		if rows, _, err := countRows(content); err != nil || rows != 4 {
			t.Errorf("%d rows, error %v", rows, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	renamed := sample(t)
	copy(renamed[bytes.LastIndex(renamed, []byte("value")):], "other")
	whole := sample(t)
	oneBatch := encode(t, arrow.PrimitiveTypes.Float64, 1, sampleRows)
	for _, c := range []struct {
		content []byte
		want    string
	}{
		{[]byte("index,value\n"), "not an Arrow IPC file"},
		{encode(t, arrow.PrimitiveTypes.Float64, 1, `[{"index": 1, "value": null}]`), "holds nulls"},
		{encode(t, arrow.PrimitiveTypes.Float32, 1, sampleRows), "neither float64 nor int32"},
		{encode(t, arrow.PrimitiveTypes.Uint32, 1, sampleRows), "neither float64 nor int32"},
		{encode(t, arrow.ListOf(arrow.PrimitiveTypes.Float64), 1, `[]`), "neither float64 nor int32"},
		{encode(t, arrow.PrimitiveTypes.Float64, 1, sampleRows, ipc.WithLZ4()), "compressed"},
		{renamed, "footer does not describe"},
		{append(whole[:footerStart(whole)], oneBatch[footerStart(oneBatch):]...), "footer does not describe"},
		{append(sample(t), 0), "does not end in a footer"},
	} {
		if _, _, err := countRows(c.content); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got the error %v, want one with %q", err, c.want)
		}
	}
}

func TestEveryTruncationAndEveryHugeLength(t *testing.T) {
	whole := sample(t)
	for end := range whole {
		if readWithinMemory(t, whole[:end:end]) == nil {
			t.Errorf("the first %d bytes pass for a file", end)
		}
	}
	for at := 0; at+4 <= len(whole); at += 2 {
		for _, length := range []uint32{1 << 24, 1<<31 - 1, 1<<32 - 1} {
			damaged := slices.Clone(whole)
			binary.LittleEndian.PutUint32(damaged[at:], length)
			_ = readWithinMemory(t, damaged) // a changed value is no damage
		}
	}
}

func FuzzRead(f *testing.F) {
	f.Add(sample(f))
	f.Fuzz(func(t *testing.T, content []byte) { _ = readWithinMemory(t, content) })
}
