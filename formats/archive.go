package formats

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"quadrat/compute/frame"
	"quadrat/compute/problem"
	"quadrat/compute/words"
	"quadrat/formats/intake"
	"quadrat/formats/internal/archive"
	"quadrat/formats/internal/charset"
	"quadrat/formats/shapefile"
	"quadrat/internal/base/nameparts"
)

// namesPart is the file beside a shapefile that gives its columns' full names.
const namesPart = ".columns.json"

// contentTiers order what an archive may hold. Maps come with tables that describe them, and both
// with notes in text, so only the first tier present is offered.
var contentTiers = [][]string{
	append([]string{".shp", ".gpkg", ".geojson", ".kml", ".gpx", ".asc"}, tiffEndings...),
	{".csv", ".tsv", ".xlsx", ".json"}, {".dbf"}, {".txt", ".rdb"},
}

// readArchive reads one layer of a zip or KMZ file.
func readArchive(data []byte, job *intake.Job) (*frame.Frame, error) {
	a, err := archive.Open(data)
	if err != nil {
		return nil, err
	}
	if folders := geodatabases(a); folders != nil {
		return readGeodatabase(a, folders, job)
	}
	name, err := chooseMember(a, job)
	if err != nil {
		return nil, err
	} else if isTIFF(name) {
		return readZippedTIFF(a, name, job)
	}
	part := func(ending string) (content []byte) {
		if err == nil {
			content, err = a.Read(nameparts.Stem(name) + ending)
		}
		return content
	}
	content, prj := part(path.Ext(name)), charset.Unicode(part(".prj"))
	if ending := extension(name); ending != ".shp" && ending != ".dbf" {
		if job.Projection, job.CodePage = prj, strings.TrimSpace(string(part(".cpg"))); err != nil {
			return nil, err
		}
		return readFile(name, content, job)
	}
	files := shapefile.Files{SHP: content, SHX: part(".shx"), DBF: part(".dbf"), PRJ: []byte(prj), CPG: part(".cpg"), Names: part(namesPart)}
	if err != nil {
		return nil, err
	}
	if extension(name) == ".dbf" {
		if files.SHX != nil || prj != "" {
			return nil, problem.New("the shapefile has no .shp part").Fix("Open the .shp, .dbf and .prj files together, or the .dbf alone for its table.")
		}
		job.Note("", "dbf", "The file is a dBase table.")
		return shapefile.ReadTable(files, job)
	}
	job.Note("", "shapefile", "The file is a shapefile.")
	return shapefile.Read(files, job)
}

// chooseMember picks the file to read. A choice of layer that names it is used up; with one file,
// any other is left for that file's own layers.
func chooseMember(a *archive.Archive, job *intake.Job) (string, error) {
	var members []string
	for _, tier := range contentTiers {
		if len(members) == 0 {
			members = slices.DeleteFunc(slices.Clone(a.Names), func(name string) bool { return !slices.Contains(tier, extension(name)) })
		}
	}
	if len(members) == 0 {
		return "", nothingToRead(a)
	}
	if len(members) == 1 && extension(members[0]) != ".shp" {
		return members[0], nil
	}
	layers := layerNames(members)
	wanted := job.Layer
	if at := slices.IndexFunc(members, func(m string) bool { return strings.EqualFold(m, wanted) || strings.EqualFold(path.Base(m), wanted) }); at >= 0 {
		wanted = layers[at]
	}
	at, err := job.Choose("layer", wanted, layers, layers)
	job.Layer = ""
	return members[at], err
}

// layerNames are the files' bare names, or their paths where those would repeat.
func layerNames(members []string) []string {
	layers, seen := make([]string, len(members)), map[string]bool{}
	for k, name := range members {
		if layers[k] = nameparts.Stem(path.Base(name)); seen[strings.ToLower(layers[k])] {
			return members
		}
		seen[strings.ToLower(layers[k])] = true
	}
	return layers
}

func nothingToRead(a *archive.Archive) error {
	holds := func(ending string) bool {
		return slices.ContainsFunc(a.Names, func(name string) bool { return extension(name) == ending })
	}
	switch {
	case a.Has("content.xml") || a.Has("xl/workbook.bin"):
		return problem.New("this kind of workbook cannot be read").Fix("Save it as xlsx or CSV.")
	case holds(".shx"):
		return problem.New("the shapefile has no .shp part").Fix("Open the .shp, .dbf and .prj files together, or as one zip file.")
	case holds(".zip") || holds(".kmz"):
		return problem.New("the archive holds other archives").Fix("Unzip it, and open one of those.")
	}
	return problem.New("the archive holds no table or map, only %s", words.Quoted(a.Names)).
		Fix("Zip a shapefile's parts, or open a CSV, xlsx, GeoJSON, GeoPackage, KML or GPX file.")
}

// Bundle zips files that belong together, such as the loose parts of a shapefile or a grid and its
// .prj, so that Read takes them as one. The result is named after the main part.
func Bundle(names []string, data [][]byte) (name string, zipped []byte, err error) {
	files, size := make([]archive.File, len(names)), 0
	for k, part := range names {
		files[k], size = archive.File{Name: path.Base(strings.ReplaceAll(part, `\`, "/")), Data: data[k]}, size+len(data[k])
		if k == 0 || extension(part) == ".shp" {
			name = nameparts.Stem(files[k].Name) + ".zip"
		}
		name = cmp.Or(bundleName(part), name)
		// The tables of two geodatabases have the same names, and must not mix.
		if folder := path.Base(path.Dir(strings.ReplaceAll(part, `\`, "/"))); extension(folder) == ".gdb" {
			files[k].Name = folder + "/" + files[k].Name
		}
	}
	if err := CheckSize(name, size); err != nil {
		return "", nil, err
	}
	zipped, err = archive.Zip(files, false)
	return name, zipped, err
}
