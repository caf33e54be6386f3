package reflow

import (
	"cmp"
	"slices"
)

// loop is a set of stretches that can all reach each other, or else the whole function.
type loop struct {
	parent *loop
	// parts are in an order in which every jump leads forward, or back to the head, which is the first.
	parts []part
	// entries are the stretches, at any depth, that are reached by way of local 0.
	entries []*stretch
}

// part is a stretch, or an inner loop with its head.
type part struct {
	head  *stretch
	inner *loop
}

func (l *loop) head() *stretch { return l.parts[0].head }

func (l *loop) holds(s *stretch) bool {
	for at := s.loop; at != nil; at = at.parent {
		if at == l {
			return true
		}
	}
	return false
}

// dispatches reports whether the loop starts by looking at local 0, where 0 stands for its head.
func (l *loop) dispatches() bool {
	return len(l.entries) > 1 || len(l.entries) == 1 && l.entries[0] != l.head()
}

// nest finds the function's loops, and leaves out the stretches that nothing reaches.
func (f *function) nest() *loop {
	var reached []*stretch
	var meet func(s *stretch)
	meet = func(s *stretch) {
		if s != nil && s.met == 0 {
			reached = append(reached, s)
			s.met = len(reached)
			for _, step := range s.steps {
				meet(step.to)
			}
		}
	}
	for _, s := range f.stretches {
		if s.entered {
			meet(s)
		}
	}
	whole := newLoop(nil, reached)
	for _, s := range reached {
		for _, step := range s.steps {
			if to := step.to; to != nil && !to.loop.holds(s) && (to != to.loop.head() || !to.loop.parent.holds(s)) {
				to.entered = true
			}
		}
	}
	for _, s := range reached {
		for l := s.loop; l != nil && s.entered; l = l.parent {
			l.entries = append(l.entries, s)
		}
	}
	return whole
}

// newLoop takes as its head the member that is met first. Without the jumps to that, the members fall
// into strongly connected components (Tarjan 1972), which are the parts.
func newLoop(parent *loop, members []*stretch) *loop {
	l := &loop{parent: parent}
	head := slices.MinFunc(members, func(a, b *stretch) int { return cmp.Compare(a.met, b.met) })
	for _, s := range members {
		s.loop, s.visit = l, 0
	}
	const placed = 1 << 30
	var stack []*stretch
	var components [][]*stretch
	visits := 0
	var visit func(s *stretch)
	visit = func(s *stretch) {
		visits++
		s.visit, s.root = visits, visits
		bottom := len(stack)
		stack = append(stack, s)
		for _, step := range s.steps {
			if to := step.to; to != nil && to.loop == l && to != head {
				if to.visit == 0 {
					visit(to)
				}
				s.root = min(s.root, to.root)
			}
		}
		if s.root == s.visit {
			components, stack = append(components, slices.Clone(stack[bottom:])), stack[:bottom]
			for _, member := range components[len(components)-1] {
				member.root = placed
			}
		}
	}
	// Components come out last first. Starting from the end keeps them near the compiler's order.
	slices.SortFunc(members, func(a, b *stretch) int { return cmp.Compare(b.index, a.index) })
	for _, s := range members {
		if s.visit == 0 && s != head {
			visit(s)
		}
	}
	l.parts = []part{{head: head}}
	for _, component := range slices.Backward(components) {
		s := component[0]
		if len(component) == 1 && !slices.ContainsFunc(s.steps, func(step step) bool { return step.to == s }) {
			l.parts = append(l.parts, part{head: s})
		} else {
			inner := newLoop(l, component)
			l.parts = append(l.parts, part{inner.head(), inner})
		}
	}
	return l
}
