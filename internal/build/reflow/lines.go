package reflow

import (
	"bytes"
	"encoding/binary"
)

// The layout of the runtime's table of functions since Go 1.20: runtime.pcHeader and runtime._func.
const (
	tableStart = "\xf1\xff\xff\xff\x00\x00\x01\x08"

	headerFunctions = 8
	headerUnits     = 40
	headerValues    = 56
	headerRecords   = 64

	recordStack     = 16
	recordFile      = 20
	recordLine      = 24
	recordCount     = 28
	recordStartLine = 36
	recordFurther   = 44
)

// forgetLines zeroes the names of source files and the line of each instruction, which are a fifteenth of the download.
// Only a printed stack reads them, and it still names its functions. A table of another layout is left as it is.
func forgetLines(memory []byte) {
	start := bytes.Index(memory, []byte(tableStart))
	if start < 0 {
		return
	}
	table := memory[start:]
	word := func(data []byte, at int) int { return int(binary.LittleEndian.Uint32(data[at:])) }
	values := table[word(table, headerValues):word(table, headerRecords)]
	records := table[word(table, headerRecords):]

	// The linker shares equal runs of values, so a run is kept if anything but a file or a line points to it.
	kept := make([]byte, len(values))
	keep := func(at int) {
		if at > 0 {
			copy(kept[at:], values[at:at+runLength(values[at:])])
		}
	}
	for function := range word(table, headerFunctions) {
		record := records[word(records, 8*function+4):]
		keep(word(record, recordStack))
		for k := range word(record, recordCount) {
			keep(word(record, recordFurther+4*k))
		}
		for _, field := range []int{recordFile, recordLine, recordStartLine} {
			clear(record[field : field+4])
		}
	}
	copy(values, kept)
	clear(table[word(table, headerUnits):word(table, headerValues)])
}

// runLength measures a run of pairs of varints. It ends with a zero, unless that is the first value.
func runLength(run []byte) int {
	r := reader{run}
	for first := true; r.number() != 0 || first; first = false {
		r.number()
	}
	return len(run) - len(r.rest)
}
