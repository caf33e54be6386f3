// Package formats reads and writes the files that users bring and take away. It tells a file's
// format from its content, and hands the bytes to that format's package.
package formats

import (
	"bytes"
	"path"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/formats/asciigrid"
	"quadrat/formats/csv"
	"quadrat/formats/geojson"
	"quadrat/formats/geotiff"
	"quadrat/formats/gpkg"
	"quadrat/formats/gpx"
	"quadrat/formats/intake"
	"quadrat/formats/internal/archive"
	"quadrat/formats/internal/charset"
	"quadrat/formats/kml"
	"quadrat/formats/shapefile"
	"quadrat/formats/xlsx"
	"quadrat/internal/base/nameparts"
)

// Options settle what a file leaves open. The zero value of each field asks the reader to guess.
type Options = intake.Options

// Guess is one thing that the reader detected or guessed.
type Guess = intake.Guess

// Reading is a frame with what the reader made of its file.
type Reading struct {
	// Frame has its geometry in the file's own coordinates, or none if the file gives no places.
	Frame *frame.Frame
	// Messages are the reader's warnings, and Warnings the same as the command line prints them.
	Messages   []say.Message
	Warnings   []string
	Understood []Guess
}

// CheckSize refuses a file that is too large to read, so that a caller need not load it first.
func CheckSize(name string, bytes int) error {
	if err := intake.FileBytes.Check(bytes); err != nil {
		return problem.From(err).In(name)
	}
	return nil
}

// Read turns a file into a frame. Errors are problem.Errors; one with Choices is a question that the
// option named by its Flag answers.
func Read(name string, data []byte, o Options) (*Reading, error) {
	if err := CheckSize(name, len(data)); err != nil {
		return nil, err
	}
	job := &intake.Job{Options: o}
	f, err := readAny(name, data, job)
	if err != nil {
		job = &intake.Job{Options: o}
		f, err = readLinked(data, problem.From(err), job)
	}
	if err == nil && f.Len() == 0 {
		err = problem.New("there are no rows with values or shapes").Fix("Check that this is the right file and layer.")
	}
	if err == nil {
		f, err = corrected(f, job)
	}
	if err == nil {
		f, err = place(f, job)
	}
	if err != nil {
		return nil, problem.From(err).In(name)
	}
	f.Name = name
	understood := append(job.Understood, job.Offers...)
	return &Reading{Frame: f, Messages: job.Messages, Warnings: job.Warnings, Understood: understood}, nil
}

func readAny(name string, data []byte, job *intake.Job) (*frame.Frame, error) {
	if archive.IsGzip(data) {
		var err error
		if data, err = archive.Gunzip(data); err != nil {
			return nil, err
		}
		if extension(name) == ".gz" {
			name = nameparts.Stem(name)
		}
	}
	if archive.Is(data) && !xlsx.Is(data) {
		return readArchive(data, job)
	}
	return readFile(name, data, job)
}

// readFile reads anything but an archive of other files.
func readFile(name string, data []byte, job *intake.Job) (*frame.Frame, error) {
	if err := refuseForeign(name, data); err != nil {
		return nil, err
	}
	format := func(kind, description string) { job.Note("", kind, "The file is "+description+".") }
	switch head := opening(data); {
	case archive.Is(data):
		format("xlsx", "an Excel workbook")
		return xlsx.Read(data, job)
	case geotiff.Is(data):
		return readTIFF(geotiff.Files{TIFF: data}, job)
	case gpkg.Is(data):
		format("gpkg", "a GeoPackage")
		return gpkg.Read(data, job)
	case shapefile.Is(data):
		format("shapefile", "the .shp part of a shapefile")
		return shapefile.Read(shapefile.Files{SHP: data}, job)
	case shapefile.IsTable(data) || extension(name) == ".dbf":
		format("dbf", "a dBase table")
		return shapefile.ReadTable(shapefile.Files{DBF: data}, job)
	case isJSON(head) || extension(name) == ".geojson":
		format("geojson", "GeoJSON")
		return geojson.Read(data, job)
	case isXML(head, "gpx"):
		format("gpx", "GPX")
		return gpx.Read(data, job)
	case isXML(head, "kml") || extension(name) == ".kml":
		format("kml", "KML")
		return kml.Read(data, job)
	case isXML(head, "?xml") || isXML(head, "html") || isXML(head, "!doctype"):
		return nil, problem.New("this is a web page, or XML that is neither KML nor GPX").Fix("Download or export the data as CSV, xlsx or a GIS file.")
	case asciigrid.Is(head):
		format("asc", "an Esri ASCII grid")
		return asciigrid.Read(data, job.Projection, job)
	}
	format("csv", "a table in text")
	return csv.Read(data, job)
}

func extension(name string) string { return strings.ToLower(path.Ext(name)) }

// opening is the start of a file as text in lower case.
func opening(data []byte) string {
	return strings.ToLower(strings.TrimLeft(charset.Unicode(data[:min(len(data), 2048)]), "\ufeff\x1e \t\r\n"))
}

func isJSON(head string) bool {
	rest, isObject := strings.CutPrefix(strings.TrimLeft(head, "[ \t\r\n"), "{")
	return isObject && strings.IndexAny(strings.TrimSpace(rest), `"}`) == 0
}

func isXML(head, element string) bool {
	return strings.HasPrefix(head, "<") && (strings.Contains(head, "<"+element+" ") || strings.Contains(head, "<"+element+">") ||
		strings.Contains(head, "<"+element+"\n") || strings.Contains(head, "<"+element+"\r") || strings.Contains(head, ":"+element+" "))
}

// foreign are formats that users may well bring, by their first bytes, and what to do with them.
var foreign = []struct{ start, what, remedy string }{
	{"\xd0\xcf\x11\xe0", "an old Excel workbook (.xls), or one with a password", "Save it as xlsx without a password, or as CSV."},
	{"%PDF-", "a PDF document", "Copy its table into a spreadsheet, or ask for the data as CSV."},
	{"\x1f\x8b", "an archive inside an archive", "Unpack it, and open what is inside."},
	{"7z\xbc\xaf", "a 7-Zip archive", "Unpack it, and open what is inside."},
	{"Rar!\x1a", "a RAR archive", "Unpack it, and open what is inside."},
}

func refuseForeign(name string, data []byte) error {
	for _, f := range foreign {
		if bytes.HasPrefix(data, []byte(f.start)) {
			return problem.New("this is %s, which cannot be read", f.what).Fix(f.remedy)
		}
	}
	const tarMark = 257
	if len(data) > tarMark && bytes.HasPrefix(data[tarMark:], []byte("ustar")) {
		return problem.New("this is a tar archive, which cannot be read").Fix("Unpack it, and open what is inside.")
	}
	switch extension(name) {
	case ".shx", ".prj", ".cpg":
		return problem.New("this is only one part of a shapefile").Fix("Open the .shp, .dbf and .prj files together, or as one zip file.")
	case ".gdbtable", ".gdbtablx":
		return problem.New("this is only one part of a geodatabase").Fix("Open the whole .gdb folder, or a zip file of it.")
	case ".zip", ".tif", ".tiff", ".xlsx", ".kmz", ".gpkg", ".shp":
		if len(data) < 16 {
			return intake.Damaged("the file is all but empty")
		}
	}
	return nil
}
