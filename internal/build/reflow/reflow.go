// Package reflow rewrites the WebAssembly that Go's linker makes, so that browsers run it faster.
//
// Go compiles every jump to a trip through one table at the top of the function, which is also how a
// goroutine resumes after a call. That hides the loops from the browser's compiler, which then keeps
// little in registers. Reflow turns jumps into direct branches and cycles into loops, and keeps the
// table for resuming only. It also shortens the commonest addresses, and changes no result of arithmetic.
package reflow

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
)

const (
	preamble = "\x00asm\x01\x00\x00\x00"

	customSection = 0
	importSection = 2
	codeSection   = 10
	dataSection   = 11
)

// Module returns the same program with direct branches, with its data in few pieces, and without line numbers.
func Module(module []byte) (rewritten []byte, err error) {
	if !bytes.HasPrefix(module, []byte(preamble)) {
		return nil, errors.New("reflow: not a WebAssembly module")
	}
	defer func() {
		if fault := recover(); fault != nil {
			rewritten, err = nil, fmt.Errorf("reflow: the module is not as Go's linker writes it: %v", fault)
		}
	}()
	out, imports := []byte(preamble), 0
	for r := (reader{module[len(preamble):]}); len(r.rest) > 0; {
		id, section := r.byte(), r.sized()
		switch id {
		case importSection:
			imports = (&reader{section}).number() // Go imports only functions.
		case codeSection:
			section = rewriteCode(section, imports)
		case dataSection:
			section = rewriteData(section)
		}
		out = appendSized(append(out, id), section)
	}
	return out, nil
}

// CustomSection is named data that may follow a module, and that a browser hands to scripts.
func CustomSection(name string, data []byte) []byte {
	return appendSized([]byte{customSection}, append(appendSized(nil, []byte(name)), data...))
}

func rewriteCode(section []byte, imports int) []byte {
	r := reader{section}
	bodies := make([][]byte, r.number())
	deadEnds := make([]bool, imports+len(bodies))
	for i := range bodies {
		bodies[i] = tidy(r.sized())
		deadEnds[imports+i] = neverReturns(bodies[i])
	}
	out := appendNumber(nil, len(bodies))
	for _, body := range bodies {
		if f := parse(body, deadEnds); f != nil {
			body = f.emit()
		}
		out = appendSized(out, body)
	}
	return out
}

// longestGap is the most zeros that are written out to join two pieces of data. The linker leaves out
// every run of eight, and a browser then sets up 100,000 pieces each time it starts the program.
const longestGap = 1024

func rewriteData(section []byte) []byte {
	var memory []byte
	r := reader{section}
	for range r.number() {
		if r.byte() != 0 || r.byte() != opConst {
			panic("data without a fixed address")
		}
		address := r.number() // It is positive, so it reads as unsigned.
		r.byte()
		data := r.sized()
		memory = append(memory, make([]byte, max(0, address+len(data)-len(memory)))...)
		copy(memory[address:], data)
	}
	forgetLines(memory)

	var pieces []byte
	count := 0
	gap := make([]byte, longestGap+1)
	for rest := bytes.TrimLeft(memory, "\x00"); len(rest) > 0; count++ {
		piece, after, _ := bytes.Cut(rest, gap)
		pieces = append(appendConst(append(pieces, 0), len(memory)-len(rest)), opEnd)
		pieces = appendSized(pieces, piece)
		rest = bytes.TrimLeft(after, "\x00")
	}
	return append(appendNumber(nil, count), pieces...)
}

// reader panics at the end of its bytes.
type reader struct{ rest []byte }

func (r *reader) take(n int) []byte {
	taken := r.rest[:n:len(r.rest)]
	r.rest = r.rest[n:]
	return taken
}

func (r *reader) byte() byte { return r.take(1)[0] }

// number reads LEB128. It steps over a signed number too, and gives the value of one that is not negative.
func (r *reader) number() int {
	n := 0
	for shift := 0; ; shift += 7 {
		b := r.byte()
		if n |= int(b&0x7f) << shift; b < 0x80 {
			return n
		}
	}
}

func (r *reader) sized() []byte { return r.take(r.number()) }

func appendNumber(out []byte, n int) []byte { return binary.AppendUvarint(out, uint64(n)) }

func appendSized(out, data []byte) []byte { return append(appendNumber(out, len(data)), data...) }

// appendConst writes i32.const n, for n ≥ 0.
func appendConst(out []byte, n int) []byte {
	for out = append(out, opConst); n >= 0x40; n >>= 7 {
		out = append(out, byte(n)|0x80)
	}
	return append(out, byte(n))
}
