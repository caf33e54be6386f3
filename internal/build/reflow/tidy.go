package reflow

// tidy says in fewer instructions what Go's assembler says in many, since a browser checks every one
// before the program starts. It joins the load of a number to the filling of a vector with it, for which
// processors have one instruction and Go's assembler none.
func tidy(body []byte) []byte {
	locals, code := decode(body)
	out := append(make([]byte, 0, len(body)), locals...)
	for i := 0; i < len(code); i++ {
		switch in := code[i]; {
		case in.op == opNop:
		case in.op == opVector && in.operand == vectorSplat && code[i-1].op == opLoadFloat:
			load := code[i-1].bytes
			out = append(append(out[:len(out)-len(load)], opVector, vectorLoadSplat), load[1:]...)
		case in.op == opExtend && code[i+1].op == opIsZero64:
			out, i = append(out, opIsZero), i+1
		case in.op == opExtend && code[i+1].op == opWrap:
			i++
		case isStackAddress(code[i:]) && addToOffset(code[i+stackAddress:], code[i+2].operand):
			out, i = append(out, in.bytes...), i+stackAddress-1
		default:
			out = append(out, in.bytes...)
		}
	}
	return out
}

// stackAddress counts the instructions that widen the stack pointer, add a number and narrow the sum.
const stackAddress = 5

// isStackAddress holds for a number that is not negative. The sum is then inside the stack, and cannot wrap round.
func isStackAddress(code []instruction) bool {
	const sign = 0x40
	return len(code) > stackAddress && code[0].op == opLocalGet && code[0].operand == 1 && code[1].op == opExtend &&
		code[2].op == opConst64 && code[2].bytes[len(code[2].bytes)-1]&sign == 0 && code[3].op == opAdd64 && code[4].op == opWrap
}

// addToOffset moves a number into the load or store that takes the address on top of the stack, if it can find that.
func addToOffset(code []instruction, number int) bool {
	above := 0
	for i, in := range code {
		loads, stores := in.op >= opFirstLoad && in.op < opFirstStore, in.op >= opFirstStore && in.op <= opLastStore
		switch {
		case loads && above == 0, stores && above == 1:
			operands := reader{in.bytes[1:]}
			alignment, offset := operands.number(), operands.number()
			code[i].bytes = appendNumber(appendNumber([]byte{in.op}, alignment), offset+number)
			return true
		case in.op == opLocalGet, in.op == opConst64, in.op == opConstFloat:
			above++
		case in.op == opAdd64 && above > 1:
			above--
		case above > 0 && (loads || in.op == opWrap || in.op == opExtend):
		default:
			return false
		}
	}
	return false
}
