package cells

import (
	"hash/maphash"
	"slices"
)

// manyLevels is more than a column of categories has.
const manyLevels = 5000

// levelIndex numbers texts in order of first appearance. With a million IDs a map of strings is
// several times slower than this table, which is small and holds no pointers to collect.
type levelIndex struct {
	levels []string
	seed   maphash.Seed
	// slots hold a text's hash in the upper half and its number plus one in the lower, or 0.
	slots []uint64
}

func newLevelIndex() *levelIndex {
	return &levelIndex{seed: maphash.MakeSeed(), slots: make([]uint64, 16)}
}

func (x *levelIndex) number(text string) int32 {
	hash, mask := maphash.String(x.seed, text)>>32, uint64(len(x.slots)-1)
	at := hash & mask
	for ; x.slots[at] != 0; at = (at + 1) & mask {
		if level := int32(x.slots[at]) - 1; x.slots[at]>>32 == hash && x.levels[level] == text {
			return level
		}
	}
	x.levels = append(x.levels, text)
	if x.slots[at] = hash<<32 | uint64(len(x.levels)); 2*len(x.levels) > len(x.slots) {
		x.grow()
	}
	return int32(len(x.levels) - 1)
}

func (x *levelIndex) grow() {
	old := x.slots
	x.slots, x.levels = make([]uint64, 2*len(old)), slices.Grow(x.levels, len(x.levels))
	mask := uint64(len(x.slots) - 1)
	for _, slot := range old {
		if slot == 0 {
			continue
		}
		at := slot >> 32 & mask
		for x.slots[at] != 0 {
			at = (at + 1) & mask
		}
		x.slots[at] = slot
	}
}
