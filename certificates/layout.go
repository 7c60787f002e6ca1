package certificates

import (
	"errors"
	"fmt"

	flatbuffers "github.com/google/flatbuffers/go"
)

// Arrow's reader allocates whatever a header asks for. So each count and length that it will use is first
// held against the size of the file. The slots below are those of Arrow's File.fbs, Schema.fbs and Message.fbs.
const (
	footerSchema, footerDictionaries, footerBatches, footerMetadata = 1, 2, 3, 4
	schemaEndianness, schemaFields, schemaMetadata                  = 0, 1, 2
	fieldType, fieldDictionary, fieldChildren, fieldMetadata        = 2, 4, 5, 6
	messageKind, messageHeader                                      = 1, 2
	batchLength, batchBuffers, batchCompression                     = 0, 2, 3

	typeInt, typeFloat, kindBatch = 2, 3, 3
	blockSize, bufferSize         = 24, 16

	magic          = "ARROW1"
	maxFooterBytes = 1 << 18
	maxColumns     = 64
)

// flat is a FlatBuffers table. Its methods panic if an offset points outside the bytes.
type flat struct{ flatbuffers.Table }

func flatRoot(content []byte) flat {
	return flat{flatbuffers.Table{Bytes: content, Pos: flatbuffers.GetUOffsetT(content)}}
}

func voffset(slot int) flatbuffers.VOffsetT { return flatbuffers.VOffsetT(4 + 2*slot) }

func (f flat) offset(slot int) flatbuffers.UOffsetT {
	return flatbuffers.UOffsetT(f.Offset(voffset(slot)))
}

func (f flat) length(slot int) int {
	if f.offset(slot) == 0 {
		return 0
	}
	return f.VectorLen(f.offset(slot))
}

// element returns the position of an element of a vector.
func (f flat) element(slot, index, size int) flatbuffers.UOffsetT {
	return f.Vector(f.offset(slot)) + flatbuffers.UOffsetT(index*size)
}

func (f flat) tableAt(position flatbuffers.UOffsetT) flat {
	return flat{flatbuffers.Table{Bytes: f.Bytes, Pos: f.Indirect(position)}}
}

func (f flat) child(slot int) flat { return f.tableAt(f.Pos + f.offset(slot)) }

// checkLayout returns the number of rows of a file whose headers ask for no more than it holds.
func checkLayout(content []byte) (rows int, err error) {
	end := len(content) - len(magic) - 4
	if end < 8 || string(content[:len(magic)]) != magic || string(content[end+4:]) != magic {
		return 0, errors.New("it does not begin and end as an Arrow IPC file does")
	}
	size := int(flatbuffers.GetUint32(content[end:]))
	if size > min(end-8, maxFooterBytes) {
		return 0, errors.New("its footer is too long")
	}
	footer := flatRoot(content[end-size : end : end])
	columns, err := checkSchema(footer)
	if err != nil {
		return 0, err
	}
	// The batches follow one another, so that no byte is read twice.
	reached := int64(0)
	for i := range footer.length(footerBatches) {
		block := footer.element(footerBatches, i, blockSize)
		start, header, body := footer.GetInt64(block), int64(footer.GetInt32(block+8)), footer.GetInt64(block+16)
		if start < reached || start > int64(end) || header < 8 || body < 0 || body > int64(end)-start-header {
			return 0, fmt.Errorf("batch %d lies outside the file", i)
		}
		reached = start + header + body
		count, err := checkBatch(content[start:start+header:start+header], body, columns)
		if err != nil {
			return 0, fmt.Errorf("batch %d: %w", i, err)
		}
		rows += count
	}
	return rows, nil
}

func checkSchema(footer flat) (columns int, err error) {
	schema := footer.child(footerSchema)
	columns = schema.length(schemaFields)
	if footer.length(footerDictionaries) != 0 || schema.GetInt16Slot(voffset(schemaEndianness), 0) != 0 || columns == 0 || columns > maxColumns ||
		max(footer.length(footerMetadata), schema.length(schemaMetadata)) > maxColumns+1 {
		return 0, errors.New("its schema is not that of a little-endian table of numbers")
	}
	for i := range columns {
		field := schema.tableAt(schema.element(schemaFields, i, 4))
		if kind := field.GetByteSlot(voffset(fieldType), 0); kind != typeInt && kind != typeFloat ||
			field.offset(fieldDictionary) != 0 || field.length(fieldChildren) != 0 || field.length(fieldMetadata) != 0 {
			return 0, fmt.Errorf("column %d is not a plain column of numbers", i)
		}
	}
	return columns, nil
}

func checkBatch(header []byte, body int64, columns int) (rows int, err error) {
	if flatbuffers.GetInt32(header) != -1 {
		return 0, errors.New("it lacks the continuation marker")
	}
	message := flatRoot(header[8:])
	batch := message.child(messageHeader)
	length := batch.GetInt64Slot(voffset(batchLength), 0)
	if message.GetByteSlot(voffset(messageKind), 0) != kindBatch || batch.offset(batchCompression) != 0 || batch.length(batchBuffers) != 2*columns {
		return 0, errors.New("it is not an uncompressed record batch of this schema")
	}
	if length < 0 || length > body/int64(4*columns) {
		return 0, errors.New("it claims more rows than it has room for")
	}
	for i := range 2 * columns {
		size := batch.GetInt64(batch.element(batchBuffers, i, bufferSize) + 8)
		if size < 0 || size > body {
			return 0, errors.New("its buffers are longer than its body")
		}
		body -= size
	}
	return int(length), nil
}
