// Package shapefile reads and writes Esri shapefiles, after the "ESRI Shapefile Technical
// Description" (1998).
package shapefile

import (
	"encoding/binary"
	"math"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/formats/intake"
	"quadrat/formats/internal/shape"
)

// Files are the parts of a shapefile. Only SHP is required.
type Files struct {
	SHP, SHX, DBF, PRJ, CPG []byte
	// Names gives the full names of the columns that had to be shortened to ten characters.
	Names []byte
}

const (
	fileCode     = 9994
	headerLength = 100

	nullShape  = 0
	pointShape = 1
	lineShape  = 3
	areaShape  = 5
	multiPoint = 8
	// The Z and M forms of a type are 10 and 20 above it.
	lastShape = 28
)

var (
	little = binary.LittleEndian
	big    = binary.BigEndian
)

// Is reports whether data begins as a .shp file does.
func Is(data []byte) bool { return len(data) >= 4 && big.Uint32(data) == fileCode }

// Read returns the shapes with their attributes. Heights and measures are ignored.
func Read(files Files, job *intake.Job) (*frame.Frame, error) {
	records, err := splitRecords(files.SHP, files.SHX)
	if err != nil {
		return nil, err
	}
	table, deleted, err := readTable(files, len(records), job)
	if err != nil {
		return nil, err
	}
	shapes := shape.Builder{HolesByDirection: true}
	for k, span := range records {
		if deleted[k] {
			continue
		}
		if err := readShape(files.SHP[span.start:span.end], &shapes); err != nil {
			return nil, problem.From(err).At(k+1, "")
		}
		if err := shapes.EndRow(k + 1); err != nil {
			return nil, err
		}
	}
	return shapes.Attach(table, string(files.PRJ), job)
}

type span struct{ start, end uint32 }

// splitRecords finds each record's content. An edited file may keep dead records, so the index is
// followed where there is one.
func splitRecords(shp, shx []byte) ([]span, error) {
	if !Is(shp) || len(shp) < headerLength {
		return nil, intake.Damaged("the .shp file has no shapefile header")
	}
	length := 2 * int(big.Uint32(shp[24:]))
	if length > len(shp) {
		return nil, intake.Damaged("the .shp file has %d of its %d bytes", len(shp), length)
	}
	indexed := Is(shx) && len(shx) > headerLength && 2*int(big.Uint32(shx[24:])) == len(shx)
	var records []span
	total := 0
	for at := headerLength; ; {
		if entry := headerLength + 8*len(records); indexed && entry+8 <= len(shx) {
			at = 2 * int(big.Uint32(shx[entry:]))
		} else if indexed || at >= length {
			return records, nil
		}
		end := at + 8
		if end <= len(shp) {
			end += 2 * int(big.Uint32(shp[at+4:]))
		}
		// The total stops an index from naming one large record again and again.
		if total += end - at; at < headerLength || end > len(shp) || total > len(shp) {
			return nil, intake.Damaged("the shape lies beyond the end of the .shp file").At(len(records)+1, "")
		}
		records, at = append(records, span{uint32(at + 8), uint32(end)}), end
		if err := intake.Rows.Check(len(records)); err != nil {
			return nil, err
		}
	}
}

func vertex(data []byte) (x, y float64) {
	return math.Float64frombits(little.Uint64(data)), math.Float64frombits(little.Uint64(data[8:]))
}

func readShape(record []byte, shapes *shape.Builder) error {
	if len(record) < 4 {
		return nil
	}
	kind := little.Uint32(record)
	switch base := kind % 10; {
	case kind == nullShape:
		return nil
	case kind > lastShape || (base != pointShape && base != lineShape && base != areaShape && base != multiPoint):
		return problem.New("shapes of type %d, such as 3D multipatches, cannot be read", kind).Fix("Convert them to polygons in a GIS.")
	case base == pointShape && len(record) >= 20:
		shapes.Point(vertex(record[4:]))
		return nil
	case base == multiPoint && len(record) >= 40 && 40+16*int(little.Uint32(record[36:])) <= len(record):
		for k := range int(little.Uint32(record[36:])) {
			shapes.Point(vertex(record[40+16*k:]))
		}
		return nil
	case (base == lineShape || base == areaShape) && len(record) >= 44 && readParts(record, base, shapes):
		return nil
	}
	return intake.Damaged("the shape is incomplete")
}

func readParts(record []byte, kind uint32, shapes *shape.Builder) bool {
	parts, points := int(little.Uint32(record[36:])), int(little.Uint32(record[40:]))
	if 44+4*parts+16*points > len(record) {
		return false
	}
	vertices := record[44+4*parts:]
	for p := range parts {
		start, end := int(little.Uint32(record[44+4*p:])), points
		if p+1 < parts {
			end = int(little.Uint32(record[48+4*p:]))
		}
		if start > end || end > points {
			return false
		}
		for k := start; k < end; k++ {
			shapes.Add(vertex(vertices[16*k:]))
		}
		if kind == lineShape {
			shapes.EndLine()
		} else {
			shapes.EndRing()
		}
	}
	return true
}
