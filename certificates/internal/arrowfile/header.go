package arrowfile

import (
	"errors"
	"fmt"

	flatbuffers "github.com/google/flatbuffers/go"
)

// The places of fields in the tables of Arrow's Message.fbs, Schema.fbs and File.fbs: 4 + 2·(the field's number).
const (
	messageKind, messageHeader, messageBodyLength = 6, 8, 10

	schemaEndianness, schemaFields, schemaMetadata = 4, 6, 8

	fieldName, fieldKind, fieldType               = 4, 8, 10
	fieldDictionary, fieldChildren, fieldMetadata = 12, 14, 16

	pairKey, pairValue = 4, 6

	intBits, intSigned, floatPrecision = 4, 6, 4

	batchRows, batchNodes, batchBuffers, batchCompression, batchVariadic = 4, 6, 8, 10, 12

	footerSchema, footerDictionaries, footerBatches = 6, 8, 10
)

// Values of those files' unions and enumerations.
const (
	kindSchema, kindBatch = 1, 3
	kindInt, kindFloat    = 2, 3
	doublePrecision       = 2
)

const maxSchemaKeys, maxFieldKeys = 2 * MaxColumns, 8

// table is a FlatBuffers table. Its methods allocate nothing, and panic on an offset outside the buffer.
type table struct{ *flatbuffers.Table }

type (
	slot     = flatbuffers.VOffsetT
	position = flatbuffers.UOffsetT
)

func root(buffer []byte) table {
	return table{&flatbuffers.Table{Bytes: buffer, Pos: flatbuffers.GetUOffsetT(buffer)}}
}

func (t table) has(s slot) bool { return t.Offset(s) != 0 }

func (t table) follow(p position) table {
	return table{&flatbuffers.Table{Bytes: t.Bytes, Pos: t.Indirect(p)}}
}

func (t table) child(s slot) table {
	if !t.has(s) {
		panic("a header lacks a required part")
	}
	return t.follow(t.Pos + position(t.Offset(s)))
}

func (t table) length(s slot) int {
	if !t.has(s) {
		return 0
	}
	return t.VectorLen(position(t.Offset(s)))
}

// element returns the position of element i in a vector whose elements have the given size.
func (t table) element(s slot, i, size int) position {
	return t.Vector(position(t.Offset(s))) + position(i*size)
}

// pair returns element i in a vector of structs of two int64.
func (t table) pair(s slot, i int) (first, second int64) {
	p := t.element(s, i, 16)
	return t.GetInt64(p), t.GetInt64(p + 8)
}

func (t table) text(s slot) []byte {
	if !t.has(s) {
		return nil
	}
	return t.ByteVector(t.Pos + position(t.Offset(s)))
}

// metadataBytes returns the length of all the keys and values in a vector of them.
func (t table) metadataBytes(s slot) (total int64) {
	for i := range t.length(s) {
		pair := t.follow(t.element(s, i, 4))
		total += int64(len(pair.text(pairKey)) + len(pair.text(pairValue)))
	}
	return total
}

// column is a name and the bytes in a value: 4 for int32, 8 for float64.
type column struct {
	name  string
	width int64
}

func rowBytes(columns []column) (total int64) {
	for _, c := range columns {
		total += c.width
	}
	return total
}

func checkSchema(schema table, maxColumns int) ([]column, error) {
	count := schema.length(schemaFields)
	switch {
	case count < 1 || count > maxColumns:
		return nil, fmt.Errorf("%d columns: a table has at least 1, and the limit is %d", count, maxColumns)
	case schema.length(schemaMetadata) > maxSchemaKeys:
		return nil, fmt.Errorf("more metadata keys than the limit of %d", maxSchemaKeys)
	case schema.GetInt16Slot(schemaEndianness, 0) != 0:
		return nil, errors.New("the table is not little-endian")
	}
	columns := make([]column, count)
	text := schema.metadataBytes(schemaMetadata)
	for i := range columns {
		field := schema.follow(schema.element(schemaFields, i, 4))
		if !field.has(fieldName) {
			return nil, errors.New("a column has no name")
		}
		columns[i] = column{string(field.text(fieldName)), valueWidth(field)}
		if columns[i].width == 0 || field.has(fieldDictionary) || field.length(fieldChildren) != 0 {
			return nil, fmt.Errorf("column %.80q is neither float64 nor int32", columns[i].name)
		}
		if field.length(fieldMetadata) > maxFieldKeys {
			return nil, fmt.Errorf("column %.80q has more metadata keys than the limit of %d", columns[i].name, maxFieldKeys)
		}
		// Strings may share their bytes in the file, but Arrow's reader copies each.
		if text += int64(len(columns[i].name)) + field.metadataBytes(fieldMetadata); text > maxHeaderBytes {
			return nil, fmt.Errorf("the names and metadata are longer than the limit of %d bytes", maxHeaderBytes)
		}
	}
	return columns, nil
}

// valueWidth returns 0 for a type that is not allowed.
func valueWidth(field table) int64 {
	switch kind, details := field.GetByteSlot(fieldKind, 0), field.child(fieldType); {
	case kind == kindInt && details.GetInt32Slot(intBits, 0) == 32 && details.GetBoolSlot(intSigned, false):
		return 4
	case kind == kindFloat && details.GetInt16Slot(floatPrecision, 0) == doublePrecision:
		return 8
	}
	return 0
}

// checkBatch shows that each column's two buffers, of validity bits and of values, lie in order inside the body and
// hold the batch's rows.
func checkBatch(batch table, columns []column, body int64) error {
	if batch.has(batchCompression) {
		return errors.New("the table is compressed, which this format version does not allow")
	}
	damaged := errors.New("damaged Arrow file: the lengths in a record batch do not fit its body")
	rows := batch.GetInt64Slot(batchRows, 0)
	if rows < 0 || rows > body/rowBytes(columns) || batch.length(batchVariadic) != 0 ||
		batch.length(batchNodes) != len(columns) || batch.length(batchBuffers) != 2*len(columns) {
		return damaged
	}
	used := int64(0)
	for i, c := range columns {
		length, nulls := batch.pair(batchNodes, i)
		if nulls != 0 {
			return fmt.Errorf("column %.80q holds nulls", c.name)
		}
		for j, needed := range []int64{0, rows * c.width} {
			offset, size := batch.pair(batchBuffers, 2*i+j)
			if length != rows || size < needed {
				return damaged
			}
			if size == 0 {
				continue
			}
			if offset < used || offset > body || size > body-offset {
				return damaged
			}
			used = offset + size
		}
	}
	return nil
}

func listsBlocks(footer table, blocks []block) bool {
	if footer.length(footerBatches) != len(blocks) {
		return false
	}
	for i, b := range blocks {
		p := footer.element(footerBatches, i, 24)
		if b != (block{footer.GetInt64(p), int64(footer.GetInt32(p + 8)), footer.GetInt64(p + 16)}) {
			return false
		}
	}
	return true
}
