package sqlite

import (
	"math"
	"slices"
)

const (
	writtenPage   = 4096
	indexLeafPage = 10
	// writtenVersion is the release of SQLite whose file format is followed.
	writtenVersion = 3_037_000
)

// Record is a row under construction, to which values are added from left to right.
type Record struct{ types, body []byte }

// Null adds a NULL, which also stands for an INTEGER PRIMARY KEY.
func (r *Record) Null() *Record { return r.add(0) }

// Int adds an integer.
func (r *Record) Int(v int64) *Record {
	r.body = big.AppendUint64(r.body, uint64(v))
	return r.add(6)
}

// Float adds a real number, or NULL for NaN.
func (r *Record) Float(v float64) *Record {
	if math.IsNaN(v) {
		return r.Null()
	}
	r.body = big.AppendUint64(r.body, math.Float64bits(v))
	return r.add(7)
}

// Text adds UTF-8 text.
func (r *Record) Text(v string) *Record {
	r.body = append(r.body, v...)
	return r.add(13 + 2*len(v))
}

// Blob adds bytes.
func (r *Record) Blob(v []byte) *Record {
	r.body = append(r.body, v...)
	return r.add(12 + 2*len(v))
}

func (r *Record) add(serialType int) *Record {
	r.types = appendVarint(r.types, int64(serialType))
	return r
}

// payload starts with the length of the header, which counts that length's own bytes.
func (r *Record) payload() []byte {
	for own := 1; ; own++ {
		if length := appendVarint(nil, int64(own+len(r.types))); len(length) == own {
			return slices.Concat(length, r.types, r.body)
		}
	}
}

func appendVarint(out []byte, value int64) []byte {
	v := uint64(value)
	if v>>56 != 0 {
		for shift := 57; shift >= 8; shift -= 7 {
			out = append(out, byte(v>>shift)|0x80)
		}
		return append(out, byte(v))
	}
	for shift := 49; shift > 0; shift -= 7 {
		if v>>shift != 0 {
			out = append(out, byte(v>>shift)|0x80)
		}
	}
	return append(out, byte(v)&0x7f)
}

// Writer builds a database in one pass: each table's rows, and then the table.
type Writer struct {
	data   []byte
	schema []*Record
	// cells fill the open leaf and take up used bytes of it. Leaves are the table's finished ones.
	cells  [][]byte
	used   int
	lastID int64
	leaves []child
}

// child is a page with the highest row ID under it.
type child struct {
	page   int
	lastID int64
}

// NewWriter starts an empty database.
func NewWriter() *Writer { return &Writer{data: make([]byte, writtenPage)} }

func (w *Writer) newPage() (number int, page []byte) {
	w.data = append(w.data, make([]byte, writtenPage)...)
	return len(w.data) / writtenPage, w.data[len(w.data)-writtenPage:]
}

// Row adds a row to the next table. IDs must ascend.
func (w *Writer) Row(id int64, r *Record) {
	payload := r.payload()
	local := localLength(len(payload), writtenPage)
	cell := append(appendVarint(appendVarint(make([]byte, 0, local+22), int64(len(payload))), id), payload[:local]...)
	if local < len(payload) {
		cell = big.AppendUint32(cell, uint32(len(w.data)/writtenPage+1))
	}
	for rest := payload[local:]; len(rest) > 0; {
		number, page := w.newPage()
		if rest = rest[copy(page[4:], rest):]; len(rest) > 0 {
			big.PutUint32(page, uint32(number+1))
		}
	}
	if 8+w.used+len(cell)+2 > writtenPage {
		w.endLeaf()
	}
	w.cells, w.used, w.lastID = append(w.cells, cell), w.used+len(cell)+2, id
}

func (w *Writer) endLeaf() {
	number, page := w.newPage()
	fill(page, 0, leafPage, w.cells, 0)
	w.leaves, w.cells, w.used = append(w.leaves, child{number, w.lastID}), w.cells[:0], 0
}

// fill lays out a page whose header starts at start. Only an interior page has a rightmost child.
func fill(page []byte, start int, kind byte, cells [][]byte, rightmost int) {
	header, pointers, content := page[start:], start+8, len(page)
	if kind == interiorPage {
		big.PutUint32(header[8:], uint32(rightmost))
		pointers += 4
	}
	for k, cell := range cells {
		content -= len(cell)
		copy(page[content:], cell)
		big.PutUint16(page[pointers+2*k:], uint16(content))
	}
	header[0] = kind
	big.PutUint16(header[3:], uint16(len(cells)))
	big.PutUint16(header[5:], uint16(content))
}

func fillInterior(page []byte, start int, children []child) {
	var cells [][]byte
	for _, c := range children[:len(children)-1] {
		cells = append(cells, appendVarint(big.AppendUint32(nil, uint32(c.page)), c.lastID))
	}
	fill(page, start, interiorPage, cells, children[len(children)-1].page)
}

// Table makes a table of the rows added since the last one. The statement is its CREATE TABLE.
func (w *Writer) Table(name, statement string) {
	const fanOut = 256 // A cell and its pointer take at most 15 bytes.
	w.endLeaf()
	level := w.leaves
	for w.leaves = nil; len(level) > 1; {
		// Even shares leave no page with a single child, which SQLite takes for damage.
		parents := make([]child, (len(level)+fanOut-1)/fanOut)
		for k := range parents {
			children := level[k*len(level)/len(parents) : (k+1)*len(level)/len(parents)]
			number, page := w.newPage()
			fillInterior(page, 0, children)
			parents[k] = child{number, children[len(children)-1].lastID}
		}
		level = parents
	}
	w.schema = append(w.schema, new(Record).Text("table").Text(name).Text(name).Int(int64(level[0].page)).Text(statement))
}

// Index adds the index behind a PRIMARY KEY or UNIQUE constraint of a table whose only row has the ID 1.
// The key must be shorter than 900 bytes, and is nil for an empty table.
func (w *Writer) Index(name, table string, key *Record) {
	var cells [][]byte
	if key != nil {
		payload := key.Int(1).payload()
		cells = append(cells, append(appendVarint(nil, int64(len(payload))), payload...))
	}
	number, page := w.newPage()
	fill(page, 0, indexLeafPage, cells, 0)
	w.schema = append(w.schema, new(Record).Text("index").Text(name).Text(table).Int(int64(number)).Null())
}

// Bytes ends the database, and marks it as one application's.
func (w *Writer) Bytes(application, userVersion uint32) []byte {
	for k, entry := range w.schema {
		w.Row(int64(k+1), entry)
	}
	if w.leaves == nil && headerLength+8+w.used <= writtenPage {
		fill(w.data[:writtenPage], headerLength, leafPage, w.cells, 0)
	} else {
		w.endLeaf()
		fillInterior(w.data[:writtenPage], headerLength, w.leaves)
	}
	// After the page size come the versions for writing and reading, no reserve, and three fixed fractions.
	copy(w.data, append(big.AppendUint16([]byte(magic), writtenPage), 1, 1, 0, 64, 32, 32))
	const changes, schemaFormat, utf8 = 1, 4, 1
	for at, value := range map[int]uint32{24: changes, 28: uint32(len(w.data) / writtenPage), 40: changes, 44: schemaFormat, 56: utf8,
		60: userVersion, 68: application, 92: changes, 96: writtenVersion} {
		big.PutUint32(w.data[at:], value)
	}
	return w.data
}
