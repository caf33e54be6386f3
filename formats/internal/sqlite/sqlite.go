// Package sqlite reads and writes whole tables in the bytes of an SQLite database, following the
// "Database File Format" document at sqlite.org. It runs no SQL.
package sqlite

import (
	"bytes"
	"encoding/binary"

	"quadrat/compute/problem"
	"quadrat/formats/intake"
)

const (
	magic        = "SQLite format 3\x00"
	headerLength = 100
	interiorPage = 5
	leafPage     = 13
)

var big = binary.BigEndian

// DB is an open database.
type DB struct {
	data             []byte
	pageSize, usable int
	schema           []Row
}

// Is reports whether data begins as a database does.
func Is(data []byte) bool { return bytes.HasPrefix(data, []byte(magic)) }

func damaged() error { return intake.Damaged("the database's pages do not fit together") }

// Open checks the header and reads the list of tables.
func Open(data []byte) (*DB, error) {
	if !Is(data) || len(data) < headerLength {
		return nil, intake.Damaged("the database has no complete header")
	}
	db := &DB{data: data, pageSize: int(big.Uint16(data[16:]))}
	if db.pageSize == 1 {
		db.pageSize = 1 << 16
	}
	const leastUsable = 480
	if db.usable = db.pageSize - int(data[20]); db.usable < leastUsable {
		return nil, damaged()
	}
	// The count of pages holds only if it was written with the last change.
	if length := int(big.Uint32(data[28:])) * db.pageSize; length > len(data) && bytes.Equal(data[24:28], data[92:96]) {
		return nil, intake.Damaged("the database has %d of its %d bytes", len(data), length)
	}
	if big.Uint32(data[56:]) > 1 {
		return nil, problem.New("the database stores its text as UTF-16, which cannot be read").Fix("Export the layer again.")
	}
	schema := Table{db: db, root: 1, Columns: make([]Column, 5), key: -1}
	var err error
	db.schema, err = schema.All()
	return db, err
}

// Logged reports whether the database keeps its latest changes in a file beside it.
func (db *DB) Logged() bool { return db.data[18] == 2 }

// walk is one pass over a table. No page may come twice, which rules out cycles.
type walk struct {
	*DB
	seen    []bool
	payload []byte
	visit   func(rowID int64, payload []byte) error
}

func (w *walk) page(number int) []byte {
	if number < 1 || number >= len(w.seen) || w.seen[number] {
		return nil
	}
	w.seen[number] = true
	return w.data[(number-1)*w.pageSize:][:w.usable]
}

func (w *walk) tree(number, depth int) error {
	page := w.page(number)
	if page == nil || depth > int(intake.Nesting) {
		return damaged()
	}
	header := page
	if number == 1 {
		header = page[headerLength:]
	}
	kind, count, pointers := header[0], int(big.Uint16(header[3:])), header[8:]
	if kind == interiorPage {
		pointers = header[12:]
	}
	if (kind != interiorPage && kind != leafPage) || 2*count > len(pointers) {
		return damaged()
	}
	// Cells do not overlap, so together they are no larger than their page.
	room := len(page)
	for k := range count {
		at := int(big.Uint16(pointers[2*k:]))
		if at+4 > len(page) {
			return damaged()
		}
		var err error
		if kind == leafPage {
			err = w.leafCell(page[at:], &room)
		} else {
			err = w.tree(int(big.Uint32(page[at:])), depth+1)
		}
		if err != nil {
			return err
		}
	}
	if kind == interiorPage {
		return w.tree(int(big.Uint32(header[8:])), depth+1)
	}
	return nil
}

// leafCell reads one row, whose tail may spill into a chain of overflow pages.
func (w *walk) leafCell(cell []byte, room *int) error {
	length, cell := varint(cell)
	rowID, cell := varint(cell)
	if length < 0 || length > int64(len(w.data)) {
		return damaged()
	}
	size, local := int(length), localLength(int(length), w.usable)
	if *room -= local; *room < 0 || local > len(cell) || (local < size && local+4 > len(cell)) {
		return damaged()
	}
	if local == size {
		return w.visit(rowID, cell[:size])
	}
	w.payload = append(w.payload[:0], cell[:local]...)
	for link := cell[local:]; len(w.payload) < size; {
		if link = w.page(int(big.Uint32(link))); link == nil {
			return damaged()
		}
		w.payload = append(w.payload, link[4:min(len(link), 4+size-len(w.payload))]...)
	}
	return w.visit(rowID, w.payload)
}

// localLength is how much of a row's payload stays on its leaf.
func localLength(size, usable int) int {
	most, least := usable-35, (usable-12)*32/255-23
	if size <= most {
		return size
	}
	if local := least + (size-least)%(usable-4); local <= most {
		return local
	}
	return least
}

// varint reads a big-endian integer of one to nine bytes. It gives -1 if the bytes run out.
func varint(data []byte) (value int64, rest []byte) {
	for i, b := range data {
		if i == 8 {
			return value<<8 | int64(b), data[9:]
		}
		if value = value<<7 | int64(b&0x7f); b < 0x80 {
			return value, data[i+1:]
		}
	}
	return -1, nil
}
