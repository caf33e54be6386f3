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
	opFirstLoad   = 0x28
	opLoadFloat   = 0x2b
	opFirstStore  = 0x36
	opLastStore   = 0x3e
	opConst       = 0x41
	opConst64     = 0x42
	opConstFloat  = 0x44
	opIsZero      = 0x45
	opIsZero64    = 0x50
	opSubtract    = 0x6b
	opAdd64       = 0x7c
	opWrap        = 0xa7
	opExtend      = 0xad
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

// operands steps over those of an instruction, and returns the first.
func (r *reader) operands(op byte) (first int) {
	switch {
	case op <= opNop, op == 0x05, op == opEnd, op == opReturn, op == 0x1a, op == 0x1b, op >= opIsZero && op <= 0xc4:
	case op <= opIf, op == opBr, op == opBrIf, op == opCall, op >= opLocalGet && op <= opGlobalSet, op >= 0x3f && op <= opConst64:
		first = r.number()
	case op == opCallPointer, op >= opFirstLoad && op <= opLastStore:
		first, _ = r.number(), r.number()
	case op == opBrTable:
		for range r.number() + 1 {
			r.number()
		}
	case op == 0x43:
		r.take(4)
	case op == opConstFloat:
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
