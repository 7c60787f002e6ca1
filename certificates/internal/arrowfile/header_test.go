package arrowfile

import (
	"math"
	"slices"
	"strings"
	"testing"

	flatbuffers "github.com/google/flatbuffers/go"
)

// batchHeader is what the header of a record batch says.
type batchHeader struct {
	rows, body               int64
	nodes, buffers, variadic [][2]int64 // a length and the nulls; an offset and a size; anything
}

func (h batchHeader) encode() table {
	builder := flatbuffers.NewBuilder(0)
	vectors := map[slot]position{}
	for s, pairs := range map[slot][][2]int64{batchNodes: h.nodes, batchBuffers: h.buffers, batchVariadic: h.variadic} {
		builder.StartVector(16, len(pairs), 8)
		for _, pair := range slices.Backward(pairs) {
			builder.PrependInt64(pair[1])
			builder.PrependInt64(pair[0])
		}
		vectors[s] = builder.EndVector(len(pairs))
	}
	builder.StartObject(5)
	builder.PrependInt64Slot(batchRows/2-2, h.rows, 0)
	for s, vector := range vectors {
		builder.PrependUOffsetTSlot(int(s)/2-2, vector, 0)
	}
	builder.Finish(builder.EndObject())
	return root(builder.FinishedBytes())
}

// Each header is wrong in one way only, so that no other condition can refuse it.
func TestEachLengthOfABatchMustFit(t *testing.T) {
	columns := []column{{"value", 8}}
	honest := func() batchHeader {
		return batchHeader{rows: 2, body: 24, nodes: [][2]int64{{2, 0}}, buffers: [][2]int64{{0, 8}, {8, 16}}}
	}
	if h := honest(); checkBatch(h.encode(), columns, h.body) != nil {
		t.Fatal("the honest header is refused")
	}
	for name, damage := range map[string]func(h *batchHeader){
		"negative rows":              func(h *batchHeader) { h.rows, h.nodes[0][0] = -1, -1 },
		"rows whose bytes overflow":  func(h *batchHeader) { h.rows, h.nodes[0][0] = 1<<61, 1<<61 },
		"a variadic buffer":          func(h *batchHeader) { h.variadic = h.nodes },
		"a node too many":            func(h *batchHeader) { h.nodes = slices.Repeat(h.nodes, 2) },
		"a buffer too many":          func(h *batchHeader) { h.buffers = append(h.buffers, [2]int64{}) },
		"a column of another length": func(h *batchHeader) { h.nodes[0][0] = 1 },
		"too few values":             func(h *batchHeader) { h.buffers[1][1] = 8 },
		"buffers that overlap":       func(h *batchHeader) { h.buffers[1][0] = 7 },
		"a buffer past the end":      func(h *batchHeader) { h.buffers[1][0] = 9 },
		"an offset that overflows": func(h *batchHeader) {
			*h = batchHeader{body: -2, nodes: make([][2]int64, 1), buffers: [][2]int64{{}, {math.MaxInt64, 1}}}
		},
	} {
		h := honest()
		damage(&h)
		if err := checkBatch(h.encode(), columns, h.body); err == nil || !strings.Contains(err.Error(), "do not fit") {
			t.Errorf("%s: got the error %v", name, err)
		}
	}
}
