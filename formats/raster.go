package formats

import (
	"path"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/say"
	"quadrat/formats/filegdb"
	"quadrat/formats/geotiff"
	"quadrat/formats/intake"
	"quadrat/formats/internal/archive"
	"quadrat/formats/internal/charset"
	"quadrat/formats/internal/filler"
	"quadrat/formats/shapefile"
	"quadrat/internal/base/nameparts"
)

var tiffEndings = []string{".tif", ".tiff", ".gtif", ".gtiff", ".geotiff"}

func isTIFF(name string) bool { return slices.Contains(tiffEndings, extension(name)) }

// sidecars are the endings that each kind of file beside a TIFF may have after the stem of its name,
// the most usual first.
type sidecars struct{ auxiliary, mask, table, codePage, world, prj []string }

func sidecarsOf(tiff string) sidecars {
	own := extension(tiff)
	either := func(ending string) []string { return []string{own + ending, ending} }
	return sidecars{
		auxiliary: either(".aux.xml"),
		mask:      either(".msk"),
		table:     append(either(".vat.dbf"), own+".dbf"),
		codePage:  append(either(".vat.cpg"), own+".cpg"),
		world:     []string{".tfw", own + "w", ".tifw", ".wld", own + ".tfw", own + ".wld", own[:2] + "fw"},
		prj:       []string{".prj", own + ".prj"},
	}
}

func (s sidecars) all() []string {
	return slices.Concat(s.auxiliary, s.mask, s.table, s.codePage, s.world, s.prj)
}

// readZippedTIFF reads a GeoTIFF with the files beside it that place it, mask it and name its classes.
func readZippedTIFF(a *archive.Archive, name string, job *intake.Job) (f *frame.Frame, err error) {
	part := func(endings ...string) (content []byte) {
		for k := 0; k < len(endings) && content == nil && err == nil; k++ {
			content, err = a.Read(nameparts.Stem(name) + endings[k])
		}
		return content
	}
	beside := sidecarsOf(name)
	files := geotiff.Files{
		TIFF: part(path.Ext(name)), Auxiliary: part(beside.auxiliary...), Mask: part(beside.mask...),
		World: charset.Unicode(part(beside.world...)), PRJ: charset.Unicode(part(beside.prj...)),
	}
	table := shapefile.Files{DBF: part(beside.table...), CPG: part(beside.codePage...)}
	if err != nil {
		return nil, err
	}
	if table.DBF != nil {
		files.Attributes = readAttributes(table, job)
	}
	return readTIFF(files, job)
}

// readAttributes reads Esri's attribute table, or warns and returns nil. Of what a table's reader has
// to say, only its choice of encoding concerns a raster.
func readAttributes(files shapefile.Files, job *intake.Job) *frame.Frame {
	own := &intake.Job{Options: Options{Encoding: job.Encoding}}
	table, err := shapefile.ReadTable(files, own)
	if err != nil {
		job.Say(say.Warning("attribute-table-unreadable",
			"The raster's attribute table cannot be read (%s), so its classes have no names.",
			say.Text(problem.From(err).Cause)))
		return nil
	}
	for _, guess := range own.Understood {
		if guess.Flag == "encoding" {
			job.Understood = append(job.Understood, guess)
		}
	}
	for _, message := range own.Messages {
		if slices.ContainsFunc(message.Text.Fixes(), func(fix say.Fix) bool { return fix.Flag == "encoding" }) {
			job.Say(message)
		}
	}
	return table
}

func readTIFF(files geotiff.Files, job *intake.Job) (*frame.Frame, error) {
	if !geotiff.Is(files.TIFF) {
		return nil, intake.Damaged("the file does not begin as a TIFF does")
	}
	job.Note("", "geotiff", "The file is a GeoTIFF raster.")
	f, err := geotiff.Read(files, job)
	if err == nil {
		filler.FlagRaster(f.Raster, len(files.TIFF), job)
	}
	return f, err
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
