package arrowfile

import (
	"bytes"
	"encoding/binary"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/endian"
	"github.com/apache/arrow/go/v17/arrow/ipc"
)

// opening is the start of a file, up to the end of its schema.
func opening(t *testing.T, schema *arrow.Schema) []byte {
	t.Helper()
	content := bytes.NewBufferString(magic + "\x00\x00")
	if err := ipc.NewWriter(content, ipc.WithSchema(schema)).Close(); err != nil {
		t.Fatal(err)
	}
	return content.Bytes()
}

func TestSchemasPastTheLimits(t *testing.T) {
	float := arrow.Field{Name: "value", Type: arrow.PrimitiveTypes.Float64}
	with := func(fields ...arrow.Field) *arrow.Schema { return arrow.NewSchema(fields, nil) }
	keys := map[string]string{}
	for i := range maxFieldKeys + 1 {
		keys[strconv.Itoa(i)] = ""
	}
	many := arrow.NewMetadata(slices.Repeat([]string{"key"}, maxSchemaKeys+1), make([]string, maxSchemaKeys+1))
	for want, schema := range map[string]*arrow.Schema{
		"keys than the limit of 1024": arrow.NewSchema([]arrow.Field{float}, &many),
		"0 columns":                   with(),
		"not little-endian":           with(float).WithEndianness(endian.BigEndian),
		"more metadata keys":          with(arrow.Field{Name: "value", Type: float.Type, Metadata: arrow.MetadataFrom(keys)}),
		"an Arrow header of":          with(arrow.Field{Name: strings.Repeat("a", maxHeaderBytes), Type: float.Type}),
		"neither float64":             with(arrow.Field{Name: "value", Type: &arrow.DictionaryType{IndexType: arrow.PrimitiveTypes.Int32, ValueType: float.Type}}),
	} {
		if _, _, err := countRows(opening(t, schema)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

func TestDamagedStructures(t *testing.T) {
	const firstHeader = 16
	put := func(content []byte, at position, value uint32) []byte {
		binary.LittleEndian.PutUint32(content[at:], value)
		return content
	}
	for want, damage := range map[string]func(content []byte) []byte{
		"more record batches":      func([]byte) []byte { return encode(t, arrow.PrimitiveTypes.Float64, maxBatches+1, `[]`) },
		"footer is larger":         func(content []byte) []byte { return append(content, make([]byte, maxFooterBytes)...) },
		"does not end in a footer": func(content []byte) []byte { return put(content, position(len(content)-10), 1) },
		"not end in a footer": func(content []byte) []byte { // too short for a length
			return slices.Concat(content[:footerStart(content)], []byte{255, 255, 255, 255, 0, 0, 0, 0}, []byte(magic))
		},
		"damaged Arrow file: runtime error": func(content []byte) []byte { return put(content, position(footerStart(content)), 1<<30) },
		"a column has no name": func(content []byte) []byte {
			schema := root(content[firstHeader:]).child(messageHeader)
			field := schema.follow(schema.element(schemaFields, 0, 4))
			field.MutateVOffsetT(field.Pos-position(field.GetSOffsetT(field.Pos))+fieldName, 0)
			return content
		},
		"footer does not describe": func(content []byte) []byte {
			footer := root(content[footerStart(content):])
			put(footer.Bytes, footer.element(footerDictionaries, 0, 0)-4, 1)
			return content
		},
	} {
		if _, _, err := countRows(damage(sample(t))); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one with %q", err, want)
		}
	}
}

func TestLengthsThatTheSourceCannotGive(t *testing.T) {
	file := &messages{source: strings.NewReader("short"), size: 100}
	for n, want := range map[int64]string{-1: "runs past its end", 101: "runs past its end", 50: "cannot read"} {
		if _, err := file.take(nil, n); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%d bytes: got the error %v", n, err)
		}
	}
}

func TestMetadataThatShareTheirBytes(t *testing.T) {
	metadata := arrow.NewMetadata([]string{"long", "a", "b"}, []string{strings.Repeat("a", maxHeaderBytes/2), "", ""})
	content := opening(t, arrow.NewSchema([]arrow.Field{{Name: "value", Type: arrow.PrimitiveTypes.Float64}}, &metadata))
	schema := root(content[16:]).child(messageHeader)
	long := schema.Indirect(schema.element(schemaMetadata, 0, 4))
	for i := range 3 {
		at := schema.element(schemaMetadata, i, 4)
		schema.MutateUOffsetT(at, long-at)
	}
	if _, _, err := countRows(content); err == nil || !strings.Contains(err.Error(), "names and metadata are longer") {
		t.Errorf("got the error %v", err)
	}
}

func TestAPaddedBatchIsNotRead(t *testing.T) {
	content := sample(t)
	batch := root(content[16+binary.LittleEndian.Uint32(content[12:])+8:])
	batch.MutateInt64Slot(messageBodyLength, 500<<20)
	err := Check(bytes.NewReader(content), 501<<20, Limits{Rows: 1 << 18, Columns: 2})
	if err == nil || !strings.Contains(err.Error(), "larger than the limit of 262144 rows allows") {
		t.Errorf("got the error %v", err)
	}
}
