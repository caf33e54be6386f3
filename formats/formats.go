// Package formats reads and writes the files that users bring and take away.
package formats

import (
	"archive/zip"
	"bytes"
	"encoding/binary"
	"encoding/csv"
	"encoding/json"
	"io"
	"math"
	"path"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
)

// Reading is a frame with what the reader made of its file.
type Reading struct {
	Frame      *frame.Frame
	Warnings   []string
	Understood []Guess
}

// Guess is one thing that the reader detected or guessed.
type Guess struct {
	// Flag is the option that corrects it, or "".
	Flag  string `json:"flag"`
	Value string `json:"value"`
	// Note says it in a sentence.
	Note string `json:"note"`
	// Choices are the other values that the file offers, such as its sheets.
	Choices []string `json:"choices,omitempty"`
}

// Read turns a file into a frame.
func Read(name string, data []byte, o Options) (*Reading, error) {
	read := readCSV
	switch strings.ToLower(path.Ext(name)) {
	case ".geojson", ".json":
		read = readGeoJSON
	case ".zip":
		read = readShapefile
	}
	f, err := read(data, o)
	if err != nil {
		return nil, problem.From(err).In(name)
	}
	f.Name = name
	if o.CRS != "" && f.Geometry != nil {
		f.Geometry.CRS = o.CRS
	}
	return &Reading{Frame: f}, nil
}

func typed(name string, texts []string) *frame.Column {
	c := frame.TextColumn(name, texts)
	if values, bad := c.AsNumbers(); bad < 0 {
		return frame.NumberColumn(name, values)
	}
	return c
}

func readCSV(data []byte, o Options) (*frame.Frame, error) {
	records, err := csv.NewReader(bytes.NewReader(data)).ReadAll()
	if err != nil || len(records) == 0 {
		return nil, problem.New("this is not a CSV file")
	}
	f := frame.New("")
	for j, name := range records[0] {
		var texts []string
		for i, r := range records[1:] {
			if r[j] == "NA" {
				r[j] = ""
			}
			if texts = append(texts, r[j]); j == 0 {
				f.SourceRows = append(f.SourceRows, int32(i+2))
			}
		}
		f.Columns = append(f.Columns, typed(name, texts))
	}
	x, y := f.Find(o.X, "x", "xcoord", "lon", "longitude"), f.Find(o.Y, "y", "ycoord", "lat", "latitude")
	if x != nil && y != nil && x.IsNumeric() && y.IsNumeric() {
		f.Geometry = frame.NewPoints(x.Values, y.Values)
		if lon := f.Find("lon_WGS84", "lon", "longitude"); lon != nil && slices.Equal(lon.Values, x.Values) {
			f.Geometry.CRS = "EPSG:4326"
		}
	}
	return f, nil
}

func readGeoJSON(data []byte, _ Options) (*frame.Frame, error) {
	var doc struct {
		Features []struct {
			Properties map[string]json.RawMessage
			Geometry   struct {
				Type        string
				Coordinates json.RawMessage
			}
		}
	}
	if err := json.Unmarshal(data, &doc); err != nil || len(doc.Features) == 0 {
		return nil, problem.New("this is not a GeoJSON feature collection")
	}
	g, texts := frame.NewShapes(frame.Polygons), map[string][]string{}
	var names []string
	for i, feature := range doc.Features {
		for name, raw := range feature.Properties {
			if texts[name] == nil {
				texts[name], names = make([]string, len(doc.Features)), append(names, name)
			}
			if json.Unmarshal(raw, &texts[name][i]) != nil {
				texts[name][i] = string(raw)
			}
		}
		t := feature.Geometry.Type
		wrap := map[string]int{"Point": 3, "LineString": 2, "MultiLineString": 1, "Polygon": 1}[t]
		var polygons [][][][2]float64
		if err := json.Unmarshal([]byte(strings.Repeat("[", wrap)+string(feature.Geometry.Coordinates)+strings.Repeat("]", wrap)), &polygons); err != nil {
			return nil, err
		}
		for _, rings := range polygons {
			for k, ring := range rings {
				start := len(g.X)
				for _, p := range ring {
					g.Add(p[0], p[1])
				}
				if x, y := g.X[start:], g.Y[start:]; strings.HasSuffix(t, "Polygon") && frame.RingArea(x, y) < 0 == (k == 0) {
					slices.Reverse(x)
					slices.Reverse(y)
				}
				g.EndPart()
			}
		}
		g.EndFeature()
		if strings.HasSuffix(t, "String") {
			g.Kind = frame.Lines
		}
	}
	if doc.Features[0].Geometry.Type == "Point" {
		g = frame.NewPoints(g.X, g.Y)
	}
	g.CRS = "EPSG:4326"
	f := &frame.Frame{Geometry: g}
	slices.Sort(names)
	for _, name := range names {
		f.Columns = append(f.Columns, typed(name, texts[name]))
	}
	return f, nil
}

func readShapefile(data []byte, _ Options) (*frame.Frame, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, err
	}
	parts := map[string][]byte{}
	for _, file := range archive.File {
		r, err := file.Open()
		if err == nil {
			parts[path.Ext(file.Name)], err = io.ReadAll(r)
		}
		if err != nil {
			return nil, err
		}
	}
	shp, dbf, le := parts[".shp"], parts[".dbf"], binary.LittleEndian
	g := frame.NewShapes(map[byte]frame.Kind{1: frame.Points, 3: frame.Lines, 5: frame.Polygons}[shp[32]%10])
	add := func(b []byte) { g.Add(math.Float64frombits(le.Uint64(b)), math.Float64frombits(le.Uint64(b[8:]))) }
	for at := 100; at < len(shp); at += 8 + 2*int(binary.BigEndian.Uint32(shp[at+4:])) {
		r := shp[at+8:]
		if g.Kind == frame.Points {
			add(r[4:])
			continue
		}
		count := int(le.Uint32(r[36:]))
		for p := range count {
			end := le.Uint32(r[40:])
			if p+1 < count {
				end = le.Uint32(r[48+4*p:])
			}
			start := len(g.X)
			for k := le.Uint32(r[44+4*p:]); k < end; k++ {
				add(r[44+4*count+16*int(k):])
			}
			if g.Kind == frame.Polygons {
				slices.Reverse(g.X[start:])
				slices.Reverse(g.Y[start:])
			}
			g.EndPart()
		}
		g.EndFeature()
	}
	if g.Kind == frame.Points {
		g = frame.NewPoints(g.X, g.Y)
	}
	g.CRS = string(parts[".prj"])
	f := &frame.Frame{Geometry: g}
	offset := int(le.Uint16(dbf[8:])) + 1
	for at := 32; dbf[at] != '\r'; at += 32 {
		texts := make([]string, g.Len())
		for i := range texts {
			texts[i] = strings.Trim(string(dbf[offset+i*int(le.Uint16(dbf[10:])):][:dbf[at+16]]), " *")
		}
		offset += int(dbf[at+16])
		f.Columns = append(f.Columns, typed(strings.TrimRight(string(dbf[at:at+11]), "\x00"), texts))
	}
	return f, nil
}

// Write returns the frame as a file in the format of name's extension.
func Write(name string, f *frame.Frame) ([]byte, error) {
	var out bytes.Buffer
	switch ext := strings.ToLower(path.Ext(name)); {
	case ext == ".csv":
		w := csv.NewWriter(&out)
		_ = w.Write(f.Names())
		for i := range f.Len() {
			var row []string
			for _, c := range f.Columns {
				row = append(row, c.Text(i))
			}
			_ = w.Write(row)
		}
		w.Flush()
	case ext == ".geojson" && f.Geometry != nil && f.Geometry.Kind == frame.Points:
		var features []string
		for i := range f.Len() {
			var members []string
			for _, c := range f.Columns {
				key, _ := json.Marshal(c.Name)
				value, _ := json.Marshal(c.Text(i))
				if c.IsNumeric() && !c.IsMissing(i) {
					value = []byte(c.Text(i))
				}
				members = append(members, string(key)+":"+string(value))
			}
			features = append(features, `{"type":"Feature","properties":{`+strings.Join(members, ",")+`},"geometry":{"type":"Point","coordinates":[`+
				frame.FormatNumber(f.Geometry.X[i])+","+frame.FormatNumber(f.Geometry.Y[i])+"]}}")
		}
		out.WriteString(`{"type":"FeatureCollection","features":[` + strings.Join(features, ",\n") + "]}\n")
	default:
		return nil, problem.New("this table cannot be written as %s", ext).In(name)
	}
	return out.Bytes(), nil
}

// Bundle zips the loose parts of a shapefile, so that Read takes them as one file.
func Bundle(names []string, data [][]byte) (name string, zipped []byte, err error) {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for i, part := range names {
		if strings.EqualFold(path.Ext(part), ".shp") {
			name = part[:len(part)-4] + ".zip"
		}
		entry, err := w.CreateHeader(&zip.FileHeader{Name: path.Base(part)})
		if err == nil {
			_, err = entry.Write(data[i])
		}
		if err != nil {
			return "", nil, err
		}
	}
	err = w.Close()
	return name, out.Bytes(), err
}
