package formats

import (
	"bytes"
	"cmp"
	"path"
	"slices"
	"strings"
	"unicode/utf8"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/formats/csv"
	"quadrat/formats/geojson"
	"quadrat/formats/geotiff"
	"quadrat/formats/gpkg"
	"quadrat/formats/gpx"
	"quadrat/formats/internal/archive"
	"quadrat/formats/kml"
	"quadrat/formats/shapefile"
	"quadrat/formats/xlsx"
	"quadrat/internal/base/nameparts"
)

// Write returns the frame, at full precision, as a file in the format of name's extension: .csv,
// .tsv, .xlsx, .geojson, .gpkg, .zip (a shapefile), .kml, .kmz, .gpx or .tif. In any format but the
// last, a raster is written as a row for each cell.
func Write(name string, f *frame.Frame) ([]byte, error) {
	data, err := write(extension(name), cmp.Or(nameparts.Stem(path.Base(strings.ReplaceAll(name, `\`, "/"))), "table"), f)
	if err != nil {
		return nil, problem.From(err).In(name)
	}
	return data, nil
}

func write(extension, title string, f *frame.Frame) (_ []byte, err error) {
	if f.Name == FilesTable && f.Find("file") != nil && f.Find("text") != nil {
		return zipFiles(extension, f)
	}
	if isTIFF(extension) {
		return geotiff.Write(f)
	}
	if f.Raster != nil {
		if f, err = f.Listed(); err != nil {
			return nil, problem.From(err).Fix("Write it as a GeoTIFF, with a name that ends in .tif.")
		}
	}
	switch extension {
	case ".csv":
		return csv.Write(f, ','), nil
	case ".tsv", ".txt":
		return csv.Write(f, '\t'), nil
	case ".xlsx":
		return xlsx.Write(f, title)
	case ".geojson", ".json":
		return geojson.Write(f)
	case ".kml":
		return kml.Write(f, title)
	case ".kmz":
		document, err := kml.Write(f, title)
		if err != nil {
			return nil, err
		}
		return archive.Zip([]archive.File{{Name: "doc.kml", Data: document}}, true)
	case ".gpx":
		return gpx.Write(f)
	case ".gpkg":
		return gpkg.Write(f, title)
	case ".zip":
		return zipShapefile(strings.TrimSuffix(title, ".shp"), f)
	}
	return nil, CheckExtension(extension)
}

// CheckExtension refuses a name that Write would, so that a caller need not compute the table first.
func CheckExtension(name string) error {
	written := []string{".csv", ".tsv", ".txt", ".xlsx", ".geojson", ".json", ".kml", ".kmz", ".gpx", ".gpkg", ".zip"}
	if slices.Contains(written, extension(name)) || isTIFF(name) {
		return nil
	}
	return problem.New("no format is written with the extension %q", extension(name)).In(name).
		Fix("End the name in .csv, .tsv, .xlsx, .geojson, .gpkg, .kml, .kmz, .gpx, .tif or, for a shapefile, .zip.")
}

// FilesTable names a table whose rows are files, with the columns file and text. Write makes a zip of those.
const FilesTable = "files"

func zipFiles(extension string, f *frame.Frame) ([]byte, error) {
	if extension != ".zip" {
		return nil, problem.New("the result is several files").For("out").Fix("Write it to a file such as check.zip.")
	}
	files := make([]archive.File, f.Len())
	for i := range files {
		files[i] = archive.File{Name: f.Find("file").Text(i), Data: []byte(f.Find("text").Text(i))}
	}
	return archive.Zip(files, true)
}

func zipShapefile(title string, f *frame.Frame) ([]byte, error) {
	parts, err := shapefile.Write(f)
	if err != nil {
		return nil, err
	}
	files := []archive.File{
		{Name: title + ".shp", Data: parts.SHP}, {Name: title + ".shx", Data: parts.SHX}, {Name: title + ".dbf", Data: parts.DBF},
		{Name: title + ".prj", Data: parts.PRJ}, {Name: title + ".cpg", Data: parts.CPG},
	}
	if parts.Names != nil {
		files = append(files, archive.File{Name: title + namesPart, Data: parts.Names})
	}
	return archive.Zip(files, true)
}

// ForSpreadsheets puts a byte-order mark before CSV text that is not ASCII. Without one Excel reads
// it in the computer's own code page, and garbles the accents.
func ForSpreadsheets(text []byte) []byte {
	if utf8.RuneCount(text) == len(text) || bytes.HasPrefix(text, []byte("\ufeff")) {
		return text
	}
	return slices.Concat([]byte("\ufeff"), text)
}
