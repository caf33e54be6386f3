package wire

import (
	"encoding/binary"
	"math"
	"slices"
)

const lengthSize = 4

type writer struct{ data []byte }

func (w *writer) count(n int) { w.data = binary.LittleEndian.AppendUint32(w.data, uint32(n)) }

func (w *writer) flag(set bool) bool {
	w.data = append(w.data, 0)
	if set {
		w.data[len(w.data)-1] = 1
	}
	return set
}

func (w *writer) text(text string) {
	w.count(len(text))
	w.data = append(w.data, text...)
}

func (w *writer) texts(texts []string) {
	w.count(len(texts))
	for _, text := range texts {
		w.text(text)
	}
}

func (w *writer) numbers(values []float64) {
	w.count(len(values))
	w.data = slices.Grow(w.data, 8*len(values))
	for _, v := range values {
		w.data = binary.LittleEndian.AppendUint64(w.data, math.Float64bits(v))
	}
}

func (w *writer) codes(codes []int32) {
	w.count(len(codes))
	w.data = slices.Grow(w.data, 4*len(codes))
	for _, code := range codes {
		w.data = binary.LittleEndian.AppendUint32(w.data, uint32(code))
	}
}

// reader yields zero values once the data has proved damaged.
type reader struct {
	data    []byte
	damaged bool
}

func (r *reader) require(holds bool) bool {
	if !holds {
		r.data, r.damaged = nil, true
	}
	return holds
}

func (r *reader) take(n int) []byte {
	taken := r.data[:n]
	r.data = r.data[n:]
	return taken
}

// count reads a list's length, and holds it to what the remaining bytes could contain.
func (r *reader) count(itemSize int) int {
	if !r.require(len(r.data) >= lengthSize) {
		return 0
	}
	n := uint64(binary.LittleEndian.Uint32(r.take(lengthSize)))
	if !r.require(n*uint64(itemSize) <= uint64(len(r.data))) {
		return 0
	}
	return int(n)
}

func (r *reader) byte() byte {
	if !r.require(len(r.data) > 0) {
		return 0
	}
	return r.take(1)[0]
}

func (r *reader) flag() bool { return r.byte() == 1 }

func (r *reader) text() string { return string(r.take(r.count(1))) }

func (r *reader) texts() []string {
	n := r.count(lengthSize)
	if n == 0 {
		return nil
	}
	texts := make([]string, n)
	for i := range texts {
		texts[i] = r.text()
	}
	return texts
}

func (r *reader) numbers() []float64 {
	values := make([]float64, r.count(8))
	data := r.take(8 * len(values))
	for i := range values {
		values[i] = math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:]))
	}
	return values
}

func (r *reader) codes() []int32 {
	n := r.count(4)
	if n == 0 {
		return nil
	}
	codes, data := make([]int32, n), r.take(4*n)
	for i := range codes {
		codes[i] = int32(binary.LittleEndian.Uint32(data[4*i:]))
	}
	return codes
}
