package reflow

import (
	"bytes"
	"slices"
)

// Go's assembler (cmd/internal/obj/wasm) lays a function out thus. Local 0, the argument, is the place
// to go to, and a result of 1 unwinds the stack so that another goroutine can run.
//
//	global.get 0, local.set 1        the stack pointer
//	block                            to unwind, if there are calls
//	  loop                           to jump, if there are jumps
//	    block … block
//	      local.get 0, br_table
//	    end, stretch 0, end, stretch 1, … end, the last stretch
//	  end
//	  unreachable
//	end, i32.const 1
const (
	fetchStackPointer = "\x23\x00\x21\x01"
	// startCall makes room for a return address.
	startCall = "\x20\x01\x41\x08\x6b\x22\x01\x24\x00"
)

type function struct {
	locals    []byte
	stretches []*stretch
	// places is the jump table: the stretch that each place is in.
	places []int
}

// stretch is code that is entered only at its top.
type stretch struct {
	index int
	steps []step
	// place is a value of local 0 that leads here.
	place int
	// entered is true when it is reached by way of local 0: on resuming, or from outside its loop.
	entered bool

	// loop is the innermost that holds it. The rest is working space for finding the loops.
	loop             *loop
	met, visit, root int
}

// step is some instructions that are kept, and then perhaps a branch out of the stretch.
type step struct {
	kept []instruction
	// branch is opBr, opBrIf or 0. It leads to a stretch, or unwinds if that is nil.
	branch byte
	to     *stretch
	// depth counts the stretch's own blocks that are open at the branch.
	depth int
}

// neverReturns recognises a Go function, such as one that panics, whose only way out is to unwind.
func neverReturns(body []byte) bool {
	locals, code := decode(body)
	return bytes.HasPrefix(body[len(locals):], []byte(fetchStackPointer)) &&
		bytes.HasSuffix(body, []byte{opUnreachable, opEnd, opConst, 1, opEnd}) &&
		!slices.ContainsFunc(code, func(in instruction) bool { return in.op == opReturn })
}

// parse returns nil for a function that is not laid out as above, or that branches in other ways. It
// is then left alone. DeadEnds marks the functions that never return.
func parse(body []byte, deadEnds []bool) *function {
	locals, code := decode(body)
	if !bytes.HasPrefix(body[len(locals):], []byte(fetchStackPointer)) {
		return nil
	}
	code = code[2:]
	open := slices.IndexFunc(code, func(in instruction) bool { return in.op != opBlock && in.op != opLoop })
	if open == 0 || code[open].op != opLocalGet || code[open].operand != 0 || code[open+1].op != opBrTable {
		return nil
	}
	f, table := &function{locals: locals}, reader{code[open+1].bytes[1:]}
	for range table.number() + 1 {
		f.places = append(f.places, table.number())
	}
	for i := range slices.Max(f.places) + 1 {
		f.stretches = append(f.stretches, &stretch{index: i, entered: i == 0})
	}
	for place, i := range slices.Backward(f.places) {
		f.stretches[i].place = place
	}
	p := parser{function: f, deadEnds: deadEnds, outer: code[:open-1], code: code[open+3:]}
	for _, s := range f.stretches {
		if !p.read(s) {
			return nil
		}
	}
	return f
}

type parser struct {
	*function
	deadEnds []bool
	// outer are the blocks round the stretch being read, and code is all that is still to be read.
	outer, code []instruction
}

// read takes a stretch, and the end of the block that follows it.
func (p *parser) read(s *stretch) bool {
	code := p.code[:length(p.code)]
	p.code = p.code[len(code)+1:]
	later := len(p.stretches) - 1 - s.index
	outer := p.outer[:len(p.outer)-s.index]
	// A recovered panic goes on at the call of the deferred functions, which starts a stretch.
	s.entered = s.entered || startsWith(code, startCall)
	depth, from := 0, 0
	cut := func(end, next int, branch byte, to *stretch, depth int) {
		s.steps, from = append(s.steps, step{code[from:end], branch, to, depth}), next
	}
	for i, in := range code {
		switch in.op {
		case opBlock, opLoop, opIf:
			depth++
		case opEnd:
			depth--
		case opBrTable:
			return false
		case opReturn, opUnreachable:
			if depth == 0 {
				cut(i+1, i+1, 0, nil, 0)
				return true
			}
		case opBr, opBrIf:
			label := len(outer) - 1 - (in.operand - depth)
			switch {
			case in.operand < depth:
			case label < 0 || label >= len(outer)-later:
				return false
			case outer[label].op == opLoop:
				if in.op != opBr || i < 2 || code[i-2].op != opConst || code[i-1].op != opLocalSet || code[i-1].operand != 0 {
					return false
				}
				to := p.stretches[p.places[min(code[i-2].operand, len(p.places)-1)]]
				if to.index == 0 {
					return false
				}
				if cut(i-2, i+1, opBr, to, depth); depth == 0 {
					return true
				}
			case in.op != opBrIf || i < 3:
				return false
			default:
				cut(i, i+1, opBrIf, nil, depth)
				// A call inside a block is for a nil pointer or for more stack, and always unwinds.
				if call := code[i-3]; depth > 0 || call.op == opCall && p.deadEnds[call.operand] {
					s.steps = append(s.steps, trap())
					if depth == 0 {
						return true
					}
				} else if later > 0 {
					p.stretches[s.index+1].entered = true
				}
			}
		}
	}
	if later == 0 {
		cut(len(code), 0, 0, nil, 0)
		s.steps = append(s.steps, trap())
	} else {
		cut(len(code), 0, opBr, p.stretches[s.index+1], 0)
	}
	return true
}

// length counts the instructions before the end of the block that they are in.
func length(code []instruction) int {
	depth := 0
	return slices.IndexFunc(code, func(in instruction) bool {
		switch in.op {
		case opBlock, opLoop, opIf:
			depth++
		case opEnd:
			depth--
		}
		return depth < 0
	})
}

func startsWith(code []instruction, prefix string) bool {
	var start []byte
	for _, in := range code {
		if len(start) >= len(prefix) {
			break
		}
		start = append(start, in.bytes...)
	}
	return bytes.HasPrefix(start, []byte(prefix))
}

func trap() step { return step{kept: []instruction{{op: opUnreachable, bytes: []byte{opUnreachable}}}} }
