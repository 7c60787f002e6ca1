package certificates_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow/ipc"

	"github.com/ergocert/ergocert/certificates"
	"github.com/ergocert/ergocert/internal/runfile"
)

// openWith opens a run whose stage measure has the one table.
func openWith(ctx context.Context, t *testing.T, table certificates.Table) *certificates.Run {
	t.Helper()
	forged := sampleRun(0)
	forged.Tables[certificates.Measure][0] = table
	run, err := certificates.OpenContext(ctx, forged.Write(t))
	must(t, err)
	t.Cleanup(func() { run.Close() })
	return run
}

func TestRowsAreCountedBeforeLoading(t *testing.T) {
	const rows = 1<<20 + 1
	long := sampleTable(rows)
	long.Name = "partition"
	run := openWith(t.Context(), t, long)

	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := run.Table(certificates.Measure, long.Name)
	runtime.ReadMemStats(&after)
	wantError(t, err, "data/measure/partition.arrow: more rows than the limit of 1048576")
	if used := after.TotalAlloc - before.TotalAlloc; used > 12*rows/4 {
		t.Errorf("refusing a table of %d bytes took %d", 12*rows, used)
	}
}

func TestATighterLimitOnRows(t *testing.T) {
	run := openWith(t.Context(), t, sampleTable(70_000))
	if table, err := run.TableWithin(certificates.Measure, "sample", 70_000); err != nil || table.Rows() != 70_000 || len(table.Columns) != 2 {
		t.Errorf("at the limit: %v", err)
	}
	for _, limit := range []int{69_999, 0, -1} {
		if _, err := run.TableWithin(certificates.Measure, "sample", limit); !errors.Is(err, certificates.ErrTooManyRows) {
			t.Errorf("within %d: %v", limit, err)
		}
	}
}

func TestLimitsOnColumns(t *testing.T) {
	for _, c := range []struct {
		name    string
		columns int
		want    string
	}{{"wide", 512, ""}, {"wide", 513, "the limit is 512"}, {"density", 33, "the limit is 32"}} {
		wide := certificates.Table{Name: c.name}
		for i := range c.columns {
			wide.Columns = append(wide.Columns, certificates.Column{Name: fmt.Sprint("c", i), Meaning: strings.Repeat("m", 200), Float64: []float64{1}})
		}
		_, err := openWith(t.Context(), t, wide).Table(certificates.Measure, c.name)
		if c.want == "" {
			must(t, err)
		} else {
			wantError(t, err, c.want)
		}
	}
}

func TestReadingEndsWithTheContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	run := openWith(ctx, t, sampleTable(5))
	cancel()
	if _, err := run.Table(certificates.Measure, "sample"); !errors.Is(err, context.Canceled) {
		t.Errorf("reading a table: %v", err)
	}
	for _, path := range []string{"lorenz", releasedArchive} {
		if _, err := certificates.OpenContext(ctx, path); !errors.Is(err, context.Canceled) {
			t.Errorf("opening %s: %v", path, err)
		}
	}
}

// The Arrow format makes a file, less its magic, a stream that ends before the footer.
func TestTablesEndTheirStream(t *testing.T) {
	for _, rows := range []int{0, 5} {
		var file bytes.Buffer
		must(t, runfile.WriteTable(&file, sampleTable(rows)))
		stream, err := ipc.NewReader(bytes.NewReader(file.Bytes()[8:]))
		must(t, err)
		streamed := 0
		for stream.Next() {
			streamed += int(stream.Record().NumRows())
		}
		if stream.Err() != nil || streamed != rows {
			t.Errorf("the stream gave %d of %d rows, and the error %v", streamed, rows, stream.Err())
		}
		_, err = ipc.NewFileReader(bytes.NewReader(file.Bytes()))
		must(t, err)
	}
}

func TestTheTableOfASweepIsAPlainFileOfShortRows(t *testing.T) {
	for want, write := range map[string]func(path string) error{
		"a link or a special file": func(path string) error { return os.Mkdir(path, 0o777) },
		"limit of 4 MiB":           func(path string) error { return os.WriteFile(path, bytes.Repeat([]byte("a"), 4<<20), 0o666) },
	} {
		t.Chdir(t.TempDir())
		must(t, os.WriteFile(certificates.SweepPlanPath, []byte(`{"parameter": "p", "from": "0", "to": "1", "count": 2}`), 0o666))
		must(t, write(certificates.SweepTablePath))
		_, sweep, err := certificates.OpenAny(t.Context(), ".")
		must(t, err)
		wantError(t, sweep.ReadTable(func(certificates.SweepRow) error { return nil }), want)
		must(t, sweep.Close())
	}
}
