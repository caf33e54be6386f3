package reflow

import "slices"

// emitter writes a function anew. Each part of a loop follows the end of a block that was opened at
// the top of the loop, so a branch to that block is a jump to the part.
type emitter struct {
	*function
	out []byte
	// open counts the open blocks. Before and top give the count inside the block that leads to a part,
	// which is known by its head, and inside a loop.
	open   int
	before map[*stretch]int
	top    map[*loop]int
	// sought are the heads of the parts that need a block, since they are not only fallen into.
	sought map[*stretch]bool
}

// unwinding is the count of open blocks inside the outermost.
const unwinding = 1

func (f *function) emit() []byte {
	whole := f.nest()
	e := &emitter{function: f, before: map[*stretch]int{}, top: map[*loop]int{}, sought: map[*stretch]bool{}}
	// The first pass only learns which blocks are needed.
	for range 2 {
		e.out = append(slices.Clone(f.locals), fetchStackPointer...)
		e.begin(opBlock)
		e.loop(whole)
		e.end()
	}
	return append(e.out, opConst, 1, opEnd)
}

func (e *emitter) begin(op byte) int {
	e.out, e.open = append(e.out, op, noResult), e.open+1
	return e.open
}

func (e *emitter) end() { e.out, e.open = append(e.out, opEnd), e.open-1 }

func (e *emitter) loop(l *loop) {
	blocks := make([]bool, len(l.parts))
	for k := len(l.parts) - 1; k > 0; k-- {
		if blocks[k] = e.sought[l.parts[k].head]; blocks[k] {
			e.before[l.parts[k].head] = e.begin(opBlock)
		}
	}
	if l.dispatches() {
		e.dispatch(l)
	}
	for k, p := range l.parts {
		if blocks[k] {
			e.end()
		}
		if p.inner != nil {
			e.top[p.inner] = e.begin(opLoop)
			e.loop(p.inner)
			e.end()
			continue
		}
		var next *stretch
		if k+1 < len(l.parts) {
			next = l.parts[k+1].head
		}
		e.stretch(p.head, next)
	}
}

// dispatch goes on to the loop's head if local 0 is 0, and else to the part that holds that place. A
// place that was not foreseen stops the program.
func (e *emitter) dispatch(l *loop) {
	head := e.begin(opBlock)
	e.out = append(e.out, opLocalGet, 0, opIsZero, opBrIf, 0)
	e.begin(opBlock)
	first, last, depths := len(e.places), 0, map[int]int{}
	for _, s := range l.entries {
		first, last, depths[s.index] = min(first, s.place), max(last, s.place), e.open-head
		if s != l.head() {
			depths[s.index] = e.open - e.seek(l, s)
		}
	}
	for last+1 < len(e.places) && e.places[last+1] == e.places[last] {
		last++
	}
	if e.out = append(e.out, opLocalGet, 0); first > 0 {
		e.out = append(appendConst(e.out, first), opSubtract)
	}
	e.out = appendNumber(append(e.out, opBrTable), last+1-first)
	for _, index := range e.places[first : last+1] {
		e.out = appendNumber(e.out, depths[index])
	}
	e.out = append(e.out, 0)
	e.end()
	e.out = append(e.out, opUnreachable)
	e.end()
}

// seek returns the block that leads to the part of a loop that holds a stretch.
func (e *emitter) seek(l *loop, s *stretch) int {
	head := s
	for inner := s.loop; inner != l; inner = inner.parent {
		head = inner.head()
	}
	e.sought[head] = true
	return e.before[head]
}

// stretch writes s, which the part with the head next will follow.
func (e *emitter) stretch(s, next *stretch) {
	for k, step := range s.steps {
		for _, in := range step.kept {
			e.out = append(e.out, in.bytes...)
		}
		if step.branch == 0 {
			continue
		}
		label := unwinding
		if to := step.to; to != nil {
			common := to.loop
			for !common.holds(s) {
				common = common.parent
			}
			e.aim(to, common)
			switch {
			case to == common.head():
				label = e.top[common]
			case to == next && k == len(s.steps)-1:
				continue
			default:
				label = e.seek(common, to)
			}
		}
		e.out = appendNumber(append(e.out, step.branch), e.open+step.depth-label)
	}
}

// aim sets local 0 for the loops that will look at it on the way to a stretch, from within a loop.
func (e *emitter) aim(to *stretch, from *loop) {
	switch l := to.loop; {
	case to == l.head() && (l == from || l.parent == from):
		if l.dispatches() {
			e.out = append(e.out, opConst, 0, opLocalSet, 0)
		}
	case l != from:
		e.out = append(appendConst(e.out, to.place), opLocalSet, 0)
	}
}
