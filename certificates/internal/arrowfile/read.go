// Package arrowfile reads an Arrow IPC file that a stranger may have made.
//
// Arrow's reader allocates whatever a header asks for, and panics on some damaged ones. So this package cuts the file
// into messages itself, and hands one on only when every length in it has been checked against the bytes that are
// there. It reads the file once and in order, which lets the caller hash the very bytes that are parsed.
//
// The file is: the magic, a schema message, record batch messages, an optional end marker, the footer, its length and
// the magic. Other readers go by the footer, so that must describe the same schema and batches.
package arrowfile

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"
)

const (
	magic        = "ARROW1"
	continuation = 0xFFFFFFFF // starts every message

	maxBatches      = 1 << 14
	maxHeaderBytes  = 256 << 10
	maxFooterBytes  = 1 << 20
	maxPaddingBytes = 4 << 10 // for each column of a batch
)

// MaxColumns is the most columns that Limits may allow.
const MaxColumns = 512

// Limits bound a table. Each batch is held against them before its body is read.
type Limits struct{ Rows, Columns int }

// ErrTooManyRows is the cause of the error for a table that is past Limits.Rows.
var ErrTooManyRows = errors.New("more rows than the limit")

// Read calls begin with the schema, whose columns are all float64 or int32, and with the rows that the file has room for.
// It then calls each with every batch, which has no nulls and is valid during that call only.
func Read(r io.Reader, size int64, limits Limits, begin func(schema *arrow.Schema, room int) error, each func(arrow.Record) error) error {
	return scan(r, size, limits, func(file *messages) error {
		reader, err := ipc.NewReaderFromMessageReader(file)
		if err != nil {
			return err
		}
		defer reader.Release()
		if err := begin(reader.Schema(), int(size/rowBytes(file.columns))); err != nil {
			return err
		}
		for reader.Next() {
			if err := each(reader.Record()); err != nil {
				return err
			}
		}
		return reader.Err()
	})
}

// Check holds a file against the layout and the limits, and keeps no more of it than one batch.
func Check(r io.Reader, size int64, limits Limits) error {
	return scan(r, size, limits, func(file *messages) error {
		for {
			if _, err := file.Message(); errors.Is(err, io.EOF) {
				return nil
			} else if err != nil {
				return err
			}
		}
	})
}

// scan checks the two ends of a file, and lets consume read all the messages between them.
func scan(r io.Reader, size int64, limits Limits, consume func(*messages) error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("damaged Arrow file: %v", cause)
		}
	}()
	file := &messages{source: r, size: size, limits: limits}
	if start, _ := file.take(nil, 8); string(start) != magic+"\x00\x00" {
		return errors.New("not an Arrow IPC file")
	}
	if err := consume(file); err != nil {
		return err
	}
	return file.checkFooter()
}

// block is the place of a record batch in the file.
type block struct{ offset, header, body int64 }

// messages is an ipc.MessageReader that yields checked messages only.
type messages struct {
	source       io.Reader
	size, offset int64
	limits       Limits
	rows         int64    // in the batches so far
	columns      []column // nil until the schema has been read
	blocks       []block
	body         []byte // reused from batch to batch
	footerStart  []byte // read in place of a message's prefix, where there is no end marker
}

func (*messages) Retain()  {}
func (*messages) Release() {}

// take reads the next n bytes, into buffer if they fit.
func (m *messages) take(buffer []byte, n int64) ([]byte, error) {
	if n < 0 || n > m.size-m.offset {
		return nil, fmt.Errorf("damaged Arrow file: a length of %d at byte %d runs past its end", n, m.offset)
	}
	buffer = slices.Grow(buffer[:0], int(n))[:n]
	if _, err := io.ReadFull(m.source, buffer); err != nil {
		return nil, errors.New("cannot read the Arrow file: " + err.Error()) // not wrapped: io.EOF would end the batches
	}
	m.offset += n
	return buffer, nil
}

func (m *messages) Message() (*ipc.Message, error) {
	start := m.offset
	prefix, err := m.take(nil, 8)
	if err != nil {
		return nil, err
	}
	length := int64(binary.LittleEndian.Uint32(prefix[4:]))
	switch {
	case binary.LittleEndian.Uint32(prefix) != continuation:
		m.footerStart = prefix
		return nil, io.EOF
	case length == 0:
		return nil, io.EOF
	case length > maxHeaderBytes:
		return nil, fmt.Errorf("an Arrow header of %d bytes is past the limit of %d", length, maxHeaderBytes)
	case len(m.blocks) == maxBatches:
		return nil, fmt.Errorf("more record batches than the limit of %d", maxBatches)
	}
	header, err := m.take(nil, length)
	if err != nil {
		return nil, err
	}
	message := root(header)
	body := message.GetInt64Slot(messageBodyLength, 0)
	switch kind := message.GetByteSlot(messageKind, 0); {
	case kind == kindSchema && m.columns == nil && body == 0:
		m.columns, err = checkSchema(message.child(messageHeader), m.limits.Columns)
	case kind == kindBatch && m.columns != nil:
		err = m.admit(message.child(messageHeader), body)
		m.blocks = append(m.blocks, block{start, 8 + length, body})
	default:
		err = errors.New("an Arrow file must hold one schema and then record batches only")
	}
	if err != nil {
		return nil, err
	}
	if m.body, err = m.take(m.body, body); err != nil {
		return nil, err
	}
	return ipc.NewMessage(memory.NewBufferBytes(header), memory.NewBufferBytes(m.body)), nil
}

// admit checks the header of a batch, and counts its rows.
func (m *messages) admit(batch table, body int64) error {
	if err := checkBatch(batch, m.columns, body); err != nil {
		return err
	}
	rows, limit, columns := batch.GetInt64Slot(batchRows, 0), int64(m.limits.Rows), int64(len(m.columns))
	if rows > limit-m.rows {
		return fmt.Errorf("%w of %d", ErrTooManyRows, limit)
	}
	m.rows += rows
	// A byte for each value is more than its validity bit takes.
	if body > limit*(rowBytes(m.columns)+columns)+columns*maxPaddingBytes {
		return fmt.Errorf("a record batch of %d bytes is larger than the limit of %d rows allows", body, limit)
	}
	return nil
}

// checkFooter reads the rest of the file.
func (m *messages) checkFooter() error {
	if m.size-m.offset > maxFooterBytes {
		return fmt.Errorf("the Arrow footer is larger than the limit of %d bytes", maxFooterBytes)
	}
	rest, err := m.take(nil, m.size-m.offset)
	if err != nil {
		return err
	}
	rest, closed := bytes.CutSuffix(append(m.footerStart, rest...), []byte(magic))
	length := len(rest) - 4
	if !closed || length < 0 || int64(binary.LittleEndian.Uint32(rest[length:])) != int64(length) {
		return errors.New("damaged Arrow file: it does not end in a footer")
	}
	footer := root(rest[:length:length])
	columns, err := checkSchema(footer.child(footerSchema), m.limits.Columns)
	if err != nil {
		return err
	}
	if !slices.Equal(columns, m.columns) || footer.length(footerDictionaries) != 0 || !listsBlocks(footer, m.blocks) {
		return errors.New("the Arrow footer does not describe the file's own columns and batches")
	}
	return nil
}
