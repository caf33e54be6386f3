package reflow

import "fmt"

// The opcodes that matter here, from the WebAssembly specification.
const (
	opUnreachable = 0x00
	opNop         = 0x01
	opBlock       = 0x02
	opLoop        = 0x03
	opIf          = 0x04
	opEnd         = 0x0b
	opBr          = 0x0c
	opBrIf        = 0x0d
	opBrTable     = 0x0e
	opReturn      = 0x0f
	opCall        = 0x10
	opCallPointer = 0x11
	opLocalGet    = 0x20
	opLocalSet    = 0x21
	opGlobalSet   = 0x24
	opLoadFloat   = 0x2b
	opConst       = 0x41
	opIsZero      = 0x45
	opSubtract    = 0x6b
	opVector      = 0xfd

	vectorLoadSplat = 10
	vectorSplat     = 20

	noResult = 0x40
)

type instruction struct {
	op byte
	// operand is the first one, where that is a number.
	operand int
	bytes   []byte
}

// decode splits a function's body into the declaration of its locals and its instructions.
func decode(body []byte) (locals []byte, code []instruction) {
	r := reader{body}
	for range r.number() {
		r.number()
		r.byte()
	}
	locals, code = body[:len(body)-len(r.rest)], make([]instruction, 0, len(body)/2)
	for len(r.rest) > 0 {
		from := r.rest
		op := r.byte()
		operand := r.operands(op)
		code = append(code, instruction{op, operand, from[:len(from)-len(r.rest)]})
	}
	return locals, code
}

// tidy drops the instructions that do nothing. It joins the load of a number to the filling of a vector
// with it, for which processors have one instruction and Go's assembler none.
func tidy(body []byte) []byte {
	locals, code := decode(body)
	out := append(make([]byte, 0, len(body)), locals...)
	for i, in := range code {
		switch {
		case in.op == opVector && in.operand == vectorSplat && code[i-1].op == opLoadFloat:
			load := code[i-1].bytes
			out = append(append(out[:len(out)-len(load)], opVector, vectorLoadSplat), load[1:]...)
		case in.op != opNop:
			out = append(out, in.bytes...)
		}
	}
	return out
}

// operands steps over those of an instruction, and returns the first.
func (r *reader) operands(op byte) (first int) {
	switch {
	case op <= opNop, op == 0x05, op == opEnd, op == opReturn, op == 0x1a, op == 0x1b, op >= opIsZero && op <= 0xc4:
	case op <= opIf, op == opBr, op == opBrIf, op == opCall, op >= opLocalGet && op <= opGlobalSet, op >= 0x3f && op <= 0x42:
		first = r.number()
	case op == opCallPointer, op >= 0x28 && op <= 0x3e: // The latter load and store.
		first, _ = r.number(), r.number()
	case op == opBrTable:
		for range r.number() + 1 {
			r.number()
		}
	case op == 0x43:
		r.take(4)
	case op == 0x44:
		r.take(8)
	case op == 0xfc:
		switch first = r.number(); {
		case first == 10: // memory.copy
			r.take(2)
		case first > 7: // memory.fill
			r.take(1)
		}
	case op == opVector:
		first = r.number()
		r.vectorOperands(first)
	default:
		panic(fmt.Sprintf("opcode %#x", op))
	}
	return first
}

func (r *reader) vectorOperands(op int) {
	if op <= 11 || op >= 84 && op <= 93 { // an address
		r.number()
		r.number()
	}
	if op >= 21 && op <= 34 || op >= 84 && op <= 91 { // a lane
		r.byte()
	}
	if op == 12 || op == 13 { // a constant or a shuffle
		r.take(16)
	}
}
