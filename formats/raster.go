package formats

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/formats/filegdb"
	"quadrat/formats/geotiff"
	"quadrat/formats/intake"
	"quadrat/formats/internal/archive"
	"quadrat/formats/internal/charset"
	"quadrat/internal/base/nameparts"
)

func isTIFF(name string) bool { return extension(name) == ".tif" || extension(name) == ".tiff" }

// readZippedTIFF reads a GeoTIFF with the files beside it that place it and name its classes.
func readZippedTIFF(a *archive.Archive, name string, job *intake.Job) (f *frame.Frame, err error) {
	part := func(name string) (content []byte) {
		if err == nil {
			content, err = a.Read(name)
		}
		return content
	}
	text := func(ending string) string { return charset.Unicode(part(nameparts.Stem(name) + ending)) }
	files := geotiff.Files{TIFF: part(name), Auxiliary: part(name + ".aux.xml"), World: cmp.Or(text(".tfw"), text(".wld")), PRJ: text(".prj")}
	table := part(name + ".vat.dbf")
	if err != nil {
		return nil, err
	}
	if table != nil {
		if files.Attributes, err = readFile(name+".vat.dbf", table, &intake.Job{}); err != nil {
			job.Warn("The raster's attribute table cannot be read (%s), so its classes have no names.", problem.From(err).Cause)
		}
	}
	return readTIFF(files, job)
}

func readTIFF(files geotiff.Files, job *intake.Job) (*frame.Frame, error) {
	if !geotiff.Is(files.TIFF) {
		return nil, intake.Damaged("the file does not begin as a TIFF does")
	}
	job.Note("", "geotiff", "The file is a GeoTIFF raster.")
	return geotiff.Read(files, job)
}

// geodatabases lists the folders of an archive that hold tables of a File Geodatabase.
func geodatabases(a *archive.Archive) (folders []string) {
	for _, name := range a.Names {
		if folder, _ := path.Split(name); extension(name) == ".gdbtable" && !slices.Contains(folders, folder) {
			folders = append(folders, folder)
		}
	}
	return folders
}

func readGeodatabase(a *archive.Archive, folders []string, job *intake.Job) (*frame.Frame, error) {
	if len(folders) > 1 {
		return nil, problem.New("there are %d geodatabases together", len(folders)).Fix("Open one .gdb folder at a time.")
	}
	job.Note("", "filegdb", "The file is an Esri File Geodatabase.")
	return filegdb.Read(filegdb.Folder{
		Has:  func(name string) bool { return a.Has(folders[0] + name) },
		Read: func(name string) ([]byte, error) { return a.Read(folders[0] + name) },
	}, job)
}

// bundleName names a bundle after a part that is a raster or lies in a geodatabase, or is "".
func bundleName(part string) string {
	folder, name := path.Split(strings.ReplaceAll(part, `\`, "/"))
	switch {
	case isTIFF(name):
		return nameparts.Stem(name) + ".zip"
	case extension(name) != ".gdbtable":
		return ""
	case folder == "":
		return "geodatabase.gdb.zip"
	}
	return path.Base(folder) + ".zip"
}
